//! Functions with statements and as values, `let`, `try`, and operators of the script's own.

use symachin_algebra::print::{Associativity, Fixity, INFIX, Precedence};

use super::{Keyword, Parser};
use crate::error::{Result, short};
use crate::syntax::{Body, Node, NodeKind, StatementKind, Target};
use crate::token::{Punct, TokenKind};

impl Parser<'_> {
    /// After the `do`.
    pub(super) fn function_body(&mut self) -> Result<Body> {
        let opening = self.open();
        self.open_functions += 1;
        let body = self.body(opening, &[Keyword::End])?;
        self.open_functions -= 1;
        self.close().map(|()| Body::Statements(body.into()))
    }

    pub(super) fn return_value(&mut self) -> Result<StatementKind> {
        if self.open_functions == 0 {
            return Err(self.error(self.previous.span, "`return` can stand only inside a function"));
        }
        Ok(StatementKind::Return { value: self.last_expression()? })
    }

    pub(super) fn try_block(&mut self) -> Result<StatementKind> {
        let opening = self.open();
        let body = self.body(opening, &[Keyword::Catch, Keyword::End])?;
        self.expect_keyword(Keyword::Catch)?;
        let handler = self.body(opening, &[Keyword::End])?;
        self.close().map(|()| StatementKind::Try { body, handler })
    }

    pub(super) fn plot(&mut self) -> Result<StatementKind> {
        let curves = self.expression()?;
        self.expect_keyword(Keyword::For)?;
        let variable = self.name("a symbol")?;
        self.expect_keyword(Keyword::In)?;
        let from = self.expression()?;
        if !self.eat(Punct::Through) {
            self.expect(Punct::Until)?;
        }
        Ok(StatementKind::Plot { curves, variable, from, to: self.last_expression()? })
    }

    /// It holds for the rest of the text at once.
    pub(super) fn notation(&mut self) -> Result<StatementKind> {
        let (keyword, name) = (Keyword::find(self.previous.kind.text()), self.name("the name of a function")?);
        if Keyword::find(&name.name)
            .is_some_and(|own| Keyword::CLAUSES.contains(&own) || matches!(own, Keyword::For | Keyword::If))
            || name.name.written() != name.name.as_str()
        {
            return Err(self
                .error(name.span, format!("`{}` cannot be an operator", short(&name.name)))
                .help("choose a plain word that starts no clause"));
        }
        let like = if keyword != Some(Keyword::Postfix) && self.eat_keyword(Keyword::Like) {
            Some(self.model_operator()?)
        } else {
            None
        };
        let fixity = match (keyword, like) {
            (Some(Keyword::Postfix), _) => Fixity::Postfix,
            (Some(Keyword::Prefix), like) => Fixity::Prefix(like.map_or(Precedence::Prefix, |own| own.0)),
            (_, Some((precedence, associativity))) => Fixity::Infix(precedence, associativity),
            (_, None) => return Err(self.unexpected("`like`", &[Keyword::Like]).help("write `infix wedge like *;`")),
        };
        self.finish(&[])?;
        self.notations.insert(name.name.clone(), fixity);
        Ok(StatementKind::Notation { name, fixity })
    }

    fn model_operator(&mut self) -> Result<(Precedence, Associativity)> {
        let built_in = INFIX
            .iter()
            .find(|infix| infix.text == self.next().kind.text())
            .map(|infix| (infix.precedence, infix.associativity));
        let Some(model) =
            built_in.or_else(|| if let Fixity::Infix(a, b) = self.own_operator()? { Some((a, b)) } else { None })
        else {
            return Err(self.unexpected("an operator such as `*`", &[]));
        };
        self.advance();
        Ok(model)
    }

    pub(super) fn own_operator(&self) -> Option<Fixity> {
        if let TokenKind::Word(word) = &self.next().kind { self.notations.get(word) } else { None }
    }

    /// At its first bar.
    pub(super) fn lambda(&mut self) -> Result<Node> {
        let start = self.next().span;
        let parameters = if self.eat(Punct::Or) {
            Vec::new()
        } else {
            self.advance();
            self.enclosed(Punct::Bar, |parser| parser.name("a parameter"))
                .map_err(|error| error.help("`|x| E` is a function; an absolute value is `abs(x)`"))?
        };
        let (parameters, body) = (self.distinct(parameters, "parameter")?, self.nested(Self::expression)?);
        Ok(Node { kind: NodeKind::Lambda(parameters.into(), body.into()), span: self.since(start) })
    }

    /// `let` is a symbol like any other unless names and `=` follow it.
    pub(super) fn is_at_let(&mut self) -> bool {
        if self.keyword() != Some(Keyword::Let) {
            return false;
        }
        let mut open = 0;
        for distance in 1.. {
            match self.peek(distance) {
                TokenKind::Punct(Punct::OpenSquare) => open += 1,
                TokenKind::Punct(Punct::CloseSquare) if open > 0 => open -= 1,
                TokenKind::Word(_) | TokenKind::Quoted(_) => {}
                TokenKind::Punct(Punct::Comma) if open > 0 => {}
                _ => break,
            }
            if open == 0 {
                let is_index = distance > 1 && self.next().span.end == self.ahead[1].span.start;
                return !is_index && matches!(self.peek(distance + 1), TokenKind::Punct(Punct::Equals));
            }
        }
        false
    }

    pub(super) fn let_expression(&mut self) -> Result<Node> {
        let start = self.advance();
        let names = self.separated(Punct::Comma, |parser| {
            let target = parser.target()?;
            parser.distinct(target.names().into_iter().cloned().collect(), "name")?;
            parser.expect(Punct::Equals)?;
            Ok((target, parser.nested(Self::expression)?))
        })?;
        self.expect_keyword(Keyword::In)?;
        let body = self.nested(Self::expression)?;
        Ok(Node { kind: NodeKind::Let(names.into(), body.into()), span: self.since(start) })
    }

    fn target(&mut self) -> Result<Target> {
        if self.eat(Punct::OpenSquare) {
            self.nested(|parser| parser.enclosed(Punct::CloseSquare, Self::target)).map(Target::List)
        } else {
            self.name("a name").map(Target::Name)
        }
    }
}
