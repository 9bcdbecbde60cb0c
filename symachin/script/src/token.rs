use symachin_algebra::expr::Name;

use crate::error::{Error, short};
use crate::source::Span;

#[derive(Clone)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

#[derive(Clone)]
pub enum TokenKind {
    Word(Name),
    Quoted(Name),
    /// As it is written.
    Number(Name),
    Reference(Name),
    Punct(Punct),
    Comment(Comment),
    /// It is reported only when the parser comes to it, so that the statements before it run.
    Bad(Error),
    End,
}

#[derive(Clone)]
pub struct Comment {
    pub text: String,
    /// Written with `///`.
    pub is_doc: bool,
}

macro_rules! punctuation {
    ($($variant:ident $text:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Punct { $($variant,)* }

        impl Punct {
            /// Longer signs come before those that they start with.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn text(self) -> &'static str {
                match self { $(Self::$variant => $text,)* }
            }
        }
    };
}

punctuation! {
    Arrow "->" Plus "+" Minus "-" Star "*" Caret "^" Slash "/" Open "(" Close ")" Semicolon ";" Comma ","
    OpenSquare "[" CloseSquare "]" OpenCurly "{" CloseCurly "}" Through "..=" Until ".." DoubleColon "::" Colon ":"
    Equal "==" Equals "=" NotEqual "!=" Not "!" LessEqual "<=" Less "<" GreaterEqual ">=" Greater ">"
    And "&&" Ampersand "&" Or "||" Bar "|" At "@" Question "?"
}

impl TokenKind {
    /// As `print` writes it.
    pub fn text(&self) -> &str {
        match self {
            Self::Word(text) | Self::Quoted(text) | Self::Number(text) | Self::Reference(text) => text,
            Self::Punct(sign) => sign.text(),
            Self::Comment(_) | Self::Bad(_) | Self::End => "",
        }
    }

    /// As a message names it.
    pub fn described(&self) -> String {
        match self {
            Self::End => "the end of the script".into(),
            _ => format!("`{}`", self.written()),
        }
    }

    pub fn written(&self) -> String {
        match self {
            Self::Quoted(text) => format!("\"{}\"", short(text)),
            Self::Reference(name) => format!("${}", short(name)),
            _ => short(self.text()),
        }
    }
}
