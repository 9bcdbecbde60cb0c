use std::sync::Arc;

use symachin_algebra::code::{BLOCK, Evaluator};

use crate::error::{Error, ErrorKind, Result, counted};
use crate::value::Expr;

/// An expression as a numeric function, for formulas that are known only at run time. It is cheap to clone.
///
/// It computes in floats, as an exported function does: outside a function's domain the value is NaN.
/// A scalar has one output; a list has one for each entry, and a matrix goes row by row.
///
/// ```
/// use symachin::expr;
///
/// let energy = expr!(m * v^2 / 2).compile(&["m", "v"])?;
/// assert_eq!(energy.eval(&[2.0, 3.0])?, [9.0]);
///
/// let (masses, speeds) = ([2.0, 4.0], [3.0, 1.0]);
/// let mut energies = [0.0; 2];
/// energy.eval_slices(&[&masses, &speeds], &mut [&mut energies])?;
/// assert_eq!(energies, [9.0, 2.0]);
/// assert_eq!(energy.sum(&[&masses, &speeds])?, [11.0]);
/// assert_eq!(energy.min(&[&masses, &speeds])?, [2.0]);
/// assert_eq!(energy.max(&[&masses, &speeds])?, [9.0]);
/// # Ok::<(), symachin::Error>(())
/// ```
#[derive(Clone)]
pub struct Compiled(pub(super) Arc<Evaluator>);

impl Expr {
    /// A numeric function of the named symbols. Any other symbol, unknown function or operator is an error.
    pub fn compile(&self, parameters: &[&str]) -> Result<Compiled> {
        super::Context::new().compile(self, parameters)
    }
}

fn require_count(found: usize, needed: usize, noun: &str) -> Result<()> {
    if found == needed {
        Ok(())
    } else {
        Err(Error::new(ErrorKind::Shape, format!("expected {}, found {found}", counted(needed, noun))))
    }
}

impl Compiled {
    /// The number of outputs.
    pub fn outputs(&self) -> usize {
        self.0.output_count()
    }

    /// The outputs at one point, which has a value for each parameter.
    pub fn eval(&self, point: &[f64]) -> Result<Vec<f64>> {
        require_count(point.len(), self.0.parameters, "value")?;
        let mut outputs = Vec::with_capacity(self.outputs());
        self.0.run::<1>(&point.chunks(1).collect::<Vec<_>>(), 1, &mut |_, _, values| outputs.extend(values));
        Ok(outputs)
    }

    /// Fills a slice for each output, from a slice for each parameter. All have one length.
    pub fn eval_slices(&self, parameters: &[&[f64]], outputs: &mut [&mut [f64]]) -> Result<()> {
        require_count(outputs.len(), self.outputs(), "output slice")?;
        let count = self.points(parameters, outputs.first().map_or(0, |output| output.len()))?;
        outputs.iter().try_for_each(|output| require_count(output.len(), count, "point"))?;
        self.0.run::<BLOCK>(parameters, count, &mut |output, start, values| {
            outputs[output][start..start + values.len()].copy_from_slice(values)
        });
        Ok(())
    }

    /// The sum of each output over the points. Sums of blocks are compensated.
    pub fn sum(&self, parameters: &[&[f64]]) -> Result<Vec<f64>> {
        let sums = self.fold(parameters, (0.0, 0.0), |(sum, lost): (f64, f64), values| {
            let part: f64 = values.iter().sum();
            let next = sum + part;
            (next, lost + if sum.abs() >= part.abs() { (sum - next) + part } else { (part - next) + sum })
        })?;
        Ok(sums.into_iter().map(|(sum, lost)| if sum.is_finite() { sum + lost } else { sum }).collect())
    }

    /// The least value of each output: NaN if any value is, and infinity if there are no points.
    pub fn min(&self, parameters: &[&[f64]]) -> Result<Vec<f64>> {
        self.fold(parameters, f64::INFINITY, |least, values| {
            values.iter().fold(least, |least, &value| if value < least || value.is_nan() { value } else { least })
        })
    }

    /// The greatest value of each output: NaN if any value is, and minus infinity if there are no points.
    pub fn max(&self, parameters: &[&[f64]]) -> Result<Vec<f64>> {
        self.fold(parameters, f64::NEG_INFINITY, |most, values| {
            values.iter().fold(most, |most, &value| if value > most || value.is_nan() { value } else { most })
        })
    }

    fn points(&self, parameters: &[&[f64]], without_parameters: usize) -> Result<usize> {
        require_count(parameters.len(), self.0.parameters, "parameter slice")?;
        let count = parameters.first().map_or(without_parameters, |parameter| parameter.len());
        parameters.iter().try_for_each(|parameter| require_count(parameter.len(), count, "point")).map(|()| count)
    }

    fn fold<T: Copy>(&self, parameters: &[&[f64]], start: T, step: impl Fn(T, &[f64]) -> T) -> Result<Vec<T>> {
        let mut totals = vec![start; self.outputs()];
        self.0.run::<BLOCK>(parameters, self.points(parameters, 1)?, &mut |output, _, values| {
            totals[output] = step(totals[output], values)
        });
        Ok(totals)
    }
}

impl std::fmt::Debug for Compiled {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Compiled").field("parameters", &self.0.parameters).field("outputs", &self.outputs()).finish()
    }
}
