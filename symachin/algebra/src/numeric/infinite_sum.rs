//! Infinite sums and products, by Levin's u-transform ("Development of non-linear transformations for improving
//! convergence of sequences"). The error is an estimate: the gap between two transforms that start far apart.

use symachin_kernel::ball::{Ball, Bound, Real, elementary};

use super::unevaluated::Body;
use crate::expr::{Error, Result};

/// Where the transforms start. Terms that are still irregular there make them disagree.
const STARTS: [i64; 4] = [16, 200, 2000, 20_000];
/// Terms of one sign must fall by more than this from a far place to twice that.
const LEAST_FALL: f64 = 2.02;

pub(super) fn limit(body: &Body<'_>, first: &Real, step: i64, is_sum: bool, bits: usize) -> Result<Ball> {
    let finer =
        Body { binding: body.binding.clone(), parameters: body.parameters.clone(), precision: 12 * bits, ..*body };
    let term = |index: i64| {
        let value = finer.at(first.add(&(index * step).into()))?.to_ball(finer.precision);
        Ok(if is_sum { value } else { elementary::log(&value)? })
    };
    require_convergence(&term)?;
    let (mut sum, mut summed, mut earlier) = (Ball::from(0), 0, None::<Ball>);
    for start in STARTS {
        sum = (summed..start).try_fold(sum, |sum, index| Ok::<_, Error>(sum + term(index)?))?;
        summed = start;
        let next = (start..start + bits as i64 / 2).map(term).collect::<Result<Vec<_>>>()?;
        let value = &sum + transformed(&next, start)?;
        if let Some(gap) = earlier.map(|earlier| (earlier - &value).most())
            && gap.times_two_to(bits - 8).is_below(&value.most())
        {
            let value = value.widened(&gap);
            return Ok(if is_sum { value } else { elementary::exp(&value)? });
        }
        earlier = Some(value);
    }
    Err(Error::invalid("the value of an infinite sum or product cannot be found: its terms fall too irregularly"))
}

/// The transform gives divergent series a value too.
fn require_convergence(term: &dyn Fn(i64) -> Result<Ball>) -> Result<()> {
    const FAR: i64 = 1 << 12;
    let (here, next, further) = (term(FAR)?, term(FAR + 1)?, term(2 * FAR)?);
    let fall = if (&here * next).sign() == Some(-1) { 1.01 } else { LEAST_FALL };
    if further.sign() == Some(0) || (here / further).to_f64().abs() > fall {
        return Ok(());
    }
    Err(Error::invalid("the value of an infinite sum or product cannot be found: it seems to diverge"))
}

/// The sum of these terms and all later ones. The first has this number.
fn transformed(terms: &[Ball], start: i64) -> Result<Ball> {
    let (order, precision) = (terms.len() as i64 - 1, terms[0].precision());
    let (mut above, mut below, mut partial) = (Ball::from(0), Ball::from(0), Ball::from(0));
    let mut binomial = Ball::from(1).with_precision(precision);
    for (index, term) in (0..).zip(terms) {
        partial = partial + term;
        let weight =
            &binomial * Ball::from(start + 1 + index).with_precision(precision).powi(&(order - 2).into())? / term;
        (above, below) = (above + &weight * &partial, below + weight);
        binomial = binomial * (index - order) / (index + 1);
    }
    let has_ended = terms.iter().all(|term| !Bound::ZERO.is_below(&term.most()));
    Ok(if has_ended { partial } else { above / below })
}
