//! Tokens to syntax, one statement at a time.
//!
//! ```text
//! statement   = ["const"] [label] (":" E ";" | "define" {replacement ";"} "end"
//!             | "apply" ref ["linearly"] "to" E ";" | "replace" replacement "in" E ";"
//!             | "rewrite" E "with" refs {"then" refs} {"trace" | "profile"} ";"
//!             | "group" E "by" {label (E | "other") ";"} "end"
//!             | "eval" E ["digits" E] (";" | ["with" {(name | "other") "=" E ";"}] ("end" | "assert" E ["within" E] ";"))
//!             | "matrix" name ["by" name] ["::" E ["per" E]] {names "->" E ";"} "end")
//!             | "assert" E {"=" E} ";" | "print" {token} ";" | ("printf" | "printn" | "latex") E ";"
//!             | "include" path [";"] | "import" name ";" | "use" refs ";" | "clear" names ";"
//!             | "function" name "(" names ")" ["=" E | "derivatives" E {"," E}] ";"
//!             | "export" "fn" name ["<" ("f32" | "f64") ">"] "(" (name | ref) {"," ...} ")" "=" E ";"
//!             | "operator" name ["(" names ")"] {"," ...} ";"
//!             | "unit" name [quoted] ["=" E] ";" | "declare" names "::" E ";" | "index" name "=" "[" names "]" ";"
//!             | "for" name "in" sequence "do" {statement} "end" | "while" E "do" {statement} "end"
//!             | "if" E "then" {statement} ["else" {statement}] "end"
//!             | "function" name "(" ["hold"] name {"," ...} ")" "do" {statement} "end" | "return" E ";" | "breakpoint" ";"
//!             | "try" {statement} "catch" {statement} "end" | "import" path "as" name ";"
//!             | ("infix" | "prefix") name ["like" operator] ";" | "postfix" name ";"
//!             | "declare" (name | ref) {"," ...} "::" scheme ";" | "type" (name ["=" scheme] | ref) ";"
//!             | "plot" E "for" name "in" E ".." E ";"
//! scheme      = {("for_unit" | "for_index") names ":"} type
//! type        = "(" type {"," type} ")" "->" type | "List" "(" type ")" | E ["per" E]
//! replacement = [integer ":"] E "->" E ["when" E]
//! sequence    = E [(".." | "..=") E]
//! E           = ("+" | "-" | "!") E | E infix E | operand {"[" E "]"}, by the table of precedence
//! operand     = number | name ["(" E {"," E} ")"] | ref | "?" name | "(" E ")" | "{" E "}"
//!             | "[" E {"," E} "]" | "[" E {"for" name "in" sequence | "if" E} "]"
//!             | "|" names "|" E | "let" target "=" E {"," ...} "in" E | operand "(" E {"," E} ")" | operand "!"
//! ```
//! An `if` may also have `"elif" E "then" {statement}`, an `assert` `"else" E`, and an `eval` `"in" E`.

mod blocks;
mod declarations;
mod expression;
mod keyword;
mod mistakes;
mod programs;
mod recovery;
mod statement;
mod types;

use std::collections::VecDeque;
use std::sync::Arc;

use symachin_algebra::expr::{Limit, RESERVED};
use symachin_kernel::stack;

use crate::error::{Error, ErrorKind, Result};
use crate::lexer::Lexer;
use crate::source::{Position, Source, Span};
use crate::syntax::{Assignment, Word};
use crate::token::{Comment, Punct, Token, TokenKind};

pub use keyword::Keyword;

pub struct Parser<'a> {
    tokens: Box<dyn Iterator<Item = Token> + Send + 'a>,
    source: &'a Arc<Source>,
    /// The next token, and any after it that were looked at.
    ahead: VecDeque<Token>,
    previous: Token,
    comments: Vec<(Comment, Span)>,
    depth: u64,
    most_depth: u64,
    /// For recovery: the `end`s that are owed, and the labels of the outermost statement being read.
    open_blocks: u32,
    labels: Vec<Assignment>,
    /// The operators that scripts have declared so far.
    pub notations: symachin_algebra::print::Notations,
    /// How many bodies of functions are open.
    open_functions: u32,
    /// Within a type, `!` names a vector over an index set.
    is_in_type: bool,
}

impl<'a> Parser<'a> {
    pub fn new(source: &'a Arc<Source>, most_depth: u64) -> Self {
        Self::of_tokens(source, Lexer::new(&source.text), most_depth)
    }

    pub fn of_tokens(
        source: &'a Arc<Source>,
        tokens: impl Iterator<Item = Token> + Send + 'a,
        most_depth: u64,
    ) -> Self {
        let start = Position { line: 1, column: 1 };
        let previous = Token { kind: TokenKind::End, span: Span { start, end: start } };
        let (ahead, comments, labels) = (VecDeque::new(), Vec::new(), Vec::new());
        let mut parser = Self {
            tokens: Box::new(tokens),
            source,
            ahead,
            previous,
            comments,
            depth: 0,
            most_depth,
            open_blocks: 0,
            notations: Default::default(),
            open_functions: 0,
            is_in_type: false,
            labels,
        };
        parser.fetch();
        parser
    }

    /// The comments after the last statement.
    pub fn take_comments(&mut self) -> Vec<(Comment, Span)> {
        std::mem::take(&mut self.comments)
    }

    pub fn is_at_end(&self) -> bool {
        matches!(self.next().kind, TokenKind::End)
    }

    /// After an error: whether more text could have mended it.
    pub fn wants_more(&self) -> bool {
        let is_open = || self.source.excerpt(self.next().span).starts_with(['"', '“', '/']);
        self.is_at_end() || (matches!(self.next().kind, TokenKind::Bad(_)) && is_open())
    }

    /// Where the last token that was read ends.
    pub fn position(&self) -> Position {
        self.previous.span.end
    }

    fn fetch(&mut self) {
        for token in self.tokens.by_ref() {
            match token.kind {
                TokenKind::Comment(comment) => self.comments.push((comment, token.span)),
                _ => return self.ahead.push_back(token),
            }
        }
        let end = self.ahead.back().unwrap_or(&self.previous).span.end;
        self.ahead.push_back(Token { kind: TokenKind::End, span: Span { start: end, end } });
    }

    fn next(&self) -> &Token {
        &self.ahead[0]
    }

    fn peek(&mut self, distance: usize) -> &TokenKind {
        while self.ahead.len() <= distance {
            self.fetch();
        }
        &self.ahead[distance].kind
    }

    fn advance(&mut self) -> Span {
        self.peek(1);
        if let Some(token) = self.ahead.pop_front() {
            self.previous = token;
        }
        self.previous.span
    }

    /// From `start` to the last token that was read.
    fn since(&self, start: Span) -> Span {
        start.to(self.previous.span)
    }

    fn touches_previous(&self) -> bool {
        self.previous.span.end == self.next().span.start
    }

    fn is(&self, sign: Punct) -> bool {
        matches!(self.next().kind, TokenKind::Punct(own) if own == sign)
    }

    fn eat(&mut self, sign: Punct) -> bool {
        self.is(sign) && self.advance().is_known()
    }

    fn expect(&mut self, sign: Punct) -> Result<()> {
        if self.eat(sign) { Ok(()) } else { Err(self.unexpected(&format!("`{}`", sign.text()), &[])) }
    }

    fn keyword(&self) -> Option<Keyword> {
        match &self.next().kind {
            TokenKind::Word(word) => Keyword::find(word),
            _ => None,
        }
    }

    fn eat_keyword(&mut self, keyword: Keyword) -> bool {
        matches!(&self.next().kind, TokenKind::Word(word) if word.as_str() == keyword.text())
            && self.advance().is_known()
    }

    fn expect_keyword(&mut self, keyword: Keyword) -> Result<()> {
        if self.eat_keyword(keyword) {
            Ok(())
        } else {
            Err(self.unexpected(&format!("`{}`", keyword.text()), &[keyword]))
        }
    }

    /// The `;` of a statement that could also have gone on with one of these keywords.
    fn finish(&mut self, clauses: &[Keyword]) -> Result<()> {
        if self.eat(Punct::Semicolon) { Ok(()) } else { Err(self.unexpected("`;`", clauses)) }
    }

    /// A word that could be a symbol.
    fn name(&mut self, what: &str) -> Result<Word> {
        self.name_as_spelt(what).map(Word::into_symbol)
    }

    fn name_as_spelt(&mut self, what: &str) -> Result<Word> {
        match &self.next().kind {
            TokenKind::Word(name) if RESERVED.contains(&name.as_str()) || crate::lexer::number_length(name) > 0 => {
                Err(self.unexpected(what, &[]))
            }
            TokenKind::Word(name) | TokenKind::Quoted(name) => Ok(Word { name: name.clone(), span: self.advance() }),
            _ => Err(self.unexpected(what, &[])),
        }
    }

    /// Any word, even a reserved one or a number.
    fn any_word(&mut self, what: &str) -> Result<Word> {
        match &self.next().kind {
            TokenKind::Word(name) | TokenKind::Quoted(name) | TokenKind::Number(name) => {
                Ok(Word { name: name.clone(), span: self.advance() })
            }
            _ => Err(self.unexpected(what, &[])),
        }
    }

    fn separated<T>(&mut self, separator: Punct, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Items with commas between them and perhaps after, up to the closing sign.
    fn enclosed<T>(&mut self, closing: Punct, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(closing) {
            items.push(item(self)?);
            if !self.eat(Punct::Comma) && !self.is(closing) {
                return Err(self.unexpected(&format!("`,` or `{}`", closing.text()), &[]));
            }
        }
        Ok(items)
    }

    fn error(&self, span: Span, message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Syntax, message).at(self.source, span)
    }

    fn deepen(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth > self.most_depth {
            return Err(Error::from(symachin_kernel::error::Error::Limit(Limit::Nesting, self.most_depth))
                .at(self.source, self.previous.span));
        }
        Ok(())
    }

    fn nested<T: Send>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T> + Send) -> Result<T> {
        let depth = self.depth;
        let parsed = self.deepen().and_then(|()| stack::deeper(|| parse(self)));
        self.depth = depth;
        parsed
    }
}
