//! Every algorithm against the plain one.

use super::operands::Operands;
use super::packing::{Fields, Letters, Unpacked};
use super::triangle::Instructions;
use super::{array, interpolate, intervals, kronecker, plain};
use crate::error::Result;
use crate::random::Random;
use crate::sparse::testing::{EDGE_BITS, Recipe};
use crate::sparse::{Poly, TermList};

/// Runs `algorithm` on random operands of each recipe, with coefficients at the edges of each word size.
fn compare(recipes: &[Recipe], most_pairs: u64, algorithm: impl Fn(&Operands<'_>) -> Option<Result<TermList>>) {
    let mut random = Random(7);
    for recipe in recipes {
        let mut compared = 0;
        for (round, &bits) in EDGE_BITS.iter().enumerate() {
            let denominator_bits = [0, 0, 3, 0, 70][round % 5];
            let other_bits = EDGE_BITS[random.below(round as u64 + 1) as usize];
            let polys: Vec<[Poly; 2]> = (0..=random.below(most_pairs))
                .map(|_| [recipe.poly(&mut random, bits, denominator_bits), recipe.poly(&mut random, other_bits, 0)])
                .collect();
            let pairs: Vec<_> = polys.iter().map(|[a, b]| (a, b)).collect();
            let (variables, operands) = Operands::number(&pairs).unwrap();
            if let Some(terms) = algorithm(&operands) {
                let found = Poly::from_sorted(&variables, terms.unwrap()).unwrap();
                assert!(found == plain::sum_of_products(&pairs).unwrap(), "{recipe:?}, {bits} and {other_bits} bits");
                compared += 1;
            }
        }
        assert!(compared > 3, "{recipe:?} hardly suits the algorithm");
    }
}

const DENSE: Recipe = Recipe { variables: 3, factors: 3, terms: 40, exponents: &[1, 2, 3] };
const LINE: Recipe = Recipe { variables: 1, factors: 3, terms: 40, exponents: &[1, 2, 5, 9] };
const FORMS: Recipe = Recipe { variables: 3, factors: 4, terms: 30, exponents: &[1] };
const LAURENT: Recipe = Recipe { variables: 3, factors: 2, terms: 50, exponents: &[-2, -1, 1, 2] };
const WIDE: Recipe = Recipe { variables: 200, factors: 2, terms: 25, exponents: &[1] };
const TALL: Recipe = Recipe {
    variables: 2,
    factors: 1,
    terms: 25,
    exponents: &[1, 63, 64, 127, 128, 1 << 15, (1 << 30) - 1, 1 - (1 << 30)],
};
const WIDE_AND_TALL: Recipe = Recipe { variables: 40, factors: 3, terms: 20, exponents: &[-7, 1, 300] };

#[test]
fn bit_fields() {
    compare(&[DENSE, LAURENT, TALL], 3, |operands| Some(intervals::run_with(operands, &Fields::<1>::new(operands)?)));
    compare(&[Recipe { variables: 4, ..TALL }], 3, |operands| {
        Some(intervals::run_with(operands, &Fields::<2>::new(operands)?))
    });
    compare(&[WIDE], 1, |operands| Some(intervals::run_with(operands, &Fields::<4>::new(operands)?)));
}

#[test]
fn letters() {
    compare(&[FORMS, WIDE], 3, |operands| Some(intervals::run_with(operands, &Letters::<u64>::new(operands)?)));
    let longer = Recipe { factors: 3, exponents: &[1, 2], ..WIDE };
    compare(&[DENSE, longer], 3, |operands| Some(intervals::run_with(operands, &Letters::<u128>::new(operands)?)));
}

#[test]
fn unpacked_factors() {
    compare(&[LAURENT, WIDE_AND_TALL], 3, |operands| Some(intervals::run_with(operands, &Unpacked)));
}

#[test]
fn arrays() {
    compare(&[DENSE, LINE, LAURENT], 3, |operands| Some(array::Plan::new(operands)?.run()));
}

#[test]
fn interpolation() {
    let plane = Recipe { variables: 2, ..DENSE };
    for instructions in [Instructions::Portable, Instructions::best()] {
        compare(&[plane, LINE, FORMS], 1, |operands| Some(interpolate::Plan::new(operands, instructions)?.run()));
    }
}

#[test]
fn kronecker_substitution() {
    compare(&[Recipe { variables: 2, ..DENSE }, LINE], 1, |operands| Some(kronecker::Plan::new(operands)?.run()));
}

#[test]
fn whatever_is_chosen_cancels_to_zero() {
    let mut random = Random(3);
    for recipe in [DENSE, LINE, LAURENT, WIDE, TALL, WIDE_AND_TALL] {
        let [a, b] = [40, 70].map(|bits| recipe.poly(&mut random, bits, 2));
        assert!(a.mul(&b).unwrap() == plain::sum_of_products(&[(&a, &b)]).unwrap());
        assert!(Poly::sum_of_products(&[(&a, &b), (&b, &a.neg())]).unwrap() == Poly::default());
    }
}

#[test]
fn powers_are_repeated_products() {
    let mut random = Random(5);
    for recipe in [DENSE, LINE, LAURENT, WIDE] {
        let base = Recipe { terms: 4, ..recipe }.poly(&mut random, 33, 3);
        let mut expected = base.clone();
        for exponent in 2..8 {
            expected = plain::sum_of_products(&[(&expected, &base)]).unwrap();
            assert!(base.pow_by_multinomials(exponent).unwrap() == expected);
            assert!(base.pow_by_products(exponent).unwrap() == expected);
        }
    }
}

#[test]
fn division_undoes_a_product() {
    let mut random = Random(9);
    for recipe in [DENSE, LINE, LAURENT, WIDE] {
        let [a, b] = [5, 70].map(|bits| recipe.poly(&mut random, bits, 2));
        let product = a.mul(&b).unwrap();
        assert!(product.divide_exactly(&b).unwrap() == Some(a.clone()));
        let off_by_a_term = product.add(&a.select([0]).unwrap()).unwrap();
        assert!(off_by_a_term.divide_exactly(&b).unwrap().is_none());
    }
}
