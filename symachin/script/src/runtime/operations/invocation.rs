//! One call of an operation, and its arguments as the kinds that the operation needs.

use symachin_algebra::calculus::Derivatives;
use symachin_algebra::expr as algebra;
use symachin_algebra::expr::{Array, Expr, List};
use symachin_algebra::print::Brief;
use symachin_algebra::shape::matrix;
use symachin_algebra::shape::{Shaped, Shaping};

use crate::error::{Error, ErrorKind, Result};
use crate::runtime::Runtime;
use crate::source::Place;
use crate::syntax::Node;
use crate::value::{Scope, Value};

pub struct Invocation<'a> {
    pub runtime: &'a mut Runtime,
    pub scope: &'a Scope<'a>,
    /// The whole call.
    pub node: &'a Node,
    pub name: &'static str,
    pub written: &'a [Node],
    /// `None` for those that are held.
    pub arguments: &'a [Option<Value>],
}

impl<'a> Invocation<'a> {
    pub fn place(&self) -> Place {
        self.runtime.place(self.node, self.scope)
    }

    pub fn derivatives(&self) -> &'a Derivatives {
        &self.scope.declarations.derivatives
    }

    pub fn needs(&self, what: &str, found: &impl Brief) -> Error {
        Error::new(ErrorKind::Math, format!("`{}` needs {what}, found `{}`", self.name, found.brief()))
    }

    pub fn has(&self, index: usize) -> bool {
        index < self.arguments.len()
    }

    /// Evaluates an argument that is held.
    pub fn release(&mut self, index: usize) -> Result<Array<Shaped>> {
        self.runtime.shaped(&self.written[index], self.scope)
    }

    /// Runs another operation, for which the first argument is not held.
    pub fn with_first(&mut self, first: Value, run: fn(&mut Invocation<'_>) -> Result<Value>) -> Result<Value> {
        let arguments = [&[Some(first)], &self.arguments[1..]].concat();
        run(&mut Invocation { runtime: self.runtime, arguments: &arguments, ..*self })
    }

    pub fn shaping(&self) -> Shaping {
        self.runtime.shaping
    }

    /// For an operation whose dimensions can be checked only on its normal form.
    pub fn shaping_of_elimination(&self) -> Shaping {
        if self.shaping() == Shaping::Kept && self.runtime.checks_sums() { Shaping::KeptBeside } else { self.shaping() }
    }

    fn argument(&self, index: usize) -> &'a Value {
        self.arguments[index].as_ref().expect("the table has this parameter evaluated")
    }

    pub fn array(&self, index: usize) -> Result<&'a Array> {
        self.argument(index).array()
    }

    pub fn shaped(&self, index: usize) -> Result<&'a Array<Shaped>> {
        Ok(self.argument(index).expr()?.shaped())
    }

    pub fn shaped_list(&self, index: usize) -> Result<&'a List<Shaped>> {
        Ok(self.shaped(index)?.entries(&format!("`{}`", self.name))?)
    }

    pub fn arrays(&self) -> Result<Vec<Array>> {
        (0..self.arguments.len()).map(|index| self.array(index).cloned()).collect()
    }

    pub fn scalar(&self, index: usize) -> Result<&'a Expr> {
        match self.array(index)? {
            Array::Scalar(expr) => Ok(expr),
            list => Ok(list.scalar(&format!("argument {} of `{}`", index + 1, self.name))?),
        }
    }

    pub fn list(&self, index: usize) -> Result<&'a List> {
        Ok(self.array(index)?.entries(&format!("`{}`", self.name))?)
    }

    pub fn integer(&self, index: usize) -> Result<i64> {
        let expr = self.scalar(index)?;
        expr.as_integer().ok_or_else(|| self.needs("a whole number", expr))
    }

    pub fn count(&self, index: usize) -> Result<u64> {
        let integer = self.integer(index)?;
        u64::try_from(integer).map_err(|_| self.needs("a whole number from 0 up", &Expr::from(integer)))
    }

    /// For each entry of the first argument.
    pub fn each(&self, mut operation: impl FnMut(&Expr) -> algebra::Result<Expr>) -> Result<Value> {
        Ok(self.array(0)?.map(&mut operation)?.into())
    }

    /// An operation on all arguments that adds up entries or their products.
    pub fn summing(&mut self, operation: matrix::Operation) -> Result<Value> {
        let arguments =
            (0..self.arguments.len()).map(|index| self.shaped(index).cloned()).collect::<Result<Vec<_>>>()?;
        Ok(self.runtime.summing(&arguments, operation, self.place())?.into())
    }

    pub fn check_agreement(&mut self, exprs: &[Expr]) -> Result<()> {
        self.runtime.check_agreement(exprs, self.place())
    }
}
