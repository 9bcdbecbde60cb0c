//! Which assignment each `$name` reads, and which declaration each call does.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use symachin_algebra::expr::Name;
use symachin_kernel::stack;

use crate::source::{Place, Source};
use crate::syntax::{Assignment, LabelKind, Node, NodeKind, Reference, Statement, StatementKind, Word};

/// A statement, by its address. The tree must not move while its names are in use.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct StatementId(usize);

impl StatementId {
    pub fn of(statement: &Statement) -> Self {
        Self(std::ptr::from_ref(statement).addr())
    }
}

/// What one statement takes and leaves.
pub struct Usage {
    /// In the order of writing.
    pub number: usize,
    /// The references that are no labels at that point. In a macro they are Rust values.
    pub inputs: Vec<Reference>,
    /// What it assigns that outlives it.
    pub outputs: Vec<Assignment>,
}

/// A use of a label or function, and where that was last assigned or declared before it.
pub struct Link {
    pub used: Place,
    pub defined: Place,
}

#[derive(Default)]
pub struct Names {
    usages: HashMap<StatementId, Usage>,
    /// The labels in scope, in the order of their first assignment. At the end, those that are left.
    pub labels: Vec<Assignment>,
    /// Every assignment of a label, in the order of writing.
    pub assignments: Vec<(Name, Place)>,
    pub links: Vec<Link>,
    last_assignments: HashMap<Name, Place>,
    functions: HashMap<Name, Place>,
}

impl Names {
    pub fn resolve(statements: &[Statement], source: &Arc<Source>) -> Self {
        let mut names = Self::default();
        names.statements(statements, source);
        names
    }

    /// The statement must be one of those that were resolved.
    pub fn usage(&self, statement: &Statement) -> &Usage {
        &self.usages[&StatementId::of(statement)]
    }

    pub fn inputs(&self) -> impl Iterator<Item = &Reference> {
        self.usages.values().flat_map(|usage| &usage.inputs)
    }

    fn kind_of(&self, label: &Name) -> Option<LabelKind> {
        self.labels.iter().rfind(|known| known.label.name == *label).map(|known| known.kind)
    }

    fn statements(&mut self, statements: &[Statement], source: &Arc<Source>) {
        statements.iter().for_each(|statement| stack::deeper(|| self.statement(statement, source)));
    }

    fn statement(&mut self, statement: &Statement, source: &Arc<Source>) {
        self.link_calls(statement, source);
        let inputs = self.link_references(statement, source);
        for assignment in statement.assignments() {
            let (name, place) = (assignment.label.name.clone(), source.place(assignment.label.span));
            if self.kind_of(&name).is_none() {
                self.labels.push(assignment);
            }
            self.last_assignments.insert(name.clone(), place.clone());
            self.assignments.push((name, place));
        }
        let usage = Usage { number: self.usages.len(), inputs, outputs: self.outputs(statement) };
        self.usages.insert(StatementId::of(statement), usage);

        if let Some(included) = statement.included() {
            self.statements(&included.statements, &included.source);
        }
        for (index, block) in statement.blocks().into_iter().enumerate() {
            let outer = self.labels.len();
            if index == 1 && matches!(statement.kind, StatementKind::Try { .. }) {
                self.labels.push(Assignment { label: Word::new(crate::syntax::ERROR_LABEL), kind: LabelKind::Expr });
                self.last_assignments
                    .entry(crate::syntax::ERROR_LABEL.into())
                    .or_insert_with(|| source.place(statement.span));
            }
            self.statements(block, source);
            self.labels.truncate(outer);
        }
    }

    /// Returns the references that lead nowhere, each name once.
    fn link_references(&mut self, statement: &Statement, source: &Arc<Source>) -> Vec<Reference> {
        let (mut inputs, mut seen) = (Vec::new(), BTreeSet::new());
        for reference in statement.references() {
            let Word { name, span } = &reference.label;
            if self.kind_of(name).is_some() {
                self.links.push(Link { used: source.place(*span), defined: self.last_assignments[name].clone() });
            } else if seen.insert(name.clone()) {
                inputs.push(reference);
            }
        }
        inputs
    }

    fn link_calls(&mut self, statement: &Statement, source: &Arc<Source>) {
        if let StatementKind::Function { name, .. } = &statement.kind {
            self.functions.insert(name.name.clone(), source.place(name.span));
        }
        if let StatementKind::Clear { names, .. } = &statement.kind {
            names.iter().for_each(|name| _ = self.functions.remove(&name.name));
        }
        for node in statement.nodes().into_iter().flat_map(Node::descendants) {
            if let NodeKind::Call(name, _) = &node.kind
                && let Some(defined) = self.functions.get(name)
            {
                self.links.push(Link { used: source.place(node.span), defined: defined.clone() });
            }
        }
    }

    /// Within a loop or a branch, only the labels that stood before it outlive it.
    fn outputs(&self, statement: &Statement) -> Vec<Assignment> {
        let assigned = if statement.is_control() {
            statement.descendants().flat_map(Statement::assignments).collect()
        } else {
            statement.assignments()
        };
        let mut seen = BTreeSet::new();
        let labels = assigned.into_iter().map(|own| own.label).filter(|label| seen.insert(label.name.clone()));
        labels.filter_map(|label| Some(Assignment { kind: self.kind_of(&label.name)?, label })).collect()
    }
}
