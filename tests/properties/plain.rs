//! Formulas as trees, and their values as written, in floats with a rough bound on the error.
//! It shares nothing with the library.

use std::fmt;

use proptest::prelude::*;
use proptest::sample::select;

#[derive(Clone)]
pub enum Formula {
    Symbol(usize),
    Number(f64),
    Apply(&'static Form, Vec<Formula>),
}

pub struct Form {
    /// With a `#` for each operand.
    text: &'static str,
    /// NaN or infinite where there is no value.
    value: fn(&[f64]) -> f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Value {
    pub number: f64,
    pub error: f64,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Lack {
    NoValue,
    /// Floats cannot tell.
    Doubt,
}

const fn form(text: &'static str, value: fn(&[f64]) -> f64) -> Form {
    Form { text, value }
}

fn truth(holds: bool) -> f64 {
    u8::from(holds).into()
}

fn root(x: f64, exponent: f64) -> f64 {
    if x < 0.0 { f64::NAN } else { x.powf(exponent) }
}

fn binomial(n: f64, k: f64) -> f64 {
    if k.fract() != 0.0 || k > 50.0 {
        return UNSURE;
    }
    (0..k as i32).map(f64::from).fold(truth(k >= 0.0), |product, i| product * (n - i) / (i + 1.0))
}

/// A value that is too large to be trusted.
const UNSURE: f64 = 1e300;
const IF_ELSE: &str = "ifelse(#, #, #)";

pub static FORMS: &[Form] = &[
    form("# + #", |a| a[0] + a[1]),
    form("# - #", |a| a[0] - a[1]),
    form("#*#", |a| a[0] * a[1]),
    form("# + #*#", |a| a[0] + a[1] * a[2]),
    form("#*# - #", |a| a[0] * a[1] - a[2]),
    form("#/#", |a| a[0] / a[1]),
    form("#^2", |a| a[0] * a[0]),
    form("#^3", |a| a[0].powi(3)),
    form("#^#", |a| a[0].powf(a[1])),
    form("sqrt(#)", |a| a[0].sqrt()),
    form("#^(3/2)", |a| root(a[0], 1.5)),
    form("#^(-1/2)", |a| root(a[0], -0.5)),
    form("#^(1/3)", |a| root(a[0], 1.0 / 3.0)),
    form("exp(#)", |a| a[0].exp()),
    form("log(#)", |a| a[0].ln()),
    form("sin(#)", |a| a[0].sin()),
    form("cos(#)", |a| a[0].cos()),
    form("tan(#)", |a| a[0].tan()),
    form("asin(#)", |a| a[0].asin()),
    form("acos(#)", |a| a[0].acos()),
    form("atan(#)", |a| a[0].atan()),
    form("atan2(#, #)", |a| if a[0] == 0.0 && a[1] == 0.0 { f64::NAN } else { (a[0] + 0.0).atan2(a[1]) }),
    form("cosh(#)", |a| a[0].cosh()),
    form("tanh(#)", |a| a[0].tanh()),
    form("asinh(#)", |a| a[0].asinh()),
    form("acosh(#)", |a| a[0].acosh()),
    form("atanh(#)", |a| a[0].atanh()),
    form("B(#)", |a| if a[0] == 0.0 { 1.0 } else { a[0] / a[0].exp_m1() }),
    form("binomial(#, #)", |a| binomial(a[0], a[1])),
    form("abs(#)", |a| a[0].abs()),
    form("sgn(#)", |a| truth(a[0] > 0.0) - truth(a[0] < 0.0)),
    form("step(#)", |a| truth(a[0] >= 0.0)),
    form("min(#, #)", |a| a[0].min(a[1])),
    form("max(#, #)", |a| a[0].max(a[1])),
    form("floor(#)", |a| a[0].floor()),
    form("# > #", |a| truth(a[0] > a[1])),
    form("# <= #", |a| truth(a[0] <= a[1])),
    form("# == #", |a| truth(a[0] == a[1])),
    form(IF_ELSE, |a| if a[0] != 0.0 { a[1] } else { a[2] }),
];

pub fn formula(depth: u32) -> impl Strategy<Value = Formula> + Clone {
    let leaf = prop_oneof![
        3 => select(&[0, 0, 1][..]).prop_map(Formula::Symbol),
        1 => select(&[0.0, 1.0, 1.0, -1.0, 2.0, 0.5][..]).prop_map(Formula::Number),
    ];
    leaf.prop_recursive(depth, 16, 2, |inner| {
        (0..FORMS.len(), [inner.clone(), inner.clone(), inner]).prop_map(|(index, operands)| {
            Formula::Apply(&FORMS[index], operands[..FORMS[index].text.matches('#').count()].to_vec())
        })
    })
}

impl Formula {
    /// From words in prefix order, in which `a` and `b` stand for the given formulas and any other word starts a form.
    pub fn from_prefix(words: &mut dyn Iterator<Item = &str>, parts: &[Self; 2]) -> Self {
        match words.next().unwrap() {
            "a" => parts[0].clone(),
            "b" => parts[1].clone(),
            word => word.parse().map_or_else(
                |_| {
                    let bare = |form: &&Form| form.text.replace(['#', ' ', '(', ')', ','], "") == word;
                    let form = FORMS.iter().find(bare).unwrap();
                    Self::Apply(form, form.text.matches('#').map(|_| Self::from_prefix(words, parts)).collect())
                },
                Self::Number,
            ),
        }
    }

    pub fn at(&self, point: [f64; 2]) -> Result<Value, Lack> {
        let (form, operands) = match self {
            Self::Symbol(index) => return Ok(Value { number: point[*index], error: 0.0 }),
            Self::Number(number) => return Ok(Value { number: *number, error: 0.0 }),
            Self::Apply(form, operands) => (form, operands),
        };
        if form.text == IF_ELSE {
            let Value { number, error } = operands[0].at(point)?;
            let branch = if number != 0.0 { 1 } else { 2 };
            return if error > 0.0 && number.abs() <= error { Err(Lack::Doubt) } else { operands[branch].at(point) };
        }
        let values = operands.iter().map(|operand| operand.at(point)).collect::<Result<Vec<_>, _>>()?;
        let numbers: Vec<f64> = values.iter().map(|value| value.number).collect();
        let (number, is_exact) = ((form.value)(&numbers), values.iter().all(|value| value.error == 0.0));
        if !number.is_finite() {
            return Err(if is_exact { Lack::NoValue } else { Lack::Doubt });
        }
        // Jumps and poles are at whole numbers, and where two operands are equal.
        let is_near =
            |value: &Value, other: f64| (value.number - other).abs() <= values.iter().map(|own| own.error).sum();
        let is_on_an_edge = values.iter().any(|value| value.error > 0.0 && is_near(value, value.number.round()))
            || (!is_exact && values.len() == 2 && is_near(&values[0], numbers[1]));
        let is_short = |x: f64| (x * 2f64.powi(24)).fract() == 0.0 && x.abs() < 16.0;
        let is_kept_exactly =
            is_exact && is_short(number) && numbers.iter().all(|x| is_short(*x) && (*x == 0.0 || x.abs() > 1e-4));
        let mut error = if is_kept_exactly { 0.0 } else { 1e-15 * number.abs() + 1e-300 };
        for (index, value) in values.iter().enumerate() {
            for side in [-1.0, 1.0] {
                let mut moved = numbers.clone();
                moved[index] += side * value.error;
                error += ((form.value)(&moved) - number).abs();
            }
        }
        if !is_on_an_edge && number.abs() < 1e6 && error < 1e-10 {
            Ok(Value { number, error })
        } else {
            Err(Lack::Doubt)
        }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Symbol(index) => f.write_str(["x", "y"][*index]),
            Self::Number(number) => write!(f, "({number})"),
            Self::Apply(form, operands) => {
                let fill = |text: String, operand: &Self| text.replacen('#', &operand.to_string(), 1);
                write!(f, "({})", operands.iter().fold(form.text.to_owned(), fill))
            }
        }
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
