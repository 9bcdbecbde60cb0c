//! For each statement, the call that the interpreter would make.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use symachin_script::syntax::{
    Body, Entry, Expectation, GroupCase, Manner, MatrixUnits, Node, Operator, PrintItem, Report, Setting, Statement,
    StatementKind, Word,
};

use super::syntax::{Syntax, option};

fn array<T>(items: &[T], item: impl Fn(&T) -> TokenStream) -> TokenStream {
    let items = items.iter().map(item);
    quote!(&[#(#items),*])
}

fn borrowed(tokens: TokenStream) -> TokenStream {
    quote!(&#tokens)
}

impl Syntax {
    /// `None` for what has no call of its own at run time.
    pub fn method_call(self, statement: &Statement, verbatim: impl FnOnce() -> TokenStream) -> Option<TokenStream> {
        use StatementKind as Kind;
        let (word, node) = (|word: &Word| borrowed(self.word(word)), |node: &Node| borrowed(self.node(node)));
        let words = |words: &[Word]| borrowed(self.words(words));
        let (method, arguments) = match &statement.kind {
            Kind::Assign { label, value } => ("assign", vec![word(label), node(value)]),
            Kind::Define { label, replacements } => {
                ("define", vec![word(label), array(replacements, |own| self.replacement(own))])
            }
            Kind::Apply { label, rule, manner, to } => {
                let manner =
                    if *manner == Manner::Linearly { quote!(Manner::Linearly) } else { quote!(Manner::Everywhere) };
                ("apply", vec![word(label), word(rule), manner, node(to)])
            }
            Kind::Replace { label, replacement, within } => {
                ("replace", vec![word(label), borrowed(self.replacement(replacement)), node(within)])
            }
            Kind::Rewrite { label, value, stages, reports } => {
                let report = |report: &Report| {
                    if *report == Report::Trace { quote!(Report::Trace) } else { quote!(Report::Profile) }
                };
                ("rewrite", vec![word(label), node(value), array(stages, |stage| words(stage)), array(reports, report)])
            }
            Kind::Group { label, value, cases } => (
                "group",
                vec![option(label.as_ref().map(word)), node(value), array(cases, |case| self.group_case(case))],
            ),
            Kind::Function { body: Body::Statements(_), .. }
            | Kind::Try { .. }
            | Kind::Notation { .. }
            | Kind::ImportFile { .. }
            | Kind::DeclareType { .. }
            | Kind::NameType { .. }
            | Kind::ShowType { .. } => return Some(verbatim()),
            Kind::Assert { sides, facts, message } => (
                "assert_or_say",
                vec![borrowed(self.nodes(sides)), borrowed(self.nodes(facts)), option(message.as_ref().map(node))],
            ),
            Kind::Assume { conditions } => ("assume", vec![borrowed(self.nodes(conditions))]),
            Kind::Integers { symbols } => ("assume_integers", vec![words(symbols)]),
            Kind::Complex { symbols } => ("declare_complex", vec![words(symbols)]),
            Kind::Forget { symbols } => ("forget", vec![words(symbols)]),
            Kind::Eval { label, value, digits, unit, settings, expectation } => {
                let [digits, unit] = [digits, unit].map(|own| option(own.as_ref().map(node)));
                let expectation = option(expectation.as_ref().map(|own| borrowed(self.expectation(own))));
                (
                    "eval",
                    vec![
                        option(label.as_ref().map(word)),
                        node(value),
                        quote!([#digits, #unit]),
                        array(settings, |own| self.setting(own)),
                        expectation,
                    ],
                )
            }
            Kind::Print { items } => ("print", vec![array(items, |item| self.print_item(item))]),
            Kind::Printf { value } => ("printf", vec![node(value)]),
            Kind::Printn { value } => ("printn", vec![node(value)]),
            Kind::Latex { value } => ("latex", vec![node(value)]),
            Kind::Function { name, parameters, held, body } => (
                "function",
                vec![
                    word(name),
                    words(parameters),
                    array(held, |place| quote!(#place)),
                    borrowed(self.body(body)),
                    quote!(&[]),
                ],
            ),
            Kind::Clear { names, rules } => ("clear", vec![words(names), words(rules)]),
            Kind::Use { rules } => ("use_rules", vec![words(rules)]),
            Kind::Operators { operators } => ("operators", vec![array(operators, |own| self.operator(own))]),
            Kind::Import { library } => ("import", vec![word(library)]),
            Kind::Unit { name, shown, value } => {
                ("unit", vec![word(name), option(shown.as_ref().map(word)), option(value.as_ref().map(node))])
            }
            Kind::Declare { symbols, unit } => ("declare", vec![words(symbols), node(unit)]),
            Kind::Index { name, keys } => ("index", vec![word(name), words(keys)]),
            Kind::Matrix { label, axes, units, entries } => {
                let units = option(units.as_ref().map(|own| borrowed(self.matrix_units(own))));
                ("matrix", vec![word(label), words(axes), units, array(entries, |entry| self.entry(entry))])
            }
            Kind::Export { .. }
            | Kind::Return { .. }
            | Kind::Breakpoint
            | Kind::Plot { .. }
            | Kind::Broken { .. }
            | Kind::Include { .. }
            | Kind::For { .. }
            | Kind::While { .. }
            | Kind::If { .. } => return None,
        };
        let method = Ident::new(method, Span::call_site());
        Some(quote!(#method(#(#arguments),*)))
    }

    fn maybe(self, node: Option<&Node>) -> TokenStream {
        option(node.map(|node| self.node(node)))
    }

    fn group_case(self, GroupCase { label, key }: &GroupCase) -> TokenStream {
        let (label, key) = (self.word(label), self.maybe(key.as_ref()));
        quote!(GroupCase { label: #label, key: #key })
    }

    fn setting(self, Setting { symbol, value }: &Setting) -> TokenStream {
        let (symbol, value) = (option(symbol.as_ref().map(|symbol| self.word(symbol))), self.node(value));
        quote!(Setting { symbol: #symbol, value: #value })
    }

    fn expectation(self, Expectation { value, tolerance }: &Expectation) -> TokenStream {
        let (value, tolerance) = (self.node(value), self.maybe(tolerance.as_ref()));
        quote!(Expectation { value: #value, tolerance: #tolerance })
    }

    fn print_item(self, item: &PrintItem) -> TokenStream {
        match item {
            PrintItem::Text(text) => {
                let text = text.as_str();
                quote!(PrintItem::Text(#text.into()))
            }
            PrintItem::Reference(label) => {
                let label = self.word(label);
                quote!(PrintItem::Reference(#label))
            }
        }
    }

    fn body(self, body: &Body) -> TokenStream {
        match body {
            Body::Unknown => quote!(Body::Unknown),
            Body::Statements(_) => unreachable!("a function with statements is handed over as tokens"),
            Body::Defined(value) => {
                let value = self.shared(value);
                quote!(Body::Defined(#value))
            }
            Body::Derivatives(derivatives) => {
                let derivatives = self.nodes(derivatives);
                quote!(Body::Derivatives(#derivatives.into()))
            }
        }
    }

    fn operator(self, Operator { name, arity }: &Operator) -> TokenStream {
        let (name, arity) = (self.word(name), option(arity.map(|arity| quote!(#arity))));
        quote!(Operator { name: #name, arity: #arity })
    }

    fn matrix_units(self, MatrixUnits { rows, per_columns }: &MatrixUnits) -> TokenStream {
        let (rows, per_columns) = (self.node(rows), self.maybe(per_columns.as_ref()));
        quote!(MatrixUnits { rows: #rows, per_columns: #per_columns })
    }

    fn entry(self, Entry { keys, value }: &Entry) -> TokenStream {
        let (keys, value) = (self.words(keys), self.node(value));
        quote!(Entry { keys: #keys.into(), value: #value })
    }
}
