//! Copies a counterexample out of the sample, and prints it.

use super::sample::Sample;
use super::{Finding, Flaw};
use crate::problem::summary::{depends_on_path, has_summaries};
use crate::problem::text::Plain;
use crate::problem::{Aim, Link, NONE, Problem, Solution, is_tree};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Display, Formatter};

impl<P: Problem, Q: Aim<P>> Sample<'_, '_, P, Q> {
    pub(super) fn finding(&self, flaw: Flaw, link: Link, other: Option<Link>) -> Finding<P> {
        let paths = || core::iter::once(link).chain(other).map(|end| self.tree.lineage(end));
        let mut notes = Vec::new();
        if depends_on_path::<P>() || paths().flatten().any(|at| self.has_parallel_step(at)) {
            notes.extend(paths().map(|path| path.map(|at| self.note(at)).collect()));
        }
        Finding { flaw, path: self.copy(link), other: other.map(|end| self.copy(end)), notes }
    }

    /// The path to a node, with its states as the hooks made them.
    fn copy(&self, link: Link) -> Solution<P> {
        let mut path = self.tree.copy_path(link, self.tree.summary(link, self.context));
        for (state, at) in path.states.iter_mut().rev().zip(self.tree.lineage(link)) {
            state.clone_from(self.state(at));
        }
        path
    }

    /// Whether several steps lead from a node's parent to its state.
    fn has_parallel_step(&self, link: Link) -> bool {
        let parent = self.tree.parent(link);
        if parent == NONE || is_tree::<P>() {
            return false;
        }
        let steps = self.successors(parent).into_iter().flatten();
        steps.filter(|step| P::same_state(&step.state, self.state(link), self.context)).count() > 1
    }

    /// The cost and the summaries at a node, as far as their types can be printed.
    fn note(&self, link: Link) -> String {
        let cost = self.tree.cost(link);
        let [cost, summary] = P::__as_debug(&cost, self.tree.record(link));
        let cost = cost.map(|cost| format!(", cost {}", Plain(cost)));
        let summary = summary.filter(|_| has_summaries::<P>());
        cost.into_iter().chain(summary.map(|summary| format!(", {}", Plain(summary)))).collect()
    }
}

impl<P: Problem + Debug> Display for Finding<P> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}:", self.flaw)?;
        for (index, path) in core::iter::once(&self.path).chain(&self.other).enumerate() {
            write!(f, "\n  {}", Plain(path.states()))?;
            let notes = self.notes.get(index).into_iter().flatten().rev();
            for (state, note) in path.states().iter().zip(notes) {
                write!(f, "\n    {}{note}", Plain(state))?;
            }
        }
        Ok(())
    }
}
