//! A conflict of dimensions, in the user's units.

use symachin_algebra::dimension::{Conflict, Dimension, EquationId};
use symachin_algebra::expr::Atom;
use symachin_algebra::print::Brief;

use super::Units;
use crate::error::{Error, ErrorKind, Result};

const MOST_PLACES: usize = 6;

pub fn unknown_name(unknown: &Atom) -> String {
    match (unknown.as_call(), unknown.as_symbol()) {
        (Some(call), _) if call.arguments.is_empty() => format!("`{}`", call.name()),
        (_, Some(name)) => format!("`{}`", crate::error::short(name)),
        _ => format!("`{}`", unknown.brief()),
    }
}

impl Units {
    pub(super) fn named(&self, dimension: &Dimension) -> Result<String> {
        let units = dimension.units()?;
        let known = match self.names.get(&units) {
            _ if units.is_one() => "a pure number".to_owned(),
            Some(name) => name.to_string(),
            None => units.to_string(),
        };
        let unknowns: Vec<String> = dimension.unknowns().map(unknown_name).collect();
        Ok(if unknowns.is_empty() {
            known
        } else {
            format!("{known} times a power of the dimension of {}", unknowns.join(" and "))
        })
    }

    pub(super) fn explain(&self, conflict: &Conflict, origin: EquationId) -> Result<Error> {
        let (left, right) = (self.named(&conflict.left)?, self.named(&conflict.right)?);
        let message = match conflict.needs_pure {
            Some(user) if user.contains(' ') => format!("{user} needs a pure number, but the dimension is {left}"),
            Some(function) => format!("`{function}` needs a pure number, but the dimension of its argument is {left}"),
            None => {
                let lacking = self.named(&conflict.left.clone().over(&conflict.right))?;
                format!("the dimensions do not agree: left is {left}, right is {right}; the right side lacks {lacking}")
            }
        };
        let place = &self.origins[origin.0].0;
        let mut error = Error::new(ErrorKind::Dimension, message).at(&place.source, place.span);
        let earlier: Vec<_> = conflict.reasons.iter().filter(|reason| reason.0 != origin).collect();
        for same_place in earlier.chunk_by(|a, b| a.0 == b.0).take(MOST_PLACES) {
            let (place, is_declaration) = &self.origins[same_place[0].0.0];
            let mut names: Vec<String> = Vec::new();
            for name in same_place.iter().flat_map(|reason| &reason.1).map(unknown_name).take(4 * MOST_PLACES) {
                names.extend((!names.contains(&name)).then_some(name));
            }
            let what = if *is_declaration { "the declaration of" } else { "an earlier use of" };
            error = error.related(place.clone(), format!("{what} {}", names.join(", ")));
        }
        Ok(error)
    }
}
