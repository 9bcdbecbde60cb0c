//! Equations, differential equations and eigenvalues.

use symachin_algebra::differential;
use symachin_algebra::expr::{self as algebra, Array, Atom, Builtin, Expr, List};
use symachin_algebra::shape::{self, matrix};
use symachin_algebra::solve::{self, Equations, Numbers};

use super::{Invocation, matrices};
use crate::error::{Error, Result};
use crate::syntax::{Node, NodeKind};
use crate::value::Value;

fn is_equation(node: &Node) -> bool {
    match &node.kind {
        NodeKind::Condition(operator, _) => *operator == Builtin::Equal,
        NodeKind::List(items) => items.iter().any(|item| matches!(item.kind, NodeKind::Condition(Builtin::Equal, _))),
        _ => false,
    }
}

fn vector(entries: Vec<Expr>) -> algebra::Result<Array> {
    Array::list(entries.into_iter().map(Array::Scalar).collect())
}

fn rows(rows: Vec<Vec<Expr>>) -> algebra::Result<Array> {
    Array::list(rows.into_iter().map(vector).collect::<algebra::Result<_>>()?)
}

impl Invocation<'_> {
    /// The sides are evaluated apart, since `==` might decide the equation or lose where it has a value.
    fn gather_equations(&mut self, node: &Node, all: &mut Equations) -> Result<()> {
        let place = |error: Error| error.at(self.scope.source, node.span);
        match &node.kind {
            NodeKind::List(items) => items.iter().try_for_each(|item| self.gather_equations(item, all)),
            NodeKind::Condition(Builtin::Equal, nodes) => {
                let mut sides = Vec::new();
                for node in nodes.iter() {
                    let (value, domain) = self.runtime.side(node, self.scope)?;
                    all.edges.extend(
                        domain.calls().iter().map(|call| call.edges()).collect::<algebra::Result<Vec<_>>>()?.concat(),
                    );
                    sides.push(value);
                }
                self.runtime.check_as_written(nodes, &sides, self.scope).map_err(place)?;
                let difference =
                    Array::zip(&sides, &mut |both| both[0].sub(&both[1])).map_err(Error::from).map_err(place)?;
                difference.scalars().into_iter().try_for_each(|entry| Ok(all.push(entry)?))
            }
            _ => {
                let value = self.runtime.value(node, self.scope)?;
                self.gather_conditions(&value, all).map_err(place)
            }
        }
    }

    fn gather_conditions(&self, value: &Array, all: &mut Equations) -> Result<()> {
        for entry in value.scalars() {
            match entry.as_builtin() {
                Some((Builtin::Equal, [left, right])) => {
                    all.edges.extend(entry.edges()?);
                    all.push(&left.sub(right)?)?;
                }
                _ if entry.is_zero() || entry.is_one() => all.push(&entry.is_zero().into())?,
                _ => return Err(self.needs("an equation", entry).help("an equation is written `left == right`")),
            }
        }
        Ok(())
    }

    fn equations(&mut self, index: usize) -> Result<Equations> {
        let mut all = Equations::default();
        self.written.get(index).map_or(Ok(()), |node| self.gather_equations(node, &mut all)).map(|()| all)
    }

    fn square_matrix(&self) -> Result<Vec<Vec<Expr>>> {
        matrix::identity_like(self.shaped(0)?, &format!("`{}`", self.name))?;
        Ok(self.list(0)?.items().iter().map(|row| row.scalars().into_iter().cloned().collect()).collect())
    }

    /// With the dimensions of its entries checked, as for `M - value`.
    fn matrix_with_eigenvalues(&mut self) -> Result<(Vec<Vec<Expr>>, Numbers)> {
        let entries = self.square_matrix()?;
        self.check_agreement(&Vec::from_iter((0..entries.len()).map(|index| entries[index][index].clone())))?;
        Ok((entries, if self.runtime.is_complex() { Numbers::Complex } else { Numbers::Real }))
    }
}

pub fn solve(call: &mut Invocation<'_>) -> Result<Value> {
    let equations = if is_equation(&call.written[0]) {
        call.equations(0)?
    } else {
        let first = call.runtime.shaped_value(&call.written[0], call.scope)?;
        let are_names = call
            .shaped(1)?
            .scalars()
            .iter()
            .all(|own| own.known().is_some_and(|own| own.as_atom().is_some() || own.has_imaginary_unit()));
        if !are_names || first.as_list().is_some_and(|list| list.axes() > 1) {
            return call.with_first(first.into(), matrices::solve);
        }
        let mut all = Equations::default();
        call.gather_conditions(&shape::normal(&first)?, &mut all).map(|()| all)?
    };
    let unknowns = Vec::from_iter(call.array(1)?.scalars().into_iter().cloned());
    for (index, unknown) in unknowns.iter().enumerate() {
        let is_unknown = |part: &Expr| {
            part.as_atom().is_some_and(|atom| !atom.is_constant() && (atom.is_name() || atom.as_user_call().is_some()))
        };
        let [real, imaginary] = unknown.real_and_imaginary()?;
        if !is_unknown(&real) || !(imaginary.is_zero() || is_unknown(&imaginary)) || unknowns[..index].contains(unknown)
        {
            return Err(call.needs("different symbols, or calls of unknown functions, to solve for", call.array(1)?));
        }
    }
    let symbols =
        unknowns.iter().map(|own| own.as_atom().filter(|atom| atom.is_name()).cloned()).collect::<Option<Vec<Atom>>>();
    let mut found = match symbols {
        Some(symbols) => solve::solutions(&equations, &symbols, &call.setting())?,
        None => solve::complex_solutions(&equations, &unknowns, &call.setting())?,
    };
    if let (Some(x), [only]) = (call.array(1)?.as_scalar(), &found[..])
        && only[0] == *x
    {
        return Err(
            algebra::Error::invalid("there are infinitely many solutions: the equation holds for all values").into()
        );
    }
    for value in found.iter_mut().flatten() {
        *value = call.fit_for_units(value.clone())?;
    }
    Ok(if call.array(1)?.as_scalar().is_some() { vector(found.concat())? } else { rows(found)? }.into())
}

pub fn dsolve(call: &mut Invocation<'_>) -> Result<Value> {
    let (equations, conditions, unknowns) = (call.equations(0)?, call.equations(2)?, call.array(1)?);
    let functions = Vec::from_iter(unknowns.scalars().into_iter().cloned());
    let mut found = differential::solution(
        &equations.differences,
        &functions,
        &conditions.differences,
        &call.setting(),
        call.derivatives(),
    )?
    .into_iter();
    Ok(unknowns.map(&mut |_| call.fit_for_units(found.next().unwrap_or_else(Expr::zero)))?.into())
}

pub fn eigenvalues(call: &mut Invocation<'_>) -> Result<Value> {
    let (entries, numbers) = call.matrix_with_eigenvalues()?;
    Ok(vector(solve::eigenvalues(&entries, numbers, &call.setting())?)?.into())
}

pub fn eigenvectors(call: &mut Invocation<'_>) -> Result<Value> {
    let ((entries, numbers), keys) = (call.matrix_with_eigenvalues()?, call.list(0)?.keys());
    let keyed =
        |own: Vec<Expr>| List::new(own.into_iter().map(Array::Scalar).collect(), keys.cloned()).map(Array::List);
    Ok(Array::list(
        solve::eigenvectors(&entries, numbers, &call.setting())?
            .into_iter()
            .map(keyed)
            .collect::<algebra::Result<_>>()?,
    )?
    .into())
}

pub fn matrix_exp(call: &mut Invocation<'_>) -> Result<Value> {
    let entries = call.square_matrix()?;
    call.check_agreement(&Vec::from_iter(
        (0..entries.len()).map(|index| entries[index][index].clone()).chain([Expr::one()]),
    ))?;
    let mut found = solve::matrix_exp(&entries, &call.setting())?.concat().into_iter();
    call.each(|_| Ok(found.next().unwrap_or_else(Expr::zero)))
}
