//! Distances and paths from the start to every state.

use super::{BreadthFirst, Dijkstra, Either, first_path_wins};
use crate::engine::{Reusable, Run};
use crate::problem::{
    Aim, Fault, Invalid, Link, Observer, Problem, Solution, Stop, Storage, is_compact, is_tree,
};
use crate::solver::Solver;
use crate::store::table::{FastHasher, Lookup, Probe, Slots, tag_of};
use crate::store::{Rows, Tree};
use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::cell::{Cell, OnceCell};
use core::fmt::{self, Debug, Formatter};
use core::marker::PhantomData;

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
    tree: &'a dyn StoredPaths<'c, P>,
    context: &'a P::Context<'c>,
    hasher: FastHasher,
    places: Slots,
    /// The best node of each state.
    best: Vec<Link>,
    /// For `compact` states: the solver's buffer until `iter` fills it, and then its contents.
    buffer: Cell<Option<&'a mut Vec<P>>>,
    unpacked: OnceCell<&'a [P]>,
    storage: PhantomData<fn() -> M>,
}

/// A tree, whatever the layout of its rows.
trait StoredPaths<'c, P: Problem + 'c> {
    fn state(&self, link: Link) -> Cow<'_, P>;
    fn whole_state(&self, link: Link) -> &P;
    fn cost(&self, link: Link) -> P::Cost;
    fn path(&self, link: Link, context: &P::Context<'c>) -> Option<Solution<P>>;
}

impl<'c, P: Problem + 'c, M: Storage<P>, R: Rows<P, M>> StoredPaths<'c, P> for Tree<P, M, R> {
    fn state(&self, link: Link) -> Cow<'_, P> {
        self.states.peek(link)
    }

    fn whole_state(&self, link: Link) -> &P {
        self.states.get(link)
    }

    fn cost(&self, link: Link) -> P::Cost {
        Tree::cost(self, link)
    }

    fn path(&self, link: Link, context: &P::Context<'c>) -> Option<Solution<P>> {
        self.solution(link, context).ok()
    }
}

const NO_LOOKUP: Invalid = Invalid::Setting("states of a `tree` cannot be looked up");

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, O: Observer<P>, Q: Aim<P>>
    Solver<'c, P, Dijkstra, M, T, O, Q>
{
    /// Searches the whole space within the bounds, for the cheapest path to each state.
    ///
    /// # Errors
    /// The search paused or failed, or the problem is a `tree`.
    pub fn reach_all(&mut self) -> Result<Reached<'_, 'c, P, M>, Stop<P::Error>> {
        if is_tree::<P>() {
            return Err(Stop::Invalid(NO_LOOKUP));
        }
        self.exhaust()?;
        let (search, held) = (&self.engine.search, self.engine.gauges().bytes);
        let (tree, hasher) = (&search.tree, search.best_paths.table.side_hasher());
        let reached = Reached::new(tree, hasher, &mut self.unpacked, &self.query.context);
        let links = (0..tree.len()).filter(|&link| tree.status(link).is_expanded());
        Ok(reached.filled(
            tree,
            links,
            |new, old| tree.cost(new) < tree.cost(old),
            held,
            &mut self.run,
        )?)
    }
}

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, O: Observer<P>, Q: Aim<P>>
    Solver<'c, P, BreadthFirst, M, T, O, Q>
{
    /// Searches the whole space within the bounds, for the shortest path to each state.
    ///
    /// # Errors
    /// The search paused or failed, or the problem is a `tree`.
    pub fn reach_all(&mut self) -> Result<Reached<'_, 'c, P, M>, Stop<P::Error>> {
        if is_tree::<P>() {
            return Err(Stop::Invalid(NO_LOOKUP));
        }
        self.exhaust()?;
        let (held, context) = (self.engine.gauges().bytes, &self.query.context);
        Ok(match &self.engine {
            Either::Uniform(engine, _) if const { first_path_wins::<P>() } => {
                let (tree, hasher) = (&engine.search.tree, engine.search.table.side_hasher());
                let reached = Reached::new(tree, hasher, &mut self.unpacked, context);
                reached.filled(tree, 0..tree.len(), |_, _| false, held, &mut self.run)
            }
            Either::General(general) if const { !first_path_wins::<P>() } => {
                let search = &general.search;
                let (tree, hasher) = (&search.tree, search.best_paths.table.side_hasher());
                let reached = Reached::new(tree, hasher, &mut self.unpacked, context);
                let links = (0..tree.len()).filter(|&link| tree.status(link).is_expanded());
                let is_shorter = |new, old| tree.kept_depth(new) < tree.kept_depth(old);
                reached.filled(tree, links, is_shorter, held, &mut self.run)
            }
            _ => unreachable!("the problem's constants chose the engine"),
        }?)
    }
}

impl<'a, 'c, P: Problem + 'c, M: Storage<P>> Reached<'a, 'c, P, M> {
    fn new(
        tree: &'a dyn StoredPaths<'c, P>,
        hasher: FastHasher,
        buffer: &'a mut Vec<P>,
        context: &'a P::Context<'c>,
    ) -> Self {
        buffer.clear();
        let (places, best, buffer) = (Slots::default(), Vec::new(), Cell::new(Some(buffer)));
        Self {
            tree,
            context,
            hasher,
            places,
            best,
            buffer,
            unpacked: OnceCell::new(),
            storage: PhantomData,
        }
    }

    /// Finds the best of these nodes for each state. The solver holds `held` bytes.
    fn filled<R: Rows<P, M>, O>(
        mut self,
        tree: &Tree<P, M, R>,
        mut links: impl Iterator<Item = Link>,
        is_better: impl Fn(Link, Link) -> bool,
        held: usize,
        run: &mut Run<P, O>,
    ) -> Result<Self, Fault> {
        let mut budget = run.budget(held)?;
        self.places.make_room(&mut budget)?;
        run.poller.resume();
        let outcome = links.try_for_each(|link| {
            if link % 64 == 63 {
                run.poller.check_clock()?;
            }
            let probe = self.find(&tree.states.peek(link));
            if let Some(place) = probe.found() {
                let best = &mut self.best[place as usize];
                *best = if is_better(link, *best) { link } else { *best };
                return Ok(());
            }
            self.places.set(probe, self.best.len() as Link);
            budget.push(&mut self.best, link)?;
            Ok(self.places.make_room(&mut budget)?)
        });
        run.poller.suspend();
        outcome.map(|()| self)
    }

    fn find(&self, state: &P) -> Probe {
        let is_state = |place: Link| {
            P::same_state(&self.tree.state(self.best[place as usize]), state, self.context)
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
        self.tree.path(self.link(state)?, self.context)
    }

    /// Each state reached, with the cost of the best path to it. The first call
    /// unpacks all `compact` states, and the solver keeps them until it starts over.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&'a P, P::Cost)> {
        let tree = self.tree;
        let unpacked = *self.unpacked.get_or_init(|| {
            let Some(buffer) = self.buffer.take().filter(|_| is_compact::<P>()) else { return &[] };
            buffer.extend(self.best.iter().map(|&link| tree.state(link).into_owned()));
            buffer
        });
        self.best.iter().enumerate().map(move |(place, &link)| {
            (unpacked.get(place).unwrap_or_else(|| tree.whole_state(link)), tree.cost(link))
        })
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
