//! The special functions that a target's own library lacks.

use symachin_algebra::program::{Op, Routine};
use symachin_algebra::special;

use super::Language;

/// A text, with the functions that it defines for others.
type Piece = (&'static [&'static str], &'static str);

/// The library itself takes these from `libm`.
const RUST: [Piece; 2] =
    [(&["erf", "erfc"], include_str!("support/erf.rs")), (&["gamma", "binomial"], include_str!("support/gamma.rs"))];

macro_rules! pieces {
    ($ending:literal: $($file:literal $($function:literal)*,)*) => {
        &[$((&[$($function),*], include_str!(concat!("support/", $file, $ending))),)*]
    };
}

const C: &[Piece] = pieces! { ".c":
    "bernoulli" "sm_bernoulli",
    "binomial" "sm_binomial",
    "fermi" "sm_fermi" "sm_inverse_fermi",
    "modulo" "sm_modulo",
    "polygamma" "sm_polygamma",
};

const PYTHON: &[Piece] = pieces! { ".py":
    "bernoulli" "_bernoulli",
    "binomial" "_binomial",
    "fermi" "_fermi" "_inverse_fermi",
    "whole" "_floor" "_modulo",
    "polygamma" "_polygamma",
};

pub fn needed(language: Language, routines: &[&Routine]) -> Vec<String> {
    let ops = routines.iter().flat_map(|routine| routine.program.used_ops());
    let called: Vec<&str> = ops
        .filter_map(|op| if let Op::Call(builtin, _) = op { Some(language.function_name(*builtin)) } else { None })
        .collect();
    let all = match language {
        Language::Rust => &[&RUST[..], &special::SOURCES].concat(),
        Language::C => C,
        Language::Python => PYTHON,
    };
    let texts =
        all.iter().filter(|piece| piece.0.iter().any(|function| called.contains(function))).map(|piece| piece.1);
    if language != Language::Rust {
        return texts.map(String::from).collect();
    }
    let lines = texts.flat_map(|text| text.trim_start_matches("use super::gamma;").trim_start().lines().chain([""]));
    let body: String =
        lines.map(|line| if line.is_empty() { "\n".to_owned() } else { format!("    {line}\n") }).collect();
    let module = format!("#[allow(dead_code, clippy::all, clippy::pedantic)]\nmod special {{\n{}\n}}", body.trim_end());
    (!body.is_empty()).then_some(module).into_iter().collect()
}
