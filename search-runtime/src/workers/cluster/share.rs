//! What a worker needs of the search loop that holds its share of the states.

use super::layer::Layer;
use crate::engine::{
    BeamLoop, BestFirstLoop, BreadthFirstLoop, Distance, Duplicates, Expand, NearestScan, OpenList,
    Priority, Run, SearchLoop,
};
use crate::problem::{Aim, Cached, Cost, Fault, Link, NONE, Problem, Query};
use crate::store::table::{DefaultTable, Lookup};
use crate::strategies::{ByScore, Fifo};

/// The order in which a strategy expands nodes. Its number is sent to other processes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    Depth = 0,
    Cost = 1,
    Score = 2,
    Beam = 3,
}

impl Order {
    pub const fn is_by_score(self) -> bool {
        matches!(self, Self::Cost | Self::Score)
    }
}

/// A search loop that a worker runs from outside. Every node is a root of its tree, and carries
/// its summaries, since its parent may be anywhere.
pub trait Share<P: Problem>: SearchLoop<P, Storage = Cached> + Clone {
    const ORDER: Order;

    /// Forgets the nodes, and prepares a pass.
    fn begin_pass(
        &mut self,
        run: &Run<P, ()>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Fault>;

    /// Takes the next node. A beam gives it only if its depth is at most `due`.
    fn take(
        &mut self,
        due: u32,
        run: &mut Run<P, ()>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Link>, Fault>;

    /// Returns the node that was just taken, since a better one may arrive before it is due.
    fn put_back(
        &mut self,
        _link: Link,
        _run: &Run<P, ()>,
        _query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Fault> {
        Ok(())
    }

    /// The first layer in which there is a node to take.
    fn least_layer(
        &mut self,
        run: &mut Run<P, ()>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Layer<P::Cost>>, Fault> {
        let Some(link) = self.take(0, run, query)? else { return Ok(None) };
        self.put_back(link, run, query)?;
        Ok(Some(self.layer_of(link, query)))
    }

    #[inline]
    fn layer_of(&self, link: Link, query: &Query<'_, P, impl Aim<P>>) -> Layer<P::Cost> {
        let tree = self.tree();
        match Self::ORDER {
            Order::Depth | Order::Beam => Layer::at(tree.kept_depth(link)),
            Order::Cost => Layer { depth: 0, score: tree.cost(link) },
            Order::Score => {
                Layer { depth: 0, score: tree.with_path(link, query, |path| path.score()) }
            }
        }
    }

    /// Tests the node that was just taken.
    fn is_goal(&mut self, link: Link, run: &Run<P, ()>, query: &Query<'_, P, impl Aim<P>>) -> bool;

    /// Whether a solution that waits for its turn still counts. If not, it is dropped.
    fn keeps_goal(&mut self, link: Link, _run: &mut Run<P, ()>, _context: &P::Context<'_>) -> bool {
        self.is_open(link)
    }

    fn is_open(&self, link: Link) -> bool;

    fn nearest_node(
        &self,
        scan: &NearestScan<P::Cost>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Option<(Link, Distance<P::Cost>)> {
        scan.find(self.tree(), |_| false, query)
    }

    /// Whether this worker has seen a state, if its table keeps one bit for each index, and
    /// otherwise false. A new state that another worker owns is marked too, so that it is sent only
    /// once.
    #[inline]
    fn was_seen(
        &mut self,
        _state: &P,
        _is_foreign: bool,
        _run: &Run<P, ()>,
        _context: &P::Context<'_>,
    ) -> Result<bool, Fault> {
        Ok(false)
    }

    /// Starts the table lookup of a state, and gives its hash.
    fn start_lookup(&self, state: &P, context: &P::Context<'_>) -> u32;

    /// Whether a cheaper path was dropped, so that nothing can be proven.
    fn has_dropped_cheaper(&self) -> bool {
        false
    }

    /// Whether a beam has left out nodes, so that a wider pass is due.
    fn is_narrow(&self) -> bool {
        false
    }

    fn widen(&mut self) {}
}

impl<P: Problem> Share<P> for BreadthFirstLoop<P, Cached, DefaultTable> {
    const ORDER: Order = Order::Depth;

    fn begin_pass(
        &mut self,
        run: &Run<P, ()>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Fault> {
        self.clear();
        self.begin(run, query)?;
        // An action cannot be found again from a parent that another worker holds.
        self.tree.rows.keep_actions(true);
        Ok(())
    }

    #[inline]
    fn take(
        &mut self,
        _: u32,
        _: &mut Run<P, ()>,
        _: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Link>, Fault> {
        Ok((self.next < self.tree.len()).then_some(self.next))
    }

    #[inline]
    fn is_goal(&mut self, link: Link, _: &Run<P, ()>, _: &Query<'_, P, impl Aim<P>>) -> bool {
        self.take_goal_at(link)
    }

    fn is_open(&self, link: Link) -> bool {
        link >= self.next
    }

    #[inline]
    fn was_seen(
        &mut self,
        state: &P,
        is_foreign: bool,
        run: &Run<P, ()>,
        context: &P::Context<'_>,
    ) -> Result<bool, Fault> {
        if <DefaultTable as Lookup<P>>::IS_HASHED || !self.uses_table() {
            return Ok(false);
        }
        self.make_room(run)?;
        let probe = self.look_up::<()>(state, None, NONE, context)?;
        if probe.found().is_none() && is_foreign {
            self.table.set(probe, 0, state, true);
            self.expansion.use_room();
        }
        Ok(probe.found().is_some())
    }

    #[inline]
    fn start_lookup(&self, state: &P, context: &P::Context<'_>) -> u32 {
        self.table.start_lookup(state, context)
    }
}

/// An open list that can take back the node that it has just given.
pub trait Returnable<P: Problem>: OpenList<P> + Clone {
    const ORDER: Order;

    fn rewind_to(&mut self, _link: Link) {}
}

impl<P: Problem> Returnable<P> for Fifo {
    const ORDER: Order = Order::Depth;

    fn rewind_to(&mut self, link: Link) {
        self.next = link;
    }
}

impl<P: Problem, const INFORMED: bool> Returnable<P> for ByScore<P, INFORMED> {
    const ORDER: Order = if INFORMED { Order::Score } else { Order::Cost };
}

impl<P: Problem, L: Returnable<P>> Share<P> for BestFirstLoop<P, L, Cached, DefaultTable> {
    const ORDER: Order = L::ORDER;

    fn begin_pass(
        &mut self,
        run: &Run<P, ()>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Fault> {
        self.clear();
        let chosen = L::rules(&run.options);
        let mut rules = chosen.at_generation();
        if run.options.duplicates == Some(crate::engine::Duplicates::None) {
            rules.detection = Duplicates::None;
        }
        Ok(self.begin(rules, run, query)?)
    }

    #[inline]
    fn take(
        &mut self,
        _: u32,
        run: &mut Run<P, ()>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Link>, Fault> {
        self.current = NONE;
        self.pop(run, query)?;
        Ok((self.current != NONE).then_some(self.current))
    }

    fn put_back(
        &mut self,
        link: Link,
        run: &Run<P, ()>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Fault> {
        if !L::IS_BY_SCORE {
            self.open.rewind_to(link);
            return Ok(());
        }
        self.make_room(run)?;
        self.expansion.use_room();
        let (path, score) = (self.tree.path(link, query), self.layer_of(link, query).score);
        let estimate = if L::USES_ESTIMATE { path.estimate() } else { Cost::ZERO };
        self.open.push(link, Priority { cost: path.cost(), estimate, score }, &path);
        Ok(())
    }

    #[inline]
    fn is_goal(&mut self, link: Link, run: &Run<P, ()>, query: &Query<'_, P, impl Aim<P>>) -> bool {
        self.is_solution(link, run, query)
    }

    fn is_open(&self, link: Link) -> bool {
        self.tree.status(link).is_open()
    }

    #[inline]
    fn start_lookup(&self, state: &P, context: &P::Context<'_>) -> u32 {
        self.best_paths.table.start_lookup(state, context)
    }

    fn has_dropped_cheaper(&self) -> bool {
        self.best_paths.has_dropped_cheaper
    }
}

/// A worker's share of a beam (Kuroiwa and Beck, 2024) is the best of its own states.
impl<P: Problem> Share<P> for BeamLoop<P, Cached, DefaultTable, true> {
    const ORDER: Order = Order::Beam;

    fn begin_pass(
        &mut self,
        run: &Run<P, ()>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Fault> {
        self.clear();
        self.begin(run, query)
    }

    /// A layer is held back until the children from every worker have arrived.
    fn take(
        &mut self,
        due: u32,
        run: &mut Run<P, ()>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Link>, Fault> {
        self.current = NONE;
        while self.current == NONE {
            match self.next_depth() {
                Some((_, true)) => {}
                Some((depth, false)) if depth <= due && self.open_next_layer(run, query) => {}
                _ => return Ok(None),
            }
            self.pop(run, query)?;
        }
        Ok(Some(self.current))
    }

    fn least_layer(
        &mut self,
        _: &mut Run<P, ()>,
        _: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Layer<P::Cost>>, Fault> {
        Ok(self.next_depth().map(|(depth, _)| Layer::at(depth)))
    }

    fn is_goal(&mut self, link: Link, run: &Run<P, ()>, query: &Query<'_, P, impl Aim<P>>) -> bool {
        self.is_solution(link, run, query)
    }

    /// Another worker's solution may have beaten this one.
    fn keeps_goal(&mut self, link: Link, run: &mut Run<P, ()>, context: &P::Context<'_>) -> bool {
        if self.is_open(link)
            && run.is_outdone(crate::engine::Ceiling::OnlyBetter, self.tree.cost(link))
        {
            self.tree.discard(link, context);
            run.counts.abandon(1);
        }
        self.is_open(link)
    }

    fn is_open(&self, link: Link) -> bool {
        self.tree.status(link).is_open()
    }

    fn nearest_node(
        &self,
        _: &NearestScan<P::Cost>,
        _: &Query<'_, P, impl Aim<P>>,
    ) -> Option<(Link, Distance<P::Cost>)> {
        self.nearest
    }

    #[inline]
    fn start_lookup(&self, state: &P, context: &P::Context<'_>) -> u32 {
        self.best_paths.table.start_lookup(state, context)
    }

    fn has_dropped_cheaper(&self) -> bool {
        self.best_paths.has_dropped_cheaper
    }

    fn is_narrow(&self) -> bool {
        self.best_left_out.is_some()
    }

    fn widen(&mut self) {
        self.width = self.width.saturating_mul(2);
    }
}
