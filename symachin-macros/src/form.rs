//! Which form of the macro the tokens are.

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};

pub enum Form {
    Statements(TokenStream),
    Module(Module),
    Malformed(Span, &'static str),
}

pub struct Module {
    /// Attributes, visibility and `mod`.
    pub head: TokenStream,
    pub name: Ident,
    pub body: TokenStream,
}

pub fn is_punct(tree: &TokenTree, character: char) -> bool {
    matches!(tree, TokenTree::Punct(punct) if punct.as_char() == character)
}

fn is_word(tree: &TokenTree, word: &str) -> bool {
    matches!(tree, TokenTree::Ident(ident) if ident == word)
}

fn is_group(tree: &TokenTree, delimiter: Delimiter) -> bool {
    matches!(tree, TokenTree::Group(group) if group.delimiter() == delimiter)
}

pub fn read(input: TokenStream) -> Vec<Form> {
    let trees: Vec<TokenTree> = input.into_iter().collect();
    let mut rest = match &trees[..] {
        [open, inner @ .., close] if is_punct(open, '<') && is_punct(close, '>') => inner,
        [open, ..] if is_punct(open, '<') => {
            return vec![Form::Malformed(open.span(), "this `<` has no `>` at the end of the macro")];
        }
        all => all,
    };
    if head_length(rest).is_none() {
        return vec![Form::Statements(rest.iter().cloned().collect())];
    }
    let mut forms = Vec::new();
    while let Some(first) = rest.first() {
        let (head, after) = rest.split_at(head_length(rest).unwrap_or(0));
        match after {
            [TokenTree::Ident(name), TokenTree::Group(body), others @ ..]
                if !head.is_empty() && body.delimiter() == Delimiter::Brace =>
            {
                forms.push(Form::Module(Module {
                    head: head.iter().cloned().collect(),
                    name: name.clone(),
                    body: body.stream(),
                }));
                rest = others;
            }
            _ => {
                forms.push(Form::Malformed(
                    after.first().unwrap_or(first).span(),
                    "expected a module: `mod name { ... }`",
                ));
                break;
            }
        }
    }
    forms
}

/// The number of tokens up to and including `mod`, if a module starts here.
fn head_length(trees: &[TokenTree]) -> Option<usize> {
    let mut rest = trees;
    loop {
        rest = match rest {
            [word, after @ ..] if is_word(word, "mod") => return Some(trees.len() - after.len()),
            [hash, attribute, after @ ..] if is_punct(hash, '#') && is_group(attribute, Delimiter::Bracket) => after,
            [word, scope, after @ ..] if is_word(word, "pub") && is_group(scope, Delimiter::Parenthesis) => after,
            [visibility, after @ ..] if is_word(visibility, "pub") || is_group(visibility, Delimiter::None) => after,
            _ => return None,
        };
    }
}
