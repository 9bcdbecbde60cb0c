//! Triangular matrices modulo a prime, applied to eight lines of a grid at a time.

use super::grid::{LANES, Lines};
use crate::number::modular::Field;
pub use crate::number::vector::Instructions;

type Lanes = [u64; LANES];

impl Instructions {
    /// Floats gain nothing here over whole words, which need fewer primes.
    fn multiply_triangles(self) -> bool {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Ifma(_) => true,
            _ => false,
        }
    }

    /// The power of two that a reduction divides by.
    fn radix_bits(self) -> u32 {
        if self.multiply_triangles() { 52 } else { 64 }
    }

    /// A line's sum of products must stay below the prime times the radix.
    pub fn prime_bits(self, longest_line: usize) -> u32 {
        self.radix_bits().min(63) - 1 - longest_line.ilog2()
    }

    /// Nanoseconds for one point in all passes along one variable, with this many points before it on its line.
    pub fn point_cost(self, before: f64) -> f64 {
        if self.multiply_triangles() { 6.0 + 0.25 * before } else { 12.0 + 2.0 * before }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Half {
    Upper,
    Lower,
}

pub struct Triangle {
    field: Field,
    instructions: Instructions,
    /// Row by row, times the instructions's radix.
    entries: Vec<u64>,
    size: usize,
    half: Half,
}

impl Triangle {
    /// From all entries of a square, as elements of the field.
    pub fn new(field: &Field, instructions: Instructions, mut entries: Vec<u64>, half: Half) -> Self {
        if let Some(radix) = 1u64.checked_shl(instructions.radix_bits()) {
            entries.iter_mut().for_each(|entry| *entry = field.mul(*entry, radix));
        }
        Self { field: *field, instructions, size: entries.len().isqrt(), entries, half }
    }

    /// Multiplies every line, along each variable in turn, by the triangle. The last value is padding.
    pub fn apply(&self, all_lines: &[Lines], values: &mut [u64]) {
        let (mut inputs, mut outputs) = (vec![[0; LANES]; self.size], vec![[0; LANES]; self.size]);
        for lines in all_lines {
            let mut rest = &lines.points[..];
            for &length in &lines.lengths {
                let points;
                (points, rest) = rest.split_at(length);
                values[values.len() - 1] = 0;
                inputs
                    .iter_mut()
                    .zip(points)
                    .for_each(|(lanes, points)| *lanes = points.map(|point| values[point as usize]));
                let Some(top) =
                    inputs[..length].iter().rposition(|lanes| lanes.iter().fold(0, |any, lane| any | lane) != 0)
                else {
                    continue;
                };
                let (inputs, outputs) =
                    (&inputs[..=top], &mut outputs[..if self.half == Half::Upper { top + 1 } else { length }]);
                match self.instructions {
                    #[cfg(target_arch = "x86_64")]
                    Instructions::Ifma(available) => available.multiply(self, inputs, outputs),
                    _ => self.multiply(inputs, outputs),
                }
                for (points, lanes) in points.iter().zip(outputs) {
                    points.iter().zip(lanes).for_each(|(&point, lane)| values[point as usize] = *lane);
                }
            }
        }
    }

    /// The inputs that some of the rows from `first` to `last` need.
    #[inline]
    fn span(&self, first: usize, last: usize, inputs: usize) -> std::ops::Range<usize> {
        if self.half == Half::Upper { first..inputs } else { 0..inputs.min(last + 1) }
    }

    fn multiply(&self, inputs: &[Lanes], outputs: &mut [Lanes]) {
        for (row, output) in outputs.iter_mut().enumerate() {
            let span = self.span(row, row, inputs.len());
            // Two sums are what the registers hold.
            for lane in (0..LANES).step_by(2) {
                let (mut first, mut second) = (0u128, 0u128);
                for (lanes, &entry) in inputs[span.clone()].iter().zip(&self.entries[row * self.size..][span.clone()]) {
                    first += u128::from(lanes[lane]) * u128::from(entry);
                    second += u128::from(lanes[lane + 1]) * u128::from(entry);
                }
                (output[lane], output[lane + 1]) = (self.field.reduce(first), self.field.reduce(second));
            }
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod ifma {
    use std::arch::x86_64::{
        __m512i, _mm512_add_epi64, _mm512_madd52hi_epu64, _mm512_madd52lo_epu64, _mm512_min_epu64, _mm512_set1_epi64,
        _mm512_setzero_si512, _mm512_srli_epi64, _mm512_sub_epi64,
    };

    use super::{Lanes, Triangle};
    use crate::number::vector::ifma::Available;

    /// Rows at a time, so that no sum waits for its last product.
    const ROWS: usize = 4;

    impl Available {
        pub fn multiply(self, triangle: &Triangle, inputs: &[Lanes], outputs: &mut [Lanes]) {
            // SAFETY: `self` exists only where both features were detected.
            unsafe { multiply(triangle, inputs, outputs) }
        }
    }

    #[target_feature(enable = "avx512f,avx512ifma")]
    fn multiply(triangle: &Triangle, inputs: &[Lanes], outputs: &mut [Lanes]) {
        let zero = _mm512_setzero_si512();
        let (prime, inverse) =
            (_mm512_set1_epi64(triangle.field.prime as i64), _mm512_set1_epi64(triangle.field.inverse as i64));
        for (first, outputs) in (0..).step_by(ROWS).zip(outputs.chunks_mut(ROWS)) {
            let last = first + outputs.len() - 1;
            let span = triangle.span(first, last, inputs.len());
            let mut rows = [&triangle.entries[..0]; ROWS];
            for (row, entries) in rows.iter_mut().enumerate() {
                *entries = &triangle.entries[last.min(first + row) * triangle.size..][span.clone()];
            }
            let (mut low, mut high) = ([zero; ROWS], [zero; ROWS]);
            for (column, &lanes) in inputs[span].iter().enumerate() {
                // SAFETY: both types are 64 bytes, and any bits are a value of either.
                let input = unsafe { std::mem::transmute::<Lanes, __m512i>(lanes) };
                for row in 0..ROWS {
                    let entry = _mm512_set1_epi64(rows[row][column] as i64);
                    (low[row], high[row]) =
                        (_mm512_madd52lo_epu64(low[row], input, entry), _mm512_madd52hi_epu64(high[row], input, entry));
                }
            }
            for (output, (low, high)) in outputs.iter_mut().zip(low.into_iter().zip(high)) {
                // Montgomery's reduction, as in `Field::reduce`.
                let multiple = _mm512_madd52hi_epu64(zero, _mm512_madd52lo_epu64(zero, low, inverse), prime);
                let difference = _mm512_sub_epi64(_mm512_add_epi64(high, _mm512_srli_epi64::<52>(low)), multiple);
                // SAFETY: as above.
                *output = unsafe {
                    std::mem::transmute::<__m512i, Lanes>(_mm512_min_epu64(
                        difference,
                        _mm512_add_epi64(difference, prime),
                    ))
                };
            }
        }
    }
}
