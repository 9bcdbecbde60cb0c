use symachin_algebra::expr::{Array, Atom, Builtin, Expr, Rational, Rebuild};
use symachin_algebra::facts::Facts;
use symachin_algebra::print::Brief;
use symachin_algebra::prove::{self, Checked, Domain, Judgement};

use super::Runtime;
use crate::error::{Error, ErrorKind, Result, counted};
use crate::syntax::Node;
use crate::value::Scope;

const MOST_COORDINATES: usize = 8;

/// The wording for one kind of claim.
struct Claim {
    is_false: &'static str,
    is_unproven: &'static str,
    fails_at: &'static str,
    holds_at: &'static str,
}

const EQUALITY: Claim = Claim {
    is_false: "the two sides are not equal",
    is_unproven: "the two sides could not be proved equal",
    fails_at: "the sides differ",
    holds_at: "the sides agree",
};

const CONDITION: Claim = Claim {
    is_false: "the condition is not true",
    is_unproven: "the condition could not be proved true",
    fails_at: "it is false",
    holds_at: "it holds",
};

impl Runtime {
    /// With one side, that is a condition.
    pub fn assert(&mut self, sides: &[Node]) -> Result<()> {
        self.assert_when(sides, &[])
    }

    /// If the claim does not hold, the error starts with the message.
    pub fn assert_or_say(&mut self, sides: &[Node], conditions: &[Node], message: Option<&Node>) -> Result<()> {
        match (self.assert_when(sides, conditions), message) {
            (Err(error), Some(message)) if error.kind() == ErrorKind::Assertion => {
                Err(error.led_by(&self.statement(|runtime, scope| {
                    runtime.shaped_value(message, scope).and_then(|own| runtime.bare_text(&own))
                })?))
            }
            (outcome, _) => outcome,
        }
    }

    pub fn assert_when(&mut self, sides: &[Node], conditions: &[Node]) -> Result<()> {
        self.statement(|runtime, scope| {
            let facts = runtime.facts_with(conditions, scope)?;
            let outer = std::mem::replace(&mut runtime.facts, facts);
            let outcome = match sides {
                [condition] => {
                    runtime.assert_condition(condition, scope).map_err(|error| error.at(scope.source, condition.span))
                }
                _ => runtime.assert_equal(sides, scope),
            };
            runtime.facts = outer;
            outcome
        })
    }

    fn assert_equal(&mut self, sides: &[Node], scope: &Scope<'_>) -> Result<()> {
        let evaluated = sides.iter().map(|side| self.side(side, scope)).collect::<Result<Vec<_>>>()?;
        let (values, domains): (Vec<Array>, Vec<Domain>) = evaluated.into_iter().unzip();
        for (index, (nodes, both)) in sides.windows(2).zip(values.windows(2)).enumerate() {
            let place = |error: Error| error.at(scope.source, nodes[0].span.to(nodes[1].span));
            let compared = &mut |both: &[Expr]| match super::held::equal_objects(&both[0], &both[1]) {
                Some(false) => Err(Error::new(ErrorKind::Assertion, EQUALITY.is_false).note(format!(
                    "left is `{}`, and right is `{}`",
                    both[0].brief(),
                    both[1].brief()
                ))),
                Some(true) => Ok(both[0].clone()),
                None => Ok(both[1].clone()),
            };
            let has_objects = both.iter().any(|side| side.scalars().iter().any(|entry| entry.as_object().is_some()));
            let both = &if has_objects {
                vec![both[0].clone(), Array::zip(both, compared).map_err(place)?]
            } else {
                both.to_vec()
            };
            self.check_as_written(nodes, both, scope).map_err(place)?;
            let difference = Array::zip(both, &mut |both| both[0].sub(&both[1])).map_err(Error::from).map_err(place)?;
            let mut domain = domains[index].clone();
            domain.extend(&domains[index + 1]);
            let describe = |entry: &Expr| Some(format!("left - right = {}", entry.brief()));
            require_zero(&difference, &domain, &self.facts, &EQUALITY, &mut Vec::new(), &describe).map_err(place)?;
        }
        Ok(())
    }

    /// The value, and where it has one as it is written.
    pub(super) fn side(&mut self, node: &Node, scope: &Scope<'_>) -> Result<(Array, Domain)> {
        self.domain = Some(Domain::default());
        let value = self.evaluate(node, scope);
        let mut domain = self.domain.take().unwrap_or_default();
        let written = value?;
        let value = self.rewritten(written.clone()).map_err(|error| error.at(scope.source, node.span))?;
        // Rules may have put other things in place of the symbols.
        if value != written {
            domain = Domain::default();
        }
        match &value {
            Array::Scalar(expr) => domain.require_value(expr),
            Array::List(_) => domain.mark_as_too_small(),
        }
        Ok((value, domain))
    }

    /// For work whose result may have a value where its parts have none, or whose symbols mean something else.
    pub(super) fn apart_from_domain<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let domain = self.domain.take();
        let result = work(self);
        self.domain = domain;
        result
    }

    fn assert_condition(&mut self, condition: &Node, scope: &Scope<'_>) -> Result<()> {
        let (value, domain) = self.side(condition, scope)?;
        let is_condition = |expr: &&Expr| {
            expr.atoms()
                .iter()
                .all(|atom| atom.as_builtin().is_some_and(|call| call.0.is_condition()) || atom.is_constant())
        };
        if let Some(other) =
            value.scalars().into_iter().find(|expr| !is_condition(expr) && Checked.truth(expr).is_none())
        {
            let message = format!("`assert` needs an equation or a condition, found `{}`", other.brief());
            return Err(Error::new(ErrorKind::Assertion, message).help("write `assert left = right;`"));
        }
        let denial = value.map(&mut |entry| Builtin::Not.of(entry))?;
        require_zero(&denial, &domain, &self.facts, &CONDITION, &mut Vec::new(), &|_| {
            (!value.scalars().iter().all(|entry| entry.is_constant()))
                .then(|| format!("it comes out as `{}`", value.brief()))
        })
    }
}

fn require_zero(
    value: &Array,
    domain: &Domain,
    facts: &Facts,
    claim: &Claim,
    path: &mut Vec<String>,
    describe: &dyn Fn(&Expr) -> Option<String>,
) -> Result<()> {
    let expr = match value {
        Array::Scalar(expr) => expr,
        Array::List(list) => {
            for (index, item) in
                list.items().iter().enumerate().filter(|item| !item.1.as_scalar().is_some_and(Expr::is_zero))
            {
                path.push(list.keys().map_or_else(|| format!("[{index}]"), |keys| format!("[{}]", keys.keys[index])));
                require_zero(item, domain, facts, claim, path, describe)?;
                path.pop();
            }
            return Ok(());
        }
    };
    let judgement = prove::judge(expr, domain, facts)?;
    let help =
        if let Judgement::False(Some(point)) = &judgement { missing_signs(expr, domain, facts, point)? } else { None };
    let (message, evidence) = match judgement {
        Judgement::True => return Ok(()),
        Judgement::False(Some(point)) if !point.is_empty() => {
            (claim.is_false, Some(format!("{} at {}", claim.fails_at, coordinates(&point))))
        }
        Judgement::False(_) => (claim.is_false, (!expr.is_plain()).then(|| claim.fails_at.to_owned())),
        Judgement::Unproven(0) => {
            (claim.is_unproven, Some("no point was found at which it has a value, and no proof was found".to_owned()))
        }
        Judgement::Unproven(tried) => (
            claim.is_unproven,
            Some(format!(
                "{} at every point tried ({}), but no proof was found",
                claim.holds_at,
                counted(tried, "point")
            )),
        ),
    };
    let entry = (!path.is_empty()).then(|| format!("in the entry {}", path.concat()));
    Err([entry, describe(expr), evidence]
        .into_iter()
        .flatten()
        .fold(Error::new(ErrorKind::Assertion, message), Error::note)
        .maybe_help(help))
}

/// The advice to assume symbols positive, if that proves the claim. No more of them are named than it needs.
fn missing_signs(expr: &Expr, domain: &Domain, facts: &Facts, point: &[(Atom, Rational)]) -> Result<Option<String>> {
    let is_positive = |symbol: &Atom| Builtin::Greater.call(&[Expr::from_atom(symbol.clone()), Expr::zero()]);
    let is_proved = |conditions: &[Expr]| {
        let more = Facts { conditions: [&facts.conditions[..], conditions].concat(), ..facts.clone() };
        prove::holds_if_cheaply(expr, domain, &more)
    };
    let mut needed = point.iter().map(|(symbol, _)| is_positive(symbol)).collect::<std::result::Result<Vec<_>, _>>()?;
    if point.len() > MOST_COORDINATES || point.iter().all(|(_, value)| value.is_positive()) || !is_proved(&needed)? {
        return Ok(None);
    }
    for index in (0..needed.len()).rev() {
        let fewer = [&needed[..index], &needed[index + 1..]].concat();
        needed = if is_proved(&fewer)? { fewer } else { needed };
    }
    let conditions = needed.iter().map(Brief::brief).collect::<Vec<_>>().join(", ");
    Ok(Some(format!("it holds after `assume {conditions};`")))
}

fn coordinates(point: &[(Atom, Rational)]) -> String {
    let shown = point.iter().take(MOST_COORDINATES).map(|(symbol, value)| format!("{} = {value}", symbol.brief()));
    shown.chain((point.len() > MOST_COORDINATES).then(|| "...".to_owned())).collect::<Vec<_>>().join(", ")
}
