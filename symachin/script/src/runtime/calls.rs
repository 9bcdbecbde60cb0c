//! Function calls: declared functions first, then operations, then built-in functions.

use hashbrown::HashMap;
use symachin_algebra::{Builtin, Call, Expr, Function, Name, Value};

use super::declarations::Defined;
use super::operations::Invocation;
use super::{Declarations, Definition, OPERATIONS, Operation, Runtime, Scope, Wildcards, limits};
use crate::error::{Error, ErrorKind, Result, counted, nearest, short};
use crate::syntax::Node;

/// The defined functions that are running in a statement.
#[derive(Default)]
pub struct Calls {
    depth: u64,
    /// The results of recursive functions, which makes a Fibonacci recurrence linear.
    finished: HashMap<(Name, Vec<Value>), Value>,
}

enum Callee<'a> {
    Declared(&'a Definition),
    Operation(&'static Operation),
    Builtin(Builtin),
}

impl Declarations {
    pub fn function_names(&self) -> impl Iterator<Item = &str> {
        let builtins = Builtin::ALL.iter().filter(|builtin| !builtin.is_condition()).map(|builtin| builtin.row().name);
        self.functions.keys().map(Name::as_str).chain(builtins).chain(OPERATIONS.iter().map(|operation| operation.name))
    }

    fn callee(&self, name: &Name, arguments: usize) -> Result<Callee<'_>> {
        let (callee, allowed, signature) = match self.functions.get(name) {
            Some(Definition::Unavailable(reason)) => return Err(reason.clone()),
            Some(definition) => {
                (Callee::Declared(definition), definition.arity().map_or(0..=usize::MAX, |arity| arity..=arity), None)
            }
            None => match (Builtin::find(name).filter(|builtin| !builtin.is_condition()), Operation::find(name)) {
                (Some(builtin), _) => {
                    let count = builtin.row().parameters.len();
                    let most = if matches!(builtin, Builtin::Min | Builtin::Max) { usize::MAX } else { count };
                    (Callee::Builtin(builtin), count..=most, Some(builtin.row().parameters))
                }
                (_, Some(operation)) => (Callee::Operation(operation), operation.arity(), Some(operation.parameters)),
                _ => return Err(self.unknown_function(name, arguments)),
            },
        };
        if allowed.contains(&arguments) {
            return Ok(callee);
        }
        let wanted = match (*allowed.start(), *allowed.end()) {
            (least, usize::MAX) => format!("at least {}", counted(least, "argument")),
            (least, most) if least < most => format!("{least} or {most} arguments"),
            (count, _) => counted(count, "argument"),
        };
        let error = Error::new(ErrorKind::Name, format!("`{}` takes {wanted}, but is given {arguments}", short(name)));
        let comma = if arguments > *allowed.end() { "; a decimal point is `.`, not `,`" } else { "" };
        Err(error.maybe_help(signature.map(|parameters| format!("it is `{name}({})`{comma}", parameters.join(", ")))))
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
        node.descendants().try_for_each(|node| match &node.kind {
            crate::syntax::NodeKind::Call(name, arguments) => {
                self.callee(name, arguments.len()).map(drop).map_err(|error| error.at(scope.source, node.span))
            }
            _ => Ok(()),
        })
    }
}

impl Runtime {
    pub fn function_names(&self) -> impl Iterator<Item = &str> {
        self.declarations.function_names()
    }

    pub(super) fn call(&mut self, name: &Name, arguments: &[Node], node: &Node, scope: &Scope<'_>) -> Result<Value> {
        let definition = match scope.declarations.callee(name, arguments.len())? {
            Callee::Builtin(builtin) => return self.call_builtin(builtin, arguments, node, scope),
            Callee::Operation(operation) => {
                let values =
                    arguments.iter().map(|argument| self.value(argument, scope)).collect::<Result<Vec<_>>>()?;
                let place = self.place(node, scope);
                let result = (operation.run)(&mut Invocation {
                    runtime: self,
                    scope,
                    place: &place,
                    name: operation.name,
                    arguments: &values,
                })?;
                return self.check_value(&result, place).map(|()| result);
            }
            Callee::Declared(definition) => definition,
        };
        let values = self.evaluate_all(arguments, scope)?;
        let function = if matches!(definition, Definition::Operator(_)) {
            Function::Operator(name.clone())
        } else {
            Function::User(name.clone())
        };
        let mut call = |arguments: &[Expr]| {
            self.checked_call(
                Call { function: function.clone(), arguments: arguments.to_vec(), orders: Default::default() },
                node,
                scope,
            )
        };
        match definition {
            Definition::Defined(defined) => self.call_defined(name, defined, values, scope),
            // Patterns may take lists apart, so their functions get them whole.
            Definition::OfRule => {
                call(&values.into_iter().map(Value::into_argument).collect::<symachin_algebra::Result<Vec<_>>>()?)
                    .map(Value::from)
            }
            _ => Value::zip(&values, &mut call),
        }
    }

    fn call_defined(
        &mut self,
        name: &Name,
        defined: &Defined,
        arguments: Vec<Value>,
        scope: &Scope<'_>,
    ) -> Result<Value> {
        let key = defined.is_recursive.then(|| (name.clone(), arguments.clone()));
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
        let locals: Vec<_> =
            closure.locals.iter().cloned().chain(defined.parameters.iter().cloned().zip(arguments)).collect();
        self.calls.depth += 1;
        let value = self
            .evaluate(&defined.body, &Scope { locals: &locals, ..closure.scope(scope.declarations, Wildcards::None) });
        self.calls.depth -= 1;
        self.calls.finished.extend(key.zip(value.as_ref().ok().cloned()));
        value
    }

    pub(super) fn call_builtin(
        &mut self,
        builtin: Builtin,
        arguments: &[Node],
        node: &Node,
        scope: &Scope<'_>,
    ) -> Result<Value> {
        let mut values: Vec<Value> = Vec::with_capacity(arguments.len());
        for (index, argument) in arguments.iter().enumerate() {
            let is_needed =
                values.first().and_then(Value::as_scalar).is_none_or(|first| builtin.needs_argument(index, first));
            values.push(match is_needed {
                true if builtin.is_lazy() && index == 0 => self.value(argument, scope)?,
                true => self.evaluate(argument, scope)?,
                false => Expr::zero().into(),
            });
        }
        if builtin.row().dimensions == symachin_algebra::Dimensions::Compared {
            self.check_as_written(arguments, &values, scope)?;
        }
        if matches!(builtin, Builtin::IfElse | Builtin::If)
            && let Some(holds) = values[0].as_scalar().and_then(Expr::truth)
        {
            return Ok(values.into_iter().nth(2 - usize::from(holds)).unwrap_or(Expr::zero().into()));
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
        arguments: &[Value],
        node: &Node,
        scope: &Scope<'_>,
    ) -> Result<Value> {
        if let (Builtin::Pow, [Value::Scalar(base), Value::Scalar(exponent)], None) = (builtin, arguments, &self.units)
        {
            return Ok(base.pow(exponent)?.into());
        }
        Value::zip(arguments, &mut |arguments| {
            self.checked_call(Call::builtin(builtin, arguments.to_vec()), node, scope)
        })
    }

    fn checked_call(&mut self, call: Call, node: &Node, scope: &Scope<'_>) -> Result<Expr> {
        if self.units.is_some() {
            self.infer(self.place(node, scope), |inference, origin| inference.of_call(&call, origin))?;
        }
        Ok(call.evaluate()?)
    }
}
