//! Rewriting, innermost first, until nothing changes.

use std::collections::VecDeque;

use hashbrown::HashMap;
use symachin_algebra::expr::{Array, Atom, Expr, Kind, Rebuild};
use symachin_algebra::pattern::Leftover;
use symachin_algebra::print::Brief;
use symachin_algebra::prove::Checked;
use symachin_kernel::{meter, stack};

use super::matching::{Match, Role, for_each_entry};
use super::trace::History;
use crate::error::{Error, ErrorKind, Result};
use crate::runtime::{Runtime, limits};
use crate::syntax::{Node, Report, Word};
use crate::value::{Rule, Value};

/// A rule that takes a long sum apart term by term would leave a copy of each rest behind, so only the last are kept.
const BULKY_TERMS: usize = 100;
const BULKY_CALLS_KEPT: usize = 32;
const STEPS_PER_TERM: u64 = 20;
/// The weight of expression that counts as one more step.
const WEIGHT_PER_STEP: u64 = 256;
/// The work in a right side that does.
const WORK_PER_STEP: u64 = 4096;

pub struct Rewriter {
    rule: Rule,
    memory: HashMap<Atom, Progress>,
    /// The remembered calls with a long sum as an argument, oldest first.
    bulky: VecDeque<Atom>,
    right_sides: HashMap<Match, Expr>,
    depth: u64,
    steps: u64,
    /// Steps beyond the limit that the size of the input allows.
    allowance: u64,
    history: History,
    /// A rule that is only in use leaves held trees as they are.
    enters_trees: bool,
}

#[derive(Clone)]
enum Progress {
    Started,
    Finished(Option<Expr>),
}

impl Rewriter {
    fn new(rule: Rule, history: History) -> Box<Self> {
        Box::new(Self {
            rule,
            memory: HashMap::new(),
            bulky: VecDeque::new(),
            right_sides: HashMap::new(),
            depth: 0,
            steps: 0,
            allowance: 0,
            enters_trees: false,
            history,
        })
    }

    fn remember(&mut self, atom: &Atom, value: Option<Expr>) {
        let is_bulky = |argument: &Expr| argument.term_count() >= BULKY_TERMS;
        if value.is_some() && atom.as_call().is_some_and(|call| call.arguments.iter().any(is_bulky)) {
            self.bulky.push_back(atom.clone());
        }
        if self.bulky.len() > BULKY_CALLS_KEPT
            && let Some(oldest) = self.bulky.pop_front()
        {
            self.memory.remove(&oldest);
        }
        self.memory.insert(atom.clone(), Progress::Finished(value));
    }

    /// For a new statement. What is finished stays remembered.
    pub fn restart(&mut self) {
        (self.depth, self.steps, self.allowance, self.history) = (0, 0, 0, History::default());
    }
}

impl Runtime {
    pub fn rewrite(&mut self, label: &Word, value: &Node, stages: &[&[Word]], reports: &[Report]) -> Result<()> {
        self.statement(|runtime, scope| {
            let rules =
                |stage: &&[Word]| stage.iter().map(|rule| runtime.referenced_rule(rule)).collect::<Result<Vec<_>>>();
            let stages = stages.iter().map(rules).collect::<Result<Vec<_>>>()?;
            let subject = runtime.value(value, scope)?;
            let result = runtime.rewritten_in_stages(subject, &stages, reports)?;
            runtime.bind(label, Value::from(result))
        })
    }

    pub fn use_rules(&mut self, references: &[Word]) -> Result<()> {
        self.statement(|runtime, _| {
            let rules = references.iter().map(|rule| runtime.referenced_rule(rule)).collect::<Result<Vec<_>>>()?;
            rules.iter().try_for_each(|rule| runtime.check_rule(rule))?;
            let rule = Rule::merged(runtime.rewriter.iter().map(|rewriter| &rewriter.rule).chain(&rules));
            runtime.set_rules_in_use(Some(rule));
            Ok(())
        })
    }

    pub(in crate::runtime) fn rules_in_use(&self) -> Option<&Rule> {
        self.rewriter.as_ref().map(|rewriter| &rewriter.rule)
    }

    /// Rewriting that is under way goes on, if a function that it called has changed nothing.
    pub(in crate::runtime) fn restore_rules_in_use(&mut self, rule: Option<Rule>) {
        match (rule, &mut self.rewriter) {
            (None, rewriter) => *rewriter = None,
            (Some(rule), Some(rewriter)) if std::sync::Arc::ptr_eq(&rule.table, &rewriter.rule.table) => {}
            (Some(rule), _) => self.set_rules_in_use(Some(rule)),
        }
    }

    /// The counts go on, since a function may do this in the middle of rewriting.
    fn set_rules_in_use(&mut self, rule: Option<Rule>) {
        let (depth, steps, enters_trees) =
            self.rewriter.as_ref().map_or((0, 0, false), |own| (own.depth, own.steps, own.enters_trees));
        let rule = rule.or_else(|| (depth > 0).then(|| Rule::merged([])));
        self.rewriter = rule
            .map(|rule| Box::new(Rewriter { depth, steps, enters_trees, ..*Rewriter::new(rule, History::default()) }));
    }

    pub(in crate::runtime) fn end_use(&mut self, reference: &Word) -> Result<()> {
        let ended = self.referenced_rule(reference)?;
        let is_its = |own: &_| ended.table.list.iter().any(|other| std::sync::Arc::ptr_eq(own, other));
        let Some(in_use) = self.rules_in_use().filter(|rule| rule.table.list.iter().any(is_its)) else {
            let message = format!("the rule `${}` is not in use", crate::error::short(&reference.name));
            return Err(Error::new(ErrorKind::Name, message).at(&self.source, reference.span));
        };
        self.set_rules_in_use(in_use.without(is_its));
        Ok(())
    }

    /// Those that have a call of it outermost on the left. Returns whether there were any.
    pub(in crate::runtime) fn drop_rules_for(&mut self, function: &str) -> bool {
        let is_its_call = |atom: &Atom| atom.as_call().is_some_and(|call| call.name() == function);
        let is_for_it = |own: &std::sync::Arc<crate::value::CompiledReplacement>| {
            own.pattern.expr().atoms().iter().any(|atom| {
                is_its_call(atom)
                    || matches!(atom.kind(), Kind::Ordered(word) if word.iter().any(|letter| is_its_call(&letter.0)))
            })
        };
        let Some(in_use) = self.rules_in_use().filter(|rule| rule.table.list.iter().any(is_for_it)) else {
            return false;
        };
        self.set_rules_in_use(in_use.without(is_for_it));
        true
    }

    /// The rules that are on take part in each stage, after its own.
    pub(crate) fn rewritten_in_stages(
        &mut self,
        mut value: Array,
        stages: &[Vec<Rule>],
        reports: &[Report],
    ) -> Result<Array> {
        let mut history = History::new(reports);
        for stage in stages {
            stage.iter().try_for_each(|rule| self.check_rule(rule))?;
            let rule = match (&stage[..], &self.rewriter) {
                ([only], None) => only.clone(),
                _ => Rule::merged(stage.iter().chain(self.rewriter.iter().map(|rewriter| &rewriter.rule))),
            };
            history.add_to_profile(&rule);
            let in_use =
                self.rewriter.replace(Box::new(Rewriter { enters_trees: true, ..*Rewriter::new(rule, history) }));
            let outcome = self.rewritten(value);
            history =
                std::mem::replace(&mut self.rewriter, in_use).map(|rewriter| rewriter.history).unwrap_or_default();
            value = outcome?;
        }
        history.profile().iter().try_for_each(|line| self.emit(line))?;
        Ok(value)
    }

    /// With the rules that are on, if any.
    pub(crate) fn rewritten(&mut self, value: Array) -> Result<Array> {
        let Some(rewriter) = &mut self.rewriter else { return Ok(value) };
        let (rule, is_outermost) = (rewriter.rule.clone(), rewriter.depth == 0);
        if is_outermost {
            rewriter.allowance +=
                STEPS_PER_TERM * value.scalars().iter().map(|entry| entry.term_count() as u64).sum::<u64>();
        }
        for_each_entry(&value, &mut |entry| self.normal_form(&rule, entry)).map_err(|error| match &self.rewriter {
            Some(rewriter) if is_outermost && error.kind() == ErrorKind::Limit && !error.is_pending() => {
                rewriter.history.explain(error)
            }
            _ => error,
        })
    }

    fn rewriter(&mut self) -> &mut Rewriter {
        self.rewriter.as_mut().expect("rewriting has a rewriter")
    }

    fn normal_form(&mut self, rule: &Rule, expr: &Expr) -> Result<Expr> {
        if expr.atoms().is_empty() {
            return Ok(expr.clone());
        }
        let most = self.options.limits.depth;
        if self.rewriter().depth >= most {
            return Err(limits::exceeded("rewriting goes too deep", "depth", most));
        }
        self.rewriter().depth += 1;
        let outcome = stack::deeper(|| self.passes(rule, expr.clone()));
        self.rewriter().depth -= 1;
        outcome
    }

    fn passes(&mut self, rule: &Rule, mut pending: Expr) -> Result<Expr> {
        let (mut finished, is_all_atomic) = (Vec::new(), rule.is_all_atomic());
        // Brent's method: a cycle comes back to an expression that is kept from each power of two.
        let mut kept = pending.clone();
        for pass in 1u64.. {
            let values = pending
                .atoms()
                .iter()
                .map(|atom| self.rewritten_atom(rule, atom, Role::Factor))
                .collect::<Result<Vec<_>>>()?;
            if values.iter().any(Option::is_some) {
                pending = pending.with_atoms(&values, &Checked)?;
            } else if is_all_atomic || pending.as_object().is_some() {
                break;
            } else {
                let matches = self.matches(rule, &pending, true, |number| !rule.table.is_atomic[number])?;
                let mut parts = Vec::new();
                for (found, leftover) in &matches.found {
                    parts.push((leftover, Checked.powi(&self.step(rule, found, None)?, leftover.times.into())?));
                }
                // A term without a match is finished, unless it may yet become part of a sum that has one.
                let (mut next, others) = (Leftover::sum_with(&parts)?, pending.select(matches.others)?);
                if rule.table.has_sums {
                    next = next.add(&others)?
                } else {
                    finished.push(others)
                }
                let is_unchanged = next == pending;
                pending = next;
                if matches.found.is_empty() || is_unchanged {
                    break;
                }
                self.count_steps(pending.weight() / WEIGHT_PER_STEP)?;
            }
            if pending == kept {
                return Err(cycle(&pending));
            }
            if pass.is_power_of_two() {
                kept = pending.clone();
            }
        }
        finished.push(pending);
        Ok(Expr::sum(&finished)?)
    }

    fn rewritten_atom(&mut self, rule: &Rule, atom: &Atom, role: Role) -> Result<Option<Expr>> {
        if let Kind::Ordered(word) = atom.kind() {
            let values =
                word.iter().map(|letter| self.rewritten_atom(rule, &letter.0, Role::Letter)).collect::<Result<_>>()?;
            return Ok(Expr::ordered_with(word, values)?);
        }
        match self.rewriter().memory.get(atom) {
            Some(Progress::Finished(value)) => return Ok(value.clone()),
            Some(Progress::Started) => return Err(cycle(&Expr::from_atom(atom.clone()))),
            None => self.rewriter().memory.insert(atom.clone(), Progress::Started),
        };
        let outcome = self.rewritten_anew(rule, atom, role);
        match &outcome {
            Ok(value) => self.rewriter().remember(atom, value.clone()),
            Err(_) => _ = self.rewriter().memory.remove(atom),
        }
        outcome
    }

    fn rewritten_tree(&mut self, rule: &Rule, atom: &Atom) -> Result<Option<Expr>> {
        let Some(tree) = super::trees::tree_in(atom).filter(|_| self.rewriter().enters_trees) else { return Ok(None) };
        let mut changed = Self::with_changed_parts(self, |runtime| runtime, tree, &mut |runtime, part| {
            runtime.normal_form(rule, part)
        })?;
        if changed == *tree {
            let Some(found) = self.tree_match(rule, tree)? else { return Ok(None) };
            let value = self.step(rule, &found, Some(atom))?;
            let value = if value.as_object().is_some() { value } else { self.normal_form(rule, &value)? };
            changed = self.as_tree(&value)?;
        }
        (changed != *tree).then(|| self.held(&changed).and_then(|held| self.normal_form(rule, &held))).transpose()
    }

    fn rewritten_anew(&mut self, rule: &Rule, atom: &Atom, role: Role) -> Result<Option<Expr>> {
        if atom.as_object().is_some() {
            return self.rewritten_tree(rule, atom);
        }
        if let Some(changed) = atom.map_children(&Checked, &mut |child| self.normal_form(rule, child))? {
            return self.normal_form(rule, &changed).map(Some);
        }
        // A guard may look at the very atom that it is asked about, and sees it as it stands.
        self.rewriter().memory.insert(atom.clone(), Progress::Finished(None));
        let found = match self.call_as_tree(atom)? {
            Some(tree) => self.tree_match(rule, &tree)?,
            None => self.atom_match(rule, atom, role)?,
        };
        let Some(found) = found else { return self.rewritten_by_reach(rule, atom) };
        self.rewriter().memory.insert(atom.clone(), Progress::Started);
        let own = if role == Role::Letter { Expr::operator(atom.clone())? } else { Expr::from_atom(atom.clone()) };
        let value = self.step(rule, &found, Some(atom))?;
        if value == own { Ok(None) } else { self.normal_form(rule, &value).map(Some) }
    }

    fn rewritten_by_reach(&mut self, rule: &Rule, atom: &Atom) -> Result<Option<Expr>> {
        let Some(reached) = self.reach(rule, atom)? else { return Ok(None) };
        let known_dimensions = self.dimension_mark();
        let right = self.step(rule, &reached.found, Some(atom))?;
        self.forget_dimensions(known_dimensions);
        // An equation such as `f(?x) -> -partial(f(?x), 2)` would have no end.
        let replacement = &rule.table.list[reached.found.number];
        let leads_back = |own: &Atom| match (own.as_call(), atom.as_call()) {
            (Some(own), Some(call)) if own.function == call.function && !call.orders.is_empty() => {
                let matched = replacement.pattern.instance(&reached.found.bindings);
                matched.is_ok_and(|matched| {
                    matched
                        .as_factor()
                        .and_then(Atom::as_call)
                        .is_some_and(|matched| matched.arguments == own.arguments)
                })
            }
            _ => replacement.may_reach(own) || replacement.pattern.expr().as_atom() == Some(own),
        };
        if right.all_atoms().into_iter().any(leads_back) {
            return Ok(None);
        }
        let value = reached.value(&right, &self.declarations.derivatives, &mut |part| Ok(part.clone()))?;
        self.rewriter().memory.insert(atom.clone(), Progress::Started);
        self.normal_form(rule, &value).map(Some)
    }

    /// Makes one replacement, and counts it.
    fn step(&mut self, rule: &Rule, found: &Match, atom: Option<&Atom>) -> Result<Expr> {
        self.rewriter().history.begin(&rule.table.list[found.number]);
        if self.debugger.is_some() {
            self.stop_at_step(&rule.table.list[found.number], found, atom)?;
        }
        self.rewriter().depth += 1;
        let spent_before = meter::spent();
        let value =
            if atom.is_some() { self.right_side(rule, found, true) } else { self.remembered_right_side(rule, found) };
        self.rewriter().depth -= 1;
        let (value, rewriter) = (value?, self.rewriter());
        let arguments = atom.and_then(Atom::as_call).map_or(0, |call| call.arguments.iter().map(Expr::weight).sum());
        let steps = 1
            + (value.weight() + arguments) / WEIGHT_PER_STEP
            + meter::spent().wrapping_sub(spent_before) / WORK_PER_STEP;
        if let Some(lines) = rewriter.history.record(&rule.table.list[found.number], &found.bindings, &value) {
            self.emit(&lines)?;
        }
        self.count_steps(steps).map(|()| value)
    }

    fn stop_at_step(
        &mut self,
        replacement: &crate::value::CompiledReplacement,
        found: &Match,
        atom: Option<&Atom>,
    ) -> Result<()> {
        use crate::value::{Right, Scope, Wildcards};
        let matched = atom.map_or_else(
            || replacement.pattern.instance(&found.bindings).map(|own| own.brief()),
            |atom| Ok(atom.brief()),
        )?;
        let (declarations, source) = (self.declarations.clone(), self.source.clone());
        let scope = match &replacement.right {
            Right::Template(template) => {
                template.closure.scope(&template.declarations, Wildcards::Bound(&template.wildcards, &found.bindings))
            }
            Right::Value(_) => Scope {
                declarations: &declarations,
                source: &source,
                labels: None,
                locals: &[],
                wildcards: Wildcards::None,
            },
        };
        let place = replacement.place.clone().unwrap_or_else(|| source.place(self.span));
        self.calls.stack.push(("a rule".into(), source.place(self.span)));
        let outcome = self.reached(crate::runtime::Event::Step(matched), place, Some(&scope));
        self.calls.stack.pop();
        outcome
    }

    /// Many terms have the same match.
    fn remembered_right_side(&mut self, rule: &Rule, found: &Match) -> Result<Expr> {
        if let Some(known) = self.rewriter().right_sides.get(found) {
            return Ok(known.clone());
        }
        let value = self.right_side(rule, found, true)?;
        self.rewriter().right_sides.insert(found.clone(), value.clone());
        Ok(value)
    }

    fn count_steps(&mut self, steps: u64) -> Result<()> {
        let (most, rewriter) = (self.options.limits.steps, self.rewriter());
        rewriter.steps += steps;
        if rewriter.steps > most.saturating_add(rewriter.allowance) {
            return Err(limits::exceeded("rewriting takes too many steps", "steps", most));
        }
        Ok(())
    }
}

fn cycle(expr: &Expr) -> Error {
    Error::new(
        ErrorKind::Limit,
        format!("rewriting goes round in a cycle, and would pass any limit: `{}` leads back to itself", expr.brief()),
    )
    .help("`apply` makes one pass, and a guard can stop a replacement")
}
