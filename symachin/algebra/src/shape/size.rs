//! Rough counts of operations, and when a normal form is the better shape.

use super::{Recipe, Shape, Shaped};
use crate::expr::{Atom, Builtin, Expr, Kind};

/// Longer sums are counted by their terms alone, and are no shortcut.
const MOST_TERMS: usize = 200;
/// From this many terms, a sum of monomials is left to Horner's scheme.
const LEAST_FOR_HORNER: usize = 8;

#[derive(Clone, Copy, Default)]
pub struct Extent {
    pub depth: u32,
    /// The operations, with a shared part counted wherever it stands.
    pub operations: u64,
    /// The weight of the leaves, along the heaviest path.
    pub weight: u64,
}

impl Extent {
    pub fn of(recipe: &Recipe, operands: &[Shape]) -> Self {
        let (mut extent, mut leaves) = (Self::default(), 0);
        for operand in operands {
            let own = match operand {
                Shape::Leaf(expr) => {
                    leaves += expr.weight();
                    Self { operations: operations_in(expr), ..Self::default() }
                }
                Shape::Node(node) => node.extent,
            };
            extent.depth = extent.depth.max(own.depth);
            extent.weight = extent.weight.max(own.weight);
            extent.operations = extent.operations.saturating_add(own.operations);
        }
        let own = match recipe {
            Recipe::Negative | Recipe::Substitution(_) | Recipe::Entry(_) => 0,
            Recipe::Sum | Recipe::SumOfProducts => operands.len() as u64 - 1,
            Recipe::Product(exponents) => {
                exponents.iter().map(|exponent| operations_of_power(*exponent)).sum::<u64>() - 1
            }
            Recipe::Call(_) => 4,
            Recipe::Derivative { order, .. } => extent.operations.saturating_mul(*order),
            Recipe::Determinant(size) | Recipe::Solution(size) => (operands.len() * size) as u64,
        };
        Self {
            depth: extent.depth + 1,
            operations: extent.operations.saturating_add(own),
            weight: extent.weight + leaves,
        }
    }
}

/// With the one that multiplies it in.
fn operations_of_power(exponent: i64) -> u64 {
    u64::from(exponent.unsigned_abs().max(1).ilog2() + exponent.unsigned_abs().count_ones()).max(1)
}

fn operations_in(expr: &Expr) -> u64 {
    if expr.is_constant() {
        return 0;
    }
    if expr.term_count() > MOST_TERMS {
        return 4 * expr.term_count() as u64;
    }
    let of_term = |term| {
        let of_factors: u64 = expr.factors(term).map(|(_, exponent)| operations_of_power(exponent.into())).sum();
        (of_factors + u64::from(!expr.coefficient(term).abs().is_one())).max(1)
    };
    let of_atoms: u64 = expr.atoms().iter().map(|atom| 4 * u64::from(atom.depth())).sum();
    (0..expr.term_count()).map(of_term).sum::<u64>() + of_atoms - 1
}

/// Whether the normal form is the shape from here on, since it is plainly no worse, or has a value at more points.
pub fn normal_form_replaces(recipe: &Recipe, operands: &[Shaped], normal: &Expr, extent: Extent) -> bool {
    if normal.is_constant() || normal.as_atom().is_some_and(Atom::is_name) {
        return true;
    }
    let is_monomial = |operand: &Shaped| {
        let is_shallow = operand.depth() <= 3;
        is_shallow
            && operand
                .known()
                .is_some_and(|expr| expr.term_count() <= 1 && expr.is_plain() && divisors(expr).is_empty())
    };
    match recipe {
        Recipe::Sum if operands.len() >= LEAST_FOR_HORNER && operands.iter().all(is_monomial) => {
            normal.atoms().len() < normal.term_count() - 1
        }
        Recipe::Negative => operands[0].depth() == 0,
        // There the derivative is not that of the branch.
        Recipe::Derivative { .. }
            if singles_out_points(normal) || operands[0].known().is_some_and(singles_out_points) =>
        {
            true
        }
        _ if !is_fit_for_floats(normal) => false,
        _ if normal.term_count() == 1 && 2 * operations_in(normal) < extent.operations => true,
        _ => operations_in(normal) <= extent.operations && loses_a_pole(recipe, operands, normal),
    }
}

pub fn shortcut(normal: &Expr, extent: Extent) -> Option<Expr> {
    (is_fit_for_floats(normal) && operations_in(normal) < extent.operations).then(|| normal.clone())
}

/// Multiplying out a high power, or a product inside a function, loses digits; and `exp` beside a divisor overflows.
fn is_fit_for_floats(expr: &Expr) -> bool {
    let is_linear = |part: &Expr| {
        let degree =
            |term| part.factors(term).filter(|(atom, _)| !atom.is_constant()).map(|(_, own)| own.abs()).sum::<i32>();
        part.is_plain() && (0..part.term_count()).all(|term| degree(term) <= 1)
    };
    let is_fit = |atom: &Atom| match atom.kind() {
        _ if atom.is_name() => true,
        Kind::Call(call) => call.arguments.iter().all(is_linear),
        Kind::Sum(sum) => is_linear(sum),
        Kind::Power { base, exponent } => is_linear(base) && exponent.atoms().is_empty(),
        _ => false,
    };
    let has_low_powers =
        || expr.poly().exponent_ranges().into_iter().all(|(lowest, highest)| lowest >= -2 && highest <= 2);
    expr.term_count() <= MOST_TERMS && expr.atoms().iter().all(is_fit) && has_low_powers()
}

fn divisors(expr: &Expr) -> Vec<&Atom> {
    let ranges = expr.atoms().iter().zip(expr.poly().exponent_ranges());
    ranges.filter(|(atom, (lowest, _))| *lowest < 0 && !atom.is_constant()).map(|(atom, _)| atom).collect()
}

/// As `(x^2 + x)/x` does at 0.
fn loses_a_pole(recipe: &Recipe, operands: &[Shaped], normal: &Expr) -> bool {
    let remaining = divisors(normal);
    operands.iter().enumerate().any(|(index, operand)| {
        let Some(expr) = operand.known().filter(|expr| expr.term_count() <= MOST_TERMS) else { return false };
        let is_divisor = matches!(recipe, Recipe::Product(exponents) if exponents[index] < 0);
        let poles = if is_divisor && expr.term_count() == 1 { expr.atoms().iter().collect() } else { divisors(expr) };
        !matches!(recipe, Recipe::Call(_) | Recipe::Substitution(_))
            && poles.into_iter().any(|pole| !pole.is_constant() && !remaining.contains(&pole))
    })
}

fn singles_out_points(expr: &Expr) -> bool {
    let is_condition = |expr: &Expr| expr.as_builtin().is_some_and(|(builtin, _)| builtin.is_condition());
    expr.all_atoms().into_iter().filter_map(Atom::as_builtin).any(|(builtin, arguments)| match builtin {
        Builtin::Equal | Builtin::NotEqual => true,
        Builtin::IfElse => !is_condition(&arguments[0]),
        _ => false,
    })
}
