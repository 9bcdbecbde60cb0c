use crate::error::Result;
use crate::value::{Expr, Rule, Value};

/// A Rust value that a script can take: as `$name` or `${...}` in a macro, or through [`Context::set`](super::Context::set).
///
/// It is an [`Expr`], a [`Rule`], an integer, a `bool` (1 or 0), a finite float (as its shortest decimal, so `0.1` is one tenth),
/// or a slice, array or `Vec` of these, which is a list. Other crates cannot implement it.
#[diagnostic::on_unimplemented(
    message = "a script cannot take a `{Self}`",
    label = "this is not a label, so it is read as a Rust value",
    note = "a Rust value must be an `Expr`, a `Rule`, an integer, a float, a `bool`, or a list of these"
)]
pub trait Input {
    #[doc(hidden)]
    fn to_value(&self) -> Result<Value>;
}

pub(super) fn to_expr(input: &(impl Input + ?Sized)) -> Result<Expr> {
    input.to_value()?.expr().cloned()
}

macro_rules! whole_number_inputs {
    ($($integer:ty)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Input for $integer {
            fn to_value(&self) -> Result<Value> {
                Expr::from(*self).to_value()
            }
        }
    )*};
}

whole_number_inputs!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

#[diagnostic::do_not_recommend]
impl Input for bool {
    fn to_value(&self) -> Result<Value> {
        u8::from(*self).to_value()
    }
}

#[diagnostic::do_not_recommend]
impl Input for f64 {
    fn to_value(&self) -> Result<Value> {
        Expr::try_from(*self).map(Value::Expr)
    }
}

#[diagnostic::do_not_recommend]
impl Input for f32 {
    fn to_value(&self) -> Result<Value> {
        self.to_string().parse().unwrap_or(f64::NAN).to_value()
    }
}

#[diagnostic::do_not_recommend]
impl Input for Expr {
    fn to_value(&self) -> Result<Value> {
        Ok(Value::Expr(self.clone()))
    }
}

#[diagnostic::do_not_recommend]
impl Input for Rule {
    fn to_value(&self) -> Result<Value> {
        Ok(Value::Rule(self.clone()))
    }
}

#[diagnostic::do_not_recommend]
impl<T: Input + ?Sized> Input for &T {
    fn to_value(&self) -> Result<Value> {
        T::to_value(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Input + ?Sized> Input for &mut T {
    fn to_value(&self) -> Result<Value> {
        T::to_value(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Input> Input for [T] {
    fn to_value(&self) -> Result<Value> {
        Expr::list(self.iter().map(to_expr).collect::<Result<Vec<_>>>()?).map(Value::Expr)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Input, const N: usize> Input for [T; N] {
    fn to_value(&self) -> Result<Value> {
        self[..].to_value()
    }
}

#[diagnostic::do_not_recommend]
impl<T: Input> Input for Vec<T> {
    fn to_value(&self) -> Result<Value> {
        self[..].to_value()
    }
}
