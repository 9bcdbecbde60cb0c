//! Made-up values that have a type and nothing else, and how a value is matched with a type.

use std::sync::Arc;

use symachin_algebra::expr::{Array, Atom, Expr, IndexSet, Kind, List, Name};
use symachin_algebra::print::Brief;
use symachin_algebra::shape::{self, Shaped};

use super::{Instance, SPECIMENS_IN_A_LIST, misfit, named_type, ones};
use crate::error::{Result, counted};
use crate::runtime::Runtime;
use crate::syntax::{Node, NodeKind, Scheme, Type};
use crate::value::{Closure, Declarations, DeclaredType, Defined, Definition, Local, Scope, Wildcards};

impl Runtime {
    /// A symbol that no script can write.
    pub(super) fn made_up(&mut self, name: &str) -> Expr {
        self.modules.made_up += 1;
        Expr::symbol(&format!("{name} ({})", self.modules.made_up))
    }

    pub(super) fn specimen(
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
    pub(super) fn bind_variables(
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
    pub(super) fn expected(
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

    pub(super) fn unify(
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
                crate::runtime::held::refuse_objects([value])?;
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
}
