//! A function of series: by its differential equation if it has a simple one, and else by Taylor's formula.

use super::Truncated;
use super::truncated::Curvature;
use crate::calculus::{Derivatives, diff};
use crate::expr::Builtin::{Cos, Cosh, Exp, Sin, Sinh};
use crate::expr::{Builtin, Expr, Result};
use crate::prove::Checked;

/// By the addition theorems, if it is one of the functions that have them.
pub fn exponential_function(function: Builtin, argument: &Truncated) -> Result<Option<Truncated>> {
    let (centre, step) = (argument.coefficient(0), argument.window(1, argument.order()).window(0, argument.order()));
    let (curvature, slope) = match function {
        Exp => return step.exponential()?.times(&Exp.of(&centre)?).map(Some),
        Sin => (Curvature::Circular, Cos.of(&centre)?),
        Cos => (Curvature::Circular, Sin.of(&centre)?.neg()),
        Sinh => (Curvature::Hyperbolic, Cosh.of(&centre)?),
        Cosh => (Curvature::Hyperbolic, Sinh.of(&centre)?),
        _ => return Ok(None),
    };
    let [cosine, sine] = step.cosine_and_sine(curvature)?;
    Truncated::combination(&[(function.of(&centre)?, cosine), (slope, sine)]).map(Some)
}

pub fn at(function: &Expr, placeholder: &Expr, value: &Expr) -> Result<Expr> {
    function.replace_atoms(&Checked, |atom| (Some(atom) == placeholder.as_atom()).then(|| value.clone()))
}

/// In one placeholder after another. The first derivative is always taken, since the size of what is left out rests on its having a value.
pub fn by_taylor(
    function: &Expr,
    arguments: &[(Expr, Truncated)],
    length: i64,
    known: &Derivatives,
) -> Result<Truncated> {
    let [(placeholder, argument), others @ ..] = arguments else {
        return Truncated::constant(function.clone(), length);
    };
    let (centre, step) = (argument.coefficient(0), argument.window(1, argument.order()).trimmed()?);
    let (mut derivative, mut power) = (function.clone(), Truncated::constant(Expr::one(), length)?);
    let (mut weight, mut parts) = (Expr::one(), Vec::new());
    for count in 1.. {
        let value = at(&derivative, placeholder, &centre)?;
        parts.push(match others {
            [] => (weight.mul(&value)?, power.clone()),
            _ => (weight.clone(), by_taylor(&value, others, length, known)?.mul(&power)?),
        });
        power = power.mul(&step)?;
        if count > 1 && power.low >= length.min(step.order()) {
            parts.push((Expr::one(), power.window(power.low, power.low)));
            break;
        }
        derivative = diff(&derivative, placeholder, 1, known)?;
        weight = weight.div(&count.into())?;
    }
    Truncated::combination(&parts)
}
