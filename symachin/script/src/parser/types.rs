//! `declare` and `type`.

use std::sync::Arc;

use super::{Keyword, Parser};
use crate::error::Result;
use crate::syntax::{Scheme, StatementKind, Subject, Type, Word};
use crate::token::{Punct, TokenKind};

const LIST: &str = "List";

impl Parser<'_> {
    fn subject(&mut self) -> Result<Subject> {
        if matches!(self.next().kind, TokenKind::Reference(_)) {
            self.rule().map(Subject::Label)
        } else {
            self.name("a symbol").map(Subject::Name)
        }
    }

    pub(super) fn declare(&mut self) -> Result<StatementKind> {
        let subjects = self.separated(Punct::Comma, Self::subject)?;
        self.expect(Punct::DoubleColon)?;
        let scheme = self.scheme()?;
        let are_names = subjects.iter().all(|own| matches!(own, Subject::Name(_)));
        Ok(match &scheme.body {
            Type::Quantity { rows, per_columns: None }
                if are_names && scheme.units.is_empty() && scheme.indices.is_empty() =>
            {
                StatementKind::Declare {
                    symbols: subjects.iter().map(|own| own.word().clone()).collect(),
                    unit: rows.clone(),
                }
            }
            _ => StatementKind::DeclareType { subjects, scheme },
        })
    }

    pub(super) fn type_statement(&mut self) -> Result<StatementKind> {
        match self.subject()? {
            Subject::Name(name) if self.eat(Punct::Equals) => {
                Ok(StatementKind::NameType { name, scheme: self.scheme()? })
            }
            subject => self.finish(&[]).map(|()| StatementKind::ShowType { subject }),
        }
    }

    /// With the `;` after it.
    fn scheme(&mut self) -> Result<Arc<Scheme>> {
        let (start, mut units, mut indices) = (self.next().span, Vec::new(), Vec::new());
        self.is_in_type = true;
        while let Some(keyword @ (Keyword::ForUnit | Keyword::ForIndex)) = self.keyword()
            && !matches!(self.peek(1), TokenKind::Punct(_))
        {
            self.advance();
            let names =
                self.separated(Punct::Comma, |parser| parser.name("a name").and_then(|name| parser.over_keys(name)))?;
            if keyword == Keyword::ForUnit { &mut units } else { &mut indices }.extend(names);
            self.expect(Punct::Colon)?;
        }
        self.distinct([&units[..], &indices].concat(), "name")?;
        let body = self.type_itself()?;
        self.is_in_type = false;
        let text = self.source.excerpt(self.since(start)).split_whitespace().collect::<Vec<_>>().join(" ");
        self.finish(&[]).map(|()| Arc::new(Scheme { units, indices, body, text: text.as_str().into() }))
    }

    /// `P!u` is one name, and `P!` is `P`.
    pub(super) fn over_keys(&mut self, set: Word) -> Result<Word> {
        if !self.is_in_type
            || !self.eat(Punct::Not)
            || !matches!(self.next().kind, TokenKind::Word(_))
            || self.keyword() == Some(Keyword::Per)
        {
            return Ok(set);
        }
        let unit = self.name("the name of a unit")?;
        Ok(Word::new(&format!("{}!{}", set.name, unit.name)).at(set.span.to(unit.span)))
    }

    fn type_itself(&mut self) -> Result<Type> {
        if self.next().kind.text() == LIST && matches!(self.peek(1), TokenKind::Punct(Punct::Open)) {
            self.advance();
            self.advance();
            let item = self.nested(Self::type_itself)?;
            return self.expect(Punct::Close).map(|()| Type::List(item.into()));
        }
        if self.is_at_parameters() {
            self.advance();
            let parameters = self.nested(|parser| parser.enclosed(Punct::Close, Self::type_itself))?;
            self.expect(Punct::Arrow)?;
            return Ok(Type::Function(parameters, self.nested(Self::type_itself)?.into()));
        }
        let rows = self.expression()?;
        Ok(Type::Quantity {
            rows,
            per_columns: if self.eat_keyword(Keyword::Per) { Some(self.expression()?) } else { None },
        })
    }

    /// Whether a bracket opens here that an arrow follows.
    fn is_at_parameters(&mut self) -> bool {
        let mut open = 0;
        for distance in 0.. {
            match self.peek(distance) {
                TokenKind::Punct(Punct::Open) => open += 1,
                TokenKind::Punct(Punct::Close) if open == 1 => {
                    return matches!(self.peek(distance + 1), TokenKind::Punct(Punct::Arrow));
                }
                TokenKind::Punct(Punct::Close) if open > 0 => open -= 1,
                TokenKind::End | TokenKind::Punct(Punct::Semicolon) => break,
                _ if open == 0 => break,
                _ => {}
            }
        }
        false
    }
}
