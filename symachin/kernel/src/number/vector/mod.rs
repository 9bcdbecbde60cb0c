//! The loops over residues in which modular algorithms spend their time, each in portable code, AVX2 and AVX-512.

#[cfg(target_arch = "x86_64")]
mod fma;
#[cfg(target_arch = "x86_64")]
pub mod ifma;
mod portable;

use std::sync::LazyLock;

use super::modular::Narrow;

/// So many products can be summed before a reduction.
const LONGEST_SUM: usize = 2048;

/// The instructions that multiply residues.
#[derive(Clone, Copy)]
pub enum Instructions {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Fma(fma::Available),
    #[cfg(target_arch = "x86_64")]
    Ifma(ifma::Available),
}

/// Row `k` starts at `k * stride`. Rows may overlap.
#[derive(Clone, Copy)]
pub struct Rows<'a> {
    pub entries: &'a [u64],
    pub stride: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Butterfly {
    /// `(x + w y, x - w y)`.
    Forward,
    /// `(x + y, w (x - y))`.
    Transposed,
}

impl Instructions {
    pub fn best() -> Self {
        static BEST: LazyLock<Instructions> = LazyLock::new(|| {
            let best = Instructions::available().pop().filter(|_| std::env::var_os("SYMACHIN_PORTABLE").is_none());
            best.unwrap_or(Instructions::Portable)
        });
        *BEST
    }

    /// From the slowest up.
    pub fn available() -> Vec<Self> {
        #[cfg(target_arch = "x86_64")]
        let vectors = [fma::Available::detect().map(Self::Fma), ifma::Available::detect().map(Self::Ifma)];
        #[cfg(not(target_arch = "x86_64"))]
        let vectors = [None];
        [Self::Portable].into_iter().chain(vectors.into_iter().flatten()).collect()
    }

    /// An element as it is held within a transform. Zero stays zero.
    #[inline]
    pub fn enter_transform(self, element: u64) -> u64 {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Fma(_) => (element as i64 as f64).to_bits(),
            _ => element,
        }
    }

    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
    pub fn leave_transform(self, field: &Narrow, entries: &mut [u64]) {
        #[cfg(target_arch = "x86_64")]
        if let Self::Fma(available) = self {
            available.leave_transform(field, entries);
        }
    }

    /// The twiddle that stands for 1. The others are its multiples by elements.
    pub fn unit_twiddle(self, field: &Narrow) -> u64 {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Fma(_) => 1,
            _ => field.one,
        }
    }

    fn add_rows(self, field: &Narrow, target: &mut [u64], weights: &[u64], rows: Rows<'_>) {
        for (part, weights) in weights.chunks(LONGEST_SUM).enumerate() {
            let rows = Rows { entries: &rows.entries[part * LONGEST_SUM * rows.stride..], ..rows };
            match self {
                #[cfg(target_arch = "x86_64")]
                Self::Ifma(available) => available.add_rows(field, target, weights, rows),
                #[cfg(target_arch = "x86_64")]
                Self::Fma(available) if target.len() >= 8 => available.add_rows(field, target, weights, rows),
                _ => portable::add_rows(field, target, weights, rows),
            }
        }
    }

    fn power_sums(self, field: &Narrow, values: &[u64], ratios: &[u64], sums: &mut [u64]) {
        for (values, ratios) in values.chunks(LONGEST_SUM).zip(ratios.chunks(LONGEST_SUM)) {
            match self {
                #[cfg(target_arch = "x86_64")]
                Self::Ifma(available) if values.len() > 4 => available.add_power_sums(field, values, ratios, sums),
                #[cfg(target_arch = "x86_64")]
                Self::Fma(available) if values.len() > 4 && sums.len() > 2 => {
                    available.add_power_sums(field, values, ratios, sums)
                }
                _ => portable::add_power_sums(field, values, ratios, sums),
            }
        }
    }

    /// Within a transform: each entry times that of `factors`, and all times `scale`.
    pub fn multiply(self, field: &Narrow, entries: &mut [u64], factors: &[u64], scale: u64) {
        match self {
            Self::Portable => entries
                .iter_mut()
                .zip(factors)
                .for_each(|(own, &factor)| *own = field.mul(scale, field.mul(*own, factor))),
            #[cfg(target_arch = "x86_64")]
            Self::Fma(available) => available.multiply_entries(field, entries, factors, scale),
            #[cfg(target_arch = "x86_64")]
            Self::Ifma(available) => available.multiply_entries(field, entries, factors, scale),
        }
    }

    /// On blocks of `2 * half` entries, each with its own twiddle. There are at least 16 entries.
    pub fn butterflies(self, field: &Narrow, kind: Butterfly, entries: &mut [u64], half: usize, twiddles: &[u64]) {
        match self {
            Self::Portable => portable::butterflies(field, kind, entries, half, twiddles),
            #[cfg(target_arch = "x86_64")]
            Self::Fma(available) => available.butterflies(field, kind, entries, half, twiddles),
            #[cfg(target_arch = "x86_64")]
            Self::Ifma(available) => available.butterflies(field, kind, entries, half, twiddles),
        }
    }
}

impl Narrow {
    /// Adds each row times its weight.
    pub fn add_rows(&self, target: &mut [u64], weights: &[u64], entries: &[u64], stride: usize) {
        if !target.is_empty() {
            Instructions::best().add_rows(self, target, weights, Rows { entries, stride });
        }
    }

    pub fn add_multiple(&self, target: &mut [u64], factor: u64, row: &[u64]) {
        self.add_rows(&mut target[..row.len()], &[factor], row, 0);
    }

    pub fn scaled(&self, row: &[u64], factor: u64) -> Vec<u64> {
        let mut product = vec![0; row.len()];
        self.add_multiple(&mut product, factor, row);
        product
    }

    /// For each `j` below `count`, the sum of all `value * ratio^j`.
    pub fn power_sums(&self, values: &[u64], ratios: &[u64], count: usize) -> Vec<u64> {
        let mut sums = vec![0; count];
        Instructions::best().power_sums(self, values, ratios, &mut sums);
        sums
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn all_instructions_agree_with_single_operations() {
        let mut random = Random(3);
        for field in [Narrow::new(3), Narrow::new(65_537), Narrow::all().next().unwrap()] {
            for (count, length) in [(1, 1), (3, 9), (5, 32), (17, 45), (2100, 3), (40, 2100)] {
                // The largest elements are the ones that could overflow.
                let mut elements = |count| Vec::from_iter((0..count).map(|_| field.prime - 1 - random.below(3)));
                let (mut weights, entries, start) = (elements(count), elements(count * length), elements(length));
                // In floats, it is those that stand for about half the prime.
                weights.iter_mut().skip(8).take(16).for_each(|own| *own = field.element(*own / 2));
                let product = |row: usize, column: usize| field.mul(weights[row], entries[row * length + column]);
                let combined = |column| (0..count).fold(start[column], |sum, row| field.add(sum, product(row, column)));
                let term = |index: usize, power| field.mul(start[index], field.pow(entries[index], power));
                let power_sum = |power| (0..length).fold(0, |sum, index| field.add(sum, term(index, power)));
                for instructions in Instructions::available() {
                    let (mut target, mut sums) = (start.clone(), vec![0; 5]);
                    instructions.add_rows(&field, &mut target, &weights, Rows { entries: &entries, stride: length });
                    instructions.power_sums(&field, &start, &entries[..length], &mut sums);
                    assert_eq!(target, Vec::from_iter((0..length).map(combined)));
                    assert_eq!(sums, Vec::from_iter((0..5).map(power_sum)));
                }
            }
        }
    }
}
