//! What the macros do beyond running a script. Their expansions must pass these lints.
#![deny(warnings, clippy::pedantic)]

use std::panic::catch_unwind;

use symachin::{Expr, Rule, expr, symachin};

fn panic_message<T>(work: impl FnOnce() -> T + std::panic::UnwindSafe) -> String {
    catch_unwind(work).err().and_then(|payload| payload.downcast_ref::<String>().cloned()).expect("a panic")
}

#[test]
fn labels_are_bindings() {
    symachin! {
        [1]: a + b;
        [1a]: $1^2;
        [3.a]: 2*$1;
        [type] define a -> b; end
        [parts] group $1a by [even] a^2; [rest] other; end
        [Capital]: 1; [self]: 2; ["two words"]: 3; [ξ]: 4;
        [p]: 1; [q]: 1; [r]: 1; [s]: 1; [t]: 1;
    }
    let rule: &Rule = &r#type;
    assert_eq!(_1.apply(rule).unwrap(), expr!(2 * b));
    assert_eq!([_1a, _3_a, parts_even], [expr!((a + b) ^ 2), expr!(2 * a + 2 * b), expr!(1)]);
    assert_eq!(Capital + self_ + two_words + ξ, Expr::from(10));
}

#[test]
fn the_three_spellings_mean_the_same() {
    symachin! { [plain]: x < 1; }
    symachin!(< [round]: x < 1; >);
    symachin! {< [curly]: x < 1;>}
    assert_eq!([&round, &curly], [&plain; 2]);
}

#[test]
fn rust_values_are_borrowed_and_bindings_reach_the_next_block() {
    let (n, weights, cx) = (2_usize, vec![0.5, 0.25], expr!(w));
    symachin! {
        [1]: (x + $cx)^$n;
        [drop] define w -> 0; end
        [count]: ${_1.term_count()} + ${let half = n / 2; half * half};
    }
    symachin! {
        [2] apply $drop to $1;
        assert $2 + dot($weights, [2, 4]) = x^${n} + 2;
        for i in 0..$n do [count]: $count + ${count.to_i64().unwrap()}; end
    }
    assert_eq!((count, weights.len(), cx), (Expr::from(16), 2, expr!(w)));
}

#[test]
fn what_needs_a_rust_value_panics_at_run_time_with_the_diagnostic() {
    let (n, line) = (3, line!());
    let message = panic_message(|| {
        symachin! { assert (a + 1)^$n = a^3 + 1; }
    });
    assert!(message.starts_with("error: the two sides are not equal"), "{message}");
    assert!(
        message.contains(&format!("macros.rs:{}:28", line + 2)) && message.contains("assert (a + 1)^$n = a^3 + 1;"),
        "{message}"
    );
    assert!(message.contains("left - right = 3 * a^2 + 3 * a"), "{message}");
    assert!(panic_message(|| expr!(1 / ($n - 3))).contains("division by zero"));
}

#[test]
fn what_exceeds_the_budget_is_checked_at_run_time() {
    let message = panic_message(|| {
        symachin! { assert (1 + a + b + c)^30 * (2 + a + b + c)^30 = 0; }
    });
    assert!(message.contains("(39711 terms)"), "{message}");
}

#[test]
fn comments_and_words_are_read_as_in_a_file() {
    symachin! {
        # A comment (with brackets; and $ signs) = [1]: 2
        [1]: 3.4E-4*d.e + r"\alpha" + .5*x; # Another.
        [2]: [i for i in 0..=2];
    }
    assert_eq!(_1, r#"0.00034*d.e + "\alpha" + x/2"#.parse().unwrap());
    assert_eq!(_2, Expr::list(0..3).unwrap());
}

macro_rules! doubled {
    ($label:ident, $value:expr) => {
        symachin! { [$label]: 2 * $value; }
    };
}

#[test]
fn the_macro_can_be_called_from_another() {
    doubled!(twice, x + 1);
    assert_eq!(twice, expr!(2 * x + 2));
}

#[allow(non_upper_case_globals, dead_code)]
const x: f64 = 0.0;

symachin! {
    /// With only an `export`, a block may stand among items.
    export fn lone(x, type, "two words", t1) = [[x/type, -x^2], [ifelse(x > 0, log(x), "two words"), B(t1) + erf(t1)]];
}

#[test]
fn an_exported_function_is_plain_rust() {
    let function: fn(f64, f64, f64, f64) -> [[f64; 2]; 2] = lone;
    assert_eq!(format!("{:?}", function(-3.0, 2.0, 7.0, 0.0)), "[[-1.5, -9.0], [7.0, 1.0]]");
    symachin! {
        [e]: Fermi(u) * gamma(v) + sqrt(u^2 + v^2) + mod(u, v) + kahan3(u, v, 1);
        export fn mixed(u, v) = $e;
    }
    assert!((mixed(-0.75, 2.5) - e.eval(&[("u", -0.75), ("v", 2.5)]).unwrap()).abs() < 1e-12);
}

#[test]
fn labels_that_only_feed_an_export_are_never_multiplied_out() {
    symachin! {
        [q]: symbols(q, 2);
        [orbit]: $q[0];
        for turn in 0..60 do [orbit]: $orbit^2 + $q[1]; end
        export fn slopes<f32>($q) = grad($orbit, $q);
    }
    // 1/2 is a fixed point of z^2 + 1/4, with slope 1.
    assert_eq!(format!("{:?}", slopes(&[0.5, 0.25])), "[1.0, 60.0]");
}

const POWER: u32 = 2;

symachin! {
    /// Each of its asserts is a test.
    pub mod square {
        [1]: (a + b)^$POWER;
        [swap] define a -> b; b -> a; end
        [swapped] apply $swap to $1;
        assert $swapped = $1;
        const assert (a - b)^2 = (b - a)^2;
        for n in 1..3 do eval $1 with a = n; b = n; assert 4*n^2; end
        include "scripts/included/parts.sm"
    }

    mod empty {}
}

#[test]
fn a_module_has_a_function_for_each_label() {
    assert_eq!(square::_1().apply(&square::swap()).unwrap(), expr!(a ^ 2 + 2 * a * b + b ^ 2));
    assert_eq!(square::area(), expr!(w * h + h));
}

#[test]
fn tokens_need_no_places_of_their_own() {
    respan::respan! {
        symachin! {
            # The first comment; it is no statement.
            [p] group x^2 + y by [sq] x^2; [rest] other; end
            # [half]: 0;
            [half]: .5*$p.sq # in the middle
                + d.e - d.e;
        }
    }
    assert_eq!(half, expr!(1 / 2));
    respan::from_text!(
        "symachin! { include scripts/included/beside-it.v2.sm ~ [1.a]: .5*d.e; ~ [sum]: $1.a + sum([i for i in 0..3]) + $beside; assert .5 < 1; }"
    );
    assert_eq!(sum.to_string(), "1/2 * d.e + 10");
}

#[test]
fn no_statement_is_lost_in_another_macro() {
    macro_rules! count {
        ($total:ident, $dollar:tt: $($term:literal $field:ident)*) => {
            symachin! {
                [$total]: 0;
                $( [$total]: $dollar $total + $term*d.$field; # adds $term to it
                )*
            }
        };
    }
    count!(total, $: 1 a 2 b);
    assert_eq!(total.to_string(), "d.a + 2 * d.b");
}

symachin! {
    mod with_attributes {
        #![allow(clippy::all)]
        #[inline(never)]
        #[cfg(test)]
        export fn present(x) = x + 1;
        #[cfg(any())]
        export fn absent(x) = x;
        #[put_aside]: 1/0;
        # [also] a comment
    }
}

#[test]
fn attributes_carry_over_to_exports() {
    fn absent() -> bool {
        true
    }
    symachin! { #[cfg(any())] export fn absent(x) = x; }
    assert!(absent());
    assert_eq!(with_attributes::present(1.0).to_bits(), 2f64.to_bits());
}
