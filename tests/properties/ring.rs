use proptest::prelude::*;
use symachin::{Expr, Rule};

use crate::formulas::{FRACTIONS, PIECEWISE, RING, SMOOTH, SPECIAL, formula};
use crate::law::Case::{Compared, Skipped};
use crate::law::holds;

fn polynomial() -> impl Strategy<Value = Expr> {
    let coefficient = prop_oneof![(-9i128..9), any::<i64>().prop_map(i128::from), any::<i128>()];
    let symbol = prop::sample::select(
        &["a", "b", "a2", "a10", "β", "B'", "two words", "end", "2x", "d.e", "1e", "x²", "..", ""][..],
    );
    let term =
        (coefficient, prop_oneof![Just(1u64), 1u64..5, Just(u64::MAX)], prop::collection::vec((symbol, 1u32..5), 0..3))
            .prop_map(|(above, below, powers)| {
                powers.into_iter().map(|(name, exponent)| Expr::symbol(name).pow(exponent).unwrap()).product::<Expr>()
                    * above
                    / below
            });
    prop::collection::vec(term, 0..10).prop_map(|terms| terms.into_iter().sum())
}

#[test]
fn polynomials_are_a_commutative_ring() {
    let inputs = (polynomial(), polynomial(), polynomial());
    holds(64, inputs, |(a, b, c)| {
        assert_eq!(&a + &b, &b + &a);
        assert_eq!(&a * &b, &b * &a);
        assert_eq!((&a + &b) + &c, &a + (&b + &c));
        assert_eq!((&a * &b) * &c, &a * (&b * &c));
        assert_eq!(&a * (&b + &c), &a * &b + &a * &c);
        assert_eq!([&a + 0, &a * 1, &a + -&a], [a.clone(), a.clone(), 0.into()]);
        assert_eq!(a.pow(3)?, &a * &a * &a);
        Ok(Compared)
    });
}

#[test]
fn substitution_respects_sums_and_products() {
    let inputs = (polynomial(), polynomial(), formula(&[RING], 2));
    holds(64, inputs, |(a, b, value)| {
        let rule = Rule::new([(Expr::symbol("a"), value.parse()?), (Expr::symbol("b"), Expr::symbol("a") + 1)])?;
        assert_eq!((&a * &b + &a).apply(&rule)?, a.apply(&rule)? * b.apply(&rule)? + a.apply(&rule)?);
        Ok(Compared)
    });
}

#[test]
fn groups_add_up_to_the_whole() {
    let inputs = polynomial();
    holds(64, inputs, |a| {
        let keys: [Expr; 3] = ["a^2", "a*b", "b"].map(|key| key.parse().unwrap());
        assert_eq!(
            a.group(&keys)?
                .iter()
                .zip(keys.into_iter().chain([1.into()]))
                .map(|(group, key)| group * key)
                .sum::<Expr>(),
            a
        );
        Ok(Compared)
    });
}

#[test]
fn a_polynomial_is_read_back_as_it_is_printed() {
    let inputs = polynomial();
    holds(64, inputs, |a| {
        assert_eq!(&format!("{a}").parse::<Expr>()?, &a);
        assert_eq!(&format!("{a:#}").parse::<Expr>()?, &a);
        Ok(Compared)
    });
}

#[test]
fn any_expression_is_read_back_as_it_is_printed() {
    let inputs = formula(&[RING, FRACTIONS, SMOOTH, SPECIAL, PIECEWISE], 3);
    holds(600, inputs, |text| {
        let Ok(expr) = text.parse::<Expr>() else { return Ok(Skipped) };
        assert_eq!(&format!("{expr}").parse::<Expr>()?, &expr);
        assert_eq!(&format!("{expr:#}").parse::<Expr>()?, &expr);
        Ok(Compared)
    });
}
