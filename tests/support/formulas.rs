//! Random formulas in `x`, `y` and `z`, as text.

use proptest::prelude::*;
use proptest::sample::select;

fn leaf() -> impl Strategy<Value = String> {
    select(&["x", "y", "z", "x", "y", "1", "2", "3", "(-2)", "(1/3)", "0.7"][..]).prop_map(String::from)
}

/// Each `#` in a form takes a smaller formula.
pub fn formula(forms: &'static [&'static [&'static str]], depth: u32) -> impl Strategy<Value = String> {
    leaf().prop_recursive(depth, 24, 3, move |inner| {
        let fill = |(form, parts): (&str, [String; 4])| {
            parts.iter().fold(format!("({form})"), |text, part| text.replacen('#', part, 1))
        };
        (select(forms).prop_flat_map(select), [(); 4].map(|()| inner.clone())).prop_map(fill)
    })
}

pub const RING: &[&str] = &["# + #", "# - #", "#*#", "-#", "#^2", "# + #*#"];
pub const FRACTIONS: &[&str] = &["#/#", "#/(# + x)", "#^-2", "1/(# - y)"];
pub const SMOOTH: &[&str] = &[
    "exp(#)",
    "log(#)",
    "sqrt(#)",
    "sin(#)",
    "cos(#)",
    "tan(#)",
    "asin(#)",
    "acos(#)",
    "atan(#)",
    "atan2(#, #)",
    "sinh(#)",
    "cosh(#)",
    "tanh(#)",
    "asinh(#)",
    "acosh(#)",
    "atanh(#)",
    "#^(3/2)",
    "#^(-1/3)",
    "2^#",
    "(x^2 + 1)^#",
    "keep(#)",
    "kahan3(#, #, #)",
    "kahan4(#, #, #, #)",
    "pi*#",
];
pub const SPECIAL: &[&str] = &[
    "erf(#)",
    "erfc(#)",
    "derfdx(#)",
    "gamma(#)",
    "polygamma(1, #)",
    "B(#)",
    "dBdx(#)",
    "partial(B(#), 2)",
    "Fermi(#)",
    "dFermidx(#)",
    "InvFermi(#)",
    "dInvFermidx(#)",
    "factorial(#)",
    "binomial(x + 5, #)",
];
pub const PIECEWISE: &[&str] = &[
    "abs(#)",
    "sgn(#)",
    "step(#)",
    "min(#, #)",
    "max(#, #)",
    "floor(#)",
    "mod(#, 2)",
    "ifelse(x > #, #, #)",
    "ifelse(y > 0, log(y)*#, sqrt(-y))",
    "if(x < 0 && y >= # || !(z <= 0), #)",
    "(# != x)*#",
];
