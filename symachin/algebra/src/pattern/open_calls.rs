//! Patterns for a call whose function, or whose orders of derivative, are wildcards. Each is written as the call of a
//! function that no script can name, with those wildcards among its arguments.

use crate::expr::{Atom, Builtin, Call, Expr, Function, Kind, Result, Walk};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OpenCall {
    /// Its arguments are the name of the function, then those of the call.
    Head,
    /// Its arguments are the call without orders, then the orders.
    Derivative,
}

impl OpenCall {
    fn name(self) -> &'static str {
        if self == Self::Head { " call" } else { " derivative" }
    }

    pub fn of(call: &Call) -> Option<Self> {
        call.name()
            .starts_with(' ')
            .then(|| [Self::Head, Self::Derivative].into_iter().find(|own| own.name() == call.name()))?
    }

    pub fn pattern(self, arguments: Vec<Expr>) -> Result<Expr> {
        Expr::from_kind(Kind::Call(Call::user(self.name().into(), arguments)))
    }

    /// The arguments that a call has in this form, if it can have it.
    pub(super) fn arguments_of(self, call: &Call) -> Result<Option<Vec<Expr>>> {
        let is_named = !matches!(call.function, Function::Binder(_))
            && !matches!(call.function, Function::Builtin(own) if own.is_condition());
        Ok(match self {
            Self::Head if is_named && call.orders.is_empty() => {
                Some([&[Expr::symbol(call.name())], &call.arguments[..]].concat())
            }
            Self::Derivative if !call.orders.is_empty() => {
                let whole = Call { orders: Default::default(), ..call.clone() }.evaluate()?;
                Some([whole].into_iter().chain(call.orders.iter().map(|order| i64::from(*order).into())).collect())
            }
            _ => None,
        })
    }

    fn filled(self, arguments: &[Expr]) -> Option<Call> {
        let [first, others @ ..] = arguments else { return None };
        if self == Self::Derivative {
            let orders = others.iter().map(|order| u32::try_from(order.as_integer()?).ok()).collect::<Option<_>>()?;
            return Some(Call { orders, ..first.as_factor()?.as_call()?.clone() });
        }
        let name = first.as_text()?;
        let builtin = Builtin::find(name).filter(|own| own.row().parameters.len() == others.len());
        Some(
            builtin
                .map_or_else(|| Call::user(name.clone(), others.to_vec()), |own| Call::builtin(own, others.to_vec())),
        )
    }
}

/// A pattern whose wildcards have been filled in, with the calls that it stands for.
pub(super) fn with_real_calls(instance: Expr) -> Result<Expr> {
    if !instance.all_atoms().iter().any(|atom| atom.as_call().and_then(OpenCall::of).is_some()) {
        return Ok(instance);
    }
    let visit = |walk: &mut Walk<'_>, atom: &Atom| {
        let Some((call, open)) = atom.as_call().and_then(|call| Some((call, OpenCall::of(call)?))) else {
            return walk.descend(atom);
        };
        open.filled(&call.arguments.iter().map(|own| walk.expr(own)).collect::<Result<Vec<_>>>()?)
            .map(Call::evaluate)
            .transpose()
    };
    Walk::new(&visit).expr(&instance)
}
