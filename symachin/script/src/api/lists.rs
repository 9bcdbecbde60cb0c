//! Lists and matrices, as methods.

use symachin_algebra::expr::Array;

use crate::error::Result;
use crate::syntax::{Node, NodeKind};
use crate::value::Expr;

impl Expr {
    /// A list. A list of lists is a matrix, row by row.
    ///
    /// ```
    /// use symachin::{Expr, expr};
    ///
    /// let list = Expr::list([expr!(a), expr!(b)])?;
    /// assert_eq!(list, expr!([a, b]));
    /// assert_eq!(list.entries().unwrap()[1], expr!(b));
    /// assert_eq!(list.entry(0)?, expr!(a));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn list(entries: impl IntoIterator<Item = impl Into<Self>>) -> Result<Self> {
        let entries: Vec<Self> = entries.into_iter().map(Into::into).collect();
        if entries.iter().any(|entry| entry.heritage.is_some()) {
            return Self::of_all(entries, NodeKind::List);
        }
        Ok(Self::with_shape(Array::list(entries.iter().map(|entry| entry.shaped().clone()).collect())?))
    }

    /// The entries of a list, or the rows of a matrix. `None` for a scalar.
    pub fn entries(&self) -> Option<Vec<Self>> {
        Some(self.shaped().as_list()?.items().iter().map(|item| self.sibling(Self::with_shape(item.clone()))).collect())
    }

    /// The entry at a position counted from 0, or at a key given as a symbol.
    pub fn entry(&self, index: impl Into<Self>) -> Result<Self> {
        Ok(self.sibling(Self::with_shape(self.shaped().entry(index.into().try_as_array()?.scalar("an index")?)?)))
    }

    /// The matrix product, `@` in a script.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!([[a, b], [0, 1]]).matmul(&expr!([x, y]))?, expr!([a*x + b*y, y]));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn matmul(&self, other: &Self) -> Result<Self> {
        Self::of([self, other], &Node::matrix_product(self.node(), other.node()))
    }

    /// The scalar product.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!([a, b]).dot(&expr!([x, y]))?, expr!(a*x + b*y));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn dot(&self, other: &Self) -> Result<Self> {
        Self::call("dot", [self, other])
    }

    /// The vector product.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!([1, 0, 0]).cross(&expr!([0, 1, 0]))?, expr!([0, 0, 1]));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn cross(&self, other: &Self) -> Result<Self> {
        Self::call("cross", [self, other])
    }

    /// Rows for columns.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!([[a, b]]).transpose()?, expr!([[a], [b]]));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn transpose(&self) -> Result<Self> {
        Self::call("transpose", [self])
    }

    /// The determinant.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!([[a, b], [c, d]]).det()?, expr!(a*d - b*c));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn det(&self) -> Result<Self> {
        Self::call("det", [self])
    }

    /// The number of independent rows, for general values of the symbols.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!([[a, b], [2*a, 2*b]]).rank()?, expr!(1));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn rank(&self) -> Result<Self> {
        Self::call("rank", [self])
    }

    /// A list of independent vectors that span those which the matrix takes to zero.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!([[1, a]]).nullspace()?, expr!([[-a, 1]]));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn nullspace(&self) -> Result<Self> {
        Self::call("nullspace", [self])
    }

    /// The sum of the diagonal.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!([[a, b], [c, d]]).trace()?, expr!(a + d));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn trace(&self) -> Result<Self> {
        Self::call("trace", [self])
    }

    /// A whole power of a square matrix.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!([[1, a], [0, 1]]).matrix_power(-3)?, expr!([[1, -3*a], [0, 1]]));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn matrix_power(&self, count: i64) -> Result<Self> {
        Self::call("matrix_power", [self, &count.into()])
    }

    /// The inverse matrix.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!([[1, a], [0, 1]]).inverse()?, expr!([[1, -a], [0, 1]]));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn inverse(&self) -> Result<Self> {
        Self::call("inverse", [self])
    }

    /// The `x` with `self @ x = right`.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!([[1, 1], [1, -1]]).solve(&expr!([2*s, 2*d]))?, expr!([s + d, s - d]));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn solve(&self, right: &Self) -> Result<Self> {
        Self::call("solve", [self, right])
    }

    /// `M + M@M + ...`.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!([[0, a], [0, 0]]).closure()?, expr!([[0, a], [0, 0]]));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn closure(&self) -> Result<Self> {
        Self::call("closure", [self])
    }

    /// The Kronecker product.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!([a, b]).kron(&expr!([x, y]))?, expr!([a*x, a*y, b*x, b*y]));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn kron(&self, other: &Self) -> Result<Self> {
        Self::call("kron", [self, other])
    }

    /// The derivatives by a list of symbols.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!(x*y).grad(&expr!([x, y]))?, expr!([y, x]));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn grad(&self, symbols: &Self) -> Result<Self> {
        Self::call("grad", [self, symbols])
    }

    /// The derivatives of a list by a list of symbols, with a row for each entry.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!([x*y, x]).jacobian(&expr!([x, y]))?, expr!([[y, x], [1, 0]]));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn jacobian(&self, symbols: &Self) -> Result<Self> {
        Self::call("jacobian", [self, symbols])
    }
}
