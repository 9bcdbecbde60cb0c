//! Special functions in floats. Each file uses only the standard library, since exported Rust carries it along.

mod bernoulli;
mod binomial;
mod fermi;
mod hyperbolic;
mod integrals;
mod modulo;
mod polygamma;
mod zeta;

pub use bernoulli::bernoulli;
pub use binomial::binomial;
pub use fermi::{fermi, inverse_fermi};
pub use hyperbolic::{acosh, asinh, atanh};
pub use integrals::{ci, ei, erfi, si};
pub use libm::{erf, erfc, tgamma as gamma};
pub use modulo::modulo;
pub use polygamma::polygamma;
pub use zeta::zeta;
