//! The prime factors of whole numbers: trial division, Pollard's rho, and Lenstra's elliptic curves.

use std::collections::BTreeMap;

use dashu_base::{BitTest, Gcd, UnsignedAbs};
use dashu_int::UBig;
use dashu_int::fast_div::ConstDivisor;
use dashu_int::modular::Reduced;

use super::{PrimePower, Rational, prime_factors};
use crate::error::Result;
use crate::meter;
use crate::random::Random;

/// As bases of Miller and Rabin's test they make it exact below 3.3e24.
const BASES: [u64; 13] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41];
/// A larger number that is composite passes each further base with a chance of at most a quarter.
const FURTHER_BASES: usize = 32;
const STEPS_OF_RHO: u64 = 1 << 15;
/// The length of a giant step in the second stage of a curve.
const WHEEL: u64 = 210;

/// The primes of a number's size, rising.
pub fn factorise(number: &Rational) -> Result<Vec<PrimePower>> {
    let (mut primes, mut pending) = (BTreeMap::<Rational, i64>::new(), prime_factors(number)?);
    while let Some(PrimePower { prime: base, multiplicity }) = pending.pop() {
        let size = base.numerator().unsigned_abs();
        if is_prime(&size)? {
            *primes.entry(base).or_default() += multiplicity;
            continue;
        }
        let divisor = Ring::new(&size).divisor()?;
        for part in [&size / &divisor, divisor] {
            let raised = |own: PrimePower| PrimePower { multiplicity: own.multiplicity * multiplicity, ..own };
            pending.extend(prime_factors(&part.into())?.into_iter().map(raised));
        }
    }
    Ok(primes.into_iter().map(|(prime, multiplicity)| PrimePower { prime, multiplicity }).collect())
}

/// Of a number that trial division has left.
fn is_prime(number: &UBig) -> Result<bool> {
    if number.bit_len() <= 32 {
        return Ok(true);
    }
    let (ring, even) = (Ring::new(number), number - 1u8);
    let (twos, one) = (even.trailing_zeros().unwrap_or(0), ring.element(1));
    let mut random = Random(number % u64::MAX);
    let further = (0..if number.bit_len() > 81 { FURTHER_BASES } else { 0 }).map(|_| random.word() | 2);
    for base in BASES.into_iter().chain(further) {
        ring.pay(number.bit_len() as u64)?;
        let first = ring.element(base).pow(&(&even >> twos));
        let mut squares = std::iter::successors(Some(first.clone()), |x| Some(x.sqr())).take(twos);
        if first != one && !squares.any(|x| x == -&one) {
            return Ok(false);
        }
    }
    Ok(true)
}

struct Ring<'a> {
    number: &'a UBig,
    modulus: ConstDivisor,
}

/// `x` and `z` of a point on a curve in Montgomery's form.
type Point<'a> = [Reduced<'a>; 2];

impl<'a> Ring<'a> {
    fn new(number: &'a UBig) -> Self {
        Self { number, modulus: ConstDivisor::new(number.clone()) }
    }

    fn element(&self, whole: u64) -> Reduced<'_> {
        self.modulus.reduce(whole)
    }

    fn pay(&self, products: u64) -> Result<()> {
        meter::spend(products.saturating_mul(10 + (self.number.bit_len() as u64 / 64).pow(2)))
    }

    fn shared_with(&self, element: &Reduced<'_>) -> Option<UBig> {
        Some(self.number.gcd(element.residue())).filter(|shared| !shared.is_one() && shared != self.number)
    }

    /// Other than 1 and the number, which is composite.
    fn divisor(&self) -> Result<UBig> {
        let mut attempt = 0;
        loop {
            let found =
                if attempt < 2 { self.by_rho(attempt + 1)? } else { self.by_curve(attempt + 5, 200 + 150 * attempt)? };
            if let Some(divisor) = found {
                return Ok(divisor);
            }
            attempt += 1;
        }
    }

    /// With Brent's search for the cycle.
    fn by_rho(&self, addend: u64) -> Result<Option<UBig>> {
        let (addend, mut hare, mut tortoise, mut product) =
            (self.element(addend), self.element(2), self.element(2), self.element(1));
        for step in 1..=STEPS_OF_RHO {
            hare = hare.sqr() + &addend;
            product *= &hare - &tortoise;
            if step.is_power_of_two() {
                tortoise = hare.clone();
            }
            if step % 64 == 0 {
                self.pay(128)?;
                if let Some(divisor) = self.shared_with(&product) {
                    return Ok(Some(divisor));
                }
            }
        }
        Ok(None)
    }

    /// On Suyama's curve for `sigma`. It finds a prime if the order there has one factor up to `50 * bound`, and no other above `bound`.
    fn by_curve(&self, sigma: u64, bound: u64) -> Result<Option<UBig>> {
        let (u, v) = (self.element(sigma * sigma - 5), self.element(4 * sigma));
        let below = self.element(16) * u.sqr() * &u * &v;
        let Some(inverse) = below.inv() else { return Ok(self.shared_with(&below)) };
        let curve = Curve((&v - &u).sqr() * (&v - &u) * (self.element(3) * &u + &v) * inverse);
        let mut point = [u.sqr() * &u, v.sqr() * &v];
        for prime in (2..=bound).filter(|n| (2..=n.isqrt()).all(|divisor| n % divisor != 0)) {
            self.pay(200)?;
            point = curve.multiple(&point, prime.pow(bound.ilog(prime)));
        }
        if let Some(divisor) = self.shared_with(&point[1]) {
            return Ok(Some(divisor));
        }
        let babies =
            Vec::from_iter((1..WHEEL / 2).filter(|step| step.gcd(WHEEL) == 1).map(|step| curve.multiple(&point, step)));
        let (stride, mut product) = (curve.multiple(&point, WHEEL), self.element(1));
        let (mut giant, mut next) = (stride.clone(), curve.double(&stride));
        for _ in 0..50 * bound / WHEEL {
            self.pay(80)?;
            babies.iter().for_each(|[x, z]| product *= &giant[0] * z - x * &giant[1]);
            let after = sum(&next, &stride, &giant);
            giant = std::mem::replace(&mut next, after);
        }
        Ok(self.shared_with(&product))
    }
}

/// `(A + 2)/4` of `y^2 = x^3 + A x^2 + x`.
struct Curve<'a>(Reduced<'a>);

impl<'a> Curve<'a> {
    fn double(&self, [x, z]: &Point<'a>) -> Point<'a> {
        let (above, below) = ((x + z).sqr(), (x - z).sqr());
        let gap = &above - &below;
        [above * &below, (below + &self.0 * &gap) * gap]
    }

    /// By Montgomery's ladder.
    fn multiple(&self, point: &Point<'a>, count: u64) -> Point<'a> {
        let (mut low, mut high) = (point.clone(), self.double(point));
        for bit in (0..count.ilog2()).rev() {
            let between = sum(&low, &high, point);
            (low, high) =
                if count >> bit & 1 == 1 { (between, self.double(&high)) } else { (self.double(&low), between) };
        }
        low
    }
}

fn sum<'a>(a: &Point<'a>, b: &Point<'a>, difference: &Point<'a>) -> Point<'a> {
    let (first, second) = ((&a[0] - &a[1]) * (&b[0] + &b[1]), (&a[0] + &a[1]) * (&b[0] - &b[1]));
    [(&first + &second).sqr() * &difference[1], (first - second).sqr() * &difference[0]]
}
