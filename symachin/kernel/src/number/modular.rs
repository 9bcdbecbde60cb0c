//! Arithmetic modulo primes below 2^63, in Montgomery's form: `x` is held as `x * 2^64 mod p`.

use dashu_base::Sign;
use dashu_int::IBig;

use super::limbs;

#[derive(Clone, Copy, Debug)]
pub struct Field {
    pub prime: u64,
    pub one: u64,
    /// `1/p mod 2^64`.
    pub inverse: u64,
    /// `2^128 mod p`.
    square: u64,
}

impl Field {
    fn new(odd: u64) -> Self {
        // Newton's iteration doubles the correct low bits, of which an odd number has three.
        let step = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(x)));
        let one = odd.wrapping_neg() % odd;
        let square = (u128::from(one).pow(2) % u128::from(odd)) as u64;
        Self { prime: odd, one, inverse: (0..5).fold(odd, step), square }
    }

    /// The fields of the primes below `2^bits`, from the largest down.
    pub fn below(bits: u32) -> impl Iterator<Item = Self> {
        let candidates = (41..1u64 << bits).rev().filter(|n| n % 2 == 1);
        let sieved = candidates.filter(|n| [3, 5, 7, 11, 13, 17].iter().all(|p| n % p != 0));
        sieved.map(Self::new).filter(Self::is_prime)
    }

    /// Miller and Rabin's test, which these bases make exact for 64 bits.
    fn is_prime(&self) -> bool {
        let twos = (self.prime - 1).trailing_zeros();
        let minus_one = self.neg(self.one);
        [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37].iter().all(|&base| {
            let first = self.pow(self.element(base), (self.prime - 1) >> twos);
            let mut squares = std::iter::successors(Some(first), |&x| Some(self.mul(x, x)));
            first == self.one || squares.by_ref().take(twos as usize).any(|x| x == minus_one)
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
        self.reduce(u128::from(a) * u128::from(b))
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

    pub fn invert(&self, a: u64) -> u64 {
        self.pow(a, self.prime - 2)
    }

    #[inline]
    pub fn element(&self, whole: u64) -> u64 {
        self.mul(whole, self.square)
    }

    pub fn element_of_big(&self, whole: &IBig) -> u64 {
        let (mut sum, mut place) = (0, self.square);
        for limb in limbs::of(whole) {
            sum = self.add(sum, self.mul(limb, place));
            place = self.mul(place, self.square);
        }
        if whole.sign() == Sign::Negative { self.neg(sum) } else { sum }
    }

    /// The ordinary residue of an element.
    #[inline]
    pub fn residue(&self, element: u64) -> u64 {
        self.reduce(element.into())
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
