//! Rules on held trees, which are matched as they are written.

use symachin_algebra::expr::{Atom, Expr, Function};
use symachin_algebra::shape::Shaped;

use super::matching::Match;
use crate::error::Result;
use crate::runtime::Runtime;
use crate::value::tree::{Form, Tree};
use crate::value::{Right, Rule, Scope, Wildcards};

pub(super) fn tree_in(atom: &Atom) -> Option<&Tree> {
    atom.as_object()?.content.downcast_ref()
}

impl Runtime {
    /// As `tree_of`, away from any expression.
    pub(super) fn as_tree(&mut self, value: &Expr) -> Result<Tree> {
        let (declarations, source) = (self.declarations.clone(), self.source.clone());
        let scope = Scope {
            declarations: &declarations,
            source: &source,
            labels: None,
            locals: &[],
            wildcards: Wildcards::None,
        };
        let value =
            symachin_algebra::expr::Array::from_argument(value.clone()).each_as(|entry| Shaped::from(entry.clone()));
        self.tree_of(&value, &scope)
    }

    pub(super) fn held(&self, tree: &Tree) -> Result<Expr> {
        tree.to_expr(&self.declarations.notations)
    }

    /// The call of an unknown function with a held argument counts as a tree itself.
    pub(super) fn call_as_tree(&mut self, atom: &Atom) -> Result<Option<Tree>> {
        let Some(call) =
            atom.as_user_call().filter(|call| call.arguments.iter().any(|own| own.content::<Tree>().is_some()))
        else {
            return Ok(None);
        };
        let Function::User(name) = &call.function else { return Ok(None) };
        Tree::branch(name, call.arguments.iter().map(|own| self.as_tree(own)).collect::<Result<_>>()?).map(Some)
    }

    /// With each part changed as a value of its own.
    pub(super) fn with_changed_parts<T>(
        owner: &mut T,
        runtime: fn(&mut T) -> &mut Self,
        tree: &Tree,
        change: &mut dyn FnMut(&mut T, &Expr) -> Result<Expr>,
    ) -> Result<Tree> {
        let mut parts = Vec::new();
        for part in tree.parts() {
            let held = runtime(owner).held(part)?;
            let changed = change(owner, &held)?;
            parts.push(runtime(owner).as_tree(&changed)?);
        }
        tree.with_parts(parts)
    }

    /// The first replacement whose left side the tree fits, and whose guard holds.
    pub(super) fn tree_match(&mut self, rule: &Rule, tree: &Tree) -> Result<Option<Match>> {
        for (number, replacement) in rule.table.list.iter().enumerate() {
            symachin_kernel::meter::spend(10)?;
            let template = if let Right::Template(template) = &replacement.right { Some(template) } else { None };
            let names = template.map_or(&[][..], |own| &own.wildcards);
            let mut bound = vec![None; names.len()];
            let fits = match &replacement.tree {
                Some(left) => left.matches(tree, names, &mut bound),
                None => matches!(tree.form(), Form::Name(name) if replacement.pattern.expr().as_text() == Some(name)),
            };
            if !fits {
                continue;
            }
            let bindings = bound
                .iter()
                .map(|part| part.as_ref().map(|own| self.held(own)).transpose())
                .collect::<Result<Vec<_>>>()?;
            if template
                .map_or(Ok(true), |own| self.guard_holds(own, &bindings))
                .map_err(|error| replacement.locate(error))?
            {
                return Ok(Some(Match { number, bindings }));
            }
        }
        Ok(None)
    }
}
