//! The built-in functions. To add one, add a row.

use super::Dimensions::{Chosen, Compared, Pure, Rewritten, Shared, Tested};
use super::Float::{Binary, Derived, Inline, Unary};
use super::Notation::{Fenced, Infix, Named, Prefix};
use super::Parity::{Even, Neither, Odd};
use super::{Call, Row, elementary, piecewise, whole};
use crate::error::{Error, Result};
use crate::expr::Expr;
use crate::special;

const DEFAULT: Row = Row {
    name: "",
    parameters: &[],
    summary: "",
    exact: |_| Ok(None),
    parity: Neither,
    derivative: None,
    opened: None,
    float: Inline,
    dimensions: Pure,
    notation: Named(""),
};

const CONSTANT: Option<super::Partial> = Some(|_, _| Ok(Expr::zero()));

macro_rules! builtins {
    ($($variant:ident $name:literal ($($parameter:ident),*) $summary:literal { $($field:ident: $value:expr,)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Builtin { $($variant,)* }

        use Builtin::{$($variant,)*};

        impl Builtin {
            pub const ALL: &[Self] = &[$($variant,)*];

            pub fn row(self) -> &'static Row {
                static ROWS: &[Row] = &[$(
                    Row { name: $name, parameters: &[$(stringify!($parameter)),*], summary: $summary, $($field: $value,)* ..DEFAULT },
                )*];
                &ROWS[self as usize]
            }
        }
    };
}

/// `(constant + sign * x^2)^exponent`, with the exponent in halves.
fn quadratic(constant: i64, sign: i64, x: &Expr, halves: i64) -> Result<Expr> {
    x.powi(2)?.scale(&sign.into())?.add(&constant.into())?.pow(&Expr::ratio(halves, 2))
}

/// `(exp(x) + sign * exp(-x)) / 2`.
fn hyperbolic(x: &Expr, sign: i64) -> Result<Expr> {
    Exp.of(x)?.add(&Exp.of(&x.neg())?.scale(&sign.into())?)?.div(&2.into())
}

fn successor(x: &Expr) -> Result<Expr> {
    x.add(&Expr::one())
}

fn digamma(x: &Expr) -> Result<Expr> {
    Polygamma.call(&[Expr::zero(), x.clone()])
}

fn first_derivative(builtin: Builtin, arguments: &[Expr]) -> Result<Option<Expr>> {
    Call::builtin(builtin, arguments.to_vec()).differentiated(0, 1)?.evaluate().map(Some)
}

builtins! {
    Exp "exp" (x) "The exponential function." {
        exact: |a| elementary::exp(&a[0]),
        derivative: Some(|a, _| Exp.call(a)),
        float: Unary(f64::exp, ["f64::exp", "exp", "math.exp"]),
    }
    Log "log" (x) "The natural logarithm." {
        exact: |a| elementary::log(&a[0]),
        derivative: Some(|a, _| a[0].powi(-1)),
        float: Unary(f64::ln, ["f64::ln", "log", "math.log"]),
    }
    Sqrt "sqrt" (x) "The square root, `x^(1/2)`." {
        exact: |a| a[0].sqrt().map(Some),
        float: Unary(f64::sqrt, ["f64::sqrt", "sqrt", "math.sqrt"]),
        dimensions: Rewritten,
    }
    Pow "pow" (x, y) "The power `x^y`." {
        exact: |a| a[0].pow(&a[1]).map(Some),
        derivative: CONSTANT,
        float: Binary(f64::powf, ["f64::powf", "pow", "math.pow"]),
        dimensions: Rewritten,
    }
    Sin "sin" (x) "The sine." {
        exact: |a| elementary::circular(Sin, &a[0]),
        derivative: Some(|a, _| Cos.call(a)),
        float: Unary(f64::sin, ["f64::sin", "sin", "math.sin"]),
    }
    Cos "cos" (x) "The cosine." {
        exact: |a| elementary::circular(Cos, &a[0]),
        derivative: Some(|a, _| Ok(Sin.call(a)?.neg())),
        float: Unary(f64::cos, ["f64::cos", "cos", "math.cos"]),
    }
    Tan "tan" (x) "The tangent." {
        exact: |a| elementary::tan(&a[0]),
        parity: Odd,
        derivative: Some(|a, _| quadratic(1, 1, &Tan.call(a)?, 2)),
        opened: Some(|a| Sin.call(a)?.div(&Cos.call(a)?)),
        float: Unary(f64::tan, ["f64::tan", "tan", "math.tan"]),
    }
    Asin "asin" (x) "The inverse sine, from -pi/2 to pi/2." {
        exact: |a| elementary::arc(Asin, Sin, -6..=6, &a[0]),
        parity: Odd,
        derivative: Some(|a, _| quadratic(1, -1, &a[0], -1)),
        float: Unary(f64::asin, ["f64::asin", "asin", "math.asin"]),
        notation: Named("arcsin"),
    }
    Acos "acos" (x) "The inverse cosine, from 0 to pi." {
        exact: |a| elementary::arc(Acos, Cos, 0..=12, &a[0]),
        derivative: Some(|a, _| Ok(quadratic(1, -1, &a[0], -1)?.neg())),
        opened: Some(|a| Expr::pi().div(&2.into())?.sub(&Asin.call(a)?)),
        float: Unary(f64::acos, ["f64::acos", "acos", "math.acos"]),
        notation: Named("arccos"),
    }
    Atan "atan" (x) "The inverse tangent, between -pi/2 and pi/2." {
        exact: |a| elementary::arc(Atan, Tan, -5..=5, &a[0]),
        parity: Odd,
        derivative: Some(|a, _| quadratic(1, 1, &a[0], -2)),
        float: Unary(f64::atan, ["f64::atan", "atan", "math.atan"]),
        notation: Named("arctan"),
    }
    Atan2 "atan2" (y, x) "The angle of the point (x, y), above -pi and up to pi." {
        exact: |a| elementary::atan2(&a[0], &a[1]),
        derivative: Some(|a, index| if index == 0 { a[1].clone() } else { a[0].neg() }.div(&a[0].powi(2)?.add(&a[1].powi(2)?)?)),
        float: Binary(f64::atan2, ["f64::atan2", "atan2", "math.atan2"]),
        dimensions: Compared,
    }
    Sinh "sinh" (x) "The hyperbolic sine." {
        exact: |a| Ok(a[0].is_zero().then(Expr::zero)),
        parity: Odd,
        derivative: Some(|a, _| Cosh.call(a)),
        opened: Some(|a| hyperbolic(&a[0], -1)),
        float: Unary(f64::sinh, ["f64::sinh", "sinh", "math.sinh"]),
    }
    Cosh "cosh" (x) "The hyperbolic cosine." {
        exact: |a| Ok(a[0].is_zero().then(Expr::one)),
        parity: Even,
        derivative: Some(|a, _| Sinh.call(a)),
        opened: Some(|a| hyperbolic(&a[0], 1)),
        float: Unary(f64::cosh, ["f64::cosh", "cosh", "math.cosh"]),
    }
    Tanh "tanh" (x) "The hyperbolic tangent." {
        exact: |a| Ok(a[0].is_zero().then(Expr::zero)),
        parity: Odd,
        derivative: Some(|a, _| Cosh.call(a)?.powi(-2)),
        opened: Some(|a| Sinh.call(a)?.div(&Cosh.call(a)?)),
        float: Unary(f64::tanh, ["f64::tanh", "tanh", "math.tanh"]),
    }
    Asinh "asinh" (x) "The inverse hyperbolic sine." {
        exact: |a| Ok(a[0].is_zero().then(Expr::zero)),
        parity: Odd,
        derivative: Some(|a, _| quadratic(1, 1, &a[0], -1)),
        opened: Some(|a| Log.of(&a[0].add(&quadratic(1, 1, &a[0], 1)?)?)),
        float: Unary(f64::asinh, ["f64::asinh", "asinh", "math.asinh"]),
        notation: Named("arsinh"),
    }
    Acosh "acosh" (x) "The inverse hyperbolic cosine, from 0 up." {
        exact: |a| elementary::within(Acosh, &a[0], |x| *x >= 1.into(), 1),
        derivative: Some(|a, _| quadratic(-1, 1, &a[0], -1)),
        opened: Some(|a| Log.of(&a[0].add(&quadratic(-1, 1, &a[0], 1)?)?)),
        float: Unary(f64::acosh, ["f64::acosh", "acosh", "math.acosh"]),
        notation: Named("arcosh"),
    }
    Atanh "atanh" (x) "The inverse hyperbolic tangent." {
        exact: |a| elementary::within(Atanh, &a[0], |x| x.abs() < 1.into(), 0),
        parity: Odd,
        derivative: Some(|a, _| quadratic(1, -1, &a[0], -2)),
        opened: Some(|a| Log.of(&successor(&a[0])?)?.sub(&Log.of(&successor(&a[0].neg())?)?)?.div(&2.into())),
        float: Unary(f64::atanh, ["f64::atanh", "atanh", "math.atanh"]),
        notation: Named("artanh"),
    }

    Abs "abs" (x) "The absolute value." {
        exact: |a| piecewise::abs(&a[0]),
        derivative: Some(|a, _| Sgn.call(a)),
        float: Unary(f64::abs, ["f64::abs", "fabs", "abs"]),
        dimensions: Shared,
        notation: Fenced("|", "|"),
    }
    Sgn "sgn" (x) "The sign: 1, -1, or 0 at 0." {
        exact: |a| Ok(a[0].constant_sign().map(Expr::from)),
        parity: Odd,
        derivative: CONSTANT,
        dimensions: Tested,
    }
    Step "step" (x) "1 from 0 up, and 0 below." {
        exact: |a| Ok(a[0].constant_sign().map(|sign| i64::from(sign >= 0).into())),
        derivative: CONSTANT,
        dimensions: Tested,
    }
    Min "min" (x, y) "The smaller; it takes more than two arguments too." {
        exact: |a| piecewise::extreme(Min, a),
        float: Binary(f64::min, ["f64::min", "fmin", "min"]),
        dimensions: Shared,
    }
    Max "max" (x, y) "The larger; it takes more than two arguments too." {
        exact: |a| piecewise::extreme(Max, a),
        float: Binary(f64::max, ["f64::max", "fmax", "max"]),
        dimensions: Shared,
    }
    IfElse "ifelse" (c, a, b) "`a` where `c` is not 0, else `b`. The branch not taken is not evaluated." {
        exact: |a| Ok(a[0].truth().or((a[1] == a[2]).then_some(true)).map(|holds| a[2 - usize::from(holds)].clone())),
        dimensions: Chosen,
    }
    If "if" (c, a) "`ifelse(c, a, 0)`." {
        exact: |a| IfElse.call(&[a[0].clone(), a[1].clone(), Expr::zero()]).map(Some),
        dimensions: Chosen,
    }

    Erf "erf" (x) "The error function." {
        exact: |a| Ok(a[0].is_zero().then(Expr::zero)),
        parity: Odd,
        derivative: Some(|a, _| DErf.call(a)),
        float: Unary(special::erf, ["erf", "erf", "math.erf"]),
    }
    Erfc "erfc" (x) "`1 - erf(x)`, with all its digits far to the right." {
        exact: |a| Ok(a[0].is_zero().then(Expr::one)),
        derivative: Some(|a, _| DErfc.call(a)),
        opened: Some(|a| Expr::one().sub(&Erf.call(a)?)),
        float: Unary(special::erfc, ["erfc", "erfc", "math.erfc"]),
    }
    DErf "derfdx" (x) "The derivative of `erf`." {
        exact: |a| Exp.of(&a[0].powi(2)?.neg())?.scale(&2.into())?.div(&Expr::pi().sqrt()?).map(Some),
    }
    DErfc "derfcdx" (x) "The derivative of `erfc`." {
        exact: |a| Ok(Some(DErf.call(a)?.neg())),
    }
    Gamma "gamma" (x) "The gamma function; exact at whole and half numbers." {
        exact: |a| whole::gamma(&a[0]),
        derivative: Some(|a, _| Gamma.call(a)?.mul(&digamma(&a[0])?)),
        float: Unary(special::gamma, ["gamma", "tgamma", "math.gamma"]),
        notation: Named("Γ"),
    }
    Polygamma "polygamma" (n, x) "Derivative number `n + 1` of `log(gamma(x))`, for a whole `n`." {
        exact: whole::polygamma,
        derivative: Some(|a, index| match index {
            0 => Err(Error::invalid("`polygamma` has no derivative by its order")),
            _ => Polygamma.call(&[successor(&a[0])?, a[1].clone()]),
        }),
        float: Binary(special::polygamma, ["polygamma", "sm_polygamma", "_polygamma"]),
    }
    B "B" (x) "The Bernoulli function `x/(exp(x) - 1)`, which is 1 at 0." {
        opened: Some(|a| a[0].div(&Exp.call(a)?.sub(&Expr::one())?)),
        float: Derived(special::bernoulli, ["bernoulli", "sm_bernoulli", "_bernoulli"]),
    }
    DB "dBdx" (x) "The derivative of `B`. Higher ones are `partial(B(x), n)`." {
        exact: |a| first_derivative(B, a),
    }
    Fermi "Fermi" (x) "The Fermi-Dirac integral of order 1/2, scaled to tend to `exp(x)` far left." {
        exact: |a| Ok(a[0].as_atom().and_then(|atom| atom.argument_of(InvFermi)).cloned()),
        float: Derived(special::fermi, ["fermi", "sm_fermi", "_fermi"]),
    }
    DFermi "dFermidx" (x) "The derivative of `Fermi`. Higher ones are `partial(Fermi(x), n)`." {
        exact: |a| first_derivative(Fermi, a),
    }
    InvFermi "InvFermi" (x) "The inverse of `Fermi`, for positive `x`." {
        exact: |a| elementary::inverse_fermi(&a[0]),
        derivative: Some(|a, _| DInvFermi.call(a)),
        float: Unary(special::inverse_fermi, ["inverse_fermi", "sm_inverse_fermi", "_inverse_fermi"]),
    }
    DInvFermi "dInvFermidx" (x) "The derivative of `InvFermi`." {
        exact: |a| match a[0].constant_sign() {
            Some(..=0) => Err(DInvFermi.undefined_at(a)),
            _ => DFermi.of(&InvFermi.call(a)?)?.powi(-1).map(Some),
        },
    }

    Factorial "factorial" (n) "The factorial, `gamma(n + 1)`." {
        exact: |a| whole::factorial(&a[0]),
        derivative: Some(|a, _| Factorial.call(a)?.mul(&digamma(&successor(&a[0])?)?)),
        opened: Some(|a| Gamma.of(&successor(&a[0])?)),
        notation: Fenced("", "!"),
    }
    Binomial "binomial" (n, k) "The binomial coefficient." {
        exact: |a| whole::binomial(&a[0], &a[1]),
        derivative: Some(|a, index| {
            let rest = digamma(&successor(&a[0].sub(&a[1])?)?)?;
            let own = digamma(&successor(&a[index])?)?;
            Binomial.call(a)?.mul(&if index == 0 { own.sub(&rest)? } else { rest.sub(&own)? })
        }),
        opened: Some(|a| Factorial.of(&a[0])?.div(&Factorial.of(&a[1])?.mul(&Factorial.of(&a[0].sub(&a[1])?)?)?)),
        float: Binary(special::binomial, ["binomial", "sm_binomial", "_binomial"]),
    }
    Mod "mod" (a, b) "`a - b*floor(a/b)`, which has the sign of `b`." {
        exact: |a| whole::modulo(&a[0], &a[1]),
        derivative: Some(|a, index| if index == 0 { Ok(Expr::one()) } else { Ok(Floor.of(&a[0].div(&a[1])?)?.neg()) }),
        opened: Some(|a| a[0].sub(&a[1].mul(&Floor.of(&a[0].div(&a[1])?)?)?)),
        float: Binary(special::modulo, ["modulo", "sm_modulo", "_modulo"]),
        dimensions: Shared,
    }
    Floor "floor" (x) "The largest whole number that is not above `x`." {
        exact: |a| whole::floor(&a[0]),
        derivative: CONSTANT,
        float: Unary(f64::floor, ["f64::floor", "floor", "_floor"]),
        notation: Fenced("⌊", "⌋"),
    }

    Kahan3 "kahan3" (a, b, c) "`a + b + c`, compensated when it is evaluated in floats." {
        exact: piecewise::compensated_sum,
        opened: Some(Expr::sum),
        dimensions: Shared,
    }
    Kahan4 "kahan4" (a, b, c, d) "`a + b + c + d`, compensated when it is evaluated in floats." {
        exact: piecewise::compensated_sum,
        opened: Some(Expr::sum),
        dimensions: Shared,
    }
    Dot2d "dot2d" (ax, ay, bx, by) "`ax*bx + ay*by`." {
        exact: |a| a[0].mul(&a[2])?.add(&a[1].mul(&a[3])?).map(Some),
        dimensions: Rewritten,
    }
    Keep "keep" (E) "`E` as one factor, which is not multiplied out and is evaluated once." {
        exact: |a| Ok(a[0].as_number().map(Expr::from)),
        opened: Some(Expr::sum),
        dimensions: Shared,
        notation: Fenced("(", ")"),
    }

    Less "<" (a, b) "" { exact: |a| piecewise::compare(Less, a), derivative: CONSTANT, dimensions: Compared, notation: Infix("<", 4), }
    LessEqual "<=" (a, b) "" { exact: |a| piecewise::compare(LessEqual, a), derivative: CONSTANT, dimensions: Compared, notation: Infix("≤", 4), }
    Greater ">" (a, b) "" { exact: |a| piecewise::compare(Greater, a), derivative: CONSTANT, dimensions: Compared, notation: Infix(">", 4), }
    GreaterEqual ">=" (a, b) "" { exact: |a| piecewise::compare(GreaterEqual, a), derivative: CONSTANT, dimensions: Compared, notation: Infix("≥", 4), }
    Equal "==" (a, b) "" { exact: |a| piecewise::compare(Equal, a), derivative: CONSTANT, dimensions: Compared, notation: Infix("=", 3), }
    NotEqual "!=" (a, b) "" { exact: |a| piecewise::compare(NotEqual, a), derivative: CONSTANT, dimensions: Compared, notation: Infix("≠", 3), }
    And "&&" (a, b) "" { exact: |a| piecewise::connect(false, a), derivative: CONSTANT, dimensions: Tested, notation: Infix("∧", 2), }
    Or "||" (a, b) "" { exact: |a| piecewise::connect(true, a), derivative: CONSTANT, dimensions: Tested, notation: Infix("∨", 1), }
    Not "!" (a) "" {
        exact: |a| Ok(a[0].truth().map(|holds| i64::from(!holds).into())),
        derivative: CONSTANT,
        dimensions: Tested,
        notation: Prefix("¬"),
    }
}
