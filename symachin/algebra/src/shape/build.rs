//! Making a value from others.

use std::sync::{Arc, Mutex, OnceLock};

use symachin_kernel::error::{self as kernel, Limit};
use symachin_kernel::meter::{self, Meter};

use super::size::{self, Extent};
use super::{Built, Kind, Node, Recipe, Shape, Shaped};
use crate::calculus::Derivatives;
use crate::expr::{Atom, Builtin, Error, Expr, Function, Rebuild, Result};
use crate::print::Product;
use crate::prove::Checked;

/// The work up to which a normal form is computed at once: about a millisecond.
const CHEAP: u64 = 100_000;
/// A longer history is given up for the normal form, so that a long loop runs in constant memory.
const MOST_DEPTH: u32 = 4096;
const MOST_WEIGHT: u64 = 1 << 20;
/// The same for a value whose normal form has been put off, and must then be computed.
const MOST_DEPTH_PUT_OFF: u32 = 50_000;
const MOST_WEIGHT_PUT_OFF: u64 = 1 << 24;
/// Each order is a pass over the graph, and multiplies its size.
const MOST_ORDER: u64 = 6;

/// What becomes of the shape of a result.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shaping {
    /// Only the normal form will be looked at.
    Dropped,
    /// It is kept, and the normal form is computed in any case.
    KeptBeside,
    Kept,
}

impl Shaping {
    pub fn build(self, recipe: Recipe, operands: &[Shaped]) -> Result<Shaped> {
        let is_constant = |operand: &Shaped| operand.known().is_some_and(Expr::is_constant);
        let has_operators =
            |operand: &Shaped| operand.known().is_some_and(|expr| expr.has_operators() || expr.has_imaginary_unit());
        let is_operator = matches!(recipe, Recipe::Call(Function::Operator(_)));
        if self == Self::Dropped
            || is_operator
            || operands.iter().all(is_constant)
            || operands.iter().any(has_operators)
        {
            return recipe.carry_out(operands).map(Shaped::from);
        }
        let shapes: Vec<_> = operands.iter().map(Shaped::shape).collect();
        let extent = Extent::of(&recipe, &shapes);
        let held = operands.iter().map(Shaped::held).max().unwrap_or(0)
            + operands.iter().filter_map(Shaped::known).map(Expr::weight).sum::<u64>();
        let normal = if self == Self::KeptBeside || extent.depth > MOST_DEPTH_PUT_OFF || held > MOST_WEIGHT_PUT_OFF {
            Some(recipe.carry_out(operands)?)
        } else {
            if_cheap(&recipe, operands)?
        };
        let Some(normal) = normal else {
            check_divisors(&recipe, operands)?;
            // Where no term can be had, 0 agrees with every dimension.
            let stand_in = recipe.stand_in(operands).unwrap_or_else(|_| Expr::zero());
            let node = Arc::new(Node { recipe, operands: shapes, shortcut: None, extent });
            let operands = Mutex::new(operands.to_vec());
            return Ok(Shaped(Kind::Built(Arc::new(Built {
                node,
                normal: OnceLock::new(),
                operands,
                held,
                stand_in,
                arrangement: None,
            }))));
        };
        let is_too_long = extent.depth > MOST_DEPTH || extent.weight > MOST_WEIGHT;
        if is_too_long || normal.has_operators() || size::normal_form_replaces(&recipe, operands, &normal, extent) {
            return Ok(normal.into());
        }
        let node = Arc::new(Node { recipe, operands: shapes, shortcut: size::shortcut(&normal, extent), extent });
        Ok(Shaped::of_known(node, normal, None))
    }

    pub fn sum(self, terms: &[Shaped]) -> Result<Shaped> {
        let mut present = terms.iter().filter(|term| !term.is_zero());
        match (present.next(), present.next()) {
            (None, _) => Ok(Expr::zero().into()),
            (Some(only), None) if only.arrangement().is_none() => Ok(only.clone()),
            (Some(_), _) => self.build(Recipe::Sum, terms),
        }
    }

    pub fn negative(self, operand: &Shaped) -> Result<Shaped> {
        self.build(Recipe::Negative, std::slice::from_ref(operand))
    }

    pub fn difference(self, a: &Shaped, b: &Shaped) -> Result<Shaped> {
        self.sum(&[a.clone(), self.negative(b)?])
    }

    /// In the order given, where that matters.
    pub fn product(self, factors: &[Shaped]) -> Result<Shaped> {
        match factors.iter().find(|factor| factor.is_zero()) {
            Some(zero) => Ok(zero.clone()),
            None => self.build(Recipe::Product(vec![1; factors.len()]), factors),
        }
    }

    pub fn call(self, builtin: Builtin, arguments: &[Shaped]) -> Result<Shaped> {
        self.build(Recipe::Call(Function::Builtin(builtin)), arguments)
    }

    pub fn derivative(self, value: &Shaped, by: &Atom, order: u64, known: &Derivatives) -> Result<Shaped> {
        // Constants have been folded, with `pi` among them.
        let shaping = if order > MOST_ORDER || by.is_constant() { Self::Dropped } else { self };
        shaping.build(Recipe::Derivative { by: by.clone(), order, known: known.clone() }, std::slice::from_ref(value))
    }
}

/// A result beyond the usual limits may yet never be needed. A limit that has been lowered is meant to be felt.
fn if_cheap(recipe: &Recipe, operands: &[Shaped]) -> Result<Option<Expr>> {
    if !operands.iter().all(|operand| operand.known().is_some()) {
        return Ok(None);
    }
    match meter::if_affordable(CHEAP, || recipe.carry_out(operands)) {
        Some(Err(Error::Stopped(kernel::Error::Limit(Limit::Terms, most)))) if most >= Meter::DEFAULT.terms => Ok(None),
        Some(Err(Error::Stopped(kernel::Error::Limit(Limit::Bits, most)))) if most >= Meter::DEFAULT.bits => Ok(None),
        outcome => outcome.transpose(),
    }
}

/// A division by what is known to be 0 is an error now, even if the quotient is never needed.
fn check_divisors(recipe: &Recipe, operands: &[Shaped]) -> Result<()> {
    let Recipe::Product(exponents) = recipe else { return Ok(()) };
    let mut divisors = operands
        .iter()
        .zip(exponents)
        .filter(|(_, exponent)| **exponent < 0)
        .filter_map(|(operand, _)| operand.known());
    divisors.try_for_each(|divisor| match meter::if_affordable(CHEAP, || Checked.powi(divisor, -1)) {
        Some(Err(error)) if error.is_undefined() => Err(error),
        _ => Ok(()),
    })
}

impl Shaped {
    fn of_known(node: Arc<Node>, normal: Expr, arrangement: Option<Arc<[Product]>>) -> Self {
        let built = Built {
            node,
            normal: normal.into(),
            operands: Mutex::default(),
            held: 0,
            stand_in: Expr::zero(),
            arrangement,
        };
        Self(Kind::Built(Arc::new(built)))
    }

    /// An expression that is printed and exported as the sum of these products, which it must equal.
    pub fn arranged(normal: Expr, products: Vec<Product>) -> Self {
        let node = |recipe, operands: Vec<Shape>| {
            Arc::new(Node { extent: Extent::of(&recipe, &operands), recipe, operands, shortcut: None })
        };
        let of_product = |Product { term, powers }: &Product| {
            let factors =
                [(term, 1)].into_iter().chain(powers.iter().map(|(base, exponent)| (base, i64::from(*exponent))));
            let (operands, exponents) = factors.map(|(base, exponent)| (Shape::Leaf(base.clone()), exponent)).unzip();
            Shape::Node(node(Recipe::Product(exponents), operands))
        };
        if normal.is_zero() || products.is_empty() {
            return normal.into();
        }
        Self::of_known(node(Recipe::Sum, products.iter().map(of_product).collect()), normal, Some(products.into()))
    }
    /// An expression that is printed as the sum of these terms, which need not be values.
    pub fn shown_as(normal: Expr, terms: Vec<Expr>) -> Self {
        if normal.is_zero() {
            return normal.into();
        }
        let operands = vec![Shape::Leaf(normal.clone())];
        let node = Node { extent: Extent::of(&Recipe::Sum, &operands), recipe: Recipe::Sum, operands, shortcut: None };
        Self::of_known(
            node.into(),
            normal,
            Some(terms.into_iter().map(|term| Product { term, powers: Vec::new() }).collect()),
        )
    }

    pub(super) fn depth(&self) -> u32 {
        match &self.0 {
            Kind::Plain(_) => 0,
            Kind::Built(built) => built.node.extent.depth,
        }
    }

    fn held(&self) -> u64 {
        match &self.0 {
            Kind::Built(built) if built.normal.get().is_none() => built.held,
            Kind::Plain(_) | Kind::Built(_) => 0,
        }
    }
}
