//! Symbols as identifiers in generated code.

use std::collections::HashSet;

use crate::print::letter_name;

pub const RUST_KEYWORDS: [&str; 53] = [
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "crate", "do", "dyn", "else",
    "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let", "loop", "macro", "match", "mod",
    "move", "mut", "override", "priv", "pub", "ref", "return", "self", "Self", "static", "struct", "super", "trait",
    "true", "try", "type", "typeof", "union", "unsafe", "unsized", "use", "virtual", "where", "while", "yield",
];

/// Gives each name an identifier of ASCII letters, digits and `_` that starts with a letter and that nothing else has.
#[derive(Clone)]
pub struct Renamer {
    is_reserved: fn(&str) -> bool,
    taken: HashSet<String>,
}

impl Renamer {
    /// No reserved word may end in `_`.
    pub fn new(is_reserved: fn(&str) -> bool) -> Self {
        Self { is_reserved, taken: HashSet::new() }
    }

    /// A name that is fine as it is keeps it, unless an earlier call gave it away.
    pub fn rename<'a>(&mut self, names: impl Iterator<Item = &'a str> + Clone) -> Vec<String> {
        let kept: Vec<bool> = names.clone().map(|name| spelt(name) == name && self.claim(name)).collect();
        let identifier = |(name, is_kept): (&str, bool)| {
            let mut identifier = spelt(name);
            while !is_kept && !self.claim(&identifier) {
                identifier.push('_');
            }
            identifier
        };
        names.zip(kept).map(identifier).collect()
    }

    /// A prefix that, followed by digits, is no identifier yet.
    pub fn free_prefix(&self) -> String {
        let mut prefix = "t".to_owned();
        while self.taken.iter().any(|name| name.strip_prefix(&prefix).is_some_and(|rest| rest.parse::<u64>().is_ok())) {
            prefix.push('t');
        }
        prefix
    }

    fn claim(&mut self, identifier: &str) -> bool {
        (identifier.ends_with('_') || !(self.is_reserved)(identifier)) && self.taken.insert(identifier.into())
    }
}

fn spelt(name: &str) -> String {
    let spell = |character: char| match letter_name(character) {
        _ if character.is_ascii_alphanumeric() => character.to_string(),
        Some(letter) => letter.to_owned(),
        None => "_".to_owned(),
    };
    let spelt: String = name.chars().map(spell).collect();
    if spelt.starts_with(|first: char| first.is_ascii_alphabetic()) { spelt } else { format!("v{spelt}") }
}
