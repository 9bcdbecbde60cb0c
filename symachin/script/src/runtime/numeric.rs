//! `eval`.

use hashbrown::HashMap;
use symachin_algebra::expr::{Array, Atom, Call, Expr, Name, Point, Rational};
use symachin_algebra::numeric::{self, Number};
use symachin_algebra::print;
use symachin_algebra::print::Brief;
use symachin_algebra::prove::Checked;

use super::Runtime;
use crate::error::{Error, ErrorKind, Result, short};
use crate::syntax::{Expectation, Node, Setting, Word};
use crate::value::{Scope, Value};

const DEFAULT_TOLERANCE: (i64, i64) = (1, 1_000_000_000_000);

/// Constant expressions for the symbols.
#[derive(Default)]
struct Valuation {
    listed: HashMap<Atom, Expr>,
    other: Option<Expr>,
}

impl Valuation {
    fn value(&self, symbol: &Atom) -> Option<Expr> {
        let unlisted = || (!symbol.is_constant()).then(|| self.other.clone().unwrap_or_else(Expr::one));
        self.listed.get(symbol).cloned().or_else(unlisted)
    }
}

/// A number in base units.
struct Quantity {
    number: Number,
    units: Expr,
}

impl Quantity {
    fn to_expr(&self) -> Result<Expr> {
        Ok(self.units.scale(&self.number.to_rational()?)?)
    }

    fn text(&self) -> String {
        if self.units.is_one() {
            self.number.to_string()
        } else {
            format!("{} {}", self.number, print::shown_units(&self.units))
        }
    }
}

impl Runtime {
    pub fn eval(
        &mut self,
        label: Option<&Word>,
        value: &Node,
        settings: &[Setting],
        expectation: Option<&Expectation>,
    ) -> Result<()> {
        self.statement(|runtime, scope| {
            let subject = runtime.value(value, scope)?;
            let quantities = runtime.evaluate_at(&subject, value, settings, scope, expectation)?;
            let mut numbers = quantities.iter();
            let result = subject.map(&mut |_| numbers.next().map_or_else(|| Ok(Expr::zero()), Quantity::to_expr))?;
            runtime.remember(&result);
            match (label, expectation) {
                (Some(label), _) => runtime.bind(label, Value::from(result)),
                (None, Some(_)) => Ok(()),
                (None, None) => runtime.emit(&numbers_text(&subject, &mut quantities.iter())),
            }
        })
    }

    /// As a float, for the Rust API.
    pub(crate) fn float_value(&mut self, node: &Node, settings: &[Setting]) -> Result<f64> {
        self.statement(|runtime, scope| {
            let subject = runtime.scalar(node, scope, "`eval`")?;
            if let Some(free) = subject.symbols().into_iter().find(|symbol| {
                !symbol.is_constant()
                    && !settings
                        .iter()
                        .any(|setting| setting.symbol.as_ref().map(|word| &word.name) == symbol.as_symbol())
            }) {
                return Err(Error::new(ErrorKind::Name, format!("`{}` is given no value", free.brief())));
            }
            let number = runtime.evaluate_at(&subject.into(), node, settings, scope, None)?.remove(0).number.value;
            let too_large = || {
                Error::new(ErrorKind::Math, format!("the value {} is too large for a float", number.to_float_text()))
            };
            Some(number.to_f64()).filter(|value| value.is_finite()).ok_or_else(too_large)
        })
    }

    /// The value of each entry. What the settings say of dimensions holds only here.
    fn evaluate_at(
        &mut self,
        subject: &Array,
        node: &Node,
        settings: &[Setting],
        scope: &Scope<'_>,
        expectation: Option<&Expectation>,
    ) -> Result<Vec<Quantity>> {
        let known_dimensions = self.dimension_mark();
        let settings = self.settings(settings, scope)?;
        let place = self.place(node, scope);
        let mut quantities = Vec::new();
        for entry in subject.scalars() {
            self.check_unlisted(entry, &settings, node, scope)?;
            let number = self.number(entry, &settings).map_err(|error| error.at(scope.source, node.span))?;
            quantities.push(Quantity {
                number,
                units: if entry.is_zero() { Expr::one() } else { self.dimension(entry, &place)? },
            });
        }
        if let Some(expectation) = expectation {
            self.expect_numbers(subject, &quantities, expectation, &settings, scope)?;
        }
        self.forget_dimensions(known_dimensions);
        Ok(quantities)
    }

    fn number(&self, expr: &Expr, settings: &Valuation) -> Result<Number> {
        let natives = &self.natives;
        let function = |call: &Call, arguments: &[f64]| {
            natives.get(&Name::from(call.name())).filter(|_| call.orders.is_empty()).map(|native| native(arguments))
        };
        Ok(numeric::evaluate(expr, Point { symbol: &|symbol| settings.value(symbol), function: &function })?)
    }

    fn settings(&mut self, written: &[Setting], scope: &Scope<'_>) -> Result<Valuation> {
        let mut settings = Valuation::default();
        for Setting { symbol, value: node } in written {
            let value = self.scalar(node, scope, "a value in `eval`")?;
            let value = self.constant(&value, &settings).map_err(|error| error.at(scope.source, node.span))?;
            let Some(word) = symbol else {
                if settings.other.replace(value).is_some() {
                    return Err(
                        Error::new(ErrorKind::Name, "`other` is given a value twice").at(scope.source, node.span)
                    );
                }
                continue;
            };
            let symbol = self.symbol(word, scope, "be given a value")?;
            self.check_agreement(
                &[Expr::from_atom(symbol.clone()), value.clone()],
                self.place_of(word.span.to(node.span), scope),
            )?;
            if settings.listed.insert(symbol, value).is_some() {
                let message = format!("`{}` is given a value twice", short(&word.name));
                return Err(Error::new(ErrorKind::Name, message).at(scope.source, word.span));
            }
        }
        Ok(settings)
    }

    /// With the values of the names that are set above it.
    fn constant(&self, expr: &Expr, settings: &Valuation) -> Result<Expr> {
        if let Some(free) =
            expr.symbols().into_iter().find(|symbol| !symbol.is_constant() && !settings.listed.contains_key(*symbol))
        {
            let message = format!("`{}` has no value here", free.brief());
            return Err(Error::new(ErrorKind::Name, message)
                .help("a value in `eval` may use only the names that are set above it"));
        }
        let constant = expr.replace_atoms(&Checked, |atom| settings.listed.get(atom).cloned())?;
        // A function from Rust has its value only here.
        if constant.is_constant() { Ok(constant) } else { Ok(self.number(&constant, settings)?.to_rational()?.into()) }
    }

    fn check_unlisted(&mut self, expr: &Expr, settings: &Valuation, node: &Node, scope: &Scope<'_>) -> Result<()> {
        for symbol in if self.units.is_some() { expr.symbols() } else { Vec::new() } {
            if let Some(value) = settings.value(symbol).filter(|_| !settings.listed.contains_key(symbol)) {
                let (symbol, place) = (Expr::from_atom(symbol.clone()), self.place(node, scope));
                let help = format!(
                    "`{}` is not listed, so it is {}; give it a value with units",
                    symbol.brief(),
                    value.brief()
                );
                self.check_agreement(&[symbol, value], place).map_err(|error| error.help(help))?;
            }
        }
        Ok(())
    }

    fn expect_numbers(
        &mut self,
        subject: &Array,
        found: &[Quantity],
        expectation: &Expectation,
        settings: &Valuation,
        scope: &Scope<'_>,
    ) -> Result<()> {
        let place = |error: Error| error.at(scope.source, expectation.value.span);
        let tolerance = match &expectation.tolerance {
            Some(node) => {
                let tolerance = self.scalar(node, scope, "a tolerance")?;
                let number = self.constant(&tolerance, settings).and_then(|constant| self.number(&constant, settings));
                let number = number.map_err(|error| error.at(scope.source, node.span))?;
                if number.value.is_negative() {
                    return Err(
                        Error::new(ErrorKind::Math, "a tolerance cannot be negative").at(scope.source, node.span)
                    );
                }
                Some(number.value)
            }
            None => None,
        };
        let both = [subject.clone(), self.value(&expectation.value, scope)?];
        if subject.as_scalar().is_some() {
            both[1].scalar("the expected value of a scalar").map_err(Error::from).map_err(place)?;
        }
        let mut found = found.iter();
        let compare = &mut |pair: &[Expr]| {
            let wanted = self.constant(&pair[1], settings)?;
            self.check_agreement(&[pair[0].clone(), wanted.clone()], self.place(&expectation.value, scope))?;
            let wanted = self.number(&wanted, &Valuation::default())?;
            found
                .next()
                .map_or(Ok(()), |found| require_close(found, &wanted, tolerance.as_ref()))
                .map(|()| Expr::zero())
        };
        Array::zip(&both, compare).map(drop).map_err(place)
    }
}

fn require_close(found: &Quantity, wanted: &Number, tolerance: Option<&Rational>) -> Result<()> {
    let is_exact = found.number.is_exact && wanted.is_exact && tolerance.is_none();
    let default = if is_exact { Rational::ZERO } else { Rational::ratio(DEFAULT_TOLERANCE.0, DEFAULT_TOLERANCE.1) };
    let difference = (&found.number.value - &wanted.value).abs();
    let (kind, off) =
        difference.divide(&wanted.value.abs()).map_or(("absolute", difference), |relative| ("relative", relative));
    if off <= *tolerance.unwrap_or(&default) {
        return Ok(());
    }
    let wanted = Quantity { number: wanted.clone(), units: found.units.clone() };
    let exactly = Expr::from(found.number.value.clone()).brief();
    let shown = if is_exact && found.text() == wanted.text() { exactly.clone() } else { short(&found.text()) };
    let error = Error::new(ErrorKind::Assertion, format!("the value is {shown}, not {}", short(&wanted.text())));
    let off =
        Rational::from_f64(off.to_f64()).map_or_else(|| off.to_float_text(), |off| format!("{:.1e}", off.to_f64()));
    Err(match is_exact {
        true if found.number.value.is_integer() && wanted.number.value.is_integer() => error,
        true => error
            .note(format!("it is exactly {exactly}"))
            .help(format!("rational values are compared exactly; `within` would allow the {kind} difference of {off}")),
        false => error.note(format!(
            "the {kind} difference is {off}, and the tolerance is {}",
            tolerance.unwrap_or(&default).to_float_text()
        )),
    })
}

fn numbers_text(shape: &Array, numbers: &mut std::slice::Iter<'_, Quantity>) -> String {
    match shape {
        Array::Scalar(_) => numbers.next().map(Quantity::text).unwrap_or_default(),
        Array::List(list) => {
            format!("[{}]", list.items().iter().map(|item| numbers_text(item, numbers)).collect::<Vec<_>>().join(", "))
        }
    }
}
