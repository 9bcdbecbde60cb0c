//! Text to tokens.

use symachin_algebra::expr::Name;

use crate::error::{Error, ErrorKind};
use crate::source::{Position, Span};
use crate::token::{Comment, Punct, Token, TokenKind};

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const PRIMES: [char; 2] = ['’', '′'];

pub struct Lexer<'a> {
    rest: &'a str,
    position: Position,
    /// Inside a run of superscripts, whose `^` has been given.
    is_raised: bool,
    /// A long script has few different words, and they are stored once.
    words: hashbrown::HashSet<Name>,
}

fn bad(message: impl Into<String>, help: &str) -> TokenKind {
    TokenKind::Bad(Error::new(ErrorKind::Syntax, message).help(help))
}

/// The operators of a typeset paper.
fn typeset_sign(character: char) -> Option<Punct> {
    Some(match character {
        '−' | '–' => Punct::Minus,
        '·' | '⋅' | '∙' | '×' | '∗' => Punct::Star,
        '÷' => Punct::Slash,
        '→' => Punct::Arrow,
        '≤' => Punct::LessEqual,
        '≥' => Punct::GreaterEqual,
        '≠' => Punct::NotEqual,
        _ => return None,
    })
}

/// `rest` starts with the character.
fn starts_word(character: char, rest: &str) -> bool {
    (Name::is_word_character(character) || PRIMES.contains(&character)) && !rest.starts_with("..")
}

fn word_length(text: &str) -> usize {
    text.char_indices()
        .find(|&(index, character)| !starts_word(character, &text[index..]))
        .map_or(text.len(), |end| end.0)
}

/// The length of the number that `text` starts with, or 0.
pub fn number_length(text: &str) -> usize {
    let digits = |from: usize| from + text[from..].bytes().take_while(u8::is_ascii_digit).count();
    let whole = digits(0);
    let has_point = text[whole..].starts_with('.') && !text[whole..].starts_with("..");
    let mantissa = if has_point { digits(whole + 1) } else { whole };
    if mantissa == usize::from(has_point) {
        return 0;
    }
    let Some(exponent) = text[mantissa..].strip_prefix(['e', 'E']) else { return mantissa };
    let unsigned = text.len() - exponent.strip_prefix(['+', '-', '−']).unwrap_or(exponent).len();
    if digits(unsigned) > unsigned { digits(unsigned) } else { mantissa }
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self::starting_at(text, Position { line: 1, column: 1 })
    }

    pub fn starting_at(text: &'a str, position: Position) -> Self {
        Self { rest: text, position, is_raised: false, words: hashbrown::HashSet::new() }
    }

    fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        self.position = self.position.after(taken);
        taken
    }

    fn scan(&mut self, first: char) -> TokenKind {
        let is_superscript = (!first.is_ascii() && SUPERSCRIPTS.contains(first)) || matches!(first, '⁻' | '⁺');
        if is_superscript != std::mem::replace(&mut self.is_raised, is_superscript) && is_superscript {
            return TokenKind::Punct(Punct::Caret);
        }
        match first {
            '#' => self.line_comment(),
            '/' if self.rest.starts_with("//") => self.line_comment(),
            '/' if self.rest.starts_with("/*") => self.block_comment(),
            '"' | '“' | '”' | '„' => self.quoted(first),
            '$' => self.reference(),
            _ if is_superscript => self.superscript(first),
            _ if starts_word(first, self.rest) => self.word_or_number(),
            _ => {
                let sign = Punct::ALL.iter().copied().find(|sign| self.rest.starts_with(sign.text()));
                self.take(sign.map_or(first.len_utf8(), |sign| sign.text().len()));
                let unexpected =
                    || bad(format!("unexpected character U+{:04X}", u32::from(first)), "is this a text file?");
                sign.or(typeset_sign(first)).map_or_else(unexpected, TokenKind::Punct)
            }
        }
    }

    fn line_comment(&mut self) -> TokenKind {
        let line = self.take(self.rest.find('\n').unwrap_or(self.rest.len()));
        let text = line.trim_start_matches(&line[..1]);
        TokenKind::Comment(Comment { text: text.into(), is_doc: line.strip_prefix("///") == Some(text) })
    }

    fn block_comment(&mut self) -> TokenKind {
        self.take(2);
        let Some(length) = self.rest.find("*/") else {
            self.rest = "";
            return bad("this comment never ends", "close it with `*/`");
        };
        TokenKind::Comment(Comment { text: self.take(length + 2)[..length].trim_matches('*').into(), is_doc: false })
    }

    fn quoted(&mut self, opening: char) -> TokenKind {
        self.take(opening.len_utf8());
        let closes = |character: char| character == '"' || (opening != '"' && matches!(character, '“' | '”'));
        let Some((length, closing)) = self.rest.char_indices().find(|character| closes(character.1)) else {
            self.rest = "";
            return bad("this quoted text never ends", "close it with `\"`");
        };
        TokenKind::Quoted(self.take(length + closing.len_utf8())[..length].into())
    }

    fn reference(&mut self) -> TokenKind {
        self.take(1);
        match self.rest.chars().next() {
            Some(quote @ ('"' | '“')) => match self.quoted(quote) {
                TokenKind::Quoted(name) => TokenKind::Reference(name),
                other => other,
            },
            Some('{') => bad("`${...}` is a Rust expression, which only `symachin!` takes", "a label is `$name`"),
            _ if word_length(self.rest) == 0 => {
                bad("expected a label after `$`", "write `$name` with no space, or `\"$\"` for the sign itself")
            }
            _ => TokenKind::Reference(self.word(word_length(self.rest))),
        }
    }

    fn word(&mut self, length: usize) -> Name {
        let word = self.take(length);
        if word.is_ascii() {
            self.words.get_or_insert_with(word, |word| word.into()).clone()
        } else {
            word.replace(PRIMES, "'").replace('−', "-").as_str().into()
        }
    }

    fn word_or_number(&mut self) -> TokenKind {
        let (word, number) = (word_length(self.rest), number_length(self.rest));
        if number >= word { TokenKind::Number(self.word(number)) } else { TokenKind::Word(self.word(word)) }
    }

    fn superscript(&mut self, first: char) -> TokenKind {
        if matches!(first, '⁻' | '⁺') {
            self.take(first.len_utf8());
            return TokenKind::Punct(if first == '⁻' { Punct::Minus } else { Punct::Plus });
        }
        let raised = self.take(self.rest.find(|c| !SUPERSCRIPTS.contains(c)).unwrap_or(self.rest.len()));
        let digit = |raised| SUPERSCRIPTS.chars().zip('0'..='9').find(|pair| pair.0 == raised).map(|pair| pair.1);
        TokenKind::Number(raised.chars().filter_map(digit).collect::<String>().as_str().into())
    }
}

impl Iterator for Lexer<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        self.take(self.rest.len() - self.rest.trim_start().len());
        let (first, start) = (self.rest.chars().next()?, self.position);
        let kind = self.scan(first);
        Some(Token { kind, span: Span { start, end: self.position } })
    }
}
