use super::Expr;
use crate::error::{Error, ErrorKind, Result};
use crate::rule::Rule;
use crate::runtime::Binding;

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
    fn to_binding(&self) -> Result<Binding>;
}

pub(super) fn to_expr(input: &(impl Input + ?Sized)) -> Result<Expr> {
    match input.to_binding()? {
        Binding::Expr(expr) => Ok(expr),
        _ => Err(Error::new(ErrorKind::Name, "a rule is given where an expression is needed")),
    }
}

macro_rules! inputs {
    ($value:ident: $($($kind:ty),* => $expr:expr;)*) => {$($(
        #[diagnostic::do_not_recommend]
        impl Input for $kind {
            fn to_binding(&self) -> Result<Binding> {
                let $value = self;
                Ok(Binding::Expr($expr))
            }
        }
    )*)*};
}

inputs! { value:
    i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize => Expr::from(*value);
    bool => Expr::from(u8::from(*value));
    f64 => Expr::try_from(*value)?;
    f32 => Expr::try_from(value.to_string().parse().unwrap_or(f64::NAN))?;
    Expr => value.clone();
}

#[diagnostic::do_not_recommend]
impl Input for Rule {
    fn to_binding(&self) -> Result<Binding> {
        Ok(Binding::Rule(self.clone()))
    }
}

#[diagnostic::do_not_recommend]
impl<T: Input + ?Sized> Input for &T {
    fn to_binding(&self) -> Result<Binding> {
        T::to_binding(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Input + ?Sized> Input for &mut T {
    fn to_binding(&self) -> Result<Binding> {
        T::to_binding(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Input> Input for [T] {
    fn to_binding(&self) -> Result<Binding> {
        Expr::list(self.iter().map(to_expr).collect::<Result<Vec<_>>>()?).map(Binding::Expr)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Input, const N: usize> Input for [T; N] {
    fn to_binding(&self) -> Result<Binding> {
        self[..].to_binding()
    }
}

#[diagnostic::do_not_recommend]
impl<T: Input> Input for Vec<T> {
    fn to_binding(&self) -> Result<Binding> {
        self[..].to_binding()
    }
}
