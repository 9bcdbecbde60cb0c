//! `exp(2*x)` and `exp(x)`, or `x` and `sqrt(x)`, are different atoms. To find their common factors,
//! each is written as a whole power of one generator.

use std::collections::BTreeMap;

use symachin_kernel::sparse::{Collector, Power, checked_exponent};

use crate::expr::{Atom, Builtin, Call, Expr, Kind, Poly, Rational, Result};

/// An atom that would be a higher power of its generator stays as it is.
const HIGHEST_POWER: i64 = 1000;

/// A base, `None` for that of `exp`, and a monomial of an exponent.
type Family = (Option<Expr>, Expr);

pub struct Generators {
    /// For each family, the largest number of which all its coefficients are multiples.
    steps: BTreeMap<Family, Rational>,
}

/// The terms of an atom's exponent. A root of a number or of a sum has none: its powers are not independent.
fn parts(atom: &Atom) -> Result<Vec<(Family, Rational)>> {
    let (base, exponent) = match (atom.kind(), atom.argument_of(Builtin::Exp)) {
        (_, Some(exponent)) => (None, exponent.clone()),
        (Kind::Power { base, exponent }, _)
            if base.as_atom().is_some_and(Atom::is_name) || exponent.constant_term().is_zero() =>
        {
            (Some(base.clone()), exponent.clone())
        }
        _ if atom.is_name() => (Some(Expr::from_atom(atom.clone())), Expr::one()),
        _ => return Ok(Vec::new()),
    };
    let part = |index| {
        let coefficient = exponent.coefficient(index);
        Ok(((base.clone(), exponent.term(index)?.scale(&coefficient.inverse()?)?), coefficient))
    };
    (0..exponent.term_count()).map(part).collect()
}

impl Generators {
    pub fn new(exprs: &[&Expr]) -> Result<Self> {
        let mut steps = BTreeMap::new();
        if exprs.iter().all(|expr| expr.is_plain()) {
            return Ok(Self { steps });
        }
        for atom in exprs.iter().flat_map(|expr| expr.atoms()) {
            for (family, coefficient) in parts(atom)? {
                let start = if family.0.is_some() && family.1.is_one() { Rational::ONE } else { Rational::ZERO };
                let step = steps.entry(family).or_insert(start);
                *step = step.gcd(&coefficient);
            }
        }
        Ok(Self { steps })
    }

    fn powers(&self, atom: &Atom) -> Result<Vec<(Atom, i64)>> {
        let mut powers = Vec::new();
        for (family, coefficient) in parts(atom)? {
            let step = &self.steps[&family];
            let Some(count) = coefficient.divide(step)?.to_i64().filter(|count| count.abs() <= HIGHEST_POWER) else {
                return Ok(vec![(atom.clone(), 1)]);
            };
            let exponent = family.1.scale(step)?;
            let generator = match family.0 {
                Some(base) if exponent.is_one() => base.atoms()[0].clone(),
                Some(base) => Atom::new(Kind::Power { base, exponent })?,
                None => Atom::new(Kind::Call(Call::builtin(Builtin::Exp, vec![exponent])))?,
            };
            powers.push((generator, count));
        }
        Ok(if powers.is_empty() { vec![(atom.clone(), 1)] } else { powers })
    }

    /// `Expr::settle` undoes this.
    pub fn poly(&self, expr: &Expr) -> Result<Poly> {
        if self.steps.is_empty() {
            return Ok(expr.poly().clone());
        }
        let images = expr.atoms().iter().map(|atom| self.powers(atom)).collect::<Result<Vec<_>>>()?;
        let mut atoms: Vec<Atom> = images.iter().flatten().map(|power| power.0.clone()).collect();
        atoms.sort();
        atoms.dedup();
        let place = |(atom, count): &(Atom, i64)| (atoms.partition_point(|other| other < atom) as u32, *count);
        let images: Vec<Vec<_>> = images.iter().map(|image| image.iter().map(place).collect()).collect();
        let mut collector = Collector::default();
        for index in 0..expr.term_count() {
            let mut exponents = BTreeMap::<u32, i64>::new();
            for power in expr.poly().monomial(index) {
                for &(variable, count) in &images[power.variable as usize] {
                    *exponents.entry(variable).or_default() += count * i64::from(power.exponent);
                }
            }
            let power = |(variable, exponent)| Ok(Power { variable, exponent: checked_exponent(exponent)? });
            let powers: Result<Vec<_>> = exponents.into_iter().filter(|power| power.1 != 0).map(power).collect();
            collector.push(powers?, expr.coefficient(index));
        }
        Ok(collector.finish(&atoms)?)
    }
}
