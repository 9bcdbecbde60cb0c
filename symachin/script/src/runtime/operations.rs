//! The built-ins that act on whole expressions and lists, rather than on numbers. To add one, add a row.

use std::ops::RangeInclusive;

use symachin_algebra::{Builtin, Expr, Function, Kind, List, Rational, Value};

use super::{Runtime, Scope};
use crate::error::{Error, ErrorKind, Result};
use crate::rule::Rule;
use crate::source::Place;
use crate::syntax::Manner;

pub struct Operation {
    pub name: &'static str,
    /// The last may be `[n]`, which is optional, or `...`, for more of the one before.
    pub parameters: &'static [&'static str],
    pub summary: &'static str,
    pub(super) run: fn(&mut Invocation<'_>) -> Result<Value>,
}

pub(super) struct Invocation<'a> {
    pub runtime: &'a mut Runtime,
    pub scope: &'a Scope<'a>,
    pub place: &'a Place,
    pub name: &'static str,
    pub arguments: &'a [Value],
}

impl Operation {
    pub fn find(name: &str) -> Option<&'static Self> {
        OPERATIONS.iter().find(|operation| operation.name == name)
    }

    pub(super) fn arity(&self) -> RangeInclusive<usize> {
        match self.parameters {
            [required @ .., "..."] => required.len()..=usize::MAX,
            [required @ .., last] if last.starts_with('[') => required.len()..=required.len() + 1,
            all => all.len()..=all.len(),
        }
    }
}

macro_rules! operations {
    ($($name:literal ($($parameter:literal),*) $summary:literal $run:expr;)*) => {
        pub static OPERATIONS: &[Operation] = &[$(Operation { name: $name, parameters: &[$($parameter),*], summary: $summary, run: $run },)*];
    };
}

operations! {
    "diff" ("E", "x", "[n]") "The derivative by the symbol `x`, taken `n` times." |call| {
        let order = if call.arguments.len() > 2 { call.count(2)? } else { 1 };
        call.runtime.allow_turns(order)?;
        let (x, known) = (call.scalar(1)?, &call.scope.declarations.derivatives);
        call.each(|entry| entry.diff(x, order, known))
    };
    "partial" ("f(x)", "n", "...") "The derivative of a function by its arguments, with an order for each." partial;
    "series" ("E", "x", "x0", "n") "The terms below order `n` in `x - x0`, through removable singularities and poles." |call| {
        let (x, centre, order) = (call.scalar(1)?, call.scalar(2)?, call.integer(3)?);
        call.runtime.allow_turns(order.unsigned_abs())?;
        call.runtime.check_agreement(&[x.clone(), centre.clone()], call.place.clone())?;
        call.each(|entry| entry.series(x, centre, order, &call.scope.declarations.derivatives))
    };
    "grad" ("E", "vars") "The list of derivatives by a list of symbols." |call| call.scalar(0).and_then(|expr| gradient(call, expr));
    "jacobian" ("Es", "vars") "The matrix with a row for each expression and a column for each symbol." |call| {
        let list = call.list(0)?;
        let row = |item: &Value| gradient(call, item.scalar("each row of `jacobian`")?);
        Ok(Value::List(List::new(list.items().iter().map(row).collect::<Result<_>>()?, list.keys().cloned())?))
    };

    "subst" ("E", "old", "new") "`E` with `new` for `old`. With two lists, all at once." |call| {
        let [old, new] = [1, 2].map(|index| call.arguments[index].scalars());
        if call.arguments[1].shape() != call.arguments[2].shape() {
            let shapes = [1, 2].map(|index| call.arguments[index].shape());
            return Err(Error::new(ErrorKind::Shape, format!("`subst` cannot put {} in place of {}", shapes[1], shapes[0])));
        }
        let rule = Rule::of_values(old.into_iter().cloned().zip(new.into_iter().cloned()), Some(call.place))?;
        call.runtime.applied(&rule, Manner::Everywhere, &call.arguments[0])
    };
    "simplify" ("E") "One fraction in lowest terms." |call| call.each(Expr::simplify);
    "numer" ("E") "The numerator of `simplify(E)`, with whole coefficients." |call| call.each(|entry| Ok(entry.fraction()?.numerator));
    "denom" ("E") "The denominator of `simplify(E)`, whose first term is positive." |call| call.each(|entry| Ok(entry.fraction()?.denominator));
    "gcd" ("A", "B") "The greatest common divisor of numbers or polynomials." |call| Ok(Value::zip(call.arguments, &mut |both| both[0].gcd(&both[1]))?);
    "coeff" ("E", "x", "n") "The coefficient of `x^n` in a polynomial." |call| {
        let (x, wanted) = (call.scalar(1)?, call.integer(2)?);
        call.each(|entry| Ok(entry.polynomial_in(x, "coeff")?.into_iter().find(|part| i64::from(part.0) == wanted).map_or_else(Expr::zero, |part| part.1)))
    };
    "degree" ("E", "x") "The highest power of `x` in a polynomial other than 0." |call| {
        let x = call.scalar(1)?;
        call.each(|entry| match entry.polynomial_in(x, "degree")?.first() {
            Some((highest, _)) if !entry.is_zero() => Ok(i64::from(*highest).into()),
            _ => Err(symachin_algebra::Error::invalid("0 has no degree")),
        })
    };
    "expand" ("E") "Opens every `keep`." |call| call.each(Expr::expand);
    "scale" ("E") "The coefficient of one term; 1 for a sum." |call| call.each(|entry| Ok(scale(entry).into()));
    "sign" ("E") "-1 if `scale(E)` is negative, else 1." |call| call.each(|entry| Ok(if scale(entry).is_negative() { -1 } else { 1 }.into()));
    "unscaledval" ("E") "`E/scale(E)`." |call| call.each(|entry| if entry.is_zero() { Ok(Expr::one()) } else { entry.scale(&scale(entry).inverse()?) });
    "unsignedval" ("E") "`E/sign(E)`." |call| call.each(|entry| Ok(if scale(entry).is_negative() { entry.neg() } else { entry.clone() }));

    "len" ("v") "The number of entries, or of rows." |call| Ok(Expr::from(call.list(0)?.items().len() as i64).into());
    "sum" ("v") "The sum of the entries, or of the rows." sum;
    "product" ("v") "The product of the entries, in their order." |call| Ok(Value::zip(call.list(0)?.items(), &mut Expr::product)?);
    "vec_sum" ("v") "The same as `sum`." sum;
    "vec_min" ("v") "The smallest entry." |call| extreme(call, Builtin::Min);
    "vec_max" ("v") "The largest entry." |call| extreme(call, Builtin::Max);
    "dot" ("a", "b") "The scalar product." |call| call.summing(|both| Ok(both[0].dot(&both[1])?));
    "cross" ("a", "b") "The vector product." |call| Ok(call.arguments[0].cross(&call.arguments[1])?);
    "transpose" ("M") "Rows for columns. A vector stays as it is." |call| Ok(call.arguments[0].transpose()?);
    "det" ("M") "The determinant." |call| Ok(call.arguments[0].determinant()?.into());
    "inverse" ("M") "The inverse matrix, with each entry in lowest terms." |call| Ok(call.arguments[0].inverse()?);
    "solve" ("A", "b") "The `x` with `A @ x = b`, for a vector or a matrix `b`." |call| Ok(call.arguments[0].solve(&call.arguments[1])?);
    "closure" ("M") "`M + M@M + ...`, which is `inverse(1 - M) - 1` with 1 the identity." |call| Ok(call.arguments[0].closure()?);
    "kron" ("A", "B") "The Kronecker product. It pairs index sets." |call| Ok(call.arguments[0].kron(&call.arguments[1])?);
    "identity" ("n") "The identity matrix of size `n`, or over an index set." |call| match call.arguments[0].as_scalar().and_then(Expr::as_atom) {
        Some(_) => Ok(keys(call)?.map::<Error>(&mut |_| Ok(Expr::one()))?.diagonal()?),
        None => Ok(Value::identity(usize::try_from(call.count(0)?).unwrap_or(usize::MAX))?),
    };
    "diagonal" ("v") "The matrix with `v` on its diagonal; of a matrix, its diagonal." |call| Ok(call.arguments[0].diagonal()?);
    "keys" ("Set") "The keys of an index set, or of the rows of a matrix." |call| keys(call);

    "is_number" ("E") "1 for a rational number, else 0." |call| call.test(|expr| expr.atoms().is_empty());
    "is_integer" ("E") "1 for a whole number, else 0." |call| call.test(|expr| expr.as_number().is_some_and(|number| number.is_integer()));
    "is_symbol" ("E") "1 for a symbol, which may be an operator, else 0." |call| call.test(|expr| name_in(expr).is_some_and(|atom| atom.as_symbol().is_some()));
    "is_list" ("E") "1 for a list, else 0." |call| Ok(truth(call.arguments[0].as_list().is_some()));
    "free_of" ("E", "x") "1 if the symbol or call `x`, or each in a list, is nowhere in `E`, else 0." |call| {
        let atoms = call.arguments[1].scalars().into_iter().map(|x| name_in(x).ok_or_else(|| call.needs("a symbol or a call", &x.brief())));
        let atoms = atoms.collect::<Result<Vec<_>>>()?;
        Ok(truth(!call.arguments[0].scalars().iter().any(|entry| atoms.iter().any(|atom| entry.contains(atom)))))
    };
    "same" ("A", "B") "1 if both have one normal form, else 0." |call| Ok(truth(call.arguments[0] == call.arguments[1]));

    "dimension" ("E") "The product of base units that `E` is measured in." |call| call.arguments[0].map(&mut |entry| call.runtime.dimension(entry, call.place));
    "convert" ("E", "U") "`E/U`, checked to be a pure number." |call| Value::zip(call.arguments, &mut |both| {
        call.runtime.check_agreement(both, call.place.clone())?;
        Ok(both[0].div(&both[1])?)
    });
}

fn truth(holds: bool) -> Value {
    Expr::from(i64::from(holds)).into()
}

fn scale(expr: &Expr) -> Rational {
    match expr.term_count() {
        0 => Rational::ZERO,
        1 => expr.coefficient(0),
        _ => Rational::ONE,
    }
}

/// The one atom or operator that an expression is.
fn name_in(expr: &Expr) -> Option<&symachin_algebra::Atom> {
    expr.as_atom().and_then(|atom| match atom.kind() {
        Kind::Ordered(word) => matches!(word[..], [(_, 1)]).then(|| &word[0].0),
        _ => Some(atom),
    })
}

fn partial(call: &mut Invocation<'_>) -> Result<Value> {
    let expr = call.scalar(0)?;
    let mut function = name_in(expr)
        .and_then(|atom| atom.as_call())
        .cloned()
        .ok_or_else(|| call.needs("the call of a function", &expr.brief()))?;
    let orders = (1..call.arguments.len()).map(|index| call.count(index)).collect::<Result<Vec<_>>>()?;
    if orders.len() != function.arguments.len()
        || matches!(function.function, Function::Builtin(builtin) if builtin.is_condition())
    {
        return Err(call.needs(&format!("an order for each argument of `{}`", expr.brief()), &orders.len().to_string()));
    }
    let placeholders: Vec<Expr> = (0..orders.len()).map(|index| Expr::wildcard(&format!(" {index}"))).collect();
    let arguments = std::mem::replace(&mut function.arguments, placeholders.clone());
    let mut derivative = function.evaluate()?;
    for (placeholder, order) in placeholders.iter().zip(orders) {
        call.runtime.allow_turns(order)?;
        derivative = derivative.diff(placeholder, order, &call.scope.declarations.derivatives)?;
    }
    Ok(derivative
        .replace_atoms(|atom| {
            placeholders.iter().position(|own| own.as_atom() == Some(atom)).map(|index| arguments[index].clone())
        })?
        .into())
}

fn gradient(call: &Invocation<'_>, expr: &Expr) -> Result<Value> {
    call.list(1)?;
    Ok(call.arguments[1]
        .map(&mut |x| x.as_variable(call.name).and_then(|_| expr.diff(x, 1, &call.scope.declarations.derivatives)))?)
}

fn sum(call: &mut Invocation<'_>) -> Result<Value> {
    call.list(0)?;
    call.summing(|list| Ok(Value::zip(list[0].entries("`sum`")?.items(), &mut Expr::sum)?))
}

fn extreme(call: &mut Invocation<'_>, which: Builtin) -> Result<Value> {
    Value::zip(call.list(0)?.items(), &mut |entries| {
        let [first, others @ ..] = entries else { return Err(call.needs("at least one entry", "[]")) };
        call.runtime.check_agreement(entries, call.place.clone())?;
        Ok(others.iter().try_fold(first.clone(), |best, entry| which.call(&[best, entry.clone()]))?)
    })
}

fn keys(call: &Invocation<'_>) -> Result<Value> {
    let named = || call.scope.declarations.index_sets.get(call.arguments[0].as_scalar()?.as_atom()?.as_symbol()?);
    let set = call.arguments[0]
        .as_list()
        .and_then(List::keys)
        .or_else(named)
        .ok_or_else(|| call.needs("an index set", &call.arguments[0].brief()))?;
    Ok(Value::List(List::new(set.keys.iter().map(|key| Expr::symbol(key).into()).collect(), Some(set.clone()))?))
}

impl<'a> Invocation<'a> {
    fn needs(&self, what: &str, found: &str) -> Error {
        Error::new(ErrorKind::Math, format!("`{}` needs {what}, found `{found}`", self.name))
    }

    fn scalar(&self, index: usize) -> Result<&'a Expr> {
        self.arguments[index].as_scalar().map_or_else(
            || Ok(self.arguments[index].scalar(&format!("argument {} of `{}`", index + 1, self.name))?),
            Ok,
        )
    }

    fn list(&self, index: usize) -> Result<&'a List> {
        Ok(self.arguments[index].entries(&format!("`{}`", self.name))?)
    }

    fn integer(&self, index: usize) -> Result<i64> {
        self.scalar(index)?.as_integer().ok_or_else(|| self.needs("a whole number", &self.arguments[index].brief()))
    }

    fn count(&self, index: usize) -> Result<u64> {
        u64::try_from(self.integer(index)?)
            .map_err(|_| self.needs("a whole number from 0 up", &self.arguments[index].brief()))
    }

    /// For each entry of the first argument.
    fn each(&self, mut operation: impl FnMut(&Expr) -> symachin_algebra::Result<Expr>) -> Result<Value> {
        Ok(self.arguments[0].map(&mut operation)?)
    }

    fn test(&self, holds: fn(&Expr) -> bool) -> Result<Value> {
        Ok(truth(self.arguments[0].as_scalar().is_some_and(holds)))
    }

    /// An operation that adds up entries or their products.
    fn summing(&mut self, operation: fn(&[Value]) -> Result<Value>) -> Result<Value> {
        self.runtime.check_sums_of(self.arguments, operation, self.place.clone())?;
        operation(self.arguments)
    }
}
