//! Types of functions and labels. A type is checked by values: a definition is called with specimens whose units and
//! index sets nothing else can have, and at a call the variables of the type take whatever the arguments have.

use std::sync::Arc;

use symachin_algebra::expr::{Array, Atom, Expr, IndexSet, Kind, List, Name};
use symachin_algebra::print::Brief;
use symachin_algebra::shape::{self, Shaped};

use super::functions::{Argument, Callable};
use super::{Output, Runtime};
use crate::error::{Error, ErrorKind, Result, counted, short};
use crate::source::Place;
use crate::syntax::{Node, NodeKind, Scheme, Subject, Type, Word};
use crate::value::{Closure, Declarations, DeclaredType, Defined, Definition, Local, Scope, Wildcards};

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

    pub(super) fn give_type(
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
    pub(super) fn check_assignment(&mut self, label: &Name, value: &Array<Shaped>) -> Result<()> {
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
    pub(super) fn check_definition(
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

    /// A symbol that no script can write.
    fn made_up(&mut self, name: &str) -> Expr {
        self.modules.made_up += 1;
        Expr::symbol(&format!("{name} ({})", self.modules.made_up))
    }

    fn specimen(
        &mut self,
        instance: &mut Instance,
        wanted: &Type,
        declarations: &mut Declarations,
        scope: &Scope<'_>,
    ) -> Result<Array> {
        if let Some(named) = named_type(wanted, scope.declarations) {
            return self.specimen(
                &mut Instance { is_rigid: instance.is_rigid, ..self.instance(named, false) },
                &named.scheme.body,
                declarations,
                scope,
            );
        }
        match wanted {
            Type::Quantity { rows, per_columns } => {
                self.expected(instance, rows, per_columns.as_ref(), None, scope)?.map(&mut |unit| {
                    let number = self.made_up("a number");
                    self.check_agreement(&[Expr::one(), number.clone()], instance.place.clone())?;
                    Ok(number.mul(unit)?)
                })
            }
            Type::List(item) => Ok(Array::list(
                (0..SPECIMENS_IN_A_LIST)
                    .map(|_| self.specimen(instance, item, declarations, scope))
                    .collect::<Result<_>>()?,
            )?),
            Type::Function(parameters, _) => {
                wanted.nodes().into_iter().try_for_each(|node| self.bind_variables(instance, node, None, scope))?;
                let (symbol, outer) = (self.made_up("a function"), &instance.declared);
                let name = symbol.as_text().cloned().unwrap_or_else(|| "".into());
                let scheme = Arc::new(Scheme {
                    units: Vec::new(),
                    indices: Vec::new(),
                    body: wanted.clone(),
                    text: outer.scheme.text.clone(),
                });
                let closure = Closure {
                    source: outer.closure.source.clone(),
                    labels: outer.closure.labels.clone(),
                    locals: instance.locals.clone(),
                    home: outer.closure.home,
                };
                declarations.functions.insert(name.clone(), Definition::Specimen(parameters.len()));
                declarations.types.insert(name, Arc::new(DeclaredType { scheme, closure, place: outer.place.clone() }));
                Ok(symbol.into())
            }
        }
    }

    /// An index set that is not yet known is that of `axis`.
    fn bind_variables(
        &mut self,
        instance: &mut Instance,
        node: &Node,
        axis: Option<&Array>,
        scope: &Scope<'_>,
    ) -> Result<()> {
        let scheme = instance.declared.scheme.clone();
        for name in
            node.descendants().filter_map(|own| if let NodeKind::Name(name) = &own.kind { Some(name) } else { None })
        {
            let known = |instance: &Instance, name: &str| {
                instance
                    .locals
                    .iter()
                    .rfind(|own| own.name.as_str() == name)
                    .and_then(|own| own.value.array().ok().cloned())
            };
            let set = Name::from(name.split('!').next().unwrap_or_default());
            let keys = match (known(instance, &set), axis) {
                (Some(known), _) => Some(known),
                _ if !scheme.indices.iter().any(|own| own.name == set) => {
                    scope.declarations.index_set(&set).map(|own| ones(own.keys.len(), Some(own))).transpose()?
                }
                (None, Some(Array::List(list))) if !instance.is_rigid => {
                    Some(ones(list.items().len(), list.keys().cloned())?)
                }
                (None, Some(scalar @ Array::Scalar(_))) => {
                    return Err(misfit(format!("a list over `{set}` is needed, but this is `{}`", scalar.brief())));
                }
                (None, _) => {
                    let keys = Vec::from_iter((0..3).map(|number| Name::from(format!("{set}{number}").as_str())));
                    Some(ones(keys.len(), Some(Arc::new(IndexSet { name: set.clone(), keys })))?)
                }
            };
            instance.locals.extend(keys.clone().map(|keys| Local::new(&set, keys)));
            if scheme.units.iter().any(|own| own.name == *name) && known(instance, name).is_none() {
                let (mut count, shape) = (0.., keys.filter(|_| set != *name).unwrap_or_else(|| Expr::one().into()));
                let units = shape.each_as(|_| {
                    let text = if set == *name {
                        format!("{name} ")
                    } else {
                        format!("{name} {} ", count.next().unwrap_or(0))
                    };
                    let unit = Kind::Unit {
                        name: format!("({})", text.trim_end()).as_str().into(),
                        shown: text.as_str().into(),
                    };
                    if instance.is_rigid { Expr::from_atom(Atom::named(unit)) } else { self.made_up(name) }
                });
                instance.locals.push(Local::new(name, units));
            }
        }
        Ok(())
    }

    /// The unit of each entry.
    fn expected(
        &mut self,
        instance: &mut Instance,
        rows: &Node,
        columns: Option<&Node>,
        found: Option<&Array>,
        scope: &Scope<'_>,
    ) -> Result<Array> {
        self.bind_variables(instance, rows, found, scope)?;
        let row = found.map(|own| own.as_list().and_then(|list| list.items().first()).unwrap_or(own));
        columns.map_or(Ok(()), |columns| self.bind_variables(instance, columns, row, scope))?;
        let closure = &instance.declared.closure;
        let declarations = self.declarations_of(closure.home, scope);
        let declarations = declarations.as_deref().unwrap_or(scope.declarations);
        let mut locals = instance.locals.clone();
        for name in [rows]
            .into_iter()
            .chain(columns)
            .flat_map(Node::descendants)
            .filter_map(|own| if let NodeKind::Name(name) = &own.kind { Some(name) } else { None })
        {
            if let Some(named) =
                declarations.type_names.get(name).filter(|named| !Arc::ptr_eq(named, &instance.declared))
                && let Type::Quantity { rows, per_columns } = &named.scheme.body
            {
                symachin_kernel::meter::check(symachin_algebra::expr::Limit::Nesting, instance.locals.len() as u64)?;
                let mut inner = Instance {
                    locals: [&named.closure.locals[..], &locals, &[Local::new(&"".into(), Expr::one())]].concat(),
                    ..self.instance(named, false)
                };
                locals.push(Local::new(
                    name,
                    symachin_kernel::stack::deeper(|| {
                        self.expected(&mut inner, rows, per_columns.as_ref(), None, scope)
                    })?,
                ));
            }
        }
        let scope = Scope { locals: &locals, ..closure.scope(declarations, Wildcards::None) };
        let above = self.evaluate(rows, &scope)?;
        let Some(below) = columns.map(|columns| self.evaluate(columns, &scope)).transpose()? else { return Ok(above) };
        let over = |unit: &Array| Array::zip(&[unit.clone(), below.clone()], &mut |both| both[0].div(&both[1]));
        Ok(match &above {
            Array::List(list) => Array::List(List::new(
                list.items().iter().map(over).collect::<std::result::Result<_, _>>()?,
                list.keys().cloned(),
            )?),
            scalar => over(scalar)?,
        })
    }

    fn unify(
        &mut self,
        instance: &mut Instance,
        wanted: &Type,
        value: &Array<Shaped>,
        scope: &Scope<'_>,
    ) -> Result<()> {
        if let Some(named) = named_type(wanted, scope.declarations) {
            return self.unify(
                &mut Instance { place: instance.place.clone(), ..self.instance(named, false) },
                &named.scheme.body,
                value,
                scope,
            );
        }
        let found = shape::for_dimensions(value);
        match wanted {
            Type::Quantity { rows, per_columns } => {
                super::held::refuse_objects([value])?;
                let expected = self.expected(instance, rows, per_columns.as_ref(), Some(&found), scope)?;
                if expected.as_list().is_some() && found.as_scalar().is_some() {
                    return Err(misfit(format!("{} is needed, but this is a scalar", expected.shape())));
                }
                Array::zip(&[expected, found], &mut |both| {
                    self.check_agreement(both, instance.place.clone()).map(|()| Expr::zero())
                })
                .map(drop)
            }
            Type::List(item) => {
                value.entries("the type")?.items().iter().try_for_each(|own| self.unify(instance, item, own, scope))
            }
            Type::Function(parameters, result) => {
                let function = self.as_callable(&found, scope.declarations.home, scope);
                let function =
                    function.ok_or_else(|| misfit(format!("a function is needed, but this is `{}`", found.brief())))?;
                if let Some(defined) = found
                    .as_scalar()
                    .and_then(Expr::content::<Defined>)
                    .filter(|own| own.parameters.len() != parameters.len())
                {
                    return Err(misfit(format!(
                        "a function of {} is needed, but this takes {}",
                        counted(parameters.len(), "argument"),
                        defined.parameters.len()
                    )));
                }
                self.check_function(instance, parameters, result, &function, scope)
            }
        }
    }

    /// The arguments are checked before the call, and the result after it. A specimen has no call but its type.
    pub(super) fn typed_call(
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

    pub fn show_type(&mut self, subject: &Subject) -> Result<()> {
        self.statement(|runtime, scope| {
            let (had_units, place) = (runtime.has_units(), runtime.source.place(runtime.span));
            runtime.start_units(&place)?;
            let known_dimensions = runtime.dimension_mark();
            let text = runtime.type_text(subject, &place, scope);
            runtime.forget_dimensions(known_dimensions);
            runtime.units = runtime.units.take().filter(|_| had_units);
            runtime.emit(&text?)
        })
    }

    fn type_text(&mut self, subject: &Subject, place: &Place, scope: &Scope<'_>) -> Result<String> {
        let name = &subject.word().name;
        let (title, value) = match subject {
            Subject::Label(_) if self.labelled_rule(name).is_ok() => return Ok(format!("${name} :: a rule")),
            Subject::Label(_) => (format!("${name}"), self.labelled_expr(name)?.for_dimensions()),
            Subject::Name(_) => (name.to_string(), self.named(name, scope)?),
        };
        if let Some(declared) = scope.declarations.types.get(title.as_str()).or(scope.declarations.type_names.get(name))
        {
            return Ok(format!("{title} :: {}", declared.scheme.text));
        }
        let of_value = value.as_scalar().and_then(Expr::content::<Defined>).map(|own| own.parameters.len());
        let of_name = scope
            .declarations
            .functions
            .get(name)
            .filter(|_| matches!(subject, Subject::Name(_)))
            .and_then(Definition::arity);
        let mut names = Vec::new();
        let text = match of_value.or(of_name) {
            None => self.dimensions_text(&value, &mut names, place)?,
            Some(arity) => {
                let function =
                    if of_value.is_some() { self.as_callable(&value, scope.declarations.home, scope) } else { None };
                let specimens = Vec::from_iter((0..arity).map(|_| Array::Scalar(self.made_up("an argument"))));
                let result = self.trial_call(
                    &function.unwrap_or(Callable::Named(name.clone(), scope.declarations.home)),
                    &specimens,
                    scope,
                );
                let Some(result) =
                    result.or_else(|error| if error.kind() == ErrorKind::Shape { Ok(None) } else { Err(error) })?
                else {
                    return Ok(format!(
                        "{title} :: a function of {}; a type is inferred only where these can be any numbers",
                        counted(arity, "argument")
                    ));
                };
                let parameters = specimens
                    .iter()
                    .map(|own| self.dimensions_text(own, &mut names, place))
                    .collect::<Result<Vec<_>>>()?;
                format!(
                    "({}) -> {}",
                    parameters.join(", "),
                    self.dimensions_text(&shape::for_dimensions(&result), &mut names, place)?
                )
            }
        };
        let variables = Vec::from_iter((0..names.len()).map(variable_name)).join(", ");
        Ok(if names.is_empty() {
            format!("{title} :: {text}")
        } else {
            format!("{title} :: for_unit {variables}: {text}")
        })
    }

    /// `free` gathers the dimensions that are open, which get names.
    fn dimensions_text(&mut self, value: &Array, free: &mut Vec<Atom>, place: &Place) -> Result<String> {
        let entry = match value {
            Array::Scalar(entry) => entry,
            Array::List(list) => {
                let mut items = list
                    .items()
                    .iter()
                    .map(|item| self.dimensions_text(item, free, place))
                    .collect::<Result<Vec<_>>>()?;
                let is_uniform = !items.is_empty() && items.iter().all(|own| *own == items[0]);
                return Ok(if is_uniform {
                    format!("List({})", items.remove(0))
                } else {
                    format!("[{}]", items.join(", "))
                });
            }
        };
        if let Some(object) = entry.as_object() {
            return Ok(object.class.noun().into());
        }
        if let Some(named) = self.dimension_text(entry, place)?.filter(|text| !text.starts_with("a pure")) {
            return Ok(named);
        }
        let dimension = self.known_dimension(entry, place)?;
        let mut product = dimension.units()?;
        for (unknown, exponent) in dimension.powers_of_unknowns() {
            free.extend((!free.contains(unknown)).then(|| unknown.clone()));
            let name = variable_name(free.iter().position(|own| own == unknown).unwrap_or(0));
            product = product.mul(&Expr::symbol(&name).pow(&exponent.clone().into())?)?;
        }
        Ok(product.to_string())
    }
}

fn variable_name(number: usize) -> String {
    ["u", "v", "w"].get(number).map_or_else(|| format!("u{number}"), |name| (*name).into())
}

fn is_made_up(atom: &Atom) -> bool {
    matches!(atom.kind(), Kind::Symbol(name) | Kind::Unit { name, .. } if name.ends_with(')'))
}

/// If the type is just a name for another.
pub(super) fn named_type<'a>(written: &Type, declarations: &'a Declarations) -> Option<&'a Arc<DeclaredType>> {
    let Type::Quantity { rows: Node { kind: NodeKind::Name(name), .. }, per_columns: None } = written else {
        return None;
    };
    declarations.type_names.get(name)
}

impl DeclaredType {
    fn blame(&self, error: Error, what: &str) -> Error {
        if !matches!(error.kind(), ErrorKind::Dimension | ErrorKind::Shape) {
            return error;
        }
        let text = if self.scheme.text.is_empty() {
            "its type".into()
        } else {
            format!("the type `{}`", short(&self.scheme.text))
        };
        error.led_by(&format!("{what} does not fit {text}")).related(self.place.clone(), "the type is declared here")
    }
}
