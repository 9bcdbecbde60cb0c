//! `eval`.

use hashbrown::HashMap;
use symachin_algebra::expr::{self as algebra, Array, Atom, Call, Expr, Point, Rational, no_value};
use symachin_algebra::numeric::{Accuracy, Evaluation, Number, value_of_binder};
use symachin_algebra::print::{self, Brief};
use symachin_algebra::prove::Checked;
use symachin_kernel::ball::{Ball, Real};

use super::Runtime;
use super::complex::complex_symbol;
use crate::error::{Error, ErrorKind, Result, nearest, short};
use crate::syntax::{Expectation, Node, NodeKind, Setting, Word};
use crate::value::{Scope, Value};

/// Constant expressions for the symbols.
#[derive(Default)]
pub struct Valuation {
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
pub struct Quantity {
    pub number: Number,
    pub imaginary: Option<Number>,
    pub units: Expr,
    /// As `in` has them, if not in base units.
    pub units_text: Option<String>,
}

impl Quantity {
    fn to_expr(&self) -> Result<Expr> {
        let imaginary = self.imaginary.as_ref().map_or(Ok(Rational::ZERO), Number::to_rational)?;
        Ok(Expr::complex(&self.units.scale(&self.number.to_rational()?)?, &self.units.scale(&imaginary)?)?)
    }

    pub fn text(&self) -> String {
        let (real, imaginary) =
            (self.number.to_string(), self.imaginary.as_ref().map_or("0".into(), Number::to_string));
        let (sign, size) = imaginary.strip_prefix('-').map_or(("+", &imaginary[..]), |size| ("-", size));
        let multiple = if size == "1" { "i".to_owned() } else { format!("{size} * i") };
        let number = match (&real[..], size) {
            (_, "0") => real,
            ("0", _) => format!("{}{multiple}", sign.trim_matches('+')),
            _ if self.units.is_one() => format!("{real} {sign} {multiple}"),
            _ => format!("({real} {sign} {multiple})"),
        };
        match &self.units_text {
            Some(text) => format!("{number} {text}"),
            None if self.units.is_one() => number,
            None => format!("{number} {}", print::shown_units(&self.units)),
        }
    }
}

impl Runtime {
    pub fn eval(
        &mut self,
        label: Option<&Word>,
        value: &Node,
        [digits, unit]: [Option<&Node>; 2],
        settings: &[Setting],
        expectation: Option<&Expectation>,
    ) -> Result<()> {
        self.statement(|runtime, scope| {
            let subject = runtime.value(value, scope)?;
            let subject = runtime.with_complex_settings(subject, settings, scope)?;
            let accuracy = digits.map_or(Ok(Accuracy::Float), |digits| runtime.accuracy(digits, scope))?;
            runtime.warn_of_unused_settings(&subject, settings, expectation, scope);
            // What the settings say of dimensions holds only here.
            let known_dimensions = runtime.dimension_mark();
            let valuation = runtime.valuation(settings, scope)?;
            let units = runtime.units_of_entries(&subject, &valuation, value, scope)?;
            let measure = unit.map(|unit| runtime.measure(unit, &subject, scope)).transpose()?;
            if let Some(expectation) = expectation {
                runtime.expect_numbers(&subject, value, &valuation, accuracy, expectation, scope)?;
            }
            runtime.forget_dimensions(known_dimensions);

            let is_printed = label.is_none() && expectation.is_none();
            if !is_printed && label.is_none() && !runtime.options.is_interactive {
                return Ok(());
            }
            let mut quantities = Vec::new();
            for (entry, units) in subject.scalars().into_iter().zip(units) {
                let (units, units_text) = measure.clone().map_or((units, None), |(unit, text)| (unit, Some(text)));
                let [real, imaginary] =
                    if units_text.is_some() { entry.div(&units)? } else { entry.clone() }.real_and_imaginary()?;
                let mut shown = |part: &Expr| runtime.shown_number(part, &valuation, accuracy, value, scope);
                let (number, imaginary) =
                    (shown(&real)?, (!imaginary.is_zero()).then(|| shown(&imaginary)).transpose()?);
                quantities.push(Quantity { number, imaginary, units, units_text });
            }
            if is_printed {
                runtime.emit(&numbers_text(&subject, &mut quantities.iter()))?;
            }
            let mut numbers = quantities.iter();
            let mut result =
                || subject.map(&mut |_| numbers.next().map_or_else(|| Ok(Expr::zero()), Quantity::to_expr));
            match label {
                Some(label) => runtime.bind(label, Value::from(result()?))?,
                // A number that can be printed may yet be too large to keep.
                None if runtime.options.is_interactive => {
                    result().into_iter().for_each(|result| runtime.remember(crate::value::Expr::new(result)))
                }
                None => {}
            }
            Ok(())
        })
    }

    /// The unit that `in` names, with its text.
    fn measure(&mut self, node: &Node, subject: &Array, scope: &Scope<'_>) -> Result<(Expr, String)> {
        let unit = self.scalar(node, scope, "`in`")?;
        if !unit.is_constant() || unit.term_count() != 1 || unit.constant_sign() != Some(1) {
            return Err(Error::new(ErrorKind::Dimension, format!("`in` needs a unit, found `{}`", unit.brief()))
                .at(scope.source, node.span));
        }
        for entry in subject.scalars() {
            self.check_agreement(&[entry.clone(), unit.clone()], self.place(node, scope))?;
        }
        let shown = |token: crate::token::Token| {
            scope.declarations.unit_texts.get(token.kind.text()).map_or(token.kind.text(), |own| own).to_owned()
        };
        Ok((unit, crate::lexer::Lexer::new(&node.to_string()).map(shown).collect()))
    }

    /// As a float, for the Rust API.
    pub(crate) fn float_value(&mut self, node: &Node, settings: &[Setting]) -> Result<f64> {
        self.statement(|runtime, scope| {
            let subject = runtime.scalar(node, scope, "`eval`")?;
            if let Some(free) = subject.symbols().into_iter().find(|symbol| is_unlisted(symbol, settings)) {
                return Err(Error::new(ErrorKind::Name, format!("`{}` is given no value", free.brief())));
            }
            let known_dimensions = runtime.dimension_mark();
            let valuation = runtime.valuation(settings, scope)?;
            runtime.units_of_entries(&subject.clone().into(), &valuation, node, scope)?;
            runtime.forget_dimensions(known_dimensions);
            let number = runtime.number(&subject, &valuation, Accuracy::Float)?;
            let too_large = || {
                Error::new(
                    ErrorKind::Math,
                    format!("the value {} is too large for a float", number.bounds().to_rough_text()),
                )
            };
            Some(number.to_f64()).filter(|value| value.is_finite()).ok_or_else(too_large)
        })
    }

    fn accuracy(&mut self, digits: &Node, scope: &Scope<'_>) -> Result<Accuracy> {
        let count = self.scalar(digits, scope, "`digits`")?;
        let whole = count.as_integer().and_then(|count| usize::try_from(count).ok()).filter(|count| *count > 0);
        whole.map(Accuracy::Digits).ok_or_else(|| {
            let message = format!("`digits` needs a whole number from 1 up, found `{}`", count.brief());
            Error::new(ErrorKind::Math, message).at(scope.source, digits.span)
        })
    }

    fn units_of_entries(
        &mut self,
        subject: &Array,
        valuation: &Valuation,
        node: &Node,
        scope: &Scope<'_>,
    ) -> Result<Vec<Expr>> {
        let place = self.place(node, scope);
        let symbols = subject.scalars().into_iter().flat_map(Expr::symbols).chain(valuation.listed.keys());
        let values = std::collections::BTreeSet::from_iter(symbols)
            .into_iter()
            .filter_map(|symbol| Some((symbol.clone(), valuation.value(symbol)?)));
        self.check_values(&Vec::from_iter(values))?;
        let of_entry = |entry: &Expr| {
            self.check_unlisted(entry, valuation, node, scope)?;
            if entry.is_zero() { Ok(Expr::one()) } else { self.dimension(entry, &place) }
        };
        subject.scalars().into_iter().map(of_entry).collect()
    }

    pub(super) fn evaluating<T>(
        &self,
        expr: &Expr,
        valuation: &Valuation,
        work: impl FnOnce(Evaluation<'_>) -> algebra::Result<T>,
    ) -> Result<T> {
        let natives = &self.natives;
        let native = |call: &Call, arguments: &[Real], precision: usize| {
            let native = natives.get(call.name()).filter(|_| call.orders.is_empty())?;
            let floats: Option<Vec<f64>> = arguments.iter().map(nearest_float).collect();
            Some(match floats.map(|floats| Rational::from_f64(native(&floats))) {
                Some(Some(value)) => Ok(Real::Near(Ball::of_rational(&value, precision))),
                Some(None) => Err(no_value(call.name(), arguments)),
                None => Ok(Real::UNKNOWN),
            })
        };
        let function = |call: &Call, arguments: &[Real], precision: usize| {
            value_of_binder(call, arguments, precision, Point { function: &native, ..Point::NOWHERE })
                .or_else(|| native(call, arguments, precision))
        };
        let point = Point { symbol: &|symbol| valuation.value(symbol), function: &function };
        Ok(work(Evaluation { expr, point, rebuild: &Checked })?)
    }

    pub(super) fn number(&self, expr: &Expr, valuation: &Valuation, accuracy: Accuracy) -> Result<Number> {
        self.evaluating(expr, valuation, |evaluation| evaluation.number(accuracy))
    }

    fn shown_number(
        &mut self,
        expr: &Expr,
        valuation: &Valuation,
        accuracy: Accuracy,
        node: &Node,
        scope: &Scope<'_>,
    ) -> Result<Number> {
        let number = self.number(expr, valuation, accuracy).map_err(|error| error.at(scope.source, node.span))?;
        if let Number::NearZero(ball) = &number {
            let place =
                Real::Near(ball.end(1)).leading_place().map_or(String::new(), |place| (place + 2u8).to_string());
            let warning = Error::new(ErrorKind::Math, "the value is given as 0, but is not proved to be zero");
            self.warn(warning.note(format!("its size is below 1e{place}")).at_place(&self.place(node, scope)));
        }
        Ok(number)
    }

    /// Once for each place, even in a loop.
    pub(super) fn warn(&mut self, warning: Error) {
        if self.warned.insert(format!("{:?} {}", warning.place(), warning.message())) {
            self.warnings.push(warning.into_warning());
        }
    }

    /// A name is harmless if the script uses it elsewhere, and every symbol has its value.
    fn warn_of_unused_settings(
        &mut self,
        subject: &Array,
        settings: &[Setting],
        expectation: Option<&Expectation>,
        scope: &Scope<'_>,
    ) {
        let symbols: Vec<&Atom> = subject.scalars().into_iter().flat_map(Expr::symbols).collect();
        let unlisted =
            || symbols.iter().filter(|symbol| is_unlisted(symbol, settings)).filter_map(|symbol| symbol.as_symbol());
        let expected = expectation.iter().flat_map(|own| [&own.value].into_iter().chain(&own.tolerance));
        let others: Vec<&Node> =
            settings.iter().map(|setting| &setting.value).chain(expected).flat_map(Node::descendants).collect();
        for word in settings.iter().filter_map(|setting| setting.symbol.as_ref()) {
            let atom = Atom::symbol(&word.name);
            let uses_it = |node: &&Node| match &node.kind {
                NodeKind::Label(label) => self
                    .referenced_value(label, scope)
                    .is_ok_and(|value| value.for_dimensions().scalars().iter().any(|entry| entry.contains(&atom))),
                kind => matches!(kind, NodeKind::Name(name) if *name == word.name),
            };
            let is_used = symbols.contains(&&atom) || scope.local(&word.name).is_some() || others.iter().any(uses_it);
            let is_harmless = unlisted().next().is_none() && self.symbols.contains_key(&word.name);
            if !is_used && !is_harmless && !scope.declarations.names.contains_key(&word.name) {
                let meant = nearest(&word.name, unlisted().map(|name| name.as_str()));
                let help = match (meant, unlisted().next()) {
                    (Some(meant), _) => Some(format!("did you mean `{meant}`?")),
                    (None, first) => first.map(|name| format!("`{}` is in it, and is not listed", short(name))),
                };
                let message = format!("`{}` is given a value, but is not in the expression", short(&word.name));
                self.warn(
                    Error::new(ErrorKind::Name, message).maybe_help(help).at_place(&self.place_of(word.span, scope)),
                );
            }
        }
    }

    fn valuation(&mut self, written: &[Setting], scope: &Scope<'_>) -> Result<Valuation> {
        let mut valuation = Valuation::default();
        for Setting { symbol, value: node } in written.iter().filter(|setting| complex_symbol(setting, scope).is_none())
        {
            let value = self.scalar(node, scope, "a value in `eval`")?;
            let value = self.constant(&value, &valuation).map_err(|error| error.at(scope.source, node.span))?;
            let Some(word) = symbol else {
                if valuation.other.replace(value).is_some() {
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
            if valuation.listed.insert(symbol, value).is_some() {
                let message = format!("`{}` is given a value twice", short(&word.name));
                return Err(Error::new(ErrorKind::Name, message).at(scope.source, word.span));
            }
        }
        Ok(valuation)
    }

    /// With the values of the names that are set above it.
    pub(super) fn constant(&self, expr: &Expr, valuation: &Valuation) -> Result<Expr> {
        if let Some(free) =
            expr.symbols().into_iter().find(|symbol| !symbol.is_constant() && !valuation.listed.contains_key(*symbol))
        {
            let message = format!("`{}` has no value here", free.brief());
            return Err(Error::new(ErrorKind::Name, message)
                .help("a value in `eval` may use only the names that are set above it"));
        }
        let constant = expr.replace_atoms(&Checked, |atom| valuation.listed.get(atom).cloned())?;
        if constant.is_constant() {
            return Ok(constant);
        }
        // A function from Rust has its value only here.
        Ok(self.number(&constant, valuation, Accuracy::Float)?.to_rational()?.into())
    }

    fn check_unlisted(&mut self, expr: &Expr, valuation: &Valuation, node: &Node, scope: &Scope<'_>) -> Result<()> {
        for symbol in if self.units.is_some() { expr.symbols() } else { Vec::new() } {
            if let Some(value) = valuation.value(symbol).filter(|_| !valuation.listed.contains_key(symbol)) {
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
}

fn is_unlisted(symbol: &Atom, settings: &[Setting]) -> bool {
    let mut listed = settings.iter().filter_map(|setting| setting.symbol.as_ref());
    !symbol.is_constant() && !listed.any(|word| Some(&word.name) == symbol.as_symbol())
}

fn nearest_float(number: &Real) -> Option<f64> {
    match number {
        Real::Exact(number) => Some(number.to_f64()),
        Real::Near(ball) => ball.nearest_f64(),
    }
}

fn numbers_text(shape: &Array, numbers: &mut std::slice::Iter<'_, Quantity>) -> String {
    match shape {
        Array::Scalar(_) => numbers.next().map(Quantity::text).unwrap_or_default(),
        Array::List(list) => {
            format!("[{}]", list.items().iter().map(|item| numbers_text(item, numbers)).collect::<Vec<_>>().join(", "))
        }
    }
}
