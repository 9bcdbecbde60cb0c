//! Code that builds the syntax of expressions.

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;
use symachin_script::source;
use symachin_script::syntax::{Clause, Node, NodeKind, Range, Replacement, Sequence, Target, Word};

#[derive(Clone, Copy)]
pub struct Syntax {
    /// Parts of a statement that was checked while compiling need no places of their own.
    pub has_places: bool,
}

pub fn span(span: source::Span) -> TokenStream {
    let numbers = [span.start.line, span.start.column, span.end.line, span.end.column].map(Literal::u32_unsuffixed);
    quote!(Span::new([#(#numbers),*]))
}

pub fn option(tokens: Option<TokenStream>) -> TokenStream {
    tokens.map_or_else(|| quote!(::core::option::Option::None), |tokens| quote!(::core::option::Option::Some(#tokens)))
}

impl Syntax {
    pub fn word(self, word: &Word) -> TokenStream {
        let (name, place) = (word.name.as_str(), span(word.span));
        if self.has_places { quote!(Word::new(#name).at(#place)) } else { quote!(Word::new(#name)) }
    }

    pub fn words(self, words: &[Word]) -> TokenStream {
        let words = words.iter().map(|word| self.word(word));
        quote!([#(#words),*])
    }

    pub fn nodes(self, nodes: &[Node]) -> TokenStream {
        let nodes = nodes.iter().map(|node| self.node(node));
        quote!([#(#nodes),*])
    }

    pub fn node(self, node: &Node) -> TokenStream {
        let text = |text: &str| quote!(#text);
        let both = |pair: &[Node; 2]| pair.iter().map(|node| self.node(node)).collect();
        let (constructor, arguments): (&str, Vec<TokenStream>) = match &node.kind {
            NodeKind::Integer(value) => {
                ("integer", vec![quote::ToTokens::into_token_stream(Literal::i64_unsuffixed(*value))])
            }
            NodeKind::Decimal(digits) => ("decimal", vec![text(digits)]),
            NodeKind::Name(name) => ("name", vec![text(name)]),
            NodeKind::Label(name) => ("label", vec![text(name)]),
            NodeKind::Wildcard(name) => ("wildcard", vec![text(name)]),
            NodeKind::Sum(terms) => ("sum", vec![self.nodes(terms)]),
            NodeKind::Negative(operand) => ("negative", vec![self.node(operand)]),
            NodeKind::Product(factors) => ("product", vec![self.nodes(factors)]),
            NodeKind::Reciprocal(operand) => ("reciprocal", vec![self.node(operand)]),
            NodeKind::Power(pair) => ("power", both(pair)),
            NodeKind::MatrixProduct(pair) => ("matrix_product", both(pair)),
            NodeKind::Index(pair) => ("index", both(pair)),
            NodeKind::Condition(operator, operands) => {
                let operator = Ident::new(&format!("{operator:?}"), Span::call_site());
                ("condition", vec![quote!(Builtin::#operator), self.nodes(operands)])
            }
            NodeKind::Call(function, arguments) => ("call", vec![text(function), self.nodes(arguments)]),
            NodeKind::List(items) => ("list", vec![self.nodes(items)]),
            NodeKind::Comprehension(item, clauses) => {
                let clauses = clauses.iter().map(|clause| self.clause(clause));
                ("comprehension", vec![self.node(item), quote!([#(#clauses),*])])
            }
            NodeKind::Apply(function, arguments) => ("apply", vec![self.node(function), self.nodes(arguments)]),
            NodeKind::Lambda(parameters, body) => ("lambda", vec![self.words(parameters), self.node(body)]),
            NodeKind::Let(names, body) => {
                let (targets, values) =
                    (names.iter().map(|own| self.target(&own.0)), names.iter().map(|own| self.node(&own.1)));
                ("with_names", vec![quote!([#((#targets, #values)),*]), self.node(body)])
            }
            NodeKind::Value(_) => unreachable!("the parser makes no values"),
        };
        let (constructor, place) = (Ident::new(constructor, Span::call_site()), span(node.span));
        let at = self.has_places.then(|| quote!(.at(#place)));
        quote!(Node::#constructor(#(#arguments),*) #at)
    }

    fn target(self, target: &Target) -> TokenStream {
        match target {
            Target::Name(word) => {
                let word = self.word(word);
                quote!(Target::Name(#word))
            }
            Target::List(targets) => {
                let targets = targets.iter().map(|own| self.target(own));
                quote!(Target::List([#(#targets),*].into()))
            }
        }
    }

    fn clause(self, clause: &Clause) -> TokenStream {
        match clause {
            Clause::For(variable, sequence) => {
                let (variable, sequence) = (self.word(variable), self.sequence(sequence));
                quote!(Clause::For(#variable, #sequence))
            }
            Clause::If(condition) => {
                let condition = self.node(condition);
                quote!(Clause::If(#condition))
            }
        }
    }

    pub fn sequence(self, sequence: &Sequence) -> TokenStream {
        match sequence {
            Sequence::List(list) => {
                let list = self.node(list);
                quote!(Sequence::List(#list))
            }
            Sequence::Range(from, range, to) => {
                let (from, to, range) = (
                    self.node(from),
                    self.node(to),
                    if *range == Range::Until { quote!(Until) } else { quote!(Through) },
                );
                quote!(Sequence::Range(#from, Range::#range, #to))
            }
        }
    }

    pub fn shared(self, node: &Node) -> TokenStream {
        let node = self.node(node);
        quote!(Arc::new(#node))
    }

    pub fn replacement(self, replacement: &Replacement) -> TokenStream {
        let priority = option(replacement.priority.map(|priority| quote!(#priority)));
        let (left, right, place) =
            (self.node(&replacement.left), self.shared(&replacement.right), span(replacement.span));
        let guard = option(replacement.guard.as_deref().map(|guard| self.shared(guard)));
        quote!(Replacement { priority: #priority, left: #left, right: #right, guard: #guard, span: #place })
    }
}
