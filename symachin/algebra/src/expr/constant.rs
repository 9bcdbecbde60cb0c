//! The numbers that have a name.

use std::sync::LazyLock;

use super::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Constant {
    Pi,
    /// No name stands for it until complex numbers are imported.
    ImaginaryUnit,
}

impl Constant {
    /// The constant that a name stands for wherever it is written.
    pub fn named(name: &str) -> Option<Self> {
        [Self::Pi].into_iter().find(|constant| constant.name().as_str() == name)
    }

    pub fn name(self) -> &'static Name {
        static PI: LazyLock<Name> = LazyLock::new(|| "pi".into());
        static I: LazyLock<Name> = LazyLock::new(|| "i".into());
        match self {
            Self::ImaginaryUnit => &I,
            Self::Pi => &PI,
        }
    }
}
