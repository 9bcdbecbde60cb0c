//! The macros of `symachin`, in stages: `form` and `page` read Rust's tokens, the script's own parser takes them,
//! `block` resolves files and names, `check` runs the statements, and `expand` writes the Rust code.

mod block;
mod check;
mod editor;
mod expand;
mod form;
mod names;
mod page;
mod report;

use form::Form;
use proc_macro::TokenStream;

#[proc_macro]
pub fn symachin(input: TokenStream) -> TokenStream {
    let expand = |form| match form {
        Form::Statements(tokens) => expand::statements(tokens),
        Form::Module(module) => expand::module(module),
        Form::Malformed(span, message) => report::compile_error(span, span, message),
    };
    form::read(input.into()).into_iter().map(expand).collect::<proc_macro2::TokenStream>().into()
}

#[proc_macro]
pub fn expr(input: TokenStream) -> TokenStream {
    expand::expression(input.into()).into()
}
