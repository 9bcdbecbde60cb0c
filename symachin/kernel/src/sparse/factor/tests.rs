use super::*;
use crate::sparse::testing::Recipe;

fn number(value: i64) -> Poly {
    Poly::constant(&value.into())
}

fn product(factors: &[(Poly, u32)]) -> Poly {
    factors.iter().fold(number(1), |product, (factor, count)| product.mul(&factor.pow(*count as i32).unwrap()).unwrap())
}

fn assert_found(planted: &[(Poly, u32)], first_bits: u32) {
    let found = powers_in(&product(planted), first_bits).unwrap();
    assert!(found.len() == planted.len() && planted.iter().all(|power| found.contains(power)));
}

/// Irreducible by Eisenstein's criterion at 2, in variable 0.
fn eisenstein(random: &mut Random, variables: u64, degree: i32, bits: usize) -> Poly {
    let others = Recipe { variables, factors: 2, terms: 4, exponents: &[1, 2] }.poly(random, bits, 0);
    let middle = others.mul(&Poly::power_of(0, 1)).unwrap().scale(&2.into()).unwrap();
    // The leading coefficient is odd, and has no factor in common with the constant term.
    let lead = if variables > 1 {
        Poly::power_of(1, 1).add(&number(1 + 2 * random.below(50) as i64)).unwrap()
    } else {
        number(3)
    };
    let poly = lead.mul(&Poly::power_of(0, degree + 5)).unwrap().add(&middle).unwrap().add(&number(2)).unwrap();
    poly.split_common_term().unwrap().1
}

#[test]
fn planted_factors_are_found_from_any_point() {
    let mut random = Random(21);
    for round in 0..24 {
        let mut power = |degree| {
            (
                eisenstein(&mut random, 1 + round % 4, degree, [3, 70][round as usize / 4 % 2]),
                1 + u32::from(round % 5 == 0),
            )
        };
        // With no bits, the first point is (2, ..., 2), at which terms cancel.
        assert_found(&Vec::from_iter((1..3 + round as i32 % 2).map(&mut power)), [0, FIRST_BITS][round as usize / 12]);
    }
}

#[test]
fn an_image_may_have_more_factors_than_the_polynomial() {
    let (x, y) = (Poly::power_of(0, 2), Poly::power_of(1, 3));
    // At y = 2 these are x^2 - 9 and x^2 - 4.
    assert_found(
        &[(x.sub(&y).unwrap().sub(&number(1)).unwrap(), 1), (x.sub(&y).unwrap().add(&number(4)).unwrap(), 1)],
        0,
    );
}

/// The product of `x + shift ± sqrt(2) ± sqrt(3) ...`, which has only factors of degree 1 and 2 modulo any prime.
fn swinnerton_dyer(primes: &[i64], shift: i64) -> Poly {
    let x = Poly::power_of(0, 1);
    primes.iter().fold(x.add(&number(shift)).unwrap(), |poly, &prime| {
        // Horner's scheme at x + sqrt(prime), in its two parts.
        let (mut even, mut odd) = (number(0), number(0));
        for power in (0..=poly.degree_in(&0) as i32).rev() {
            let own = (0..poly.len()).find(|&term| poly.monomial(term).exponent_of(0) == power);
            let own = own.map_or(number(0), |term| Poly::constant(&poly.coefficient(term)));
            let next = Poly::sum_of_products(&[(&even, &x), (&odd, &number(prime)), (&own, &number(1))]).unwrap();
            (even, odd) = (next, odd.mul(&x).unwrap().add(&even).unwrap());
        }
        even.pow(2).unwrap().sub(&odd.pow(2).unwrap().mul(&number(prime)).unwrap()).unwrap()
    })
}

#[test]
fn many_modular_factors_are_recombined() {
    assert_found(&[(swinnerton_dyer(&[2, 3, 5, 7, 11], 0), 1)], 0);
    assert_found(
        &[
            (swinnerton_dyer(&[2, 3, 5, 7], 0), 1),
            (swinnerton_dyer(&[2, 3, 5, 11], 1), 1),
            (swinnerton_dyer(&[2, 3], 5), 2),
        ],
        0,
    );
}

#[test]
fn a_power_less_one_has_a_factor_for_each_divisor() {
    for power in [1, 2, 12, 60, 97, 105] {
        let poly = Poly::power_of(0, power).sub(&number(1)).unwrap();
        let found = poly.factorise().unwrap().powers;
        assert!(found.len() == (1..=power).filter(|divisor| power % divisor == 0).count() && product(&found) == poly);
    }
}
