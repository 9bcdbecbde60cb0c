//! Function calls: declared functions first, then operations, then built-in functions.

use hashbrown::HashMap;
use symachin_algebra::expr as algebra;
use symachin_algebra::expr::{Array, Builtin, Call, Dimensions, Expr, Function, Name};
use symachin_algebra::shape::{self, Recipe, Shaped};

use super::Runtime;
use super::functions::{Argument, Callable};
use super::held::{equal_objects, refuse_objects};
use super::operations::Operation;
use crate::error::{Error, ErrorKind, Result, counted, nearest, short};
use crate::syntax::{Node, NodeKind, Statement, StatementKind, Word};
use crate::value::{Declarations, Definition, Scope, Value};
use symachin_algebra::print::Brief;

/// The defined functions that are running in a statement.
#[derive(Default)]
pub struct Calls {
    pub depth: u64,
    /// The results of recursive functions, by their addresses, which makes a Fibonacci recurrence linear.
    pub finished: HashMap<(usize, Vec<Array>), Array<Shaped>>,
    /// How many of them are running.
    pub recursive: u64,
    /// How many functions with statements are running, and how many have been called. They may print, so no result is kept.
    pub procedures: u64,
    pub effects: u64,
    /// The value of a `return` that is on its way out.
    pub returned: Option<Array<Shaped>>,
    pub stack: Vec<(Name, crate::source::Place)>,
}

pub(super) fn is_built_in(name: &str) -> bool {
    Builtin::find(name).is_some() || Operation::find(name).is_some()
}

enum Callee<'a> {
    Declared(&'a Definition),
    Operation(&'static Operation),
    Builtin(Builtin),
}

/// What the manual and the prompt say of a function that needs no declaration.
pub struct FunctionHelp {
    pub name: &'static str,
    pub parameters: String,
    pub summary: &'static str,
}

impl FunctionHelp {
    fn of_builtin(builtin: Builtin) -> Self {
        let row = builtin.row();
        Self { name: row.name, parameters: row.parameters.join(", "), summary: row.summary }
    }

    fn of_operation(operation: &Operation) -> Self {
        Self { name: operation.name, parameters: operation.parameter_list(), summary: operation.summary }
    }
}

/// The functions of numbers, then the operations.
pub fn built_in_functions() -> impl Iterator<Item = FunctionHelp> {
    let builtins = Builtin::ALL.iter().copied().filter(|builtin| !builtin.is_condition());
    builtins.map(FunctionHelp::of_builtin).chain(Operation::all().map(FunctionHelp::of_operation))
}

impl Callee<'_> {
    fn arity(&self) -> std::ops::RangeInclusive<usize> {
        match self {
            Self::Declared(definition) => definition.arity().map_or(0..=usize::MAX, |arity| arity..=arity),
            Self::Operation(operation) => operation.arity(),
            Self::Builtin(Builtin::Min | Builtin::Max) => 2..=usize::MAX,
            Self::Builtin(builtin) => builtin.row().parameters.len()..=builtin.row().parameters.len(),
        }
    }

    fn help(&self) -> Option<FunctionHelp> {
        match self {
            Self::Declared(_) => None,
            Self::Operation(operation) => Some(FunctionHelp::of_operation(operation)),
            Self::Builtin(builtin) => Some(FunctionHelp::of_builtin(*builtin)),
        }
    }
}

impl Declarations {
    pub fn function_names(&self) -> impl Iterator<Item = &str> {
        self.functions.keys().map(Name::as_str).chain(built_in_functions().map(|function| function.name))
    }

    fn callee(&self, name: &Name, arguments: usize) -> Result<Callee<'_>> {
        let callee = match (self.functions.get(name), Builtin::find(name)) {
            (Some(Definition::Unavailable(reason)), _) => return Err(reason.clone()),
            (Some(definition), _) => Callee::Declared(definition),
            (None, Some(builtin)) if !builtin.is_condition() => {
                Operation::lazy_form_of(builtin).map_or(Callee::Builtin(builtin), Callee::Operation)
            }
            (None, _) => {
                Callee::Operation(Operation::find(name).ok_or_else(|| self.unknown_function(name, arguments))?)
            }
        };
        let allowed = callee.arity();
        if allowed.contains(&arguments)
            && !matches!(callee, Callee::Operation(operation) if operation.stops_short_at(arguments))
        {
            return Ok(callee);
        }
        let wanted = match (*allowed.start(), *allowed.end()) {
            (least, usize::MAX) => format!("at least {}", counted(least, "argument")),
            (least, most) if least < most => format!("{least} or {most} arguments"),
            (count, _) => counted(count, "argument"),
        };
        let error = Error::new(ErrorKind::Name, format!("`{}` takes {wanted}, but is given {arguments}", short(name)));
        let comma = if arguments > *allowed.end() { "; a decimal point is `.`, not `,`" } else { "" };
        Err(error.maybe_help(callee.help().map(|help| format!("it is `{name}({})`{comma}", help.parameters))))
    }

    fn unknown_function(&self, name: &Name, arguments: usize) -> Error {
        let shown = short(name);
        let usual = [("ln", "log"), ("arcsin", "asin"), ("arccos", "acos"), ("arctan", "atan")]
            .into_iter()
            .find(|pair| pair.0 == name.as_str());
        let meant = usual
            .map(|pair| pair.1)
            .or_else(|| nearest(name, self.function_names()).filter(|_| name.chars().count() > 1));
        let parameters = ["x", "y", "z", "..."][..arguments.min(4)].join(", ");
        Error::new(ErrorKind::Name, format!("unknown function `{shown}`"))
            .maybe_help(meant.map(|meant| format!("did you mean `{meant}`?")))
            .maybe_help((meant.is_none() && arguments == 1).then(|| format!("a product is written `{shown}*(...)`")))
            .maybe_help(
                meant.is_none().then(|| format!("a function is declared with `function {shown}({parameters});`")),
            )
    }

    pub(super) fn has_function(&self, name: &Name) -> bool {
        self.functions.contains_key(name) || is_built_in(name)
    }
}

impl Runtime {
    pub fn function_names(&self) -> impl Iterator<Item = &str> {
        self.declarations.function_names()
    }

    /// Finds the mistakes in calls that will be made only later. Returns whether one is of a function further down.
    pub(crate) fn check_calls(
        &self,
        declarations: &Declarations,
        node: &Node,
        parameters: &[Word],
        scope: &Scope<'_>,
    ) -> Result<bool> {
        let bound =
            Vec::from_iter(node.descendants().flat_map(Node::bound_names).chain(parameters).map(|word| &word.name));
        let (mut pending, mut calls_ahead) = (vec![node], false);
        while let Some(inner) = pending.pop() {
            if let NodeKind::Call(name, arguments) = &inner.kind {
                match declarations.callee(name, arguments.len()) {
                    _ if bound.contains(&name) || scope.local(name).is_some() => {}
                    Ok(Callee::Operation(operation)) if operation.name == "hold" => continue,
                    Ok(Callee::Declared(Definition::Defined(defined))) if !defined.held.is_empty() => continue,
                    Ok(_) => {}
                    Err(_) if !declarations.has_function(name) && self.is_declared_later(name, scope) => {
                        calls_ahead = true
                    }
                    Err(error) => return Err(error.at(scope.source, inner.span)),
                }
            }
            pending.extend(inner.children().into_iter().rev());
        }
        Ok(calls_ahead)
    }

    /// In this script, or in one that includes it.
    fn is_declared_later(&self, name: &Name, scope: &Scope<'_>) -> bool {
        let declares = |statement: &Statement| match &statement.kind {
            StatementKind::Function { name: own, .. } => own.name == *name,
            StatementKind::Define { replacements, .. } => {
                super::rules::functions_of(replacements, &Declarations::default()).any(|own| own == name)
            }
            _ => false,
        };
        let mut sources =
            std::iter::successors(Some(scope.source), |own| own.included_from.as_ref().map(|place| &place.source));
        self.options.trusts_calls
            || sources.any(|source| {
                self.parser(source).statements_despite_errors().iter().flat_map(Statement::descendants).any(declares)
            })
    }

    /// A parameter hides a function of its name if it is a function itself. The name of one does not hide a built-in.
    pub(super) fn call(&mut self, name: &Name, arguments: &[Node], node: &Node, scope: &Scope<'_>) -> Result<Value> {
        if let Some(local) = scope.locals.iter().rfind(|local| local.name == *name) {
            let (value, home) = (local.value.expr()?.for_dimensions(), local.home.unwrap_or(scope.declarations.home));
            match self.as_callable(&value, home, scope) {
                Some(Callable::Named(..)) if Builtin::find(name).is_some_and(Builtin::is_of_first_release) => {}
                Some(function) => return self.call_with_nodes(&function, arguments, node, scope).map(Value::from),
                None if scope.declarations.has_function(name) => {}
                None => {
                    let error = Error::new(
                        ErrorKind::Name,
                        format!("`{}` is `{}` here, which is not a function", short(name), value.brief()),
                    );
                    return Err(error.help(format!("a product is written `{}*(...)`", short(name))));
                }
            }
        }
        self.call_global(name, arguments, node, scope)
    }

    pub(super) fn call_global(
        &mut self,
        name: &Name,
        arguments: &[Node],
        node: &Node,
        scope: &Scope<'_>,
    ) -> Result<Value> {
        match scope.declarations.callee(name, arguments.len()) {
            Ok(Callee::Builtin(builtin)) => self.call_builtin(builtin, arguments, node, scope).map(Value::from),
            Ok(Callee::Operation(operation)) => self.invoke(operation, arguments, node, scope),
            Ok(Callee::Declared(definition)) => {
                let result = self.call_declared(name, definition, arguments, node, scope)?;
                self.check_declared_result(scope.declarations.full_name(name), &result, node, scope)?;
                Ok(result.into())
            }
            // A rule keeps the declarations from before a function further down.
            Err(error) => {
                match self.latest_declarations(scope.declarations.home).filter(|own| own.functions.contains_key(name)) {
                    Some(latest) if !scope.declarations.functions.contains_key(name) => {
                        self.call_global(name, arguments, node, &Scope { declarations: &latest, ..*scope })
                    }
                    _ => Err(error),
                }
            }
        }
    }

    pub(super) fn condition_value(
        &mut self,
        operator: Builtin,
        operands: &[Node],
        node: &Node,
        scope: &Scope<'_>,
    ) -> Result<Array<Shaped>> {
        match Operation::lazy_form_of(operator) {
            Some(operation) => Ok(self.invoke(operation, operands, node, scope)?.expr()?.shaped().clone()),
            None => self.call_builtin(operator, operands, node, scope),
        }
    }

    fn call_declared(
        &mut self,
        name: &Name,
        definition: &Definition,
        arguments: &[Node],
        node: &Node,
        scope: &Scope<'_>,
    ) -> Result<Array<Shaped>> {
        let held = if let Definition::Defined(defined) = definition { &defined.held[..] } else { &[] };
        let arguments = self.arguments(arguments, held, scope)?;
        let Some(declared) = scope.declarations.types.get(name) else {
            return self.call_untyped(name, definition, arguments, node, scope);
        };
        let values = Vec::from_iter(arguments.iter().map(|own| own.value.clone()));
        let call = |runtime: &mut Self| {
            (!matches!(definition, Definition::Specimen(_)))
                .then(|| runtime.call_untyped(name, definition, arguments, node, scope))
                .transpose()
        };
        self.typed_call(name, declared, &values, (node, scope), call)
    }

    fn call_untyped(
        &mut self,
        name: &Name,
        definition: &Definition,
        arguments: Vec<Argument>,
        node: &Node,
        scope: &Scope<'_>,
    ) -> Result<Array<Shaped>> {
        let full_name = || scope.declarations.full_name(name).clone();
        let function = match definition {
            Definition::Defined(defined) => return self.call_defined(name, defined, arguments, node, scope),
            Definition::Operator(_) => Function::Operator(full_name()),
            Definition::Unknown(_) | Definition::OfRule | Definition::Specimen(_) | Definition::Unavailable(_) => {
                Function::User(full_name())
            }
        };
        let values = Vec::from_iter(arguments.into_iter().map(|own| own.value));
        self.meet_function(&function)?;
        if !matches!(definition, Definition::OfRule) {
            return Array::zip(&values, &mut |arguments| self.checked_call(&function, arguments, node, scope));
        }
        // Patterns may take lists apart, so their functions get them whole.
        let whole = |value: &Array<Shaped>| Ok(shape::normal(value)?.into_argument()?.into());
        let arguments = values.iter().map(whole).collect::<algebra::Result<Vec<_>>>()?;
        self.checked_call(&function, &arguments, node, scope).map(Array::from)
    }

    fn call_builtin(
        &mut self,
        builtin: Builtin,
        arguments: &[Node],
        node: &Node,
        scope: &Scope<'_>,
    ) -> Result<Array<Shaped>> {
        let mut values = self.all_shaped(arguments, scope)?;
        if builtin.row().dimensions == Dimensions::Compared && refuse_objects(&values).is_ok() {
            self.check_shaped_as_written(arguments, &values, scope)?;
        }
        while values.len() > builtin.row().parameters.len() {
            let last_two = values.split_off(values.len() - 2);
            values.push(self.builtin(builtin, &last_two, node, scope)?);
        }
        self.builtin(builtin, &values, node, scope)
    }

    pub(super) fn builtin(
        &mut self,
        builtin: Builtin,
        arguments: &[Array<Shaped>],
        node: &Node,
        scope: &Scope<'_>,
    ) -> Result<Array<Shaped>> {
        if let Err(refusal) =
            refuse_objects(if matches!(builtin, Builtin::IfElse | Builtin::If) { &arguments[..1] } else { arguments })
        {
            let compared = &mut |both: &[Shaped]| match equal_objects(both[0].normal()?, both[1].normal()?) {
                Some(are_equal) => Ok(Expr::from(are_equal == (builtin == Builtin::Equal)).into()),
                None => self.checked_call(&Function::Builtin(builtin), both, node, scope),
            };
            return if matches!(builtin, Builtin::Equal | Builtin::NotEqual) {
                Array::zip(arguments, compared)
            } else {
                Err(refusal)
            };
        }
        Array::zip(arguments, &mut |arguments| self.checked_call(&Function::Builtin(builtin), arguments, node, scope))
    }

    fn checked_call(
        &mut self,
        function: &Function,
        arguments: &[Shaped],
        node: &Node,
        scope: &Scope<'_>,
    ) -> Result<Shaped> {
        let call_of = |arguments| Call { function: function.clone(), arguments, orders: Default::default() };
        if self.units.is_some() {
            let call = call_of(arguments.iter().map(|argument| argument.for_dimensions().clone()).collect());
            self.infer(self.place(node, scope), |inference, origin| inference.of_call(&call, origin))?;
        }
        if let Function::Builtin(builtin) = function
            && let Some(value) = self.beyond_real_domain(*builtin, arguments)?
        {
            return Ok(value.into());
        }
        if let Some(domain) = &mut self.domain {
            domain.require_call(&call_of(
                arguments.iter().map(|own| own.normal().cloned()).collect::<algebra::Result<_>>()?,
            ));
        }
        Ok(self.shaping.build(Recipe::Call(function.clone()), arguments)?)
    }
}
