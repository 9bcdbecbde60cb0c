//! The statements that introduce functions, operators, units and index sets.

use std::sync::Arc;

use super::{Keyword, Parser};
use crate::error::{Result, short};
use symachin_algebra::code::Precision;

use crate::syntax::{Body, Operator, Parameter, StatementKind, Word};
use crate::token::{Punct, TokenKind};

impl Parser<'_> {
    pub(super) fn distinct(&self, words: Vec<Word>, what: &str) -> Result<Vec<Word>> {
        let mut seen = hashbrown::HashSet::new();
        match words.iter().find(|word| !seen.insert(word.name.clone())) {
            Some(again) => Err(self.error(again.span, format!("the {what} `{}` is given twice", short(&again.name)))),
            None => Ok(words),
        }
    }

    fn parameters(&mut self) -> Result<Vec<Word>> {
        self.expect(Punct::Open)?;
        let parameters = self.enclosed(Punct::Close, |parser| parser.name("a parameter"))?;
        self.distinct(parameters, "parameter")
    }

    pub(super) fn function(&mut self) -> Result<StatementKind> {
        let (name, mut held, mut count) = (self.name("the name of a function")?, Vec::new(), 0);
        self.expect(Punct::Open)?;
        let parameters = self.enclosed(Punct::Close, |parser| {
            held.extend(
                (!matches!(parser.peek(1), TokenKind::Punct(_)) && parser.eat_keyword(Keyword::Hold)).then_some(count),
            );
            count += 1;
            parser.name("a parameter")
        })?;
        let parameters = self.distinct(parameters, "parameter")?;
        if self.eat_keyword(Keyword::Do) {
            return Ok(StatementKind::Function { name, parameters, held, body: self.function_body()? });
        }
        if !held.is_empty() && !self.is(Punct::Equals) {
            return Err(self.error(name.span, "only a function with a definition can hold an argument"));
        }
        let body = if self.eat(Punct::Equals) {
            Body::Defined(Arc::new(self.expression()?))
        } else if self.eat_keyword(Keyword::Derivatives) {
            Body::Derivatives(self.separated(Punct::Comma, Self::expression)?)
        } else {
            Body::Unknown
        };
        self.finish(&[Keyword::Derivatives]).map(|()| StatementKind::Function { name, parameters, held, body })
    }

    pub(super) fn clear(&mut self) -> Result<StatementKind> {
        let (mut names, mut rules) = (Vec::new(), Vec::new());
        self.separated(Punct::Comma, |parser| match parser.next().kind {
            TokenKind::Reference(_) => parser.rule().map(|rule| rules.push(rule)),
            _ => parser.name("the name of a function").map(|name| names.push(name)),
        })?;
        self.finish(&[]).map(|()| StatementKind::Clear { names, rules })
    }

    pub(super) fn export(&mut self) -> Result<StatementKind> {
        self.expect_keyword(Keyword::Fn)?;
        let (name, precision) = (self.name_as_spelt("the name of a function")?, self.precision()?);
        self.expect(Punct::Open)?;
        let parameters = self.enclosed(Punct::Close, |parser| match &parser.next().kind {
            TokenKind::Reference(label) => Ok(Parameter::Array(Word { name: label.clone(), span: parser.advance() })),
            _ => parser.name("a parameter").map(Parameter::Symbol),
        })?;
        let symbols = parameters.iter().filter(|parameter| matches!(parameter, Parameter::Symbol(_)));
        self.distinct(symbols.map(|symbol| symbol.word().clone()).collect(), "parameter")?;
        self.expect(Punct::Equals)?;
        Ok(StatementKind::Export { name, precision, parameters, value: self.last_expression()? })
    }

    fn precision(&mut self) -> Result<Precision> {
        if !self.eat(Punct::Less) {
            return Ok(Precision::Double);
        }
        let precision = match self.next().kind.text() {
            "f32" => Precision::Single,
            "f64" => Precision::Double,
            _ => return Err(self.unexpected("`f32` or `f64`", &[])),
        };
        self.advance();
        self.expect(Punct::Greater).map(|()| precision)
    }

    pub(super) fn operators(&mut self) -> Result<StatementKind> {
        let operators = self.separated(Punct::Comma, |parser| {
            let name = parser.name("the name of an operator")?;
            Ok(Operator { name, arity: if parser.is(Punct::Open) { Some(parser.parameters()?.len()) } else { None } })
        })?;
        self.finish(&[]).map(|()| StatementKind::Operators { operators })
    }

    pub(super) fn import(&mut self) -> Result<StatementKind> {
        let library = self.name_as_spelt("the name of a library")?;
        if self.eat_keyword(Keyword::As) {
            let alias = self.name("a name for the module")?;
            return self.finish(&[]).map(|()| StatementKind::ImportFile { path: library, alias, loaded: None });
        }
        self.finish(&[]).map(|()| StatementKind::Import { library })
    }

    pub(super) fn unit(&mut self) -> Result<StatementKind> {
        let name = self.name("the name of a unit")?;
        let shown = if matches!(self.next().kind, TokenKind::Quoted(_)) {
            Some(self.any_word("the text to show")?)
        } else {
            None
        };
        let value = if self.eat(Punct::Equals) { Some(self.expression()?) } else { None };
        self.finish(&[]).map(|()| StatementKind::Unit { name, shown, value })
    }

    pub(super) fn index(&mut self) -> Result<StatementKind> {
        let name = self.name("the name of an index set")?;
        self.expect(Punct::Equals)?;
        self.expect(Punct::OpenSquare)?;
        let keys = self.enclosed(Punct::CloseSquare, |parser| parser.name("a key"))?;
        if keys.is_empty() {
            return Err(self.error(name.span, "an index set needs at least one key"));
        }
        let keys = self.distinct(keys, "key")?;
        self.finish(&[]).map(|()| StatementKind::Index { name, keys })
    }
}
