//! Statements in sequence: their Rust values and bindings, files, loops and branches.

use std::collections::{HashMap, HashSet};

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::quote;
use symachin_algebra::expr::Name;
use symachin_script::ErrorKind;
use symachin_script::analysis::Usage;
use symachin_script::syntax::{Assignment, Included, Statement, StatementKind, Word};

use super::syntax::{self, Syntax};
use super::{Provenance, cx, excerpts, input, kind_tokens, with_syntax};
use crate::block::ParsedBlock;
use crate::check::Findings;
use crate::names;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Placement {
    /// Labels are bindings, and a failure panics.
    Statements,
    /// Labels are functions, and a failure is kept for the tests that it concerns.
    Module,
}

pub struct Flow<'a> {
    block: &'a ParsedBlock,
    findings: &'a Findings,
    placement: Placement,
    /// The identifiers within `${...}`, which may be labels.
    mentioned: HashSet<String>,
    label_spans: HashMap<Name, Span>,
    /// The numbers of the loops and branches around the current statement.
    enclosing: Vec<usize>,
    /// The text of each assert, with its number and those of the statements around it.
    pub assertions: Vec<(String, Vec<usize>)>,
}

fn collect_identifiers(tokens: TokenStream, found: &mut HashSet<String>) {
    for tree in tokens {
        match tree {
            TokenTree::Group(group) => collect_identifiers(group.stream(), found),
            other => _ = found.insert(other.to_string().trim_start_matches("r#").to_owned()),
        }
    }
}

impl<'a> Flow<'a> {
    pub fn new(block: &'a ParsedBlock, findings: &'a Findings, placement: Placement) -> Self {
        let mut mentioned = HashSet::new();
        block.page.rust_values.iter().for_each(|value| collect_identifiers(value.1.stream(), &mut mentioned));
        Self {
            block,
            findings,
            placement,
            mentioned,
            label_spans: HashMap::new(),
            enclosing: Vec::new(),
            assertions: Vec::new(),
        }
    }

    /// Makes the runtime, and runs all statements in it.
    pub fn whole(&mut self) -> TokenStream {
        let source = &self.block.page.source;
        let (cx, file, lines) = (cx(), &source.name, self.excerpts(source, &self.block.statements));
        let body = self.sequence(&self.block.statements, Provenance { source, include: None });
        let files = super::verbatim::files(self.block);
        let silence = (self.placement == Placement::Module).then(|| quote!(#cx.silence();));
        quote!(#[allow(unused_mut)] let mut #cx = ::symachin::__private::Block::new(#file, #lines); #files #silence #body)
    }

    fn excerpts(&self, source: &symachin_script::source::Source, statements: &[Statement]) -> TokenStream {
        let mut spans = Vec::new();
        let mut pending: Vec<&Statement> = statements.iter().collect();
        while let Some(statement) = pending.pop() {
            let is_include = matches!(statement.kind, StatementKind::Include { .. });
            let may_fail = if is_include {
                statement.descendants().any(|inner| self.findings.may_fail(inner))
            } else {
                self.findings.may_fail(statement)
            };
            spans.extend(may_fail.then_some(statement.span));
            pending.extend(statement.children().filter(|_| !is_include));
        }
        excerpts(source, spans.into_iter())
    }

    fn rust_span(&self, word: &Word, origin: Provenance<'_>) -> Span {
        origin.include.unwrap_or_else(|| self.block.page.ends(word.span).1)
    }

    /// It has the place of its label. Where that changes nothing else, it counts as the macro's own, which lints leave alone.
    pub fn label_ident(&self, label: &Word) -> Ident {
        let (span, call) =
            (self.label_spans.get(&label.name).copied().unwrap_or_else(Span::call_site), Span::call_site());
        let is_written_in_the_call =
            span.file() == call.file() && call.start() <= span.start() && span.end() <= call.end();
        names::ident(&label.name, if is_written_in_the_call { call.located_at(span) } else { span })
    }

    fn sequence(&mut self, statements: &[Statement], origin: Provenance<'_>) -> TokenStream {
        statements.iter().map(|statement| self.statement(statement, origin)).collect()
    }

    fn statement(&mut self, statement: &Statement, origin: Provenance<'_>) -> TokenStream {
        let (usage, cx) = (self.block.names.usage(statement), cx());
        let syntax = Syntax { has_places: self.findings.may_fail(statement) };
        if statement.is_assertion() {
            self.assertions
                .push((origin.source.excerpt(statement.span), [&[usage.number], &self.enclosing[..]].concat()));
        }
        let code = match &statement.kind {
            StatementKind::Include { path, loaded: Some(included) } => self.include(path, included, origin),
            StatementKind::For { variable, sequence, body } => {
                let (sequence, variable, item) =
                    (syntax.sequence(sequence), variable.name.as_str(), Ident::new("item", Span::mixed_site()));
                let (items, body) =
                    (self.call(statement, &quote!(items(&#sequence)), origin), self.body(usage, body, origin));
                quote!(for #item in #items { #cx.enter_with(#variable, #item); #body })
            }
            StatementKind::While { condition, body } => {
                let (condition, turns) = (syntax.node(condition), Ident::new("turns", Span::mixed_site()));
                let (goes_on, body) = (
                    self.call(statement, &quote!(goes_on(&#condition, #turns)), origin),
                    self.body(usage, body, origin),
                );
                let updates = self.bindings(usage, false);
                quote!(for #turns in 0.. { #updates if !#goes_on { break; } #cx.enter(); #body })
            }
            StatementKind::If { condition, then, otherwise } => {
                let condition = syntax.node(condition);
                let holds =
                    self.call(statement, &quote!(condition(&#condition).map(::core::option::Option::Some)), origin);
                let (then, otherwise) = (self.body(usage, then, origin), self.body(usage, otherwise, origin));
                quote!(match #holds {
                    ::core::option::Option::Some(true) => { #cx.enter(); #then }
                    ::core::option::Option::Some(false) => { #cx.enter(); #otherwise }
                    ::core::option::Option::None => {}
                })
            }
            StatementKind::ImportFile { .. } => {
                // Asserts that were checked while compiling are not run again for each module that imports them.
                let is_checked = !self.findings.may_fail(statement);
                if !is_checked {
                    self.assertions.push((origin.source.excerpt(statement.span), vec![usage.number]));
                }
                let call = self.call(statement, &super::verbatim::method_call(statement, self.block, origin), origin);
                quote!(#cx.options.trusts_modules = #is_checked; #call;)
            }
            _ => syntax
                .method_call(statement, || super::verbatim::method_call(statement, self.block, origin))
                .map(|call| self.call(statement, &call, origin))
                .map(|call| quote!(#call;))
                .unwrap_or_default(),
        };
        for Assignment { label, .. } in statement.assignments() {
            self.label_spans.insert(label.name.clone(), self.rust_span(&label, origin));
        }
        let bindings = self.bindings(usage, self.placement == Placement::Statements && self.enclosing.is_empty());
        quote!(#code #bindings)
    }

    fn body(&mut self, usage: &Usage, body: &[Statement], origin: Provenance<'_>) -> TokenStream {
        self.enclosing.push(usage.number);
        let (cx, updates, body) = (cx(), self.bindings(usage, false), self.sequence(body, origin));
        self.enclosing.pop();
        quote!(#updates #body #cx.leave();)
    }

    fn include(&mut self, path: &Word, included: &Included, origin: Provenance<'_>) -> TokenStream {
        let cx = cx();
        let (place, file, lines) =
            (syntax::span(path.span), &included.source.name, self.excerpts(&included.source, &included.statements));
        let body = self.sequence(
            &included.statements,
            Provenance { source: &included.source, include: Some(self.rust_span(path, origin)) },
        );
        let enter = with_syntax(&quote!(#cx.enter_file(#place, #file, #lines)));
        quote!(#enter; #body #cx.leave_file();)
    }

    /// Passes the statement's Rust values, calls the runtime, and deals with a failure.
    fn call(&self, statement: &Statement, method: &TokenStream, origin: Provenance<'_>) -> TokenStream {
        let (usage, cx, place) = (self.block.names.usage(statement), cx(), syntax::span(statement.span));
        // What looks like a Rust value may be a label of a file that could not be read.
        let lacks_a_file = self.findings.errors.iter().any(|error| error.kind() == ErrorKind::Io);
        let is_whole = matches!(statement.kind, StatementKind::Try { .. });
        let needed = Vec::from_iter(
            statement
                .descendants()
                .take(if is_whole { usize::MAX } else { 1 })
                .flat_map(|own| &self.block.names.usage(own).inputs),
        );
        let inputs = needed
            .iter()
            .filter(|_| !lacks_a_file)
            .map(|own| input(&self.block.page, &own.label, self.rust_span(&own.label, origin), own.kind));
        let call = with_syntax(&match self.placement {
            Placement::Statements => quote!(require(#cx.at(#place).#method)),
            Placement::Module => {
                let (number, outcome) = (usage.number, Ident::new("outcome", Span::mixed_site()));
                let labels = usage.outputs.iter().map(|output| output.label.name.as_str());
                let declares = statement.descendants().any(Statement::is_declaration);
                quote!(let #outcome = #cx.at(#place).#method; #cx.record(#number, &[#(#labels),*], #declares, #outcome))
            }
        });
        if needed.is_empty() { call } else { quote!({ #(#inputs)* #call }) }
    }

    /// For all that a statement assigns, or else only for what some `${...}` mentions.
    fn bindings(&self, usage: &Usage, is_for_all: bool) -> TokenStream {
        let labels = usage
            .outputs
            .iter()
            .filter(|output| is_for_all || self.mentioned.contains(&names::rust_name(&output.label.name)));
        let binding = |Assignment { label, kind }: &Assignment| {
            let (cx, ident, name, (type_name, getter)) =
                (cx(), self.label_ident(label), label.name.as_str(), kind_tokens(*kind));
            quote! {
                #[allow(unused_variables, non_snake_case, clippy::just_underscores_and_digits, clippy::disallowed_names)]
                let #ident: ::symachin::#type_name = #cx.#getter(#name);
            }
        };
        labels.map(binding).collect()
    }
}
