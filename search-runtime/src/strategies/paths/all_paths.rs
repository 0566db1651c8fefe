//! The number of all paths, whatever they cost.

use super::graph::{Edge, StepGraph};
use crate::engine::{
    BestFirstLoop, CANNOT_MAXIMIZE, Expand, Noted, Relaxed, Rules, Run, SearchLoop, Steering, Turn,
};
use crate::problem::{
    Aim, Invalid, Limit, NONE, Observer, Problem, Stop, Storage, is_tree, prefers,
};
use crate::solver::SolverBuilder;
use crate::store::bytes_of;
use crate::store::table::Lookup;
use crate::strategies::Fifo;
use alloc::vec::Vec;

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, O: Observer<P>, Q: Aim<P>>
    SolverBuilder<'c, P, M, T, O, Q>
{
    /// How many paths lead from a start to a goal, and pass no goal on the way.
    /// It expands each state once, so the space must be finite. Parallel steps
    /// make different paths.
    ///
    /// ```
    /// use search_runtime::Search;
    ///
    /// #[derive(Clone, PartialEq, Eq, Hash, Search)]
    /// #[search(successors = |n| [1, 2].into_iter().filter_map(|by| n.0.checked_sub(by)).map(Stairs))]
    /// struct Stairs(u32);
    ///
    /// assert_eq!(Stairs(10).search().to(Stairs(0)).count_all_paths(), Ok(89));
    /// ```
    ///
    /// # Errors
    /// A cycle on the way to a goal gives [`Invalid::EndlessPaths`]. On a graph,
    /// a bound or a `prefer` is refused, since paths to one state then differ.
    /// A limit ends the count.
    pub fn count_all_paths(self) -> Result<u128, Stop<P::Error>> {
        let Self { mut run, query, table, .. } = self;
        if !is_tree::<P>() && (prefers::<P>() || run.options.is_bounded()) {
            let problem = "`count_all_paths` cannot count under a bound or a `prefer`; make that part of the state";
            return Err(Stop::Invalid(Invalid::Setting(problem)));
        }
        if P::MAXIMIZES {
            return Err(Stop::Invalid(CANNOT_MAXIMIZE));
        }
        let mut search = BestFirstLoop::<P, _, M, T>::new(Fifo::default(), table);
        let (mut edges, mut goals) = (AllEdges(Vec::new()), Vec::new());
        run.poller.resume();
        run.begin_iteration();
        let first_path_wins = Rules { by_cost: false, ..Rules::DEFAULT };
        search.begin(first_path_wins, &run, &query).map_err(Stop::Invalid)?;
        search.expansion.hold_starts(&run).map_err(Stop::Invalid)?;
        loop {
            run.held_elsewhere = bytes_of(&goals) + bytes_of(&edges.0);
            match search.next_turn(&mut edges, true, &mut run, &query)? {
                Turn::Goal(link) => {
                    // A path ends at its first goal, so that node gets no children.
                    search.current = NONE;
                    search.tree.discard(link, &query.context);
                    run.counts.abandon(1);
                    goals.push(link);
                    run.poller.check_clock()?;
                }
                Turn::Expanded => {}
                Turn::Exhausted => break,
            }
        }
        let count = || {
            let (tree, budget) = (&search.tree, &mut run.budget(search.bytes())?);
            StepGraph::new(tree.len(), edges.0, &goals, budget)?
                .count_paths(&|link| tree.parent(link) == NONE, budget)
        };
        count().map_err(Stop::Limit)?.map_err(Stop::Invalid)
    }
}

/// Notes every step, whether it leads to a new state or to a known one.
struct AllEdges(Vec<Edge>);

impl<P: Problem, M: Storage<P>, T: Lookup<P>> Steering<P, BestFirstLoop<P, Fifo, M, T>>
    for AllEdges
{
    fn reserve<O>(
        &mut self,
        search: &BestFirstLoop<P, Fifo, M, T>,
        run: &Run<P, O>,
    ) -> Result<(), Limit> {
        let held = if run.poller.limits.memory.is_some() { search.bytes() } else { 0 };
        run.budget(held)?.room_for(&mut self.0, search.expansion.waiting_len())
    }

    fn note(&mut self, child: Noted<P::Cost>, _: &BestFirstLoop<P, Fifo, M, T>) {
        if let Relaxed::Added(to) | Relaxed::Duplicate(to) = child.relaxed
            && child.parent != NONE
        {
            self.0.push(Edge { from: child.parent, to });
        }
    }
}
