//! What was probably meant, when the next token is not the expected one.

use symachin_algebra::expr::RESERVED;

use super::{Keyword, Parser};
use crate::error::{Error, nearest, short};
use crate::lexer::number_length;
use crate::token::{Punct, TokenKind};

fn is_plain_word(kind: &TokenKind) -> bool {
    matches!(kind, TokenKind::Word(word) if !RESERVED.contains(&word.as_str()))
}

impl Parser<'_> {
    /// `keywords` are those that could have stood here.
    pub(super) fn unexpected(&mut self, expected: &str, keywords: &[Keyword]) -> Error {
        let after = self.peek(1).clone();
        let (previous, next) = (&self.previous, self.next());
        if let TokenKind::Bad(error) = &next.kind {
            return error.clone().at(self.source, next.span);
        }
        let message = format!("expected {expected}, found {}", next.kind.described());
        let error = self.error(next.span, &message);
        let is_operand = |kind: &TokenKind| {
            is_plain_word(kind) || matches!(kind, TokenKind::Number(_) | TokenKind::Quoted(_) | TokenKind::Reference(_))
        };
        let ends_operand =
            is_operand(&previous.kind) || matches!(previous.kind, TokenKind::Punct(Punct::Close | Punct::CloseCurly));
        let starts_operand =
            is_operand(&next.kind) || matches!(next.kind, TokenKind::Punct(Punct::Open | Punct::OpenCurly));
        let starts_statement = self.is(Punct::OpenSquare)
            || self.is_at_end()
            || self
                .keyword()
                .is_some_and(|keyword| !is_plain_word(&next.kind) || Keyword::STATEMENTS.contains(&keyword));

        if let TokenKind::Word(word) = &next.kind
            && let Some(meant) = nearest(word, keywords.iter().map(|keyword| keyword.text())).filter(|_| word.len() > 1)
        {
            let case = if word.eq_ignore_ascii_case(meant) { "keywords are in lower case: " } else { "" };
            return error.help(format!("{case}did you mean `{meant}`?"));
        }
        match (&previous.kind, &next.kind, &after) {
            (TokenKind::Punct(Punct::Star), TokenKind::Punct(Punct::Star), _) => self
                .error(previous.span.to(next.span), "`**` is not an operator")
                .help("a power is written with `^`, as in `x^2`"),
            (TokenKind::Number(whole), TokenKind::Punct(Punct::Comma), TokenKind::Number(fraction))
                if self.touches_previous() =>
            {
                let help = format!("use a decimal point: `{}.{}`", short(whole), short(fraction));
                self.error(next.span, "a number cannot have a decimal comma").help(help)
            }
            _ if expected == "`;`"
                && (self.is_at_end() || (starts_statement && next.span.start.line > previous.span.end.line)) =>
            {
                self.error(previous.span, message).help("end the statement with `;` after this")
            }
            _ if ends_operand && starts_operand && expected.starts_with('`') && !self.previous_is_a_keyword() => {
                let (left, right) = (previous.kind.written(), next.kind.written());
                self.error(
                    previous.span.to(next.span),
                    format!("an operator is missing between `{left}` and `{right}`"),
                )
                .help(format!("write a product as `{left}*{right}`"))
            }
            (_, TokenKind::Word(word), _)
                if RESERVED.contains(&word.as_str()) && !expected.starts_with('`') && keywords.is_empty() =>
            {
                error.help(format!("`{word}` is reserved; a symbol of that name is written `\"{word}\"`"))
            }
            (TokenKind::Punct(Punct::Bar), ..) if expected == "an expression" => {
                error.help("`|x| E` is a function; an absolute value is `abs(x)`")
            }
            (_, TokenKind::Punct(Punct::Equals), _) if expected == "`:`" => {
                error.help("a label is assigned with a colon: `[name]: a + b;`")
            }
            (_, TokenKind::Punct(Punct::Equals), _) if matches!(expected, "`then`" | "`do`" | "`,` or `)`") => {
                error.help("a comparison is written `==`")
            }
            _ => error,
        }
    }

    fn previous_is_a_keyword(&self) -> bool {
        matches!(&self.previous.kind, TokenKind::Word(word) if Keyword::find(word).is_some())
    }

    /// For a word such as `2a` in an expression.
    pub(super) fn number_with_letters(&self, word: &str) -> Error {
        let (number, rest) = word.split_at(number_length(word));
        let help = if rest.starts_with(['.', '_', '\'']) {
            "a number has digits, at most one point, and perhaps an exponent: `1250.5`, `3.4e-4`".to_owned()
        } else {
            format!("write a product as `{}*{}`", short(number), short(rest))
        };
        self.error(self.next().span, format!("`{}` is neither a number nor a symbol", short(word))).help(help)
    }
}
