//! Exported functions, from the numeric program that checking made of each.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote};
use symachin_algebra::code;
use symachin_algebra::code::{Precision, Routine};
use symachin_script::analysis::StatementId;
use symachin_script::syntax::{Node, NodeKind, Parameter, StatementKind};

use super::flow::Placement;
use crate::block::ParsedBlock;
use crate::check::Findings;
use crate::names;
use crate::page::Attribute;
use crate::report::compile_error;

pub fn all(block: &ParsedBlock, findings: &Findings, placement: Placement) -> TokenStream {
    let (mut code, mut seen) = (TokenStream::new(), std::collections::HashSet::new());
    for statement in block.all_statements() {
        let StatementKind::Export { name, precision, parameters, value } = &statement.kind else { continue };
        let is_on_the_page = block.statements.iter().any(|own| StatementId::of(own) == StatementId::of(statement));
        let span = if is_on_the_page { block.page.ends(name.span).0 } else { Span::call_site() };
        let (ident, rust_name) = (names::ident(&name.name, span), names::rust_name(&name.name));
        if block.names.labels.iter().any(|own| names::rust_name(&own.label.name) == rust_name)
            && placement == Placement::Module
        {
            code.extend(compile_error(
                span,
                span,
                &format!("a label and this function would both be `{rust_name}` in Rust\nhelp: rename one of them"),
            ));
            continue;
        }
        if !seen.insert(name.name.clone()) {
            continue;
        }
        let attributes = block.attributes_of(statement);
        let function = match findings.exports.iter().find(|export| export.0 == StatementId::of(statement)) {
            Some((_, export)) => function(&ident, &export.routine, &attributes),
            None => stub(&ident, *precision, parameters, value),
        };
        // In a module of its own, no constant of the user's can turn a parameter into a pattern.
        let home = format_ident!("__symachin_{rust_name}");
        code.extend(match placement {
            Placement::Module => function,
            Placement::Statements => {
                let conditions = attributes.iter().filter(|attribute| attribute.path == "cfg").map(|own| &own.tokens);
                let import = quote!(#(#conditions)* #[allow(unused_imports, deprecated)] use #home::#ident;);
                quote!(#[allow(non_snake_case)] mod #home { #function } #import)
            }
        });
    }
    code
}

/// Beside an error, so that calls of the function add none.
fn stub(name: &Ident, precision: Precision, parameters: &[Parameter], value: &Node) -> TokenStream {
    let float = format_ident!("{}", precision.rust_type());
    let parameters = parameters.iter().map(|parameter| match parameter {
        Parameter::Symbol(_) => quote!(_: #float),
        Parameter::Array(_) => quote!(_: &impl ::core::marker::Sized),
    });
    let entries = if let NodeKind::List(items) = &value.kind { Some(items.len()) } else { None };
    let result = entries.map_or_else(|| quote!(#float), |count| quote!([#float; #count]));
    quote!(#[allow(dead_code, non_snake_case)] pub fn #name(#(#parameters),*) -> #result { ::core::unreachable!() })
}

/// The text that the command would write, under a name that has the user's span.
fn function(name: &Ident, routine: &Routine, attributes: &[&Attribute]) -> TokenStream {
    const STAND_IN: &str = "__name";
    let text = code::write_function(&code::RUST_IN_MACRO, routine, STAND_IN);
    // The user's `inline` or `must_use` takes the place of ours.
    let is_replaced = |line: &str| attributes.iter().any(|own| line.trim() == format!("#[{}]", own.path));
    let text = Vec::from_iter(text.lines().filter(|line| !is_replaced(line))).join("\n");
    let mut tokens: TokenStream = attributes.iter().map(|attribute| attribute.tokens.clone()).collect();
    tokens.extend(text.parse::<TokenStream>().expect("the writer writes Rust"));
    let named = |tree| match tree {
        TokenTree::Ident(ident) if ident == STAND_IN => name.clone().into(),
        other => other,
    };
    tokens.into_iter().map(named).collect()
}
