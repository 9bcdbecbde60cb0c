//! Where products of coefficients are added up: in the fewest words that a bound on the result allows.

use dashu_base::{BitTest, Gcd, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::operands::Side;
use crate::number::{Rational, limbs};
use crate::poly::Terms;

/// Beyond this many limbs, the library's multiplication beats our schoolbook one.
const MOST_LIMBS: usize = 48;

/// The coefficients of rows and columns, as integers over one denominator where that is short.
pub struct Coefficients {
    pub integers: Option<Integers>,
    form: Form,
}

pub struct Integers {
    pub rows: Vec<IBig>,
    pub columns: Vec<IBig>,
    /// Every sum of products is below `2^bits` in size.
    pub bits: usize,
    pub output: Output,
}

/// Writes sums, over the common denominator if there is one.
#[derive(Clone)]
pub struct Output(Option<UBig>);

enum Form {
    Words { rows: Vec<i64>, columns: Vec<i64> },
    Limbs { rows: Magnitudes, columns: Magnitudes },
    Fractions { rows: Vec<Rational>, columns: Vec<Rational> },
}

struct Magnitudes {
    limbs: Vec<u64>,
    /// Start, end, and whether the number is negative.
    places: Vec<(usize, usize, bool)>,
}

/// An array of sums, all zero at first.
pub trait Cells: Send {
    fn grow_to(&mut self, len: usize);
    /// Adds `row` times each column from `first` on, to the cells at `base` plus each offset (wrapping).
    fn add_row(&mut self, row: usize, first: usize, base: u32, offsets: &[u32]);
    /// Ends the term being written with a cell's sum, and zeroes the cell. Returns false if the sum is zero.
    fn drain(&mut self, cell: usize, terms: &mut Terms) -> bool;
}

impl Coefficients {
    pub fn new(rows: &Side<'_>, columns: &Side<'_>) -> Self {
        let integers = clear_denominators(rows).zip(clear_denominators(columns));
        let integers = integers.map(|((rows, below_rows), (columns, below_columns))| {
            // A row meets a given monomial in at most one of its products.
            let total: UBig = rows.iter().map(UnsignedAbs::unsigned_abs).sum();
            let bits = total.bit_len() + columns.iter().map(limbs::bits).max().unwrap_or(0);
            let denominator = below_rows * below_columns;
            Integers { rows, columns, bits, output: Output((!denominator.is_one()).then_some(denominator)) }
        });
        let words = |numbers: &[IBig]| numbers.iter().map(|n| i64::try_from(n).ok()).collect::<Option<_>>();
        let form = match &integers {
            Some(whole) if whole.bits <= 64 * MOST_LIMBS => match words(&whole.rows).zip(words(&whole.columns)) {
                Some((rows, columns)) => Form::Words { rows, columns },
                None => Form::Limbs { rows: Magnitudes::new(&whole.rows), columns: Magnitudes::new(&whole.columns) },
            },
            _ => {
                let fractions = |side: &Side<'_>| {
                    side.polys().flat_map(|poly| (0..poly.len()).map(|index| poly.coefficient(index))).collect()
                };
                Form::Fractions { rows: fractions(rows), columns: fractions(columns) }
            }
        };
        Self { integers, form }
    }

    /// Nanoseconds to add one product to a cell.
    pub fn product_cost(&self) -> f64 {
        let limbs = self.integers.as_ref().map_or(16.0, |whole| whole.bits as f64 / 128.0);
        match self.form {
            Form::Words { .. } => 0.5 + limbs / 2.0,
            Form::Limbs { .. } => 4.0 + 0.6 * limbs * limbs,
            Form::Fractions { .. } => 100.0 + 3.0 * limbs.powf(1.6),
        }
    }

    pub fn bytes_per_cell(&self) -> usize {
        let limbs = self.integers.as_ref().map_or(3, |whole| whole.bits / 64 + 1);
        match self.form {
            Form::Words { .. } => 8 * limbs,
            Form::Limbs { .. } => 16 * (limbs + 1),
            Form::Fractions { .. } => size_of::<Rational>(),
        }
    }

    pub fn cells(&self) -> Box<dyn Cells + '_> {
        let (bits, output) =
            self.integers.as_ref().map_or((0, Output(None)), |whole| (whole.bits, whole.output.clone()));
        match &self.form {
            Form::Words { rows, columns } if bits < 64 => Box::new(Sums::<_, i64>::new(rows, columns, output)),
            Form::Words { rows, columns } if bits < 128 => Box::new(Sums::<_, i128>::new(rows, columns, output)),
            Form::Words { rows, columns } => Box::new(Sums::<_, [u64; 3]>::new(rows, columns, output)),
            Form::Fractions { rows, columns } => Box::new(Sums::<_, Rational>::new(rows, columns, output)),
            Form::Limbs { rows, columns } => {
                Box::new(LimbSums { rows, columns, width: bits / 64 + 2, sums: Vec::new(), output })
            }
        }
    }
}

/// The integers and their denominator, unless it is far longer than any one coefficient's.
fn clear_denominators(side: &Side<'_>) -> Option<(Vec<IBig>, UBig)> {
    let parts = side.polys().flat_map(|poly| (0..poly.len()).map(|index| poly.terms.parts(index)));
    let (mut common, mut longest) = (UBig::ONE, 0);
    let mut numerators = Vec::with_capacity(side.polys().map(|poly| poly.len()).sum());
    for (numerator, denominator) in parts.clone() {
        numerators.push(numerator);
        if !denominator.is_one() {
            longest = denominator.bit_len().max(longest);
            common *= &denominator / (&common).gcd(&denominator);
            if common.bit_len() > 512 + 4 * longest {
                return None;
            }
        }
    }
    if !common.is_one() {
        numerators.iter_mut().zip(parts).for_each(|(numerator, (_, below))| *numerator *= &common / below);
    }
    Some((numerators, common))
}

impl Output {
    #[inline]
    fn integer(&self, sum: i128, terms: &mut Terms) -> bool {
        match &self.0 {
            _ if sum == 0 => return false,
            None => terms.end_integer(sum),
            Some(below) => terms.end_rational(&match u128::try_from(below) {
                Ok(below) => Rational::from_wide(sum, below),
                Err(_) => Rational::new(sum.into(), below.clone()),
            }),
        }
        true
    }

    /// Ends the term being written, unless the sum is zero.
    pub fn limbs(&self, negative: bool, magnitude: &[u64], terms: &mut Terms) -> bool {
        match &self.0 {
            _ if magnitude.iter().all(|&limb| limb == 0) => return false,
            None => terms.end_limbs(negative, magnitude),
            Some(below) => terms.end_rational(&Rational::new(limbs::to_signed(negative, magnitude), below.clone())),
        }
        true
    }
}

trait Sum<Factor>: Clone + Send {
    const ZERO: Self;
    fn add_product(&mut self, a: &Factor, b: &Factor);
    fn write(self, output: &Output, terms: &mut Terms) -> bool;
}

impl Sum<i64> for i64 {
    const ZERO: Self = 0;

    fn add_product(&mut self, a: &i64, b: &i64) {
        *self += a * b;
    }

    fn write(self, output: &Output, terms: &mut Terms) -> bool {
        output.integer(self.into(), terms)
    }
}

impl Sum<i64> for i128 {
    const ZERO: Self = 0;

    fn add_product(&mut self, a: &i64, b: &i64) {
        *self += Self::from(*a) * Self::from(*b);
    }

    fn write(self, output: &Output, terms: &mut Terms) -> bool {
        output.integer(self, terms)
    }
}

/// In two's complement.
impl Sum<i64> for [u64; 3] {
    const ZERO: Self = [0; 3];

    fn add_product(&mut self, a: &i64, b: &i64) {
        let product = i128::from(*a) * i128::from(*b);
        let (low, carry) = (u128::from(self[1]) << 64 | u128::from(self[0])).overflowing_add(product as u128);
        let top = self[2].wrapping_add((product >> 127) as u64).wrapping_add(carry.into());
        *self = [low as u64, (low >> 64) as u64, top];
    }

    fn write(mut self, output: &Output, terms: &mut Terms) -> bool {
        let negative = self[2] >> 63 == 1;
        if negative {
            limbs::negate(&mut self);
        }
        output.limbs(negative, &self, terms)
    }
}

impl Sum<Self> for Rational {
    const ZERO: Self = Self::ZERO;

    fn add_product(&mut self, a: &Self, b: &Self) {
        *self = &*self + &(a * b);
    }

    fn write(self, _: &Output, terms: &mut Terms) -> bool {
        terms.push([], &self);
        !self.is_zero()
    }
}

struct Sums<'a, Factor, S> {
    rows: &'a [Factor],
    columns: &'a [Factor],
    sums: Vec<S>,
    output: Output,
}

impl<'a, Factor, S> Sums<'a, Factor, S> {
    fn new(rows: &'a [Factor], columns: &'a [Factor], output: Output) -> Self {
        Self { rows, columns, sums: Vec::new(), output }
    }
}

impl<Factor: Sync + Clone, S: Sum<Factor>> Cells for Sums<'_, Factor, S> {
    fn grow_to(&mut self, len: usize) {
        self.sums.resize(len.max(self.sums.len()), S::ZERO);
    }

    fn add_row(&mut self, row: usize, first: usize, base: u32, offsets: &[u32]) {
        let (factor, sums) = (self.rows[row].clone(), &mut self.sums[..]);
        for (offset, other) in offsets.iter().zip(&self.columns[first..]) {
            sums[base.wrapping_add(*offset) as usize].add_product(&factor, other);
        }
    }

    fn drain(&mut self, cell: usize, terms: &mut Terms) -> bool {
        std::mem::replace(&mut self.sums[cell], S::ZERO).write(&self.output, terms)
    }
}

impl Magnitudes {
    fn new(numbers: &[IBig]) -> Self {
        let mut all = Vec::new();
        let place = |number: &IBig| {
            let start = all.len();
            all.extend(limbs::of(number));
            (start, all.len(), number.sign() == Sign::Negative)
        };
        Self { places: numbers.iter().map(place).collect(), limbs: all }
    }
}

/// Each cell holds the sum of its positive products, then that of its negative ones.
struct LimbSums<'a> {
    rows: &'a Magnitudes,
    columns: &'a Magnitudes,
    width: usize,
    sums: Vec<u64>,
    output: Output,
}

impl Cells for LimbSums<'_> {
    fn grow_to(&mut self, len: usize) {
        self.sums.resize((2 * self.width * len).max(self.sums.len()), 0);
    }

    fn add_row(&mut self, row: usize, first: usize, base: u32, offsets: &[u32]) {
        let (start, end, negative) = self.rows.places[row];
        let factor = &self.rows.limbs[start..end];
        for (offset, &(start, end, other_negative)) in offsets.iter().zip(&self.columns.places[first..]) {
            let half = 2 * base.wrapping_add(*offset) as usize + usize::from(negative != other_negative);
            let sum = &mut self.sums[half * self.width..][..self.width];
            limbs::add_product(sum, factor, &self.columns.limbs[start..end]);
        }
    }

    fn drain(&mut self, cell: usize, terms: &mut Terms) -> bool {
        let both = &mut self.sums[2 * cell * self.width..][..2 * self.width];
        let (positive, negative) = both.split_at_mut(self.width);
        let written = self.output.limbs(limbs::subtract(positive, negative), positive, terms);
        both.fill(0);
        written
    }
}
