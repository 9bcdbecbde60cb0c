//! Equations. Candidates are found in ways that lose no solution but may add false ones, and then each is checked.

mod angles;
mod candidates;
mod check;
mod complex;
mod eigen;
mod polynomial;
mod radicals;
mod residues;
mod systems;
mod transcendental;

pub use candidates::Unknown;
pub use complex::complex_solutions;
pub(crate) use eigen::exponential_of;
pub use eigen::{Numbers, eigenvalues, eigenvectors, matrix_exp};
pub use radicals::{Case, Root, roots};
pub(crate) use residues::{inverse_laplace, principal_parts};
pub(crate) use systems::linear_solutions;
pub(crate) use transcendental::common_measure;

use crate::expr::{Atom, Edge, Expr, Result};
use crate::setting::{Problem, Rows, Setting};

/// Each is 0 at a solution.
#[derive(Clone, Default)]
pub struct Equations {
    pub differences: Vec<Expr>,
    /// Where they have a value as they were written.
    pub edges: Vec<Edge>,
}

impl Equations {
    pub fn push(&mut self, difference: &Expr) -> Result<()> {
        self.edges.extend(difference.edges()?);
        self.differences.push(difference.clone());
        Ok(())
    }

    pub fn new(differences: Vec<Expr>) -> Result<Self> {
        let edges = differences.iter().map(Expr::edges).collect::<Result<Vec<_>>>()?.concat();
        Ok(Self { differences, edges })
    }
}

/// All real solutions that meet the facts, rising as far as their order is known.
pub fn solutions(equations: &Equations, unknowns: &[Atom], setting: &Setting) -> Result<Rows> {
    let mut differences = Vec::new();
    for difference in &equations.differences {
        difference.require_commuting("`solve`")?;
        differences.extend(difference.real_and_imaginary()?.into_iter().filter(|part| !part.is_zero()));
    }
    let is_of_parameters = |edge: &&Edge| !unknowns.iter().any(|unknown| edge.value.contains(unknown));
    let setting = setting.within(equations.edges.iter().filter(is_of_parameters))?;
    let edges = Vec::from_iter(equations.edges.iter().filter(|edge| !is_of_parameters(edge)));
    let solve = |setting: &Setting, inputs: &[Expr]| {
        let (differences, values) = inputs.split_at(differences.len());
        let edges = edges.iter().zip(values).map(|(edge, value)| Edge { value: value.clone(), ..(*edge).clone() });
        usual_solutions(&Equations { differences: differences.to_vec(), edges: edges.collect() }, unknowns, setting)
    };
    let inputs = Vec::from_iter(differences.iter().cloned().chain(edges.iter().map(|edge| edge.value.clone())));
    setting.in_all_cases(&Problem { variables: unknowns, solve: &solve }, &inputs)
}

/// For a caller that follows up the exceptions itself.
pub fn usual_solutions(equations: &Equations, unknowns: &[Atom], setting: &Setting) -> Result<Rows> {
    let candidates = match (&equations.differences[..], unknowns) {
        ([difference], [x]) => {
            Vec::from_iter(Unknown::new(x, setting).candidates(difference)?.into_iter().map(|own| vec![own]))
        }
        (differences, _) => systems::candidates(differences, unknowns, setting)?,
    };
    check::true_ones(candidates, equations, unknowns, setting)
}

/// Where a function is 0, among the values that the facts allow.
pub fn zeros(function: &Expr, x: &Atom, setting: &Setting) -> Result<Vec<Expr>> {
    if setting.is_never_zero(function)? {
        return Ok(Vec::new());
    }
    Ok(usual_solutions(&Equations::new(vec![function.clone()])?, std::slice::from_ref(x), setting)?.concat())
}
