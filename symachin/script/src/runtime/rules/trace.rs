//! What rewriting did: for `trace`, for `profile`, and for the error when it runs away.

use std::collections::VecDeque;
use std::sync::Arc;

use symachin_algebra::expr::Expr;
use symachin_algebra::pattern::Bindings;
use symachin_algebra::print::Brief;

use crate::error::{Error, counted, short};
use crate::syntax::Report;
use crate::value::{CompiledReplacement, Rule};

const STEPS_KEPT: usize = 4;

#[derive(Default)]
pub struct History {
    is_traced: bool,
    count: u64,
    /// The replacement that was last begun.
    current: Option<Arc<CompiledReplacement>>,
    last_steps: VecDeque<TracedStep>,
    profile: Option<Profile>,
}

struct TracedStep {
    replacement: Arc<CompiledReplacement>,
    bindings: Vec<Option<Expr>>,
    value: Expr,
}

/// Each replacement with how often it fired, and where to find it by its address.
#[derive(Default)]
struct Profile {
    counts: Vec<(Arc<CompiledReplacement>, u64)>,
    numbers: hashbrown::HashMap<usize, usize>,
}

impl TracedStep {
    fn text(&self, clip: fn(&str) -> String) -> String {
        let before =
            self.replacement.pattern.instance(&self.bindings).map_or_else(|_| "...".into(), |before| before.brief());
        format!("{}  =>  {}", clip(&before), clip(&self.value.brief()))
    }
}

impl CompiledReplacement {
    fn with_place(&self) -> String {
        let text = short(&self.to_string());
        self.place.as_ref().map_or(text.clone(), |place| format!("{text}  ({place})"))
    }
}

impl History {
    pub fn new(reports: &[Report]) -> Self {
        Self {
            is_traced: reports.contains(&Report::Trace),
            profile: reports.contains(&Report::Profile).then(Profile::default),
            ..Self::default()
        }
    }

    pub fn add_to_profile(&mut self, rule: &Rule) {
        let Some(Profile { counts, numbers }) = &mut self.profile else { return };
        for replacement in &rule.table.list {
            if *numbers.entry(Arc::as_ptr(replacement).addr()).or_insert(counts.len()) == counts.len() {
                counts.push((replacement.clone(), 0));
            }
        }
    }

    pub(super) fn begin(&mut self, replacement: &Arc<CompiledReplacement>) {
        self.current = Some(replacement.clone());
    }

    /// Returns the lines to print, if steps are traced.
    pub(super) fn record(
        &mut self,
        replacement: &Arc<CompiledReplacement>,
        bindings: &Bindings,
        value: &Expr,
    ) -> Option<String> {
        self.count += 1;
        if let Some(Profile { counts, numbers }) = &mut self.profile
            && let Some(&number) = numbers.get(&Arc::as_ptr(replacement).addr())
        {
            counts[number].1 += 1;
        }
        let step = TracedStep { replacement: replacement.clone(), bindings: bindings.to_vec(), value: value.clone() };
        let lines = self
            .is_traced
            .then(|| format!("step {}: {}\n    {}", self.count, replacement.with_place(), step.text(str::to_owned)));
        if self.last_steps.len() == STEPS_KEPT {
            self.last_steps.pop_front();
        }
        self.last_steps.push_back(step);
        lines
    }

    /// The busiest first.
    pub fn profile(self) -> Vec<String> {
        let Some(Profile { mut counts, .. }) = self.profile else { return Vec::new() };
        counts.sort_by_key(|entry| std::cmp::Reverse(entry.1));
        let rows = counts.iter().map(|(replacement, count)| format!("{count:>8}  {}", replacement.with_place()));
        std::iter::once(format!("profile: {}", counted(self.count as usize, "step"))).chain(rows).collect()
    }

    /// Adds the replacement that was at work, and the last steps.
    pub fn explain(&self, error: Error) -> Error {
        let Some(current) = &self.current else { return error };
        let steps: Vec<String> = self.last_steps.iter().map(|step| step.text(short)).collect();
        let error = current.locate(error).note(format!("the replacement is `{}`", short(&current.to_string())));
        if steps.is_empty() { error } else { error.note(format!("the last steps were\n{}", steps.join("\n"))) }
    }
}
