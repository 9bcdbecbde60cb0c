//! `plot`: curves as points, and as text.

use symachin_algebra::code::{Evaluator, Precision, Program};
use symachin_algebra::expr::Expr;
use symachin_algebra::numeric::Accuracy;
use symachin_algebra::print::{self, Brief};
use symachin_algebra::shape::Shaped;

use super::eval::Valuation;
use super::{Output, Runtime};
use crate::error::{Error, ErrorKind, Result};
use crate::picture::{self, Curve, Plot};
use crate::syntax::{Node, Word};

impl Runtime {
    pub fn plot(&mut self, curves: &Node, variable: &Word, from: &Node, to: &Node) -> Result<()> {
        self.statement(|runtime, scope| {
            let (symbol, place) = (runtime.symbol(variable, scope, "be varied")?, runtime.place(curves, scope));
            let (x, known_dimensions) = (Expr::from_atom(symbol.clone()), runtime.dimension_mark());
            let ends = [runtime.scalar(from, scope, "`plot`")?, runtime.scalar(to, scope, "`plot`")?];
            runtime.check_agreement(
                &[x.clone(), ends[0].clone(), ends[1].clone()],
                runtime.place_of(from.span.to(to.span), scope),
            )?;
            let float = |(end, node): (&Expr, &Node)| {
                let is_number = end.is_constant() && !end.has_imaginary_unit();
                let number = is_number
                    .then(|| runtime.number(end, &Valuation::default(), Accuracy::Float))
                    .transpose()?
                    .map(|own| own.to_f64());
                let error = || {
                    Error::new(ErrorKind::Math, format!("`plot` needs a real constant here, found `{}`", end.brief()))
                };
                number.filter(|own| own.is_finite()).ok_or_else(|| error().at(scope.source, node.span))
            };
            let range = [float((&ends[0], from))?, float((&ends[1], to))?];
            if range[0] >= range[1] || !(range[1] - range[0]).is_finite() {
                return Err(Error::new(ErrorKind::Math, "the range of a plot must rise")
                    .at(scope.source, from.span.to(to.span)));
            }
            let free = runtime.facts.freeing(&symbol)?.into();
            let facts = std::mem::replace(&mut runtime.facts, free);
            let value = runtime.value_with_shape(curves, scope);
            runtime.facts = facts;
            let value = value?;
            super::held::refuse_objects([&value])?;
            let entries = value.scalars();
            let sizes = Vec::from_iter(entries.iter().map(|own| own.for_dimensions().clone()));
            runtime.check_agreement(&sizes, place.clone())?;

            let mut plot = Plot { range, variable: x.to_string(), units: Default::default(), curves: Vec::new() };
            for (number, entry) in entries.iter().enumerate() {
                let written = match &curves.kind {
                    crate::syntax::NodeKind::List(items) if items.len() == entries.len() => items[number].to_string(),
                    _ if value.as_scalar().is_some() => curves.to_string(),
                    _ => entry.for_dimensions().brief(),
                };
                let pieces = runtime.pieces(entry, &x, range).map_err(|error| error.at_place(&place))?;
                plot.curves.push(Curve { label: crate::error::short(written.trim_start_matches('$')), pieces });
            }
            if plot.curves.iter().all(|curve| curve.pieces.is_empty()) {
                return Err(Error::new(
                    ErrorKind::Math,
                    "there is nothing to plot: no curve has a real value in the range",
                )
                .at_place(&place));
            }
            let height = sizes.iter().find(|own| !own.is_zero()).cloned().unwrap_or_else(Expr::one);
            for (text, measured) in plot.units.iter_mut().zip([x, height]) {
                *text = print::shown_units(&runtime.known_dimension(&measured, &place)?.units()?);
            }
            runtime.forget_dimensions(known_dimensions);
            match runtime.output {
                Output::Silent => Ok(()),
                _ if runtime.options.keeps_plots => {
                    runtime.plots.push(plot);
                    Ok(())
                }
                _ => runtime.emit(&plot.to_text()),
            }
        })
    }

    fn pieces(&self, curve: &Shaped, x: &Expr, range: [f64; 2]) -> Result<Vec<Vec<[f64; 2]>>> {
        if curve.known().is_some_and(Expr::has_imaginary_unit) {
            return Err(Error::new(ErrorKind::Math, "a curve must be real").help("plot `re(E)`, `im(E)` or `abs(E)`"));
        }
        let natives = &self.natives;
        let program = Program::new(x.atoms(), &[curve], Precision::Double, &|function| natives.get(function).cloned())?;
        let evaluator = Evaluator::new(&program.map_err(|obstacle| {
            match obstacle.atom.as_symbol() {
                Some(name) => Error::new(ErrorKind::Name, format!("`{name}` has no value to plot with"))
                    .help("give it one with `subst`"),
                None => Error::new(ErrorKind::Math, obstacle.problem),
            }
        })?);
        picture::sampled(range, &mut |x| {
            symachin_kernel::meter::spend(20)?;
            let mut height = f64::NAN;
            evaluator.run::<1>(&[&[x]], 1, &mut |_, _, values| height = values[0]);
            Ok(height)
        })
    }
}
