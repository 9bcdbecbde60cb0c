//! The built-in functions, in the order in which their calls stand in a term.

use super::{Row, circular, conditions, exponential, gamma, hyperbolic, integrals, piecewise, statistical, sums};

macro_rules! builtins {
    ($($variant:ident = $row:path,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Builtin { $($variant,)* }

        impl Builtin {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];
        }

        static ROWS: &[&Row] = &[$(&$row,)*];
    };
}

impl Builtin {
    pub fn row(self) -> &'static Row {
        ROWS[self as usize]
    }
}

builtins! {
    Exp = exponential::EXP,
    Log = exponential::LOG,
    Sqrt = exponential::SQRT,
    Pow = exponential::POW,
    Sin = circular::SIN,
    Cos = circular::COS,
    Tan = circular::TAN,
    Asin = circular::ASIN,
    Acos = circular::ACOS,
    Atan = circular::ATAN,
    Atan2 = circular::ATAN2,
    Sinh = hyperbolic::SINH,
    Cosh = hyperbolic::COSH,
    Tanh = hyperbolic::TANH,
    Asinh = hyperbolic::ASINH,
    Acosh = hyperbolic::ACOSH,
    Atanh = hyperbolic::ATANH,
    Abs = piecewise::ABS,
    Sgn = piecewise::SGN,
    Step = piecewise::STEP,
    Min = piecewise::MIN,
    Max = piecewise::MAX,
    IfElse = piecewise::IF_ELSE,
    If = piecewise::IF,
    Erf = statistical::ERF,
    Erfc = statistical::ERFC,
    DErf = statistical::ERF_SLOPE,
    DErfc = statistical::ERFC_SLOPE,
    Erfi = integrals::ERFI,
    Ei = integrals::EXPONENTIAL,
    Si = integrals::SINE,
    Ci = integrals::COSINE,
    Zeta = integrals::ZETA,
    Gamma = gamma::GAMMA,
    Polygamma = gamma::POLYGAMMA,
    B = statistical::BERNOULLI,
    DB = statistical::BERNOULLI_SLOPE,
    Fermi = statistical::FERMI,
    DFermi = statistical::FERMI_SLOPE,
    InvFermi = statistical::INVERSE_FERMI,
    DInvFermi = statistical::INVERSE_FERMI_SLOPE,
    Factorial = gamma::FACTORIAL,
    Binomial = gamma::BINOMIAL,
    Mod = piecewise::MOD,
    Floor = piecewise::FLOOR,
    Kahan3 = sums::KAHAN3,
    Kahan4 = sums::KAHAN4,
    Dot2d = sums::DOT2D,
    Keep = sums::KEEP,
    Less = conditions::LESS,
    LessEqual = conditions::LESS_EQUAL,
    Greater = conditions::GREATER,
    GreaterEqual = conditions::GREATER_EQUAL,
    Equal = conditions::EQUAL,
    NotEqual = conditions::NOT_EQUAL,
    And = conditions::AND,
    Or = conditions::OR,
    Not = conditions::NOT,
}
