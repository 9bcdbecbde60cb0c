//! The statements that run up to an `end`.

use super::{Keyword, Parser};
use crate::error::Result;
use crate::source::Span;
use crate::syntax::{
    Assignment, Entry, Expectation, GroupCase, LabelKind, MatrixUnits, Replacement, Setting, Statement, StatementKind,
    Word,
};
use crate::token::{Punct, TokenKind};

impl Parser<'_> {
    /// Items up to, but not including, one of the closing keywords. The block must be open.
    fn items<T>(
        &mut self,
        opening: Span,
        closers: &[Keyword],
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = Vec::new();
        loop {
            while self.eat(Punct::Semicolon) {}
            if self.keyword().is_some_and(|keyword| closers.contains(&keyword)) {
                return Ok(items);
            }
            let is_misspelt_end = crate::error::nearest(self.next().kind.text(), [Keyword::End.text()]).is_some()
                && matches!(
                    self.peek(1),
                    TokenKind::End | TokenKind::Word(_) | TokenKind::Punct(Punct::OpenSquare | Punct::Semicolon)
                );
            if self.is_at_end() || is_misspelt_end {
                return Err(self
                    .unexpected("the word `end`", closers)
                    .related(self.source.place(opening), "this block is still open"));
            }
            items.push(item(self)?);
        }
    }

    /// Call just after the keyword. Returns its place.
    pub(super) fn open(&mut self) -> Span {
        self.open_blocks += 1;
        self.previous.span
    }

    pub(super) fn close(&mut self) -> Result<()> {
        self.expect_keyword(Keyword::End)?;
        self.open_blocks -= 1;
        Ok(())
    }

    pub(super) fn replacements(&mut self) -> Result<Vec<Replacement>> {
        let opening = self.open();
        let replacements = self.items(opening, &[Keyword::End], |parser| {
            let replacement = parser.replacement()?;
            parser.finish(&[Keyword::When]).map(|()| replacement)
        })?;
        self.close()?;
        if replacements.is_empty() {
            return Err(self
                .error(self.since(opening), "a rule needs at least one replacement")
                .help("write `define a -> b; end`"));
        }
        Ok(replacements)
    }

    pub(super) fn group(&mut self, label: Option<Word>) -> Result<StatementKind> {
        let opening = self.open();
        let value = self.expression()?;
        self.expect_keyword(Keyword::By)?;
        let cases = self.items(opening, &[Keyword::End], |parser| {
            let mut case = GroupCase { label: parser.label()?, key: None };
            if parser.open_blocks == 1 {
                parser.labels.push(Assignment { label: case.full_label(label.as_ref()), kind: LabelKind::Expr });
            }
            parser.eat(Punct::Colon);
            if !parser.eat_keyword(Keyword::Other) {
                case.key = Some(parser.expression()?);
            }
            parser.finish(&[]).map(|()| case)
        })?;
        self.close()?;
        if cases.is_empty() {
            return Err(self
                .error(self.since(opening), "`group` needs at least one key")
                .help("write `group E by [a] x; [z] other; end`"));
        }
        Ok(StatementKind::Group { label, value, cases })
    }

    pub(super) fn eval(&mut self, label: Option<Word>) -> Result<StatementKind> {
        let opening = self.open();
        let value = self.expression()?;
        let mut clause = |keyword| if self.eat_keyword(keyword) { self.expression().map(Some) } else { Ok(None) };
        let (unit, digits) = (clause(Keyword::In)?, clause(Keyword::Digits)?);
        let unit = if unit.is_some() { unit } else { clause(Keyword::In)? };
        let mut settings = Vec::new();
        if self.eat_keyword(Keyword::With) {
            settings = self.items(opening, &[Keyword::End, Keyword::Assert], |parser| {
                let symbol =
                    if parser.eat_keyword(Keyword::Other) { None } else { Some(parser.name("a symbol or `end`")?) };
                parser.expect(Punct::Equals)?;
                Ok(Setting { symbol, value: parser.last_expression()? })
            })?;
        }
        let mut expectation = None;
        if self.eat_keyword(Keyword::Assert) {
            self.open_blocks -= 1;
            let value = self.expression()?;
            let tolerance = if self.eat_keyword(Keyword::Within) { Some(self.expression()?) } else { None };
            self.finish(&[Keyword::Within])?;
            expectation = Some(Expectation { value, tolerance });
        } else if self.eat_keyword(Keyword::End) || self.eat(Punct::Semicolon) {
            self.open_blocks -= 1;
        } else {
            return Err(self.unexpected("`with`", &[Keyword::With, Keyword::Digits]));
        }
        Ok(StatementKind::Eval { label, value, digits, unit, settings, expectation })
    }

    pub(super) fn matrix(&mut self, label: Word) -> Result<StatementKind> {
        let opening = self.open();
        let mut axes = vec![self.name("an index set")?];
        if self.eat_keyword(Keyword::By) {
            axes.push(self.name("an index set")?);
        }
        let mut units = None;
        if self.eat(Punct::DoubleColon) {
            let rows = self.expression()?;
            units = Some(MatrixUnits {
                rows,
                per_columns: if self.eat_keyword(Keyword::Per) { Some(self.expression()?) } else { None },
            });
        }
        let entries = self.items(opening, &[Keyword::End], |parser| {
            let keys = parser.separated(Punct::Comma, |parser| parser.any_word("a key").map(Word::into_symbol))?;
            parser.expect(Punct::Arrow)?;
            Ok(Entry { keys, value: parser.last_expression()? })
        })?;
        self.close()?;
        Ok(StatementKind::Matrix { label, axes, units, entries })
    }

    pub(super) fn body(&mut self, opening: Span, closers: &[Keyword]) -> Result<Vec<Statement>> {
        self.nested(|parser| parser.items(opening, closers, Self::statement))
    }

    pub(super) fn for_loop(&mut self) -> Result<StatementKind> {
        let opening = self.open();
        let variable = self.name("a name")?;
        self.expect_keyword(Keyword::In)?;
        let sequence = self.sequence()?;
        self.expect_keyword(Keyword::Do)?;
        let body = self.body(opening, &[Keyword::End])?;
        self.close().map(|()| StatementKind::For { variable, sequence, body })
    }

    pub(super) fn while_loop(&mut self) -> Result<StatementKind> {
        let opening = self.open();
        let condition = self.expression()?;
        self.expect_keyword(Keyword::Do)?;
        let body = self.body(opening, &[Keyword::End])?;
        self.close().map(|()| StatementKind::While { condition, body })
    }

    pub(super) fn branch(&mut self) -> Result<StatementKind> {
        let opening = self.open();
        let branches = self.branches(opening)?;
        self.close().map(|()| branches)
    }

    /// An `elif` is an `if` within the `else`.
    fn branches(&mut self, opening: Span) -> Result<StatementKind> {
        let condition = self.expression()?;
        self.expect_keyword(Keyword::Then)?;
        let then = self.body(opening, &[Keyword::End, Keyword::Else, Keyword::Elif])?;
        let start = self.next().span;
        let otherwise = if self.eat_keyword(Keyword::Elif) {
            let others = self.nested(|parser| parser.branches(opening))?;
            vec![Statement::new(others, self.since(start))]
        } else if self.eat_keyword(Keyword::Else) {
            self.body(opening, &[Keyword::End])?
        } else {
            Vec::new()
        };
        Ok(StatementKind::If { condition, then, otherwise })
    }
}
