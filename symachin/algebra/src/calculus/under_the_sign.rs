//! The derivatives of integrals, sums, products and roots that stay as calls.

use super::{Derivatives, diff};
use crate::expr::{BinderKind, Binding, Call, Error, Expr, Kind, Message, Result};
use crate::prove::Checked;

pub fn partial(call: &Call, index: usize, known: &Derivatives) -> Result<Expr> {
    // The arguments of a nested call may hold the stand-ins of an outer one.
    let depth = call.arguments.iter().flat_map(Expr::all_atoms).count();
    let stand_in = (depth..).map(|number| Expr::wildcard(&format!(" under {number}")));
    let Some(varied) =
        stand_in.into_iter().find(|own| !call.arguments.iter().any(|other| other.contains(&own.atoms()[0])))
    else {
        return Ok(Expr::zero());
    };
    let mut arguments = call.arguments.clone();
    arguments[index] = varied.clone();
    let Some(binding) = call.with_arguments(arguments).binding()? else { return Ok(Expr::zero()) };
    let slope = by_parameter(&binding, &varied, known)?.ok_or_else(|| {
        let whole = Expr::from_kind(Kind::Call(call.clone())).unwrap_or_else(|_| Expr::zero());
        Error::invalid(Message::quoting(
            "the derivative of `{}` by `{}` cannot be taken inside it",
            &[whole, call.arguments[index].clone()],
        ))
    })?;
    slope.replace_atoms(&Checked, |atom| (varied.as_atom() == Some(atom)).then(|| call.arguments[index].clone()))
}

/// `None` where that is not known to be right: for the bounds of a sum, and where a jump or a singularity moves.
fn by_parameter(binding: &Binding, varied: &Expr, known: &Derivatives) -> Result<Option<Expr>> {
    if let Some(place) = binding.operands.iter().position(|own| own == varied) {
        return Ok(match binding.kind {
            BinderKind::Integral if place == 0 => Some(binding.body_at(varied)?.neg()),
            BinderKind::Integral | BinderKind::Antiderivative => Some(binding.body_at(varied)?),
            BinderKind::Sum | BinderKind::Product | BinderKind::Root => None,
        });
    }
    let slope = diff(&binding.body, varied, 1, known)?;
    let jumps = |atom: &crate::expr::Atom| {
        let is_step = atom.as_builtin().is_some_and(|call| call.0.may_jump());
        is_step && atom.contains(&binding.variable) && atom.contains(&varied.atoms()[0])
    };
    Ok(Some(match binding.kind {
        BinderKind::Integral | BinderKind::Antiderivative if binding.body.all_atoms().into_iter().any(jumps) => {
            return Ok(None);
        }
        BinderKind::Integral | BinderKind::Antiderivative | BinderKind::Sum => binding.with_body(slope).close()?,
        BinderKind::Product => {
            let relative = Binding { kind: BinderKind::Sum, ..binding.with_body(slope.div(&binding.body)?) };
            relative.close()?.mul(&binding.close()?)?
        }
        BinderKind::Root => {
            let steepness = diff(&binding.body, &Expr::from_atom(binding.variable.clone()), 1, known)?;
            binding.with_body(slope.div(&steepness)?.neg()).body_at(&binding.close()?)?
        }
    }))
}
