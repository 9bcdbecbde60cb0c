//! Sums of real powers of something small, with coefficients that vary more slowly than any such power.

use std::cmp::Ordering;

use symachin_kernel::meter;

use super::germ::Germ;
use crate::expr::{Expr, Result};
use crate::fraction::reduced;

#[derive(Clone)]
pub(super) struct Term {
    pub exponent: Expr,
    pub coefficient: Expr,
}

#[derive(Clone)]
pub(super) struct Expansion {
    /// By rising exponent. A coefficient may be 0 in disguise.
    pub terms: Vec<Term>,
    /// The exponent from which on terms are missing. `None` if none are.
    pub order: Option<Expr>,
}

impl Expansion {
    pub const ZERO: Self = Self { terms: Vec::new(), order: None };

    pub fn term(coefficient: Expr, exponent: Expr) -> Self {
        Self { terms: Vec::from_iter((!coefficient.is_zero()).then_some(Term { exponent, coefficient })), order: None }
    }

    pub fn constant(value: Expr) -> Self {
        Self::term(value, Expr::zero())
    }

    /// `None` for an exact 0.
    pub fn lowest(&self) -> Option<&Expr> {
        self.terms.first().map(|term| &term.exponent).or(self.order.as_ref())
    }

    pub fn times(&self, coefficient: &Expr, exponent: &Expr) -> Result<Self> {
        let term = |own: &Term| {
            Ok(Term {
                exponent: own.exponent.add(exponent)?,
                coefficient: reduced(&own.coefficient.mul(coefficient)?)?,
            })
        };
        let terms = self.terms.iter().filter(|_| !coefficient.is_zero()).map(term).collect::<Result<_>>()?;
        Ok(Self { terms, order: self.order.as_ref().map(|order| order.add(exponent)).transpose()? })
    }
}

/// Arithmetic that keeps only so many terms.
#[derive(Clone, Copy)]
pub(super) struct Arithmetic<'a> {
    pub germ: &'a Germ<'a>,
    pub length: usize,
}

impl Arithmetic<'_> {
    pub fn compare(self, a: &Expr, b: &Expr) -> Result<Ordering> {
        match a.as_number().zip(b.as_number()) {
            Some((a, b)) => Ok(a.cmp(&b)),
            None => Ok(self.germ.sign_of_constant(&reduced(&a.sub(b)?)?)?.cmp(&0)),
        }
    }

    fn lower(self, a: Option<Expr>, b: Option<Expr>) -> Result<Option<Expr>> {
        Ok(match (a, b) {
            (Some(a), Some(b)) => Some(if self.compare(&a, &b)?.is_le() { a } else { b }),
            (a, b) => a.or(b),
        })
    }

    /// From terms in any order, each with a pair of factors for its coefficient.
    fn gathered(
        self,
        products: impl Iterator<Item = Result<(Expr, (Expr, Expr))>>,
        mut order: Option<Expr>,
    ) -> Result<Expansion> {
        let mut alike = Vec::<(Expr, Vec<(Expr, Expr)>)>::new();
        'products: for product in products {
            let (exponent, factors) = product?;
            meter::spend(100)?;
            if order.as_ref().map(|order| self.compare(&exponent, order)).transpose()?.is_some_and(Ordering::is_ge) {
                continue;
            }
            let (mut low, mut high) = (0, alike.len());
            while low < high {
                let middle = low.midpoint(high);
                match self.compare(&exponent, &alike[middle].0)? {
                    Ordering::Less => high = middle,
                    Ordering::Greater => low = middle + 1,
                    Ordering::Equal => {
                        alike[middle].1.push(factors);
                        continue 'products;
                    }
                }
            }
            alike.insert(low, (exponent, vec![factors]));
        }
        let mut terms = Vec::new();
        for (exponent, pairs) in alike {
            if terms.len() == self.length {
                order = Some(exponent);
                break;
            }
            let coefficient = reduced(&Expr::sum_of_products(&pairs)?)?;
            terms.extend((!coefficient.is_zero()).then_some(Term { exponent, coefficient }));
        }
        Ok(Expansion { terms, order })
    }

    pub fn sum(self, parts: &[Expansion]) -> Result<Expansion> {
        let order = parts.iter().try_fold(None, |order, part| self.lower(order, part.order.clone()))?;
        let terms = parts.iter().flat_map(|part| &part.terms);
        self.gathered(terms.map(|term| Ok((term.exponent.clone(), (term.coefficient.clone(), Expr::one())))), order)
    }

    pub fn product(self, a: &Expansion, b: &Expansion) -> Result<Expansion> {
        let reach = |a: &Expansion, b: &Expansion| {
            a.order.as_ref().zip(b.lowest()).map(|(order, lowest)| order.add(lowest)).transpose()
        };
        let pairs = a.terms.iter().flat_map(|a| b.terms.iter().map(move |b| (a, b)));
        let products =
            pairs.map(|(a, b)| Ok((a.exponent.add(&b.exponent)?, (a.coefficient.clone(), b.coefficient.clone()))));
        self.gathered(products, self.lower(reach(a, b)?, reach(b, a)?)?)
    }

    pub fn power(self, base: &Expansion, count: i64) -> Result<Expansion> {
        match count {
            1 => Ok(base.clone()),
            _ if count % 2 == 1 => self.product(&self.power(base, count - 1)?, base),
            _ => self.power(base, count / 2).and_then(|root| self.product(&root, &root)),
        }
    }

    /// A power series in something that tends to 0. It ends early where `coefficient` knows no more.
    pub fn power_series(
        self,
        small: &Expansion,
        coefficient: &mut dyn FnMut(i64) -> Result<Option<Expr>>,
    ) -> Result<Expansion> {
        let (mut sum, mut power) = (Expansion::ZERO, Expansion::constant(Expr::one()));
        for count in 0.. {
            let Some(lowest) = power.lowest().cloned() else { break };
            let is_beyond =
                sum.order.as_ref().map(|order| self.compare(&lowest, order)).transpose()?.is_some_and(Ordering::is_ge);
            let known = if is_beyond || count > self.length as i64 { None } else { coefficient(count)? };
            let Some(known) = known else {
                return self.sum(&[sum, Expansion { terms: Vec::new(), order: Some(lowest) }]);
            };
            sum = self.sum(&[sum, power.times(&known, &Expr::zero())?])?;
            power = self.product(&power, small)?;
        }
        Ok(sum)
    }
}
