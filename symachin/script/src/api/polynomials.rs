//! Factors and division, as methods.

use crate::error::Result;
use crate::value::Expr;

impl Expr {
    /// The same value, shown as its irreducible factors over the rationals.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!(2*x^2 - 2).factor()?.to_string(), "2 * (x - 1) * (x + 1)");
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn factor(&self) -> Result<Self> {
        Self::call("factor", [self])
    }

    /// The `factors` of scripts: each irreducible factor with its multiplicity, or the primes of a number.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!(x^3 + 2*x^2 + x).irreducible_factors()?, expr!([[x, 1], [x + 1, 2]]));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn irreducible_factors(&self) -> Result<Self> {
        Self::call("factors", [self])
    }

    /// The same value, shown by falling powers of `x`, or of each in a list.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!(a*x + b*x + c).collect(&expr!(x))?.to_string(), "(a + b) * x + c");
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn collect(&self, x: &Self) -> Result<Self> {
        Self::call("collect", [self, x])
    }

    /// The same value, shown in partial fractions.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!(1/(x^2 + x)).apart(&expr!(x))?.to_string(), "1 / x - 1 / (x + 1)");
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn apart(&self, x: &Self) -> Result<Self> {
        Self::call("apart", [self, x])
    }

    /// The quotient of polynomials in `x`.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!(x^2 + a).quotient(&expr!(x - 1), &expr!(x))?, expr!(x + 1));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn quotient(&self, divisor: &Self, x: &Self) -> Result<Self> {
        Self::call("quotient", [self, divisor, x])
    }

    /// What the division of polynomials in `x` leaves.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!(x^2 + a).remainder(&expr!(x - 1), &expr!(x))?, expr!(a + 1));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn remainder(&self, divisor: &Self, x: &Self) -> Result<Self> {
        Self::call("remainder", [self, divisor, x])
    }

    /// The resultant of polynomials in `x`.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!(x^2 - a).resultant(&expr!(x - b), &expr!(x))?, expr!(b^2 - a));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn resultant(&self, other: &Self, x: &Self) -> Result<Self> {
        Self::call("resultant", [self, other, x])
    }

    /// The least common multiple.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!(x^2 - 1).lcm(&expr!(2*x + 2))?, expr!(2*x^2 - 2));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn lcm(&self, other: &Self) -> Result<Self> {
        Self::call("lcm", [self, other])
    }
}
