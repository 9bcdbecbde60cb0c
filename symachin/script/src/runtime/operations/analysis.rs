//! Integrals, limits and sums.

use symachin_algebra::expr::{Atom, Expr};
use symachin_algebra::integral;
use symachin_algebra::setting::Setting;
use symachin_algebra::shape::Shaped;

use super::Invocation;
use crate::error::Result;
use crate::value::Value;

impl Invocation<'_> {
    pub(super) fn setting(&self) -> Setting {
        Setting::new(self.runtime.facts.clone())
    }
}

fn arranged(result: Expr, x: &Atom) -> Result<Shaped> {
    Ok(match integral::arrangement(&result, x)? {
        Some(products) => Shaped::arranged(result, products),
        None => result.into(),
    })
}

pub fn integrate(call: &mut Invocation<'_>) -> Result<Value> {
    let (x, setting) = (call.scalar(1)?.as_variable("integrate")?, call.setting());
    let of_entry = &mut |entry: &Expr| arranged(integral::antiderivative(entry, x, &setting, call.derivatives())?, x);
    Ok(call.array(0)?.converted(of_entry)?.into())
}
