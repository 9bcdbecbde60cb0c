//! Normal forms to operations.

use std::collections::BTreeMap;

use super::Lowering;
use super::horner::{HornerFactor, HornerTerm, Operand};
use crate::code::builder::UNDEFINED;
use crate::code::{Callee, Id, Op};
use crate::expr::{Atom, Builtin, Call, Error, Expr, Function, Kind, Message, Plain, Point, Rational, Result};
use crate::numeric::{Accuracy, Evaluation};

impl Lowering<'_> {
    /// All that is constant in like terms is summed exactly.
    pub(super) fn expr(&mut self, expr: &Expr) -> Result<Id> {
        if let Some(atom) = expr.as_atom().filter(|atom| !atom.is_constant()) {
            let Operand { value, is_divisor } = self.atom(atom)?;
            return Ok(if is_divisor { self.builder.whole_power(value, -1) } else { value });
        }
        if expr.is_undefined() {
            return Ok(UNDEFINED);
        }
        let mut like_terms = BTreeMap::<Vec<HornerFactor>, Vec<Expr>>::new();
        for index in 0..expr.term_count() {
            let (constant, factors) = self.term(expr, index)?;
            like_terms.entry(factors).or_default().push(constant);
        }
        let term =
            |(factors, constants): (_, Vec<Expr>)| Ok(HornerTerm { coefficient: Expr::sum(&constants)?, factors });
        self.builder.horner(like_terms.into_iter().rev().map(term).collect::<Result<_>>()?)
    }

    fn term(&mut self, expr: &Expr, index: usize) -> Result<(Expr, Vec<HornerFactor>)> {
        let (mut constants, mut factors) = (vec![expr.coefficient(index).into()], Vec::<HornerFactor>::new());
        let mut of_numbers = Vec::new();
        for (atom, exponent) in expr.factors(index) {
            if atom.is_constant() && !self.varied.iter().any(|varied| atom.contains(varied)) {
                constants.push(Expr::atom_power(atom, exponent)?);
            } else if let Kind::Power { base, exponent } = atom.kind()
                && let Some(number) = base.as_number().filter(Rational::is_positive)
            {
                of_numbers.push((number, exponent));
            } else {
                let Operand { value, is_divisor } = self.atom(atom)?;
                let (base, exponent) =
                    (Operand { value, is_divisor: is_divisor != (exponent < 0) }, exponent.unsigned_abs());
                match factors.iter_mut().find(|factor| factor.base == base) {
                    Some(alike) => {
                        alike.exponent = alike.exponent.checked_add(exponent).ok_or(Error::EXPONENT_TOO_LARGE)?
                    }
                    None => factors.push(HornerFactor { base, exponent }),
                }
            }
        }
        for (exponent, base) in rejoined(&of_numbers)? {
            let (base, exponent) = (self.builder.constant(&base), self.expr(&exponent)?);
            let value = self.builder.power(base, exponent);
            factors.push(HornerFactor { base: Operand { value, is_divisor: false }, exponent: 1 });
        }
        Ok((Expr::product(&constants)?, factors))
    }

    fn atom(&mut self, atom: &Atom) -> Result<Operand> {
        if let Some(&known) = self.atoms.get(atom) {
            return Ok(known);
        }
        let is_divisor = matches!(atom.kind(), Kind::Power { exponent, .. } if exponent.as_number().is_some_and(|own| own.is_negative()));
        let value = atom.within(|| match atom.kind() {
            Kind::Symbol(_)
            | Kind::Constant(_)
            | Kind::Wildcard(_)
            | Kind::Unit { .. }
            | Kind::List(_)
            | Kind::Object(_)
            | Kind::Ordered(_) => Ok(self.builder.op(Op::Symbol(atom.clone()))),
            Kind::Sum(sum) => self.expr(sum),
            Kind::Power { base, exponent } => {
                let (base, exponent) =
                    (self.expr(base)?, self.expr(&if is_divisor { exponent.neg() } else { exponent.clone() })?);
                Ok(self.builder.power(base, exponent))
            }
            Kind::Call(call) if matches!(call.function, Function::Binder(_)) && atom.is_constant() => {
                let evaluation =
                    Evaluation { expr: &Expr::from_atom(atom.clone()), point: Point::NOWHERE, rebuild: &Plain };
                self.expr(&evaluation.number(Accuracy::Digits(30))?.to_rational()?.into())
            }
            Kind::Call(call) if has_no_code(call) => {
                Err(Error::invalid(Message::about("there is no numeric code for `{}`", &Expr::from_atom(atom.clone()))))
            }
            Kind::Call(call) => {
                let operands = call.arguments.iter().map(|argument| self.expr(argument)).collect::<Result<Vec<_>>>()?;
                self.call(Callee::Function(call.function.clone(), call.orders.clone()), &operands)
            }
        })?;
        self.atoms.insert(atom.clone(), Operand { value, is_divisor });
        Ok(Operand { value, is_divisor })
    }
}

fn has_no_code(call: &Call) -> bool {
    matches!(call.function, Function::Binder(_))
        || (call.function == Function::Builtin(Builtin::Zeta) && call.order() > 0)
}

/// The normal form splits `0.999^n` into powers of primes, which overflow. This gives one base for each exponent.
fn rejoined(powers: &[(Rational, &Expr)]) -> Result<BTreeMap<Expr, Expr>> {
    let mut families = BTreeMap::<Expr, Vec<(&Rational, Rational)>>::new();
    for (prime, exponent) in powers {
        for term in 0..exponent.term_count() {
            let share = exponent.coefficient(term);
            families.entry(exponent.term(term)?.scale(&share.inverse()?)?).or_default().push((prime, share));
        }
    }
    let mut bases = BTreeMap::new();
    for (monomial, members) in families {
        let step = members.iter().fold(Rational::ZERO, |step, (_, share)| step.gcd(share));
        let power =
            |(prime, share): &(&Rational, Rational)| Expr::from((*prime).clone()).pow(&share.divide(&step)?.into());
        bases.insert(monomial.scale(&step)?, Expr::product(&members.iter().map(power).collect::<Result<Vec<_>>>()?)?);
    }
    Ok(bases)
}
