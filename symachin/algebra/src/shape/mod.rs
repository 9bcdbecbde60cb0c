//! A value with its shape: the graph of the operations that built it.
//!
//! The normal form is computed at once while that is cheap, and otherwise when it is first needed. The graph itself
//! holds no normal forms but its leaves and some short ones, so a value keeps no intermediate result alive.

mod build;
pub mod matrix;
mod recipe;
mod size;

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use hashbrown::HashSet;
use symachin_kernel::stack;

use crate::expr::{Array, Atom, Expr, Result, Scalar};
use crate::print::{Product, Shown};

pub use build::Shaping;
pub use recipe::Recipe;

/// Shallow graphs need no care for the stack.
const SHALLOW: u32 = 16;

/// An expression with its shape. It is cheap to clone.
#[derive(Clone)]
pub struct Shaped(Kind);

#[derive(Clone)]
enum Kind {
    /// Its shape is its normal form.
    Plain(Expr),
    Built(Arc<Built>),
}

struct Built {
    node: Arc<Node>,
    normal: OnceLock<Expr>,
    /// Until the normal form is known, the values that it will be computed from.
    operands: Mutex<Vec<Shaped>>,
    /// Until then too: the weight of the normal forms that they hold, along the heaviest path.
    held: u64,
    /// And a term of the same dimension.
    stand_in: Expr,
    /// How it is printed, if not as its normal form.
    arrangement: Option<Arc<[Product]>>,
}

#[derive(Clone)]
pub enum Shape {
    Leaf(Expr),
    Node(Arc<Node>),
}

pub struct Node {
    pub recipe: Recipe,
    pub operands: Vec<Shape>,
    /// The normal form, if it is short and as fit for floats as the operations.
    pub shortcut: Option<Expr>,
    extent: size::Extent,
}

impl From<Expr> for Shaped {
    fn from(expr: Expr) -> Self {
        Self(Kind::Plain(expr))
    }
}

impl From<Shaped> for Array<Shaped> {
    fn from(scalar: Shaped) -> Self {
        Self::Scalar(scalar)
    }
}

impl Scalar for Shaped {
    fn quoted(&self) -> Expr {
        self.known().cloned().unwrap_or_else(|| Expr::symbol("..."))
    }
}

impl Shaped {
    /// The normal form, if it has been computed.
    pub fn known(&self) -> Option<&Expr> {
        match &self.0 {
            Kind::Plain(expr) => Some(expr),
            Kind::Built(built) => built.normal.get(),
        }
    }

    pub fn normal(&self) -> Result<&Expr> {
        let built = match &self.0 {
            Kind::Plain(expr) => return Ok(expr),
            Kind::Built(built) => built,
        };
        if let Some(known) = built.normal.get() {
            return Ok(known);
        }
        let operands = built.pending().clone();
        // Another thread may have finished meanwhile.
        if let Some(known) = built.normal.get() {
            return Ok(known);
        }
        let normal = stack::deeper(|| built.node.recipe.carry_out(&operands))?;
        let normal = built.normal.get_or_init(|| normal);
        built.pending().clear();
        Ok(normal)
    }

    pub fn shape(&self) -> Shape {
        match &self.0 {
            Kind::Plain(expr) => Shape::Leaf(expr.clone()),
            Kind::Built(built) => Shape::Node(built.node.clone()),
        }
    }

    fn arrangement(&self) -> Option<&Arc<[Product]>> {
        if let Kind::Built(built) = &self.0 { built.arrangement.as_ref() } else { None }
    }

    /// Whether it is known to be 0.
    pub fn is_zero(&self) -> bool {
        self.known().is_some_and(Expr::is_zero)
    }

    /// The normal form if it is known, and else a term of the same dimension.
    pub fn for_dimensions(&self) -> &Expr {
        match &self.0 {
            Kind::Plain(expr) => expr,
            Kind::Built(built) => built.normal.get().unwrap_or(&built.stand_in),
        }
    }

    /// Expressions that hold all its symbols and unknown functions, and perhaps others that will cancel.
    pub fn ingredients(&self) -> Vec<Expr> {
        if let Some(known) = self.known() {
            return vec![known.clone()];
        }
        let (mut found, mut pending, mut seen) = (Vec::new(), vec![self.shape()], HashSet::new());
        while let Some(shape) = pending.pop() {
            match shape {
                Shape::Leaf(expr) => found.push(expr),
                Shape::Node(node) if seen.insert(Arc::as_ptr(&node)) => {
                    found.extend(node.recipe.unknown_function());
                    pending.extend(node.operands.iter().cloned());
                }
                Shape::Node(_) => {}
            }
        }
        found
    }

    /// As a symbol that an operation varies.
    pub fn as_variable(&self, operation: &str) -> Result<&Atom> {
        self.normal()?.as_variable(operation)
    }
}

impl Built {
    fn pending(&self) -> std::sync::MutexGuard<'_, Vec<Shaped>> {
        self.operands.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Built {
    fn drop(&mut self) {
        if self.node.extent.depth >= SHALLOW && self.normal.get().is_none() {
            let operands = std::mem::take(&mut *self.pending());
            stack::deeper(|| drop(operands));
        }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        if self.extent.depth >= SHALLOW {
            let operands = std::mem::take(&mut self.operands);
            stack::deeper(|| drop(operands));
        }
    }
}

/// With each entry in the shape of its normal form.
pub fn plain(array: &Array) -> Array<Shaped> {
    array.each_as(|expr| expr.clone().into())
}

pub fn normal(array: &Array<Shaped>) -> Result<Array> {
    array.converted(&mut |entry| entry.normal().cloned())
}

/// The normal form, with the arrangements that entries have been given.
pub fn shown(array: &Array<Shaped>) -> Result<Array<Shown>> {
    array.converted(&mut |entry| Ok(Shown { expr: entry.normal()?.clone(), arrangement: entry.arrangement().cloned() }))
}

/// The normal form, if it has been computed for each entry.
pub fn known(array: &Array<Shaped>) -> Option<Array> {
    array.converted(&mut |entry| entry.known().cloned().ok_or(())).ok()
}

/// See [`Shaped::for_dimensions`].
pub fn for_dimensions(array: &Array<Shaped>) -> Array {
    array.each_as(|entry| entry.for_dimensions().clone())
}
