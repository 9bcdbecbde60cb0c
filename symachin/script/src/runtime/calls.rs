//! Function calls: declared functions first, then operations, then built-in functions.

use hashbrown::HashMap;
use symachin_algebra::expr as algebra;
use symachin_algebra::expr::{Array, Builtin, Call, Dimensions, Function, Name};
use symachin_algebra::shape::{self, Recipe, Shaped};

use super::operations::Operation;
use super::{Runtime, limits};
use crate::error::{Error, ErrorKind, Result, counted, nearest, short};
use crate::syntax::{Node, NodeKind};
use crate::value::{Declarations, Defined, Definition, Local, Scope, Value, Wildcards};

/// The defined functions that are running in a statement.
#[derive(Default)]
pub struct Calls {
    depth: u64,
    /// The results of recursive functions, which makes a Fibonacci recurrence linear.
    finished: HashMap<(Name, Vec<Array>), Array<Shaped>>,
    /// How many of them are running.
    pub recursive: u64,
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

    /// Finds the mistakes in calls that will be made only later.
    pub(crate) fn check_calls(&self, node: &Node, scope: &Scope<'_>) -> Result<()> {
        for inner in node.descendants() {
            if let NodeKind::Call(name, arguments) = &inner.kind {
                self.callee(name, arguments.len()).map_err(|error| error.at(scope.source, inner.span))?;
            }
        }
        Ok(())
    }
}

impl Runtime {
    pub fn function_names(&self) -> impl Iterator<Item = &str> {
        self.declarations.function_names()
    }

    pub(super) fn call(&mut self, name: &Name, arguments: &[Node], node: &Node, scope: &Scope<'_>) -> Result<Value> {
        match scope.declarations.callee(name, arguments.len())? {
            Callee::Builtin(builtin) => self.call_builtin(builtin, arguments, node, scope).map(Value::from),
            Callee::Operation(operation) => self.invoke(operation, arguments, node, scope),
            Callee::Declared(definition) => {
                let result = self.call_declared(name, definition, arguments, node, scope)?;
                self.check_declared_result(name, &result, node, scope)?;
                Ok(result.into())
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
        let values = self.all_shaped(arguments, scope)?;
        let function = match definition {
            Definition::Defined(defined) => return self.call_defined(name, defined, values, scope),
            Definition::Operator(_) => Function::Operator(name.clone()),
            Definition::Unknown(_) | Definition::OfRule | Definition::Unavailable(_) => Function::User(name.clone()),
        };
        self.meet_function(&function)?;
        if !matches!(definition, Definition::OfRule) {
            return Array::zip(&values, &mut |arguments| self.checked_call(&function, arguments, node, scope));
        }
        // Patterns may take lists apart, so their functions get them whole.
        let whole = |value: &Array<Shaped>| Ok(shape::normal(value)?.into_argument()?.into());
        let arguments = values.iter().map(whole).collect::<algebra::Result<Vec<_>>>()?;
        self.checked_call(&function, &arguments, node, scope).map(Array::from)
    }

    pub(super) fn call_defined(
        &mut self,
        name: &Name,
        defined: &Defined,
        arguments: Vec<Array<Shaped>>,
        scope: &Scope<'_>,
    ) -> Result<Array<Shaped>> {
        let key = defined
            .is_recursive
            .then(|| Some((name.clone(), arguments.iter().map(shape::known).collect::<Option<_>>()?)))
            .flatten();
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
        let parameters = defined.parameters.iter().zip(arguments).map(|(name, argument)| Local::new(name, argument));
        let locals: Vec<Local> = closure.locals.iter().cloned().chain(parameters).collect();
        self.calls.depth += 1;
        self.calls.recursive += u64::from(defined.is_recursive);
        let value = self
            .shaped(&defined.body, &Scope { locals: &locals, ..closure.scope(scope.declarations, Wildcards::None) });
        self.calls.depth -= 1;
        self.calls.recursive -= u64::from(defined.is_recursive);
        self.calls.finished.extend(key.zip(value.as_ref().ok().cloned()));
        value
    }

    fn call_builtin(
        &mut self,
        builtin: Builtin,
        arguments: &[Node],
        node: &Node,
        scope: &Scope<'_>,
    ) -> Result<Array<Shaped>> {
        let mut values = self.all_shaped(arguments, scope)?;
        if builtin.row().dimensions == Dimensions::Compared {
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
