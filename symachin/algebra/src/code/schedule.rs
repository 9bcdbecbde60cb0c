//! Puts each operation where it is certain to be needed: before a branch only if it is needed whichever way that goes.

use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};
use symachin_kernel::{meter, stack};

use super::{Id, Op, Step};
use crate::expr::{Limit, Result};

struct Scheduler<'a> {
    ops: &'a [Op],
    /// What has been computed on the way to the current place.
    available: HashSet<Id>,
    /// For each selection, what both its branches need.
    shared: HashMap<Id, Vec<Id>>,
    steps: u64,
}

pub fn schedule(ops: &[Op], outputs: &[Id]) -> Result<Vec<Step>> {
    let is_given = |id: &Id| matches!(ops[id.0], Op::Parameter(_) | Op::Constant(_));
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
    fn reach(&self, roots: &[Id], next: impl Fn(Id) -> Vec<Id>) -> BTreeSet<Id> {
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
            self.ops[id.0].operands().into_iter().chain(self.shared.get(&id).into_iter().flatten().copied()).collect()
        })
    }

    fn region(&mut self, roots: &[Id]) -> Result<Vec<Step>> {
        let needed = self.needed(roots);
        self.steps += needed.len() as u64;
        meter::check(Limit::Terms, self.steps)?;
        let mut steps = Vec::new();
        for &id in &needed {
            if self.available.contains(&id) {
                continue;
            }
            let Op::Select(test, _) = self.ops[id.0] else {
                steps.push(Step::Let(id));
                self.available.insert(id);
                continue;
            };
            // Later selections with the same test join this one, if they wait for nothing else here.
            let is_ready = |other: Id| {
                self.reach(&self.ops[other.0].all_operands(), |id| self.ops[id.0].all_operands()).is_disjoint(&needed)
            };
            let joins = |other: &Id| {
                matches!(self.ops[other.0], Op::Select(own, _) if own == test)
                    && !self.available.contains(other)
                    && (*other == id || is_ready(*other))
            };
            let results: Vec<Id> = needed.range(id..).copied().filter(joins).collect();
            let mut branch = |side: usize| {
                let roots: Vec<Id> = results.iter().map(|result| self.ops[result.0].all_operands()[2 + side]).collect();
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
