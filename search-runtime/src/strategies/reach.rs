//! Distances and paths from the start to every state.

use super::{BreadthFirst, Dijkstra};
use crate::engine::Run;
use crate::problem::{
    Aim, Fault, Invalid, Link, Observer, Problem, Query, Solution, Stop, Storage, is_tree,
};
use crate::solver::Solver;
use crate::store::Tree;
use crate::store::table::{FastHasher, Lookup, Probe, Slots, tag_of};
use alloc::vec::Vec;
use core::fmt::{self, Debug, Formatter};

/// The best path to each state that a search reached. It comes from
/// `reach_all` on a Dijkstra or breadth-first [`Solver`].
///
/// ```
/// use search_runtime::Search;
///
/// #[derive(Clone, PartialEq, Eq, Hash, Search)]
/// #[search(successors = |hour| [Hour((hour.0 + 5) % 12)])]
/// struct Hour(u8);
///
/// let mut solver = Hour(0).search().dijkstra();
/// let reached = solver.reach_all()?;
/// assert_eq!((reached.len(), reached.cost_to(&Hour(3))), (12, Some(3)));
/// # Ok::<(), search_runtime::Stop>(())
/// ```
pub struct Reached<'a, 'c, P: Problem + 'c, M: Storage<P> = <P as Problem>::Storage> {
    tree: &'a Tree<P, M>,
    context: &'a P::Context<'c>,
    paths: &'a dyn Paths<P, M>,
    hasher: FastHasher,
    places: Slots,
    best: Vec<Link>,
}

/// Hides the type of a query.
trait Paths<P: Problem, M: Storage<P>> {
    fn path(&self, tree: &Tree<P, M>, link: Link) -> Option<Solution<P>>;
}

impl<P: Problem, M: Storage<P>, Q: Aim<P>> Paths<P, M> for Query<'_, P, Q> {
    fn path(&self, tree: &Tree<P, M>, link: Link) -> Option<Solution<P>> {
        tree.scope(self).solution(link).ok()
    }
}

macro_rules! reach_all {
    ($strategy:ty, $by_cost:literal, $doc:literal) => {
        impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, O: Observer<P>, Q: Aim<P>>
            Solver<'c, P, $strategy, M, T, O, Q>
        {
            #[doc = $doc]
            ///
            /// # Errors
            /// The search paused or failed, or the problem is a `tree`.
            pub fn reach_all(&mut self) -> Result<Reached<'_, 'c, P, M>, Stop<P::Error>> {
                if is_tree::<P>() {
                    return Err(Stop::Invalid(Invalid::Setting(
                        "states of a `tree` cannot be looked up",
                    )));
                }
                self.exhaust()?;
                let mut reached = Reached {
                    tree: &self.engine.tree,
                    context: &self.query.context,
                    paths: &self.query,
                    hasher: self.engine.table().side_hasher(),
                    places: Slots::default(),
                    best: Vec::new(),
                };
                self.run.poller.resume();
                let filled = reached.fill($by_cost, self.engine.bytes(), &mut self.run);
                self.run.poller.suspend();
                Ok(filled.map(|()| reached)?)
            }
        }
    };
}

reach_all!(
    Dijkstra,
    true,
    "Searches the whole space within the bounds, for the cheapest path to each state."
);
reach_all!(
    BreadthFirst,
    false,
    "Searches the whole space within the bounds, for the shortest path to each state."
);

impl<'a, 'c, P: Problem + 'c, M: Storage<P>> Reached<'a, 'c, P, M> {
    fn fill<O>(&mut self, by_cost: bool, held: usize, run: &mut Run<P, O>) -> Result<(), Fault> {
        let (tree, mut budget) = (self.tree, run.budget(held)?);
        self.places.make_room(&mut budget)?;
        for link in (0..tree.len()).filter(|&link| tree.status(link).is_closed()) {
            if link % 64 == 63 {
                run.poller.hear()?;
            }
            let probe = self.find(&tree.states.peek(link));
            if let Some(place) = probe.found() {
                let best = &mut self.best[place as usize];
                if by_cost && tree.cost(link) < tree.cost(*best) {
                    *best = link;
                }
            } else {
                self.places.set(probe, self.best.len() as Link);
                budget.push(&mut self.best, link)?;
                self.places.make_room(&mut budget)?;
            }
        }
        Ok(())
    }

    fn find(&self, state: &P) -> Probe {
        let is_state = |place: Link| {
            P::same_state(&self.tree.states.peek(self.best[place as usize]), state, self.context)
        };
        self.places.find(tag_of(&self.hasher, state, self.context), is_state)
    }

    fn link(&self, state: &P) -> Option<Link> {
        Some(self.best[self.find(state).found()? as usize])
    }

    /// The cost of the best path to `state`, if it was reached.
    pub fn cost_to(&self, state: &P) -> Option<P::Cost> {
        Some(self.tree.cost(self.link(state)?))
    }

    /// The best path to `state`, if it was reached.
    pub fn path_to(&self, state: &P) -> Option<Solution<P>> {
        self.paths.path(self.tree, self.link(state)?)
    }

    /// Each state reached, with the cost of the best path to it. A `compact`
    /// state is unpacked, and kept until the solver goes on.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&'a P, P::Cost)> {
        let tree = self.tree;
        self.best.iter().map(move |&link| (tree.states.get(link), tree.cost(link)))
    }

    /// The number of states reached, starts included.
    pub fn len(&self) -> usize {
        self.best.len()
    }

    /// Whether even the starts were pruned or cut off.
    pub fn is_empty(&self) -> bool {
        self.best.is_empty()
    }
}

impl<P: Problem, M: Storage<P>> Debug for Reached<'_, '_, P, M> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reached").field("len", &self.len()).finish_non_exhaustive()
    }
}
