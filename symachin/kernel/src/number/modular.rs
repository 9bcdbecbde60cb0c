//! Arithmetic modulo primes of one word, in Montgomery's form: `x` is held as `x * 2^RADIX mod p`.

use std::sync::LazyLock;

use dashu_base::Sign;
use dashu_int::IBig;

use super::limbs;

/// The prime is below 2^63. All but `invert` work for any odd modulus.
#[derive(Clone, Copy, Debug)]
pub struct Field<const RADIX: u32 = 64> {
    pub prime: u64,
    pub one: u64,
    /// `1/p mod 2^64`.
    pub inverse: u64,
    /// `2^(64 + RADIX) mod p`.
    square: u64,
    /// `2^128 mod p`.
    limb: u64,
    /// `2^(128 - RADIX) mod p`.
    rescale: u64,
}

/// For a prime below `2^NARROW_BITS`, whose elements the vector instructions can multiply.
pub type Narrow = Field<52>;

pub const NARROW_BITS: u32 = 50;

static FIRST: LazyLock<Vec<Narrow>> = LazyLock::new(|| Narrow::under(1 << NARROW_BITS).take(8).collect());

impl Narrow {
    pub fn first() -> Self {
        FIRST[0]
    }

    /// From the largest prime down.
    pub fn all() -> impl Iterator<Item = Self> {
        FIRST.iter().copied().chain(Self::under(FIRST[7].prime))
    }
}

impl Field {
    /// The fields of the primes below `2^bits`, from the largest down.
    pub fn below(bits: u32) -> impl Iterator<Item = Self> {
        Self::under(1 << bits)
    }
}

impl<const RADIX: u32> Field<RADIX> {
    pub fn new(odd: u64) -> Self {
        // Newton's iteration doubles the correct low bits, of which an odd number has three.
        let step = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(x)));
        let word = odd.wrapping_neg() % odd;
        let shifted = |x: u64, bits: u32| ((u128::from(x) << bits) % u128::from(odd)) as u64;
        let [one, square, limb, rescale] =
            [shifted(1, RADIX), shifted(word, RADIX), shifted(word, 64), shifted(word, 64 - RADIX)];
        Self { prime: odd, one, inverse: (0..5).fold(odd, step), square, limb, rescale }
    }

    fn under(bound: u64) -> impl Iterator<Item = Self> {
        let candidates = (41..bound).rev().filter(|n| n % 2 == 1);
        let sieved = candidates.filter(|n| [3, 5, 7, 11, 13, 17].iter().all(|p| n % p != 0));
        sieved.map(Self::new).filter(Self::is_prime)
    }

    /// Miller and Rabin's test, which these bases make exact for 64 bits.
    pub fn is_prime(&self) -> bool {
        let twos = (self.prime - 1).trailing_zeros();
        let minus_one = self.neg(self.one);
        [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37].iter().all(|&base| {
            let first = self.pow(self.element(base), (self.prime - 1) >> twos);
            let mut squares = std::iter::successors(Some(first), |&x| Some(self.mul(x, x)));
            base == self.prime || first == self.one || squares.by_ref().take(twos as usize).any(|x| x == minus_one)
        })
    }

    /// `wide / 2^64 mod p`, for `wide < p * 2^64`.
    #[inline]
    pub fn reduce(&self, wide: u128) -> u64 {
        let multiple = (wide as u64).wrapping_mul(self.inverse);
        let high = ((u128::from(multiple) * u128::from(self.prime)) >> 64) as u64;
        self.sub((wide >> 64) as u64, high)
    }

    #[inline]
    pub fn mul(&self, a: u64, b: u64) -> u64 {
        self.reduce(u128::from(a << (64 - RADIX)) * u128::from(b))
    }

    /// The element for a sum of products of elements, which must be below `p * 2^64`.
    #[inline]
    pub fn of_products(&self, sum: u128) -> u64 {
        self.reduce(u128::from(self.reduce(sum)) * u128::from(self.rescale))
    }

    /// The first `count` powers, from 1.
    pub fn powers(&self, base: u64, count: usize) -> Vec<u64> {
        std::iter::successors(Some(self.one), |&power| Some(self.mul(power, base))).take(count).collect()
    }

    #[inline]
    pub fn add(&self, a: u64, b: u64) -> u64 {
        let sum = a + b;
        sum.min(sum.wrapping_sub(self.prime))
    }

    #[inline]
    pub fn sub(&self, a: u64, b: u64) -> u64 {
        let difference = a.wrapping_sub(b);
        difference.min(difference.wrapping_add(self.prime))
    }

    pub fn neg(&self, a: u64) -> u64 {
        self.sub(0, a)
    }

    pub fn pow(&self, mut base: u64, mut exponent: u64) -> u64 {
        let mut power = self.one;
        while exponent > 0 {
            if exponent & 1 == 1 {
                power = self.mul(power, base);
            }
            base = self.mul(base, base);
            exponent >>= 1;
        }
        power
    }

    /// By Euclid's algorithm. It gives 0 for 0.
    pub fn invert(&self, a: u64) -> u64 {
        let (mut remainders, mut factors) = ([self.prime, self.residue(a)], [0i64, 1]);
        while let Some(quotient) = remainders[0].checked_div(remainders[1]) {
            remainders = [remainders[1], remainders[0] % remainders[1]];
            factors = [factors[1], factors[0].wrapping_sub((quotient as i64).wrapping_mul(factors[1]))];
        }
        self.element_of_signed(factors[0])
    }

    #[inline]
    pub fn element(&self, whole: u64) -> u64 {
        self.reduce(u128::from(whole) * u128::from(self.square))
    }

    #[inline]
    pub fn element_of_signed(&self, whole: i64) -> u64 {
        // As an unsigned word, a negative number is too large by 2^64.
        self.sub(self.element(whole as u64), self.square & (whole >> 63) as u64)
    }

    pub fn element_of_big(&self, whole: &IBig) -> u64 {
        let (mut sum, mut place) = (0, self.square);
        for limb in limbs::of(whole) {
            sum = self.add(sum, self.reduce(u128::from(limb) * u128::from(place)));
            place = self.reduce(u128::from(place) * u128::from(self.limb));
        }
        if whole.sign() == Sign::Negative { self.neg(sum) } else { sum }
    }

    /// The ordinary residue of an element.
    #[inline]
    pub fn residue(&self, element: u64) -> u64 {
        self.mul(element, 1)
    }

    /// The residue that is nearest to 0.
    pub fn least_residue(&self, element: u64) -> i64 {
        let residue = self.residue(element);
        if residue > self.prime / 2 { -((self.prime - residue) as i64) } else { residue as i64 }
    }
}

/// Garner's form of the Chinese remainder theorem, for numbers well below half the product of the primes.
pub struct Remainders<'a> {
    fields: &'a [Field],
    /// For prime `i`: each `p_0 ... p_(j-1)` with `j < i`, then 1, all over `p_0 ... p_(i-1)`.
    weights: Vec<Vec<u64>>,
}

impl<'a> Remainders<'a> {
    pub fn new(fields: &'a [Field]) -> Self {
        let weights_of = |(index, field): (usize, &Field)| {
            let mut products = vec![field.one];
            for earlier in &fields[..index] {
                products.push(field.mul(products[products.len() - 1], field.element(earlier.prime)));
            }
            let scale = field.invert(products[index]);
            products[index] = field.one;
            products.iter().map(|&product| field.mul(product, scale)).collect()
        };
        Self { fields, weights: fields.iter().enumerate().map(weights_of).collect() }
    }

    /// From the elements of the narrow fields of the same primes.
    pub fn number(&self, narrow: impl Iterator<Item = u64>) -> IBig {
        let widened = |(field, element): (&Field, u64)| field.mul(element, field.element(1 << (64 - 52)));
        let (mut elements, mut magnitude) = (Vec::from_iter(self.fields.iter().zip(narrow).map(widened)), Vec::new());
        let is_negative = self.combine(&mut elements, &mut magnitude);
        limbs::to_signed(is_negative, &magnitude)
    }

    /// Turns one element per field into a magnitude, and returns whether the number is negative.
    pub fn combine(&self, elements: &mut [u64], magnitude: &mut Vec<u64>) -> bool {
        for (index, (field, weights)) in self.fields.iter().zip(&self.weights).enumerate() {
            let mut digit = field.mul(field.residue(elements[index]), weights[index]);
            // As many products as stay below the prime times 2^64 are summed before each reduction.
            let run = 1 << self.fields[0].prime.leading_zeros();
            for (earlier, weights) in elements[..index].chunks(run).zip(weights.chunks(run)) {
                digit = field.sub(
                    digit,
                    field.reduce(earlier.iter().zip(weights).map(|(&a, &b)| u128::from(a) * u128::from(b)).sum()),
                );
            }
            elements[index] = digit;
        }
        let top = elements.len() - 1;
        let negative = elements[top] > self.fields[top].prime / 2;
        magnitude.clear();
        for (field, &digit) in self.fields.iter().zip(elements.iter()).rev() {
            let digit = if negative { field.prime - 1 - digit } else { digit };
            limbs::multiply_add(magnitude, field.prime, digit);
        }
        if negative {
            limbs::multiply_add(magnitude, 1, 1);
        }
        negative
    }
}
