//! Running defined functions, and functions as values.

use std::mem::{replace, take};
use std::sync::Arc;

use symachin_algebra::expr::{Array, Expr, Name};
use symachin_algebra::print::Brief;
use symachin_algebra::shape::{self, Shaped};
use symachin_kernel::stack;

use super::{Event, Runtime, limits};
use crate::error::{Error, ErrorKind, Result, counted, short};
use crate::interpreter;
use crate::syntax::{Node, NodeKind, Statement, Target, Word};
use crate::value::{Binding, Code, Defined, Home, Local, Scope, Value, Wildcards};

/// How the note for each call on the way to an error starts.
pub(super) const CALL_NOTE: &str = "in this call of";
const MOST_CALLS_SHOWN: usize = 8;

/// Something that can be called.
#[derive(Clone)]
pub enum Callable {
    /// It holds a [`Defined`].
    Value(Expr),
    Named(Name, Home),
}

/// A value that is passed, with where it was written.
pub(super) struct Argument {
    pub value: Array<Shaped>,
    pub home: Home,
}

fn unnamed() -> Name {
    "a function".into()
}

impl Runtime {
    pub(super) fn lambda(&mut self, parameters: &[Word], body: &Arc<Node>, scope: &Scope<'_>) -> Result<Expr> {
        let parameters = parameters.iter().map(|own| own.name.clone()).collect();
        let closure = self.closure([&**body], scope)?;
        Ok(Defined {
            parameters,
            held: Vec::new(),
            body: Code::Expression(body.clone()),
            summary: String::new(),
            closure,
            is_recursive: false,
        }
        .into_expr())
    }

    /// Each name is known to the later values too.
    pub(super) fn with_names(
        &mut self,
        names: &[(Target, Node)],
        body: &Node,
        scope: &Scope<'_>,
    ) -> Result<Array<Shaped>> {
        let mut locals = scope.locals.to_vec();
        for (target, node) in names {
            let value = self.whole_value(node, &Scope { locals: &locals, ..*scope })?;
            take_apart(target, value, &mut locals).map_err(|error| error.at(scope.source, node.span))?;
        }
        self.shaped(body, &Scope { locals: &locals, ..*scope })
    }

    /// A value is a function if it is one, or the name of one.
    pub(super) fn callable(&mut self, node: &Node, scope: &Scope<'_>) -> Result<Callable> {
        if let NodeKind::Name(name) = &node.kind
            && scope.local(name).is_none()
        {
            return Ok(Callable::Named(name.clone(), scope.declarations.home));
        }
        let value = shape::normal(&self.whole(node, scope)?)?;
        self.as_callable(&value, home_of(node, scope), scope).ok_or_else(|| {
            let error = Error::new(ErrorKind::Name, format!("`{}` is not a function", value.brief()));
            error.help("a product is written with `*`, and a function as `|x| x^2`").at(scope.source, node.span)
        })
    }

    pub(super) fn as_callable(&self, value: &Array, home: Home, scope: &Scope<'_>) -> Option<Callable> {
        let value = value.as_scalar()?;
        if value.content::<Defined>().is_some() {
            return Some(Callable::Value(value.clone()));
        }
        let name = match value.content::<crate::value::tree::Tree>().map(|tree| tree.form()) {
            Some(crate::value::tree::Form::Name(name)) => name,
            _ => value.as_text()?,
        };
        let is_known = self.declarations_of(home, scope).as_deref().unwrap_or(scope.declarations).has_function(name);
        // A rule may meet a function that was declared after it.
        (is_known || self.latest_declarations(home).is_some_and(|latest| latest.has_function(name)))
            .then(|| Callable::Named(name.clone(), home))
    }

    pub(super) fn apply_node(
        &mut self,
        function: &Node,
        arguments: &[Node],
        node: &Node,
        scope: &Scope<'_>,
    ) -> Result<Array<Shaped>> {
        if let (NodeKind::Wildcard(_), Wildcards::Placeholders(_)) = (&function.kind, scope.wildcards) {
            let parts =
                [function].into_iter().chain(arguments).map(|own| Ok(self.evaluate(own, scope)?.into_argument()?));
            return Ok(
                Shaped::from(symachin_algebra::pattern::OpenCall::Head.pattern(parts.collect::<Result<_>>()?)?).into()
            );
        }
        let callable = self.callable(function, scope)?;
        self.call_with_nodes(&callable, arguments, node, scope)
    }

    pub(super) fn call_with_nodes(
        &mut self,
        callable: &Callable,
        arguments: &[Node],
        node: &Node,
        scope: &Scope<'_>,
    ) -> Result<Array<Shaped>> {
        match callable {
            Callable::Named(name, home) if *home == scope.declarations.home => {
                Ok(self.call_global(name, arguments, node, scope)?.expr()?.shaped().clone())
            }
            _ => {
                let values = self.arguments(arguments, &[], scope)?;
                self.call_with(callable, values, node, scope)
            }
        }
    }

    pub(super) fn call_with(
        &mut self,
        callable: &Callable,
        arguments: Vec<Argument>,
        node: &Node,
        scope: &Scope<'_>,
    ) -> Result<Array<Shaped>> {
        let (name, home) = match callable {
            Callable::Named(name, home) => (name, *home),
            Callable::Value(function) => {
                let Some(defined) = function.content::<Defined>().filter(|own| own.parameters.len() == arguments.len())
                else {
                    let wanted =
                        counted(function.content::<Defined>().map_or(0, |own| own.parameters.len()), "argument");
                    return Err(Error::new(
                        ErrorKind::Name,
                        format!("`{}` takes {wanted}, but is given {}", function.brief(), arguments.len()),
                    ));
                };
                return self.call_defined(&unnamed(), defined, arguments, node, scope);
            }
        };
        let nodes =
            Vec::from_iter(arguments.into_iter().map(|own| Node::from(NodeKind::Value(own.value)).at(node.span)));
        let declarations = self.declarations_of(home, scope);
        let scope = Scope { declarations: declarations.as_deref().unwrap_or(scope.declarations), ..*scope };
        Ok(self.call_global(name, &nodes, node, &scope)?.expr()?.shaped().clone())
    }

    pub(super) fn arguments(&mut self, nodes: &[Node], held: &[usize], scope: &Scope<'_>) -> Result<Vec<Argument>> {
        let argument = |(place, node): (usize, &Node)| {
            let value = if held.contains(&place) {
                Shaped::from(self.hold(node, scope)?).into()
            } else {
                self.whole(node, scope)?
            };
            Ok(Argument { value, home: home_of(node, scope) })
        };
        nodes.iter().enumerate().map(argument).collect()
    }

    pub(super) fn call_defined(
        &mut self,
        name: &Name,
        defined: &Defined,
        arguments: Vec<Argument>,
        node: &Node,
        scope: &Scope<'_>,
    ) -> Result<Array<Shaped>> {
        let is_remembered = defined.is_recursive && matches!(defined.body, Code::Expression(_));
        let known = || arguments.iter().map(|own| shape::known(&own.value)).collect::<Option<Vec<_>>>();
        let key = is_remembered.then(known).flatten().map(|values| (std::ptr::from_ref(defined).addr(), values));
        if let Some(known) = key.as_ref().and_then(|key| self.calls.finished.get(key)) {
            return Ok(known.clone());
        }
        if self.calls.depth >= self.options.limits.depth {
            let error = limits::exceeded(
                &format!("`{}` calls itself too deeply", short(name)),
                "depth",
                self.options.limits.depth,
            );
            return Err(error.note("recursion ends only where a condition of `ifelse` is decided"));
        }
        let closure = &defined.closure;
        let local =
            |(name, Argument { value, home }): (&Name, Argument)| Local { home: Some(home), ..Local::new(name, value) };
        let locals: Vec<Local> =
            closure.locals.iter().cloned().chain(defined.parameters.iter().zip(arguments).map(local)).collect();
        let declarations = self.declarations_of(closure.home, scope);
        let inner = Scope {
            locals: &locals,
            ..closure.scope(declarations.as_deref().unwrap_or(scope.declarations), Wildcards::None)
        };

        let (effects, shown) = (self.calls.effects, self.calls.stack.len());
        self.calls.depth += 1;
        self.calls.recursive += u64::from(defined.is_recursive);
        if self.debugger.is_some() {
            self.calls.stack.push((name.clone(), self.place(node, scope)));
        }
        let value = match &defined.body {
            Code::Expression(body) if self.debugger.is_some() => self
                .reached(Event::Function, self.place(body, &inner), Some(&inner))
                .and_then(|()| self.shaped(body, &inner)),
            Code::Expression(body) => self.shaped(body, &inner),
            Code::Statements(body) => stack::deeper(|| self.run_body(name, body, &inner)),
        };
        self.calls.depth -= 1;
        self.calls.recursive -= u64::from(defined.is_recursive);
        self.calls.stack.truncate(shown);
        if effects == self.calls.effects {
            self.calls.finished.extend(key.zip(value.as_ref().ok().cloned()));
        }
        value.map_err(|error| self.with_call(error, name, node, scope))
    }

    /// A call that is repeated, as in a recursion, is shown once. The outermost is always shown.
    fn with_call(&self, error: Error, name: &Name, node: &Node, scope: &Scope<'_>) -> Error {
        let related = error.related_places();
        let is_known = related.iter().any(|own| scope.source.span_of(&own.0) == Some(node.span));
        if is_known
            || error.place().is_none()
            || error.is_inherited()
            || (related.len() >= MOST_CALLS_SHOWN && self.calls.depth > 0)
        {
            return error;
        }
        let name = if *name == unnamed() { name.to_string() } else { format!("`{}`", short(name)) };
        error.related(self.place(node, scope), format!("{CALL_NOTE} {name}"))
    }

    /// The labels, declarations, facts and rules in use that it changes are its own.
    fn run_body(&mut self, name: &Name, body: &[Statement], scope: &Scope<'_>) -> Result<Array<Shaped>> {
        let mut declarations = scope.declarations.clone();
        declarations.types.retain(|subject, _| !subject.starts_with('$'));
        self.modules.suspended.push(replace(&mut self.declarations, declarations.into()));
        let labels = replace(&mut self.labels, scope.labels.cloned().unwrap_or_default());
        let (variables, source) =
            (replace(&mut self.variables, scope.locals.to_vec()), replace(&mut self.source, scope.source.clone()));
        let (frames, put_off, domain) = (take(&mut self.frames), take(&mut self.put_off), self.domain.take());
        let (span, facts, rules, shaping) = (self.span, self.facts.clone(), self.rules_in_use().cloned(), self.shaping);
        self.calls.procedures += 1;
        self.calls.effects += 1;
        self.enter();

        let outcome =
            body.iter().try_for_each(|statement| interpreter::run_statement(self, statement, &mut interpreter::Strict));

        self.calls.procedures -= 1;
        self.modules.suspended.pop().into_iter().for_each(|outer| self.declarations = outer);
        (self.labels, self.variables, self.source, self.frames, self.put_off) =
            (labels, variables, source, frames, put_off);
        (self.domain, self.span, self.facts, self.shaping) = (domain, span, facts, shaping);
        self.restore_rules_in_use(rules);
        match (self.calls.returned.take(), outcome) {
            (Some(value), _) => Ok(value),
            (None, Err(error)) => Err(error),
            (None, Ok(())) => Err(Error::new(ErrorKind::Name, format!("`{}` ends without `return`", short(name)))),
        }
    }

    /// It ends as an error does, which nothing catches on the way out of the function.
    pub fn return_value(&mut self, value: &Node) -> Result<()> {
        self.calls.returned = Some(self.statement(|runtime, scope| runtime.value_with_shape(value, scope))?);
        Err(Error::new(ErrorKind::Interrupted, "the function returns"))
    }

    /// Runs a handler, in which `$error` is the message.
    pub(crate) fn handling(&mut self, error: &Error, handler: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let name = Name::from(crate::syntax::ERROR_LABEL);
        let outer = self.labels.insert(name.clone(), Binding::Known(Value::from(Expr::text(error.message()))));
        let outcome = handler(self);
        self.labels.remove(&name);
        self.labels.extend(outer.map(|outer| (name, outer)));
        outcome
    }
}

fn home_of(node: &Node, scope: &Scope<'_>) -> Home {
    let local =
        if let NodeKind::Name(name) = &node.kind { scope.locals.iter().rfind(|own| own.name == *name) } else { None };
    local.and_then(|own| own.home).unwrap_or(scope.declarations.home)
}

fn take_apart(target: &Target, value: Array<Shaped>, locals: &mut Vec<Local>) -> Result<()> {
    let targets = match target {
        Target::Name(word) => {
            locals.push(Local::new(&word.name, value));
            return Ok(());
        }
        Target::List(targets) => targets,
    };
    let Some(list) = value.as_list().filter(|list| list.items().len() == targets.len()) else {
        return Err(Error::new(
            ErrorKind::Shape,
            format!("`let` needs a list of {} here, found {}", targets.len(), value.shape()),
        ));
    };
    targets.iter().zip(list.items()).try_for_each(|(target, item)| take_apart(target, item.clone(), locals))
}
