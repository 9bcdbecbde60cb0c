//! Products and quotients. A divisor is taken factor by factor, as it is written: `1/(a + b)^2` keeps
//! the denominator `a + b`, and `(a + b)^3/(a + b)` cancels before anything is multiplied out.

use symachin_algebra::expr as algebra;
use symachin_algebra::expr::{Array, Builtin, Expr, Kind, Rebuild};
use symachin_algebra::prove::Checked;
use symachin_algebra::shape::{Recipe, Shaped};
use symachin_kernel::{meter, stack};

use super::Runtime;
use crate::error::{Error, Result};
use crate::source::Span;
use crate::syntax::{Node, NodeKind};
use crate::value::{Scope, Wildcards};

struct WrittenFactor {
    base: Array<Shaped>,
    exponent: i64,
    span: Span,
}

/// What has been put off is long.
fn is_sum(value: &Array<Shaped>) -> bool {
    value
        .as_scalar()
        .is_some_and(|scalar| scalar.known().is_none_or(|expr| expr.term_count() > 1 && !expr.has_operators()))
}

/// The error of the first divisor that has one, at its place.
fn fault_of_divisor(factors: &[WrittenFactor], scope: &Scope<'_>) -> Option<Error> {
    factors.iter().filter(|factor| factor.exponent < 0).find_map(|factor| {
        let fault = factor.base.scalars().into_iter().find_map(|entry| Checked.powi(entry.known()?, -1).err())?;
        Some(Error::from(fault).at(scope.source, factor.span))
    })
}

impl Runtime {
    pub(super) fn product(&mut self, node: &Node, scope: &Scope<'_>) -> Result<Array<Shaped>> {
        if let Some(term) = self.plain_term(node, scope) {
            return Ok(Shaped::from(term?).into());
        }
        let mut factors = Vec::new();
        self.collect_factors(node, 1, scope, &mut factors)?;
        super::held::refuse_objects(factors.iter().map(|factor| &factor.base))?;
        if let Some(domain) = &mut self.domain {
            let divisors = factors.iter().filter(|factor| factor.exponent < 0).flat_map(|factor| factor.base.scalars());
            divisors.filter_map(Shaped::known).for_each(|divisor| domain.require_divisor(divisor));
        }
        if matches!(scope.wildcards, Wildcards::Placeholders(_)) {
            keep_wildcards_in_place(&mut factors)?;
        }
        self.multiply(&factors)
            .map_err(|error| fault_of_divisor(&factors, scope).filter(|_| !error.is_abort()).unwrap_or(error.into()))
    }

    /// Only scalars cancel against each other, and a scalar divisor of a list is inverted once.
    fn multiply(&self, factors: &[WrittenFactor]) -> algebra::Result<Array<Shaped>> {
        let of_scalars = |factors: &[&WrittenFactor]| {
            let bases: Vec<Shaped> = factors.iter().filter_map(|factor| factor.base.as_scalar().cloned()).collect();
            let exponents = factors.iter().map(|factor| factor.exponent).collect();
            self.shaping.build(Recipe::Product(exponents), &bases).map(Array::Scalar)
        };
        let (scalars, lists): (Vec<_>, Vec<_>) = factors.iter().partition(|factor| factor.base.as_scalar().is_some());
        if lists.is_empty() {
            return of_scalars(&scalars);
        }
        let is_divisor_or_its_like = |factor: &&WrittenFactor| {
            let own = || factor.base.as_scalar()?.known();
            let is_like =
                |other: &&WrittenFactor| other.exponent < 0 && other.base.as_scalar().and_then(Shaped::known) == own();
            factor.base.as_scalar().is_some()
                && (factor.exponent < 0 || (is_sum(&factor.base) && scalars.iter().any(is_like)))
        };
        let (below, others): (Vec<_>, Vec<_>) = factors.iter().partition(is_divisor_or_its_like);
        let mut values = Vec::new();
        for WrittenFactor { base, exponent, .. } in others {
            let power =
                &mut |entry: &Shaped| self.shaping.build(Recipe::Product(vec![*exponent]), std::slice::from_ref(entry));
            values.push(if *exponent == 1 { base.clone() } else { base.map(power)? });
        }
        values.extend((!below.is_empty()).then(|| of_scalars(&below)).transpose()?);
        Array::zip(&values, &mut |entries| self.shaping.product(entries))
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
            if scope.local(name).is_some_and(|local| local.as_expr().is_some_and(|expr| !expr.is_known())) {
                return None;
            }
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
                let operands = [self.shaped(&pair[0], scope)?, self.shaped(&pair[1], scope)?];
                match operands[1].as_scalar().and_then(Shaped::known).and_then(Expr::as_integer) {
                    Some(count @ 1..=0x7fff_ffff) if is_sum(&operands[0]) => (operands[0].clone(), count),
                    _ => (
                        self.builtin(Builtin::Pow, &operands, node, scope)
                            .map_err(|error| error.at(scope.source, node.span))?,
                        1,
                    ),
                }
            }
            _ => (self.shaped(node, scope)?, 1),
        };
        factors.push(WrittenFactor { base, exponent: sign * exponent, span: node.span });
        Ok(())
    }
}

/// Beside an operator, a wildcard keeps its place.
fn keep_wildcards_in_place(factors: &mut [WrittenFactor]) -> algebra::Result<()> {
    let has_operators =
        |factor: &WrittenFactor| factor.base.scalars().into_iter().filter_map(Shaped::known).any(Expr::has_operators);
    if !factors.iter().any(has_operators) {
        return Ok(());
    }
    for factor in factors.iter_mut().filter(|factor| factor.exponent == 1) {
        factor.base = factor.base.map(&mut |entry| match entry.known().and_then(Expr::as_atom) {
            Some(atom) if matches!(atom.kind(), Kind::Wildcard(_)) => Expr::operator(atom.clone()).map(Shaped::from),
            _ => Ok(entry.clone()),
        })?;
    }
    Ok(())
}
