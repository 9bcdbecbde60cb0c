//! sin^2 + cos^2 = 1 and cosh^2 - sinh^2 = 1.

use symachin_kernel::meter;

use super::{Fraction, Together};
use crate::expr::Builtin::{self, Cos, Cosh, Sin, Sinh};
use crate::expr::{Atom, Expr, Pieces, Plain, Result};

/// The square of the first function is the constant plus the sign times the square of the second.
type Identity = (Builtin, i64, i64, Builtin);

const WITHOUT_COSINES: [Identity; 2] = [(Cos, 1, -1, Sin), (Cosh, 1, 1, Sinh)];
const WITHOUT_SINES: [Identity; 2] = [(Sin, 1, -1, Cos), (Sinh, -1, 1, Cosh)];

/// For one attempt at lower terms, beyond some times what the plain ones took.
const BUDGET_OF_AN_ATTEMPT: u64 = 20_000_000;

/// Zero if and only if the identities make the expression zero.
pub(crate) fn circular_residue(expr: &Expr) -> Result<Expr> {
    let is_cosine = |atom: &Atom| matches!(atom.as_builtin(), Some((Cos | Cosh, _)));
    if !expr.atoms().iter().any(is_cosine) {
        return Ok(expr.clone());
    }
    let lowest = expr.poly().common_monomial(is_cosine, &1.into())?;
    without_squares(&Expr::from_normal(expr.poly().mul(&lowest.pow(-1)?)?), &WITHOUT_COSINES)
}

/// The form with the fewest terms, of those tried.
pub(crate) fn shortest_circular_form(expr: &Expr) -> Result<Expr> {
    let mut shortest = expr.clone();
    for identities in [WITHOUT_COSINES, WITHOUT_SINES] {
        let form = without_squares(expr, &identities)?;
        if form.term_count() < shortest.term_count() {
            shortest = form;
        }
    }
    Ok(shortest)
}

/// One form for all that the identities make equal, if no cosine has a negative exponent.
pub(crate) fn canonical_circular_form(expr: &Expr) -> Result<Expr> {
    without_squares(expr, &WITHOUT_COSINES)
}

/// The sines and cosines, with the partner of each.
fn circular_atoms(parts: [&Expr; 2]) -> Result<Vec<Atom>> {
    let mut atoms = Vec::new();
    for (function, arguments) in parts.into_iter().flat_map(Expr::atoms).filter_map(Atom::as_builtin) {
        for identity in WITHOUT_COSINES.iter().filter(|identity| identity.0 == function || identity.3 == function) {
            for own in [identity.0, identity.3] {
                atoms.extend(own.call(arguments)?.as_atom().cloned());
            }
        }
    }
    atoms.sort();
    atoms.dedup();
    Ok(atoms)
}

/// A factor may be common to both parts only in some of their forms, since the identities make factorisation ambiguous.
/// So forms are tried for as long as one gives a lower degree, or fewer terms.
pub(super) fn in_lowest_terms(expr: &Expr) -> Result<Fraction> {
    let (before, (numerator, factors)) =
        (meter::spent(), Together::default().fraction(&super::factor::with_factored_denominators(expr)?)?);
    let mut best = Fraction::new(&numerator, &factors)?;
    if circular_atoms([&best.numerator, &best.denominator])?.is_empty() {
        return Ok(best);
    }
    let has_denominators = !factors.is_empty() || !best.denominator.is_plain();
    let budget = BUDGET_OF_AN_ATTEMPT + 4 * meter::spent().wrapping_sub(before);
    let attempt = |best: &mut Fraction, other: &dyn Fn(&Fraction) -> Result<Fraction>| {
        match meter::if_affordable(budget, || other(best)?.reformed(&shortest_circular_form)).transpose()? {
            Some(found) if found.size() < best.size() => *best = found,
            _ => {}
        }
        Ok::<_, crate::expr::Error>(())
    };
    attempt(&mut best, &|_| Fraction::in_form(&numerator, &factors, &|part| Ok(part.clone())))?;
    loop {
        let size = best.size();
        attempt(&mut best, &|own| own.reformed(&shortest_circular_form))?;
        for identities in [WITHOUT_COSINES, WITHOUT_SINES].iter().filter(|_| has_denominators) {
            attempt(&mut best, &|own| own.reformed(&|part| without_squares(part, identities)))?;
            attempt(&mut best, &|own| own.reformed(&|part| beside_common_term(part, identities)))?;
        }
        for atom in circular_atoms([&best.denominator; 2])? {
            attempt(&mut best, &|own| own.reformed(&|part| without_square_of(part, &atom)))?;
            attempt(&mut best, &|own| own.rationalised(&atom))?;
        }
        if best.size() == size {
            return Ok(best);
        }
    }
}

impl Fraction {
    /// The degree in sines and cosines, and the number of terms.
    fn size(&self) -> (i32, usize) {
        let is_circular = |atom: &Atom| matches!(atom.as_builtin(), Some((Sin | Cos | Sinh | Cosh, _)));
        let degree = |part: &Expr| {
            let of_term = |term| {
                part.factors(term)
                    .filter(|factor| is_circular(factor.0))
                    .map(|factor| factor.1)
                    .fold(0, i32::saturating_add)
            };
            (0..part.term_count()).map(of_term).max().unwrap_or(0)
        };
        (
            degree(&self.numerator).saturating_add(degree(&self.denominator)),
            self.numerator.term_count() + self.denominator.term_count(),
        )
    }

    fn reformed(&self, form: &dyn Fn(&Expr) -> Result<Expr>) -> Result<Self> {
        Self::in_form(&self.numerator, &[(self.denominator.clone(), 1)], form)
    }

    /// Without the atom below the line.
    fn rationalised(&self, atom: &Atom) -> Result<Self> {
        let form = |part: &Expr| without_square_of(&canonical_circular_form(part)?, atom);
        let (linear, opposite) = (form(&self.denominator)?, Expr::from_atom(atom.clone()).neg());
        let values = Vec::from_iter(linear.atoms().iter().map(|own| (own == atom).then(|| opposite.clone())));
        let conjugate = if linear.atoms().contains(atom) { linear.with_atoms(&values, &Plain)? } else { Expr::one() };
        Self::in_form(&self.numerator.mul(&conjugate)?, &[(linear.mul(&conjugate)?, 1)], &form)
    }
}

/// The factor that all terms share stays as it is.
fn beside_common_term(expr: &Expr, identities: &[Identity]) -> Result<Expr> {
    if expr.is_zero() {
        return Ok(Expr::zero());
    }
    let (term, rest) = expr.poly().split_common_term()?;
    without_squares(&Expr::from_normal(rest), identities)?.mul(&Expr::from_normal(term))
}

fn without_square_of(expr: &Expr, atom: &Atom) -> Result<Expr> {
    without_chosen_squares(expr, &[WITHOUT_COSINES, WITHOUT_SINES].concat(), &|own| own == atom)
}

fn without_squares(expr: &Expr, identities: &[Identity]) -> Result<Expr> {
    without_chosen_squares(expr, identities, &|_| true)
}

fn without_chosen_squares(expr: &Expr, identities: &[Identity], is_chosen: &dyn Fn(&Atom) -> bool) -> Result<Expr> {
    let square = |atom: &Atom| {
        let (function, arguments) = atom.as_builtin().filter(|_| is_chosen(atom))?;
        let &(_, constant, sign, other) = identities.iter().find(|identity| identity.0 == function)?;
        Some(other.call(arguments).and_then(|other| other.powi(2)?.scale(&sign.into())?.add(&constant.into())))
    };
    let squares = expr.atoms().iter().map(|atom| square(atom).transpose()).collect::<Result<Vec<_>>>()?;
    if squares.iter().all(Option::is_none) {
        return Ok(expr.clone());
    }
    let pieces = Pieces::new(expr, |powers, slots| {
        for power in powers.iter_mut().filter(|power| power.exponent > 1 && squares[power.variable as usize].is_some())
        {
            slots.push((power.variable, power.exponent / 2));
            power.exponent %= 2;
        }
        true
    });
    pieces.assemble(&squares)
}

pub(super) const FORMS: [fn(&Expr) -> Result<Expr>; 2] =
    [canonical_circular_form, |expr| without_squares(expr, &WITHOUT_SINES)];

/// `(cos(x) - 1) (cos(x) + 1)` is `-sin(x)^2`, and so on.
pub(super) fn join_squares(term: &mut Expr, powers: &mut Vec<(Expr, i32)>) -> Result<()> {
    for index in 0..powers.len() {
        for other in 0..index {
            let count = powers[index].1.abs().min(powers[other].1.abs()) * powers[index].1.signum();
            if count == 0 || powers[other].1.signum() != count.signum() || powers[index].0.term_count() > 2 {
                continue;
            }
            let both = shortest_circular_form(&powers[index].0.mul(&powers[other].0)?)?;
            if both.term_count() == 1 {
                *term = term.mul(&both.powi(count.into())?)?;
                (powers[index].1, powers[other].1) = (powers[index].1 - count, powers[other].1 - count);
            }
        }
    }
    powers.retain(|power| power.1 != 0);
    Ok(())
}
