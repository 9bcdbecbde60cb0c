use symachin_algebra::expr::{Array, Builtin, Name};
use symachin_algebra::shape::Shaped;
use symachin_kernel::stack;

use super::Word;
use crate::source::Span;

/// An expression as it is written.
pub struct Node {
    pub kind: NodeKind,
    pub span: Span,
}

#[derive(Clone)]
pub enum NodeKind {
    Integer(i64),
    /// Any other number, which may be too large to compute before the limits are known.
    Decimal(Name),
    Name(Name),
    Label(Name),
    Wildcard(Name),
    Sum(Vec<Node>),
    Negative(Box<Node>),
    Product(Vec<Node>),
    Reciprocal(Box<Node>),
    Power(Box<[Node; 2]>),
    MatrixProduct(Box<[Node; 2]>),
    Index(Box<[Node; 2]>),
    Condition(Builtin, Vec<Node>),
    Call(Name, Box<[Node]>),
    List(Vec<Node>),
    Comprehension(Box<Node>, Box<[Clause]>),
    /// The call of a function that is a value.
    Apply(Box<Node>, Box<[Node]>),
    Lambda(Box<[Word]>, std::sync::Arc<Node>),
    Let(Box<[(Target, Node)]>, Box<Node>),
    /// An operand that came through the Rust API, or is known already.
    Value(Array<Shaped>),
}

/// What `let` names: a value, or each entry of a list.
#[derive(Clone)]
pub enum Target {
    Name(Word),
    List(Vec<Target>),
}

impl Target {
    pub fn names(&self) -> Vec<&Word> {
        match self {
            Self::Name(word) => vec![word],
            Self::List(targets) => targets.iter().flat_map(Self::names).collect(),
        }
    }
}

impl Clone for Node {
    fn clone(&self) -> Self {
        Self { kind: stack::deeper(|| self.kind.clone()), span: self.span }
    }
}

#[derive(Clone)]
pub enum Clause {
    For(Word, Sequence),
    If(Node),
}

/// What a `for` runs over.
#[derive(Clone)]
pub enum Sequence {
    List(Node),
    Range(Node, Range, Node),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Range {
    Until,
    Through,
}

impl From<NodeKind> for Node {
    fn from(kind: NodeKind) -> Self {
        Self { kind, span: Span::default() }
    }
}

/// The constructors that the macro's expansion calls.
impl Node {
    pub fn integer(value: i64) -> Self {
        NodeKind::Integer(value).into()
    }

    pub fn decimal(digits: &str) -> Self {
        NodeKind::Decimal(digits.into()).into()
    }

    pub fn name(name: &str) -> Self {
        NodeKind::Name(name.into()).into()
    }

    pub fn label(name: &str) -> Self {
        NodeKind::Label(name.into()).into()
    }

    pub fn wildcard(name: &str) -> Self {
        NodeKind::Wildcard(name.into()).into()
    }

    pub fn sum<const N: usize>(terms: [Self; N]) -> Self {
        NodeKind::Sum(terms.into()).into()
    }

    pub fn negative(operand: Self) -> Self {
        NodeKind::Negative(operand.into()).into()
    }

    pub fn product<const N: usize>(factors: [Self; N]) -> Self {
        NodeKind::Product(factors.into()).into()
    }

    pub fn reciprocal(operand: Self) -> Self {
        NodeKind::Reciprocal(operand.into()).into()
    }

    pub fn power(base: Self, exponent: Self) -> Self {
        NodeKind::Power([base, exponent].into()).into()
    }

    pub fn matrix_product(left: Self, right: Self) -> Self {
        NodeKind::MatrixProduct([left, right].into()).into()
    }

    pub fn index(list: Self, index: Self) -> Self {
        NodeKind::Index([list, index].into()).into()
    }

    pub fn condition<const N: usize>(operator: Builtin, operands: [Self; N]) -> Self {
        NodeKind::Condition(operator, operands.into()).into()
    }

    pub fn call<const N: usize>(function: &str, arguments: [Self; N]) -> Self {
        NodeKind::Call(function.into(), arguments.into()).into()
    }

    pub fn list<const N: usize>(items: [Self; N]) -> Self {
        NodeKind::List(items.into()).into()
    }

    pub fn comprehension<const N: usize>(item: Self, clauses: [Clause; N]) -> Self {
        NodeKind::Comprehension(item.into(), clauses.into()).into()
    }

    pub fn apply<const N: usize>(function: Self, arguments: [Self; N]) -> Self {
        NodeKind::Apply(function.into(), arguments.into()).into()
    }

    pub fn lambda<const N: usize>(parameters: [Word; N], body: Self) -> Self {
        NodeKind::Lambda(parameters.into(), body.into()).into()
    }

    pub fn with_names<const N: usize>(names: [(Target, Self); N], body: Self) -> Self {
        NodeKind::Let(names.into(), body.into()).into()
    }

    #[must_use]
    pub fn at(mut self, span: Span) -> Self {
        self.span = span;
        self
    }
}

impl Node {
    pub fn children(&self) -> Vec<&Self> {
        match &self.kind {
            NodeKind::Sum(nodes) | NodeKind::Product(nodes) | NodeKind::Condition(_, nodes) | NodeKind::List(nodes) => {
                nodes.iter().collect()
            }
            NodeKind::Call(_, nodes) => nodes.iter().collect(),
            NodeKind::Apply(function, nodes) => std::iter::once(&**function).chain(nodes).collect(),
            NodeKind::Lambda(_, body) => vec![body],
            NodeKind::Let(names, body) => names.iter().map(|(_, value)| value).chain([&**body]).collect(),
            NodeKind::Negative(node) | NodeKind::Reciprocal(node) => vec![node],
            NodeKind::Power(pair) | NodeKind::MatrixProduct(pair) | NodeKind::Index(pair) => pair.iter().collect(),
            NodeKind::Comprehension(item, clauses) => {
                let in_clauses = clauses.iter().flat_map(|clause| match clause {
                    Clause::For(_, sequence) => sequence.nodes(),
                    Clause::If(condition) => vec![condition],
                });
                std::iter::once(&**item).chain(in_clauses).collect()
            }
            NodeKind::Integer(_)
            | NodeKind::Decimal(_)
            | NodeKind::Name(_)
            | NodeKind::Label(_)
            | NodeKind::Wildcard(_)
            | NodeKind::Value(_) => Vec::new(),
        }
    }

    /// This node and all within it, as they are written.
    pub fn descendants(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|node| pending.extend(node.children().into_iter().rev())))
    }

    pub fn references(&self) -> impl Iterator<Item = Word> {
        self.descendants().filter_map(|node| {
            let NodeKind::Label(name) = &node.kind else { return None };
            Some(Word { name: name.clone(), span: node.span })
        })
    }

    /// The names that it binds itself, for its parts.
    pub fn bound_names(&self) -> Vec<&Word> {
        match &self.kind {
            NodeKind::Lambda(parameters, _) => parameters.iter().collect(),
            NodeKind::Let(names, _) => names.iter().flat_map(|(target, _)| target.names()).collect(),
            NodeKind::Comprehension(_, clauses) => clauses
                .iter()
                .filter_map(|clause| if let Clause::For(name, _) = clause { Some(name) } else { None })
                .collect(),
            _ => Vec::new(),
        }
    }

    pub fn is_leaf(&self) -> bool {
        use NodeKind::{Decimal, Integer, Label, Name, Value, Wildcard};
        matches!(self.kind, Integer(_) | Decimal(_) | Name(_) | Label(_) | Wildcard(_) | Value(_))
    }
}

impl Sequence {
    pub fn nodes(&self) -> Vec<&Node> {
        match self {
            Self::List(list) => vec![list],
            Self::Range(from, _, to) => vec![from, to],
        }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        if !self.is_leaf() {
            let kind = std::mem::replace(&mut self.kind, NodeKind::Integer(0));
            stack::deeper(|| drop(kind));
        }
    }
}
