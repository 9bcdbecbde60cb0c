//! Puts each operation where it is certain to be needed: before a branch only if it is needed whichever way that goes.

use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};
use symachin_kernel::{meter, stack};

use super::{Id, Op, Test};
use crate::expr::Builtin::{Cos, Sin};
use crate::expr::{Limit, Result};

pub enum Step {
    /// Neither given nor a selection.
    Let(Id),
    /// Of one angle.
    SineAndCosine([Id; 2]),
    /// Makes selections that share a test. Each branch has the steps that only it needs.
    Branch { test: Test, results: Vec<Id>, branches: [Vec<Step>; 2] },
}

struct Scheduler<'a> {
    ops: &'a [Op],
    /// What has been computed on the way to the current place.
    available: HashSet<Id>,
    /// For each selection, what both its branches need.
    shared: HashMap<Id, Vec<Id>>,
    steps: u64,
}

pub fn schedule(ops: &[Op], outputs: &[Id]) -> Result<Vec<Step>> {
    let is_given = |id: &Id| ops[id.0].is_given();
    let mut scheduler = Scheduler {
        ops,
        available: (0..ops.len()).map(Id).filter(is_given).collect(),
        shared: HashMap::new(),
        steps: 0,
    };
    for (number, op) in ops.iter().enumerate() {
        if let Op::Select(_, [first, second]) = op {
            let shared = scheduler.needed(&[*first]).intersection(&scheduler.needed(&[*second])).copied().collect();
            scheduler.shared.insert(Id(number), shared);
        }
    }
    scheduler.region(outputs)
}

impl Scheduler<'_> {
    fn reach<I: IntoIterator<Item = Id>>(&self, roots: &[Id], next: impl Fn(Id) -> I) -> BTreeSet<Id> {
        let (mut reached, mut pending) = (BTreeSet::new(), roots.to_vec());
        while let Some(id) = pending.pop() {
            if !self.available.contains(&id) && reached.insert(id) {
                pending.extend(next(id));
            }
        }
        reached
    }

    /// What is certain to be computed for these.
    fn needed(&self, roots: &[Id]) -> BTreeSet<Id> {
        self.reach(roots, |id| {
            let mut operands = self.ops[id.0].operands();
            if let Some(shared) = self.shared.get(&id) {
                operands.truncate(2);
                operands.extend_from_slice(shared);
            }
            operands
        })
    }

    /// For each that has a partner: the sine, and the cosine.
    fn sines_and_cosines(&self, ids: &BTreeSet<Id>) -> HashMap<Id, [Id; 2]> {
        let by_angle =
            |function| ids.iter().filter_map(move |id| Some((self.ops[id.0].operands_of(function)?[0], *id)));
        let sines: HashMap<Id, Id> = by_angle(Sin).collect();
        let pairs = by_angle(Cos).filter_map(|(angle, cosine)| Some([*sines.get(&angle)?, cosine]));
        pairs.flat_map(|pair| pair.map(|id| (id, pair))).collect()
    }

    fn region(&mut self, roots: &[Id]) -> Result<Vec<Step>> {
        let needed = self.needed(roots);
        self.steps += needed.len() as u64;
        meter::check(Limit::Terms, self.steps)?;
        let mut steps = Vec::new();
        let partner_of = self.sines_and_cosines(&needed);
        // A call spills all registers, so those that wait for nothing come while few are in use.
        let is_early = |id: &&Id| matches!(&self.ops[id.0], Op::Call(_, operands) if operands.iter().all(|operand| self.ops[operand.0].is_given()));
        let order: Vec<Id> = needed.iter().filter(is_early).chain(&needed).copied().collect();
        for id in order {
            if self.available.contains(&id) {
                continue;
            }
            let Op::Select(test, _) = self.ops[id.0] else {
                let pair = partner_of.get(&id).copied();
                steps.push(pair.map_or(Step::Let(id), Step::SineAndCosine));
                self.available.extend(pair.unwrap_or([id; 2]));
                continue;
            };
            // Later selections with the same test join this one, if they wait for nothing else here.
            let is_ready = |other: Id| {
                self.reach(&self.ops[other.0].operands(), |id| self.ops[id.0].operands()).is_disjoint(&needed)
            };
            let joins = |other: &Id| {
                matches!(self.ops[other.0], Op::Select(own, _) if own == test)
                    && !self.available.contains(other)
                    && (*other == id || is_ready(*other))
            };
            let results: Vec<Id> = needed.range(id..).copied().filter(joins).collect();
            let mut branch = |side: usize| {
                let roots: Vec<Id> = results.iter().map(|result| self.ops[result.0].operands()[2 + side]).collect();
                stack::deeper(|| self.region(&roots))
            };
            let branches = [branch(0)?, branch(1)?];
            self.available.extend(&results);
            steps.push(Step::Branch { test, results, branches });
        }
        needed.iter().for_each(|id| _ = self.available.remove(id));
        Ok(steps)
    }
}
