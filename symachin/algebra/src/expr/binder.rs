//! Integrals, sums, products and roots that stay as calls. Each binds a variable.
//!
//! The formula is closed up inside the function, and only its parameters are the arguments of the call. So to all else
//! it is just some function: no substitution can capture its variable, and no proof can split cases on it.

use std::sync::Arc;

use super::{Atom, Call, Error, Expr, Function, Kind, Message, Name, Plain, Result};

/// What follows it in the name of a variable is not shown.
const APART: char = '\u{1}';

/// A sum or product with no more terms is written out.
const MOST_TERMS_WRITTEN_OUT: i64 = 10_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum BinderKind {
    /// Its one operand is where it is taken.
    Antiderivative,
    Integral,
    Sum,
    Product,
    /// Its one operand says which, among the real ones from the lowest.
    Root,
}

/// In placeholders for the variable and the parameters.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Binder {
    kind: BinderKind,
    body: Expr,
    operands: Vec<Expr>,
    /// As it was written.
    variable: Name,
}

/// The call of a binder, opened up.
#[derive(Clone)]
pub struct Binding {
    pub kind: BinderKind,
    pub body: Expr,
    pub variable: Atom,
    /// The bounds, unless the kind says otherwise.
    pub operands: Vec<Expr>,
}

impl BinderKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Antiderivative | Self::Integral => "integrate",
            Self::Sum => "sum",
            Self::Product => "product",
            Self::Root => "root",
        }
    }
}

fn placeholder(index: usize) -> Atom {
    Atom::named(Kind::Wildcard(format!(" bound {index}").as_str().into()))
}

fn exchanged(expr: &Expr, pairs: &[(Atom, Expr)]) -> Result<Expr> {
    expr.replace_atoms(&Plain, |atom| pairs.iter().find(|pair| pair.0 == *atom).map(|pair| pair.1.clone()))
}

impl Binder {
    pub fn kind(&self) -> BinderKind {
        self.kind
    }

    /// With placeholders for the variable, and for the parameters in the order of the arguments.
    pub fn with_placeholders(&self, parameters: usize) -> (Binding, Vec<Atom>) {
        let (body, operands) = (self.body.clone(), self.operands.clone());
        (
            Binding { kind: self.kind, body, variable: placeholder(0), operands },
            (1..=parameters).map(placeholder).collect(),
        )
    }

    /// Whether it has a value that bounds can be found for, if its arguments have.
    pub(super) fn is_algebraic(&self) -> bool {
        self.kind == BinderKind::Root
    }
}

impl Call {
    /// The calls of unknown functions in a binder, at its variable, which no walk over the arguments finds.
    pub fn hidden_calls(&self) -> Vec<&Call> {
        let Function::Binder(binder) = &self.function else { return Vec::new() };
        let calls = binder.body.all_atoms().into_iter().filter_map(Atom::as_call);
        calls
            .flat_map(|call| if matches!(call.function, Function::User(_)) { vec![call] } else { call.hidden_calls() })
            .collect()
    }

    /// With a variable that nothing can mention. Binders around it and within it must have other numbers.
    pub(super) fn binding_apart(&self, number: u32) -> Result<Option<Binding>> {
        let Function::Binder(binder) = &self.function else { return Ok(None) };
        let inner = binder.body.atoms().iter().map(Atom::depth).max().unwrap_or(0);
        self.binding_in(Atom::symbol(&format!("{}{APART}{number} {inner}", binder.variable)))
    }

    /// The variable has the name that it was written with, unless that stands in an argument.
    pub fn binding(&self) -> Result<Option<Binding>> {
        let Function::Binder(binder) = &self.function else { return Ok(None) };
        let is_taken = |atom: &Atom| {
            let is_where_taken = |index: usize| {
                let own = Expr::from_atom(placeholder(index + 1));
                binder.kind == BinderKind::Antiderivative && !binder.body.contains(&own.atoms()[0])
            };
            let is_elsewhere = |(index, argument): (usize, &Expr)| argument.contains(atom) && !is_where_taken(index);
            self.arguments.iter().enumerate().any(is_elsewhere)
        };
        let mut variable = Atom::symbol(&binder.variable);
        for number in 1.. {
            if !is_taken(&variable) {
                break;
            }
            variable = Atom::symbol(&format!("{}{number}", binder.variable));
        }
        self.binding_in(variable)
    }

    fn binding_in(&self, variable: Atom) -> Result<Option<Binding>> {
        let Function::Binder(binder) = &self.function else { return Ok(None) };
        let values = [Expr::from_atom(variable.clone())].into_iter().chain(self.arguments.iter().cloned());
        let pairs = Vec::from_iter((0..).map(placeholder).zip(values));
        let operands = binder.operands.iter().map(|own| exchanged(own, &pairs)).collect::<Result<_>>()?;
        Ok(Some(Binding { kind: binder.kind, body: exchanged(&binder.body, &pairs)?, variable, operands }))
    }

    /// The same for all calls that differ only in the name of the variable.
    pub(crate) fn with_one_name(&self) -> Self {
        let Function::Binder(binder) = &self.function else { return self.clone() };
        let variable = format!("bound{}", binder.body.atoms().iter().map(Atom::depth).max().unwrap_or(0));
        let renamed = Binder { variable: variable.as_str().into(), ..Binder::clone(binder) };
        Self { function: Function::Binder(renamed.into()), ..self.clone() }
    }
}

impl Binding {
    pub fn with_body(&self, body: Expr) -> Self {
        Self { body, ..self.clone() }
    }

    pub fn body_at(&self, value: &Expr) -> Result<Expr> {
        exchanged(&self.body, &[(self.variable.clone(), value.clone())])
    }

    /// The arguments that it is written with. An antiderivative may then still be taken elsewhere.
    pub fn written(&self) -> Vec<Expr> {
        let operands = if self.kind == BinderKind::Antiderivative { &[] } else { &self.operands[..] };
        [&[self.body.clone(), Expr::from_atom(self.variable.clone())], operands].concat()
    }

    /// Where an antiderivative is taken, if not at its variable.
    pub fn elsewhere(&self) -> Option<&Expr> {
        self.operands
            .first()
            .filter(|at| self.kind == BinderKind::Antiderivative && at.as_atom() != Some(&self.variable))
    }

    /// The call in normal form.
    pub fn close(&self) -> Result<Expr> {
        self.body.require_commuting(&format!("`{}` without a closed form", self.kind.name()))?;
        let is_linear = matches!(self.kind, BinderKind::Antiderivative | BinderKind::Integral | BinderKind::Sum);
        if let Some(terms) = self.terms()? {
            return if is_linear { Expr::sum(&terms) } else { Expr::product(&terms) };
        }
        if self.kind == BinderKind::Integral && self.operands[0] == self.operands[1] {
            return Ok(Expr::zero());
        }
        if self.kind == BinderKind::Root {
            return self.close_root();
        }
        if !is_linear {
            return self.as_call();
        }
        // Each part of a sum may diverge where the whole does not, so only a common factor leaves.
        let is_constant = |atom: &Atom| !atom.contains(&self.variable);
        if self.body.is_zero() {
            return Ok(Expr::zero());
        }
        if self.body.has_imaginary_unit() {
            let [real, imaginary] = self.body.real_and_imaginary()?.map(|part| self.with_body(part).close());
            return Expr::complex(&real?, &imaginary?);
        }
        let is_in_all = |atom: &Atom| {
            let is_plain = atom.is_name() || self.body.coefficients_in(atom).is_ok_and(|parts| parts.len() == 1);
            is_plain && is_constant(atom)
        };
        let common = self.body.poly().common_monomial(is_in_all, &self.body.poly().content())?;
        let rest = Expr::from_normal(self.body.poly().mul(&common.pow(-1)?)?);
        self.with_body(rest).as_call()?.mul(&Expr::from_normal(common))
    }

    fn terms(&self) -> Result<Option<Vec<Expr>>> {
        let (BinderKind::Sum | BinderKind::Product, [first, last]) = (self.kind, &self.operands[..]) else {
            return Ok(None);
        };
        let Some(steps) = last.sub(first)?.as_number() else { return Ok(None) };
        if !steps.is_integer() {
            let text = format!(
                "the bounds of a `{}` must differ by a whole number, but are `{{}}` and `{{}}`",
                self.kind.name()
            );
            return Err(Error::Domain(Message::quoting(text, &self.operands)));
        }
        let steps = steps.to_i64().filter(|steps| *steps < MOST_TERMS_WRITTEN_OUT && first.infinite_side().is_none());
        steps.map(|steps| (0..=steps).map(|step| self.body_at(&first.add(&step.into())?)).collect()).transpose()
    }

    pub(super) fn as_call(&self) -> Result<Expr> {
        let mut parameters = Vec::new();
        gather_parameters(&self.body, Some(&self.variable), &mut parameters);
        let in_body = parameters.len();
        parameters.sort();
        let arguments = parameters.iter().cloned().map(Expr::from_atom);
        let (mut arguments, mut operands) = (Vec::from_iter(arguments), Vec::new());
        for operand in &self.operands {
            operands.push(if operand.infinite_side().is_some() || operand.atoms().is_empty() {
                operand.clone()
            } else {
                arguments.push(operand.clone());
                Expr::from_atom(placeholder(arguments.len()))
            });
        }
        let placeholders = (0..=in_body).map(|index| Expr::from_atom(placeholder(index)));
        let pairs = Vec::from_iter([self.variable.clone()].into_iter().chain(parameters).zip(placeholders));
        let variable = self.variable.as_symbol().and_then(|name| name.split(APART).next()).unwrap_or("t").into();
        let binder = Binder { kind: self.kind, body: exchanged(&self.body, &pairs)?, operands, variable };
        let call = Call { function: Function::Binder(Arc::new(binder)), arguments, orders: Default::default() };
        Expr::from_kind(Kind::Call(call))
    }
}

/// The names, and the unknown calls in which the variable does not stand.
fn gather_parameters(expr: &Expr, variable: Option<&Atom>, parameters: &mut Vec<Atom>) {
    let mut pending = Vec::from_iter(expr.atoms());
    let mut seen = hashbrown::HashSet::new();
    while let Some(atom) = pending.pop() {
        if !seen.insert(atom) || Some(atom) == variable || atom.as_constant().is_some() {
            continue;
        }
        if atom.is_name() || (atom.as_user_call().is_some() && variable.is_none_or(|own| !atom.contains(own))) {
            parameters.push(atom.clone());
        } else {
            atom.kind().for_each_child(&mut |child| pending.push(child));
        }
    }
}

impl Expr {
    /// Whether an integral, sum, product or root stays as a call in it.
    pub fn has_binder(&self) -> bool {
        self.all_atoms()
            .iter()
            .any(|atom| atom.as_call().is_some_and(|call| matches!(call.function, Function::Binder(_))))
    }

    /// The symbol that means it in the arguments and results of analysis.
    pub fn infinity() -> Self {
        Self::symbol("infinity")
    }

    /// 1 or -1, for `infinity` or its negative.
    pub fn infinite_side(&self) -> Option<i64> {
        let infinity = Self::infinity();
        let is_multiple = self.term_count() == 1 && self.factors(0).eq(infinity.factors(0));
        is_multiple.then(|| self.coefficient(0).signum())
    }
}
