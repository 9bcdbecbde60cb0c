//! Special functions in floats. Each file uses only the standard library, since exported Rust carries it along.

mod bernoulli;
mod binomial;
mod fermi;
mod modulo;
mod polygamma;

pub use bernoulli::bernoulli;
pub use binomial::binomial;
pub use fermi::{fermi, inverse_fermi};
pub use libm::{erf, erfc, tgamma as gamma};
pub use modulo::modulo;
pub use polygamma::polygamma;

/// The text of each file here, with the functions that it defines for others.
pub const SOURCES: [(&[&str], &str); 5] = [
    (&["bernoulli"], include_str!("bernoulli.rs")),
    (&["binomial"], include_str!("binomial.rs")),
    (&["fermi", "inverse_fermi"], include_str!("fermi.rs")),
    (&["modulo"], include_str!("modulo.rs")),
    (&["polygamma"], include_str!("polygamma.rs")),
];
