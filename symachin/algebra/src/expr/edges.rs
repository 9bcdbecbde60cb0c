//! Where an expression stops having a value, and where it may jump.

use super::Builtin::{
    Acos, Acosh, Asin, Atan2, Atanh, Ci, Cos, Ei, Factorial, Floor, Gamma, Greater, GreaterEqual, InvFermi, Log, Max,
    Mod, NotEqual, Polygamma, Pow, Sin, Sqrt, Tan, Zeta,
};
use super::{Atom, Builtin, Call, Expr, Formula, Function, Kind, Rational, Result};

/// A comparison with 0 that holds wherever something has a value.
#[derive(Clone, PartialEq, Eq)]
pub struct Edge {
    pub comparison: Builtin,
    pub value: Expr,
}

impl Edge {
    fn new(comparison: Builtin, value: impl Into<Formula>) -> Result<Self> {
        Ok(Self { comparison, value: Formula::of(value).value()? })
    }

    pub fn condition(&self) -> Result<Expr> {
        self.comparison.between(&self.value, 0)
    }

    /// Whether there is no value on the edge itself.
    pub fn is_strict(&self) -> bool {
        self.comparison != GreaterEqual
    }
}

fn of_power(base: &Expr, exponent: &Expr) -> Option<Edge> {
    let exponent = exponent.as_number()?;
    let comparison = match (exponent.is_integer(), exponent.is_negative()) {
        (true, false) => return None,
        (true, true) => NotEqual,
        (false, true) => Greater,
        (false, false) => GreaterEqual,
    };
    Some(Edge { comparison, value: base.clone() })
}

impl Call {
    /// Of the function itself, and of its arguments unless it may not need them. It need not be in normal form.
    pub fn edges(&self) -> Result<Vec<Edge>> {
        let is_lazy = matches!(self.function, Function::Builtin(builtin) if builtin.is_lazy());
        let mut edges = self.own_edges()?;
        for argument in &self.arguments[..if is_lazy { 1 } else { self.arguments.len() }] {
            edges.extend(argument.edges()?);
        }
        Ok(edges)
    }

    fn own_edges(&self) -> Result<Vec<Edge>> {
        let (Function::Builtin(builtin), [.., u]) = (&self.function, &self.arguments[..]) else {
            return Ok(Vec::new());
        };
        let off_the_poles = |u: Formula| {
            let u = u.value()?;
            Edge::new(Greater, Max.between(&u, Sin.at(Expr::pi() * &u).pow(2)))
        };
        let within_one =
            |comparison| Ok(vec![Edge::new(comparison, -Formula::of(u) + 1)?, Edge::new(comparison, u + 1)?]);
        Ok(match builtin {
            Pow => Vec::from_iter(of_power(&self.arguments[0], u)),
            Sqrt => Vec::from_iter(of_power(u, &Rational::HALF.into())),
            Log | Ci | InvFermi => vec![Edge::new(Greater, u)?],
            Ei | Mod => vec![Edge::new(NotEqual, u)?],
            Zeta => vec![Edge::new(NotEqual, u - 1)?],
            Tan => vec![Edge::new(NotEqual, Cos.at(u))?],
            Acosh => vec![Edge::new(GreaterEqual, u - 1)?],
            Asin | Acos => return within_one(GreaterEqual),
            Atanh => return within_one(Greater),
            Gamma | Polygamma => vec![off_the_poles(Formula::of(u))?],
            Factorial => vec![off_the_poles(u + 1)?],
            _ => Vec::new(),
        })
    }
}

impl Expr {
    /// Those in a branch that may not be taken are left out.
    pub fn edges(&self) -> Result<Vec<Edge>> {
        let mut edges = self.divisors();
        for atom in self.atoms() {
            let own = atom.within(|| match atom.kind() {
                Kind::Sum(sum) => sum.edges(),
                Kind::Power { base, exponent } => Call::builtin(Pow, vec![base.clone(), exponent.clone()]).edges(),
                Kind::Call(call) => call.edges(),
                _ => Ok(Vec::new()),
            })?;
            symachin_kernel::meter::spend((10 + edges.len() as u64) * own.len() as u64)?;
            for edge in own {
                edges.extend((!edges.contains(&edge)).then_some(edge));
            }
        }
        Ok(edges)
    }

    fn divisors(&self) -> Vec<Edge> {
        let below = self.atoms().iter().zip(self.poly().exponent_ranges()).filter(|(_, (lowest, _))| *lowest < 0);
        below.map(|(atom, _)| Edge { comparison: NotEqual, value: Self::from_atom(atom.clone()) }).collect()
    }

    /// Where none of these is 0, it is continuous in the variable as far as it has a value.
    pub fn breaks(&self, x: &Atom) -> Result<Vec<Self>> {
        let (mut edges, mut breaks) = (self.divisors(), Vec::new());
        for atom in self.atoms_around(x) {
            breaks.extend(atom.jump()?);
            match atom.kind() {
                Kind::Sum(sum) => edges.extend(sum.divisors()),
                Kind::Power { base, exponent } => {
                    edges.extend([base.divisors(), exponent.divisors()].concat());
                    breaks.extend((exponent.constant_sign() != Some(1)).then(|| base.clone()));
                }
                Kind::Call(call) => {
                    edges.extend(call.arguments.iter().flat_map(Self::divisors).chain(call.own_edges()?))
                }
                _ => {}
            }
        }
        breaks.extend(edges.into_iter().filter(Edge::is_strict).map(|edge| edge.value));
        breaks.retain(|own| own.contains(x));
        breaks.sort();
        breaks.dedup();
        Ok(breaks)
    }
}

impl Atom {
    /// What is 0 wherever the function itself jumps.
    pub fn jump(&self) -> Result<Option<Expr>> {
        match self.as_builtin() {
            Some((Floor, [u])) => Sin.at(Expr::pi() * u).value().map(Some),
            Some((Mod, [a, b])) => Sin.at(Expr::pi() * a / b).value().map(Some),
            Some((Atan2, [y, _])) => Ok(Some(y.clone())),
            Some((builtin @ (Builtin::IfElse | Builtin::And | Builtin::Or | Builtin::Not), arguments)) => {
                // A condition changes where its comparisons do, and those are atoms of their own.
                let tested = &arguments[..if builtin == Builtin::IfElse { 1 } else { arguments.len() }];
                let others = tested.iter().filter(|own| !own.as_builtin().is_some_and(|call| call.0.is_condition()));
                others.product::<Formula>().value().map(Some)
            }
            Some((builtin, _)) if builtin.may_jump() => self.switch(),
            _ => Ok(None),
        }
    }
}
