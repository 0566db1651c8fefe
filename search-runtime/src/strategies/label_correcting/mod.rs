//! Shortest paths with negative steps, by the method of Bellman, Ford and Moore.
//!
//! This is the best-first loop with a first-in first-out list. A state is expanded again whenever
//! a better path reaches it, so no solution is known to be optimal until the list is empty.

mod cycle;
mod goals;

use super::Fifo;
use crate::engine::{
    BestFirstLoop, CANNOT_MAXIMIZE, Engine, Expand, Gauges, Outcome, Reusable, Rules, Run,
    SearchLoop, Steering, Turn,
};
use crate::problem::{
    Aim, Fault, Invalid, Link, NONE, Observer, Problem, Query, Solution, Stop, Storage, is_tree,
    prefers,
};
use crate::solver::{Solver, SolverBuilder, until_stopped};
use crate::store::bytes_of;
use crate::store::table::Lookup;
use alloc::vec::Vec;

strategy!(LabelCorrecting, "label_correcting", Corrector<P, M, T>, is Exhaustive Observable);

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, O, Q: Aim<P>>
    SolverBuilder<'c, P, M, T, O, Q>
{
    /// Finds solutions in order of cost where steps may be negative. It ignores the heuristic,
    /// and searches the whole space before it gives the first solution, unless it is asked for
    /// them [`as_found`](Solver::as_found). `max_cost` only filters the solutions, and
    /// `duplicates` and `reopen` have no effect.
    ///
    /// A cycle that lowers the cost is legal if `max_depth` bounds it, or `prune` does through a
    /// preferred summary. Otherwise the search stops with [`Invalid::NegativeCycle`].
    ///
    /// ```
    /// use search_runtime::Search;
    ///
    /// const ARCS: [&[(usize, i32)]; 3] = [&[(1, 4), (2, 1)], &[(2, -5)], &[]];
    ///
    /// #[derive(Clone, PartialEq, Eq, Hash, Search)]
    /// #[search(cost = i32, successors = |at| ARCS[at.0].iter().map(|&(to, cost)| (At(to), cost)))]
    /// struct At(usize);
    ///
    /// assert_eq!(At(0).search().to(At(2)).label_correcting().solve()?.cost(), -1);
    /// # Ok::<(), search_runtime::Stop>(())
    /// ```
    pub fn label_correcting(self) -> Solver<'c, P, LabelCorrecting, M, T, O, Q> {
        self.build(|table| Corrector {
            search: BestFirstLoop::new(Fifo::default(), table),
            max_cost: None,
            is_over: false,
            offered: 0,
            watch: Watch::default(),
        })
    }
}

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, O: Observer<P>, Q: Aim<P>>
    Solver<'c, P, LabelCorrecting, M, T, O, Q>
{
    /// Like [`solutions`](Self::solutions), but gives each solution within `max_cost` as soon as
    /// the search finds it, unless an earlier one dominates it. A later one may be cheaper. An
    /// optimal one is among them, but none claims to be.
    ///
    /// A new iterator goes on where the last one stopped, and [`solve`](Self::solve) afterwards
    /// still gives the optimum.
    pub fn as_found(&mut self) -> impl Iterator<Item = Result<Solution<P>, Stop<P::Error>>> {
        // The end of these solutions is kept from `drive`, which would take it for final.
        until_stopped(|| self.drive(Corrector::next_found)?.ok_or(Stop::Exhausted))
    }

    /// After [`Invalid::NegativeCycle`], the cycle's states in the order of its steps, without
    /// repeating the first. Otherwise `None`.
    pub fn negative_cycle(&self) -> Option<Vec<P>> {
        Some(self.engine.watch.cycle?.states(&self.engine.search.tree))
    }
}

#[derive(Clone)]
pub struct Corrector<P: Problem, M: Storage<P>, T> {
    search: BestFirstLoop<P, Fifo, M, T>,
    /// Taken from the run's options, because the loop would cut a path that may yet get cheaper.
    max_cost: Option<P::Cost>,
    is_over: bool,
    /// The number of nodes that `as_found` has looked at.
    offered: Link,
    watch: Watch,
}

/// Watches the nodes that leave the list, for solutions and for negative cycles.
#[derive(Clone, Default)]
struct Watch {
    /// The solutions that have been expanded. Once the search is over, those that `solve` has yet
    /// to give, the cheapest last.
    goals: Vec<Link>,
    /// The depth at which to look for a negative cycle next.
    check_depth: u32,
    cycle: Option<cycle::Cycle>,
}

impl<P: Problem, M: Storage<P>, T: Lookup<P>> Steering<P, BestFirstLoop<P, Fifo, M, T>> for Watch {
    const MAY_RUN_FAST: bool = prefers::<P>() && T::ENABLED;
    const IS_SIGNED: bool = true;

    #[inline]
    fn next_solution<O: Observer<P>>(
        &mut self,
        search: &mut BestFirstLoop<P, Fifo, M, T>,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Link>, Fault> {
        search.pop_if_idle(run, query)?;
        let link = search.current;
        if link == NONE {
            return Ok(None);
        }
        if search.tree.kept_depth(link) >= self.check_depth {
            self.check_for_cycle(search, run, query)?;
        }
        // The node is tested now, while it still has its `until_expanded` summaries. After a pause,
        // it may have been kept already.
        if self.goals.last() != Some(&link) && search.tree.path(link, query).is_solution() {
            run.budget(search.bytes())?.push(&mut self.goals, link)?;
            run.held_elsewhere = bytes_of(&self.goals);
        }
        search.tree.note_drifts(link);
        Ok(None)
    }
}

impl<P: Problem, M: Storage<P>, T: Lookup<P>> Corrector<P, M, T> {
    fn begin<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Invalid> {
        if self.search.expansion.has_begun {
            return Ok(());
        }
        if P::MAXIMIZES {
            return Err(CANNOT_MAXIMIZE);
        }
        run.begin_iteration();
        let by_depth = run.options.max_depth.is_some();
        self.search.begin(Rules { by_depth, ..Rules::DEFAULT }, run, query)?;
        self.search.tree.keep_drifts();
        self.watch.check_depth = if by_depth || is_tree::<P>() { u32::MAX } else { 1 };
        self.max_cost = run.options.max_cost.take().or(self.max_cost);
        self.search.expansion.hold_starts(run)
    }

    /// Searches to the end or, with `is_stepping`, to the end of the next expansion.
    fn search<O: Observer<P>>(
        &mut self,
        is_stepping: bool,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Stop<P::Error>> {
        if self.search.next_turn(&mut self.watch, is_stepping, run, query)? == Turn::Exhausted {
            self.rank_goals(run, query)?;
            self.is_over = true;
        }
        Ok(())
    }

    /// Searches until it has stored a solution that `as_found` has not given yet.
    fn next_found<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Solution<P>>, Stop<P::Error>> {
        self.begin(run, query).map_err(Stop::Invalid)?;
        let link = loop {
            if let Some(link) = self.next_offer(query) {
                break link;
            }
            if self.is_over {
                return Ok(None);
            }
            match self.search(true, run, query) {
                // The children before the limit may include solutions. Those go first, and the next
                // step meets the limit again.
                Err(stop @ Stop::Limit(_)) => break self.next_offer(query).ok_or(stop)?,
                outcome => outcome?,
            };
        };
        // Once the search is over, `last_solution` may be one that `solve` still owes its caller.
        let owed = self.search.last_solution;
        self.search.give_solution(link, run, query);
        if self.is_over {
            self.search.last_solution = owed;
        }
        self.search.tree.solution(link, &query.context).map(Some).map_err(Stop::Invalid)
    }
}

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, Q: Aim<P>> Engine<'c, P, Q>
    for Corrector<P, M, T>
{
    fn advance<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'c, P, Q>,
    ) -> Result<Outcome, Stop<P::Error>> {
        self.begin(run, query).map_err(Stop::Invalid)?;
        if !self.is_over {
            self.search(run.is_stepping, run, query)?;
        }
        if !self.is_over {
            return Ok(Outcome::Expanded);
        }
        let Some(link) = self.watch.goals.pop() else { return Err(run.finish()) };
        self.search.give_solution(link, run, query);
        run.prove(run.best);
        Ok(Outcome::Solved)
    }

    answered_by_search!();
}

impl<P: Problem, M: Storage<P>, T: Lookup<P>> Reusable for Corrector<P, M, T> {
    fn clear(&mut self) {
        self.search.clear();
        self.watch.goals.clear();
        (self.is_over, self.offered, self.watch.cycle) = (false, 0, None);
    }

    fn release(&mut self) {
        self.search.release();
        self.watch.goals = Vec::new();
    }

    fn gauges(&self) -> Gauges {
        self.search.gauges().plus_bytes(bytes_of(&self.watch.goals))
    }
}
