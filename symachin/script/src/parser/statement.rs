use std::sync::Arc;

use super::{Keyword, Parser};
use crate::error::Result;
use crate::syntax::{
    Assignment, LabelKind, Manner, Node, PrintItem, Replacement, Report, Statement, StatementKind, Word,
};
use crate::token::{Punct, TokenKind};

impl Parser<'_> {
    /// `None` at the end of the script.
    pub fn next_statement(&mut self) -> Result<Option<Statement>> {
        (self.open_blocks, self.open_functions, self.is_in_type, self.depth) = (0, 0, false, 0);
        self.labels.clear();
        while self.eat(Punct::Semicolon) {}
        if self.is_at_end() { Ok(None) } else { self.statement().map(Some) }
    }

    pub(super) fn statement(&mut self) -> Result<Statement> {
        let start = self.next().span;
        let before = self.comments.partition_point(|comment| comment.1.start < start.start);
        let comments = self.comments.drain(..before).collect();
        let is_const = self.eat_keyword(Keyword::Const);
        let kind = if self.is(Punct::OpenSquare) { self.labelled()? } else { self.unlabelled()? };
        let statement = Statement { kind, span: self.since(start), is_const, comments };
        if is_const && !statement.is_assertion() {
            return Err(self.error(start, "only an `assert`, or an `eval` that ends in one, can be `const`"));
        }
        self.comments.retain(|comment| comment.1.start >= statement.span.end);
        Ok(statement)
    }

    pub(super) fn label(&mut self) -> Result<Word> {
        self.expect(Punct::OpenSquare)?;
        let label = self.any_word("the name of a label")?;
        if !self.eat(Punct::CloseSquare) {
            let message = format!("expected `]` after the name of the label, found {}", self.next().kind.described());
            return Err(self
                .error(self.next().span, message)
                .help("a label is one word; put any other name in quotes"));
        }
        Ok(label)
    }

    fn labelled(&mut self) -> Result<StatementKind> {
        use Keyword::{Apply, Define, Eval, Group, Matrix, Replace, Rewrite};
        let (label, keyword) = (self.label()?, self.keyword());
        if self.open_blocks == 0 && keyword != Some(Group) {
            let is_rule =
                crate::error::nearest(self.next().kind.text(), [Define.text()]).is_some() || keyword == Some(Define);
            self.labels.push(Assignment {
                label: label.clone(),
                kind: if is_rule { LabelKind::Rule } else { LabelKind::Expr },
            });
        }
        if self.eat(Punct::Colon) {
            return Ok(StatementKind::Assign { label, value: self.last_expression()? });
        }
        let parse: fn(&mut Self, Word) -> Result<StatementKind> = match keyword {
            Some(Define) => |parser, label| Ok(StatementKind::Define { label, replacements: parser.replacements()? }),
            Some(Apply) => Self::apply,
            Some(Replace) => Self::replace,
            Some(Rewrite) => Self::rewrite,
            Some(Matrix) => Self::matrix,
            Some(Group) => |parser, label| parser.group(Some(label)),
            Some(Eval) => |parser, label| parser.eval(Some(label)),
            _ => return Err(self.unexpected("`:`", &[Apply, Define, Eval, Group, Matrix, Replace, Rewrite])),
        };
        self.advance();
        parse(self, label)
    }

    fn unlabelled(&mut self) -> Result<StatementKind> {
        if let Some(keyword @ (Keyword::Import | Keyword::Include | Keyword::Export)) =
            self.keyword().filter(|_| self.open_functions > 0)
        {
            return Err(self.error(self.next().span, format!("`{}` cannot stand inside a function", keyword.text())));
        }
        let parse: fn(&mut Self) -> Result<StatementKind> = match self.keyword() {
            Some(Keyword::Return) => Self::return_value,
            Some(Keyword::Breakpoint) => |parser| parser.finish(&[]).map(|()| StatementKind::Breakpoint),
            Some(Keyword::Try) => Self::try_block,
            Some(Keyword::Infix | Keyword::Prefix | Keyword::Postfix) => Self::notation,
            Some(Keyword::Type) => Self::type_statement,
            Some(Keyword::Plot) => Self::plot,
            Some(Keyword::Assert) => Self::assert,
            Some(Keyword::Assume) => Self::assume,
            Some(Keyword::Complex) => |parser| Ok(StatementKind::Complex { symbols: parser.last_symbols()? }),
            Some(Keyword::Forget) => |parser| Ok(StatementKind::Forget { symbols: parser.last_symbols()? }),
            Some(Keyword::Group) => |parser| parser.group(None),
            Some(Keyword::Eval) => |parser| parser.eval(None),
            Some(Keyword::Print) => Self::print,
            Some(Keyword::Printf) => |parser| Ok(StatementKind::Printf { value: parser.last_expression()? }),
            Some(Keyword::Printn) => |parser| Ok(StatementKind::Printn { value: parser.last_expression()? }),
            Some(Keyword::Latex) => |parser| Ok(StatementKind::Latex { value: parser.last_expression()? }),
            Some(Keyword::Include) => Self::include,
            Some(Keyword::Use) => Self::use_rules,
            Some(Keyword::Function) => Self::function,
            Some(Keyword::Clear) => Self::clear,
            Some(Keyword::Export) => Self::export,
            Some(Keyword::Operator) => Self::operators,
            Some(Keyword::Import) => Self::import,
            Some(Keyword::Unit) => Self::unit,
            Some(Keyword::Declare) => Self::declare,
            Some(Keyword::Index) => Self::index,
            Some(Keyword::For) => Self::for_loop,
            Some(Keyword::While) => Self::while_loop,
            Some(Keyword::If) => Self::branch,
            Some(
                keyword @ (Keyword::Define | Keyword::Apply | Keyword::Replace | Keyword::Rewrite | Keyword::Matrix),
            ) => {
                let keyword = keyword.text();
                return Err(self
                    .error(self.next().span, format!("`{keyword}` needs a label for its result"))
                    .help(format!("write `[name] {keyword} ...`")));
            }
            _ if matches!(self.peek(1), TokenKind::Punct(Punct::Equals | Punct::Colon)) => {
                let name = crate::error::short(self.next().kind.text());
                return Err(self
                    .unexpected("a statement", &[])
                    .help(format!("to label an expression, write `[{name}]: ...;`")));
            }
            _ => {
                let closers = [Keyword::End, Keyword::Else, Keyword::Elif, Keyword::Catch]
                    .into_iter()
                    .filter(|_| self.open_blocks > 0);
                return Err(self.unexpected(
                    "a statement",
                    &Keyword::STATEMENTS.iter().copied().chain(closers).collect::<Vec<_>>(),
                ));
            }
        };
        self.advance();
        parse(self)
    }

    /// An expression and the `;` after it.
    pub(super) fn last_expression(&mut self) -> Result<Node> {
        let node = self.expression()?;
        self.finish(&[])?;
        Ok(node)
    }

    pub(super) fn rule(&mut self) -> Result<Word> {
        match &self.next().kind {
            TokenKind::Reference(name) => Ok(Word { name: name.clone(), span: self.advance() }),
            _ => Err(self.unexpected("a rule, as `$name`", &[])),
        }
    }

    pub fn replacement(&mut self) -> Result<Replacement> {
        let start = self.next().span;
        let mut priority = None;
        if matches!(self.peek(1), TokenKind::Punct(Punct::Colon))
            && let TokenKind::Number(digits) = &self.next().kind
        {
            priority = Some(
                digits.parse().map_err(|_| self.error(start, "the precedence of a replacement is a whole number"))?,
            );
            self.advance();
            self.advance();
        }
        let left = self.expression()?;
        self.expect(Punct::Arrow)?;
        let right = Arc::new(self.expression()?);
        let guard = if self.eat_keyword(Keyword::When) { Some(Arc::new(self.expression()?)) } else { None };
        Ok(Replacement { priority, left, right, guard, span: self.since(start) })
    }

    /// The text of a rule, with or without `define` and `end`.
    pub fn lone_rule(&mut self) -> Result<Vec<Replacement>> {
        let mut replacements =
            if self.eat_keyword(Keyword::Define) { self.replacements()? } else { vec![self.replacement()?] };
        while !self.is_at_end() {
            self.finish(&[Keyword::When])?;
            if !self.is_at_end() {
                replacements.push(self.replacement()?);
            }
        }
        Ok(replacements)
    }

    fn apply(&mut self, label: Word) -> Result<StatementKind> {
        let rule = self.rule()?;
        let manner = if self.eat_keyword(Keyword::Linearly) { Manner::Linearly } else { Manner::Everywhere };
        if !self.eat_keyword(Keyword::To) {
            return Err(self.unexpected("the word `to`", &[Keyword::To, Keyword::Linearly]));
        }
        Ok(StatementKind::Apply { label, rule, manner, to: self.last_expression()? })
    }

    fn replace(&mut self, label: Word) -> Result<StatementKind> {
        let replacement = self.replacement()?;
        self.expect_keyword(Keyword::In)?;
        Ok(StatementKind::Replace { label, replacement, within: self.last_expression()? })
    }

    fn rewrite(&mut self, label: Word) -> Result<StatementKind> {
        let value = self.expression()?;
        self.expect_keyword(Keyword::With)?;
        let (mut stages, mut reports) = (vec![self.separated(Punct::Comma, Self::rule)?], Vec::new());
        while self.eat_keyword(Keyword::Then) {
            stages.push(self.separated(Punct::Comma, Self::rule)?);
        }
        let known = [(Keyword::Trace, Report::Trace), (Keyword::Profile, Report::Profile)];
        while let Some(&(_, report)) = known.iter().find(|(keyword, _)| self.eat_keyword(*keyword)) {
            reports.push(report);
        }
        self.finish(&[Keyword::Then, Keyword::Trace, Keyword::Profile])?;
        Ok(StatementKind::Rewrite { label, value, stages, reports })
    }

    fn use_rules(&mut self) -> Result<StatementKind> {
        let rules = self.separated(Punct::Comma, Self::rule)?;
        self.finish(&[])?;
        Ok(StatementKind::Use { rules })
    }

    fn assert(&mut self) -> Result<StatementKind> {
        let sides = self.separated(Punct::Equals, Self::expression)?;
        let facts =
            if self.eat_keyword(Keyword::When) { self.separated(Punct::Comma, Self::expression)? } else { Vec::new() };
        let message = if self.eat_keyword(Keyword::Else) { Some(self.expression()?) } else { None };
        self.finish(&[])?;
        Ok(StatementKind::Assert { sides, facts, message })
    }

    /// `integer` is a symbol like any other unless a name follows it.
    fn assume(&mut self) -> Result<StatementKind> {
        if !matches!(self.peek(1), TokenKind::Punct(_)) && self.eat_keyword(Keyword::Integer) {
            return Ok(StatementKind::Integers { symbols: self.last_symbols()? });
        }
        let conditions = self.separated(Punct::Comma, Self::expression)?;
        self.finish(&[]).map(|()| StatementKind::Assume { conditions })
    }

    fn last_symbols(&mut self) -> Result<Vec<Word>> {
        let symbols = self.separated(Punct::Comma, |parser| parser.name("a symbol"))?;
        self.finish(&[]).map(|()| symbols)
    }

    fn print(&mut self) -> Result<StatementKind> {
        let mut items = Vec::new();
        while !self.eat(Punct::Semicolon) {
            let token = self.next();
            items.push(match &token.kind {
                TokenKind::End | TokenKind::Bad(_) => return Err(self.unexpected("`;`", &[])),
                TokenKind::Reference(name) => PrintItem::Reference(Word { name: name.clone(), span: token.span }),
                kind => PrintItem::Text(kind.text().into()),
            });
            self.advance();
        }
        Ok(StatementKind::Print { items })
    }

    /// Without quotes, the path is all the tokens that touch.
    fn include(&mut self) -> Result<StatementKind> {
        let (start, is_quoted) = (self.next().span, matches!(self.next().kind, TokenKind::Quoted(_)));
        let mut path = String::new();
        loop {
            let is_part = !self.is(Punct::Semicolon)
                && !matches!(self.next().kind, TokenKind::End | TokenKind::Bad(_) | TokenKind::Reference(_));
            if !is_part
                || (!path.is_empty() && (is_quoted || !self.touches_previous()))
                || self.next().kind.text().is_empty()
            {
                break;
            }
            path += self.next().kind.text();
            self.advance();
        }
        if path.is_empty() {
            return Err(self.unexpected("the name of a file", &[]));
        }
        let path = Word { name: path.as_str().into(), span: self.since(start) };
        self.eat(Punct::Semicolon);
        Ok(StatementKind::Include { path, loaded: None })
    }
}
