//! Products of long integers by number-theoretic transforms, and lists of integers packed into one.

use std::sync::{LazyLock, Mutex, PoisonError};

use dashu_base::Sign;
use dashu_int::IBig;

use super::limbs;
use super::modular::{NARROW_BITS, Narrow};
use super::vector::{Butterfly, Instructions};
use crate::error::Result;
use crate::{meter, parallel};

/// Each prime is 1 modulo 2 to this power.
const TWOS: u32 = 32;
/// A sum of so many products of limbs is below the product of the three primes.
const MOST_LIMBS: usize = 1 << 21;
/// So many entries are transformed level by level, within the cache.
const CACHED: usize = 2048;

/// With an element of order `2^TWOS`.
static FIELDS: LazyLock<Vec<(Narrow, u64)>> = LazyLock::new(|| {
    let candidates = (1..1u64 << (NARROW_BITS - TWOS)).rev().map(|odd_part| Narrow::new(odd_part << TWOS | 1));
    let with_root = |field: Narrow| {
        let mut roots = (2..).map(|base| field.pow(field.element(base), field.prime >> TWOS));
        Some((field, roots.find(|&root| field.pow(root, 1 << (TWOS - 1)) != field.one)?))
    };
    candidates.filter(Narrow::is_prime).filter_map(with_root).take(3).collect()
});

pub fn product(a: &IBig, b: &IBig) -> Result<IBig> {
    let instructions = Instructions::best();
    let (short, long) = if limbs::bits(a) <= limbs::bits(b) { (a, b) } else { (b, a) };
    let length = limbs::of(short).len();
    if length < if matches!(instructions, Instructions::Portable) { 1500 } else { 300 } {
        return Ok(a * b);
    }
    if length > MOST_LIMBS {
        let shift = 64 * (length / 2);
        let high = short >> shift;
        return Ok((product(&high, long)? << shift) + product(&(short - (high << shift)), long)?);
    }
    let magnitude = by_transforms(instructions, &limbs::as_slice(a), &limbs::as_slice(b))?;
    Ok(limbs::to_signed(a.sign() != b.sign(), &magnitude))
}

fn by_transforms(instructions: Instructions, a: &[u64], b: &[u64]) -> Result<Vec<u64>> {
    let size = (a.len() + b.len()).next_power_of_two().max(16);
    meter::reserve(8 * 6 * size as u64)?;
    // Memory that is new costs as much as a transform, so the primes hand theirs on.
    let spare = Mutex::new(Vec::<(Vec<u64>, Aligned)>::new());
    let spare = || spare.lock().unwrap_or_else(PoisonError::into_inner);
    let images = parallel::map(3, 40.0 * size as f64, |index| {
        let ((field, root), room) = (&FIELDS[index], spare().pop());
        let ((twiddles, mut other), mut product) =
            (room.unwrap_or_else(|| (vec![0; size / 2], Aligned::new(size))), Aligned::new(size));
        let transform = Transform::new(instructions, field, *root, twiddles);
        transform.of_limbs(a, product.entries());
        transform.of_limbs(b, other.entries());
        // Each limb came in over 2^64, and the two multiplications divide by 2^52 each.
        let scale = field.mul(field.pow(field.element(2), 128 + 52), field.invert(field.element(size as u64)));
        instructions.multiply(field, product.entries(), other.entries(), scale);
        transform.transposed(product.entries(), 0);
        instructions.leave_transform(field, product.entries());
        spare().push((transform.twiddles, other));
        product
    });
    spare().clear();
    Ok(with_carries(&Vec::from_iter(images?.iter_mut().map(|image| &*image.entries())), a.len() + b.len()))
}

/// Zeros that start on a line of the cache.
struct Aligned(Vec<u64>);

impl Aligned {
    fn new(size: usize) -> Self {
        Self(vec![0; size + 7])
    }

    fn entries(&mut self) -> &mut [u64] {
        let (start, size) = (self.0.as_ptr().align_offset(64).min(7), self.0.len() - 7);
        &mut self.0[start..start + size]
    }
}

/// From the residues of each sum of products. The transposed transform leaves them in reverse order.
fn with_carries(images: &[&[u64]], length: usize) -> Vec<u64> {
    let [first, second, third] = [0, 1, 2].map(|index| FIELDS[index].0);
    let both = u128::from(first.prime) * u128::from(second.prime);
    let over_first = second.invert(second.element(first.prime));
    let (first_in_third, over_both) = (third.element(first.prime), third.invert(third.element_of_big(&both.into())));
    let (mut carry, last) = (0u128, images[0].len() - 1);
    let limb = |place: usize| {
        let [x, y, z] = [0, 1, 2].map(|index| images[index][place.wrapping_neg() & last]);
        // Garner's digits. The primes are so close that one subtraction reduces a residue of another.
        let middle = second.mul(second.sub(y, second.add(x, 0)), over_first);
        let top = third.mul(third.sub(third.sub(z, third.add(x, 0)), third.mul(middle, first_in_third)), over_both);
        let low = carry
            + u128::from(x)
            + u128::from(middle) * u128::from(first.prime)
            + u128::from(top) * u128::from(both as u64);
        carry = (low >> 64) + u128::from(top) * (both >> 64);
        low as u64
    };
    (0..length).map(limb).collect()
}

struct Transform<'a> {
    instructions: Instructions,
    field: &'a Narrow,
    /// The powers of a root of unity, with the bits of the exponents reversed. Block `k` of every level has number `k`.
    twiddles: Vec<u64>,
}

impl<'a> Transform<'a> {
    fn new(instructions: Instructions, field: &'a Narrow, root: u64, mut twiddles: Vec<u64>) -> Self {
        twiddles.fill(0);
        twiddles[0] = instructions.unit_twiddle(field);
        for level in 0..twiddles.len().ilog2() {
            let (known, next) = twiddles.split_at_mut(1 << level);
            field.add_multiple(next, field.pow(root, 1 << (TWOS - 2 - level)), known);
        }
        Self { instructions, field, twiddles }
    }

    fn level(&self, kind: Butterfly, entries: &mut [u64], block: usize, level: u32) {
        let half = entries.len() >> (level + 1);
        self.instructions.butterflies(self.field, kind, entries, half, &self.twiddles[block << level..]);
    }

    fn of_limbs(&self, limbs: &[u64], entries: &mut [u64]) {
        for (entry, &limb) in entries.iter_mut().zip(limbs) {
            *entry = self.instructions.enter_transform(self.field.reduce(limb.into()));
        }
        // While the upper half is zero, a level only copies the lower one.
        let block = limbs.len().next_power_of_two().max(16);
        entries[limbs.len()..block].fill(0);
        (block..entries.len()).step_by(block).for_each(|start| entries.copy_within(..block, start));
        entries.chunks_mut(block).enumerate().for_each(|(number, entries)| self.forward(entries, number));
    }

    fn forward(&self, entries: &mut [u64], block: usize) {
        if entries.len() <= CACHED {
            return (0..entries.len().ilog2()).for_each(|level| self.level(Butterfly::Forward, entries, block, level));
        }
        self.level(Butterfly::Forward, entries, block, 0);
        entries.chunks_mut(entries.len() / 2).zip(2 * block..).for_each(|(half, block)| self.forward(half, block));
    }

    fn transposed(&self, entries: &mut [u64], block: usize) {
        if entries.len() <= CACHED {
            return (0..entries.len().ilog2())
                .rev()
                .for_each(|level| self.level(Butterfly::Transposed, entries, block, level));
        }
        entries.chunks_mut(entries.len() / 2).zip(2 * block..).for_each(|(half, block)| self.transposed(half, block));
        self.level(Butterfly::Transposed, entries, block, 0);
    }
}

/// Fields of `width` limbs, with each number in the field that comes with it.
pub fn pack<'a>(numbers: impl Iterator<Item = (usize, &'a IBig)>, fields: usize, width: usize) -> IBig {
    let mut by_sign = [(); 2].map(|()| vec![0; fields * width]);
    for (place, number) in numbers {
        let field = &mut by_sign[usize::from(number.sign() == Sign::Negative)][place * width..];
        field.iter_mut().zip(limbs::of(number)).for_each(|(limb, value)| *limb = value);
    }
    let [mut digits, negative] = by_sign;
    limbs::to_signed(limbs::subtract(&mut digits, &negative), &digits)
}

/// The magnitudes in the first fields, and whether each is negative.
pub fn unpack(packed: &IBig, fields: usize, width: usize) -> (Vec<u64>, Vec<bool>) {
    let mut digits: Vec<u64> = limbs::of(packed).take(fields * width).collect();
    digits.resize(fields * width, 0);
    // A field with its top bit set is a negative number, which borrowed one from the next.
    let (mut borrowed, mut signs) = (false, Vec::with_capacity(fields));
    for field in digits.chunks_mut(width) {
        let mut carry = borrowed;
        for limb in field.iter_mut() {
            (*limb, carry) = limb.overflowing_add(carry.into());
        }
        let negative = field[width - 1] >> 63 == 1;
        if negative {
            limbs::negate(field);
        }
        borrowed = carry || negative;
        signs.push(negative != (packed.sign() == Sign::Negative));
    }
    (digits, signs)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn transforms_give_the_plain_product() {
        let mut random = Random(5);
        for (first, second) in [(1, 1), (8, 8), (3, 500), (700, 1349), (2500, 2500)] {
            for is_extreme in [false, true] {
                let [a, b] = [first, second].map(|length| {
                    Vec::from_iter((0..length).map(|_| if is_extreme { u64::MAX } else { random.word() }))
                });
                let mut wanted = vec![0; first + second];
                limbs::add_product(&mut wanted, &a, &b);
                for instructions in Instructions::available() {
                    assert!(by_transforms(instructions, &a, &b).unwrap() == wanted, "{first} by {second}");
                }
            }
        }
    }
}
