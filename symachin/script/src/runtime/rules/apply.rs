//! One pass of a rule.

use hashbrown::HashMap;
use symachin_algebra::expr::{Array, Atom, Expr, Kind, Rebuild};
use symachin_algebra::pattern::Leftover;
use symachin_algebra::prove::Checked;
use symachin_kernel::stack;

use super::matching::{Match, Role, for_each_entry};
use super::reach::Reached;
use crate::error::Result;
use crate::runtime::Runtime;
use crate::syntax::{self, Manner, Node, Word};
use crate::value::{Rule, Scope, Value};

struct Pass<'a> {
    runtime: &'a mut Runtime,
    rule: &'a Rule,
    done: HashMap<Atom, Option<Expr>>,
}

impl Runtime {
    pub fn apply(&mut self, label: &Word, rule: &Word, manner: Manner, to: &Node) -> Result<()> {
        self.statement(|runtime, scope| {
            runtime.apply_and_bind(label, &runtime.referenced_rule(rule)?, manner, to, scope)
        })
    }

    pub fn replace(&mut self, label: &Word, replacement: &syntax::Replacement, within: &Node) -> Result<()> {
        self.statement(|runtime, scope| {
            let rule = runtime.compile_rule(std::slice::from_ref(replacement), scope)?;
            let declarations = runtime.declarations.clone();
            runtime.apply_and_bind(
                label,
                &rule,
                Manner::Everywhere,
                within,
                &Scope { declarations: &declarations, ..*scope },
            )
        })
    }

    fn apply_and_bind(
        &mut self,
        label: &Word,
        rule: &Rule,
        manner: Manner,
        to: &Node,
        scope: &Scope<'_>,
    ) -> Result<()> {
        let subject = self.value(to, scope)?;
        let applied =
            self.applied(rule, if self.options.linear_apply { Manner::Linearly } else { manner }, &subject)?;
        let result = self.rewritten(applied)?;
        self.bind(label, Value::from(result))
    }

    pub(crate) fn applied(&mut self, rule: &Rule, manner: Manner, subject: &Array) -> Result<Array> {
        if manner == Manner::Everywhere {
            self.check_rule(rule)?;
        }
        let mut pass = Pass { runtime: self, rule, done: HashMap::new() };
        let result = for_each_entry(subject, &mut |entry| match (&rule.table.plain, manner) {
            (Some(plain), Manner::Everywhere) if !rule.may_reach_into(entry) && entry.as_object().is_none() => {
                Ok(plain.apply(entry)?)
            }
            (Some(plain), Manner::Linearly) => Ok(plain.apply_linearly(entry)?),
            (_, Manner::Everywhere) => pass.expr(entry),
            (None, Manner::Linearly) => pass.linearly(entry),
        })?;
        self.check_value(&result, self.source.place(self.span))?;
        Ok(result)
    }
}

impl Pass<'_> {
    fn expr(&mut self, expr: &Expr) -> Result<Expr> {
        if self.rule.is_all_atomic() || expr.atoms().is_empty() || expr.as_object().is_some() {
            return self.atoms(expr);
        }
        let matches = self.runtime.matches(self.rule, expr, true, |_| true)?;
        let mut pairs = vec![(Expr::one(), self.atoms(&expr.select(matches.others)?)?)];
        for (found, leftover) in matches.found {
            let value = Checked.powi(&self.right_side(found)?, leftover.times.into())?;
            let (left, right) = (leftover.left()?, leftover.right()?);
            let (left, right) = stack::deeper(|| (self.expr(&left), self.expr(&right)));
            pairs.push((left?.mul(&value)?, right?));
        }
        Ok(Expr::sum_of_products(&pairs)?)
    }

    fn atoms(&mut self, expr: &Expr) -> Result<Expr> {
        let values = expr.atoms().iter().map(|atom| self.atom(atom, Role::Factor)).collect::<Result<Vec<_>>>()?;
        Ok(expr.with_atoms(&values, &Checked)?)
    }

    fn atom(&mut self, atom: &Atom, role: Role) -> Result<Option<Expr>> {
        if let Some(known) = self.done.get(atom) {
            return Ok(known.clone());
        }
        let value = atom.within(|| match atom.kind() {
            Kind::Ordered(word) => {
                let values = word.iter().map(|letter| self.atom(&letter.0, Role::Letter)).collect::<Result<_>>()?;
                Ok(Expr::ordered_with(word, values)?)
            }
            Kind::Object(_) => {
                super::trees::tree_in(atom).map(|tree| symachin_kernel::stack::deeper(|| self.tree(tree))).transpose()
            }
            _ => match self.first_match(atom, role)? {
                Some(found) => self.right_side(found).map(Some),
                None => match self.runtime.reach(self.rule, atom)? {
                    Some(reached) => self.reached_value(&reached).map(Some),
                    None => atom.map_children(&Checked, &mut |child| self.expr(child)),
                },
            },
        })?;
        self.done.insert(atom.clone(), value.clone());
        Ok(value)
    }

    fn first_match(&mut self, atom: &Atom, role: Role) -> Result<Option<Match>> {
        match self.runtime.call_as_tree(atom)? {
            Some(tree) => self.runtime.tree_match(self.rule, &tree),
            None => self.runtime.atom_match(self.rule, atom, role),
        }
    }

    fn tree(&mut self, tree: &crate::value::tree::Tree) -> Result<Expr> {
        let changed = match self.runtime.tree_match(self.rule, tree)? {
            Some(mut found) => {
                for part in found.bindings.iter_mut().flatten().filter(|part| part.content() != Some(tree)) {
                    *part = self.expr(part)?;
                }
                let value = self.runtime.right_side(self.rule, &found, false)?;
                self.runtime.as_tree(&value)?
            }
            None => Runtime::with_changed_parts(self, |pass| pass.runtime, tree, &mut |pass, part| pass.expr(part))?,
        };
        self.runtime.held(&changed)
    }

    fn reached_value(&mut self, reached: &Reached) -> Result<Expr> {
        let known_dimensions = self.runtime.dimension_mark();
        let right = self.right_side(reached.found.clone())?;
        self.runtime.forget_dimensions(known_dimensions);
        let declarations = self.runtime.declarations.clone();
        reached.value(&right, &declarations.derivatives, &mut |part| self.expr(part))
    }

    /// What a wildcard took from inside a call has its own occurrences replaced.
    fn right_side(&mut self, mut found: Match) -> Result<Expr> {
        for (number, binding) in found.bindings.iter_mut().enumerate() {
            if let Some(value) =
                binding.as_mut().filter(|_| self.rule.table.list[found.number].pattern.is_inside_calls(number))
            {
                *value = stack::deeper(|| self.expr(value))?;
            }
        }
        self.runtime.right_side(self.rule, &found, true)
    }

    fn linearly(&mut self, expr: &Expr) -> Result<Expr> {
        let matches = self.runtime.matches(self.rule, expr, false, |_| true)?.found;
        let parts =
            matches.iter().map(|(found, leftover)| Ok((leftover, self.runtime.right_side(self.rule, found, false)?)));
        Ok(Leftover::sum_with(&parts.collect::<Result<Vec<_>>>()?)?)
    }
}
