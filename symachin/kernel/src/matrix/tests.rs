use super::*;
use crate::number::Rational;
use crate::number::modular::Narrow;
use crate::random::Random;
use crate::sparse::testing::Recipe;

#[test]
fn interpolation_agrees_with_elimination() {
    let mut random = Random(31);
    for round in 0..12 {
        let (size, sides) = (2 + round % 4, round % 3);
        let recipe = Recipe { variables: 1 + round as u64 % 3, factors: 1, terms: 2, exponents: &[1, 2] };
        let mut row =
            || Vec::from_iter((0..size + sides).map(|_| recipe.poly(&mut random, [1, 40][round % 2], round % 3)));
        let matrix: Rows<u32> = (0..size).map(|_| row()).collect();
        let found = Some(Plan::new(&matrix).unwrap().unwrap().run().unwrap()).filter(|found| !found.0.is_zero());
        assert!(found == fraction_free::solve(matrix).unwrap(), "round {round}");
    }
}

#[test]
fn primes_agree_with_elimination() {
    let mut random = Random(32);
    let unlucky = Narrow::all().take(3).fold(Rational::ONE, |product, field| &product * &(field.prime as i64).into());
    for round in 0..24 {
        let (size, spread) = ([1, 3, 6, 19][round % 4], [2, 1000, 1 << 40][round % 3]);
        let mut entry = || {
            Rational::ratio(
                random.below(spread) as i64 - spread as i64 / 2,
                1 + random.below(1 + round as u64 % 5) as i64,
            )
        };
        let mut rows: Vec<Vec<Rational>> = (0..size).map(|_| (0..size + 2).map(|_| entry()).collect()).collect();
        if round % 2 == 1 {
            // The matrix is then singular modulo the first primes.
            rows.iter_mut().for_each(|row| row[0] = &row[0] * &unlucky);
        }
        let polys: Rows<u32> = rows.iter().map(|row| row.iter().map(Poly::constant).collect()).collect();
        let wanted = fraction_free::solve(polys).unwrap();
        let determinant = wanted.as_ref().map_or(Rational::ZERO, |found| found.0.as_constant().unwrap());
        assert_eq!(
            numbers::determinant(&Vec::from_iter(rows.iter().map(|row| row[..size].to_vec()))).unwrap(),
            determinant
        );
        let quotient = |numerator: &Poly| numerator.as_constant().unwrap().divide(&determinant).unwrap();
        let wanted =
            wanted.map(|found| Vec::from_iter(found.1.iter().map(|row| Vec::from_iter(row.iter().map(quotient)))));
        assert_eq!(numbers::solve(&rows).unwrap(), wanted);
    }
}
