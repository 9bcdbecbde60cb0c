//! The coefficients of a product, in the fewest words that a bound on the result allows.

use dashu_base::{BitTest, Gcd, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::cells::{Cells, LimbSums, Sums};
use super::operands::Side;
use crate::number::{Rational, limbs};
use crate::sparse::TermList;

/// Beyond this many limbs, the library's multiplication beats our schoolbook one.
const MOST_LIMBS: usize = 48;

/// The coefficients of rows and columns, as integers over one denominator where that is short.
pub struct Coefficients {
    /// With integers, every sum of products is below `2^bits` in size.
    pub bits: Option<usize>,
    pub output: SumWriter,
    storage: Storage,
}

/// Writes sums, over the common denominator if there is one.
#[derive(Clone)]
pub struct SumWriter(Option<UBig>);

enum Storage {
    Words { rows: Vec<i64>, columns: Vec<i64> },
    Limbs { rows: Magnitudes, columns: Magnitudes },
    Long { rows: Vec<IBig>, columns: Vec<IBig> },
    Fractions { rows: Vec<Rational>, columns: Vec<Rational> },
}

pub struct Magnitudes {
    pub limbs: Vec<u64>,
    /// Start, end, and whether the number is negative.
    pub places: Vec<(usize, usize, bool)>,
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

impl Coefficients {
    pub fn new(rows: &Side<'_>, columns: &Side<'_>) -> Self {
        // A row meets a given monomial in at most one of its products, which bounds the sums.
        if let Some((rows, columns)) = inline_words(rows).and_then(|rows| Some((rows, inline_words(columns)?))) {
            let total: u128 = rows.iter().map(|row| u128::from(row.unsigned_abs())).sum();
            let bits = total.bit_len() + columns.iter().fold(0, |bits, column| bits | column.unsigned_abs()).bit_len();
            return Self { bits: Some(bits), output: SumWriter(None), storage: Storage::Words { rows, columns } };
        }
        let Some(((rows, below_rows), (columns, below_columns))) =
            clear_denominators(rows).zip(clear_denominators(columns))
        else {
            let [rows, columns] = [rows, columns].map(|side| {
                side.operands().flat_map(|terms| (0..terms.len()).map(|index| terms.coefficient(index))).collect()
            });
            return Self { bits: None, output: SumWriter(None), storage: Storage::Fractions { rows, columns } };
        };
        let total: UBig = rows.iter().map(UnsignedAbs::unsigned_abs).sum();
        let bits = total.bit_len() + columns.iter().map(limbs::bits).max().unwrap_or(0);
        let words = |numbers: &[IBig]| numbers.iter().map(|number| i64::try_from(number).ok()).collect::<Option<_>>();
        let storage = match words(&rows).zip(words(&columns)) {
            Some((rows, columns)) => Storage::Words { rows, columns },
            None if bits <= 64 * MOST_LIMBS => {
                Storage::Limbs { rows: Magnitudes::new(&rows), columns: Magnitudes::new(&columns) }
            }
            None => Storage::Long { rows, columns },
        };
        Self {
            bits: Some(bits),
            output: SumWriter(Some(below_rows * below_columns).filter(|below| !below.is_one())),
            storage,
        }
    }

    /// Those of the rows and of the columns; none if they are not integers.
    pub fn integers(&self) -> [Vec<IBig>; 2] {
        match &self.storage {
            Storage::Words { rows, columns } => {
                [rows, columns].map(|words| words.iter().map(|&word| word.into()).collect())
            }
            Storage::Limbs { rows, columns } => [rows, columns].map(|all| {
                all.places
                    .iter()
                    .map(|&(start, end, negative)| limbs::to_signed(negative, &all.limbs[start..end]))
                    .collect()
            }),
            Storage::Long { rows, columns } => [rows.clone(), columns.clone()],
            Storage::Fractions { .. } => Default::default(),
        }
    }

    /// Nanoseconds to add one product to a cell.
    pub fn product_cost(&self) -> f64 {
        let limbs = self.bits.unwrap_or(0) as f64 / 128.0;
        match self.storage {
            Storage::Words { .. } => 0.5 + limbs / 2.0,
            Storage::Limbs { .. } => 4.0 + 0.6 * limbs * limbs,
            Storage::Long { .. } | Storage::Fractions { .. } => 100.0 + 3.0 * limbs.powf(1.6),
        }
    }

    pub fn bytes_per_cell(&self) -> usize {
        let limbs = self.bits.unwrap_or(0) / 64 + 1;
        match self.storage {
            Storage::Words { .. } => 8 * limbs,
            Storage::Limbs { .. } => 16 * (limbs + 1),
            Storage::Long { .. } | Storage::Fractions { .. } => size_of::<Rational>(),
        }
    }

    pub fn cells(&self) -> Box<dyn Cells + '_> {
        let (bits, output) = (self.bits.unwrap_or(0), self.output.clone());
        match &self.storage {
            Storage::Words { rows, columns } if bits < 64 => Box::new(Sums::<_, i64>::new(rows, columns, output)),
            Storage::Words { rows, columns } if bits < 128 => Box::new(Sums::<_, i128>::new(rows, columns, output)),
            Storage::Words { rows, columns } => Box::new(Sums::<_, [u64; 3]>::new(rows, columns, output)),
            Storage::Long { rows, columns } => Box::new(Sums::<_, IBig>::new(rows, columns, output)),
            Storage::Fractions { rows, columns } => Box::new(Sums::<_, Rational>::new(rows, columns, output)),
            Storage::Limbs { rows, columns } => {
                Box::new(LimbSums { rows, columns, width: bits / 64 + 2, sums: Vec::new(), output })
            }
        }
    }
}

fn inline_words(side: &Side<'_>) -> Option<Vec<i64>> {
    let mut words = Vec::with_capacity(side.len());
    for terms in side.operands() {
        for index in 0..terms.len() {
            words.push(terms.inline_coefficient(index)?);
        }
    }
    Some(words)
}

/// The integers and their denominator, unless it is far longer than any one coefficient's.
fn clear_denominators(side: &Side<'_>) -> Option<(Vec<IBig>, UBig)> {
    let parts = side.operands().flat_map(|terms| (0..terms.len()).map(|index| terms.parts(index)));
    let (mut common, mut longest) = (UBig::ONE, 0);
    let mut numerators = Vec::with_capacity(side.len());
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

impl SumWriter {
    #[inline(always)]
    pub fn integer(&self, sum: i128, terms: &mut TermList) -> bool {
        match &self.0 {
            _ if sum == 0 => return false,
            None => terms.end_integer(sum),
            Some(below) => Self::fraction(sum, below, terms),
        }
        true
    }

    #[inline(never)]
    fn fraction(sum: i128, below: &UBig, terms: &mut TermList) {
        terms.end_rational(&match u128::try_from(below) {
            Ok(below) => Rational::from_wide(sum, below),
            Err(_) => Rational::new(sum.into(), below.clone()),
        });
    }

    /// Ends the term being written, unless the sum is zero.
    pub fn limbs(&self, negative: bool, magnitude: &[u64], terms: &mut TermList) -> bool {
        match &self.0 {
            _ if magnitude.iter().all(|&limb| limb == 0) => return false,
            None => terms.end_limbs(negative, magnitude),
            Some(below) => terms.end_rational(&Rational::new(limbs::to_signed(negative, magnitude), below.clone())),
        }
        true
    }
}
