//! AVX-512 multiplies eight pairs of 52-bit numbers in one instruction.
#![allow(unsafe_code)]

use std::arch::x86_64::{
    __m512i as Lanes, _mm512_add_epi64 as plus, _mm512_madd52hi_epu64 as add_high, _mm512_madd52lo_epu64 as add_low,
    _mm512_mask_storeu_epi64, _mm512_maskz_loadu_epi64, _mm512_min_epu64 as least, _mm512_permutex2var_epi64 as pick,
    _mm512_permutexvar_epi64, _mm512_reduce_add_epi64, _mm512_set1_epi64, _mm512_setzero_si512 as zero,
    _mm512_srli_epi64, _mm512_sub_epi64 as minus,
};

use super::{Butterfly, Rows};
use crate::number::modular::Narrow;

/// Proof that the processor has the instructions.
#[derive(Clone, Copy)]
pub struct Available(());

impl Available {
    pub fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512ifma")).then_some(Self(()))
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

/// The lanes that a slice of this length has.
#[inline]
fn mask(length: usize) -> u8 {
    ((1u32 << length.min(8)) - 1) as u8
}

/// The first eight, with zeros for those that are missing.
#[inline]
#[target_feature(enable = "avx512f")]
fn load(entries: &[u64]) -> Lanes {
    // SAFETY: the mask keeps the access within the slice.
    unsafe { _mm512_maskz_loadu_epi64(mask(entries.len()), entries.as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx512f")]
fn store(entries: &mut [u64], lanes: Lanes) {
    // SAFETY: the mask keeps the access within the slice.
    unsafe { _mm512_mask_storeu_epi64(entries.as_mut_ptr().cast(), mask(entries.len()), lanes) }
}

#[inline]
#[target_feature(enable = "avx512f")]
fn splat(value: u64) -> Lanes {
    _mm512_set1_epi64(value as i64)
}

#[derive(Clone, Copy)]
struct Modulus {
    prime: Lanes,
    inverse: Lanes,
}

impl Modulus {
    #[inline]
    #[target_feature(enable = "avx512f")]
    fn of(field: &Narrow) -> Self {
        Self { prime: splat(field.prime), inverse: splat(field.inverse) }
    }

    #[inline]
    #[target_feature(enable = "avx512f")]
    fn add(self, a: Lanes, b: Lanes) -> Lanes {
        least(plus(a, b), minus(plus(a, b), self.prime))
    }

    #[inline]
    #[target_feature(enable = "avx512f")]
    fn sub(self, a: Lanes, b: Lanes) -> Lanes {
        least(minus(a, b), plus(minus(a, b), self.prime))
    }

    /// Montgomery's reduction. Only 52 bits of `low` count, and `high` is below the prime.
    #[inline]
    #[target_feature(enable = "avx512f,avx512ifma")]
    fn reduce(self, low: Lanes, high: Lanes) -> Lanes {
        self.sub(high, add_high(zero(), add_low(zero(), low, self.inverse), self.prime))
    }

    #[inline]
    #[target_feature(enable = "avx512f,avx512ifma")]
    fn mul(self, a: Lanes, b: Lanes) -> Lanes {
        self.reduce(add_low(zero(), a, b), add_high(zero(), a, b))
    }

    #[inline]
    #[target_feature(enable = "avx512f,avx512ifma")]
    fn butterfly(self, kind: Butterfly, x: Lanes, y: Lanes, twiddle: Lanes) -> (Lanes, Lanes) {
        if kind == Butterfly::Transposed {
            return (self.add(x, y), self.mul(self.sub(x, y), twiddle));
        }
        let turned = self.mul(y, twiddle);
        (self.add(x, turned), self.sub(x, turned))
    }
}

#[target_feature(enable = "avx512f,avx512ifma")]
fn add_rows(field: &Narrow, target: &mut [u64], weights: &[u64], rows: Rows<'_>) {
    let whole = target.len() / 32 * 32;
    for start in (0..whole).step_by(32) {
        add_columns::<4, true>(field, &mut target[start..start + 32], weights, &rows.entries[start..], rows.stride);
    }
    let (rest, entries) = (&mut target[whole..], &rows.entries[whole..]);
    match rest.len().div_ceil(8) {
        0 => {}
        1 => add_columns::<1, false>(field, rest, weights, entries, rows.stride),
        2 => add_columns::<2, false>(field, rest, weights, entries, rows.stride),
        3 => add_columns::<3, false>(field, rest, weights, entries, rows.stride),
        _ => add_columns::<4, false>(field, rest, weights, entries, rows.stride),
    }
}

/// In `N` vectors at a time, so that no sum waits for its last product.
#[inline]
#[target_feature(enable = "avx512f,avx512ifma")]
fn add_columns<const N: usize, const IS_FULL: bool>(
    field: &Narrow,
    target: &mut [u64],
    weights: &[u64],
    entries: &[u64],
    stride: usize,
) {
    // So the compiler knows which vectors need no mask.
    let length = if IS_FULL { 8 * N } else { target.len().clamp(8 * N - 7, 8 * N) };
    let (target, mut low, mut high) = (&mut target[..length], [zero(); N], [zero(); N]);
    for (row, &weight) in weights.iter().enumerate() {
        let entries = &entries[row * stride..][..target.len()];
        for part in 0..N {
            let lanes = load(&entries[8 * part..]);
            (low[part], high[part]) =
                (add_low(low[part], lanes, splat(weight)), add_high(high[part], lanes, splat(weight)));
        }
    }
    // Each product adds less than a quarter of the prime to the high part.
    let (modulus, doublings) = (Modulus::of(field), weights.len().div_ceil(4).next_power_of_two().ilog2());
    for part in 0..N {
        let mut high = plus(high[part], _mm512_srli_epi64::<52>(low[part]));
        for shift in (0..doublings).rev() {
            high = least(high, minus(high, splat(field.prime << shift)));
        }
        let sum = modulus.add(load(&target[8 * part..]), modulus.reduce(low[part], high));
        store(&mut target[8 * part..], sum);
    }
}

#[target_feature(enable = "avx512f,avx512ifma")]
fn add_power_sums(field: &Narrow, values: &[u64], ratios: &[u64], sums: &mut [u64]) {
    let modulus = Modulus::of(field);
    let mut terms = smallvec::SmallVec::<[(Lanes, Lanes); 16]>::new();
    for (values, ratios) in values.chunks(8).zip(ratios.chunks(8)) {
        terms.push((load(values), load(ratios)));
    }
    let terms = &mut terms[..];
    for sum in sums {
        let mut total = zero();
        for (value, ratio) in terms.iter_mut() {
            total = plus(total, *value);
            *value = modulus.mul(*value, *ratio);
        }
        *sum = field.mul(field.element(*sum + _mm512_reduce_add_epi64(total) as u64), 1);
    }
}

#[target_feature(enable = "avx512f,avx512ifma")]
fn multiply_entries(field: &Narrow, entries: &mut [u64], factors: &[u64], scale: u64) {
    let modulus = Modulus::of(field);
    for (entries, factors) in entries.chunks_mut(8).zip(factors.chunks(8)) {
        store(entries, modulus.mul(modulus.mul(load(entries), load(factors)), splat(scale)));
    }
}

#[target_feature(enable = "avx512f,avx512ifma")]
fn butterflies(field: &Narrow, kind: Butterfly, entries: &mut [u64], half: usize, twiddles: &[u64]) {
    let modulus = Modulus::of(field);
    if half < 8 {
        return short_butterflies(modulus, kind, entries, half, twiddles);
    }
    for (block, &twiddle) in entries.chunks_exact_mut(2 * half).zip(twiddles) {
        let (low, high) = block.split_at_mut(half);
        for (low, high) in low.chunks_exact_mut(8).zip(high.chunks_exact_mut(8)) {
            let (x, y) = modulus.butterfly(kind, load(low), load(high), splat(twiddle));
            store(low, x);
            store(high, y);
        }
    }
}

/// The first halves of the blocks in 16 entries are gathered in one vector, and the second halves in another.
#[target_feature(enable = "avx512f,avx512ifma")]
fn short_butterflies(modulus: Modulus, kind: Butterfly, entries: &mut [u64], half: usize, twiddles: &[u64]) {
    let (mut blocks, mut sources, mut places) = ([0; 8], [0; 16], [0; 16]);
    for lane in 0..8 {
        let (block, within) = (lane >> half.ilog2(), lane & (half - 1));
        let first = 2 * half * block + within;
        (blocks[lane], sources[lane], sources[8 + lane]) = (block as u64, first as u64, (first + half) as u64);
        (places[first], places[first + half]) = (lane as u64, 8 + lane as u64);
    }
    let (blocks, sources, places) =
        (load(&blocks), [load(&sources), load(&sources[8..])], [load(&places), load(&places[8..])]);
    for (entries, twiddles) in entries.chunks_exact_mut(16).zip(twiddles.chunks_exact(8 / half)) {
        let (a, b, twiddles) = (load(entries), load(&entries[8..]), _mm512_permutexvar_epi64(blocks, load(twiddles)));
        let (x, y) = modulus.butterfly(kind, pick(a, sources[0], b), pick(a, sources[1], b), twiddles);
        store(entries, pick(x, places[0], y));
        store(&mut entries[8..], pick(x, places[1], y));
    }
}
