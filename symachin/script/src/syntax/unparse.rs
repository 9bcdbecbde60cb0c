//! Syntax back to text, for rules and traces.

use std::fmt;

use symachin_algebra::{Notation, stack};

use super::{Clause, Node, NodeKind, Range, Replacement, Sequence};

const SUM: u8 = 5;
const PRODUCT: u8 = 6;
const UNARY: u8 = 7;
const POWER: u8 = 8;
const ATOM: u8 = 9;

fn joined(nodes: &[Node]) -> String {
    nodes.iter().map(|node| node.text(0)).collect::<Vec<_>>().join(", ")
}

impl Node {
    /// In brackets if it binds less tightly than `least`.
    fn text(&self, least: u8) -> String {
        let (text, precedence) = stack::deeper(|| self.text_and_precedence());
        if precedence < least { format!("({text})") } else { text }
    }

    fn text_and_precedence(&self) -> (String, u8) {
        let chain = |nodes: &[Self], precedence: u8, sign: &str| {
            let link = |node: &Self| match &node.kind {
                NodeKind::Negative(operand) if precedence == SUM => format!(" - {}", operand.text(SUM + 1)),
                NodeKind::Reciprocal(operand) if precedence == PRODUCT => format!(" / {}", operand.text(PRODUCT + 1)),
                _ => format!(" {sign} {}", node.text(precedence + 1)),
            };
            (
                nodes
                    .iter()
                    .take(1)
                    .map(|first| first.text(precedence))
                    .chain(nodes.iter().skip(1).map(link))
                    .collect(),
                precedence,
            )
        };
        match &self.kind {
            NodeKind::Integer(value) => (value.to_string(), ATOM),
            NodeKind::Decimal(digits) => (digits.to_string(), ATOM),
            NodeKind::Name(name) => (name.written().into(), ATOM),
            NodeKind::Label(name) => (format!("${name}"), ATOM),
            NodeKind::Wildcard(name) => (format!("?{}", name.written()), ATOM),
            NodeKind::Value(value) => (value.brief(), 0),
            NodeKind::Sum(terms) => chain(terms, SUM, "+"),
            NodeKind::Product(factors) => chain(factors, PRODUCT, "*"),
            NodeKind::MatrixProduct(pair) => chain(&pair[..], PRODUCT, "@"),
            NodeKind::Negative(operand) => (format!("-{}", operand.text(UNARY)), UNARY),
            NodeKind::Reciprocal(operand) => (format!("1 / {}", operand.text(UNARY)), PRODUCT),
            NodeKind::Power(pair) => (format!("{}^{}", pair[0].text(ATOM), pair[1].text(POWER)), POWER),
            NodeKind::Index(pair) => (format!("{}[{}]", pair[0].text(ATOM), pair[1].text(0)), ATOM),
            NodeKind::Condition(operator, operands) => match operator.row().notation {
                Notation::Infix(_, precedence) => chain(operands, precedence, operator.row().name),
                _ => (format!("!{}", operands[0].text(UNARY)), UNARY),
            },
            NodeKind::Call(function, arguments) => (format!("{}({})", function.written(), joined(arguments)), ATOM),
            NodeKind::List(items) => (format!("[{}]", joined(items)), ATOM),
            NodeKind::Comprehension(item, clauses) => {
                (format!("[{item}{}]", clauses.iter().map(Clause::text).collect::<String>()), ATOM)
            }
        }
    }
}

impl Clause {
    fn text(&self) -> String {
        match self {
            Self::If(condition) => format!(" if {condition}"),
            Self::For(variable, Sequence::List(list)) => format!(" for {} in {list}", variable.name.written()),
            Self::For(variable, Sequence::Range(from, range, to)) => {
                format!(
                    " for {} in {from}..{}{to}",
                    variable.name.written(),
                    if *range == Range::Through { "=" } else { "" }
                )
            }
        }
    }
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(0))
    }
}

impl fmt::Display for Replacement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.priority.iter().try_for_each(|priority| write!(f, "{priority}: "))?;
        write!(f, "{} -> {}", self.left, self.right)?;
        self.guard.iter().try_for_each(|guard| write!(f, " when {guard}"))
    }
}
