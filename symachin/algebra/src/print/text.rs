//! Text that parses back to an equal expression.

use std::fmt::{self, Display, Write};

use symachin_kernel::{meter, stack};

use super::layout::unlimited;
use super::layout::{Base, Exponent, Factor, Summand, summands};
use super::table::table;
use super::{Fixity, Infix, InfixKind, Notations, Precedence, Printed};
use crate::expr::{Array, Atom, Binding, Builtin, Call, Error, Expr, Function, Kind, Name, Rational, Result};

const MOST_REPEATS: u32 = 8;
/// The bytes of an expression that a message quotes.
const BRIEF: usize = 160;
const PAID_AT_ONCE: usize = 1 << 14;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Powers {
    /// `a^2`.
    Exponents,
    /// `a * a`, up to the eighth power of a symbol.
    Repeated,
}

/// Displays a value.
pub struct Text<'a, T = Expr> {
    pub array: &'a Array<T>,
    pub powers: Powers,
}

impl<T: Printed> Display for Text<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A formatter cannot be handed to another stack, and a string can.
        f.pad(&self.cut(usize::MAX).0)
    }
}

impl<T: Printed> Text<'_, T> {
    /// About the first `most` bytes, and whether that is all.
    pub fn cut(&self, most: usize) -> (String, bool) {
        self.cut_in(&Notations::default(), most)
    }

    /// As `cut`, with the operators of a script.
    pub fn cut_in(&self, notations: &Notations, most: usize) -> (String, bool) {
        let mut writer = TextWriter { notations: notations.clone(), ..TextWriter::new(most, self.powers) };
        let is_whole = match table(self.array) {
            Some(table) => writer.write_str(&table),
            None => writer.value(self.array),
        }
        .is_ok();
        (writer.text, is_whole)
    }

    /// The whole text, if it has at most `most` bytes. Writing it counts as work, and can be interrupted.
    pub fn metered(&self, notations: &Notations, most: usize) -> Result<Option<String>> {
        let mut writer =
            TextWriter { paid_bytes: PAID_AT_ONCE, notations: notations.clone(), ..TextWriter::new(most, self.powers) };
        let is_whole = writer.value(self.array).is_ok();
        writer.payment.map(|()| is_whole.then(|| table(self.array).unwrap_or(writer.text)))
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Text { array: &Array::Scalar(self.clone()), powers: Powers::Exponents }.fmt(f)
    }
}

/// What a message can quote.
pub trait Brief {
    /// On one line, and cut short if it is long.
    fn brief(&self) -> String;
}

impl Brief for Atom {
    fn brief(&self) -> String {
        Expr::from_atom(self.clone()).brief()
    }
}

impl Brief for Array {
    fn brief(&self) -> String {
        let mut writer = TextWriter::new(BRIEF, Powers::Exponents);
        match (writer.value(self), self) {
            (Ok(()), _) => writer.text,
            (_, Self::Scalar(expr)) if expr.term_count() > 1 => {
                format!("{} ... ({} terms)", writer.text.trim_end(), expr.term_count())
            }
            _ => format!("{} ...", writer.text.trim_end()),
        }
    }
}

impl Brief for Expr {
    fn brief(&self) -> String {
        Array::from(self.clone()).brief()
    }
}

struct TextWriter {
    text: String,
    most: usize,
    powers: Powers,
    notations: Notations,
    paid_bytes: usize,
    payment: Result<()>,
}

impl Write for TextWriter {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        if self.text.len() > self.paid_bytes {
            self.paid_bytes += PAID_AT_ONCE;
            // A string that is full doubles its room.
            let is_nearly_full = self.text.len() + 2 * PAID_AT_ONCE + piece.len() > self.text.capacity();
            let wanted = if is_nearly_full { 2 * self.text.capacity() } else { 0 };
            self.payment =
                meter::spend(4 * PAID_AT_ONCE as u64).and_then(|()| meter::reserve(wanted as u64)).map_err(Error::from);
            self.payment.as_ref().map_err(|_| fmt::Error)?;
        }
        if self.text.len() + piece.len() > self.most {
            if piece.len() > self.most / 2 {
                self.text.extend(piece.chars().take(self.most - self.text.len().min(self.most)));
            }
            return Err(fmt::Error);
        }
        self.text.push_str(piece);
        Ok(())
    }
}

impl TextWriter {
    fn new(most: usize, powers: Powers) -> Self {
        Self {
            text: String::new(),
            most,
            powers,
            notations: Notations::default(),
            paid_bytes: usize::MAX,
            payment: Ok(()),
        }
    }

    fn separated<T>(
        &mut self,
        separator: &str,
        items: impl IntoIterator<Item = T>,
        write: impl Fn(&mut Self, T) -> fmt::Result,
    ) -> fmt::Result {
        items.into_iter().enumerate().try_for_each(|(index, item)| {
            self.write_str(if index == 0 { "" } else { separator })?;
            write(self, item)
        })
    }

    fn bracketed(&mut self, is_needed: bool, write: impl FnOnce(&mut Self) -> fmt::Result) -> fmt::Result {
        self.write_str(if is_needed { "(" } else { "" })?;
        write(self)?;
        self.write_str(if is_needed { ")" } else { "" })
    }

    fn value<T: Printed>(&mut self, value: &Array<T>) -> fmt::Result {
        match value {
            Array::Scalar(expr) => self.expr(expr),
            Array::List(list) => {
                self.write_str("[")?;
                stack::deeper(|| self.separated(", ", list.items(), Self::value))?;
                self.write_str("]")
            }
        }
    }

    fn expr(&mut self, entry: &impl Printed) -> fmt::Result {
        let expr = entry.expr();
        if expr.is_zero() {
            return self.write_str("0");
        }
        if let Some(atom) = expr.as_atom().filter(|atom| atom.as_builtin().is_some_and(|call| call.0.is_condition())) {
            return self.atom(atom);
        }
        if let Some((call, fixity)) = expr.as_factor().and_then(|atom| self.operator_of(atom)) {
            return stack::deeper(|| self.operation(call, fixity));
        }
        for (index, summand) in summands(entry).enumerate() {
            self.write_str(match (index, summand.coefficient.is_negative()) {
                (0, false) => "",
                (0, true) => "-",
                (_, false) => " + ",
                (_, true) => " - ",
            })?;
            let lone = match (&summand.above[..], &summand.below[..]) {
                ([Factor { base: Base::Atom(atom), exponent: Exponent::Whole(1) }], [])
                    if summand.coefficient.abs().is_one() =>
                {
                    self.operator_of(atom)
                }
                _ => None,
            };
            match lone.filter(|own| own.1.precedence() > Precedence::Sum && (index > 0 || summand.coefficient.is_one()))
            {
                Some((call, fixity)) => stack::deeper(|| self.operation(call, fixity))?,
                None => self.summand(&summand)?,
            }
        }
        Ok(())
    }

    fn operator_of<'a>(&self, atom: &'a Atom) -> Option<(&'a Call, Fixity)> {
        let call = atom.as_call().filter(|call| {
            call.orders.is_empty() && matches!(call.function, Function::User(_) | Function::Operator(_))
        })?;
        Some((call, self.notations.of_call(call.name(), call.arguments.len())?))
    }

    fn precedence_of(&self, expr: &Expr) -> Precedence {
        match (expr.as_factor(), Infix::outermost(expr)) {
            (_, Some(infix)) => infix.precedence,
            (Some(atom), _) if matches!(atom.kind(), Kind::Power { .. }) => Precedence::Product,
            (Some(atom), _) => self.operator_of(atom).map_or(Precedence::Operand, |own| own.1.precedence()),
            _ if expr.as_number().is_some_and(|number| number.is_integer() && !number.is_negative()) => {
                Precedence::Operand
            }
            _ if expr.term_count() == 1 => Precedence::Product,
            _ => Precedence::Sum,
        }
    }

    fn operation(&mut self, call: &Call, fixity: Fixity) -> fmt::Result {
        for (place, operand) in call.arguments.iter().enumerate() {
            match (fixity, place) {
                (Fixity::Prefix(_), _) => write!(self, "{} ", call.name())?,
                (_, 1) => write!(self, " {} ", call.name())?,
                _ => {}
            }
            self.bracketed(!fixity.takes_bare(place, self.precedence_of(operand)), |writer| writer.expr(operand))?;
        }
        if fixity == Fixity::Postfix { write!(self, " {}", call.name()) } else { Ok(()) }
    }

    fn summand(&mut self, Summand { coefficient, above, below }: &Summand) -> fmt::Result {
        if below.is_empty() {
            return self.product(&coefficient.abs(), above);
        }
        self.product(&Rational::from(coefficient.numerator()).abs(), above)?;
        self.write_str(" / ")?;
        let divisor = Rational::from(coefficient.denominator());
        let is_product = !divisor.is_one() || below.len() > 1 || self.repeats(&below[0]) > 1;
        self.bracketed(is_product, |writer| writer.product(&divisor, below))
    }

    fn product(&mut self, number: &Rational, factors: &[Factor]) -> fmt::Result {
        if !number.is_one() || factors.is_empty() {
            self.number(number)?;
            self.write_str(if factors.is_empty() { "" } else { " * " })?;
        }
        self.separated(" * ", factors, Self::factor)
    }

    /// Finding the digits of a huge number takes long, and a message has no room for them.
    fn number(&mut self, number: &Rational) -> fmt::Result {
        if number.bits() / 64 > self.most as u64 {
            return write!(self, "(a number of {} bits)", number.bits());
        }
        write!(self, "{number}")
    }

    fn repeats(&self, factor: &Factor) -> u32 {
        match (&factor.base, &factor.exponent) {
            (Base::Atom(atom), &Exponent::Whole(count @ ..=MOST_REPEATS))
                if self.powers == Powers::Repeated && atom.as_symbol().is_some() =>
            {
                count
            }
            _ => 1,
        }
    }

    fn factor(&mut self, factor: &Factor) -> fmt::Result {
        if let Exponent::Half = factor.exponent {
            self.write_str("sqrt")?;
            return self.bracketed(true, |writer| match &factor.base {
                Base::Atom(atom) => writer.atom(atom),
                Base::Group(group) => stack::deeper(|| writer.expr(group)),
            });
        }
        let repeats = self.repeats(factor);
        self.separated(" * ", 0..repeats, |writer, _| match &factor.base {
            Base::Atom(atom) => writer
                .bracketed(atom.as_builtin().is_some_and(|call| call.0.is_condition()), |writer| writer.atom(atom)),
            Base::Group(group) => writer.operand(group),
        })?;
        match &factor.exponent {
            Exponent::Whole(count) if *count != repeats => write!(self, "^{count}"),
            Exponent::Other(exponent) => self.write_str("^").and_then(|()| self.operand(exponent)),
            _ => Ok(()),
        }
    }

    /// In brackets, unless it is a name or a whole number without a sign.
    fn operand(&mut self, expr: &Expr) -> fmt::Result {
        let is_bare = expr.as_atom().is_some_and(Atom::is_name)
            || expr.as_number().is_some_and(|number| number.is_integer() && !number.is_negative());
        self.bracketed(!is_bare, |writer| stack::deeper(|| writer.expr(expr)))
    }

    fn atom(&mut self, atom: &Atom) -> fmt::Result {
        if let Some((call, fixity)) = self.operator_of(atom) {
            return self.bracketed(true, |writer| stack::deeper(|| writer.operation(call, fixity)));
        }
        match atom.kind() {
            Kind::Object(object) => self.write_str(&object.text),
            Kind::Symbol(name) | Kind::Unit { name, .. } => self.write_str(&name.written()),
            Kind::Constant(constant) => self.write_str(constant.name()),
            Kind::Wildcard(name) => write!(self, "?{}", name.written()),
            Kind::Call(_) if atom.is_undefined() => self.write_str("1 / 0"),
            Kind::Call(call) => atom.within(|| self.call(call)),
            Kind::List(list) => self.value(&Array::List(list.clone())),
            _ => self.expr(&Expr::from_atom(atom.clone())),
        }
    }

    fn binding(&mut self, binding: &Binding) -> fmt::Result {
        self.write_str(if binding.elsewhere().is_some() { "subst(" } else { "" })?;
        self.write_str(binding.kind.name())?;
        self.bracketed(true, |writer| writer.separated(", ", &binding.written(), Self::expr))?;
        let Some(at) = binding.elsewhere() else { return Ok(()) };
        self.write_str(", ")?;
        self.atom(&binding.variable)?;
        self.write_str(", ")?;
        self.expr(at)?;
        self.write_str(")")
    }

    fn call(&mut self, call: &Call) -> fmt::Result {
        let (name, orders) = shown_name(call);
        if let Ok(Some(binding)) = unlimited(|| call.binding()) {
            return self.binding(&binding);
        }
        if let Function::Builtin(builtin) = call.function
            && builtin.is_condition()
        {
            let Some(infix) = Infix::of(InfixKind::Condition(builtin)) else {
                self.write_str(name)?;
                return self.operand(&call.arguments[0]);
            };
            let side =
                |writer: &mut Self, side: &Expr| writer.bracketed(infix.brackets(side), |writer| writer.expr(side));
            return self.separated(&format!(" {} ", infix.text), &call.arguments, side);
        }
        self.write_str(if orders.is_empty() { "" } else { "partial(" })?;
        self.write_str(&Name::from(name).written())?;
        self.bracketed(true, |writer| writer.separated(", ", &call.arguments, Self::expr))?;
        orders.iter().try_for_each(|order| write!(self, ", {order}"))?;
        self.write_str(if orders.is_empty() { "" } else { ")" })
    }
}

/// The name to write, and the orders that it does not imply.
fn shown_name(call: &Call) -> (&str, &[u32]) {
    match (&call.function, &call.orders[..]) {
        (Function::Builtin(Builtin::B), [1]) => (Builtin::DB.row().name, &[]),
        (Function::Builtin(Builtin::Fermi), [1]) => (Builtin::DFermi.row().name, &[]),
        _ => (call.name(), &call.orders),
    }
}
