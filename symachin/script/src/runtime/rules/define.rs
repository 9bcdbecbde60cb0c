//! From the syntax of replacements to a rule.

use std::sync::Arc;

use symachin_algebra::expr::{Builtin, Expr, Function, Kind, Name};
use symachin_algebra::pattern::Pattern;

use crate::error::{Error, ErrorKind, Result, nearest, short};
use crate::runtime::{Operation, Runtime};
use crate::syntax::{self, Node, NodeKind, Word};
use crate::value::{
    CompiledReplacement, DEFAULT_PRIORITY, Declarations, Definition, Right, Rule, Scope, Template, Value, Wildcards,
};

fn wildcards_in(node: &Node) -> impl Iterator<Item = (&Name, &Node)> {
    node.descendants()
        .filter_map(|node| if let NodeKind::Wildcard(name) = &node.kind { Some((name, node)) } else { None })
}

/// The functions that left sides declare. An operation of the first release gives way where a wildcard is passed to it,
/// and a later one always, since scripts may have used its name before there was one.
pub(in crate::runtime) fn functions_of<'a>(
    written: &'a [syntax::Replacement],
    known: &'a Declarations,
) -> impl Iterator<Item = &'a Name> {
    let declared_by = |node: &'a Node| {
        let NodeKind::Call(name, _) = &node.kind else { return None };
        let is_taken = known.functions.contains_key(name)
            || Builtin::find(name).is_some_and(Builtin::is_of_first_release)
            || name.as_str() == "partial";
        let gives_way = !Operation::is_of_first_release(name) || wildcards_in(node).next().is_some();
        (!is_taken && gives_way).then_some(name)
    };
    written.iter().flat_map(|replacement| replacement.left.descendants()).filter_map(declared_by)
}

/// What a replacement can match.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Subjects {
    All,
    Trees,
}

impl Runtime {
    pub fn define(&mut self, label: &Word, replacements: &[syntax::Replacement]) -> Result<()> {
        self.statement(|runtime, scope| {
            let rule = runtime.compile_rule(replacements, scope)?;
            runtime.bind(label, Value::Rule(rule))
        })
    }

    /// Declares the functions on the left sides, even if the rule itself has a mistake.
    pub fn declare_functions_of(&mut self, written: &[syntax::Replacement]) {
        let known = self.declarations.clone();
        functions_of(written, &known).for_each(|name| self.declarations_mut().declare(name, Definition::OfRule));
    }

    pub(crate) fn compile_rule(&mut self, written: &[syntax::Replacement], scope: &Scope<'_>) -> Result<Rule> {
        self.declare_functions_of(written);
        let declarations = self.declarations.clone();
        let scope = Scope { declarations: &declarations, ..*scope };
        // Rules that are on would rewrite the left sides away.
        let rewriter = self.rewriter.take();
        let mut lefts = hashbrown::HashSet::new();
        let compiled = |own: &syntax::Replacement| {
            let usual = self.replacement(own, Subjects::All, &declarations, &scope);
            // As written, `0 * ?x` and `?x + 0` are patterns too.
            let is_unfit =
                usual.as_ref().map_or_else(Error::can_be_caught, |own| !lefts.insert(own.pattern.expr().clone()));
            let holds = |node: &Node| matches!(&node.kind, NodeKind::Call(name, _) if name.as_str() == "hold" && !declarations.functions.contains_key(name));
            let is_for_trees = is_unfit && (!own.span.is_known() || own.right.descendants().any(holds));
            if is_for_trees { self.replacement(own, Subjects::Trees, &declarations, &scope) } else { usual }
                .map_err(|error| error.at(scope.source, own.span))
        };
        let list = written.iter().map(compiled).collect::<Result<_>>();
        self.rewriter = rewriter;
        Rule::checked(list?)
    }

    fn replacement(
        &mut self,
        written: &syntax::Replacement,
        subjects: Subjects,
        declarations: &Arc<Declarations>,
        scope: &Scope<'_>,
    ) -> Result<CompiledReplacement> {
        let mut wildcards: Vec<Name> = Vec::new();
        for (name, _) in wildcards_in(&written.left) {
            wildcards.extend((!wildcards.contains(name)).then(|| name.clone()));
        }
        // The dimensions of wildcards are those of what they match, so nothing is learnt here.
        let known_dimensions = self.dimension_mark();
        let in_left = Scope { wildcards: Wildcards::Placeholders(&wildcards), ..*scope };
        let is_short = written.left.references().next().is_none() || subjects == Subjects::Trees;
        let tree = is_short.then(|| self.quote(&written.left, &in_left).ok()).flatten();
        let left = match subjects {
            Subjects::All => self.evaluate(&written.left, &in_left)?,
            Subjects::Trees => Expr::symbol(&format!("hold({})", written.left)).into(),
        };
        self.forget_dimensions(known_dimensions);
        let pattern = left.scalar("a left side").and_then(|left| Pattern::new(left.clone(), wildcards.len()));
        let pattern = pattern.map_err(|error| Error::from(error).at(scope.source, written.left.span))?;

        let is_bound = |name: &Name| {
            wildcards.iter().position(|own| own == name).is_some_and(|number| {
                subjects == Subjects::Trees || pattern.expr().contains(&Pattern::wildcard(number).atoms()[0])
            })
        };
        if let Some((name, node)) = written.nodes().flat_map(wildcards_in).find(|(name, _)| !is_bound(name)) {
            let meant =
                nearest(name, wildcards.iter().map(Name::as_str)).map(|meant| format!("did you mean `?{meant}`?"));
            let error =
                Error::new(ErrorKind::Name, format!("the left side does not bind the wildcard `?{}`", short(name)));
            return Err(error.maybe_help(meant).at(scope.source, node.span));
        }
        let (right, text) = if wildcards.is_empty() && written.guard.is_none() && subjects == Subjects::All {
            (Right::Value(self.evaluate(&written.right, scope)?.into_argument()?), None)
        } else {
            written.nodes().skip(1).try_for_each(|node| self.check_calls(declarations, node, &[], scope).map(drop))?;
            let (value, guard, closure) =
                (written.right.clone(), written.guard.clone(), self.closure(written.nodes().skip(1), scope)?);
            (
                Right::Template(Box::new(Template {
                    wildcards,
                    value,
                    guard,
                    closure,
                    declarations: declarations.clone(),
                })),
                Some(written.to_string()),
            )
        };
        let priority = written.priority.unwrap_or(DEFAULT_PRIORITY);
        Ok(CompiledReplacement {
            priority,
            pattern,
            right,
            place: Some(self.place_of(written.span, scope)),
            tree,
            text,
        })
    }

    /// Declares the functions that a rule from another context matches.
    pub(crate) fn adopt(&mut self, rule: &Rule) {
        for atom in rule.table.list.iter().flat_map(|replacement| replacement.pattern.expr().all_atoms()) {
            let (name, definition) = match atom.kind() {
                Kind::Call(call) => match &call.function {
                    Function::User(name) => (name, Definition::OfRule),
                    Function::Operator(name) => (name, Definition::Operator(call.arguments.len())),
                    Function::Builtin(_) | Function::Binder(_) => continue,
                },
                _ => continue,
            };
            if !self.declarations.functions.contains_key(name) && !name.starts_with(' ') {
                self.declarations_mut().declare(name, definition);
            }
        }
    }
}
