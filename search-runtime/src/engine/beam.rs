//! Beam search: expand the best few nodes of each depth, and free the nodes that they do not need.

use super::best_paths::{BestPaths, LookupResult};
use super::expansion::Expansion;
use super::fast::Handover;
use super::{
    Ceiling, Counts, Distance, Duplicates, Expand, Relaxed, Rules, Run, SearchLoop, Steering,
};
use crate::problem::arithmetic::{Best, Ordered, best_of};
use crate::problem::{
    Aim, Event, Fault, Invalid, Limit, Link, NONE, Observer, Problem, Query, Rejection, Solution,
    Storage, is_compact, is_small,
};
use crate::store::table::Lookup;
use crate::store::{Budget, Child, FullRows, Origin, Status, Tree, bytes_of};
use alloc::vec::Vec;

/// A sweep frees the nodes that the beam no longer needs. The first is due at this many nodes,
/// because a smaller tree is not worth the time.
const FIRST_SWEEP: Link = 2048;

/// A node's score, estimate and link. The least is the best.
type Ranked<P> = (Best<P>, Ordered<<P as Problem>::Cost>, Link);

/// With `ONLY_BETTER`, a path that cannot beat the best solution so far is dropped.
#[derive(Clone)]
pub struct BeamLoop<P: Problem, M: Storage<P>, T, const ONLY_BETTER: bool> {
    pub(crate) tree: Tree<P, M>,
    pub(crate) best_paths: BestPaths<P, M, T>,
    pub(crate) expansion: Expansion<P>,
    pub(crate) width: usize,
    /// What is left of the layer being expanded, with the best node last.
    layer: Vec<Ranked<P>>,
    next_layer: Vec<Ranked<P>>,
    /// The next layer already has `width` nodes that are no worse than this.
    threshold: Option<Ranked<P>>,
    /// The best score among the paths that the width has left out.
    pub(crate) best_left_out: Option<P::Cost>,
    /// A node that has left its layer and waits to be expanded, or `NONE`.
    pub(crate) current: Link,
    /// The node that is nearest to a goal. It is updated as nodes are added, because a sweep may
    /// free them before anyone asks.
    pub(crate) nearest: Option<(Link, Distance<P::Cost>)>,
    /// Solutions that must not be freed. While they stay in the table, a worse path to the same
    /// state cannot become a solution too.
    kept_goals: Vec<Link>,
    /// The number of nodes at which the next sweep is due. It is `NONE` once a state has been met
    /// at two depths: old nodes are then needed to recognise duplicates, so none is freed.
    sweep_at: Link,
}

impl<P: Problem, M: Storage<P>, T: Lookup<P>, const ONLY_BETTER: bool>
    BeamLoop<P, M, T, ONLY_BETTER>
{
    const CEILING: Ceiling = if ONLY_BETTER { Ceiling::OnlyBetter } else { Ceiling::None };

    /// Makes the best node that is left of the layer `current`, unless there is none.
    pub(crate) fn pop<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Fault> {
        // The next layer may grow to 1.5 times the width before it is cut back, so that the
        // selection takes constant time for each node on average.
        if self.next_layer.len() > self.width.saturating_add(self.width / 2) {
            self.narrow_next_layer(run, query);
        }
        while let Some((Best(score), _, link)) = self.layer.pop() {
            if !self.tree.status(link).is_open() {
                continue;
            }
            self.tree.states.load(link);
            let path = self.tree.path(link, query);
            run.emit(&path, |node| Event::Taken(node));
            if !run.is_outdone(Self::CEILING, score) {
                self.current = link;
                break;
            }
            let pause = run.reject_taken(&path, Rejection::Outdone);
            self.tree.discard(link, &query.context);
            pause?;
        }
        Ok(())
    }

    pub(crate) fn is_solution<O>(
        &self,
        link: Link,
        run: &Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> bool {
        run.is_solution(&self.tree.path(link, query), Self::CEILING)
    }

    /// Goes one step deeper, and tells whether there is any node there.
    pub(crate) fn open_next_layer<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> bool {
        self.narrow_next_layer(run, query);
        self.next_layer.sort_unstable_by(|a, b| b.cmp(a));
        core::mem::swap(&mut self.layer, &mut self.next_layer);
        self.threshold = None;
        self.expansion.forget_room();
        !self.layer.is_empty()
    }

    /// Drops all but the best `width` nodes of the next layer.
    fn narrow_next_layer<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) {
        let Self { tree, next_layer, width, .. } = self;
        next_layer.retain(|node| tree.status(node.2).is_open());
        if next_layer.len() <= *width {
            return;
        }
        self.threshold = Some(next_layer.select_nth_unstable(*width - 1).1.clone());
        for (Best(score), _, link) in next_layer.drain(*width..) {
            if O::ACTIVE {
                tree.with_path(link, query, |path| {
                    run.emit(path, |node| Event::Taken(node));
                    run.emit(path, |node| Event::Rejected(node, Rejection::CutOff));
                });
            }
            run.counts.reject(Rejection::CutOff);
            run.counts.note_late_rejection();
            tree.discard(link, &query.context);
            self.best_left_out = best_of::<P>(self.best_left_out, Some(score));
        }
        run.has_cut = true;
    }

    /// Adds a child to the next layer, unless a hook, a bound or the width rules it out.
    #[inline(always)]
    fn add<O: Observer<P>>(
        &mut self,
        child: Child<P>,
        origin: impl Origin<P, M>,
        mut known: LookupResult,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Relaxed, Invalid> {
        let Self { tree, best_paths, .. } = self;
        let entry = tree.entry(&child, origin, run.next_number(tree), &query.context);
        let (path, link) = (tree.child_path(&child, &entry, query), tree.len());
        if best_paths.drops(&path, child.hash, &mut known, run)? {
            return Ok(known.as_rejected());
        }
        let Some(priority) = run.admit(&path, Some(path.estimate()), Self::CEILING)? else {
            return Ok(Relaxed::Rejected);
        };
        let ranked = (Best(priority.score), Ordered(priority.estimate), link);
        if self.threshold.as_ref().is_some_and(|threshold| ranked > *threshold) {
            self.best_left_out = best_of::<P>(self.best_left_out, Some(priority.score));
            run.has_cut = true;
            run.reject(&path, Rejection::CutOff);
            return Ok(Relaxed::Rejected);
        }
        run.counts.added += 1;
        run.emit(&path, |node| Event::Added(node));
        self.next_layer.push(ranked);
        if best_paths.rules.detection.uses_table() {
            best_paths.record(&known, link, &path);
        }
        if best_paths.displaced.iter().any(|&old| tree.kept_depth(old) != entry.depth) {
            self.sweep_at = NONE;
        }
        tree.nodes().push(child, entry, &query.context);
        // `push` calls `heap_bytes`, which may panic, so the node is named only once it is stored.
        let distance = Distance { estimate: priority.estimate, cost: priority.cost };
        if distance.beats::<P>(self.nearest.map(|nearest| nearest.1)) {
            self.nearest = Some((link, distance));
        }
        best_paths.retire_displaced(link, &mut tree.nodes(), run, query)?;
        Ok(Relaxed::Added(link))
    }

    /// Frees the nodes that no open path needs. A failure changes nothing.
    #[cold]
    fn sweep<O>(
        &mut self,
        run: &Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Fault> {
        let (len, mut budget, mut links) = (self.tree.len(), run.budget(self.bytes())?, Vec::new());
        let mut is_live = budget.filled(false, len as usize)?;
        budget.reserve(&mut links, len as usize)?;
        let kept = self.kept_goals.iter().copied().chain(self.nearest.map(|nearest| nearest.0));
        for end in self.tree.open_nodes().chain(kept) {
            for link in self.tree.lineage(end) {
                if core::mem::replace(&mut is_live[link as usize], true) {
                    break;
                }
            }
        }
        self.tree.retain(&is_live, &mut links, &query.context);
        for layer in [&mut self.layer, &mut self.next_layer] {
            layer.iter_mut().for_each(|node| node.2 = links[node.2 as usize]);
            layer.retain(|node| node.2 != NONE);
        }
        // The threshold's link is out of date. With the link zero, a later child that ties with it
        // in score and estimate still compares as worse, and is left out.
        self.threshold.iter_mut().for_each(|threshold| threshold.2 = 0);
        let kept = self.kept_goals.iter_mut().chain(self.nearest.as_mut().map(|best| &mut best.0));
        kept.for_each(|link| *link = links[*link as usize]);
        self.sweep_at = self.tree.len().saturating_mul(2).saturating_add(FIRST_SWEEP);
        self.expansion.forget_room();
        self.rebuild_table(len, query)
    }

    /// Enters the nodes that a sweep has left in the table, which once held `old_len` nodes.
    fn rebuild_table(
        &mut self,
        old_len: Link,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Fault> {
        let Self { tree, best_paths, .. } = self;
        let has_dropped_cheaper = best_paths.has_dropped_cheaper;
        best_paths.clear(old_len);
        best_paths.begin(best_paths.rules, &query.context)?;
        for link in 0..tree.len() {
            if best_paths.rules.detection.uses_table() && tree.status(link) != Status::Discarded {
                // The table held more nodes before the sweep, so this allocates nothing.
                best_paths.reserve(link, 1, &mut Budget::unlimited())?;
                tree.states.stage_stored(link);
                let path = tree.path(link, query);
                let known = best_paths.find(&path, None, &mut Counts::default())?;
                if !known.is_dominated() {
                    best_paths.record(&known, link, &path);
                }
            }
        }
        best_paths.has_dropped_cheaper = has_dropped_cheaper;
        Ok(())
    }

    pub(crate) fn new(width: usize, table: T) -> Self {
        Self {
            tree: Tree::new(),
            best_paths: BestPaths::new(table),
            expansion: Expansion::new(),
            width,
            layer: Vec::new(),
            next_layer: Vec::new(),
            threshold: None,
            best_left_out: None,
            current: NONE,
            nearest: None,
            kept_goals: Vec::new(),
            sweep_at: FIRST_SWEEP,
        }
    }

    /// Prepares a pass. The caller then gives `expansion` the starts to hold. Of an earlier
    /// pass, which must have ended, only the nearest path and the kept goals stay.
    pub(crate) fn begin<O: Observer<P>>(
        &mut self,
        run: &Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Fault> {
        run.check_settings(query)?;
        if self.width == 0 {
            return Err(Invalid::Setting("a beam's width must be at least 1").into());
        }
        if self.tree.len() == 0 {
            self.tree.want(run.wanted_columns(true));
        } else {
            (0..self.tree.len()).for_each(|link| self.tree.set_status(link, Status::Discarded));
            let sweeps = self.sweep_at != NONE;
            self.sweep(run, query)?;
            self.sweep_at = if sweeps { self.sweep_at } else { NONE };
        }
        (self.best_left_out, self.best_paths.has_dropped_cheaper) = (None, false);
        let mut rules = Rules::cheapest::<P>(&run.options, Duplicates::AtGeneration);
        // A beam never checks at expansion, since unchecked duplicates would fill its layers.
        if rules.detection == Duplicates::AtExpansion {
            rules = rules.at_generation();
        }
        Ok(self.best_paths.begin(rules, &query.context)?)
    }

    /// The depth of the next node to expand, and whether its layer is open already.
    #[cfg(feature = "cluster")]
    pub(crate) fn next_depth(&self) -> Option<(u32, bool)> {
        let node = self.layer.last().or(self.next_layer.first())?;
        Some((self.tree.kept_depth(node.2), !self.layer.is_empty()))
    }

    /// Forgets everything and keeps the memory.
    pub(crate) fn clear(&mut self) {
        self.best_paths.clear(self.tree.len());
        self.tree.clear();
        self.expansion.clear();
        self.layer.clear();
        self.next_layer.clear();
        self.kept_goals.clear();
        (self.threshold, self.best_left_out, self.nearest) = (None, None, None);
        (self.current, self.sweep_at) = (NONE, FIRST_SWEEP);
    }

    /// Frees what `clear` kept.
    pub(crate) fn release(&mut self) {
        self.best_paths.release();
        (self.tree, self.expansion) = (Tree::new(), Expansion::new());
        (self.layer, self.next_layer, self.kept_goals) = Default::default();
    }
}

impl<P: Problem, M: Storage<P>, T: Lookup<P>, const ONLY_BETTER: bool> Expand<P>
    for BeamLoop<P, M, T, ONLY_BETTER>
{
    type Storage = M;
    type Rows = FullRows<P, M>;
    const GROWS_UNEVENLY: bool = T::GROWS_ITSELF;

    expand_parts!();

    /// Keeps a child unless a known path to its state is at least as good.
    #[inline(always)]
    fn relax<O: Observer<P>>(
        &mut self,
        child: Child<P>,
        origin: impl Origin<P, M>,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Relaxed, Invalid> {
        let parent = *origin.parent();
        let known = self.best_paths.find_child(&child, &parent, &mut self.tree, run, query)?;
        let relaxed = match known.is_settled::<P, O>() {
            true => Relaxed::Duplicate(known.dominator),
            false => self.add(child, origin, known, run, query)?,
        };
        if matches!(relaxed, Relaxed::Duplicate(old) if self.tree.kept_depth(old) != parent.child_depth)
        {
            self.sweep_at = NONE;
        }
        Ok(relaxed)
    }

    #[inline]
    fn close<O: Observer<P>>(
        &mut self,
        link: Link,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) {
        self.current = NONE;
        self.tree.set_status(link, Status::Closed);
        run.note_expanded(&self.tree, link, query);
    }

    #[inline]
    fn prefetch_held(&mut self, context: &P::Context<'_>) {
        if self.best_paths.prefetches() {
            self.best_paths.table.start_lookups(self.expansion.waiting(), context);
        }
    }

    fn reserve(&mut self, more: usize, budget: &mut Budget) -> Result<(), Limit> {
        self.best_paths.reserve(self.tree.len(), more, budget)?;
        if !self.kept_goals.is_empty() {
            budget.room_for(&mut self.kept_goals, 1)?;
        }
        budget.room_for(&mut self.next_layer, more)
    }

    fn bytes(&self) -> usize {
        let lists = bytes_of(&self.layer) + bytes_of(&self.next_layer) + bytes_of(&self.kept_goals);
        self.tree.bytes() + self.best_paths.bytes() + self.expansion.bytes() + lists
    }
}

impl<P: Problem, M: Storage<P>, T: Lookup<P>, const ONLY_BETTER: bool> SearchLoop<P>
    for BeamLoop<P, M, T, ONLY_BETTER>
{
    const HAS_FAST_LOOP: bool = is_small::<P>() && !is_compact::<P>() && !T::GROWS_ITSELF;

    #[inline]
    fn next_solution<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Link>, Fault> {
        while self.current == NONE {
            if self.tree.len() >= self.sweep_at {
                self.sweep(run, query)?;
            }
            if self.layer.is_empty() && !self.open_next_layer(run, query) {
                return Ok(None);
            }
            self.pop(run, query)?;
            if self.current != NONE && self.is_solution(self.current, run, query) {
                return Ok(Some(self.current));
            }
        }
        self.tree.states.load(self.current);
        Ok(None)
    }

    #[inline]
    fn current(&self) -> Link {
        self.current
    }

    fn open_nodes(&self) -> impl Iterator<Item = Link> {
        self.tree.open_nodes()
    }

    fn mark_solution(&mut self, link: Link) {
        // A beam that gives only better solutions need keep only the last.
        if ONLY_BETTER {
            self.kept_goals.clear();
        }
        self.kept_goals.push(link);
    }

    fn last_solution(&self, context: &P::Context<'_>) -> Option<Result<Solution<P>, Invalid>> {
        Some(self.tree.solution(*self.kept_goals.last()?, context))
    }

    fn nearest(&self, query: &Query<'_, P, impl Aim<P>>) -> Option<Solution<P>> {
        self.tree.solution(self.nearest?.0, &query.context).ok()
    }

    fn shown_bound(
        &self,
        _: Option<P::Cost>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Option<P::Cost> {
        Some(self.tree.path(self.current, query).score())
    }

    /// A beam cannot take an expansion back, which a memory limit might ask for.
    #[inline]
    fn is_usual<O>(&self, run: &Run<P, O>) -> bool {
        run.poller.limits.memory.is_none() && !self.best_paths.prefetches()
    }

    #[inline]
    fn run_fast<S: Steering<P, Self>, O: Observer<P>>(
        &mut self,
        _: u64,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Handover, Fault> {
        let link = self.current;
        self.close(link, run, query);
        self.relax_children(link, run, query);
        Ok(Handover::Children(link))
    }
}
