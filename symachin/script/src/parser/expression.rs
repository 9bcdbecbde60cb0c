use std::sync::LazyLock;

use symachin_algebra::expr::Builtin;
use symachin_algebra::print::{Associativity, Fixity, INFIX, Infix, InfixKind, Precedence};

use super::{Keyword, Parser};
use crate::error::Result;
use crate::lexer::number_length;
use crate::syntax::{Clause, Node, NodeKind, Range, Sequence};
use crate::token::{Punct, TokenKind};

/// The row of the table of precedence for each punctuation mark that has one.
static INFIX_OF_PUNCT: LazyLock<Vec<Option<&'static Infix>>> =
    LazyLock::new(|| Punct::ALL.iter().map(|punct| INFIX.iter().find(|infix| infix.text == punct.text())).collect());

impl Parser<'_> {
    pub fn expression(&mut self) -> Result<Node> {
        self.tighter_than(Precedence::Loosest)
    }

    /// An expression that is all of the text, less perhaps a `;`.
    pub fn lone_expression(&mut self) -> Result<Node> {
        let node = self.expression()?;
        self.eat(Punct::Semicolon);
        if self.is_at_end() { Ok(node) } else { Err(self.unexpected("`;` or the end of the expression", &[])) }
    }

    /// An expression up to a `;` or the end of the text.
    pub fn bare_expression(&mut self) -> Result<Node> {
        while self.eat(Punct::Semicolon) {}
        let node = self.expression()?;
        if self.is_at_end() { Ok(node) } else { self.finish(&[]).map(|()| node) }
    }

    fn infix(&self) -> Option<&'static Infix> {
        match self.next().kind {
            TokenKind::Punct(punct) => INFIX_OF_PUNCT[punct as usize],
            _ => None,
        }
    }

    /// An expression whose operators all bind more tightly than `floor`.
    fn tighter_than(&mut self, floor: Precedence) -> Result<Node> {
        let (start, depth) = (self.next().span, self.depth);
        let mut left = self.prefixed()?;
        loop {
            if let Some(Fixity::Infix(precedence, associativity)) =
                self.own_operator().filter(|own| own.precedence() > floor)
            {
                let name = self.next().kind.text().to_owned();
                let like = Infix { kind: InfixKind::Multiply, text: "", typeset: "", precedence, associativity };
                left = Node::call(&name, [left, self.right_operand(&like)?]).at(self.since(start));
                continue;
            }
            let Some(infix) = self.infix().filter(|infix| infix.precedence > floor) else { break };
            let joined = match infix.kind {
                InfixKind::Add | InfixKind::Subtract => self.sum(left)?,
                InfixKind::Multiply | InfixKind::Divide => self.product(left)?,
                InfixKind::MatrixProduct => Node::matrix_product(left, self.right_operand(infix)?),
                InfixKind::Raise => Node::power(left, self.right_operand(infix)?),
                InfixKind::Condition(operator) => Node::condition(operator, [left, self.right_operand(infix)?]),
            };
            left = joined.at(self.since(start));
        }
        self.depth = depth;
        Ok(left)
    }

    /// Reads the operator too.
    fn right_operand(&mut self, infix: &Infix) -> Result<Node> {
        self.advance();
        if infix.associativity == Associativity::Right {
            return self.nested(Self::signed);
        }
        self.deepen()?;
        let right = self.tighter_than(infix.precedence)?;
        let is_chained = self.infix().is_some_and(|next| next.precedence == infix.precedence);
        if is_chained && infix.associativity == Associativity::Neither {
            let error = self.error(self.next().span, "comparisons cannot be chained");
            return Err(error.help("join them with `&&`: `a < b && b < c`"));
        }
        Ok(right)
    }

    /// All terms in one node, so that a long sum is not a deep one.
    fn sum(&mut self, first: Node) -> Result<Node> {
        let mut terms = vec![first];
        while self.is(Punct::Plus) || self.is(Punct::Minus) {
            let is_negative = self.is(Punct::Minus);
            let sign = self.advance();
            let term = self.tighter_than(Precedence::Sum)?;
            terms.push(if is_negative { Node::negative(term).at(self.since(sign)) } else { term });
        }
        Ok(NodeKind::Sum(terms).into())
    }

    fn product(&mut self, first: Node) -> Result<Node> {
        let mut factors = vec![first];
        while self.is(Punct::Star) || self.is(Punct::Slash) {
            let is_divisor = self.is(Punct::Slash);
            self.advance();
            let start = self.next().span;
            let factor = self.tighter_than(Precedence::Product)?;
            factors.push(if is_divisor { Node::reciprocal(factor).at(self.since(start)) } else { factor });
        }
        factors.shrink_to_fit();
        Ok(NodeKind::Product(factors).into())
    }

    /// What a prefix takes, and an exponent: a power, perhaps with prefixes of its own.
    fn signed(&mut self) -> Result<Node> {
        self.tighter_than(Precedence::Prefix)
    }

    fn prefixed(&mut self) -> Result<Node> {
        let start = self.next().span;
        let node = if self.eat(Punct::Plus) {
            self.nested(Self::signed)?
        } else if self.eat(Punct::Minus) {
            Node::negative(self.nested(Self::signed)?)
        } else if self.eat(Punct::Not) {
            Node::condition(Builtin::Not, [self.nested(Self::signed)?])
        } else if let Some(Fixity::Prefix(precedence)) = self.own_operator()
            && self.is_before_operand()
        {
            let name = self.name("an operator")?.name;
            Node::call(&name, [self.nested(|parser| parser.tighter_than(precedence))?])
        } else {
            return self.indexed();
        };
        Ok(node.at(self.since(start)))
    }

    /// Whether an operand follows the next token. If none does, an operator is just its name.
    fn is_before_operand(&mut self) -> bool {
        use Punct::{Minus, Not, Open, OpenCurly, OpenSquare, Question};
        !matches!(self.peek(1), TokenKind::Punct(sign) if ![Minus, Not, Open, OpenCurly, OpenSquare, Question].contains(sign))
    }

    fn indexed(&mut self) -> Result<Node> {
        let (start, depth) = (self.next().span, self.depth);
        let mut node = self.operand()?;
        // On a new line, `[` is more likely the label of the next statement, after a forgotten `;`.
        while self.next().span.start.line == self.previous.span.end.line {
            use NodeKind::{Apply, Call, Index, Label, Lambda, Wildcard};
            let may_be_function =
                matches!(node.kind, Label(_) | Wildcard(_) | Lambda(..) | Apply(..) | Call(..) | Index(_));
            let longer = if self.eat(Punct::OpenSquare) {
                let index = self.nested(Self::expression)?;
                self.expect(Punct::CloseSquare)?;
                Node::index(node, index)
            } else if may_be_function && self.eat(Punct::Open) {
                Apply(node.into(), self.nested(|parser| parser.enclosed(Punct::Close, Self::expression))?.into()).into()
            } else if self.eat(Punct::Not) {
                if self.is(Punct::Not) {
                    return Err(self
                        .error(self.next().span, "there is no double factorial")
                        .help("the factorial of a factorial is `(n!)!`"));
                }
                Node::call("factorial", [node])
            } else if self.own_operator() == Some(Fixity::Postfix) {
                Node::call(&self.name("an operator")?.name, [node])
            } else {
                break;
            };
            self.deepen()?;
            node = longer.at(self.since(start));
        }
        self.depth = depth;
        Ok(node)
    }

    fn operand(&mut self) -> Result<Node> {
        let start = self.next().span;
        if self.is_at_let() {
            return self.let_expression();
        }
        let kind = match &self.next().kind {
            TokenKind::Punct(Punct::Bar | Punct::Or) => return self.lambda(),
            TokenKind::Number(digits) => {
                digits.parse().map_or_else(|_| NodeKind::Decimal(digits.clone()), NodeKind::Integer)
            }
            TokenKind::Reference(label) => NodeKind::Label(label.clone()),
            TokenKind::Word(word) if number_length(word) > 0 => return Err(self.number_with_letters(word)),
            TokenKind::Punct(Punct::Open) => return self.bracketed(Punct::Close),
            TokenKind::Punct(Punct::OpenCurly) => return self.bracketed(Punct::CloseCurly),
            TokenKind::Punct(Punct::OpenSquare) => {
                self.advance();
                return Ok(self.nested(Self::list)?.at(self.since(start)));
            }
            TokenKind::Punct(Punct::Question) => {
                self.advance();
                return Ok(Node {
                    kind: NodeKind::Wildcard(self.name("the name of a wildcard")?.name),
                    span: self.since(start),
                });
            }
            _ => {
                let name = self.name("an expression").and_then(|name| self.over_keys(name))?.name;
                if !self.eat(Punct::Open) {
                    return Ok(Node { kind: NodeKind::Name(name), span: start });
                }
                let arguments = self.nested(|parser| parser.enclosed(Punct::Close, Self::expression))?;
                return Ok(Node { kind: NodeKind::Call(name, arguments.into()), span: self.since(start) });
            }
        };
        Ok(Node { kind, span: self.advance() })
    }

    fn bracketed(&mut self, closing: Punct) -> Result<Node> {
        let opening = self.advance();
        let inner = self.nested(Self::expression)?;
        let is_left_open = self.is(Punct::Semicolon) || self.is_at_end();
        self.expect(closing).map_err(|error| {
            if is_left_open { error.related(self.source.place(opening), "this bracket is still open") } else { error }
        })?;
        Ok(inner.at(self.since(opening)))
    }

    /// After the `[`.
    fn list(&mut self) -> Result<Node> {
        if self.eat(Punct::CloseSquare) {
            return Ok(Node::list([]));
        }
        let first = self.expression()?;
        if self.keyword() != Some(Keyword::For) {
            if !self.eat(Punct::Comma) && !self.is(Punct::CloseSquare) {
                return Err(self.unexpected("`,` or `]`", &[Keyword::For]));
            }
            let others = self.enclosed(Punct::CloseSquare, Self::expression)?;
            return Ok(NodeKind::List(std::iter::once(first).chain(others).collect()).into());
        }
        let mut clauses = Vec::new();
        while !self.eat(Punct::CloseSquare) {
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
        for (sign, range) in [(Punct::Until, Range::Until), (Punct::Through, Range::Through)] {
            if self.eat(sign) {
                return Ok(Sequence::Range(first, range, self.expression()?));
            }
        }
        Ok(Sequence::List(first))
    }
}
