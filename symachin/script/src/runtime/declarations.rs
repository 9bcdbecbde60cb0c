//! Functions and operators.

use std::sync::Arc;

use symachin_algebra::expr::{Array, Atom, Expr, Name};

use super::Runtime;
use crate::error::{Error, ErrorKind, Result, counted, nearest, short};
use crate::syntax::{Body, Node, NodeKind, Operator, Word, read_from_outside};
use crate::value::{Binding, Closure, Code, Declarations, Defined, Definition, Local, Scope};

impl Runtime {
    /// Units, operators and index sets.
    pub fn declared_names(&self) -> impl Iterator<Item = &str> {
        self.declarations.names.keys().chain(self.declarations.index_sets.keys()).map(Name::as_str)
    }

    pub(crate) fn declarations_mut(&mut self) -> &mut Declarations {
        Arc::make_mut(&mut self.declarations)
    }

    pub(crate) fn closure<'a>(&self, nodes: impl IntoIterator<Item = &'a Node>, scope: &Scope<'_>) -> Result<Closure> {
        let references = Vec::from_iter(nodes.into_iter().flat_map(Node::references));
        for reference in &references {
            self.referenced_value(&reference.name, scope).map_err(|error| error.at(scope.source, reference.span))?;
        }
        self.capturing(references, scope)
    }

    fn capturing(&self, references: impl IntoIterator<Item = Word>, scope: &Scope<'_>) -> Result<Closure> {
        let capture = |reference: Word| {
            let value = self
                .value_in(scope.labels.unwrap_or(&self.labels), &reference.name)
                .map_err(|error| error.at(scope.source, reference.span))?;
            Ok((reference.name, Binding::Known(value.clone())))
        };
        let (labels, mut locals) = (references.into_iter().map(capture).collect::<Result<_>>()?, scope.locals.to_vec());
        if let crate::value::Wildcards::Bound(names, values) = scope.wildcards {
            let local = |(name, value): (&Name, &Option<Expr>)| {
                Some(Local::new(&format!("?{name}").as_str().into(), Array::from_argument(value.clone()?)))
            };
            locals.extend(names.iter().zip(values).filter_map(local));
        }
        Ok(Closure { source: scope.source.clone(), labels, locals, home: scope.declarations.home })
    }

    pub fn notation(&mut self, name: &Word, fixity: symachin_algebra::print::Fixity) -> Result<()> {
        self.statement(|runtime, scope| {
            let arity = scope.declarations.functions.get(&name.name).and_then(Definition::arity);
            if let Some(arity) = arity.filter(|arity| *arity != fixity.operands()) {
                let message = format!(
                    "`{}` takes {}, but such an operator has {}",
                    short(&name.name),
                    counted(arity, "argument"),
                    counted(fixity.operands(), "operand")
                );
                return Err(Error::new(ErrorKind::Name, message).at(scope.source, name.span));
            }
            runtime.declarations_mut().notations.insert(name.name.clone(), fixity);
            Ok(())
        })
    }

    /// The parameters and the summary of a defined function.
    pub fn help_for(&self, name: &str) -> Option<(String, &str)> {
        let Definition::Defined(defined) = self.declarations.functions.get(name)? else { return None };
        Some((defined.parameters.join(", "), &defined.summary))
    }

    pub fn function(
        &mut self,
        name: &Word,
        parameters: &[Word],
        held: &[usize],
        body: &Body,
        docs: &[&str],
    ) -> Result<()> {
        self.statement(|runtime, scope| {
            let defined = |body, closure, is_recursive| {
                let (parameters, summary) =
                    (parameters.iter().map(|own| own.name.clone()).collect(), docs.concat().trim().to_owned());
                Definition::Defined(Arc::new(Defined {
                    parameters,
                    held: held.to_vec(),
                    body,
                    summary,
                    closure,
                    is_recursive,
                }))
            };
            let (mut declarations, full) = (scope.declarations.clone(), scope.declarations.prefixed(&name.name));
            // A type that was declared ahead is for this definition, and that of an earlier one ends with it.
            let ahead = declarations
                .types
                .remove(&name.name)
                .filter(|_| !scope.declarations.functions.contains_key(&name.name));
            declarations.declare(&name.name, Definition::Unknown(parameters.len()));
            match body {
                Body::Unknown => {}
                Body::Defined(body) => {
                    let calls_ahead = runtime.check_calls(&declarations, body, parameters, scope)?;
                    let is_recursive = calls_ahead
                        || body
                            .descendants()
                            .any(|node| matches!(&node.kind, NodeKind::Call(callee, _) if *callee == name.name));
                    declarations.declare(
                        &name.name,
                        defined(Code::Expression(body.clone()), runtime.closure([&**body], scope)?, is_recursive),
                    );
                }
                Body::Statements(body) => {
                    let closure = runtime.capturing(read_from_outside(body).into_iter().map(|own| own.label), scope)?;
                    let nodes = body
                        .iter()
                        .flat_map(|own| own.descendants())
                        .flat_map(|own| own.nodes())
                        .flat_map(Node::descendants);
                    let is_recursive = nodes
                        .into_iter()
                        .any(|node| matches!(&node.kind, NodeKind::Call(callee, _) if *callee == name.name));
                    declarations.declare(&name.name, defined(Code::Statements(body.clone()), closure, is_recursive));
                }
                Body::Derivatives(nodes) => {
                    let (placeholders, derivatives) = runtime.derivatives(
                        name,
                        parameters,
                        nodes,
                        &Scope { declarations: &declarations, ..*scope },
                    )?;
                    declarations.derivatives.declare(full.clone(), placeholders, derivatives);
                }
            }
            runtime.fix_dimensions_of(&full, matches!(body, Body::Unknown));
            if let Some(declared) = ahead {
                runtime.check_definition(&name.name, &declared, &Scope { declarations: &declarations, ..*scope })?;
                declarations.types.insert(name.name.clone(), declared);
            }
            runtime.declarations = Arc::new(declarations);
            runtime.natives.remove(&full);
            Ok(())
        })
    }

    fn derivatives(
        &mut self,
        function: &Word,
        parameters: &[Word],
        nodes: &[Node],
        scope: &Scope<'_>,
    ) -> Result<(Vec<Atom>, Vec<Expr>)> {
        if nodes.len() != parameters.len() {
            let (name, needed) = (short(&function.name), counted(parameters.len(), "derivative"));
            return Err(Error::new(
                ErrorKind::Name,
                format!("`{name}` needs {needed}, one for each argument, but is given {}", nodes.len()),
            ));
        }
        let placeholders: Vec<Expr> = parameters.iter().map(|parameter| Expr::wildcard(&parameter.name)).collect();
        let own = parameters
            .iter()
            .zip(&placeholders)
            .map(|(parameter, placeholder)| Local::new(&parameter.name, placeholder.clone()));
        let locals: Vec<_> = scope.locals.iter().cloned().chain(own).collect();
        let known_dimensions = self.dimension_mark();
        let derivatives = nodes
            .iter()
            .map(|node| self.scalar(node, &Scope { locals: &locals, ..*scope }, "a derivative"))
            .collect::<Result<_>>()?;
        self.forget_dimensions(known_dimensions);
        Ok((placeholders.iter().flat_map(Expr::atoms).cloned().collect(), derivatives))
    }

    /// Marks a function whose declaration did not run.
    pub fn give_up_function(&mut self, name: &Word, reason: &Error) {
        self.declarations_mut().declare(&name.name, Definition::Unavailable(reason.clone().inherited()));
    }

    pub fn clear(&mut self, names: &[Word], rules: &[Word]) -> Result<()> {
        self.statement(|runtime, scope| {
            if let Some(unknown) = names.iter().find(|name| !scope.declarations.functions.contains_key(&name.name)) {
                let meant = nearest(&unknown.name, scope.declarations.functions.keys().map(Name::as_str));
                let error = Error::new(ErrorKind::Name, format!("no function `{}` is declared", short(&unknown.name)));
                return Err(error
                    .maybe_help(meant.map(|meant| format!("did you mean `{meant}`?")))
                    .at(scope.source, unknown.span));
            }
            rules.iter().try_for_each(|rule| runtime.end_use(rule))?;
            for name in names {
                // A function that only had rules can still be written.
                let full = scope.declarations.full_name(&name.name);
                let is_plain = matches!(scope.declarations.functions.get(&name.name), Some(Definition::OfRule))
                    && !super::calls::is_built_in(&name.name);
                if runtime.drop_rules_for(full) && is_plain {
                    continue;
                }
                runtime.declarations_mut().derivatives.forget(full);
                runtime.declarations_mut().types.remove(&name.name);
                runtime.declarations_mut().functions.remove(&name.name);
                runtime.natives.remove(&name.name);
            }
            Ok(())
        })
    }

    pub fn operators(&mut self, operators: &[Operator]) -> Result<()> {
        self.statement(|runtime, scope| {
            for Operator { name, arity } in operators {
                match arity {
                    Some(arity) => runtime.declarations_mut().declare(&name.name, Definition::Operator(*arity)),
                    None => {
                        _ = runtime.declarations_mut().names.insert(
                            name.name.clone(),
                            Expr::operator(Atom::symbol(&scope.declarations.prefixed(&name.name)))?.into(),
                        )
                    }
                }
            }
            Ok(())
        })
    }
}
