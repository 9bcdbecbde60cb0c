//! The matcher finds exactly the matches that trying every assignment does.

use std::collections::BTreeSet;

use proptest::sample::subsequence;
use symachin_algebra::expr::{Builtin, Call, Expr, Result};
use symachin_algebra::pattern::Pattern;

use crate::law::Case::Compared;
use crate::law::holds;
use crate::support::{parse, printed};

use proptest::prelude::*;

type Join = fn(&[Expr]) -> Result<Expr>;

fn scalar(text: &str) -> Expr {
    parse(text).as_array().as_scalar().unwrap().clone()
}

fn call(name: &str, argument: Expr) -> Expr {
    Call::user(name.into(), vec![argument]).evaluate().unwrap()
}

/// Wildcard 0 stands in `sin(?0)` if `has_call`, and the others stand alone.
fn compare(
    items: &[&str],
    fixed: Option<&str>,
    has_call: bool,
    lone: usize,
    join: Join,
) -> std::result::Result<(), TestCaseError> {
    let (items, first): (Vec<Expr>, _) = (items.iter().map(|item| scalar(item)).collect(), usize::from(has_call));
    let mut parts: Vec<Expr> = (first..first + lone).map(Pattern::wildcard).chain(fixed.map(scalar)).collect();
    parts.extend(has_call.then(|| Builtin::Sin.of(&Pattern::wildcard(0)).unwrap()));

    // Every item goes to one part. A wildcard alone takes at least one, and only one of them takes more.
    let mut wanted = BTreeSet::new();
    for code in 0..parts.len().pow(items.len() as u32) {
        let taken = |part: usize| {
            (0..items.len())
                .filter(|&item| code / parts.len().pow(item as u32) % parts.len() == part)
                .map(|item| items[item].clone())
                .collect()
        };
        let shares: Vec<Vec<Expr>> = (0..parts.len()).map(taken).collect();
        let argument = shares
            .last()
            .filter(|share| share.len() == 1)
            .and_then(|share| share[0].as_atom()?.argument_of(Builtin::Sin));
        let is_match = shares.iter().all(|share| !share.is_empty())
            && shares[..lone].iter().filter(|share| share.len() > 1).count() <= 1
            && fixed.is_none_or(|fixed| shares[lone] == [scalar(fixed)])
            && (!has_call || argument.is_some());
        if is_match {
            wanted.insert(
                argument
                    .filter(|_| has_call)
                    .cloned()
                    .into_iter()
                    .chain(shares[..lone].iter().map(|share| join(share).unwrap()))
                    .collect::<Vec<_>>(),
            );
        }
    }

    let (pattern, target) = (Pattern::new(call("f", join(&parts)?), first + lone)?, call("f", join(&items)?));
    let mut found = BTreeSet::new();
    pattern.match_atom(&target.atoms()[0], &mut |bindings| {
        found.insert(bindings.iter().flatten().cloned().collect::<Vec<_>>());
        false
    })?;
    let shown = |all: BTreeSet<Vec<Expr>>| {
        all.iter().map(|one| one.iter().map(Expr::to_string).collect::<Vec<_>>()).collect::<Vec<_>>()
    };
    prop_assert_eq!(shown(found), shown(wanted));
    Ok(())
}

#[test]
fn in_sums() {
    let inputs = (
        subsequence(vec!["a", "2*b", "c*d", "sin(a)", "sin(b + 1)", "3*sin(c)", "-5"], 1..=5),
        prop::option::of(Just("a")),
        any::<bool>(),
        1usize..=3,
    );
    holds(200, inputs, |(items, fixed, has_call, lone)| {
        compare(&items, fixed, has_call, lone, Expr::sum)?;
        Ok(Compared)
    });
}

#[test]
fn in_products() {
    let inputs = (
        subsequence(vec!["a", "b^2", "1/c", "sin(a)", "sin(b + 1)", "sqrt(d)", "-5"], 1..=5),
        prop::option::of(Just("a")),
        any::<bool>(),
        1usize..=3,
    );
    holds(200, inputs, |(items, fixed, has_call, lone)| {
        compare(&items, fixed, has_call, lone, Expr::product)?;
        Ok(Compared)
    });
}

/// The guard admits one pair of factors, so a match must be found exactly when both are there.
#[test]
fn at_the_top_whatever_the_order_and_the_names() {
    let inputs = (
        subsequence(vec![1, 2, 3, 4, 5], 1..=5).prop_shuffle(),
        (1..=5, 1..=5),
        Just(vec!["a", "b", "x"]).prop_shuffle(),
        any::<bool>(),
    );
    holds(200, inputs, |(present, (i, j), names, is_sum)| {
        let (sign, [a, b]) = (if is_sum { "+" } else { "*" }, [names[0], names[1]]);
        let join = |numbers: &[i32], hit: &[&str]| {
            numbers
                .iter()
                .map(|n| format!("f({n})"))
                .chain(hit.iter().map(|hit| hit.to_string()))
                .collect::<Vec<_>>()
                .join(sign)
        };
        let others: Vec<i32> = present.iter().copied().filter(|&n| n != i && n != j).collect();
        let wanted =
            if i != j && others.len() + 2 == present.len() { join(&others, &["hit"]) } else { join(&present, &[]) };
        let rule = format!("f(?{a}) {sign} f(?{b}) -> hit when ?{a} == {i} && ?{b} == {j}");
        assert_eq!(
            printed(&format!("[1] replace {rule} in x*({}); printf $1 - x*({wanted});", join(&present, &[]))),
            "0"
        );
        Ok(Compared)
    });
}
