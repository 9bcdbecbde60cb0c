//! Candidates for several equations. Linear ones are solved at once. Others are split into triangular sets by
//! pseudo-division and factoring, as in Wang's "An elimination method for polynomial systems".

use symachin_kernel::{meter, stack};

use super::Unknown;
use crate::expr::{Atom, Error, Expr, Formula, Message, Result};
use crate::fraction::{Together, factors_above, quotient, reduced};
use crate::linear::{determinant, null_space};
use crate::prove::Checked;
use crate::setting::{Rows, Setting};

struct System<'a> {
    unknowns: &'a [Atom],
    setting: &'a Setting,
}

/// A part of the set of solutions.
#[derive(Clone, Default)]
struct Branch {
    /// Irreducible.
    equations: Vec<Expr>,
    /// Those that are still to be factored.
    fresh: Vec<Expr>,
    /// Irreducible, and not 0 here.
    nonzero: Vec<Expr>,
    /// Each gives its unknown, which is in none of the later ones.
    triangle: Vec<(Atom, Expr)>,
}

pub(super) fn candidates(differences: &[Expr], unknowns: &[Atom], setting: &Setting) -> Result<Rows> {
    let system = System { unknowns, setting };
    let cleared = differences.iter().map(|own| system.numerator(own)).collect::<Result<Vec<_>>>()?;
    match cleared.iter().map(|own| system.linear_row(own)).collect::<Result<Option<Rows>>>()? {
        Some(rows) => system.linear(rows),
        None => system.split(Branch { fresh: cleared, ..Branch::default() }),
    }
}

/// Their coefficients may be complex. It is an error if they are not linear.
pub fn linear_solutions(differences: &[Expr], unknowns: &[Atom], setting: &Setting) -> Result<Rows> {
    let system = System { unknowns, setting };
    let rows = differences.iter().map(|own| system.linear_row(own)).collect::<Result<Option<Rows>>>()?;
    system.linear(rows.ok_or_else(|| Error::invalid("the equations are not linear"))?)
}

/// The columns that do not depend on earlier ones. A vector of the null space ends at its own column.
fn pivots(width: usize, null_space: &Rows) -> Vec<usize> {
    let free = Vec::from_iter(null_space.iter().filter_map(|vector| vector.iter().rposition(|own| !own.is_zero())));
    (0..width).filter(|column| !free.contains(column)).collect()
}

impl System<'_> {
    fn has_unknowns(&self, expr: &Expr) -> bool {
        self.unknowns.iter().any(|unknown| expr.contains(unknown))
    }

    fn numerator(&self, expr: &Expr) -> Result<Expr> {
        let is_below = |edge: &crate::expr::Edge| edge.is_strict() && self.has_unknowns(&edge.value);
        if !expr.edges()?.iter().any(is_below) {
            return Ok(expr.clone());
        }
        let above = Together::default().fraction(expr)?.0;
        let lowest = above.poly().gcd(Expr::one().poly())?;
        above.div(&Expr::from_normal(lowest))
    }

    /// The coefficients, and last the constant.
    fn linear_row(&self, expr: &Expr) -> Result<Option<Vec<Expr>>> {
        let mut row = vec![Expr::zero(); self.unknowns.len() + 1];
        for (monomial, coefficient) in
            expr.grouped_by(|atom| self.unknowns.iter().any(|unknown| atom.contains(unknown)))?
        {
            let place = self.unknowns.iter().position(|own| monomial.as_atom() == Some(own));
            let Some(place) = place.or(monomial.is_one().then_some(self.unknowns.len())) else { return Ok(None) };
            row[place] =
                if coefficient.is_plain() || !self.setting.is_zero(&coefficient)? { coefficient } else { Expr::zero() };
        }
        Ok(Some(row))
    }

    fn linear(&self, mut rows: Rows) -> Result<Rows> {
        let count = self.unknowns.len();
        rows.push(vec![Expr::zero(); count + 1]);
        let vectors = null_space(rows.clone())?;
        let columns = pivots(count + 1, &vectors);
        if rows.iter().any(|row| columns.iter().any(|&column| !row[column].is_constant())) && !columns.is_empty() {
            let turned = Vec::from_iter(
                columns.iter().map(|&column| Vec::from_iter(rows.iter().map(|row| row[column].clone()))),
            );
            let chosen = pivots(rows.len(), &null_space(turned.clone())?);
            let square =
                Vec::from_iter(turned.iter().map(|row| Vec::from_iter(chosen.iter().map(|&own| row[own].clone()))));
            self.setting.take_as_nonzero(&determinant(&square)?);
        }
        if columns.contains(&count) {
            return Ok(Rows::new());
        }
        let weight =
            |column: usize| self.unknowns.get(column).map_or_else(Expr::one, |own| Expr::from_atom(own.clone()));
        let weights = Vec::from_iter((0..=count).filter(|column| !columns.contains(column)).map(weight));
        let value = |place: usize| {
            vectors.iter().zip(&weights).map(|(vector, weight)| &vector[place] * weight).sum::<Formula>().value()
        };
        Ok(vec![(0..count).map(value).collect::<Result<_>>()?])
    }

    /// Those in which an unknown stands. The others are taken not to be 0.
    fn factors(&self, expr: &Expr, are_doubted: bool) -> Result<Vec<Expr>> {
        let all = factors_above(expr)?.into_iter().flatten();
        let (varying, constant): (Vec<_>, Vec<_>) = all.partition(|factor| self.has_unknowns(factor));
        constant.iter().filter(|_| are_doubted).for_each(|factor| self.setting.take_as_nonzero(factor));
        Ok(varying)
    }

    fn split(&self, mut branch: Branch) -> Result<Rows> {
        meter::spend(5000)?;
        branch.fresh.sort_by_key(|own| std::cmp::Reverse(own.weight()));
        let Some(fresh) = branch.fresh.pop() else { return stack::deeper(|| self.eliminate(branch)) };
        if reduced(&fresh)?.is_zero() || (!fresh.is_plain() && self.setting.is_zero(&fresh)?) {
            return self.split(branch);
        }
        let factors = self.factors(&fresh, true)?;
        if factors.iter().any(|factor| branch.equations.contains(factor)) {
            return self.split(branch);
        }
        let mut rows = Rows::new();
        for factor in factors {
            if !branch.nonzero.contains(&factor) && factor.constant_sign().is_none() {
                let mut own = branch.clone();
                own.equations.push(factor.clone());
                rows.extend(stack::deeper(|| self.split(own))?);
                branch.nonzero.push(factor);
            }
        }
        Ok(rows)
    }

    /// `None` if the unknown stands inside something.
    fn degree(equation: &Expr, unknown: &Atom) -> Option<i32> {
        let highest = equation.coefficients_in(unknown).ok()?.first()?.0;
        equation.atoms_around(unknown).is_empty().then_some(highest)
    }

    fn eliminate(&self, mut branch: Branch) -> Result<Rows> {
        if branch.equations.is_empty() {
            return self.solve_backwards(&branch);
        }
        if let Some((index, unknown, value)) = self.easy_step(&branch.equations)? {
            branch.triangle.push((unknown.clone(), branch.equations.remove(index)));
            let (changed, kept) =
                std::mem::take(&mut branch.equations).into_iter().partition::<Vec<_>, _>(|own| own.contains(unknown));
            branch.equations = kept;
            for equation in changed {
                match equation.with(unknown, &value).and_then(|own| self.numerator(&own)) {
                    Err(error) if error.is_undefined() => return Ok(Rows::new()),
                    outcome => branch.fresh.push(outcome?),
                }
            }
            return self.split(branch);
        }
        let in_it = |unknown: &Atom| Vec::from_iter(branch.equations.iter().filter(|own| own.contains(unknown)));
        let cost = |unknown: &Atom| in_it(unknown).iter().map(|own| Self::degree(own, unknown)).min()?;
        let Some(unknown) = self.unknowns.iter().filter(|own| cost(own).is_some()).min_by_key(|own| cost(own)) else {
            return self.by_a_lone_unknown(branch);
        };
        let (mut holding, others): (Vec<_>, Vec<_>) =
            std::mem::take(&mut branch.equations).into_iter().partition(|own| own.contains(unknown));
        holding.sort_by_key(|own| (Self::degree(own, unknown), own.weight()));
        let pivot = holding.remove(0);
        let (degree, lead) = pivot.coefficients_in(unknown)?.swap_remove(0);
        let lead_factors = self.factors(&lead, true)?;

        let mut rows = Rows::new();
        if lead_factors.iter().any(|factor| !branch.nonzero.contains(factor)) {
            let lower = (&pivot - &lead * Expr::atom_power(unknown, degree)).value()?;
            rows = self.split(Branch {
                equations: [&holding[..], &others].concat(),
                fresh: vec![lead, lower],
                ..branch.clone()
            })?;
        }
        branch.nonzero.extend(lead_factors);
        branch.equations = others;
        if holding.is_empty() {
            branch.triangle.push((unknown.clone(), pivot));
        } else {
            branch.fresh.push(pseudo_remainder(&holding.remove(0), &pivot, unknown)?);
            branch.equations.extend(holding.into_iter().chain([pivot]));
        }
        Ok([self.split(branch)?, rows].concat())
    }

    /// An equation that gives an unknown without a division by any other.
    fn easy_step(&self, equations: &[Expr]) -> Result<Option<(usize, &Atom, Expr)>> {
        for unknown in self.unknowns {
            for (index, equation) in equations.iter().enumerate() {
                if let Some([constant, slope]) = equation.as_linear(unknown)?
                    && !slope.is_zero()
                    && !self.has_unknowns(&slope)
                {
                    self.setting.take_as_nonzero(&slope);
                    return Ok(Some((index, unknown, quotient(&constant.neg(), &slope)?)));
                }
            }
        }
        Ok(None)
    }

    fn by_a_lone_unknown(&self, branch: Branch) -> Result<Rows> {
        for equation in &branch.equations {
            if let [unknown] = Vec::from_iter(self.unknowns.iter().filter(|own| equation.contains(own)))[..] {
                let mut rows = Rows::new();
                for value in Unknown::new(unknown, self.setting).candidates(equation)? {
                    let mut own = branch.clone();
                    own.equations.retain(|other| other != equation);
                    own.equations.insert(0, Expr::from_atom(unknown.clone()).sub(&value)?);
                    rows.extend(self.eliminate(own)?);
                }
                return Ok(rows);
            }
        }
        Err(Error::invalid(Message::about(
            "no way was found to solve the system: it comes to `{} == 0`",
            &branch.equations[0],
        )))
    }

    fn solve_backwards(&self, branch: &Branch) -> Result<Rows> {
        let mut rows = vec![Vec::from_iter(self.unknowns.iter().cloned().map(Expr::from_atom))];
        for (unknown, equation) in branch.triangle.iter().rev() {
            for row in std::mem::take(&mut rows) {
                let value_of =
                    |atom: &Atom| self.unknowns.iter().position(|own| own == atom).map(|index| row[index].clone());
                let equation = match equation.replace_atoms(&Checked, value_of) {
                    Err(error) if error.is_undefined() => continue,
                    outcome => outcome?.modulo_roots()?,
                };
                // Where the equation says nothing, its leading coefficient is 0, and another branch has the solutions.
                if self.setting.is_zero(&equation)? {
                    continue;
                }
                for value in Unknown::new(unknown, self.setting).candidates(&equation)? {
                    let value = reduced(&value)?.modulo_roots()?;
                    let entry =
                        |(own, known): (&Atom, &Expr)| if own == unknown { value.clone() } else { known.clone() };
                    rows.push(self.unknowns.iter().zip(&row).map(entry).collect());
                }
            }
        }
        Ok(rows)
    }
}

fn pseudo_remainder(dividend: &Expr, divisor: &Expr, x: &Atom) -> Result<Expr> {
    let ((degree, lead), mut rest) = (divisor.coefficients_in(x)?.swap_remove(0), dividend.clone());
    while let Some((highest, top)) =
        rest.coefficients_in(x)?.into_iter().next().filter(|own| own.0 >= degree && !rest.is_zero())
    {
        rest = (rest * &lead - top * Expr::atom_power(x, highest - degree) * divisor).value()?;
    }
    Ok(rest)
}
