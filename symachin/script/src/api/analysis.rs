//! Integrals, limits, sums and equations, as methods. They know no facts; a script in a [`Context`](crate::Context) can state some.

use crate::error::Result;
use crate::value::Expr;

impl Expr {
    /// An antiderivative.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!(log(x)).integrate(&expr!(x))?, expr!(x*log(x) - x));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn integrate(&self, x: &Self) -> Result<Self> {
        Self::call("integrate", [self, x])
    }

    /// The integral between two bounds.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!(x^3/(exp(x) - 1)).integrate_between(&expr!(x), 0, expr!(infinity))?, expr!(pi^4/15));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn integrate_between(&self, x: &Self, from: impl Into<Self>, to: impl Into<Self>) -> Result<Self> {
        Self::call("integrate", [self, x, &from.into(), &to.into()])
    }

    /// The limit, which must be the same from both sides.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!(sin(x)/x).limit(&expr!(x), 0)?, expr!(1));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn limit(&self, x: &Self, at: impl Into<Self>) -> Result<Self> {
        Self::call("limit", [self, x, &at.into()])
    }

    /// The limit from above.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!(1/x).limit_from_above(&expr!(x), 0)?, expr!(infinity));
    /// assert_eq!(expr!(1/x).limit_from_below(&expr!(x), 0)?, expr!(-infinity));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn limit_from_above(&self, x: &Self, at: impl Into<Self>) -> Result<Self> {
        Self::call("limit", [self, x, &at.into(), &1.into()])
    }

    /// The limit from below. See [`limit_from_above`](Self::limit_from_above).
    pub fn limit_from_below(&self, x: &Self, at: impl Into<Self>) -> Result<Self> {
        Self::call("limit", [self, x, &at.into(), &(-1).into()])
    }

    /// The sum for `k` from one bound to the other, with both.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!(2*k - 1).sum_over(&expr!(k), 1, expr!(n))?, expr!(n^2));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn sum_over(&self, k: &Self, first: impl Into<Self>, last: impl Into<Self>) -> Result<Self> {
        Self::call("sum", [self, k, &first.into(), &last.into()])
    }

    /// The product for `k` from one bound to the other, with both.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!(k).product_over(&expr!(k), 1, expr!(n))?, expr!(factorial(n)));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn product_over(&self, k: &Self, first: impl Into<Self>, last: impl Into<Self>) -> Result<Self> {
        Self::call("product", [self, k, &first.into(), &last.into()])
    }

    /// All real solutions of an equation for a symbol, or of a list of equations for a list of symbols.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!(x^2 + 6 == 5*x).solve_for(&expr!(x))?, expr!([2, 3]));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn solve_for(&self, unknowns: &Self) -> Result<Self> {
        Self::call("solve", [self, unknowns])
    }

    /// The solution of a differential equation that meets a list of conditions, which may be empty.
    ///
    /// ```
    /// let mut cx = symachin::Context::new();
    /// cx.run_str("function y(t);")?;
    /// let decay = cx.parse("diff(y(t), t) == -y(t)")?;
    /// assert_eq!(decay.dsolve(&cx.parse("y(t)")?, &cx.parse("[y(0) == 2]")?)?, cx.parse("2*exp(-t)")?);
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn dsolve(&self, function: &Self, conditions: &Self) -> Result<Self> {
        Self::call("dsolve", [self, function, conditions])
    }

    /// The eigenvalues of a matrix, which must be real.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!([[2, 1], [1, 2]]).eigenvalues()?, expr!([1, 3]));
    /// assert_eq!(expr!([[2, 1], [1, 2]]).eigenvectors()?, expr!([[-1, 1], [1, 1]]));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn eigenvalues(&self) -> Result<Self> {
        Self::call("eigenvalues", [self])
    }

    /// A list of eigenvectors, in the order of the [`eigenvalues`](Self::eigenvalues).
    pub fn eigenvectors(&self) -> Result<Self> {
        Self::call("eigenvectors", [self])
    }

    /// The exponential of a matrix.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!([[0, t], [0, 0]]).matrix_exp()?, expr!([[1, t], [0, 1]]));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn matrix_exp(&self) -> Result<Self> {
        Self::call("matrix_exp", [self])
    }
}
