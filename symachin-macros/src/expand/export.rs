//! Exported functions, from the numeric program that checking made of each.

use proc_macro2::{Ident, Literal, Punct, Spacing, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use symachin_algebra::Float;
use symachin_algebra::print::Renamer;
use symachin_algebra::program::{Id, Op, Program, Routine, Shape, Step};
use symachin_script::syntax::{NodeKind, StatementKind, Word};

use super::flow::Manner;
use crate::check::Findings;
use crate::names;
use crate::report::compile_error;
use crate::script::{Key, Script};

pub fn all(script: &Script, findings: &Findings, manner: Manner) -> TokenStream {
    let (mut code, mut seen) = (TokenStream::new(), std::collections::HashSet::new());
    for statement in script.all_statements() {
        let StatementKind::Export { name, parameters, value } = &statement.kind else { continue };
        let is_on_the_page = script.statements.iter().any(|own| Key::of(own) == Key::of(statement));
        let span = if is_on_the_page { script.page.ends(name.span).0 } else { Span::call_site() };
        let (ident, rust_name) = (names::ident(&name.name, span), names::rust_name(&name.name));
        if script.labels.iter().any(|label| names::rust_name(&label.0.name) == rust_name) && manner == Manner::Module {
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
        let function = match findings.exports.iter().find(|export| export.0 == Key::of(statement)) {
            Some((_, export)) => function(&ident, &export.routine),
            None => {
                stub(&ident, parameters, if let NodeKind::List(items) = &value.kind { Some(items.len()) } else { None })
            }
        };
        // In a module of its own, no constant of the user's can turn a parameter into a pattern.
        let home = format_ident!("__symachin_{rust_name}");
        code.extend(match manner {
            Manner::Module => function,
            Manner::Statements => {
                quote!(#[allow(non_snake_case)] mod #home { #function } #[allow(unused_imports)] use #home::#ident;)
            }
        });
    }
    code
}

/// Beside an error, so that calls of the function add none.
fn stub(name: &Ident, parameters: &[Word], entries: Option<usize>) -> TokenStream {
    let (parameters, result) =
        (parameters.iter().map(|_| quote!(_: f64)), entries.map_or_else(|| quote!(f64), |count| quote!([f64; #count])));
    quote!(#[allow(dead_code, non_snake_case)] pub fn #name(#(#parameters),*) -> #result { ::core::unreachable!() })
}

fn function(name: &Ident, Routine { parameters, docs, shape, program, .. }: &Routine) -> TokenStream {
    let mut renamer = Renamer::new(Renamer::is_reserved_in_rust);
    let parameters: Vec<Ident> = renamer
        .rename(parameters.iter().map(|name| name.as_str()))
        .iter()
        .map(|name| Ident::new(name, Span::call_site()))
        .collect();
    let writer = Writer { program, parameters: &parameters, prefix: renamer.free_prefix() };
    let outputs: Vec<TokenStream> = program.outputs.iter().map(|&output| writer.value(output)).collect();
    let (result_type, result) = match *shape {
        Shape::Scalar => (quote!(f64), quote!(#(#outputs)*)),
        Shape::Vector(length) => (quote!([f64; #length]), quote!([#(#outputs),*])),
        Shape::Matrix { rows, columns } => {
            let lines = outputs.chunks(columns).map(|row| quote!([#(#row),*]));
            (quote!([[f64; #columns]; #rows]), quote!([#(#lines),*]))
        }
    };
    let (steps, docs) = (writer.steps(&program.steps), docs.iter().map(|line| format!(" {line}")));
    let undocumented = (docs.len() == 0).then(|| quote!(#[allow(missing_docs)]));
    quote! {
        #(#[doc = #docs])*
        #undocumented
        #[inline]
        #[must_use]
        #[allow(dead_code, non_snake_case, unused_variables, unused_parens, clippy::all, clippy::pedantic, clippy::nursery)]
        pub fn #name(#(#parameters: f64),*) -> #result_type {
            #steps
            #result
        }
    }
}

struct Writer<'a> {
    program: &'a Program,
    parameters: &'a [Ident],
    prefix: String,
}

impl Writer<'_> {
    fn value(&self, id: Id) -> TokenStream {
        match *self.program.op(id) {
            Op::Parameter(index) => self.parameters[index].to_token_stream(),
            Op::Constant(bits) => format!("{:?}_f64", f64::from_bits(bits))
                .parse::<Literal>()
                .map(Literal::into_token_stream)
                .unwrap_or_default(),
            _ => format_ident!("{}{}", self.prefix, id.0).into_token_stream(),
        }
    }

    fn steps(&self, steps: &[Step]) -> TokenStream {
        let step = |step: &Step| match step {
            Step::Let(id) => {
                let (name, value) = (self.value(*id), self.operation(*id));
                quote!(let #name = #value;)
            }
            Step::Branch { test, results, branches } => {
                let ([left, right], names) =
                    (test.sides.map(|side| self.value(side)), results.iter().map(|&result| self.value(result)));
                let comparison: TokenStream = test.comparison.row().name.parse().unwrap_or_default();
                let [first, second] = [0, 1].map(|side| {
                    let (steps, values) = (
                        self.steps(&branches[side]),
                        results.iter().map(|&result| self.value(self.program.selected(result, side))),
                    );
                    quote!(#steps (#(#values),*))
                });
                quote!(let (#(#names),*) = if #left #comparison #right { #first } else { #second };)
            }
        };
        steps.iter().map(step).collect()
    }

    fn operation(&self, id: Id) -> TokenStream {
        match self.program.op(id) {
            Op::Negate(operand) => {
                let operand = self.value(*operand);
                quote!(-#operand)
            }
            Op::Arithmetic(kind, a, b) => {
                let (a, sign, b) = (self.value(*a), Punct::new(kind.sign(), Spacing::Alone), self.value(*b));
                quote!(#a #sign #b)
            }
            Op::Call(builtin, operands) => {
                let (Float::Unary(_, [name, ..]) | Float::Binary(_, [name, ..]) | Float::Derived(_, [name, ..])) =
                    builtin.row().float
                else {
                    unreachable!("such a function is lowered to other operations")
                };
                let (path, operands) = (
                    name.parse::<TokenStream>().unwrap_or_default(),
                    operands.iter().map(|&operand| self.value(operand)),
                );
                if name.contains("::") {
                    quote!(#path(#(#operands),*))
                } else {
                    quote!(::symachin::__private::special::#path(#(#operands),*))
                }
            }
            _ => self.value(id),
        }
    }
}
