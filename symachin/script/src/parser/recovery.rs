//! Going on after an error, so that a macro can report several.

use super::{Keyword, Parser};
use crate::syntax::{Assignment, LabelKind, Statement, StatementKind, Word};
use crate::token::{Punct, TokenKind};

impl Parser<'_> {
    /// All statements. Those with a mistake are `Broken`.
    pub fn statements_despite_errors(&mut self) -> Vec<Statement> {
        std::iter::from_fn(|| self.statement_despite_errors()).collect()
    }

    /// `None` at the end of the script.
    pub fn statement_despite_errors(&mut self) -> Option<Statement> {
        let start = self.next().span;
        self.next_statement().unwrap_or_else(|error| {
            self.skip_statement(start != self.next().span);
            let kind = StatementKind::Broken { error, labels: std::mem::take(&mut self.labels) };
            Some(Statement::new(kind, self.since(start)))
        })
    }

    fn skip_statement(&mut self, mut has_moved: bool) {
        use Keyword::{Apply, Assert, Define, Do, End, Eval, Group, Include, Matrix, Print, Printf, Printn, Replace};
        let mut owed = self.open_blocks;
        while !self.is_at_end() {
            let is_label = self.is(Punct::OpenSquare) && matches!(self.peek(2), TokenKind::Punct(Punct::CloseSquare));
            let after = if is_label { self.peek(3).clone() } else { self.next().kind.clone() };
            let starts_statement = match &after {
                TokenKind::Punct(Punct::Colon) => is_label,
                TokenKind::Word(word) if is_label => {
                    matches!(Keyword::find(word), Some(Apply | Define | Eval | Group | Matrix | Replace))
                }
                TokenKind::Word(word) => {
                    matches!(Keyword::find(word), Some(Assert | Eval | Group | Include | Print | Printf | Printn))
                }
                _ => false,
            };
            // Only what is surely a new statement is trusted, since the mistake may hide an open block.
            let is_line_start = self.next().span.start.line > self.previous.span.end.line;
            if has_moved
                && owed == 0
                && starts_statement
                && (is_line_start || matches!(self.previous.kind, TokenKind::Punct(Punct::Semicolon)))
            {
                return;
            }
            if is_label && starts_statement {
                let is_rule = matches!(&after, TokenKind::Word(word) if Keyword::find(word) == Some(Define));
                let label = Word { name: self.peek(1).text().into(), span: self.ahead[1].span };
                self.labels.push(Assignment { label, kind: if is_rule { LabelKind::Rule } else { LabelKind::Expr } });
            }
            match self.keyword() {
                Some(End) => owed = owed.saturating_sub(1),
                Some(Do) if owed == 0 => owed = 1,
                _ => {}
            }
            self.advance();
            has_moved = true;
        }
    }
}
