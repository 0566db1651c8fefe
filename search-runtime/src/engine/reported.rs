//! The solutions that a search has returned, so that none is returned twice. It serves searches
//! that keep no duplicate table, or that clear it when they start over.

use super::Run;
use crate::problem::arithmetic::is_better;
use crate::problem::node::Needed;
use crate::problem::summary::has_one_order;
use crate::problem::{Aim, Limit, Problem, Solution, Storage, Summary, prefers};
use crate::store::table::FastHasher;
use crate::store::{Budget, Path, StateSet, bytes_of};
use alloc::vec::Vec;

/// The end of a solution.
pub(crate) struct Ending<'a, P: Problem> {
    state: &'a P,
    cost: P::Cost,
    /// Present only under a `prefer`.
    summary: Option<P::Summary>,
}

impl<'a, P: Problem> Ending<'a, P> {
    pub fn of_path<M: Storage<P>, Q: Aim<P>>(path: &Path<'a, '_, P, M, Q>) -> Self {
        let mut summary = None;
        if const { prefers::<P>() } {
            summary = Some(path.with_node(|node| node.summaries(Needed::Preferred).clone()));
        }
        Self { state: path.state, cost: path.cost(), summary }
    }

    #[cfg_attr(not(feature = "parallel"), expect(dead_code, reason = "only workers copy paths"))]
    pub fn of_solution(path: &'a Solution<P>) -> Self {
        let summary = prefers::<P>().then(|| path.summary().clone());
        Self { state: path.end(), cost: path.cost(), summary }
    }
}

/// The solutions that have ended at one state.
#[derive(Clone)]
struct Endings<P: Problem> {
    best: P::Cost,
    /// Under a `prefer`, their costs and summaries, the best cost first. With one ordered summary,
    /// each is better in it than all before.
    labels: Vec<(P::Cost, P::Summary)>,
}

impl<P: Problem> Endings<P> {
    /// How many labels cost no more than this.
    fn as_cheap(&self, cost: P::Cost) -> usize {
        self.labels.partition_point(|label| !is_better::<P>(cost, label.0))
    }

    fn covers(&self, new: &Ending<'_, P>, by_cost: bool, context: &P::Context<'_>) -> bool {
        if const { prefers::<P>() }
            && let Some(summary) = &new.summary
        {
            let end = if by_cost { self.as_cheap(new.cost) } else { self.labels.len() };
            let first = if has_one_order::<P>() { end.saturating_sub(1) } else { 0 };
            return self.labels[first..end].iter().any(|label| label.1.covers(summary, context));
        }
        !(by_cost && is_better::<P>(new.cost, self.best))
    }

    fn add(&mut self, new: Ending<'_, P>, context: &P::Context<'_>) {
        if is_better::<P>(new.cost, self.best) {
            self.best = new.cost;
        }
        if const { prefers::<P>() }
            && !(has_one_order::<P>() && self.covers(&new, true, context))
            && let Some(summary) = new.summary
        {
            let place = self.as_cheap(new.cost);
            let is_needless =
                |label: &&(_, _)| has_one_order::<P>() && summary.covers(&label.1, context);
            let needless = self.labels[place..].iter().take_while(is_needless).count();
            self.labels.splice(place..place + needless, [(new.cost, summary)]);
        }
    }
}

#[derive(Clone)]
pub(crate) struct Reported<P: Problem> {
    endings: StateSet<P, Endings<P>>,
    label_bytes: usize,
}

impl<P: Problem> Reported<P> {
    pub fn new(hasher: FastHasher) -> Self {
        Self { endings: StateSet::new(hasher), label_bytes: 0 }
    }

    /// Whether an earlier solution to this state was as good. The cost counts if `by_cost`.
    pub fn covers(&self, new: &Ending<'_, P>, by_cost: bool, context: &P::Context<'_>) -> bool {
        self.endings.any(new.state, context, |endings| endings.covers(new, by_cost, context))
    }

    /// This ignores the memory limit, so that a pause cannot lose the solution.
    pub fn insert(&mut self, new: Ending<'_, P>, context: &P::Context<'_>) -> Result<(), Limit> {
        if let Some(endings) = self.endings.get_mut(new.state, context) {
            let before = bytes_of(&endings.labels);
            endings.add(new, context);
            self.label_bytes += bytes_of(&endings.labels) - before;
            return Ok(());
        }
        let labels = match new.summary {
            Some(summary) if const { prefers::<P>() } => alloc::vec![(new.cost, summary)],
            _ => Vec::new(),
        };
        self.label_bytes += bytes_of(&labels);
        let endings = Endings { best: new.cost, labels };
        self.endings.insert(new.state.clone(), endings, &mut Budget::unlimited(), context)
    }

    /// Grows ahead within the memory limit, so that `insert` need not grow. The loop holds `held`
    /// bytes. The size of this set goes into `run.held_elsewhere`, so that the loop's budget counts
    /// it.
    pub fn make_room<O>(&mut self, held: usize, run: &mut Run<P, O>) -> Result<(), Limit> {
        if self.endings.len() != 0 {
            run.held_elsewhere = self.bytes();
            self.endings.reserve(1, &mut run.budget(held)?)?;
            run.held_elsewhere = self.bytes();
        }
        Ok(())
    }

    #[inline(never)]
    pub fn bytes(&self) -> usize {
        self.endings.bytes() + self.label_bytes
    }

    pub fn clear(&mut self) {
        self.endings.clear();
        self.label_bytes = 0;
    }

    pub fn release(&mut self) {
        self.endings.release();
    }
}
