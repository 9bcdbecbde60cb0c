//! A scalar as nested tuples in the form in which it prints: `(head, parts...)`.

use std::sync::Arc;

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use symachin_algebra::expr::{Atom, Kind};
use symachin_algebra::print::{Infix, InfixKind};
use symachin_script::parser::Parser;
use symachin_script::source::Source;
use symachin_script::syntax::{Node, NodeKind};
use symachin_script::{Error, Expr, Limits};

use crate::worker::exception;

pub fn of<'py>(python: Python<'py>, value: &Expr) -> PyResult<Bound<'py, PyAny>> {
    let atoms = atoms_of(value).map_err(|error| exception(python, &error))?;
    if atoms.iter().any(|atom| matches!(atom.kind(), Kind::Ordered(_) | Kind::Object(_) | Kind::Wildcard(_))) {
        return Err(PyValueError::new_err("an operator, a text, a function or a held tree cannot go to SymPy"));
    }
    let source = Arc::new(Source::new("<value>", &value.to_string()));
    let node =
        Parser::new(&source, Limits::default().nesting).lone_expression().map_err(|error| exception(python, &error))?;
    tuple(python, &node, &atoms)
}

/// With those inside integrals and sums, which keep their formulas closed up.
fn atoms_of(value: &Expr) -> Result<Vec<Atom>, Error> {
    let (mut waiting, mut atoms) = (Vec::from_iter(value.as_array().scalars().into_iter().cloned()), Vec::new());
    while let Some(expr) = waiting.pop() {
        for atom in expr.all_atoms() {
            let binding = atom.as_call().map(|call| call.binding()).transpose()?.flatten();
            waiting.extend(binding.map(|own| own.body));
            atoms.push(atom.clone());
        }
    }
    Ok(atoms)
}

fn tuple<'py>(python: Python<'py>, node: &Node, atoms: &[Atom]) -> PyResult<Bound<'py, PyAny>> {
    let branch = |head: &[&str], parts: &[Node]| {
        let parts = parts.iter().map(|part| tuple(python, part, atoms));
        let items = head.iter().map(|own| own.into_bound_py_any(python)).chain(parts).collect::<PyResult<Vec<_>>>()?;
        PyTuple::new(python, items).map(Bound::into_any)
    };
    match &node.kind {
        NodeKind::Integer(value) => branch(&["number", &value.to_string()], &[]),
        NodeKind::Decimal(digits) => branch(&["number", digits], &[]),
        NodeKind::Name(name) => {
            let head = atoms.iter().find_map(|atom| match atom.kind() {
                Kind::Unit { name: own, .. } if own == name => Some("unit"),
                Kind::Constant(own) if own.name() == name => Some("constant"),
                _ => None,
            });
            branch(&[head.unwrap_or("symbol"), name], &[])
        }
        NodeKind::Sum(terms) => branch(&["operator", "+"], terms),
        NodeKind::Product(factors) => branch(&["operator", "*"], factors),
        NodeKind::Negative(operand) => branch(&["operator", "-"], std::slice::from_ref(operand)),
        NodeKind::Reciprocal(operand) => branch(&["operator", "/"], std::slice::from_ref(operand)),
        NodeKind::Power(pair) => branch(&["operator", "^"], &pair[..]),
        NodeKind::Condition(operator, operands) => {
            branch(&["operator", Infix::of(InfixKind::Condition(*operator)).map_or("!", |infix| infix.text)], operands)
        }
        NodeKind::Call(name, arguments) => {
            let is_unknown =
                atoms.iter().filter_map(|atom| atom.as_user_call()).any(|call| call.name() == name.as_str());
            branch(&[if is_unknown { "unknown" } else { "call" }, name], arguments)
        }
        _ => Err(PyValueError::new_err(format!("`{node}` cannot go to SymPy"))),
    }
}
