//! The constant parts of an expression as decimals.

use super::{Accuracy, Evaluation, value_of_binder};
use crate::expr::{Atom, Call, Class, Expr, Function, Kind, Object, Plain, Point, Rational, Rebuild, Result};
use crate::print::term_order;

/// The rounded value, and its terms as they are shown. Exponents stay exact.
pub fn in_decimals(expr: &Expr, digits: usize, rebuild: &dyn Rebuild) -> Result<(Expr, Vec<Expr>)> {
    let rounded = rounded(expr, digits, rebuild)?;
    let terms =
        term_order(&rounded).into_iter().map(|index| shown(&rounded.term(index)?, digits)).collect::<Result<_>>()?;
    Ok((rounded, terms))
}

fn is_number(atom: &Atom) -> bool {
    let is_known = |own: &Atom| match own.kind() {
        Kind::Call(call) => {
            matches!(call.function, Function::Builtin(_) | Function::Binder(_)) && call.hidden_calls().is_empty()
        }
        Kind::Power { .. } | Kind::Sum(_) => true,
        _ => own.as_constant().is_some() && !own.is_imaginary_unit(),
    };
    Expr::from_atom(atom.clone()).all_atoms().into_iter().all(is_known)
}

fn number(constant: &Expr, digits: usize, rebuild: &dyn Rebuild) -> Result<super::Number> {
    let function =
        |call: &Call, arguments: &[_], precision: usize| value_of_binder(call, arguments, precision, Point::NOWHERE);
    Evaluation { expr: constant, point: Point { function: &function, ..Point::NOWHERE }, rebuild }
        .number(Accuracy::Digits(digits))
}

/// With the arguments and bases in an atom changed.
fn inside(atom: &Atom, change: &(dyn Fn(&Expr) -> Result<Expr> + Sync), is_for_show: bool) -> Result<Option<Expr>> {
    atom.within(|| match atom.kind() {
        Kind::Power { base, exponent } if is_for_show => change(base)?.opaque_power(exponent).map(Some),
        Kind::Power { base, exponent } => change(base)?.pow(exponent).map(Some),
        Kind::Call(call) if matches!(call.function, Function::Binder(_)) => Ok(None),
        Kind::Call(call) if is_for_show => {
            Expr::from_kind(Kind::Call(call.with_arguments(call.arguments.iter().map(change).collect::<Result<_>>()?)))
                .map(Some)
        }
        // A denominator keeps whole coefficients in its normal form.
        Kind::Sum(_) if is_for_show => Ok(None),
        _ => atom.map_children(&Plain, &mut |child| change(child)),
    })
}

fn rounded(expr: &Expr, digits: usize, rebuild: &dyn Rebuild) -> Result<Expr> {
    let change = |part: &Expr| rounded(part, digits, rebuild);
    let values = expr.atoms().iter().map(|atom| if is_number(atom) { Ok(None) } else { inside(atom, &change, false) });
    let groups = expr.with_atoms(&values.collect::<Result<Vec<_>>>()?, &Plain)?.grouped_by(|atom| !is_number(atom))?;
    let terms = groups
        .into_iter()
        .map(|(monomial, constant)| monomial.scale(&number(&constant, digits, rebuild)?.to_rational()?));
    Expr::sum(&terms.collect::<Result<Vec<_>>>()?)
}

fn shown(expr: &Expr, digits: usize) -> Result<Expr> {
    let mut terms = Vec::new();
    for term in expr.terms() {
        let (term, mut factor) = (term?, Expr::one());
        let size = term.coefficient(0).abs();
        if !size.is_integer() || size.abs() >= Rational::from(10).pow(digits.max(6) as i64)? {
            let text = number(&size.clone().into(), digits, &Plain)?.to_string();
            let (mantissa, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
            let mantissa =
                if mantissa.contains('.') { mantissa.trim_end_matches('0').trim_end_matches('.') } else { mantissa };
            factor =
                Expr::from(Object::plain(Class::Decimal, &format!("{mantissa}{exponent}"))).scale(&size.inverse()?)?;
        }
        let values = term
            .atoms()
            .iter()
            .map(|atom| inside(atom, &|part| shown(part, digits), true))
            .collect::<Result<Vec<_>>>()?;
        terms.push(term.with_atoms(&values, &Plain)?.mul(&factor)?);
    }
    Expr::sum(&terms)
}
