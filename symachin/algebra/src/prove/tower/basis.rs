//! A basis over the rationals of the arguments of a function that turns sums into products.

use std::collections::BTreeMap;

use super::Value;
use crate::expr::{Atom, Poly, Rational, Result};

/// The coefficients of monomials, then those of the values that it is made of.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Axis {
    Monomial(Vec<(Atom, i32)>),
    Value(usize),
}

type Vector = BTreeMap<Axis, Rational>;

fn vector(poly: Poly, number: usize) -> Result<Vector> {
    let poly = super::value::reduced(poly)?;
    let monomial = |term| {
        poly.monomial(term).map(|power| (poly.variables()[power.variable as usize].clone(), power.exponent)).collect()
    };
    let terms = (0..poly.len()).map(|term| (Axis::Monomial(monomial(term)), poly.coefficient(term)));
    Ok(terms.chain([(Axis::Value(number), Rational::ONE)]).collect())
}

/// The members of the basis that the value is a sum of, with the share of each. If there are none, it joins the basis.
pub fn express(basis: &mut Vec<Value>, value: &Value) -> Result<Vec<(Value, Rational)>> {
    let mut echelon = Vec::<Vector>::new();
    for (number, poly) in Value::aligned(&[&basis[..], std::slice::from_ref(value)].concat())?.1.into_iter().enumerate()
    {
        let mut own = vector(poly, number)?;
        for row in &echelon {
            let Some((pivot @ Axis::Monomial(_), lead)) = row.first_key_value() else { continue };
            let Some(factor) = own.get(pivot).map(|entry| entry.divide(lead)).transpose()? else { continue };
            for (axis, entry) in row {
                let rest = own.get(axis).unwrap_or(&Rational::ZERO) - &(&factor * entry);
                _ = if rest.is_zero() { own.remove(axis) } else { own.insert(axis.clone(), rest) };
            }
        }
        echelon.push(own);
    }
    let share = |(axis, entry): (Axis, Rational)| match axis {
        Axis::Monomial(_) => None,
        Axis::Value(number) => Some(basis.get(number).map(|member| (member.clone(), -&entry))),
    };
    if let Some(shares) = echelon.pop().unwrap_or_default().into_iter().map(share).collect::<Option<Vec<_>>>() {
        return Ok(shares.into_iter().flatten().collect());
    }
    basis.push(value.clone());
    Ok(vec![(value.clone(), Rational::ONE)])
}
