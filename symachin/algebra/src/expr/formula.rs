//! Arithmetic with operators, for code that states a formula. The first error is kept until the end.

use std::ops;

use super::{Builtin, Expr, Rational, Result};

#[must_use]
pub struct Formula(Result<Expr>);

impl Formula {
    pub fn of(value: impl Into<Self>) -> Self {
        value.into()
    }

    pub fn value(self) -> Result<Expr> {
        self.0
    }

    fn with(self, other: impl Into<Self>, operation: fn(&Expr, &Expr) -> Result<Expr>) -> Self {
        Self(self.0.and_then(|own| operation(&own, &other.into().0?)))
    }

    pub fn pow(self, exponent: impl Into<Self>) -> Self {
        self.with(exponent, Expr::pow)
    }

    pub fn sqrt(self) -> Self {
        self.pow(Rational::HALF)
    }
}

impl Builtin {
    pub fn at(self, argument: impl Into<Formula>) -> Formula {
        Formula(Formula::of(argument).0.and_then(|own| self.of(&own)))
    }

    /// Such as a comparison.
    pub fn between(self, left: impl Into<Formula>, right: impl Into<Formula>) -> Result<Expr> {
        self.call(&[Formula::of(left).0?, Formula::of(right).0?])
    }
}

impl Expr {
    pub fn to(&self, exponent: impl Into<Formula>) -> Formula {
        Formula::of(self).pow(exponent)
    }
}

impl From<Result<Expr>> for Formula {
    fn from(outcome: Result<Expr>) -> Self {
        Self(outcome)
    }
}

impl From<&Expr> for Formula {
    fn from(expr: &Expr) -> Self {
        Self(Ok(expr.clone()))
    }
}

impl From<Expr> for Formula {
    fn from(expr: Expr) -> Self {
        Self(Ok(expr))
    }
}

impl From<Rational> for Formula {
    fn from(number: Rational) -> Self {
        Self(Ok(number.into()))
    }
}

impl From<i64> for Formula {
    fn from(whole: i64) -> Self {
        Self(Ok(whole.into()))
    }
}

macro_rules! operator {
    ($operator:ident $method:ident for $($left:ty),*) => {$(
        impl<T: Into<Formula>> ops::$operator<T> for $left {
            type Output = Formula;

            fn $method(self, other: T) -> Formula {
                Formula::of(self).with(other, Expr::$method)
            }
        }
    )*};
}

operator!(Add add for Formula, Expr, &Expr);
operator!(Sub sub for Formula, Expr, &Expr);
operator!(Mul mul for Formula, Expr, &Expr);
operator!(Div div for Formula, Expr, &Expr);

impl ops::Neg for Formula {
    type Output = Self;

    fn neg(self) -> Self {
        Self(self.0.map(|own| Expr::neg(&own)))
    }
}

impl<T: Into<Self>> std::iter::Sum<T> for Formula {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        Self(terms.map(|term| Self::of(term).0).collect::<Result<Vec<_>>>().and_then(|terms| Expr::sum(&terms)))
    }
}

impl<T: Into<Self>> std::iter::Product<T> for Formula {
    fn product<I: Iterator<Item = T>>(factors: I) -> Self {
        Self(factors.map(|own| Self::of(own).0).collect::<Result<Vec<_>>>().and_then(|factors| Expr::product(&factors)))
    }
}
