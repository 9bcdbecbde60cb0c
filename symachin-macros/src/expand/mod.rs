//! The Rust code of each form of the macro.

mod export;
mod flow;
mod statement;
mod syntax;
mod verbatim;

use std::collections::BTreeSet;
use std::sync::Arc;

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use symachin_script::Limits;
use symachin_script::parser::Parser;
use symachin_script::source::{self, Source};
use symachin_script::syntax::{LabelKind, Statement, StatementKind, Word};

use self::flow::{Flow, Placement};
use self::syntax::Syntax;
use crate::block::ParsedBlock;
use crate::check::{self, Findings};
use crate::form::Module;
use crate::page::Page;
use crate::report::report;
use crate::{editor, names};
use symachin_script::analysis::StatementId;
use symachin_script::syntax::Assignment;

/// The runtime of a block, which the user's code cannot see.
fn cx() -> Ident {
    Ident::new("cx", Span::mixed_site())
}

/// The errors, and what makes Cargo rebuild when an included file changes.
fn preamble(block: &ParsedBlock, findings: &Findings, placement: Placement) -> TokenStream {
    let errors = match block.page.doubt() {
        Some(_) if editor::is_expanding() => Vec::new(),
        Some(doubt) => vec![doubt],
        None => {
            block.misplaced_attributes(placement == Placement::Module).chain(findings.errors.iter().cloned()).collect()
        }
    };
    let errors = errors.iter().map(|error| report(error, &block.page));
    let files = block
        .files
        .iter()
        .filter_map(|file| Some(std::path::absolute(file.source.path.as_ref()?).ok()?.to_str()?.to_owned()));
    quote!(#(#errors)* #(const _: &[u8] = ::core::include_bytes!(#files);)*)
}

/// The lines that a diagnostic at run time may need to quote.
fn excerpts(source: &Source, spans: impl Iterator<Item = source::Span>) -> TokenStream {
    let numbers: BTreeSet<usize> = spans.flat_map(|span| span.start.line as usize..=span.end.line as usize).collect();
    let lines = source
        .text
        .split('\n')
        .zip(1usize..)
        .filter(|line| numbers.contains(&line.1))
        .map(|(text, number)| quote!((#number, #text)));
    quote!(&[#(#lines),*])
}

pub fn statements(tokens: TokenStream) -> TokenStream {
    let block = ParsedBlock::read(tokens);
    let findings = check::check(&block);
    let (preamble, exports) =
        (preamble(&block, &findings, Placement::Statements), export::all(&block, &findings, Placement::Statements));
    // With nothing to run, the block is only items, and may stand outside a function.
    let is_item = |statement: &Statement| {
        let binds = !statement.assignments().is_empty()
            && block.all_statements().all(|own| !matches!(own.kind, StatementKind::Export { .. }));
        (statement.is_declaration() && !binds)
            || matches!(statement.kind, StatementKind::Export { .. } | StatementKind::Include { .. })
    };
    if findings.pending.is_empty() && block.all_statements().all(is_item) {
        return quote!(#preamble #exports);
    }
    let (body, cx) = (Flow::new(&block, &findings, Placement::Statements).whole(), cx());
    quote!(#preamble #exports #body ::core::mem::drop(#cx);)
}

pub fn module(Module { head, name, body }: Module) -> TokenStream {
    let block = ParsedBlock::read(body);
    let findings = check::check(&block);
    let (preamble, exports) =
        (preamble(&block, &findings, Placement::Module), export::all(&block, &findings, Placement::Module));
    let attributes = block.inner_attributes().map(|(_, attribute)| &attribute.tokens);
    let mut flow = Flow::new(&block, &findings, Placement::Module);
    let (body, cx) = (flow.whole(), cx());
    let accessors = block.names.labels.iter().map(|Assignment { label, kind }| {
        let (ident, text) = (flow.label_ident(label), label.name.as_str());
        let doc = format!("The label `{text}`.");
        let (type_name, getter) = kind_tokens(*kind);
        quote! {
            #[doc = #doc]
            #[must_use]
            #[track_caller]
            #[allow(dead_code, non_snake_case)]
            pub fn #ident() -> ::symachin::#type_name { __DERIVATION.#getter(#text) }
        }
    });
    let tests = flow.assertions.iter().zip(1..).map(|((text, statements), number)| {
        let name = names::test_name(number, text);
        quote!(#[test] fn #name() { __DERIVATION.require(&[#(#statements),*]); })
    });
    let has_rust_values = block.names.inputs().next().is_some();
    let imports = has_rust_values.then(|| {
        quote!(
            #[allow(unused_imports, clippy::wildcard_imports)]
            use super::*;
        )
    });
    quote! {
        #head #name {
            #(#attributes)*
            #preamble
            #[allow(dead_code)]
            static __DERIVATION: ::std::sync::LazyLock<::symachin::__private::Derivation> = ::std::sync::LazyLock::new(|| {
                #imports
                #body
                #cx.finish()
            });
            #(#accessors)*
            #exports
            #(#tests)*
        }
    }
}

pub fn expression(tokens: TokenStream) -> TokenStream {
    let (page, tokens) = Page::read(tokens);
    let failure = |error| {
        let is_shown = page.doubt().is_none() || !editor::is_expanding();
        let error = is_shown.then(|| report(&error, &page));
        quote!({ #error <::symachin::Expr as ::core::default::Default>::default() })
    };
    if let Some(error) =
        page.doubt().or_else(|| page.attributes.first().map(|(span, _)| page.misplaced_attribute(*span)))
    {
        return failure(error);
    }
    let node = match Parser::of_tokens(&page.source, tokens.into_iter(), Limits::default().nesting).lone_expression() {
        Ok(node) => node,
        Err(error) => return failure(error),
    };
    let mut runtime = check::runtime(&page.source);
    node.references().for_each(|word| check::mark_rust_value(&mut runtime, &word.name));
    let is_pending = match runtime.at(node.span).expression(&node) {
        Err(error) if !error.is_pending() => return failure(error),
        outcome => outcome.is_err(),
    };
    let mut seen = BTreeSet::new();
    let inputs = node
        .references()
        .filter(|word| seen.insert(word.name.clone()))
        .map(|word| input(&page, &word, page.ends(word.span).1, None));
    let (cx, file, lines) =
        (cx(), &page.source.name, excerpts(&page.source, is_pending.then_some(node.span).into_iter()));
    let (place, value) = (syntax::span(node.span), Syntax { has_places: is_pending }.node(&node));
    let call = with_syntax(&quote!(require(#cx.at(#place).expression(&#value))));
    quote!({
        let mut #cx = ::symachin::__private::Block::new(#file, #lines);
        #(#inputs)*
        #call
    })
}

/// In a block of its own, so that these names hide none of the user's.
fn with_syntax(code: &TokenStream) -> TokenStream {
    quote!({ #[allow(clippy::wildcard_imports)] use ::symachin::__private::syntax::*; #code })
}

fn kind_tokens(kind: LabelKind) -> (TokenStream, TokenStream) {
    match kind {
        LabelKind::Expr => (quote!(Expr), quote!(expr)),
        LabelKind::Rule => (quote!(Rule), quote!(rule)),
    }
}

/// Hands a Rust value to the runtime, by reference.
fn input(page: &Page, word: &Word, span: Span, kind: Option<LabelKind>) -> TokenStream {
    let (cx, name) = (cx(), word.name.as_str());
    let value = match page.rust_values.iter().find(|value| value.0 == word.name) {
        Some((_, group)) => {
            let code = group.stream();
            let is_block = code.is_empty() || code.clone().into_iter().any(|tree| crate::form::is_punct(&tree, ';'));
            let mut group = if is_block {
                group.clone()
            } else {
                proc_macro2::Group::new(proc_macro2::Delimiter::Parenthesis, code)
            };
            group.set_span(Span::call_site().located_at(span));
            quote!(#group)
        }
        None => quote::ToTokens::into_token_stream(names::ident(name, span)),
    };
    let borrowed = quote::quote_spanned!(Span::call_site().located_at(span)=> &#value);
    if kind == Some(LabelKind::Rule) {
        quote!(#cx.input_rule(#name, #borrowed);)
    } else {
        quote!(#cx.input(#name, #borrowed);)
    }
}

/// The statement whose text is being written, and where Rust errors about it should point.
#[derive(Clone, Copy)]
struct Provenance<'a> {
    source: &'a Arc<Source>,
    /// For an included file, the path in the `include` on the page.
    include: Option<Span>,
}

impl Findings {
    /// Whether an error in this statement may first show when it runs.
    fn may_fail(&self, statement: &Statement) -> bool {
        let is_used_later = matches!(
            statement.kind,
            StatementKind::Define { .. }
                | StatementKind::Function { .. }
                | StatementKind::Declare { .. }
                | StatementKind::DeclareType { .. }
        );
        self.pending.contains(&StatementId::of(statement)) || (is_used_later && !self.pending.is_empty())
    }
}
