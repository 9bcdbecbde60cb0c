//! Vectors and matrices over index sets, as tables with their keys and units.

use super::{Powers, Printed, Text};
use crate::expr::{Array, Atom, Expr, Kind, Rational};

/// A quantity with its units after it, as their declarations show them: `0.3 kg`.
fn cell(entry: &impl Printed) -> String {
    let text = || Text { array: &Array::Scalar(entry.clone()), powers: Powers::Exponents }.to_string();
    with_units_apart(entry.expr()).unwrap_or_else(text)
}

/// For a number times units.
fn with_units_apart(expr: &Expr) -> Option<String> {
    let number = coefficient_if_quantity(expr)?;
    let decimal = number.abs().to_float_text();
    let is_exact = !number.is_integer() && Rational::from_decimal(&decimal).is_ok_and(|read| read == number.abs());
    let number = if is_exact { number.to_float_text() } else { number.to_string() };
    Some(format!("{number} {}", shown_units(expr)).trim_end().to_owned())
}

fn coefficient_if_quantity(expr: &Expr) -> Option<Rational> {
    let is_unit = |atom: &Atom| atom.base_and_exponent().0.as_atom().is_some_and(Atom::is_unit);
    (expr.term_count() == 1 && expr.atoms().iter().all(is_unit)).then(|| expr.coefficient(0))
}

/// The units of the first term by the text that their declarations give: `kg*m/s^2`.
pub fn shown_units(expr: &Expr) -> String {
    let (mut above, mut below) = (Vec::new(), Vec::new());
    for (atom, own) in expr.factors(0) {
        let (base, exponent) = atom.base_and_exponent();
        let (Some(Kind::Unit { shown, .. }), Some(exponent)) = (base.as_atom().map(Atom::kind), exponent.as_number())
        else {
            continue;
        };
        let exponent = &exponent * &i64::from(own).into();
        let side = if exponent.is_negative() { &mut below } else { &mut above };
        side.push(match exponent.abs() {
            size if size.is_one() => shown.to_string(),
            size if size.is_integer() => format!("{shown}^{size}"),
            size => format!("{shown}^({size})"),
        });
    }
    let above = if above.is_empty() && !below.is_empty() { "1".to_owned() } else { above.join("*") };
    below.iter().fold(above, |text, unit| format!("{text}/{unit}"))
}

/// `None` unless this is a vector or matrix whose rows have keys.
pub(super) fn table<T: Printed>(array: &Array<T>) -> Option<String> {
    let list = array.as_list()?;
    let keys = list.keys()?;
    let mut rows = Vec::new();
    if let Some(columns) = list.items().first()?.as_list().and_then(|row| row.keys()) {
        let corner = format!("{} \\ {}", keys.name, columns.name);
        rows.push(std::iter::once(corner).chain(columns.keys.iter().map(ToString::to_string)).collect::<Vec<_>>());
    } else {
        rows.push(vec![keys.name.to_string()]);
    }
    for (key, item) in keys.keys.iter().zip(list.items()) {
        let entries = item.as_list().map_or(std::slice::from_ref(item), |row| row.items());
        let cells = entries.iter().map(|entry| entry.as_scalar().map(cell));
        rows.push(std::iter::once(Some(key.to_string())).chain(cells).collect::<Option<_>>()?);
    }
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|text| text.chars().count()).max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.iter().map(Vec::len).max()?).map(width).collect();
    let line = |row: &Vec<String>| {
        let pad = |(text, width): (&String, &usize)| format!("{text}{}", " ".repeat(width + 2 - text.chars().count()));
        row.iter().zip(&widths).map(pad).collect::<String>().trim_end().to_owned()
    };
    Some(rows.iter().map(line).collect::<Vec<_>>().join("\n"))
}
