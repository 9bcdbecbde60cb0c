use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use symachin_algebra::expr::{Array, Atom, Name, Rational};
use symachin_algebra::print::{Powers, Text};
use symachin_algebra::{expr as algebra, print};
use symachin_kernel::meter::Meter;

use crate::error::{Error, Result};
use crate::parser::Parser;
use crate::runtime::Runtime;
use crate::source::{Source, Span};
use crate::syntax::{Node, NodeKind};
use crate::value::Expr;

impl Expr {
    /// The symbol of this name. Any text will do, but only a name without `"` prints in a form that parses back.
    pub fn symbol(name: &str) -> Self {
        Self::new(algebra::Expr::symbol(&super::context::symbol_name(name)).into())
    }

    /// Whether this is the scalar 0.
    pub fn is_zero(&self) -> bool {
        self.as_array().as_scalar().is_some_and(algebra::Expr::is_zero)
    }

    /// The number of terms, as `printn` gives it; for a list, the total over its entries.
    ///
    /// ```
    /// assert_eq!(symachin::expr!((x + y)^10).term_count(), 11);
    /// ```
    pub fn term_count(&self) -> usize {
        self.as_array().scalars().into_iter().map(algebra::Expr::term_count).sum()
    }

    /// The terms, by falling degree; for a list, those of each entry in turn.
    ///
    /// ```
    /// use symachin::{Expr, expr};
    ///
    /// let terms: Vec<Expr> = expr!((x - 1)^2).terms().collect();
    /// assert_eq!(terms, [expr!(x^2), expr!(-2*x), expr!(1)]);
    /// ```
    pub fn terms(&self) -> Terms<'_> {
        let of_entry = |entry| print::term_order(entry).into_iter().map(move |index| (entry, index));
        Terms {
            whole: self,
            places: self.as_array().scalars().into_iter().flat_map(of_entry).collect::<Vec<_>>().into_iter(),
        }
    }

    /// The factors of a single term other than its coefficient, each as a base and an exponent. `None` for anything else.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!(3*x^2/y).factors().unwrap(), [(expr!(x), expr!(2)), (expr!(y), expr!(-1))]);
    /// ```
    pub fn factors(&self) -> Option<Vec<(Self, Self)>> {
        let term = self.as_array().as_scalar().filter(|term| term.term_count() == 1)?;
        let commuting = term.factors(0).filter(|factor| !factor.0.is_ordered()).map(|(atom, own)| {
            let (base, exponent) = atom.base_and_exponent();
            Some((base, exponent.scale(&i64::from(own).into()).ok()?))
        });
        let ordered = term
            .ordered(0)
            .iter()
            .map(|(atom, own)| Some((algebra::Expr::operator(atom.clone()).ok()?, i64::from(*own).into())));
        commuting
            .chain(ordered)
            .map(|factor| factor.map(|(base, exponent)| (self.part(base), self.part(exponent))))
            .collect()
    }

    /// The names of the symbols in it, at any depth, in the order of printing.
    ///
    /// ```
    /// assert_eq!(symachin::expr!(x10 * sin(x2)).symbols(), ["x2", "x10"]);
    /// ```
    pub fn symbols(&self) -> Vec<&str> {
        let names = self.as_array().scalars().into_iter().flat_map(algebra::Expr::symbols).filter_map(Atom::as_symbol);
        names.collect::<std::collections::BTreeSet<_>>().into_iter().map(Name::as_str).collect()
    }

    /// The value of a whole number that fits.
    pub fn to_i64(&self) -> Option<i64> {
        i64::try_from(self.as_array().as_scalar()?.as_number().filter(Rational::is_integer)?.numerator()).ok()
    }

    /// The float nearest to an expression without symbols, in base units.
    pub fn to_f64(&self) -> Option<f64> {
        self.eval::<Self>(&[]).ok()
    }

    /// The number that this is at the given values, found exactly and rounded once.
    /// Unlike in a script, a symbol without a value is an error. For many points, see [`compile`](Self::compile).
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!(u + v).eval(&[("u", 0.1), ("v", 0.2)])?, 0.3);
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn eval<V: super::Input>(&self, values: &[(&str, V)]) -> Result<f64> {
        super::Context::new().eval(self, values)
    }

    /// Succeeds where `assert self = other;` would.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// expr!(1/(x - 1) - 1/(x + 1)).assert_equal(&expr!(2/(x^2 - 1)))?;
    /// assert!(expr!(sqrt(x^2)).assert_equal(&expr!(x)).is_err());
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn assert_equal(&self, other: &Self) -> Result<()> {
        runtime_for([self, other])?.assert(&[self.node(), other.node()])
    }

    /// The built-in function of this name, called as in a script. Each one in the manual is reached this way.
    ///
    /// ```
    /// use symachin::{Expr, expr};
    ///
    /// assert_eq!(Expr::call("atan2", [expr!(1), expr!(1)])?, expr!(pi/4));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn call(function: &str, arguments: impl IntoIterator<Item = impl Into<Self>>) -> Result<Self> {
        Self::of_all(arguments, |nodes| NodeKind::Call(function.into(), nodes.into()))
    }

    /// LaTeX for math mode, which needs `amsmath`.
    ///
    /// ```
    /// assert_eq!(symachin::expr!(sqrt(alpha)/x1).to_latex(), r"\frac{\sqrt{\alpha}}{x_{1}}");
    /// ```
    pub fn to_latex(&self) -> String {
        print::to_latex(&self.shown())
    }

    #[doc(hidden)]
    #[track_caller]
    pub fn shown(&self) -> Array<print::Shown> {
        let normal = self.as_array();
        symachin_algebra::shape::shown(self.shaped())
            .unwrap_or_else(|_| normal.each_as(|expr| print::Shown { expr: expr.clone(), arrangement: None }))
    }

    #[doc(hidden)]
    #[track_caller]
    pub fn as_array(&self) -> &Array {
        match self.try_as_array() {
            Ok(array) => array,
            Err(error) => panic!("{error}"),
        }
    }

    /// Whether no work on it has been put off.
    #[doc(hidden)]
    pub fn is_settled(&self) -> bool {
        self.is_known()
    }

    /// The length along each axis, which takes no work.
    #[doc(hidden)]
    pub fn lengths(&self) -> Vec<usize> {
        let lists = std::iter::successors(self.shaped().as_list(), |list| list.items().first()?.as_list());
        lists.map(|list| list.items().len()).collect()
    }

    pub(super) fn try_as_array(&self) -> Result<&Array> {
        if self.is_known() { Ok(self.array()?) } else { Runtime::default().normal_form_of(self) }
    }

    pub(super) fn part(&self, array: impl Into<Array>) -> Self {
        self.sibling(Self::new(array.into()))
    }

    pub(super) fn node(&self) -> Node {
        NodeKind::Value(self.shaped().clone()).into()
    }

    /// The value of a node that is made of these operands.
    pub(super) fn of<'a>(operands: impl IntoIterator<Item = &'a Self>, node: &Node) -> Result<Self> {
        runtime_for(operands)?.expression(node)
    }

    pub(super) fn of_all(
        operands: impl IntoIterator<Item = impl Into<Self>>,
        kind: impl FnOnce(Vec<Node>) -> NodeKind,
    ) -> Result<Self> {
        let operands: Vec<Self> = operands.into_iter().map(Into::into).collect();
        Self::of(&operands, &kind(operands.iter().map(Self::node).collect()).into())
    }
}

/// One that has the declarations of these values.
pub(super) fn runtime_for<'a>(operands: impl IntoIterator<Item = &'a Expr>) -> Result<Runtime> {
    let mut runtime = Runtime::default();
    operands.into_iter().try_for_each(|operand| runtime.inherit(operand.heritage.as_deref()))?;
    Ok(runtime)
}

/// The terms of an [`Expr`].
pub struct Terms<'a> {
    whole: &'a Expr,
    /// Each entry with the index of a term.
    places: std::vec::IntoIter<(&'a algebra::Expr, usize)>,
}

impl Iterator for Terms<'_> {
    type Item = Expr;

    fn next(&mut self) -> Option<Expr> {
        let (entry, index) = self.places.next()?;
        let term = Meter { bits: u64::MAX, ..Meter::DEFAULT }.run(|| entry.term(index));
        Some(self.whole.part(term.expect("one term is within all limits")))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.places.size_hint()
    }
}

impl ExactSizeIterator for Terms<'_> {}

/// Zero.
impl Default for Expr {
    fn default() -> Self {
        Self::new(algebra::Expr::zero().into())
    }
}

/// As `printf` prints it. With `{:#}`, as `print` does.
impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let powers = if f.alternate() { Powers::Repeated } else { Powers::Exponents };
        match self.try_as_array() {
            Ok(_) => Text { array: &self.shown(), powers }.fmt(f),
            Err(error) => write!(f, "<{}>", error.message()),
        }
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        self.as_array() == other.as_array()
    }
}

impl Eq for Expr {}

impl std::hash::Hash for Expr {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.as_array().hash(state);
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")
    }
}

/// With the built-in functions alone. [`Context::parse`](super::Context::parse) knows a script's too, and its labels and units.
impl FromStr for Expr {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        super::Context::new().parse(text)
    }
}

/// Parses a text that is not a script, and runs `work` with it as the source of errors.
pub(super) fn with_text<S, T>(
    runtime: &mut Runtime,
    text: &str,
    parse: impl FnOnce(&mut Parser<'_>) -> Result<S>,
    work: impl FnOnce(&mut Runtime, S) -> Result<T>,
) -> Result<T> {
    let source = Arc::new(Source::new("<text>", text));
    let syntax = parse(&mut runtime.parser(&source))?;
    runtime.source = source;
    work(runtime.start_clock().at(Span::default()), syntax)
}
