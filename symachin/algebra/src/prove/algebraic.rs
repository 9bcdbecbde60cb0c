//! Whether an algebraic number is zero. One that is not cannot be smaller than a bound which its form gives
//! (Burnikel, Funke, Mehlhorn, Schirra and Schmitt), so bounds on its value decide.

use hashbrown::HashMap;

use crate::expr::{Atom, Builtin, Enclosure, Expr, Kind, Point, Rational, Result};

const MOST_BITS: f64 = 40_000.0;

/// For a quotient of algebraic integers: the bits of a bound on all conjugates of each.
#[derive(Clone, Copy)]
struct Size {
    above: f64,
    below: f64,
}

/// What the degree of the field comes from.
#[derive(Default)]
struct Field {
    roots: HashMap<Expr, Rational>,
    /// All angles are multiples of this many half turns.
    angle: Option<Rational>,
}

impl Size {
    fn times(self, other: Self, exponent: f64) -> Self {
        let (above, below) = if exponent < 0.0 { (other.below, other.above) } else { (other.above, other.below) };
        Self { above: self.above + above * exponent.abs(), below: self.below + below * exponent.abs() }
    }
}

impl Field {
    /// Over the common denominator of all terms.
    fn expr(&mut self, expr: &Expr) -> Option<Size> {
        let sizes = expr.atoms().iter().map(|atom| self.atom(atom)).collect::<Option<Vec<_>>>()?;
        let content = expr.poly().content().abs();
        let tallest = (0..expr.term_count())
            .filter_map(|term| expr.coefficient(term).divide(&content).ok())
            .map(|own| own.bits())
            .max()?;
        let bits = |whole: Rational| whole.bits() as f64;
        let above = tallest as f64 + (expr.term_count() as f64).log2() + bits(content.numerator().into());
        let mut size = Size { above, below: bits(content.denominator().into()) };
        for (own, (lowest, highest)) in sizes.into_iter().zip(expr.poly().exponent_ranges()) {
            let (down, up) = (-f64::from(lowest.min(0)), f64::from(highest.max(0)));
            size = Size {
                above: size.above + (up + down) * own.above.max(own.below),
                below: size.below + down * own.above + up * own.below,
            };
        }
        Some(size)
    }

    fn atom(&mut self, atom: &Atom) -> Option<Size> {
        match (atom.kind(), atom.as_builtin()) {
            (Kind::Sum(sum), _) => self.expr(sum),
            (Kind::Power { base, exponent }, _) => {
                let (size, exponent) = (self.expr(base)?, exponent.as_number()?);
                let step = self.roots.entry(base.clone()).or_insert(Rational::ONE);
                *step = step.gcd(&exponent);
                // A root of an algebraic integer is one too. The degree counts a root of either part alone.
                let (degree, whole) =
                    (Rational::from(exponent.denominator()).to_f64(), Rational::from(exponent.numerator()).to_f64());
                let root = Size { above: (size.above + (degree - 1.0) * size.below) / degree, below: size.below };
                Some(Size { above: 0.0, below: 0.0 }.times(root, whole))
            }
            (_, Some((Builtin::Sin | Builtin::Cos, [angle]))) => {
                let half_turns = angle.div(&Expr::pi()).ok()?.as_number()?;
                self.angle = Some(self.angle.take().unwrap_or(Rational::HALF).gcd(&half_turns));
                Some(Size { above: 1.0, below: 1.0 })
            }
            _ => None,
        }
    }

    /// The cosines of the multiples of `pi/n`, for an even `n`, lie in a field of degree at most `n/2`.
    fn degree(&self) -> f64 {
        let of_angles = self.angle.iter().map(|step| 0.5 / step.to_f64());
        self.roots.values().map(|step| 1.0 / step.to_f64()).chain(of_angles).product::<f64>().ceil()
    }
}

/// True only if it is made of numbers, roots, and sines and cosines of rational parts of a turn, and is zero.
pub fn is_zero(constant: &Expr) -> Result<bool> {
    let mut field = Field::default();
    let Some(size) = field.expr(constant) else { return Ok(constant.is_zero()) };
    let bits = (field.degree() - 1.0) * size.above + size.below + 8.0;
    if bits > MOST_BITS {
        return Ok(false);
    }
    let precision = (bits + 2.0 * (size.above + size.below)) as usize + 128;
    let value = Enclosure::new(Point::NOWHERE, precision).expr(constant)?;
    Ok(value.is_known() && value.to_ball(precision).is_smaller_than_two_to(-(bits as i64)))
}

pub fn is_algebraic(atom: &Atom) -> bool {
    atom.is_constant() && Field::default().atom(atom).is_some()
}
