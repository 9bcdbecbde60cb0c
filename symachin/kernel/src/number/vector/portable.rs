use super::{Butterfly, Rows};
use crate::number::modular::Narrow;

pub fn add_rows(field: &Narrow, target: &mut [u64], weights: &[u64], rows: Rows<'_>) {
    if let [weight] = *weights {
        return target
            .iter_mut()
            .zip(rows.entries)
            .for_each(|(own, &entry)| *own = field.add(*own, field.mul(weight, entry)));
    }
    let whole = target.len() / 4 * 4;
    (0..whole).step_by(4).for_each(|start| add_columns::<4>(field, target, start, weights, rows));
    (whole..target.len()).for_each(|start| add_columns::<1>(field, target, start, weights, rows));
}

#[inline]
fn add_columns<const N: usize>(field: &Narrow, target: &mut [u64], start: usize, weights: &[u64], rows: Rows<'_>) {
    let mut sums = [0u128; N];
    for (row, &weight) in weights.iter().enumerate() {
        let entries = &rows.entries[start + row * rows.stride..][..N];
        sums.iter_mut().zip(entries).for_each(|(sum, &entry)| *sum += u128::from(weight) * u128::from(entry));
    }
    target[start..].iter_mut().zip(sums).for_each(|(own, sum)| *own = field.add(*own, field.of_products(sum)));
}

pub fn add_power_sums(field: &Narrow, values: &[u64], ratios: &[u64], sums: &mut [u64]) {
    let mut values = smallvec::SmallVec::<[u64; 32]>::from_slice(values);
    for sum in sums {
        let mut total = *sum;
        for (value, &ratio) in values.iter_mut().zip(ratios) {
            total += *value;
            *value = field.mul(*value, ratio);
        }
        *sum = field.mul(field.element(total), 1);
    }
}

pub fn butterflies(field: &Narrow, kind: Butterfly, entries: &mut [u64], half: usize, twiddles: &[u64]) {
    for (block, &twiddle) in entries.chunks_exact_mut(2 * half).zip(twiddles) {
        let (low, high) = block.split_at_mut(half);
        for (x, y) in low.iter_mut().zip(high) {
            (*x, *y) = match kind {
                Butterfly::Forward => {
                    let turned = field.mul(twiddle, *y);
                    (field.add(*x, turned), field.sub(*x, turned))
                }
                Butterfly::Transposed => (field.add(*x, *y), field.mul(twiddle, field.sub(*x, *y))),
            };
        }
    }
}
