//! Rules and groups, as methods.

use std::str::FromStr;

use symachin_algebra::expr::Array;
use symachin_algebra::pattern;
use symachin_algebra::pattern::Key;

use super::expr::runtime_for;
use crate::error::{Error, Result};
use crate::runtime::Runtime;
use crate::syntax::Manner;
use crate::value::{Expr, Rule};

impl Rule {
    /// From left and right sides. For wildcards and guards, parse the rule or `define` it.
    ///
    /// ```
    /// use symachin::{Rule, expr};
    ///
    /// let rule = Rule::new([(expr!(x^2), expr!(y))])?;
    /// assert_eq!(expr!(x^5).apply(&rule)?, expr!(x*y^2));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn new(replacements: impl IntoIterator<Item = (Expr, Expr)>) -> Result<Self> {
        let pairs: Vec<(Expr, Expr)> = replacements.into_iter().collect();
        let scalars = |(left, right): &(Expr, Expr)| {
            Ok((left.try_as_array()?.scalar("a left side")?.clone(), right.try_as_array()?.clone().into_argument()?))
        };
        let rule = Self::of_values(pairs.iter().map(scalars).collect::<Result<Vec<_>>>()?.into_iter(), None)?;
        Ok(runtime_for(pairs.iter().flat_map(|(left, right)| [left, right]))?.rule_handed_out(&rule))
    }
}

/// Replacements as in a `define`, with or without `define` and `end`.
impl FromStr for Rule {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        super::expr::with_text(
            &mut Runtime::default(),
            text,
            |parser| parser.lone_rule(),
            |runtime, written| runtime.statement(|runtime, scope| runtime.compile_rule(&written, scope)),
        )
    }
}

impl Expr {
    fn transformed(
        &self,
        rules: &[Rule],
        work: impl FnOnce(&mut Runtime, Array) -> Result<Array> + Send,
    ) -> Result<Self> {
        let mut runtime = runtime_for([self])?;
        rules.iter().try_for_each(|rule| runtime.inherit(rule.heritage.as_deref()))?;
        let result = runtime
            .statement(|runtime, scope| runtime.value(&self.node(), scope).and_then(|value| work(runtime, value)))?;
        Ok(runtime.handed_out(&Self::new(result)))
    }

    /// Replaces every occurrence, all replacements at once, in one pass. See [`Rule`].
    pub fn apply(&self, rule: &Rule) -> Result<Self> {
        self.transformed(std::slice::from_ref(rule), |runtime, value| runtime.applied(rule, Manner::Everywhere, &value))
    }

    /// The rule as a linear operator: in each term the first replacement that matches is made once, and other terms vanish.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!(x*x + w).apply_linearly(&"x -> u".parse()?)?, expr!(u*x));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn apply_linearly(&self, rule: &Rule) -> Result<Self> {
        self.transformed(std::slice::from_ref(rule), |runtime, value| runtime.applied(rule, Manner::Linearly, &value))
    }

    /// Applies one replacement.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!(p + q).replace(&expr!(q), expr!(r - p))?, expr!(r));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn replace(&self, old: &Self, new: impl Into<Self>) -> Result<Self> {
        self.apply(&Rule::new([(old.clone(), new.into())])?)
    }

    /// Uses the rules together, innermost first, until nothing changes. For stages, call it again.
    ///
    /// ```
    /// use symachin::{Rule, expr};
    ///
    /// let split: Rule = "log(?a * ?b) -> log(?a) + log(?b)".parse()?;
    /// assert_eq!(expr!(log(x*y*z)).rewrite([&split])?, expr!(log(x) + log(y) + log(z)));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn rewrite<'a>(&self, rules: impl IntoIterator<Item = &'a Rule>) -> Result<Self> {
        let stage: Vec<Rule> = rules.into_iter().cloned().collect();
        self.transformed(&stage, |runtime, value| runtime.rewritten_in_stages(value, std::slice::from_ref(&stage), &[]))
    }

    /// For each key, the terms that it is the first to divide, divided by it. One more entry holds the other terms.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// let groups = expr!(k*x^2 + m*x + 7).group(&[expr!(x^2), expr!(x)])?;
    /// assert_eq!(groups, [expr!(k), expr!(m), expr!(7)]);
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn group(&self, keys: &[Self]) -> Result<Vec<Self>> {
        let keys =
            keys.iter().map(|key| Ok(Key::new(key.try_as_array()?.scalar("`group`")?)?)).collect::<Result<Vec<_>>>()?;
        Ok(pattern::group(self.try_as_array()?, &keys)?.into_iter().map(|group| self.part(group)).collect())
    }
}
