use symachin_algebra::{Builtin, Notation};

use super::{Keyword, Parser};
use crate::error::Result;
use crate::lexer::number_length;
use crate::syntax::{Clause, Node, NodeKind, Range, Sequence};
use crate::token::{Sign, TokenKind};

impl Parser<'_> {
    pub fn expression(&mut self) -> Result<Node> {
        self.conditions(0)
    }

    /// An expression that is all of the text, less perhaps a `;`.
    pub fn lone_expression(&mut self) -> Result<Node> {
        let node = self.expression()?;
        self.eat(Sign::Semicolon);
        if self.is_at_end() { Ok(node) } else { Err(self.unexpected("`;` or the end of the expression", &[])) }
    }

    /// An expression up to a `;` or the end of the text.
    pub fn bare_expression(&mut self) -> Result<Node> {
        while self.eat(Sign::Semicolon) {}
        let node = self.expression()?;
        if self.is_at_end() { Ok(node) } else { self.finish(&[]).map(|()| node) }
    }

    fn infix(&self) -> Option<(Builtin, u8)> {
        let operator = match self.next().kind {
            TokenKind::Sign(Sign::Or) => Builtin::Or,
            TokenKind::Sign(Sign::And) => Builtin::And,
            TokenKind::Sign(Sign::Equal) => Builtin::Equal,
            TokenKind::Sign(Sign::NotEqual) => Builtin::NotEqual,
            TokenKind::Sign(Sign::Less) => Builtin::Less,
            TokenKind::Sign(Sign::LessEqual) => Builtin::LessEqual,
            TokenKind::Sign(Sign::Greater) => Builtin::Greater,
            TokenKind::Sign(Sign::GreaterEqual) => Builtin::GreaterEqual,
            _ => return None,
        };
        let Notation::Infix(_, precedence) = operator.row().notation else { return None };
        Some((operator, precedence))
    }

    /// Operators that bind more tightly than `above`.
    fn conditions(&mut self, above: u8) -> Result<Node> {
        let (start, depth) = (self.next().span, self.depth);
        let mut left = self.sum()?;
        while let Some((operator, precedence)) = self.infix().filter(|infix| infix.1 > above) {
            self.advance();
            self.deepen()?;
            let right = self.conditions(precedence)?;
            if !operator.is_lazy() && self.infix().is_some_and(|next| next.1 == precedence) {
                return Err(self
                    .error(self.next().span, "comparisons cannot be chained")
                    .help("join them with `&&`: `a < b && b < c`"));
            }
            left = Node::condition(operator, [left, right]).at(self.since(start));
        }
        self.depth = depth;
        Ok(left)
    }

    fn sum(&mut self) -> Result<Node> {
        let start = self.next().span;
        let first = self.product()?;
        if !self.is(Sign::Plus) && !self.is(Sign::Minus) {
            return Ok(first);
        }
        let mut terms = vec![first];
        while self.is(Sign::Plus) || self.is(Sign::Minus) {
            let (is_negative, sign) = (self.is(Sign::Minus), self.advance());
            let term = self.product()?;
            terms.push(if is_negative { Node::negative(term).at(self.since(sign)) } else { term });
        }
        Ok(Node { kind: NodeKind::Sum(terms), span: self.since(start) })
    }

    fn product(&mut self) -> Result<Node> {
        let (start, depth) = (self.next().span, self.depth);
        let first = self.unary()?;
        if !matches!(self.next().kind, TokenKind::Sign(Sign::Star | Sign::Slash | Sign::At)) {
            return Ok(first);
        }
        let mut factors = vec![first];
        loop {
            if self.eat(Sign::Star) {
                factors.push(self.unary()?);
            } else if self.eat(Sign::Slash) {
                let divisor = self.next().span;
                factors.push(Node::reciprocal(self.unary()?).at(self.since(divisor)));
            } else {
                let span = self.since(start);
                factors.shrink_to_fit();
                let left = if factors.len() == 1 {
                    factors.remove(0)
                } else {
                    Node { kind: NodeKind::Product(factors), span }
                };
                if !self.eat(Sign::At) {
                    self.depth = depth;
                    return Ok(left);
                }
                self.deepen()?;
                factors = vec![Node::matrix_product(left, self.unary()?).at(self.since(start))];
            }
        }
    }

    fn unary(&mut self) -> Result<Node> {
        let start = self.next().span;
        let node = if self.eat(Sign::Plus) {
            self.nested(Self::unary)?
        } else if self.eat(Sign::Minus) {
            Node::negative(self.nested(Self::unary)?)
        } else if self.eat(Sign::Not) {
            Node::condition(Builtin::Not, [self.nested(Self::unary)?])
        } else {
            let base = self.indexed()?;
            if !self.eat(Sign::Caret) {
                return Ok(base);
            }
            Node::power(base, self.nested(Self::unary)?)
        };
        Ok(node.at(self.since(start)))
    }

    fn indexed(&mut self) -> Result<Node> {
        let (start, depth) = (self.next().span, self.depth);
        let mut node = self.operand()?;
        // On a new line, `[` is more likely the label of the next statement, after a forgotten `;`.
        while self.next().span.start.line == self.previous.span.end.line && self.eat(Sign::OpenSquare) {
            let index = self.nested(Self::expression)?;
            self.expect(Sign::CloseSquare)?;
            self.deepen()?;
            node = Node::index(node, index).at(self.since(start));
        }
        self.depth = depth;
        Ok(node)
    }

    fn operand(&mut self) -> Result<Node> {
        let start = self.next().span;
        let kind = match &self.next().kind {
            TokenKind::Number(digits) => {
                digits.parse().map_or_else(|_| NodeKind::Decimal(digits.clone()), NodeKind::Integer)
            }
            TokenKind::Reference(label) => NodeKind::Label(label.clone()),
            TokenKind::Word(word) if number_length(word) > 0 => return Err(self.number_with_letters(word)),
            TokenKind::Sign(Sign::Open) => return self.bracketed(Sign::Close),
            TokenKind::Sign(Sign::OpenCurly) => return self.bracketed(Sign::CloseCurly),
            TokenKind::Sign(Sign::OpenSquare) => {
                self.advance();
                return Ok(self.nested(Self::list)?.at(self.since(start)));
            }
            TokenKind::Sign(Sign::Question) => {
                self.advance();
                return Ok(Node {
                    kind: NodeKind::Wildcard(self.name("the name of a wildcard")?.name),
                    span: self.since(start),
                });
            }
            _ => {
                let name = self.name("an expression")?.name;
                if !self.eat(Sign::Open) {
                    return Ok(Node { kind: NodeKind::Name(name), span: start });
                }
                let arguments = self.nested(|parser| parser.enclosed(Sign::Close, Self::expression))?;
                return Ok(Node { kind: NodeKind::Call(name, arguments.into()), span: self.since(start) });
            }
        };
        Ok(Node { kind, span: self.advance() })
    }

    fn bracketed(&mut self, closing: Sign) -> Result<Node> {
        let opening = self.advance();
        let inner = self.nested(Self::expression)?;
        let is_left_open = self.is(Sign::Semicolon) || self.is_at_end();
        self.expect(closing).map_err(|error| {
            if is_left_open { error.related(self.source.place(opening), "this bracket is still open") } else { error }
        })?;
        Ok(inner.at(self.since(opening)))
    }

    /// After the `[`.
    fn list(&mut self) -> Result<Node> {
        if self.eat(Sign::CloseSquare) {
            return Ok(Node::list([]));
        }
        let first = self.expression()?;
        if self.keyword() != Some(Keyword::For) {
            if !self.eat(Sign::Comma) && !self.is(Sign::CloseSquare) {
                return Err(self.unexpected("`,` or `]`", &[Keyword::For]));
            }
            let others = self.enclosed(Sign::CloseSquare, Self::expression)?;
            return Ok(NodeKind::List(std::iter::once(first).chain(others).collect()).into());
        }
        let mut clauses = Vec::new();
        while !self.eat(Sign::CloseSquare) {
            clauses.push(if self.eat_keyword(Keyword::For) {
                let variable = self.name("a name")?;
                self.expect_keyword(Keyword::In)?;
                Clause::For(variable, self.sequence()?)
            } else if self.eat_keyword(Keyword::If) {
                Clause::If(self.expression()?)
            } else {
                return Err(self.unexpected("`]`", &[Keyword::For, Keyword::If]));
            });
        }
        Ok(NodeKind::Comprehension(first.into(), clauses.into()).into())
    }

    pub(super) fn sequence(&mut self) -> Result<Sequence> {
        let first = self.expression()?;
        for (sign, range) in [(Sign::Until, Range::Until), (Sign::Through, Range::Through)] {
            if self.eat(sign) {
                return Ok(Sequence::Range(first, range, self.expression()?));
            }
        }
        Ok(Sequence::List(first))
    }
}
