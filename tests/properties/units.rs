use proptest::prelude::*;

use crate::law::Case::Compared;
use crate::law::holds;
use crate::support::{capturing, printed};

/// The same physics, with base units that are these multiples of the metre, the second and the kilogram.
fn converted([length, time, mass]: [&str; 3], [a, b, c]: [i32; 3], speed: u32) -> String {
    printed(&format!(
        "unit base_length; unit base_time; unit base_mass;
        unit metre = base_length/({length}); unit second = base_time/({time}); unit kilogram = base_mass/({mass});
        unit joule = kilogram*metre^2/second^2; unit foot = 0.3048*metre; unit hour = 3600*second;
        printf convert((3*foot + metre)^({a}/2) * hour^({b}/3) * joule^{c}, metre^({a}/2) * second^({b}/3) * joule^{c});
        eval convert(m*v^2/2*exp(-v*t/d) + m*sqrt(v^4 + (d/t)^4), joule)
        with m = 2*kilogram; v = {speed}*foot/second; t = hour/3600; d = 50*metre; end"
    ))
}

#[test]
fn rescaling_the_base_units_changes_no_converted_result() {
    let inputs = ([(); 3].map(|()| (1..2000, 1..2000)), [-3..4, -3..4, -3..4], 1u32..100);
    holds(40, inputs, |(scales, exponents, speed)| {
        let scales = scales.map(|(above, below): (i32, i32)| format!("{above}/{below}"));
        assert_eq!(
            converted(scales.each_ref().map(String::as_str), exponents, speed),
            converted(["1"; 3], exponents, speed)
        );
        Ok(Compared)
    });
}

#[test]
fn the_order_of_statements_does_not_matter() {
    let inputs = (
        Just(vec!["[1]: a*b + metre^2;", "[2]: a/b + c;", "[3]: exp(c*d/second);", "declare d :: second;"])
            .prop_shuffle(),
        0usize..5,
    );
    holds(40, inputs, |(mut statements, place)| {
        assert_eq!(printed(&format!("import si; {} printf dimension(a);", statements.concat())), "metre");
        statements.insert(place, "[4]: b + d;");
        let outcome = capturing().run_str(&format!("import si; {}", statements.concat()));
        assert_eq!(outcome.unwrap_err().kind(), symachin::ErrorKind::Dimension);
        Ok(Compared)
    });
}
