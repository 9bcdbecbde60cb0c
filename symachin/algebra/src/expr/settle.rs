//! After the kernel has multiplied atoms blindly: merges the powers of one base within each term.
//!
//! `b^p * b^q = b^(p + q)` holds wherever the left side has a value: at `b = 0` neither exponent is negative,
//! and at `b < 0` both are whole.

use hashbrown::HashMap;
use smallvec::SmallVec;
use symachin_kernel::sparse::Power;
use symachin_kernel::stack;

use super::{Atom, Builtin, Expr, Kind, Pieces, Poly, Rational, Result};

fn merges(atom: &Atom) -> bool {
    matches!(atom.kind(), Kind::Power { .. }) || matches!(atom.as_builtin(), Some((Builtin::Exp | Builtin::Abs, _)))
}

/// A factor as a power of the base under which it merges with others. `None` is the base of `exp`.
struct Member {
    family: usize,
    exponent: Expr,
    /// For a denominator: the base is this multiple of it.
    multiple: Option<Expr>,
    /// Whether the factor is in normal form only with the exponent 1.
    is_power: bool,
}

struct Families {
    bases: Vec<Option<Expr>>,
    members: Vec<Option<Member>>,
}

impl Families {
    fn new(poly: &Poly) -> Result<Self> {
        let mut bases = Vec::new();
        let mut numbers = HashMap::new();
        let mut members: Vec<Option<Member>> = poly.variables().iter().map(|_| None).collect();
        let has_denominators = poly.variables().iter().any(|atom| matches!(atom.kind(), Kind::Sum(_)));
        for (variable, atom) in poly.variables().iter().enumerate() {
            let (base, exponent) = match (atom.kind(), atom.argument_of(Builtin::Exp)) {
                (Kind::Power { base, exponent }, _) => (Some(base), exponent),
                (_, Some(exponent)) => (None, exponent),
                _ => continue,
            };
            let family = *numbers.entry(base).or_insert(bases.len());
            members[variable] = Some(Member { family, exponent: exponent.clone(), multiple: None, is_power: true });
            if family < bases.len() {
                continue;
            }
            bases.push(base.cloned());
            let (whole, multiple) = match base {
                Some(base) if base.term_count() > 1 && has_denominators => {
                    let (multiple, sum) = base.as_denominator()?;
                    (Some(sum), Some(multiple))
                }
                _ => (base.and_then(Expr::as_atom).cloned(), None),
            };
            if let Some(variable) = whole.and_then(|atom| poly.variable_of(&atom)) {
                members[variable as usize].get_or_insert(Member {
                    family,
                    exponent: Expr::one(),
                    multiple,
                    is_power: false,
                });
            }
        }
        Ok(Self { bases, members })
    }

    fn member(&self, power: &Power) -> Option<&Member> {
        self.members[power.variable as usize].as_ref()
    }

    /// Whether a factor of this term must be merged.
    fn is_unsettled(&self, poly: &Poly, power: &Power, term: &[Power]) -> bool {
        let is_even_abs = || {
            power.exponent.abs() > 1 && poly.variables()[power.variable as usize].argument_of(Builtin::Abs).is_some()
        };
        let Some(member) = self.member(power) else { return is_even_abs() };
        let takes_part = |other: &Power| {
            self.member(other).is_some_and(|own| own.family == member.family && self.keeps_domain(poly, other, term))
        };
        let has_relatives = takes_part(power) && term.iter().filter(|other| takes_part(other)).count() > 1;
        (member.is_power && power.exponent != 1) || has_relatives || is_even_abs()
    }

    /// A denominator `s` joins the powers of `m * s` as `m / (m * s)`, which has no value where `m` is 0.
    /// So `sqrt(x^2 + x)/(x + 1)` must stay as it is.
    fn keeps_domain(&self, poly: &Poly, power: &Power, term: &[Power]) -> bool {
        let Some(Member { family, multiple: Some(multiple), .. }) = self.member(power) else { return true };
        let is_divisor =
            |atom: &Atom| term.iter().any(|own| own.exponent < 0 && poly.variables()[own.variable as usize] == *atom);
        let is_not_zero = |(atom, exponent): (&Atom, i32)| exponent < 0 || atom.is_constant() || is_divisor(atom);
        if multiple.factors(0).all(is_not_zero) {
            return true;
        }
        let mut others = Rational::ZERO;
        for other in term.iter().filter(|other| *other != power) {
            if let Some(member) = self.member(other).filter(|member| member.family == *family) {
                let Some(exponent) = member.exponent.as_number() else { return false };
                others = &others + &(&exponent * &i64::from(other.exponent).into());
            }
        }
        others.is_negative() || !(&others + &i64::from(power.exponent).into()).is_negative()
    }

    fn merge(&self, poly: &Poly, powers: &[Power]) -> Result<Expr> {
        let mut exponents = std::collections::BTreeMap::<usize, Vec<Expr>>::new();
        let mut factors = Vec::new();
        for power in powers {
            let Some(member) = self.member(power) else {
                factors.push(Expr::atom_power(&poly.variables()[power.variable as usize], power.exponent)?);
                continue;
            };
            exponents.entry(member.family).or_default().push(member.exponent.scale(&i64::from(power.exponent).into())?);
            if let Some(multiple) = &member.multiple {
                factors.push(multiple.powi(-i64::from(power.exponent))?);
            }
        }
        for (family, exponents) in exponents {
            let exponent = Expr::sum(&exponents)?;
            factors.push(match &self.bases[family] {
                Some(base) => base.pow(&exponent)?,
                None => Builtin::Exp.of(&exponent)?,
            });
        }
        Expr::product(&factors)
    }
}

impl Expr {
    pub(crate) fn settle(poly: Poly) -> Result<Self> {
        let raw = Self::from_normal(poly).with_square_of_unit()?;
        if !raw.atoms().iter().any(merges) {
            return Ok(raw);
        }
        let families = Families::new(raw.poly())?;
        let mut numbers = HashMap::<SmallVec<[Power; 4]>, u32>::new();
        let mut unsettled = Vec::new();
        let pieces = Pieces::new(&raw, |term, slots| {
            let taken: SmallVec<[Power; 4]> =
                term.iter().filter(|power| families.is_unsettled(raw.poly(), power, term)).copied().collect();
            if !taken.is_empty() {
                term.iter_mut().filter(|power| taken.contains(power)).for_each(|power| power.exponent = 0);
                let number = numbers.entry(taken).or_insert_with_key(|taken| {
                    unsettled.push(taken.clone());
                    unsettled.len() as u32 - 1
                });
                slots.push((*number, 1));
            }
            true
        });
        if unsettled.is_empty() {
            return Ok(raw.clone());
        }
        let merged = |powers: &SmallVec<_>| stack::deeper(|| families.merge(raw.poly(), powers)).map(Some);
        pieces.assemble(&unsettled.iter().map(merged).collect::<Result<Vec<_>>>()?)
    }
}
