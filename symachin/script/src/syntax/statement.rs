use std::sync::Arc;

use symachin_algebra::Name;

use super::{Node, Sequence, Word};
use crate::error::Error;
use crate::source::{Source, Span};
use crate::token::Comment;

pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
    /// Marked `const`: a macro must settle it while compiling.
    pub is_const: bool,
    /// Those before it, with their places.
    pub comments: Vec<(Comment, Span)>,
}

pub enum StatementKind {
    Assign {
        label: Word,
        value: Node,
    },
    Define {
        label: Word,
        replacements: Vec<Replacement>,
    },
    Apply {
        label: Word,
        rule: Word,
        manner: Manner,
        to: Node,
    },
    Replace {
        label: Word,
        replacement: Replacement,
        within: Node,
    },
    Rewrite {
        label: Word,
        value: Node,
        stages: Vec<Vec<Word>>,
        reports: Vec<Report>,
    },
    Group {
        label: Option<Word>,
        value: Node,
        cases: Vec<GroupCase>,
    },
    Assert {
        sides: Vec<Node>,
    },
    Eval {
        label: Option<Word>,
        value: Node,
        settings: Vec<Setting>,
        expectation: Option<Expectation>,
    },
    Print {
        items: Vec<PrintItem>,
    },
    Printf {
        value: Node,
    },
    Printn {
        value: Node,
    },
    Latex {
        value: Node,
    },
    /// The macro reads files before it runs anything.
    Include {
        path: Word,
        loaded: Option<Included>,
    },
    Function {
        name: Word,
        parameters: Vec<Word>,
        body: Body,
    },
    Clear {
        names: Vec<Word>,
    },
    Export {
        name: Word,
        parameters: Vec<Word>,
        value: Node,
    },
    Use {
        rules: Vec<Word>,
    },
    Operators {
        operators: Vec<Operator>,
    },
    For {
        variable: Word,
        sequence: Sequence,
        body: Vec<Statement>,
    },
    While {
        condition: Node,
        body: Vec<Statement>,
    },
    If {
        condition: Node,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    Import {
        library: Word,
    },
    Unit {
        name: Word,
        shown: Option<Word>,
        value: Option<Node>,
    },
    Declare {
        symbols: Vec<Word>,
        unit: Node,
    },
    Index {
        name: Word,
        keys: Vec<Word>,
    },
    Matrix {
        label: Word,
        axes: Vec<Word>,
        units: Option<MatrixUnits>,
        entries: Vec<Entry>,
    },
    /// What the parser passed over after an error, with the labels that it would have bound.
    Broken {
        error: Error,
        labels: Vec<(Word, LabelKind)>,
    },
}

pub struct Included {
    pub source: Arc<Source>,
    pub statements: Vec<Statement>,
}

pub struct Replacement {
    pub priority: Option<i64>,
    pub left: Node,
    pub right: Arc<Node>,
    pub guard: Option<Arc<Node>>,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Manner {
    Everywhere,
    Linearly,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Report {
    Trace,
    Profile,
}

pub struct GroupCase {
    pub label: Word,
    /// `None` for `other`.
    pub key: Option<Node>,
}

pub struct Setting {
    /// `None` for `other`.
    pub symbol: Option<Word>,
    pub value: Node,
}

pub struct Expectation {
    pub value: Node,
    pub tolerance: Option<Node>,
}

pub enum PrintItem {
    Text(Name),
    Reference(Word),
}

pub enum Body {
    Unknown,
    Defined(Arc<Node>),
    Derivatives(Vec<Node>),
}

pub struct Operator {
    pub name: Word,
    /// `None` for a symbol.
    pub arity: Option<usize>,
}

pub struct MatrixUnits {
    pub rows: Node,
    pub per_columns: Option<Node>,
}

pub struct Entry {
    pub keys: Vec<Word>,
    pub value: Node,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LabelKind {
    Expr,
    Rule,
}

impl GroupCase {
    /// `L.a` within the group `L`.
    pub fn full_label(&self, group: Option<&Word>) -> Word {
        let name = group
            .map_or(self.label.name.clone(), |group| format!("{}.{}", group.name, self.label.name).as_str().into());
        Word { name, span: self.label.span }
    }
}

impl Replacement {
    pub fn nodes(&self) -> impl Iterator<Item = &Node> {
        [&self.left, &*self.right].into_iter().chain(self.guard.as_deref())
    }
}

impl Statement {
    pub fn new(kind: StatementKind, span: Span) -> Self {
        Self { kind, span, is_const: false, comments: Vec::new() }
    }

    /// The statements directly within it.
    pub fn children(&self) -> impl Iterator<Item = &Self> {
        let (first, second): (&[Self], &[Self]) = match &self.kind {
            StatementKind::For { body, .. } | StatementKind::While { body, .. } => (body, &[]),
            StatementKind::If { then, otherwise, .. } => (then, otherwise),
            StatementKind::Include { loaded: Some(included), .. } => (&included.statements, &[]),
            _ => (&[], &[]),
        };
        first.iter().chain(second)
    }

    /// The blocks of a loop or a branch, in which new labels are local.
    pub fn blocks_mut(&mut self) -> Vec<&mut Vec<Self>> {
        match &mut self.kind {
            StatementKind::For { body, .. } | StatementKind::While { body, .. } => vec![body],
            StatementKind::If { then, otherwise, .. } => vec![then, otherwise],
            _ => Vec::new(),
        }
    }

    pub fn is_control(&self) -> bool {
        matches!(self.kind, StatementKind::For { .. } | StatementKind::While { .. } | StatementKind::If { .. })
    }

    /// This statement and all within it, as they are written.
    pub fn descendants(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            pending
                .pop()
                .inspect(|statement| pending.extend(statement.children().collect::<Vec<_>>().into_iter().rev()))
        })
    }

    /// The labels that it binds itself.
    pub fn labels(&self) -> Vec<(Word, LabelKind)> {
        use StatementKind::{Apply, Assign, Broken, Define, Eval, Group, Matrix, Replace, Rewrite};
        match &self.kind {
            Assign { label, .. }
            | Apply { label, .. }
            | Replace { label, .. }
            | Rewrite { label, .. }
            | Matrix { label, .. }
            | Eval { label: Some(label), .. } => {
                vec![(label.clone(), LabelKind::Expr)]
            }
            Define { label, .. } => vec![(label.clone(), LabelKind::Rule)],
            Group { label, cases, .. } => {
                cases.iter().map(|case| (case.full_label(label.as_ref()), LabelKind::Expr)).collect()
            }
            Broken { labels, .. } => labels.clone(),
            _ => Vec::new(),
        }
    }

    /// Its own expressions.
    pub fn nodes(&self) -> Vec<&Node> {
        use StatementKind as Kind;
        match &self.kind {
            Kind::Assign { value, .. } | Kind::Rewrite { value, .. } | Kind::Export { value, .. } => vec![value],
            Kind::Printf { value } | Kind::Printn { value } | Kind::Latex { value } => vec![value],
            Kind::Apply { to: node, .. } | Kind::Declare { unit: node, .. } => vec![node],
            Kind::While { condition, .. } | Kind::If { condition, .. } => vec![condition],
            Kind::Define { replacements, .. } => replacements.iter().flat_map(Replacement::nodes).collect(),
            Kind::Replace { replacement, within, .. } => replacement.nodes().chain([within]).collect(),
            Kind::Group { value, cases, .. } => {
                std::iter::once(value).chain(cases.iter().filter_map(|case| case.key.as_ref())).collect()
            }
            Kind::Assert { sides: nodes } | Kind::Function { body: Body::Derivatives(nodes), .. } => {
                nodes.iter().collect()
            }
            Kind::Eval { value, settings, expectation, .. } => {
                let expected = expectation
                    .iter()
                    .flat_map(|expectation| std::iter::once(&expectation.value).chain(&expectation.tolerance));
                std::iter::once(value).chain(settings.iter().map(|setting| &setting.value)).chain(expected).collect()
            }
            Kind::Function { body: Body::Defined(body), .. } => vec![body],
            Kind::For { sequence, .. } => sequence.nodes(),
            Kind::Unit { value, .. } => value.iter().collect(),
            Kind::Matrix { units, entries, .. } => {
                let units = units.iter().flat_map(|units| std::iter::once(&units.rows).chain(&units.per_columns));
                units.chain(entries.iter().map(|entry| &entry.value)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The labels that it reads itself, with the kind that each must have if only one will do.
    pub fn references(&self) -> Vec<(Word, Option<LabelKind>)> {
        let (words, kind): (Vec<&Word>, _) = match &self.kind {
            StatementKind::Apply { rule, .. } => (vec![rule], Some(LabelKind::Rule)),
            StatementKind::Rewrite { stages, .. } => (stages.iter().flatten().collect(), Some(LabelKind::Rule)),
            StatementKind::Use { rules } => (rules.iter().collect(), Some(LabelKind::Rule)),
            StatementKind::Print { items } => (
                items
                    .iter()
                    .filter_map(|item| if let PrintItem::Reference(word) = item { Some(word) } else { None })
                    .collect(),
                None,
            ),
            _ => (Vec::new(), None),
        };
        let in_nodes = self.nodes().into_iter().flat_map(Node::references).map(|word| (word, Some(LabelKind::Expr)));
        words.into_iter().map(|word| (word.clone(), kind)).chain(in_nodes).collect()
    }

    /// Whether it changes what later expressions mean, other than through labels.
    pub fn is_declaration(&self) -> bool {
        use StatementKind::{Clear, Declare, Function, Import, Index, Operators, Unit, Use};
        matches!(
            self.kind,
            Function { .. }
                | Clear { .. }
                | Use { .. }
                | Operators { .. }
                | Import { .. }
                | Unit { .. }
                | Declare { .. }
                | Index { .. }
        )
    }

    pub fn is_assertion(&self) -> bool {
        matches!(self.kind, StatementKind::Assert { .. } | StatementKind::Eval { expectation: Some(_), .. })
    }

    /// The lines of the `///` comments before it.
    pub fn docs(&self) -> Vec<&str> {
        self.comments.iter().filter(|(comment, _)| comment.is_doc).map(|(comment, _)| comment.text.as_str()).collect()
    }
}

impl Drop for Statement {
    fn drop(&mut self) {
        if self.children().next().is_some() {
            let kind = std::mem::replace(&mut self.kind, StatementKind::Print { items: Vec::new() });
            symachin_algebra::stack::deeper(|| drop(kind));
        }
    }
}
