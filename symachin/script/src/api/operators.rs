//! Arithmetic on expressions, and conversions from Rust's numbers.

use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use symachin_algebra::expr as algebra;
use symachin_algebra::expr::{Array, Builtin, Rational};
use symachin_algebra::shape::{Shaped, Shaping};
use symachin_kernel::number::IBig;

use crate::error::{Error, ErrorKind, Result};
use crate::syntax::{Node, NodeKind};
use crate::value::Expr;

impl Expr {
    /// Scalars that bring no declarations need no runtime to check them.
    fn combine(
        &self,
        other: &Self,
        direct: fn(Shaping, &[Shaped; 2]) -> algebra::Result<Shaped>,
        node: fn(Node, Node) -> Node,
    ) -> Result<Self> {
        match (self.shaped(), other.shaped()) {
            (Array::Scalar(a), Array::Scalar(b)) if self.heritage.is_none() && other.heritage.is_none() => {
                Ok(Self::with_shape(direct(Shaping::Kept, &[a.clone(), b.clone()])?.into()))
            }
            _ => Self::of([self, other], &node(self.node(), other.node())),
        }
    }

    /// The sum. It fails where shapes or dimensions do not fit.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert!(expr!([a, b]).try_add(expr!([a, b, c])).is_err());
    /// ```
    pub fn try_add(&self, other: impl Into<Self>) -> Result<Self> {
        self.combine(&other.into(), |shaping, both| shaping.sum(both), |a, b| Node::sum([a, b]))
    }

    /// The difference. It fails where shapes or dimensions do not fit.
    pub fn try_sub(&self, other: impl Into<Self>) -> Result<Self> {
        self.combine(
            &other.into(),
            |shaping, [a, b]| shaping.difference(a, b),
            |a, b| Node::sum([a, Node::negative(b)]),
        )
    }

    /// The product. It fails where shapes do not fit, or at a limit.
    pub fn try_mul(&self, other: impl Into<Self>) -> Result<Self> {
        self.combine(&other.into(), |shaping, both| shaping.product(both), |a, b| Node::product([a, b]))
    }

    /// The quotient. It fails if the divisor is zero, or an operator.
    ///
    /// ```
    /// assert_eq!(symachin::expr!(a).try_div(0).unwrap_err().message(), "division by zero");
    /// ```
    pub fn try_div(&self, other: impl Into<Self>) -> Result<Self> {
        let other = other.into();
        Self::of([self, &other], &Node::product([self.node(), Node::reciprocal(other.node())]))
    }

    /// The power, with any exponent.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!(a + 1).pow(2)?, expr!(a^2 + 2*a + 1));
    /// assert_eq!(expr!(72).pow(expr!(1/2))?, expr!(6*sqrt(2)));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn pow(&self, exponent: impl Into<Self>) -> Result<Self> {
        self.combine(&exponent.into(), |shaping, both| shaping.call(Builtin::Pow, both), Node::power)
    }
}

#[track_caller]
fn or_panic(outcome: Result<Expr>) -> Expr {
    match outcome {
        Ok(expr) => expr,
        Err(error) => panic!("{error}"),
    }
}

impl From<&Expr> for Expr {
    fn from(expr: &Self) -> Self {
        expr.clone()
    }
}

/// The shortest decimal that reads back as the float, so that `0.1` is one tenth.
impl TryFrom<f64> for Expr {
    type Error = Error;

    fn try_from(value: f64) -> Result<Self> {
        if !value.is_finite() {
            return Err(Error::new(
                ErrorKind::Math,
                format!("the float {value} is not a number that algebra can take"),
            ));
        }
        let size = Rational::from_decimal(&format!("{:e}", value.abs()))?;
        Ok(Self::new(algebra::Expr::from(if value < 0.0 { -&size } else { size }).into()))
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident $assigning:ident $assign:ident $fallible:ident;)*) => {$(
        impl<T: Into<Expr>> $operator<T> for &Expr {
            type Output = Expr;

            #[track_caller]
            fn $method(self, other: T) -> Expr {
                or_panic(self.$fallible(other))
            }
        }

        impl<T: Into<Expr>> $operator<T> for Expr {
            type Output = Expr;

            #[track_caller]
            fn $method(self, other: T) -> Expr {
                or_panic(self.$fallible(other))
            }
        }

        impl<T: Into<Expr>> $assigning<T> for Expr {
            #[track_caller]
            fn $assign(&mut self, other: T) {
                *self = or_panic(self.$fallible(other));
            }
        }

        // With more than one integer type on the left, the type of `2 * x` would not be inferred.
        impl $operator<Expr> for i64 {
            type Output = Expr;

            #[track_caller]
            fn $method(self, other: Expr) -> Expr {
                or_panic(Expr::from(self).$fallible(other))
            }
        }

        impl $operator<&Expr> for i64 {
            type Output = Expr;

            #[track_caller]
            fn $method(self, other: &Expr) -> Expr {
                or_panic(Expr::from(self).$fallible(other))
            }
        }
    )*};
}

operators! {
    Add add AddAssign add_assign try_add;
    Sub sub SubAssign sub_assign try_sub;
    Mul mul MulAssign mul_assign try_mul;
    Div div DivAssign div_assign try_div;
}

macro_rules! from_integers {
    ($($integer:ty)*) => {$(
        impl From<$integer> for Expr {
            fn from(whole: $integer) -> Self {
                Self::new(algebra::Expr::from(Rational::from(IBig::from(whole))).into())
            }
        }
    )*};
}

from_integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

impl Neg for &Expr {
    type Output = Expr;

    fn neg(self) -> Expr {
        let negative = self.shaped().map(&mut |entry| Ok(Shaping::Kept.negative(entry)?));
        or_panic(negative.map(|negative| self.sibling(Expr::with_shape(negative))))
    }
}

impl Neg for Expr {
    type Output = Self;

    fn neg(self) -> Self {
        -&self
    }
}

/// All at once, in about linear time.
impl<T: Into<Expr>> Sum<T> for Expr {
    #[track_caller]
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        or_panic(Self::of_all(terms, NodeKind::Sum))
    }
}

impl<T: Into<Expr>> Product<T> for Expr {
    #[track_caller]
    fn product<I: Iterator<Item = T>>(factors: I) -> Self {
        or_panic(Self::of_all(factors, NodeKind::Product))
    }
}
