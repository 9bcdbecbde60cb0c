//! Types of functions and labels. A type is checked by values: a definition is called with specimens whose units and
//! index sets nothing else can have, and at a call the variables of the type take whatever the arguments have.

mod showing;
mod specimens;

use std::sync::Arc;

use symachin_algebra::expr::{Array, Atom, Expr, IndexSet, List, Name};
use symachin_algebra::print::Brief;
use symachin_algebra::shape::{self, Shaped};

use showing::is_made_up;

use super::functions::{Argument, Callable};
use super::{Output, Runtime};
use crate::error::{Error, ErrorKind, Result, counted, short};
use crate::source::Place;
use crate::syntax::{Node, NodeKind, Scheme, Subject, Type, Word};
use crate::value::{Declarations, DeclaredType, Definition, Local, Scope, Wildcards};

const SPECIMENS_IN_A_LIST: usize = 3;

/// A type with values for its variables, as far as those are known.
#[derive(Clone)]
struct Instance {
    declared: Arc<DeclaredType>,
    locals: Vec<Local>,
    /// Whether each variable is something of its own, and not just unknown.
    is_rigid: bool,
    place: Place,
}

fn misfit(message: String) -> Error {
    Error::new(ErrorKind::Shape, message)
}

fn ones(length: usize, keys: Option<Arc<IndexSet>>) -> Result<Array> {
    Ok(Array::List(List::new(vec![Expr::one().into(); length], keys)?))
}

fn is_about_types(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Dimension | ErrorKind::Shape | ErrorKind::Interrupted) || error.is_pending()
}

impl Runtime {
    pub fn name_type(&mut self, name: &Word, scheme: &Arc<Scheme>) -> Result<()> {
        self.statement(|runtime, scope| {
            let declared = runtime.declared_type(scheme, scope)?;
            runtime.declarations_mut().type_names.insert(name.name.clone(), declared);
            Ok(())
        })
    }

    pub fn declare_type(&mut self, subjects: &[Subject], scheme: &Arc<Scheme>) -> Result<()> {
        self.statement(|runtime, scope| {
            runtime.declared_type(scheme, scope).and_then(|declared| runtime.give_type(subjects, &declared, scope))
        })
    }

    fn declared_type(&mut self, scheme: &Arc<Scheme>, scope: &Scope<'_>) -> Result<Arc<DeclaredType>> {
        let place = self.source.place(self.span);
        self.start_units(&place)?;
        let declarations = scope.declarations;
        for node in scheme.body.nodes().into_iter().flat_map(Node::descendants) {
            let NodeKind::Name(name) = &node.kind else { continue };
            let is_declared = declarations.names.contains_key(name)
                || declarations.index_set(name).is_some()
                || declarations.type_names.contains_key(name);
            let is_variable = scheme.units.iter().chain(&scheme.indices).any(|own| own.name == *name);
            if !is_declared && !is_variable && scope.local(name).is_none() && !self.has_dimension(&Atom::symbol(name)) {
                let error =
                    Error::new(ErrorKind::Name, format!("`{}` is not a unit, an index set or a type", short(name)));
                return Err(error
                    .help("a variable is introduced by `for_unit u:` or `for_index P:`")
                    .at(scope.source, node.span));
            }
        }
        // A name for a whole type is resolved now, so that no type refers to itself.
        let named =
            named_type(&scheme.body, declarations).filter(|_| scheme.units.is_empty() && scheme.indices.is_empty());
        if let Some(named) = named {
            return Ok(named.clone());
        }
        Ok(Arc::new(DeclaredType { scheme: scheme.clone(), closure: self.closure(scheme.body.nodes(), scope)?, place }))
    }

    pub(in crate::runtime) fn give_type(
        &mut self,
        subjects: &[Subject],
        declared: &Arc<DeclaredType>,
        scope: &Scope<'_>,
    ) -> Result<()> {
        for subject in subjects {
            let Word { name, span } = subject.word();
            let key = match (subject, &declared.scheme.body) {
                (Subject::Label(_), _) => {
                    if let Ok(value) = self.labelled_expr(name).cloned() {
                        self.check_label(name, value.shaped(), declared, scope)?;
                    }
                    format!("${name}").as_str().into()
                }
                (Subject::Name(_), Type::Function(..)) => {
                    self.check_definition(name, declared, scope)?;
                    name.clone()
                }
                (Subject::Name(_), _) => {
                    let symbol =
                        Shaped::from(Expr::from_atom(self.symbol(subject.word(), scope, "be given a type")?));
                    self.unify(&mut self.instance(declared, false), &declared.scheme.body, &symbol.into(), scope)
                        .map_err(|error| error.at(scope.source, *span))?;
                    continue;
                }
            };
            self.declarations_mut().types.insert(key, declared.clone());
        }
        Ok(())
    }

    fn instance(&self, declared: &Arc<DeclaredType>, is_rigid: bool) -> Instance {
        Instance {
            declared: declared.clone(),
            locals: declared.closure.locals.clone(),
            is_rigid,
            place: self.source.place(self.span),
        }
    }

    /// Against the type that is declared for it, if there is one.
    pub(in crate::runtime) fn check_assignment(&mut self, label: &Name, value: &Array<Shaped>) -> Result<()> {
        let Some(declared) = self.declarations.types.get(format!("${label}").as_str()).cloned() else { return Ok(()) };
        let (declarations, source) = (self.declarations.clone(), self.source.clone());
        self.check_label(
            label,
            value,
            &declared,
            &Scope {
                declarations: &declarations,
                source: &source,
                labels: None,
                locals: &[],
                wildcards: Wildcards::None,
            },
        )
    }

    fn check_label(
        &mut self,
        label: &Name,
        value: &Array<Shaped>,
        declared: &Arc<DeclaredType>,
        scope: &Scope<'_>,
    ) -> Result<()> {
        let mut instance = self.instance(declared, matches!(declared.scheme.body, Type::Function(..)));
        self.unify(&mut instance, &declared.scheme.body, value, scope)
            .map_err(|error| declared.blame(error, &format!("`${}`", short(label))))
    }

    /// A function that is not yet defined is checked once it is.
    pub(in crate::runtime) fn check_definition(
        &mut self,
        name: &Name,
        declared: &Arc<DeclaredType>,
        scope: &Scope<'_>,
    ) -> Result<()> {
        let (Type::Function(parameters, result), Some(definition)) =
            (&declared.scheme.body, scope.declarations.functions.get(name))
        else {
            return Ok(());
        };
        let blame = |error: Error| declared.blame(error, &format!("the definition of `{}`", short(name)));
        if let Some(arity) = definition.arity().filter(|arity| *arity != parameters.len()) {
            return Err(blame(misfit(format!(
                "`{}` takes {}, but its type has {}",
                short(name),
                counted(arity, "argument"),
                parameters.len()
            ))));
        }
        match definition {
            Definition::Defined(defined) if !defined.is_recursive && defined.held.is_empty() => {
                let mut declarations = scope.declarations.clone();
                declarations.types.remove(name);
                let (function, scope) =
                    (Callable::Named(name.clone(), declarations.home), Scope { declarations: &declarations, ..*scope });
                let known_dimensions = self.dimension_mark();
                let outcome =
                    self.check_function(&mut self.instance(declared, true), parameters, result, &function, &scope);
                self.forget_dimensions(known_dimensions);
                outcome.map_err(blame)
            }
            // Its type says all there is to know of its dimensions.
            _ => {
                self.fix_dimensions_of(scope.declarations.full_name(name), false);
                Ok(())
            }
        }
    }

    /// A body that cannot run on specimens, as one that asks for their signs, is checked only at its calls.
    fn check_function(
        &mut self,
        instance: &mut Instance,
        parameters: &[Type],
        result: &Type,
        function: &Callable,
        scope: &Scope<'_>,
    ) -> Result<()> {
        let mut declarations = scope.declarations.clone();
        let specimens = parameters
            .iter()
            .map(|own| self.specimen(instance, own, &mut declarations, scope))
            .collect::<Result<Vec<_>>>()?;
        let scope = Scope { declarations: &declarations, ..*scope };
        let Some(value) = self.trial_call(function, &specimens, &scope)? else { return Ok(()) };
        self.unify(instance, result, &value, &scope)?;
        for symbol in shape::for_dimensions(&value)
            .scalars()
            .into_iter()
            .flat_map(Expr::symbols)
            .filter(|own| instance.is_rigid && !is_made_up(own))
        {
            let units = self.known_dimension(&Expr::from_atom(symbol.clone()), &instance.place)?.units()?;
            if units.all_atoms().into_iter().any(is_made_up) {
                return Err(Error::new(
                    ErrorKind::Dimension,
                    format!("`{}` would need the dimension {units}, which differs from call to call", symbol.brief()),
                ));
            }
        }
        Ok(())
    }

    fn trial_call(
        &mut self,
        function: &Callable,
        specimens: &[Array],
        scope: &Scope<'_>,
    ) -> Result<Option<Array<Shaped>>> {
        let arguments =
            specimens.iter().map(|own| Argument { value: shape::plain(own), home: scope.declarations.home }).collect();
        let (output, debugger) = (std::mem::replace(&mut self.output, Output::Silent), self.debugger.take());
        let outcome = self.call_with(function, arguments, &Node::integer(0), scope);
        (self.output, self.debugger) = (output, debugger);
        outcome.map(Some).or_else(|error| if is_about_types(&error) { Err(error) } else { Ok(None) })
    }

    /// The arguments are checked before the call, and the result after it. A specimen has no call but its type.
    pub(in crate::runtime) fn typed_call(
        &mut self,
        name: &Name,
        declared: &Arc<DeclaredType>,
        arguments: &[Array<Shaped>],
        (node, scope): (&Node, &Scope<'_>),
        call: impl FnOnce(&mut Self) -> Result<Option<Array<Shaped>>>,
    ) -> Result<Array<Shaped>> {
        let mut instance = Instance { place: self.place(node, scope), ..self.instance(declared, false) };
        let blame = |error: Error| declared.blame(error, &format!("this call of `{}`", short(name)));
        let Type::Function(parameters, result) = &declared.scheme.body else {
            return Err(blame(misfit("the type is not that of a function".into())));
        };
        let mut pairs = Vec::from_iter(parameters.iter().zip(arguments));
        pairs.sort_by_key(|(wanted, _)| matches!(wanted, Type::Function(..)));
        pairs
            .into_iter()
            .try_for_each(|(wanted, value)| self.unify(&mut instance, wanted, value, scope))
            .map_err(blame)?;
        match call(self)? {
            Some(value) => self.unify(&mut instance, result, &value, scope).map(|()| value).map_err(blame),
            None => Ok(shape::plain(&self.specimen(&mut instance, result, &mut scope.declarations.clone(), scope)?)),
        }
    }
}

/// If the type is just a name for another.
pub(in crate::runtime) fn named_type<'a>(
    written: &Type,
    declarations: &'a Declarations,
) -> Option<&'a Arc<DeclaredType>> {
    let Type::Quantity { rows: Node { kind: NodeKind::Name(name), .. }, per_columns: None } = written else {
        return None;
    };
    declarations.type_names.get(name)
}

impl DeclaredType {
    fn blame(&self, mut error: Error, what: &str) -> Error {
        if !matches!(error.kind(), ErrorKind::Dimension | ErrorKind::Shape) {
            return error;
        }
        // A made-up name, such as `u (5)`, tells the reader nothing.
        error.0.related.retain(|(_, text)| !text.ends_with(")`"));
        let text = if self.scheme.text.is_empty() {
            "its type".into()
        } else {
            format!("the type `{}`", short(&self.scheme.text))
        };
        error.led_by(&format!("{what} does not fit {text}")).related(self.place.clone(), "the type is declared here")
    }
}
