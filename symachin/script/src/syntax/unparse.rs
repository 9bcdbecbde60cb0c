//! Syntax back to text, for rules and traces.

use std::fmt;

use symachin_algebra::expr::Scalar;
use symachin_algebra::print::{Brief, Infix, InfixKind, Precedence};
use symachin_kernel::stack;

use super::{Clause, Node, NodeKind, Range, Replacement, Sequence};

fn joined(nodes: &[Node]) -> String {
    nodes.iter().map(Node::to_string).collect::<Vec<_>>().join(", ")
}

/// Operands with an operator between them. In a sum or a product, a negative or a reciprocal shows as its operator.
fn between(operands: &[Node], kind: InfixKind) -> (String, Precedence) {
    let Some(infix) = Infix::of(kind) else {
        return (format!("!{}", operands[0].at_least(Precedence::Prefix)), Precedence::Prefix);
    };
    let mut text = operands.first().map_or(String::new(), |first| first.at_least(infix.precedence));
    for node in operands.iter().skip(1) {
        let (sign, operand) = match &node.kind {
            NodeKind::Negative(operand) if infix.precedence == Precedence::Sum => ("-", &**operand),
            NodeKind::Reciprocal(operand) if infix.precedence == Precedence::Product => ("/", &**operand),
            _ => (infix.text, node),
        };
        text += &format!(" {sign} {}", operand.bracketed_unless(|own| own > infix.precedence));
    }
    (text, infix.precedence)
}

impl Node {
    fn at_least(&self, least: Precedence) -> String {
        self.bracketed_unless(|own| own >= least)
    }

    fn bracketed_unless(&self, holds_together: impl Fn(Precedence) -> bool) -> String {
        let (text, precedence) = stack::deeper(|| self.text_and_precedence());
        if holds_together(precedence) { text } else { format!("({text})") }
    }

    fn text_and_precedence(&self) -> (String, Precedence) {
        use Precedence::{Loosest, Operand, Power, Prefix, Product};
        match &self.kind {
            NodeKind::Integer(value) => (value.to_string(), Operand),
            NodeKind::Decimal(digits) => (digits.to_string(), Operand),
            NodeKind::Name(name) => (name.written().into(), Operand),
            NodeKind::Label(name) => (format!("${name}"), Operand),
            NodeKind::Wildcard(name) => (format!("?{}", name.written()), Operand),
            NodeKind::Value(value) => (value.each_as(Scalar::quoted).brief(), Loosest),
            NodeKind::Sum(terms) => between(terms, InfixKind::Add),
            NodeKind::Product(factors) => between(factors, InfixKind::Multiply),
            NodeKind::MatrixProduct(pair) => between(&pair[..], InfixKind::MatrixProduct),
            NodeKind::Condition(operator, operands) => between(operands, InfixKind::Condition(*operator)),
            NodeKind::Negative(operand) => (format!("-{}", operand.at_least(Prefix)), Prefix),
            NodeKind::Reciprocal(operand) => (format!("1 / {}", operand.at_least(Prefix)), Product),
            NodeKind::Power(pair) => (format!("{}^{}", pair[0].at_least(Operand), pair[1].at_least(Power)), Power),
            NodeKind::Index(pair) => (format!("{}[{}]", pair[0].at_least(Operand), pair[1]), Operand),
            NodeKind::Call(function, arguments) => (format!("{}({})", function.written(), joined(arguments)), Operand),
            NodeKind::Apply(function, arguments) => {
                (format!("{}({})", function.at_least(Operand), joined(arguments)), Operand)
            }
            NodeKind::Lambda(parameters, body) => (
                format!("|{}| {body}", Vec::from_iter(parameters.iter().map(|own| own.name.written())).join(", ")),
                Loosest,
            ),
            NodeKind::Let(names, body) => {
                let names = Vec::from_iter(names.iter().map(|(target, value)| format!("{} = {value}", target.text())));
                (format!("let {} in {body}", names.join(", ")), Loosest)
            }
            NodeKind::List(items) => (format!("[{}]", joined(items)), Operand),
            NodeKind::Comprehension(item, clauses) => {
                (format!("[{item}{}]", clauses.iter().map(Clause::text).collect::<String>()), Operand)
            }
        }
    }
}

impl super::Target {
    fn text(&self) -> String {
        match self {
            Self::Name(word) => word.name.written().into(),
            Self::List(targets) => format!("[{}]", Vec::from_iter(targets.iter().map(Self::text)).join(", ")),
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
        f.write_str(&self.at_least(Precedence::Loosest))
    }
}

impl fmt::Display for Replacement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.priority.iter().try_for_each(|priority| write!(f, "{priority}: "))?;
        write!(f, "{} -> {}", self.left, self.right)?;
        self.guard.iter().try_for_each(|guard| write!(f, " when {guard}"))
    }
}
