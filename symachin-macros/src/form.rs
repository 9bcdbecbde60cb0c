//! Which form of the macro the tokens are.

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::quote;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser};
use syn::{Attribute, Token, Visibility};

pub enum Form {
    Statements(TokenStream),
    Module(Module),
    Malformed(Span, &'static str),
}

pub struct Module {
    pub head: ModuleHead,
    pub name: Ident,
    pub body: TokenStream,
}

/// All that comes before the name of a module.
pub struct ModuleHead {
    attributes: Vec<Attribute>,
    visibility: Visibility,
    keyword: Token![mod],
}

impl Parse for ModuleHead {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        Ok(Self {
            attributes: input.call(Attribute::parse_outer)?,
            visibility: input.parse()?,
            keyword: input.parse()?,
        })
    }
}

impl quote::ToTokens for ModuleHead {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let Self { attributes, visibility, keyword } = self;
        tokens.extend(quote!(#(#attributes)* #visibility #keyword));
    }
}

pub fn is_punct(tree: &TokenTree, character: char) -> bool {
    matches!(tree, TokenTree::Punct(punct) if punct.as_char() == character)
}

pub fn read(input: TokenStream) -> Vec<Form> {
    let trees: Vec<TokenTree> = input.into_iter().collect();
    let inner = match &trees[..] {
        [open, inner @ .., close] if is_punct(open, '<') && is_punct(close, '>') => inner,
        [open, ..] if is_punct(open, '<') => {
            return vec![Form::Malformed(open.span(), "this `<` has no `>` at the end of the macro")];
        }
        all => all,
    };
    let tokens: TokenStream = inner.iter().cloned().collect();
    modules.parse2(tokens.clone()).unwrap_or_else(|_| vec![Form::Statements(tokens)])
}

/// Fails unless the input starts as a module does.
fn modules(input: ParseStream<'_>) -> syn::Result<Vec<Form>> {
    input.fork().parse::<ModuleHead>()?;
    let mut forms = Vec::new();
    while !input.is_empty() {
        match module(input) {
            Ok(module) => forms.push(Form::Module(module)),
            Err(span) => {
                forms.push(Form::Malformed(span, "expected a module: `mod name { ... }`"));
                input.parse::<TokenStream>()?;
            }
        }
    }
    Ok(forms)
}

/// The error is where the module stops being one.
fn module(input: ParseStream<'_>) -> Result<Module, Span> {
    let start = input.span();
    let head = input.parse().map_err(|_| start)?;
    let after_head = input.cursor().token_tree().map_or(start, |(tree, _)| tree.span());
    let name = input.call(Ident::parse_any).map_err(|_| after_head)?;
    match input.parse() {
        Ok(TokenTree::Group(body)) if body.delimiter() == Delimiter::Brace => {
            Ok(Module { head, name, body: body.stream() })
        }
        _ => Err(after_head),
    }
}
