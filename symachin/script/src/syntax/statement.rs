use std::sync::Arc;

use symachin_algebra::code::Precision;
use symachin_algebra::expr::Name;
use symachin_kernel::stack;

use super::{Assignment, Node, Sequence, Word};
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
        /// For this step alone.
        facts: Vec<Node>,
        message: Option<Node>,
    },
    Assume {
        conditions: Vec<Node>,
    },
    Integers {
        symbols: Vec<Word>,
    },
    Complex {
        symbols: Vec<Word>,
    },
    Forget {
        symbols: Vec<Word>,
    },
    Eval {
        label: Option<Word>,
        value: Node,
        digits: Option<Node>,
        unit: Option<Node>,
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
        /// The places of the parameters that are marked `hold`.
        held: Vec<usize>,
        body: Body,
    },
    Return {
        value: Node,
    },
    Breakpoint,
    Try {
        body: Vec<Statement>,
        handler: Vec<Statement>,
    },
    Notation {
        name: Word,
        fixity: symachin_algebra::print::Fixity,
    },
    ImportFile {
        path: Word,
        alias: Word,
        loaded: Option<Included>,
    },
    DeclareType {
        subjects: Vec<super::Subject>,
        scheme: Arc<super::Scheme>,
    },
    NameType {
        name: Word,
        scheme: Arc<super::Scheme>,
    },
    ShowType {
        subject: super::Subject,
    },
    Plot {
        curves: Node,
        variable: Word,
        from: Node,
        to: Node,
    },
    Clear {
        names: Vec<Word>,
        /// Those whose `use` ends.
        rules: Vec<Word>,
    },
    Export {
        name: Word,
        precision: Precision,
        parameters: Vec<Parameter>,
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
        labels: Vec<Assignment>,
    },
}

/// Of an exported function.
pub enum Parameter {
    Symbol(Word),
    /// A label whose value is a list or a matrix of symbols.
    Array(Word),
}

impl Parameter {
    pub fn word(&self) -> &Word {
        match self {
            Self::Symbol(word) | Self::Array(word) => word,
        }
    }

    pub(super) fn as_reference(&self) -> Option<&Word> {
        if let Self::Array(label) = self { Some(label) } else { None }
    }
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
    Statements(Arc<[Statement]>),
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
}

impl Drop for Statement {
    fn drop(&mut self) {
        if self.children().next().is_some() {
            let kind = std::mem::replace(&mut self.kind, StatementKind::Print { items: Vec::new() });
            stack::deeper(|| drop(kind));
        }
    }
}
