//! What `import complex;` changes.

use symachin_algebra::expr::Builtin::{self, Abs, Acos, Acosh, Asin, Atanh, GreaterEqual, Log, Pow, Sqrt};
use symachin_algebra::expr::{self as algebra, Array, Atom, Call, Expr, Name};
use symachin_algebra::prove::{self, Checked};
use symachin_algebra::shape::Shaped;

use super::Runtime;
use crate::error::{Error, ErrorKind, Result};
use crate::syntax::{Setting, Word};
use crate::value::Scope;

pub const LIBRARY: &str = "complex";

/// The unknown functions that give the parts of a complex symbol.
pub const PARTS: [&str; 2] = ["re", "im"];

/// The one that is given a value, as its two parts.
pub fn complex_symbol<'a>(setting: &Setting, scope: &Scope<'a>) -> Option<&'a Expr> {
    let declared = scope.declarations.names.get(&setting.symbol.as_ref()?.name)?.as_scalar();
    declared.filter(|symbol| symbol.has_imaginary_unit() && !symbol.is_constant())
}

impl Runtime {
    pub(super) fn is_complex(&self) -> bool {
        self.imported.iter().any(|library| library.as_str() == LIBRARY)
    }

    pub(super) fn start_complex(&mut self) {
        self.declarations_mut().names.insert("i".into(), Expr::imaginary_unit().into());
    }

    /// Such a symbol stands for its two parts, which are real and unknown.
    pub fn declare_complex(&mut self, symbols: &[Word]) -> Result<()> {
        self.statement(|runtime, scope| {
            if !runtime.is_complex() {
                return Err(Error::new(ErrorKind::Name, "there are no complex numbers here")
                    .help("write `import complex;` first"));
            }
            for word in symbols {
                let symbol = Expr::from_atom(runtime.symbol(word, scope, "be declared complex")?);
                let part = |name: &str| Call::user(Name::from(name), vec![symbol.clone()]).evaluate();
                runtime
                    .declarations_mut()
                    .names
                    .insert(word.name.clone(), Expr::complex(&part(PARTS[0])?, &part(PARTS[1])?)?.into());
            }
            Ok(())
        })
    }

    /// Puts in the values that `eval` gives to complex symbols.
    pub(super) fn with_complex_settings(
        &mut self,
        subject: Array,
        settings: &[Setting],
        scope: &Scope<'_>,
    ) -> Result<Array> {
        let mut values = Vec::new();
        for setting in settings {
            if let Some(symbol) = complex_symbol(setting, scope) {
                let value = self.scalar(&setting.value, scope, "a value in `eval`")?;
                values.extend(symbol.real_and_imaginary()?.into_iter().zip(value.real_and_imaginary()?));
            }
        }
        if values.is_empty() {
            return Ok(subject);
        }
        let value_of =
            |atom: &Atom| values.iter().find(|(part, _)| part.as_atom() == Some(atom)).map(|(_, value)| value.clone());
        Ok(subject.map(&mut |entry| entry.replace_atoms(&Checked, value_of))?)
    }

    /// The principal value, unless the real function is known to have a value.
    pub(super) fn beyond_real_domain(&self, builtin: Builtin, arguments: &[Shaped]) -> Result<Option<Expr>> {
        if !self.is_complex() || !matches!(builtin, Sqrt | Pow | Log | Asin | Acos | Acosh | Atanh) {
            return Ok(None);
        }
        let arguments = arguments.iter().map(|own| own.normal().cloned()).collect::<algebra::Result<Vec<_>>>()?;
        let x = &arguments[0];
        if arguments.iter().any(|own| own.has_imaginary_unit() || own.has_operators())
            || (builtin == Pow && self.facts.is_whole(&arguments[1]))
        {
            return Ok(None);
        }
        let sides = match builtin {
            Asin | Acos | Atanh => [Expr::one(), Abs.of(x)?],
            Acosh => [x.clone(), Expr::one()],
            _ => [x.clone(), Expr::zero()],
        };
        let is_real = prove::follows(&GreaterEqual.call(&sides)?, &self.facts)?;
        Ok((!is_real).then(|| algebra::principal_value(builtin, &arguments)).transpose()?)
    }
}
