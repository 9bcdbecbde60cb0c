//! AVX2 multiplies four pairs of floats at a time, and a fused multiply-add gives what a product lost in rounding.
//! So residues below 2^50 multiply exactly (van der Hoeven, Lecerf and Quintin, "Modular SIMD arithmetic in Mathemagix").
//!
//! The product here is the plain one, so one factor must be out of Montgomery's form.
//! Within a transform the entries are the bits of floats, which stay within twice the prime in size.
#![allow(unsafe_code)]

use std::arch::x86_64::{
    __m256d as Lanes, _MM_FROUND_NO_EXC, _mm256_add_pd as plus, _mm256_and_pd, _mm256_blendv_pd,
    _mm256_fmadd_pd as times_plus, _mm256_fmsub_pd as times_minus, _mm256_fnmadd_pd as minus_times, _mm256_loadu_pd,
    _mm256_mul_pd as times, _mm256_or_pd, _mm256_permute2f128_pd, _mm256_round_pd, _mm256_set1_pd as splat,
    _mm256_storeu_pd, _mm256_sub_pd as minus, _mm256_unpackhi_pd, _mm256_unpacklo_pd,
};

use super::{Butterfly, Rows, portable};
use crate::number::modular::Narrow;

/// A whole number below it is the mantissa of their sum.
const TWO_TO_52: f64 = (1u64 << 52) as f64;
/// So many products are summed exactly in two floats.
const ROWS_AT_ONCE: usize = 8;

/// Proof that the processor has the instructions.
#[derive(Clone, Copy)]
pub struct Available(());

impl Available {
    pub fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")).then_some(Self(()))
    }

    pub(super) fn add_rows(self, field: &Narrow, target: &mut [u64], weights: &[u64], rows: Rows<'_>) {
        // SAFETY: `self` exists only where both features were detected.
        unsafe { add_rows(field, target, weights, rows) }
    }

    pub(super) fn add_power_sums(self, field: &Narrow, values: &[u64], ratios: &[u64], sums: &mut [u64]) {
        // SAFETY: as above.
        unsafe { add_power_sums(field, values, ratios, sums) }
    }

    pub(super) fn multiply_entries(self, field: &Narrow, entries: &mut [u64], factors: &[u64], scale: u64) {
        // SAFETY: as above.
        unsafe { multiply_entries(field, entries, factors, scale) }
    }

    pub(super) fn leave_transform(self, field: &Narrow, entries: &mut [u64]) {
        // SAFETY: as above.
        unsafe { leave_transform(field, entries) }
    }

    pub(super) fn butterflies(
        self,
        field: &Narrow,
        kind: Butterfly,
        entries: &mut [u64],
        half: usize,
        twiddles: &[u64],
    ) {
        // SAFETY: as above.
        unsafe { butterflies(field, kind, entries, half, twiddles) }
    }
}

/// The first four.
#[inline]
#[target_feature(enable = "avx2")]
fn load_bits(entries: &[u64]) -> Lanes {
    // SAFETY: the slice has four entries.
    unsafe { _mm256_loadu_pd(entries[..4].as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn store_bits(entries: &mut [u64], lanes: Lanes) {
    // SAFETY: the slice has four entries.
    unsafe { _mm256_storeu_pd(entries[..4].as_mut_ptr().cast(), lanes) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn load(entries: &[u64]) -> Lanes {
    minus(_mm256_or_pd(load_bits(entries), splat(TWO_TO_52)), splat(TWO_TO_52))
}

#[derive(Clone, Copy)]
struct Modulus {
    prime: Lanes,
    inverse: Lanes,
}

impl Modulus {
    #[inline]
    #[target_feature(enable = "avx2")]
    fn of(field: &Narrow) -> Self {
        Self { prime: splat(field.prime as f64), inverse: splat(1.0 / field.prime as f64) }
    }

    /// Of lanes from minus the prime to below it.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn store(self, entries: &mut [u64], lanes: Lanes) {
        let shifted = _mm256_blendv_pd(splat(TWO_TO_52), plus(self.prime, splat(TWO_TO_52)), lanes);
        store_bits(entries, _mm256_and_pd(plus(lanes, shifted), splat(f64::from_bits((1 << 52) - 1))));
    }

    /// Less about the nearest multiple of the prime.
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    fn reduce(self, whole: Lanes) -> Lanes {
        minus_times(_mm256_round_pd::<_MM_FROUND_NO_EXC>(times(whole, self.inverse)), self.prime, whole)
    }

    /// If `b` is below the prime in size, this is below half the prime plus 3/8 of `a`.
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    fn mul(self, a: Lanes, b: Lanes) -> Lanes {
        let rounded = times(a, b);
        plus(self.reduce(rounded), times_minus(a, b, rounded))
    }

    #[inline]
    #[target_feature(enable = "avx2,fma")]
    fn butterfly(self, kind: Butterfly, x: Lanes, y: Lanes, twiddle: Lanes) -> (Lanes, Lanes) {
        if kind == Butterfly::Transposed {
            return (self.reduce(plus(x, y)), self.mul(minus(x, y), twiddle));
        }
        let (reduced, turned) = (self.reduce(x), self.mul(y, twiddle));
        (plus(reduced, turned), minus(reduced, turned))
    }
}

#[target_feature(enable = "avx2,fma")]
fn add_rows(field: &Narrow, target: &mut [u64], weights: &[u64], rows: Rows<'_>) {
    let (modulus, whole) = (Modulus::of(field), target.len() / 4 * 4);
    let plain: smallvec::SmallVec<[f64; 32]> = weights.iter().map(|&own| field.least_residue(own) as f64).collect();
    if let [weight] = plain[..] {
        for (target, entries) in target.chunks_exact_mut(4).zip(rows.entries.chunks_exact(4)) {
            modulus.store(target, modulus.reduce(plus(load(target), modulus.mul(load(entries), splat(weight)))));
        }
    } else {
        let wide = target.len() / 16 * 16;
        for start in (0..wide).step_by(16) {
            add_columns::<4>(modulus, &mut target[start..], &plain, &rows.entries[start..], rows.stride);
        }
        for start in (wide..whole).step_by(4) {
            add_columns::<1>(modulus, &mut target[start..], &plain, &rows.entries[start..], rows.stride);
        }
    }
    portable::add_rows(field, &mut target[whole..], weights, Rows { entries: &rows.entries[whole..], ..rows });
}

/// In `N` vectors at a time, so that no sum waits for its last product.
#[inline]
#[target_feature(enable = "avx2,fma")]
fn add_columns<const N: usize>(modulus: Modulus, target: &mut [u64], weights: &[f64], entries: &[u64], stride: usize) {
    // A product is below 2^99 in size. Beside this offset it is rounded to a multiple of 2^51.
    let offset = splat(3.0 * (1u128 << 102) as f64);
    let mut sums = [splat(0.0); N];
    for part in 0..N {
        sums[part] = load(&target[4 * part..]);
    }
    for (group, weights) in weights.chunks(ROWS_AT_ONCE).enumerate() {
        let (mut high, mut low) = ([offset; N], [splat(0.0); N]);
        for (row, &weight) in weights.iter().enumerate() {
            let entries = &entries[(group * ROWS_AT_ONCE + row) * stride..][..4 * N];
            for part in 0..N {
                let lanes = load(&entries[4 * part..]);
                let raised = times_plus(lanes, splat(weight), high[part]);
                low[part] = plus(low[part], times_plus(lanes, splat(weight), minus(high[part], raised)));
                high[part] = raised;
            }
        }
        for part in 0..N {
            let both = plus(modulus.reduce(minus(high[part], offset)), modulus.reduce(low[part]));
            sums[part] = modulus.reduce(plus(sums[part], both));
        }
    }
    for part in 0..N {
        modulus.store(&mut target[4 * part..], sums[part]);
    }
}

#[target_feature(enable = "avx2,fma")]
fn add_power_sums(field: &Narrow, values: &[u64], ratios: &[u64], sums: &mut [u64]) {
    let (modulus, mut terms) = (Modulus::of(field), smallvec::SmallVec::<[(Lanes, Lanes); 16]>::new());
    let padded = |entries: &[u64]| std::array::from_fn::<_, 4, _>(|lane| entries.get(lane).copied().unwrap_or(0));
    for (values, ratios) in values.chunks(4).zip(ratios.chunks(4)) {
        terms.push((load(&padded(values)), load(&padded(ratios).map(|ratio| field.residue(ratio)))));
    }
    for sum in sums {
        let (mut total, mut lanes) = (splat(0.0), [0; 4]);
        // Seven residues and a reduced one sum exactly.
        for terms in terms.chunks_mut(7) {
            for (value, ratio) in terms {
                total = plus(total, *value);
                *value = modulus.mul(*value, *ratio);
            }
            total = modulus.reduce(total);
        }
        modulus.store(&mut lanes, total);
        *sum = lanes.iter().fold(*sum, |sum, &lane| field.add(sum, lane));
    }
}

#[target_feature(enable = "avx2,fma")]
fn multiply_entries(field: &Narrow, entries: &mut [u64], factors: &[u64], scale: u64) {
    let (modulus, scale) = (Modulus::of(field), splat(field.residue(field.residue(scale)) as f64));
    for (entries, factors) in entries.chunks_exact_mut(4).zip(factors.chunks_exact(4)) {
        let product = modulus.mul(load_bits(entries), modulus.reduce(load_bits(factors)));
        store_bits(entries, modulus.mul(product, scale));
    }
}

#[target_feature(enable = "avx2,fma")]
fn leave_transform(field: &Narrow, entries: &mut [u64]) {
    let modulus = Modulus::of(field);
    for entries in entries.chunks_exact_mut(4) {
        modulus.store(entries, modulus.reduce(load_bits(entries)));
    }
}

#[target_feature(enable = "avx2,fma")]
fn butterflies(field: &Narrow, kind: Butterfly, entries: &mut [u64], half: usize, twiddles: &[u64]) {
    let modulus = Modulus::of(field);
    if half < 4 {
        return short_butterflies(modulus, kind, entries, half, twiddles);
    }
    for (block, &twiddle) in entries.chunks_exact_mut(2 * half).zip(twiddles) {
        let ((low, high), twiddle) = (block.split_at_mut(half), splat(twiddle as i64 as f64));
        for (low, high) in low.chunks_exact_mut(4).zip(high.chunks_exact_mut(4)) {
            let (x, y) = modulus.butterfly(kind, load_bits(low), load_bits(high), twiddle);
            store_bits(low, x);
            store_bits(high, y);
        }
    }
}

/// The first halves of the blocks in 8 entries are gathered in one vector, and the second halves in another.
#[target_feature(enable = "avx2,fma")]
fn short_butterflies(modulus: Modulus, kind: Butterfly, entries: &mut [u64], half: usize, twiddles: &[u64]) {
    // Each of the two shuffles undoes itself.
    let shuffled = |a, b| match half {
        1 => (_mm256_unpacklo_pd(a, b), _mm256_unpackhi_pd(a, b)),
        _ => (_mm256_permute2f128_pd::<0x20>(a, b), _mm256_permute2f128_pd::<0x31>(a, b)),
    };
    for (entries, own) in entries.chunks_exact_mut(8).zip(twiddles.chunks_exact(4 / half)) {
        let twiddles = if half == 1 { [own[0], own[2], own[1], own[3]] } else { [own[0], own[0], own[1], own[1]] };
        let (x, y) = shuffled(load_bits(entries), load_bits(&entries[4..]));
        let (x, y) = modulus.butterfly(kind, x, y, load(&twiddles));
        let (a, b) = shuffled(x, y);
        store_bits(entries, a);
        store_bits(&mut entries[4..], b);
    }
}
