use proc_macro::{Group, Span, TokenStream, TokenTree};

/// Its input, with every token given the span of this call.
#[proc_macro]
pub fn respan(input: TokenStream) -> TokenStream {
    at_call_site(input)
}

/// The tokens in a string in which `~` stands for a line break, so that no text tells their places.
#[proc_macro]
pub fn from_text(input: TokenStream) -> TokenStream {
    at_call_site(input.to_string().trim_matches('"').replace('~', "\n").parse().unwrap())
}

fn at_call_site(input: TokenStream) -> TokenStream {
    let moved = |mut tree: TokenTree| {
        if let TokenTree::Group(group) = &tree {
            tree = Group::new(group.delimiter(), at_call_site(group.stream())).into();
        }
        tree.set_span(Span::call_site());
        tree
    };
    input.into_iter().map(moved).collect()
}
