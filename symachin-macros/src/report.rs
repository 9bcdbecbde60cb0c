//! A block's errors as compile errors on the user's tokens.

use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;
use symachin_script::Error;

use crate::page::Page;

/// rustc underlines from the first token of the invocation to the last.
pub fn compile_error(first: Span, last: Span, message: &str) -> TokenStream {
    let mut tokens = quote_spanned!(first=> ::core::compile_error!);
    tokens.extend(quote_spanned!(last=> { #message }));
    tokens
}

pub fn report(error: &Error, page: &Page) -> TokenStream {
    let on_page = |place| page.source.span_of(place);
    let (span, message) = match error.place().and_then(on_page) {
        Some(span) => {
            let related = error.related_places().iter().map(|(place, text)| format!("note: {text}: {place}"));
            (
                Some(span),
                error
                    .remarks()
                    .chain(related)
                    .fold(error.message().to_owned(), |message, line| format!("{message}\n{line}")),
            )
        }
        // rustc cannot show another file, so the message brings its own lines.
        None => {
            let nearest =
                error.related_places().iter().map(|related| &related.0).chain(error.includes()).find_map(on_page);
            let rendered = error.to_string();
            let own_lines =
                rendered.split("\nnote: in the file included here\n").next().filter(|_| error.includes().count() == 1);
            (nearest, own_lines.unwrap_or(&rendered).trim_start_matches("error: ").to_owned())
        }
    };
    let (first, last) = span.map_or((Span::call_site(), Span::call_site()), |span| page.ends(span));
    compile_error(first, last, &message)
}
