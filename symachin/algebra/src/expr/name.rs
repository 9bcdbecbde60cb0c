use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

/// The words that never name a symbol without quotes.
pub const RESERVED: [&str; 16] = [
    "apply", "assert", "by", "define", "end", "eval", "group", "in", "include", "other", "print", "printf", "printn",
    "replace", "to", "with",
];

/// Ordered as people count: `a2` before `a10`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Name(Arc<str>);

impl Name {
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Of the ways to write a symbol, the one that it is known by: `pi` for `π`, and the Greek `μ` for the micro sign.
    #[must_use]
    pub fn as_symbol(&self) -> Self {
        match self.as_str() {
            "π" => "pi".into(),
            name if name.contains('\u{b5}') => name.replace('\u{b5}', "μ").as_str().into(),
            _ => self.clone(),
        }
    }

    /// Whether a character may be part of a word without quotes.
    #[inline]
    pub fn is_word_character(character: char) -> bool {
        match character {
            'a'..='z' | 'A'..='Z' | '0'..='9' | '_' | '.' | '\'' | '%' | '\\' | '`' | '~' => true,
            _ if character.is_ascii() => false,
            _ => !character.is_whitespace() && !character.is_control() && !TYPOGRAPHY.contains(character),
        }
    }

    fn needs_quotes(&self) -> bool {
        let text = self.as_str();
        let starts_as_number = text.strip_prefix('.').unwrap_or(text).starts_with(|c: char| c.is_ascii_digit());
        text.is_empty()
            || starts_as_number
            || text.contains("..")
            || RESERVED.contains(&text)
            || !text.chars().all(Self::is_word_character)
    }

    /// As a script must write it.
    pub fn written(&self) -> std::borrow::Cow<'_, str> {
        if self.needs_quotes() { format!("\"{}\"", self.0).into() } else { self.as_str().into() }
    }
}

/// What text pasted from a paper has for blanks, operators, quotes and powers.
const TYPOGRAPHY: &str = "\u{200b}\u{200c}\u{200d}\u{2060}\u{feff}\u{ad}−–·⋅∙×∗÷→≤≥≠“”„’′⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺";

impl From<&str> for Name {
    fn from(text: &str) -> Self {
        Self(text.into())
    }
}

impl std::borrow::Borrow<str> for Name {
    fn borrow(&self) -> &str {
        &self.0
    }
}

impl std::ops::Deref for Name {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl Ord for Name {
    fn cmp(&self, other: &Self) -> Ordering {
        /// The digits at the start, less leading zeros, and what follows them.
        fn number(text: &[u8]) -> (&[u8], &[u8]) {
            let (digits, rest) = text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count());
            (&digits[digits.iter().take_while(|&&digit| digit == b'0').count()..], rest)
        }
        if Arc::ptr_eq(&self.0, &other.0) {
            return Ordering::Equal;
        }
        let (mut a, mut b) = (self.0.as_bytes(), other.0.as_bytes());
        while let ([x, a_rest @ ..], [y, b_rest @ ..]) = (a, b) {
            let order;
            (order, a, b) = if x.is_ascii_digit() && y.is_ascii_digit() {
                let ((x, a_rest), (y, b_rest)) = (number(a), number(b));
                ((x.len(), x).cmp(&(y.len(), y)), a_rest, b_rest)
            } else {
                (x.cmp(y), a_rest, b_rest)
            };
            if order.is_ne() {
                return order;
            }
        }
        a.len().cmp(&b.len()).then_with(|| self.0.cmp(&other.0))
    }
}

impl PartialOrd for Name {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
