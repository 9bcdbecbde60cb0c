//! A label and its value, in pieces between which a line may break.

use symachin_algebra::expr::Array;
use symachin_algebra::print::{Looks, Math, Shown, Typesetter};

use super::written;

/// In characters, roughly.
pub const LINE_WIDTH: usize = 72;
const MOST_FACTORS: usize = 800;
const MOST_ENTRIES: usize = 100;
const MOST_ROWS: usize = 30;
/// Not even scaling makes a wider piece readable.
const WIDEST_PIECE: usize = 400;

pub struct Equation {
    pub label: Math,
    pub pieces: Vec<Math>,
}

/// A list that is too large to be set as a matrix gives an equation for each entry that is not zero.
pub fn of(label: &str, value: &Array<Shown>, looks: &mut Looks) -> Vec<Equation> {
    let mut equations = Vec::new();
    collect(label, &mut Vec::new(), value, looks, &mut equations);
    if equations.len() > MOST_ENTRIES {
        equations.truncate(MOST_ENTRIES);
        equations.push(Equation {
            label: written::label(label),
            pieces: vec![Math::Upright("(more entries are left out)".into())],
        });
    }
    equations
}

fn collect(name: &str, keys: &mut Vec<String>, value: &Array<Shown>, looks: &mut Looks, equations: &mut Vec<Equation>) {
    let label = written::subscripted(written::label(name), keys.iter().cloned().map(Math::Upright).collect());
    let mut typesetter = Typesetter::new(value, MOST_FACTORS, looks);
    let list = match value {
        Array::List(list) => list,
        Array::Scalar(expr) => {
            let mut pieces: Vec<Math> = typesetter.terms(expr).into_iter().flat_map(opened).collect();
            pieces.extend(
                (typesetter.factors_left == 0).then(|| Math::Upright(format!(" ({} terms)", expr.expr.term_count()))),
            );
            return equations.push(Equation { label, pieces });
        }
    };
    let is_small = list.items().len() <= MOST_ROWS && value.scalars().len() <= MOST_ROWS * MOST_ROWS;
    if let Some(matrix) = is_small
        .then(|| typesetter.value(value))
        .filter(|matrix| matrix.width() <= LINE_WIDTH && typesetter.factors_left > 0)
    {
        return equations.push(Equation { label, pieces: vec![matrix] });
    }
    let before = equations.len();
    for (index, item) in
        list.items().iter().enumerate().filter(|item| !item.1.scalars().iter().all(|entry| entry.expr.is_zero()))
    {
        if equations.len() <= MOST_ENTRIES {
            keys.push(list.keys().map_or(index.to_string(), |set| set.keys[index].to_string()));
            collect(name, keys, item, looks, equations);
            keys.pop();
        }
    }
    equations.extend((equations.len() == before).then(|| Equation { label, pieces: vec![Math::Number("0".into())] }));
}

/// A term that is wider than a line, with its fractions and brackets written so that they can break.
pub fn opened(mut math: Math) -> Vec<Math> {
    let width = math.width();
    let take = |part: &mut Math| opened(std::mem::replace(part, Math::Thin));
    let enclosed =
        |inner: Vec<Math>| [Math::Glyph("(")].into_iter().chain(inner).chain([Math::Glyph(")")]).collect::<Vec<_>>();
    match &mut math {
        _ if width <= LINE_WIDTH => vec![math],
        Math::Row(parts) => parts.iter_mut().flat_map(take).collect(),
        Math::Fenced("(", inner, ")") if matches!(**inner, Math::Row(_)) => enclosed(take(inner)),
        Math::Fraction(parts) => enclosed(take(&mut parts[0]))
            .into_iter()
            .chain([Math::Glyph("/")])
            .chain(enclosed(take(&mut parts[1])))
            .collect(),
        _ if width > WIDEST_PIECE => vec![Math::Upright("(too long to show)".into())],
        _ => vec![math],
    }
}
