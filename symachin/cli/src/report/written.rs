//! Expressions typeset as they were written, with nothing worked out.

use symachin_algebra::expr::{Array, Builtin, Expr};
use symachin_algebra::print::{Infix, InfixKind, Looks, Math, Precedence, Typesetter};
use symachin_kernel::stack;
use symachin_script::syntax::{Node, NodeKind};

/// A label is bold, to tell it from a symbol of its name. A number stands in square brackets, as in the script.
pub fn label(name: &str) -> Math {
    if name.starts_with(|first: char| first.is_ascii_digit()) {
        return Math::Upright(format!("[{name}]"));
    }
    let set = Math::name(name);
    let is_word = |math: &Math| matches!(math, Math::Italic(word) if word.chars().count() > 1);
    let is_spelt = is_word(&set) || matches!(&set, Math::Subscript(parts) if is_word(&parts[0]));
    Math::Bold(if is_spelt { Math::Upright(name.into()) } else { set }.into())
}

pub struct Writer<'a>(Typesetter<'a>);

/// `None` stands for what has no form on paper, such as a comprehension.
impl<'a> Writer<'a> {
    pub fn new(looks: &'a mut Looks) -> Self {
        Self(Typesetter::new(&Array::Scalar(Expr::one()), usize::MAX, looks))
    }

    /// The nodes with a sign between them, in pieces between which a line may break.
    pub fn chain(&mut self, nodes: &[Node], sign: &'static str) -> Option<Vec<Math>> {
        let mut pieces = Vec::new();
        for node in nodes {
            pieces.extend((!pieces.is_empty()).then_some(Math::Glyph(sign)));
            let least = if sign == "=" && nodes.len() > 1 { Precedence::Sum } else { Precedence::Loosest };
            pieces.push(self.at_least(node, least)?);
        }
        Some(pieces)
    }

    fn whole(&mut self, node: &Node) -> Option<Math> {
        self.at_least(node, Precedence::Loosest)
    }

    fn at_least(&mut self, node: &Node, least: Precedence) -> Option<Math> {
        let (math, precedence) = stack::deeper(|| self.set(node))?;
        Some(if precedence >= least { math } else { math.bracketed() })
    }

    fn set(&mut self, node: &Node) -> Option<(Math, Precedence)> {
        use Precedence::{Operand, Power, Product, Sum};
        Some(match &node.kind {
            NodeKind::Integer(value) => (Math::Number(value.to_string()), Operand),
            NodeKind::Decimal(digits) => (Math::Number(digits.to_string()), Operand),
            NodeKind::Name(name) if name.as_str() == "infinity" => (Math::Glyph("∞"), Operand),
            NodeKind::Name(name) => (self.0.symbol(name), Operand),
            NodeKind::Label(name) => (label(name), Operand),
            NodeKind::Sum(terms) => (self.sum(terms)?, Sum),
            NodeKind::Negative(operand) => (Math::Row(vec![Math::Glyph("−"), self.at_least(operand, Product)?]), Sum),
            NodeKind::Product(factors) => (self.product(factors)?, Product),
            NodeKind::Reciprocal(_) => (self.product(std::slice::from_ref(node))?, Product),
            NodeKind::Power(pair) => {
                (Math::Superscript([self.at_least(&pair[0], Operand)?, self.whole(&pair[1])?].into()), Power)
            }
            NodeKind::MatrixProduct(pair) => {
                let [left, right] = [self.at_least(&pair[0], Product)?, self.at_least(&pair[1], Power)?];
                (Math::Row(vec![left, Math::Glyph("⋅"), right]), Product)
            }
            NodeKind::Index(_) => (self.entry(node)?, Operand),
            NodeKind::Condition(operator, operands) => self.condition(*operator, operands)?,
            NodeKind::Call(name, arguments) => self.call(name, arguments)?,
            NodeKind::List(items) => (self.list(items)?, Operand),
            _ => return None,
        })
    }

    fn sum(&mut self, terms: &[Node]) -> Option<Math> {
        let mut parts = Vec::new();
        for term in terms {
            parts.push(match &term.kind {
                _ if parts.is_empty() => self.at_least(term, Precedence::Sum)?,
                NodeKind::Negative(operand) => {
                    Math::Row(vec![Math::Minus, self.at_least(operand, Precedence::Product)?])
                }
                _ => Math::Row(vec![Math::Glyph("+"), self.at_least(term, Precedence::Product)?]),
            });
        }
        Some(Math::Row(parts))
    }

    /// A divisor goes under all that stands before it.
    fn product(&mut self, factors: &[Node]) -> Option<Math> {
        let mut parts: Vec<Math> = Vec::new();
        for (index, factor) in factors.iter().enumerate() {
            let is_all_above =
                index == 0 && factors.get(1).is_some_and(|next| matches!(next.kind, NodeKind::Reciprocal(_)));
            match &factor.kind {
                NodeKind::Reciprocal(divisor) => {
                    let above = if parts.is_empty() { Math::Number("1".into()) } else { Math::Row(parts) };
                    parts = vec![Math::Fraction([above, self.whole(divisor)?].into())];
                }
                _ if is_all_above => parts.push(self.whole(factor)?),
                NodeKind::Negative(_) if index == 0 => parts.push(self.whole(factor)?),
                _ => {
                    let set = self.at_least(factor, Precedence::Product)?;
                    let is_fraction =
                        |math: &Math| matches!(math, Math::Row(own) if matches!(own.first(), Some(Math::Fraction(_))));
                    let gap =
                        if set.starts_with_number() || is_fraction(&set) { Math::Glyph("⋅") } else { Math::Thin };
                    parts.extend((index > 0).then_some(gap).into_iter().chain([set]));
                }
            }
        }
        Some(Math::Row(parts))
    }

    fn entry(&mut self, mut node: &Node) -> Option<Math> {
        let mut indices = Vec::new();
        while let NodeKind::Index(pair) = &node.kind {
            indices.insert(0, self.whole(&pair[1])?);
            node = &pair[0];
        }
        Some(subscripted(self.at_least(node, Precedence::Operand)?, indices))
    }

    fn condition(&mut self, operator: Builtin, operands: &[Node]) -> Option<(Math, Precedence)> {
        let Some(infix) = Infix::of(InfixKind::Condition(operator)) else {
            return Some((
                Math::Row(vec![Math::Glyph("¬"), self.at_least(operands.first()?, Precedence::Operand)?]),
                Precedence::Prefix,
            ));
        };
        let least = if infix.precedence > Precedence::And { Precedence::Sum } else { infix.precedence };
        let sides = operands.iter().map(|side| Some([Math::Glyph(infix.typeset), self.at_least(side, least)?]));
        Some((Math::Row(sides.collect::<Option<Vec<_>>>()?.into_iter().flatten().skip(1).collect()), infix.precedence))
    }

    fn list(&mut self, items: &[Node]) -> Option<Math> {
        let mut cells = |item: &Node| match &item.kind {
            NodeKind::List(row) => row.iter().map(|entry| self.whole(entry)).collect(),
            _ => Some(vec![self.whole(item)?]),
        };
        Some(Math::Table(items.iter().map(&mut cells).collect::<Option<_>>()?).bracketed())
    }

    fn call(&mut self, name: &str, arguments: &[Node]) -> Option<(Math, Precedence)> {
        use Precedence::{Operand, Power, Product, Sum};
        Some(match (name, arguments) {
            ("sqrt", [inner]) => (Math::Root(self.whole(inner)?.into()), Power),
            ("abs", [inner]) => (Math::Fenced("|", self.whole(inner)?.into(), "|"), Operand),
            ("exp", [inner]) => (Math::Superscript([Math::Upright("e".into()), self.whole(inner)?].into()), Power),
            ("diff", [value, variable, order @ ..]) if order.len() <= 1 => {
                let variable = self.at_least(variable, Operand)?;
                let mut raised = |base| match order {
                    [order] => Some(Math::Superscript([base, self.whole(order)?].into())),
                    _ => Some(base),
                };
                let (above, below) = (raised(Math::Glyph("∂"))?, raised(variable)?);
                let operator = Math::Fraction([above, Math::Row(vec![Math::Glyph("∂"), below])].into());
                // As a factor it needs brackets, which show how far the derivative reaches.
                (Math::Row(vec![operator, Math::Thin, self.at_least(value, Power)?]), Sum)
            }
            ("integrate", [body, variable, bounds @ ..]) => {
                let sign = match bounds {
                    [low, high] => Math::Between([Math::Glyph("∫"), self.whole(low)?, self.whole(high)?].into()),
                    _ => Math::Glyph("∫"),
                };
                let row = vec![
                    sign,
                    self.at_least(body, Product)?,
                    Math::Thin,
                    Math::Upright("d".into()),
                    self.whole(variable)?,
                ];
                (Math::Row(row), Product)
            }
            _ => {
                let head =
                    if name.chars().count() > 1 && matches!(Math::name(name), Math::Italic(ref word) if word == name) {
                        Math::Upright(name.into())
                    } else {
                        Math::name(name)
                    };
                let arguments = arguments.iter().map(|argument| self.whole(argument)).collect::<Option<Vec<_>>>()?;
                (Math::Row(vec![head, Math::separated(arguments).bracketed()]), Operand)
            }
        })
    }
}

pub fn subscripted(base: Math, indices: Vec<Math>) -> Math {
    match base {
        _ if indices.is_empty() => base,
        Math::Subscript(_) => Math::Subscript([base.bracketed(), Math::separated(indices)].into()),
        _ => Math::Subscript([base, Math::separated(indices)].into()),
    }
}
