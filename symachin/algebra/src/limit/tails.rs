//! What is left of a special function at a singular point, once its growth is taken out: a function of something small
//! that has a known power series, which may be only asymptotic (NIST's Digital Library of Mathematical Functions).

use symachin_kernel::ball::bernoulli;

use crate::expr::Builtin::{Factorial, Gamma, Polygamma};
use crate::expr::{Call, Expr, Formula, Rational, Result};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Tail {
    /// `erfc(u) u sqrt(pi) exp(u^2)` at `1/u^2`, by 7.12.1.
    Gauss,
    /// `Ei(u) u exp(-u)` at `1/u`, by 6.12.2.
    Exponential,
    /// `u f(u)` and `u^2 g(u)` at `1/u^2`, for the auxiliary functions of 6.12.3 and 6.12.4.
    FirstAuxiliary,
    SecondAuxiliary,
    /// `u` times what Stirling's formula leaves of `log(gamma(u))`, at `1/u^2`, by 5.11.1.
    Stirling,
    /// `Ei(u) - log(abs(u))` at `u`, by 6.6.1.
    SmallExponential,
    /// `Si(u)/u` and `Ci(u) - log(u)` at `u^2`, by 6.6.5 and 6.6.6.
    SmallSine,
    SmallCosine,
    /// `zeta(1 + u) - 1/u` at `u`, of which only the first term is known here.
    Stieltjes,
}

use Tail::{
    Exponential, FirstAuxiliary, Gauss, SecondAuxiliary, SmallCosine, SmallExponential, SmallSine, Stieltjes, Stirling,
};

const ALL: [Tail; 9] = [
    Gauss,
    Exponential,
    FirstAuxiliary,
    SecondAuxiliary,
    Stirling,
    SmallExponential,
    SmallSine,
    SmallCosine,
    Stieltjes,
];

impl Tail {
    /// No script can write it.
    fn name(self) -> String {
        format!(" {self:?}")
    }

    pub fn of(call: &Call) -> Option<Self> {
        call.name().starts_with(' ').then(|| ALL.into_iter().find(|tail| tail.name() == call.name()))?
    }

    pub fn at(self, small: Formula) -> Formula {
        small.value().and_then(|small| Call::user(self.name().as_str().into(), vec![small]).evaluate()).into()
    }

    pub fn coefficient_of_derivative(self, order: i64, power: i64) -> Result<Option<Expr>> {
        let scale = |own: Formula| (own * Factorial.at(power + order) / Factorial.at(power)).value();
        self.coefficient(power + order)?.map(scale).transpose()
    }

    fn coefficient(self, k: i64) -> Result<Option<Formula>> {
        let sign = Formula::of(1 - k % 2 * 2);
        Ok(Some(match self {
            SmallExponential | SmallCosine | Stieltjes if k == 0 => -Formula::of(Polygamma.between(0, 1)),
            Gauss => sign * Gamma.at(Rational::ratio(2 * k + 1, 2)) / Expr::pi().sqrt(),
            Exponential => Factorial.at(k),
            FirstAuxiliary => sign * Factorial.at(2 * k),
            SecondAuxiliary => sign * Factorial.at(2 * k + 1),
            Stirling => Formula::of(bernoulli::number(2 * k as u64 + 2)?) / ((2 * k + 2) * (2 * k + 1)),
            SmallExponential => (Factorial.at(k) * k).pow(-1),
            SmallSine => sign / Factorial.at(2 * k + 1) / (2 * k + 1),
            SmallCosine => sign / Factorial.at(2 * k) / (2 * k),
            Stieltjes => return Ok(None),
        }))
    }
}
