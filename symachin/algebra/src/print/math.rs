//! Typeset mathematics as a tree, which LaTeX and MathML are both written from.

use symachin_kernel::stack;

use super::layout::{Base, Exponent, Factor, Summand, summands, unlimited};
use super::letters::greek_letter;
use super::looks::Named;
use super::{Infix, InfixKind, Looks, Printed};
use crate::expr::{Array, Atom, BinderKind, Binding, Builtin, Call, Expr, Function, Kind, Name, Notation, Rational};

/// The end of a name such as `betadot`, which is also its command in LaTeX, and the mark that it stands for.
pub struct Accent(pub &'static str, pub char);

const ACCENTS: [Accent; 4] = [Accent("ddot", '¨'), Accent("dot", '˙'), Accent("hat", '^'), Accent("bar", '¯')];

pub enum Math {
    Row(Vec<Math>),
    /// A letter or a name, in italics.
    Italic(String),
    /// A function, a unit or a key.
    Upright(String),
    Number(String),
    Glyph(&'static str),
    /// Between terms, where it is spaced as `+` is.
    Minus,
    /// Between factors.
    Thin,
    Fraction(Box<[Math; 2]>),
    Subscript(Box<[Math; 2]>),
    Superscript(Box<[Math; 2]>),
    /// A sign, with what stands below and above it.
    Between(Box<[Math; 3]>),
    Root(Box<Math>),
    Bold(Box<Math>),
    Accented(&'static Accent, Box<Math>),
    Fenced(&'static str, Box<Math>, &'static str),
    Table(Vec<Vec<Math>>),
}

impl Math {
    /// In characters, roughly.
    pub fn width(&self) -> usize {
        stack::deeper(|| match self {
            Self::Row(parts) => parts.iter().map(Self::width).sum(),
            Self::Italic(text) | Self::Upright(text) | Self::Number(text) => text.chars().count(),
            Self::Glyph(_) | Self::Minus => 2,
            Self::Thin => 0,
            Self::Accented(_, inner) | Self::Bold(inner) => inner.width(),
            Self::Fraction(parts) => 1 + parts[0].width().max(parts[1].width()),
            Self::Subscript(parts) | Self::Superscript(parts) => parts[0].width() + parts[1].width(),
            Self::Between(parts) => parts[0].width() + parts[1].width().max(parts[2].width()),
            Self::Root(inner) | Self::Fenced(_, inner, _) => 2 + inner.width(),
            Self::Table(rows) => {
                rows.iter().map(|row| row.iter().map(|cell| 2 + cell.width()).sum()).max().unwrap_or(0)
            }
        })
    }

    /// Whether brackets must grow to hold it.
    pub fn is_tall(&self) -> bool {
        stack::deeper(|| match self {
            Self::Fraction(_) | Self::Between(_) | Self::Table(_) | Self::Glyph("∫") => true,
            Self::Row(parts) => parts.iter().any(Self::is_tall),
            Self::Subscript(parts) | Self::Superscript(parts) => parts.iter().any(Self::is_tall),
            Self::Root(inner) | Self::Bold(inner) | Self::Fenced(_, inner, _) => inner.is_tall(),
            _ => false,
        })
    }

    pub fn bracketed(self) -> Self {
        Self::Fenced("(", self.into(), ")")
    }

    pub fn starts_with_number(&self) -> bool {
        match self {
            Self::Number(_) => true,
            Self::Row(parts) => parts.first().is_some_and(Self::starts_with_number),
            Self::Superscript(parts) => parts[0].starts_with_number(),
            _ => false,
        }
    }

    pub fn separated(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::Row(parts.into_iter().flat_map(|part| [Self::Glyph(","), part]).skip(1).collect())
    }

    fn word(word: &str) -> Self {
        let letter = |stem: &str| {
            greek_letter(stem).or_else(|| stem.parse().ok().filter(|letter: &char| letter.is_alphabetic()))
        };
        let accented = || ACCENTS.iter().find_map(|accent| Some((accent, letter(word.strip_suffix(accent.0)?)?)));
        match (letter(word), accented()) {
            (Some(letter), _) => Self::Italic(letter.into()),
            (_, Some((accent, letter))) => Self::Accented(accent, Self::Italic(letter.into()).into()),
            _ if word.bytes().all(|byte| byte.is_ascii_digit()) => Self::Number(word.into()),
            _ => Self::Italic(word.into()),
        }
    }

    /// `theta1dot` has its accent on the letter.
    fn with_accent_after_index(name: &str) -> Option<Self> {
        let (accent, stem) = ACCENTS.iter().find_map(|accent| Some((accent, name.strip_suffix(accent.0)?)))?;
        let letter = stem.trim_end_matches(|c: char| c.is_ascii_digit());
        let accented = Self::word(&format!("{letter}{}", accent.0));
        (letter != stem && matches!(accented, Self::Accented(..)))
            .then(|| Self::Subscript([accented, Self::Number(stem[letter.len()..].into())].into()))
    }

    /// `alpha_max` and `x1` have subscripts, and `B'` has a prime.
    pub fn name(name: &str) -> Self {
        if let Some(accented) = Self::with_accent_after_index(name) {
            return accented;
        }
        let stem = name.trim_end_matches('\'');
        let digits = stem.trim_end_matches(|c: char| c.is_ascii_digit()).len();
        let (head, index) = stem
            .split_once('_')
            .filter(|(head, index)| !head.is_empty() && !index.is_empty())
            .unwrap_or_else(|| stem.split_at(digits));
        let named = match (head, index) {
            ("", _) => return Self::Italic(name.into()),
            (_, "") => Self::word(head),
            _ => Self::Subscript([Self::word(head), Self::word(index)].into()),
        };
        let primes = (stem.len()..name.len()).map(|_| Self::Glyph("′")).collect::<Vec<_>>();
        if primes.is_empty() { named } else { Self::Superscript([named, Self::Row(primes)].into()) }
    }
}

/// Sets at most so many factors, and dots for the rest.
pub struct Typesetter<'a> {
    pub factors_left: usize,
    looks: &'a mut Looks,
}

impl<'a> Typesetter<'a> {
    /// For a value or its parts.
    pub fn new<T: Printed>(value: &Array<T>, most_factors: usize, looks: &'a mut Looks) -> Self {
        looks.note_functions_of(value);
        Self { factors_left: most_factors, looks }
    }
    pub fn value<T: Printed>(&mut self, value: &Array<T>) -> Math {
        let list = match value {
            Array::Scalar(expr) => return self.expr(expr),
            Array::List(list) => list,
        };
        let key = |key: &Name| Math::Upright(key.to_string());
        let columns = list.items().first().and_then(Array::as_list).and_then(|row| row.keys());
        let corner = list.keys().map(|_| Math::Row(Vec::new()));
        let mut rows: Vec<Vec<Math>> =
            columns.map(|set| corner.into_iter().chain(set.keys.iter().map(key)).collect()).into_iter().collect();
        for (index, item) in list.items().iter().enumerate() {
            let entries = item.as_list().map_or(std::slice::from_ref(item), |row| row.items());
            let cells = entries.iter().map(|entry| stack::deeper(|| self.value(entry)));
            rows.push(list.keys().map(|set| key(&set.keys[index])).into_iter().chain(cells).collect());
        }
        Math::Fenced("(", Math::Table(rows).into(), ")")
    }

    /// Each with its sign, so that a long sum can be broken between them.
    pub fn terms(&mut self, entry: &impl Printed) -> Vec<Math> {
        let expr = entry.expr();
        if let (Some(atom), Some(_)) = (expr.as_atom(), Infix::outermost(expr)) {
            return vec![self.atom(atom)];
        }
        let mut terms = Vec::new();
        for summand in summands(entry) {
            let sign = match (terms.is_empty(), summand.coefficient.is_negative()) {
                (true, is_negative) => is_negative.then_some(Math::Glyph("−")),
                (false, true) => Some(Math::Minus),
                (false, false) => Some(Math::Glyph("+")),
            };
            let is_cut = self.factors_left == 0;
            self.factors_left = self.factors_left.saturating_sub(1 + summand.above.len() + summand.below.len());
            let body = if is_cut { Math::Glyph("⋯") } else { self.summand(&summand) };
            terms.push(Math::Row(sign.into_iter().chain([body]).collect()));
            if is_cut {
                break;
            }
        }
        if terms.is_empty() { vec![Math::Number("0".into())] } else { terms }
    }

    fn expr(&mut self, expr: &impl Printed) -> Math {
        Math::Row(stack::deeper(|| self.terms(expr)))
    }

    fn summand(&mut self, Summand { coefficient, above, below }: &Summand) -> Math {
        let (numerator, denominator) =
            (Rational::from(coefficient.numerator()).abs(), Rational::from(coefficient.denominator()));
        if below.is_empty() && denominator.is_one() {
            return self.product(&numerator, above, false);
        }
        Math::Fraction([self.product(&numerator, above, true), self.product(&denominator, below, true)].into())
    }

    /// A sum that is all of a numerator or denominator needs no brackets.
    fn product(&mut self, number: &Rational, factors: &[Factor], is_enclosed: bool) -> Math {
        if let ([Factor { base: Base::Group(sum), exponent: Exponent::Whole(1) }], true) =
            (factors, is_enclosed && number.is_one())
        {
            return self.expr(sum);
        }
        let mut parts: Vec<Math> =
            (!number.is_one() || factors.is_empty()).then(|| Math::Number(number.to_string())).into_iter().collect();
        for (index, factor) in factors.iter().enumerate() {
            let set = self.factor(factor);
            if !parts.is_empty() {
                let needs_dot =
                    set.starts_with_number() || (index > 0 && self.looks_like_call(&factors[index - 1], factor));
                parts.push(if needs_dot { Math::Glyph("⋅") } else { Math::Thin });
            }
            parts.push(set);
        }
        Math::Row(parts)
    }

    /// Whether a symbol and the bracket after it could be read as a function and its argument.
    fn looks_like_call(&self, before: &Factor, factor: &Factor) -> bool {
        let (Base::Atom(atom), Exponent::Whole(1)) = (&before.base, &before.exponent) else { return false };
        let Some(name) = atom.as_symbol().filter(|_| !matches!(factor.exponent, Exponent::Half)) else { return false };
        match &factor.base {
            Base::Group(_) => self.looks.is_function(name),
            Base::Atom(atom) => atom.as_builtin().is_some_and(|(own, _)| own == Builtin::Keep || own.is_condition()),
        }
    }

    fn factor(&mut self, Factor { base, exponent }: &Factor) -> Math {
        let (set, needs_brackets) = match base {
            Base::Group(group) => (
                self.expr(group),
                !group.as_number().is_some_and(|number| number.is_integer() && !number.is_negative()),
            ),
            Base::Atom(atom) => {
                let is_raised = !matches!(exponent, Exponent::Whole(1));
                let is_open = |builtin: Builtin| {
                    builtin.is_condition() || (is_raised && matches!(builtin, Builtin::Exp | Builtin::Factorial))
                };
                let is_integral = atom
                    .as_call()
                    .is_some_and(|call| matches!(call.function, Function::Binder(_)) && call.name() == "integrate");
                (self.atom(atom), (is_raised && is_integral) || atom.as_builtin().is_some_and(|call| is_open(call.0)))
            }
        };
        let base = if needs_brackets && !matches!(exponent, Exponent::Half) { set.bracketed() } else { set };
        match exponent {
            Exponent::Whole(1) => base,
            Exponent::Half => Math::Root(base.into()),
            Exponent::Whole(count) => Math::Superscript([base, Math::Number(count.to_string())].into()),
            Exponent::Other(exponent) => Math::Superscript([base, self.expr(exponent)].into()),
        }
    }

    fn atom(&mut self, atom: &Atom) -> Math {
        match atom.kind() {
            Kind::Symbol(name) | Kind::Wildcard(name) => self.symbol(name),
            Kind::Constant(constant) => self.symbol(constant.name()),
            Kind::Object(object) if object.class == crate::expr::Class::Decimal => {
                Math::Number(object.text.to_string())
            }
            Kind::Object(object) => Math::Upright(object.text.to_string()),
            Kind::Call(_) if atom.is_undefined() => Math::Upright("undefined".into()),
            Kind::Unit { shown, .. } => Math::Upright(shown.to_string()),
            Kind::Call(call) => self.call(call),
            Kind::List(list) => self.value(&Array::List(list.clone())),
            _ => self.expr(&Expr::from_atom(atom.clone())),
        }
    }

    pub fn symbol(&mut self, name: &Name) -> Math {
        self.looks.claim(Named::Symbol(name.clone()), name, Math::name(name))
    }

    fn operand(&mut self, expr: &Expr) -> Math {
        if expr.as_atom().is_some_and(Atom::is_name) { self.expr(expr) } else { self.expr(expr).bracketed() }
    }

    fn binding(&mut self, binding: &Binding) -> Math {
        let (variable, body) = (self.atom(&binding.variable), self.expr(&binding.body));
        let mut bound = |index: usize| match binding.operands[index].infinite_side() {
            Some(1) => Math::Glyph("∞"),
            Some(_) => Math::Row(vec![Math::Minus, Math::Glyph("∞")]),
            None => self.expr(&binding.operands[index]),
        };
        let between = |sign, low, high| Math::Between([Math::Glyph(sign), low, high].into());
        let body =
            if binding.body.term_count() > 1 && binding.kind != BinderKind::Root { body.bracketed() } else { body };
        let integral = |sign, body, variable| vec![sign, body, Math::Thin, Math::Upright("d".into()), variable];
        let row = match binding.kind {
            BinderKind::Root => {
                vec![Math::Upright("root".into()), Math::separated([body, variable, bound(0)]).bracketed()]
            }
            BinderKind::Antiderivative if binding.elsewhere().is_none() => integral(Math::Glyph("∫"), body, variable),
            BinderKind::Antiderivative => {
                integral(Math::Superscript([Math::Glyph("∫"), bound(0)].into()), body, variable)
            }
            BinderKind::Integral => integral(between("∫", bound(0), bound(1)), body, variable),
            BinderKind::Sum | BinderKind::Product => {
                let (sign, first) = (if binding.kind == BinderKind::Sum { "∑" } else { "∏" }, bound(0));
                // Nothing else shows where its terms end.
                return Math::Row(vec![
                    between(sign, Math::Row(vec![variable, Math::Glyph("="), first]), bound(1)),
                    body,
                ])
                .bracketed();
            }
        };
        Math::Row(row)
    }

    fn call(&mut self, call: &Call) -> Math {
        if let Ok(Some(binding)) = unlimited(|| call.binding()) {
            return self.binding(&binding);
        }
        let Function::Builtin(builtin) = call.function else { return self.named_call(Math::name(call.name()), call) };
        let arguments = &call.arguments;
        match (builtin, builtin.row().notation) {
            (Builtin::Exp, _) if arguments[0].is_one() => Math::Upright("e".into()),
            (Builtin::Exp, _) => Math::Superscript([Math::Upright("e".into()), self.expr(&arguments[0])].into()),
            (Builtin::IfElse, _) => {
                let first = vec![
                    self.expr(&arguments[1]),
                    Math::Row(vec![Math::Upright("if".into()), Math::Thin, Math::Thin, self.expr(&arguments[0])]),
                ];
                Math::Fenced(
                    "{",
                    Math::Table(vec![first, vec![self.expr(&arguments[2]), Math::Upright("otherwise".into())]]).into(),
                    "",
                )
            }
            (_, Notation::Fenced("", after)) => Math::Row(vec![self.operand(&arguments[0]), Math::Glyph(after)]),
            (_, Notation::Fenced(open, close)) => Math::Fenced(open, self.expr(&arguments[0]).into(), close),
            (_, Notation::Operator) => self.condition(builtin, arguments),
            (_, Notation::Named(name)) => self.named_call(Math::Upright(name.into()), call),
            (_, Notation::Call) => self.named_call(Math::Upright(call.name().into()), call),
        }
    }

    fn condition(&mut self, operator: Builtin, operands: &[Expr]) -> Math {
        let Some(infix) = Infix::of(InfixKind::Condition(operator)) else {
            return Math::Row(vec![Math::Glyph("¬"), self.operand(&operands[0])]);
        };
        // On paper, `a < b = c` is a chain of two comparisons.
        let is_chained = |side: &Expr| operator.is_comparison() && Infix::outermost(side).is_some();
        let mut side =
            |side: &Expr| if infix.brackets(side) || is_chained(side) { self.operand(side) } else { self.expr(side) };
        Math::Row(vec![side(&operands[0]), Math::Glyph(infix.typeset), side(&operands[1])])
    }

    /// A derivative has its orders above the name.
    fn named_call(&mut self, name: Math, call: &Call) -> Math {
        let name = self.looks.claim(Named::Function(call.function.clone()), call.name(), name);
        // The prime of a derivative is not that of a name such as `f'`.
        let has_primes =
            call.name().ends_with('\'') || self.looks.is_function(&format!("{}'", call.name()).as_str().into());
        let name = match call.orders[..] {
            [] => name,
            [order @ ..=3] if !has_primes => {
                Math::Superscript([name, Math::Row((0..order).map(|_| Math::Glyph("′")).collect())].into())
            }
            _ => Math::Superscript(
                [name, Math::separated(call.orders.iter().map(|order| Math::Number(order.to_string()))).bracketed()]
                    .into(),
            ),
        };
        Math::Row(vec![name, Math::separated(call.arguments.iter().map(|argument| self.expr(argument))).bracketed()])
    }
}

impl Drop for Math {
    fn drop(&mut self) {
        if let Self::Row(parts) = self {
            let parts = std::mem::take(parts);
            stack::deeper(|| drop(parts));
        }
    }
}
