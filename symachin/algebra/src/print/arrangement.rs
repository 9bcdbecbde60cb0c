//! A value in another shape than its normal form, as a sum of products.

use std::sync::Arc;

use crate::expr::{Expr, Scalar};

#[derive(Clone)]
pub struct Product {
    /// It may be a sum if there are no powers.
    pub term: Expr,
    /// Sums and numbers with their exponents, or single terms with the exponent 1.
    pub powers: Vec<(Expr, i32)>,
}

/// An expression, and the products that it is to be shown as the sum of.
#[derive(Clone)]
pub struct Shown {
    pub expr: Expr,
    pub arrangement: Option<Arc<[Product]>>,
}

/// An entry of a value that is printed.
pub trait Printed: Scalar + Send + Sync {
    fn expr(&self) -> &Expr;

    fn arrangement(&self) -> Option<&[Product]> {
        None
    }
}

impl Printed for Expr {
    fn expr(&self) -> &Expr {
        self
    }
}

impl Scalar for Shown {
    fn quoted(&self) -> Expr {
        self.expr.clone()
    }
}

impl Printed for Shown {
    fn expr(&self) -> &Expr {
        &self.expr
    }

    fn arrangement(&self) -> Option<&[Product]> {
        self.arrangement.as_deref()
    }
}
