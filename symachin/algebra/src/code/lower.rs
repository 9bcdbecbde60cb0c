//! Expressions to operations.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::builder::Builder;
use super::horner::{HornerFactor, HornerTerm, Operand};
use super::{Id, Native, Op};
use crate::expr::Builtin::{
    self, And, Factorial, Gamma, Greater, GreaterEqual, IfElse, Kahan3, Kahan4, Keep, Less, Not, NotEqual, Or, Pow,
    Sgn, Sqrt, Step,
};
use crate::expr::{Atom, Call, Error, Expr, Float, Function, Kind, Name, Point, Result};
use crate::numeric::{Accuracy, Evaluation};
use crate::print::Brief;
use crate::prove::Checked;

/// Beyond this, a power with an exponent in halves is left to `pow`.
const MOST_HALVES: i64 = 64;

pub struct Lowering<'a> {
    builder: Builder,
    done: HashMap<Atom, Operand>,
    native: &'a (dyn Fn(&Name) -> Option<Native> + Sync),
    natives: Vec<(Name, Native)>,
    /// The constants that are parameters here.
    varied: Vec<&'a Atom>,
}

impl<'a> Lowering<'a> {
    pub fn new(parameters: &'a [Atom], native: &'a (dyn Fn(&Name) -> Option<Native> + Sync)) -> Self {
        let mut builder = Builder::default();
        let done = parameters
            .iter()
            .enumerate()
            .map(|(index, atom)| (atom.clone(), (builder.op(Op::Parameter(index)), false)))
            .collect();
        Self {
            builder,
            done,
            native,
            natives: Vec::new(),
            varied: parameters.iter().filter(|atom| atom.is_constant()).collect(),
        }
    }

    pub fn finish(self) -> (Vec<Op>, Vec<Native>) {
        (self.builder.ops, self.natives.into_iter().map(|native| native.1).collect())
    }

    /// All that is constant in like terms is summed exactly, and rounded once.
    pub fn expr(&mut self, expr: &Expr) -> Result<Id> {
        let mut like_terms = BTreeMap::<Vec<HornerFactor>, Vec<Expr>>::new();
        for index in 0..expr.term_count() {
            let (mut constants, mut factors) = (vec![expr.coefficient(index).into()], Vec::new());
            for (atom, exponent) in expr.factors(index) {
                if atom.is_constant() && !self.varied.iter().any(|varied| atom.contains(varied)) {
                    constants.push(Expr::atom_power(atom, exponent)?);
                } else {
                    let (id, is_inverse) = self.atom(atom)?;
                    let (base, exponent) = ((id, is_inverse != (exponent < 0)), exponent.unsigned_abs());
                    match factors.iter_mut().find(|factor: &&mut HornerFactor| factor.base == base) {
                        Some(alike) => {
                            alike.exponent = alike.exponent.checked_add(exponent).ok_or(Error::EXPONENT_TOO_LARGE)?
                        }
                        None => factors.push(HornerFactor { base, exponent }),
                    }
                }
            }
            like_terms.entry(factors).or_default().push(Expr::product(&constants)?);
        }
        let term = |(factors, constants): (Vec<HornerFactor>, Vec<Expr>)| {
            let constant = Expr::sum(&constants)?;
            let coefficient = Evaluation { expr: &constant, point: Point::NOWHERE, rebuild: &Checked }
                .number(Accuracy::Float)?
                .to_f64();
            if coefficient.is_infinite() {
                return Err(Error::domain(format!("the constant `{}` is too large for a float", constant.brief())));
            }
            Ok(HornerTerm { coefficient, factors })
        };
        self.builder.horner(like_terms.into_iter().rev().map(term).collect::<Result<_>>()?)
    }

    fn atom(&mut self, atom: &Atom) -> Result<Operand> {
        if atom.is_undefined() {
            let negative = self.builder.constant(-1.0);
            return Ok((self.builder.op(Op::Call(Builtin::Log, vec![negative])), false));
        }
        if let Some(&known) = self.done.get(atom) {
            return Ok(known);
        }
        let base = atom.within(|| match atom.kind() {
            Kind::Power { base, exponent } => self.power(base, exponent),
            Kind::Call(call) => Ok((self.call(call)?, false)),
            _ => Ok((self.expr(&Expr::from_atom(atom.clone()))?, false)),
        })?;
        self.done.insert(atom.clone(), base);
        Ok(base)
    }

    fn power(&mut self, base: &Expr, exponent: &Expr) -> Result<Operand> {
        let base = self.expr(base)?;
        let Some(halves) = exponent.add(exponent)?.as_integer().filter(|halves| halves.abs() <= MOST_HALVES) else {
            let exponent = self.expr(exponent)?;
            return Ok((self.builder.op(Op::Call(Pow, vec![base, exponent])), false));
        };
        let (whole, root) =
            (self.builder.power(base, halves.unsigned_abs() as u32 / 2), self.builder.op(Op::Call(Sqrt, vec![base])));
        Ok((self.builder.mul(whole, root), halves < 0))
    }

    fn all(&mut self, exprs: &[Expr]) -> Result<Vec<Id>> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    /// The first of the branches where the condition holds.
    fn choose(&mut self, condition: &Expr, branches: [Id; 2]) -> Result<Id> {
        let (comparison, sides) = match condition.as_atom().and_then(Atom::as_builtin) {
            Some((comparison, [a, b])) if comparison.holds_for(0).is_some() => {
                (comparison, [self.expr(a)?, self.expr(b)?])
            }
            _ => (NotEqual, [self.expr(condition)?, self.builder.constant(0.0)]),
        };
        Ok(self.builder.select(comparison, sides, branches))
    }

    fn call(&mut self, call: &Call) -> Result<Id> {
        let (zero, one, arguments) = (self.builder.constant(0.0), self.builder.constant(1.0), &call.arguments);
        let builtin = match &call.function {
            Function::Builtin(builtin) => *builtin,
            Function::User(name) | Function::Operator(name) => return self.native_call(name, arguments),
        };
        match builtin {
            IfElse => {
                self.all(&arguments[1..]).and_then(|branches| self.choose(&arguments[0], [branches[0], branches[1]]))
            }
            Builtin::B if call.order() < 2 => self.bernoulli(&arguments[0], call.order() == 1),
            Not => self.choose(&arguments[0], [zero, one]),
            And => {
                self.choose(&arguments[1], [one, zero]).and_then(|second| self.choose(&arguments[0], [second, zero]))
            }
            Or => self.choose(&arguments[1], [one, zero]).and_then(|second| self.choose(&arguments[0], [one, second])),
            _ => self.all(arguments).map(|operands| self.strict_call(builtin, call.order(), operands)),
        }
    }

    /// B(x), B(-x) and their slopes, which come together, all follow from B(|x|) without cancellation.
    fn bernoulli(&mut self, argument: &Expr, is_slope: bool) -> Result<Id> {
        let is_negated = argument.looks_negative();
        let forward = self.expr(&if is_negated { argument.neg() } else { argument.clone() })?;
        let builder = &mut self.builder;
        let zero = builder.constant(0.0);
        // Both agree at 0, so one test serves both directions.
        let by_sign = |builder: &mut Builder, mirrored, plain| {
            builder.select(Less, [forward, zero], if is_negated { [plain, mirrored] } else { [mirrored, plain] })
        };
        let size = builder.op(Op::Call(Builtin::Abs, vec![forward]));
        let value = builder.op(Op::Call(Builtin::B, vec![zero, size]));
        if !is_slope {
            let mirrored = builder.add(value, size);
            return Ok(by_sign(builder, mirrored, value));
        }
        let term = |coefficient, factors: &[(Id, bool, u32)]| HornerTerm {
            coefficient,
            factors: factors
                .iter()
                .filter(|factor| factor.2 > 0)
                .map(|&(id, is_divisor, exponent)| HornerFactor { base: (id, is_divisor), exponent })
                .collect(),
        };
        let taylor = [
            (-0.5, 0),
            (1.0 / 6.0, 1),
            (-1.0 / 180.0, 3),
            (1.0 / 5040.0, 5),
            (-1.0 / 151_200.0, 7),
            (1.0 / 4_790_016.0, 9),
        ];
        let near = builder
            .horner(taylor.iter().map(|&(coefficient, power)| term(coefficient, &[(size, false, power)])).collect())?;
        // B' = B (1 - x - B) / x.
        let rest =
            builder.horner(vec![term(1.0, &[]), term(-1.0, &[(size, false, 1)]), term(-1.0, &[(value, false, 1)])])?;
        let far = builder.horner(vec![term(1.0, &[(value, false, 1), (rest, false, 1), (size, true, 1)])])?;
        let (edge, minus_one) = (builder.constant(0.1), builder.constant(-1.0));
        let slope = builder.select(Less, [size, edge], [near, far]);
        let mirrored = builder.sub(minus_one, slope);
        Ok(by_sign(builder, mirrored, slope))
    }

    fn strict_call(&mut self, builtin: Builtin, order: u64, mut operands: Vec<Id>) -> Id {
        let builder = &mut self.builder;
        let (zero, one, x) = (builder.constant(0.0), builder.constant(1.0), operands[0]);
        match builtin {
            Keep => x,
            Kahan3 | Kahan4 => builder.compensated_sum(x, &operands[1..]),
            Step => builder.select(GreaterEqual, [x, zero], [one, zero]),
            Sgn => {
                let minus_one = builder.constant(-1.0);
                let not_positive = builder.select(Less, [x, zero], [minus_one, x]);
                builder.select(Greater, [x, zero], [one, not_positive])
            }
            Factorial => {
                let successor = builder.add(x, one);
                builder.op(Op::Call(Gamma, vec![successor]))
            }
            _ if builtin.is_condition() => builder.select(builtin, [x, operands[1]], [one, zero]),
            _ => {
                if matches!(builtin.row().float, Float::Derived(..)) {
                    operands.insert(0, builder.constant(order as f64));
                }
                builder.op(Op::Call(builtin, operands))
            }
        }
    }

    fn native_call(&mut self, name: &Name, arguments: &[Expr]) -> Result<Id> {
        let number = self.natives.iter().position(|native| native.0 == *name).unwrap_or(self.natives.len());
        if number == self.natives.len() {
            self.natives.push((
                name.clone(),
                (self.native)(name).ok_or_else(|| Error::invalid(format!("the function `{name}` is unknown")))?,
            ));
        }
        let operands = self.all(arguments)?;
        Ok(self.builder.op(Op::Native(number, operands)))
    }
}
