//! Products and quotients. A divisor is taken factor by factor, as it is written: `1/(a + b)^2` keeps
//! the denominator `a + b`, and `(a + b)^3/(a + b)` cancels before anything is multiplied out.

use symachin_algebra::expr as algebra;
use symachin_algebra::expr::{Array, Builtin, Expr, Kind, Rebuild};
use symachin_algebra::prove::Checked;
use symachin_kernel::{meter, stack};

use super::Runtime;
use crate::error::{Error, Result};
use crate::source::Span;
use crate::syntax::{Node, NodeKind};
use crate::value::{Scope, Wildcards};

struct WrittenFactor {
    base: Array,
    exponent: i64,
    span: Span,
}

fn is_sum(value: &Array) -> bool {
    value.as_scalar().is_some_and(|expr| expr.term_count() > 1 && !expr.has_operators())
}

impl Runtime {
    pub(super) fn product(&mut self, node: &Node, scope: &Scope<'_>) -> Result<Array> {
        if let Some(term) = self.plain_term(node, scope) {
            return Ok(term?.into());
        }
        let mut factors = Vec::new();
        self.collect_factors(node, 1, scope, &mut factors)?;
        if let Some(domain) = &mut self.domain {
            let divisors = factors.iter().filter(|factor| factor.exponent < 0).flat_map(|factor| factor.base.scalars());
            divisors.for_each(|divisor| domain.require_divisor(divisor));
        }
        for below in 0..factors.len() {
            if factors[below].exponent < 0
                && is_sum(&factors[below].base)
                && let Some(above) =
                    factors.iter().position(|other| other.exponent > 0 && other.base == factors[below].base)
            {
                let WrittenFactor { base, span, .. } = &factors[below];
                Checked
                    .check_divisor(base.scalar("a divisor")?)
                    .map_err(|error| Error::from(error).at(scope.source, *span))?;
                factors[above].exponent += std::mem::take(&mut factors[below].exponent);
            }
        }
        let power = |WrittenFactor { base, exponent, span }| match exponent {
            1 => Ok(base),
            _ => base
                .map(&mut |entry| Checked.powi(entry, exponent))
                .map_err(|error| Error::from(error).at(scope.source, span)),
        };
        let values = factors.into_iter().map(power).collect::<Result<Vec<_>>>()?;
        Ok(Array::zip(
            &values,
            &mut if matches!(scope.wildcards, Wildcards::Placeholders(_)) { pattern_product } else { Expr::product },
        )?)
    }

    /// A term such as `3*x^2*y`, of which a file may have millions, is built in one step.
    fn plain_term(&mut self, node: &Node, scope: &Scope<'_>) -> Option<algebra::Result<Expr>> {
        let NodeKind::Product(parts) = &node.kind else { return None };
        let (mut coefficient, mut powers) = (1i64, Vec::with_capacity(parts.len()));
        for part in parts {
            let (base, exponent) = match &part.kind {
                NodeKind::Integer(number) => {
                    coefficient = coefficient.checked_mul(*number)?;
                    continue;
                }
                NodeKind::Power(pair) => match pair[1].kind {
                    NodeKind::Integer(exponent @ ..=0x7fff_ffff) => (&pair[0], exponent),
                    _ => return None,
                },
                _ => (part, 1),
            };
            let NodeKind::Name(name) = &base.kind else { return None };
            powers.push((
                self.named(name, scope).ok()?.as_scalar()?.as_atom().filter(|atom| atom.is_name())?.clone(),
                exponent,
            ));
        }
        Some(
            meter::spend(30 * parts.len() as u64)
                .map_err(algebra::Error::from)
                .and_then(|()| Expr::monomial(&coefficient.into(), &mut powers)),
        )
    }

    /// `sign` is 1 or -1.
    fn collect_factors(
        &mut self,
        node: &Node,
        sign: i64,
        scope: &Scope<'_>,
        factors: &mut Vec<WrittenFactor>,
    ) -> Result<()> {
        let (base, exponent) = match &node.kind {
            NodeKind::Product(parts) => {
                return parts
                    .iter()
                    .try_for_each(|part| stack::deeper(|| self.collect_factors(part, sign, scope, factors)));
            }
            // The divisor of a divisor must still be found not to be zero.
            NodeKind::Reciprocal(divisor) if sign > 0 => return self.collect_factors(divisor, -1, scope, factors),
            NodeKind::Power(pair) => {
                let operands = [self.evaluate(&pair[0], scope)?, self.evaluate(&pair[1], scope)?];
                match operands[1].as_scalar().and_then(Expr::as_integer) {
                    Some(count @ 1..=0x7fff_ffff) if is_sum(&operands[0]) => (operands[0].clone(), count),
                    _ => (
                        self.builtin(Builtin::Pow, &operands, node, scope)
                            .map_err(|error| error.at(scope.source, node.span))?,
                        1,
                    ),
                }
            }
            _ => (self.evaluate(node, scope)?, 1),
        };
        factors.push(WrittenFactor { base, exponent: sign * exponent, span: node.span });
        Ok(())
    }
}

/// Beside an operator, a wildcard keeps its place.
fn pattern_product(factors: &[Expr]) -> algebra::Result<Expr> {
    let is_ordered = factors.iter().any(Expr::has_operators);
    let in_place = |factor: &Expr| match factor.as_atom() {
        Some(atom) if is_ordered && matches!(atom.kind(), Kind::Wildcard(_)) => Expr::operator(atom.clone()),
        _ => Ok(factor.clone()),
    };
    Expr::product(&factors.iter().map(in_place).collect::<algebra::Result<Vec<_>>>()?)
}
