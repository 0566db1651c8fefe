//! Distances and paths from the start to every state.

use super::{BreadthFirst, Dijkstra};
use crate::memory::Budget;
use crate::problem::is_tree;
use crate::table::{Lookup, Probe, Slots, tag_of};
use crate::tree::{Link, Status, Tree};
use crate::{Invalid, Observer, Problem, Solution, Solver, Stop, Storage};
use std::fmt::{self, Debug, Formatter};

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
    places: Slots,
    best: Vec<Link>,
}

macro_rules! reach_all {
    ($strategy:ty, $by_cost:literal, $doc:literal) => {
        impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, O: Observer<P>>
            Solver<'c, P, $strategy, M, T, O>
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
                Reached::new(&self.engine.tree, &self.context, $by_cost).map_err(Stop::Limit)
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
    fn new(
        tree: &'a Tree<P, M>,
        context: &'a P::Context<'c>,
        by_cost: bool,
    ) -> Result<Self, crate::Limit> {
        let mut reached = Self { tree, context, places: Slots::default(), best: Vec::new() };
        reached.places.make_room(&mut Budget::unlimited())?;
        for link in (0..tree.len()).filter(|&link| tree[link].status.get() == Status::Closed) {
            let probe = reached.find(&tree[link].state);
            if let Some(place) = probe.found() {
                let best = &mut reached.best[place as usize];
                if by_cost && tree[link].cost < tree[*best].cost {
                    *best = link;
                }
            } else {
                Budget::unlimited().room_for_one(&mut reached.best)?;
                reached.places.set(probe, reached.best.len() as Link);
                reached.best.push(link);
                reached.places.make_room(&mut Budget::unlimited())?;
            }
        }
        Ok(reached)
    }

    fn find(&self, state: &P) -> Probe {
        let is_state = |place: Link| {
            P::same_state(&self.tree[self.best[place as usize]].state, state, self.context)
        };
        self.places.find(tag_of(state, self.context), is_state)
    }

    fn link(&self, state: &P) -> Option<Link> {
        Some(self.best[self.find(state).found()? as usize])
    }

    /// The cost of the best path to `state`, if it was reached.
    pub fn cost_to(&self, state: &P) -> Option<P::Cost> {
        Some(self.tree[self.link(state)?].cost)
    }

    /// The best path to `state`, if it was reached.
    pub fn path_to(&self, state: &P) -> Option<Solution<P>> {
        Some(self.tree.solution(self.link(state)?, self.context))
    }

    /// Each state reached, with the cost of the best path to it.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&'a P, P::Cost)> {
        let tree = self.tree;
        self.best.iter().map(move |&link| (&tree[link].state, tree[link].cost))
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
