//! The Rust names of labels and functions.

use proc_macro2::{Ident, Span};
use symachin_algebra::code::RUST_KEYWORDS;

/// These cannot be raw identifiers, or would be patterns.
const UNUSABLE: [&str; 10] = ["", "_", "self", "Self", "super", "crate", "None", "Some", "Ok", "Err"];

/// `1a` is `_1a`, and `parts.even` is `parts_even`.
pub fn rust_name(name: &str) -> String {
    let mut rust: String =
        name.chars().map(|character| if unicode_ident::is_xid_continue(character) { character } else { '_' }).collect();
    if rust.chars().next().is_some_and(|first| first != '_' && !unicode_ident::is_xid_start(first)) {
        rust.insert(0, '_');
    }
    while UNUSABLE.contains(&rust.as_str()) {
        rust.push('_');
    }
    rust
}

pub fn ident(name: &str, span: Span) -> Ident {
    let name = rust_name(name);
    if RUST_KEYWORDS.contains(&name.as_str()) { Ident::new_raw(&name, span) } else { Ident::new(&name, span) }
}

/// `assert_2_diff_t_v_eq_m_v`, from the number and the text of an assert.
pub fn test_name(number: usize, text: &str) -> Ident {
    const LONGEST: usize = 60;
    let spelt = text.replace('=', " eq ").to_lowercase();
    let words = spelt
        .split(|character: char| !character.is_ascii_alphanumeric())
        .filter(|word| !matches!(*word, "" | "assert" | "const"));
    let mut name = words.fold(format!("assert_{number}"), |name, word| format!("{name}_{word}"));
    name.truncate(LONGEST);
    Ident::new(name.trim_end_matches('_'), Span::call_site())
}
