//! Statements that the runtime is handed as tokens and parses itself: those that hold statements which it runs later
//! or on its own terms, and the declarations that have a grammar of their own.

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use symachin_script::lexer::Lexer;
use symachin_script::syntax::{Statement, StatementKind};
use symachin_script::token::{Token, TokenKind};

use super::{Provenance, cx};
use crate::block::ParsedBlock;

pub fn method_call(statement: &Statement, block: &ParsedBlock, origin: Provenance<'_>) -> TokenStream {
    let all = if origin.include.is_some() { Lexer::new(&origin.source.text).collect() } else { block.tokens.clone() };
    let written = |token: &Token| {
        let kind = match token.kind {
            TokenKind::Word(_) => quote!(Word),
            TokenKind::Quoted(_) => quote!(Quoted),
            TokenKind::Number(_) => quote!(Number),
            TokenKind::Reference(_) => quote!(Reference),
            TokenKind::Punct(_) => quote!(Sign),
            TokenKind::Comment(_) | TokenKind::Bad(_) | TokenKind::End => return None,
        };
        let (text, start, end) = (token.kind.text(), token.span.start, token.span.end);
        let place = [start.line, start.column, end.line, end.column].map(Literal::u32_unsuffixed);
        Some(quote!((Written::#kind, #text, [#(#place),*])))
    };
    let tokens = all.iter().filter(|token| statement.span.contains(token.span)).filter_map(written);
    quote!(run_tokens(&[#(#tokens),*]))
}

/// Hands over the files that such statements name, so that the program needs none when it runs.
pub fn files(block: &ParsedBlock) -> TokenStream {
    let reads_files = |statement: &Statement| match statement.kind {
        StatementKind::Try { .. } => statement.descendants().any(|inner| inner.included().is_some()),
        _ => matches!(statement.kind, StatementKind::ImportFile { .. }),
    };
    if !block.all_statements().any(reads_files) {
        return TokenStream::new();
    }
    let paths = Vec::from_iter(
        block.files.iter().map(|file| file.source.path.as_ref().and_then(|path| path.canonicalize().ok())),
    );
    let provide = block.files.iter().zip(&paths).map(|(file, path)| {
        let (cx, identity) = (cx(), paths.iter().position(|own| own == path).unwrap_or(0));
        let (from, written, name, text) = (&file.from, file.path.as_str(), &file.source.name, &file.source.text);
        quote!(#cx.provide(#from, #written, #identity, #name, #text);)
    });
    provide.collect()
}
