//! An expression as it is written, as a value. Sums and products have two parts, and group from the left.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use symachin_algebra::expr::{Array, Builtin, Class, Expr, Limit, Name, Object};
use symachin_algebra::print::{Fixity, INFIX, InfixKind, Notations, Powers, Precedence, Text};
use symachin_algebra::shape;
use symachin_kernel::{meter, stack};

use super::Defined;
use crate::error::Result;
use crate::syntax::{Node, NodeKind};

#[derive(Clone, PartialEq, Eq)]
pub struct Tree(Arc<Inner>);

#[derive(PartialEq, Eq)]
struct Inner {
    hash: u64,
    depth: u64,
    form: Form,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Form {
    /// As it is written, with no sign.
    Number(Name),
    Name(Name),
    Wildcard(Name),
    /// An operator, a function, or one of the heads below.
    Branch(Name, Vec<Tree>),
    /// What has no parts that can be looked at, such as a text.
    Value(Array),
    /// An expression that binds names, as a function without parameters. It keeps what it captured.
    Closed(Expr),
}

pub const LIST: &str = "[]";
pub const INDEX: &str = "[ ]";
/// Its first part is the function.
pub const APPLY: &str = "()";

impl Hash for Tree {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl Tree {
    pub fn new(form: Form) -> Result<Self> {
        let mut hasher = DefaultHasher::new();
        form.hash(&mut hasher);
        let depth = if let Form::Branch(_, parts) = &form {
            parts.iter().map(|part| part.0.depth + 1).max().unwrap_or(0)
        } else {
            0
        };
        meter::check(Limit::Nesting, depth)?;
        meter::spend(30)?;
        Ok(Self(Arc::new(Inner { hash: hasher.finish(), depth, form })))
    }

    pub fn branch(head: &str, parts: Vec<Self>) -> Result<Self> {
        Self::new(Form::Branch(head.into(), parts))
    }

    pub fn form(&self) -> &Form {
        &self.0.form
    }

    pub fn parts(&self) -> &[Self] {
        if let Form::Branch(_, parts) = self.form() { parts } else { &[] }
    }

    pub fn with_parts(&self, parts: Vec<Self>) -> Result<Self> {
        match self.form() {
            Form::Branch(head, own) if *own != parts => Self::branch(head, parts),
            _ => Ok(self.clone()),
        }
    }

    /// As a value. A tree that is only another object is that.
    pub fn to_expr(&self, notations: &Notations) -> Result<Expr> {
        if let Form::Value(Array::Scalar(object)) = self.form()
            && object.as_object().is_some()
        {
            return Ok(object.clone());
        }
        let text = self.text(notations)?.0;
        Ok(Object {
            class: Class::Tree,
            text: text.as_str().into(),
            identity: self.0.hash,
            content: Arc::new(self.clone()),
        }
        .into())
    }

    /// Binds each wildcard of this pattern to a part of the subject. Its place in `names` is that in `bound`.
    pub fn matches(&self, subject: &Self, names: &[Name], bound: &mut [Option<Self>]) -> bool {
        let mut all = |a: &[Self], b: &[Self]| {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| stack::deeper(|| a.matches(b, names, bound)))
        };
        match (self.form(), subject.form()) {
            (Form::Branch(a, own), Form::Branch(b, parts)) if a == b => all(own, parts),
            (Form::Branch(a, own), Form::Branch(function, parts))
                if a.as_str() == APPLY && function.starts_with(Name::is_word_character) =>
            {
                Self::new(Form::Name(function.clone())).is_ok_and(|name| all(own, &[&[name], &parts[..]].concat()))
            }
            (Form::Wildcard(name), _) => names
                .iter()
                .position(|own| own == name)
                .is_some_and(|place| bound[place].get_or_insert_with(|| subject.clone()) == subject),
            _ => self == subject,
        }
    }

    fn text(&self, notations: &Notations) -> Result<(String, Precedence)> {
        let (head, parts) = match self.form() {
            Form::Number(digits) => return Ok((digits.to_string(), Precedence::Operand)),
            Form::Name(name) => return Ok((name.written().into(), Precedence::Operand)),
            Form::Wildcard(name) => return Ok((format!("?{}", name.written()), Precedence::Operand)),
            Form::Value(array) => {
                return Ok((Text { array, powers: Powers::Exponents }.to_string(), Precedence::Operand));
            }
            Form::Closed(function) => {
                return Ok((
                    function.content::<Defined>().map(Defined::body_text).unwrap_or_default(),
                    Precedence::Loosest,
                ));
            }
            Form::Branch(head, parts) => (head.as_str(), parts),
        };
        let texts = parts.iter().map(|part| stack::deeper(|| part.text(notations))).collect::<Result<Vec<_>>>()?;
        meter::spend(texts.iter().map(|own| own.0.len() as u64 / 4).sum())?;
        let joined = |texts: &[(String, Precedence)]| Vec::from_iter(texts.iter().map(|own| own.0.as_str())).join(", ");
        let operand = |fixity: Fixity, place: usize| {
            if fixity.takes_bare(place, texts[place].1) {
                texts[place].0.clone()
            } else {
                format!("({})", texts[place].0)
            }
        };
        let infix = INFIX
            .iter()
            .find(|infix| infix.text == head && parts.len() == 2)
            .map(|own| Fixity::Infix(own.precedence, own.associativity));
        Ok(match (head, infix.or(notations.of_call(head, parts.len()))) {
            ("^", Some(fixity)) => (format!("{}^{}", operand(fixity, 0), operand(fixity, 1)), Precedence::Power),
            (_, Some(fixity @ Fixity::Infix(own, _))) => {
                (format!("{} {head} {}", operand(fixity, 0), operand(fixity, 1)), own)
            }
            (_, Some(fixity @ Fixity::Prefix(own))) => (format!("{head} {}", operand(fixity, 0)), own),
            (_, Some(Fixity::Postfix)) => (format!("{} {head}", operand(Fixity::Postfix, 0)), Precedence::Operand),
            ("-" | "!", _) => (format!("{head}{}", operand(Fixity::Prefix(Precedence::Prefix), 0)), Precedence::Prefix),
            (LIST, _) => (format!("[{}]", joined(&texts)), Precedence::Operand),
            (INDEX, _) => (format!("{}[{}]", operand(Fixity::Postfix, 0), texts[1].0), Precedence::Operand),
            (APPLY, _) => (format!("{}({})", operand(Fixity::Postfix, 0), joined(&texts[1..])), Precedence::Operand),
            _ => (format!("{}({})", Name::from(head).written(), joined(&texts)), Precedence::Operand),
        })
    }

    /// Whether an operator, or a head that is no function, can have so many parts. `None` for a function.
    pub fn takes(head: &str, count: usize) -> Option<bool> {
        match head {
            "-" => Some(count == 1 || count == 2),
            "!" => Some(count == 1),
            INDEX => Some(count == 2),
            APPLY => Some(count >= 1),
            _ => INFIX.iter().any(|infix| infix.text == head).then_some(count == 2),
        }
    }

    /// As the parser would have read its text.
    pub fn to_node(&self) -> Node {
        let value = |array: &Array| Node::from(NodeKind::Value(shape::plain(array)));
        let (head, parts) = match self.form() {
            Form::Number(digits) => return digits.parse().map_or_else(|_| Node::decimal(digits), Node::integer),
            Form::Name(name) => return Node::name(name),
            Form::Wildcard(name) => return Node::wildcard(name),
            Form::Value(array) => return value(array),
            Form::Closed(function) => return Node::apply(value(&function.clone().into()), []),
            Form::Branch(head, parts) => (head.as_str(), parts),
        };
        let mut nodes = Vec::from_iter(parts.iter().map(|part| stack::deeper(|| part.to_node())));
        let Some(infix) = INFIX.iter().find(|infix| infix.text == head && nodes.len() == 2) else {
            return match head {
                "-" => Node::negative(nodes.remove(0)),
                "!" => Node::condition(Builtin::Not, [nodes.remove(0)]),
                INDEX => Node::index(nodes.remove(0), nodes.remove(0)),
                APPLY => NodeKind::Apply(nodes.remove(0).into(), nodes.into()).into(),
                LIST => NodeKind::List(nodes).into(),
                _ => NodeKind::Call(head.into(), nodes.into()).into(),
            };
        };
        let (mut left, right) = (nodes.remove(0), nodes.remove(0));
        let right = match infix.kind {
            InfixKind::Subtract => Node::negative(right),
            InfixKind::Divide => Node::reciprocal(right),
            _ => right,
        };
        match (infix.kind, &mut left.kind) {
            (InfixKind::Add | InfixKind::Subtract, NodeKind::Sum(all))
            | (InfixKind::Multiply | InfixKind::Divide, NodeKind::Product(all)) => {
                all.push(right);
                left
            }
            (InfixKind::Add | InfixKind::Subtract, _) => Node::sum([left, right]),
            (InfixKind::Multiply | InfixKind::Divide, _) => Node::product([left, right]),
            (InfixKind::MatrixProduct, _) => Node::matrix_product(left, right),
            (InfixKind::Raise, _) => Node::power(left, right),
            (InfixKind::Condition(operator), _) => Node::condition(operator, [left, right]),
        }
    }
}
