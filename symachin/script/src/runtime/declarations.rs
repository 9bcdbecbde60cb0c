//! Functions and operators.

use std::sync::Arc;

use symachin_algebra::expr::{Atom, Expr, Name};

use super::Runtime;
use crate::error::{Error, ErrorKind, Result, counted, nearest, short};
use crate::syntax::{Body, Node, NodeKind, Operator, Word};
use crate::value::{Binding, Closure, Declarations, Defined, Definition, Local, Scope, Value};

impl Runtime {
    /// Units, operators and index sets.
    pub fn declared_names(&self) -> impl Iterator<Item = &str> {
        self.declarations.names.keys().chain(self.declarations.index_sets.keys()).map(Name::as_str)
    }

    pub(crate) fn declarations_mut(&mut self) -> &mut Declarations {
        Arc::make_mut(&mut self.declarations)
    }

    pub(crate) fn closure<'a>(&self, nodes: impl IntoIterator<Item = &'a Node>, scope: &Scope<'_>) -> Result<Closure> {
        let capture = |reference: Word| {
            let value = self
                .referenced_value(&reference.name, scope)
                .map_err(|error| error.at(scope.source, reference.span))?;
            Ok((reference.name.clone(), Binding::Known(Value::Expr(value.clone()))))
        };
        let labels = nodes.into_iter().flat_map(Node::references).map(capture).collect::<Result<_>>()?;
        Ok(Closure { source: scope.source.clone(), labels, locals: scope.locals.to_vec() })
    }

    pub fn function(&mut self, name: &Word, parameters: &[Word], body: &Body) -> Result<()> {
        self.statement(|runtime, scope| {
            let mut declarations = scope.declarations.clone();
            declarations.declare(&name.name, Definition::Unknown(parameters.len()));
            match body {
                Body::Unknown => {}
                Body::Defined(body) => {
                    declarations.check_calls(body, scope)?;
                    let is_recursive = body
                        .descendants()
                        .any(|node| matches!(&node.kind, NodeKind::Call(callee, _) if *callee == name.name));
                    let parameters = parameters.iter().map(|parameter| parameter.name.clone()).collect();
                    let defined = Defined {
                        parameters,
                        body: body.clone(),
                        closure: runtime.closure([&**body], scope)?,
                        is_recursive,
                    };
                    declarations.declare(&name.name, Definition::Defined(Arc::new(defined)));
                }
                Body::Derivatives(nodes) => {
                    let (placeholders, derivatives) = runtime.derivatives(
                        name,
                        parameters,
                        nodes,
                        &Scope { declarations: &declarations, ..*scope },
                    )?;
                    declarations.derivatives.declare(name.name.clone(), placeholders, derivatives);
                }
            }
            runtime.declarations = Arc::new(declarations);
            runtime.natives.remove(&name.name);
            runtime.fix_dimensions_of(&name.name, matches!(body, Body::Unknown));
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

    pub fn clear(&mut self, names: &[Word]) -> Result<()> {
        self.statement(|runtime, scope| {
            if let Some(unknown) = names.iter().find(|name| !scope.declarations.functions.contains_key(&name.name)) {
                let meant = nearest(&unknown.name, scope.declarations.functions.keys().map(Name::as_str));
                let error = Error::new(ErrorKind::Name, format!("no function `{}` is declared", short(&unknown.name)));
                return Err(error
                    .maybe_help(meant.map(|meant| format!("did you mean `{meant}`?")))
                    .at(scope.source, unknown.span));
            }
            for name in names {
                runtime.declarations_mut().derivatives.forget(&name.name);
                runtime.declarations_mut().functions.remove(&name.name);
                runtime.natives.remove(&name.name);
            }
            Ok(())
        })
    }

    pub fn operators(&mut self, operators: &[Operator]) -> Result<()> {
        self.statement(|runtime, _| {
            for Operator { name, arity } in operators {
                match arity {
                    Some(arity) => runtime.declarations_mut().declare(&name.name, Definition::Operator(*arity)),
                    None => {
                        _ = runtime
                            .declarations_mut()
                            .names
                            .insert(name.name.clone(), Expr::operator(Atom::symbol(&name.name))?.into())
                    }
                }
            }
            Ok(())
        })
    }
}
