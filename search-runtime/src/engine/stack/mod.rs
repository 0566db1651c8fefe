//! The loop that keeps only the current path and the siblings along it.
//!
//! The tree is used as a stack: the children of the deepest expanded node are
//! its top entries, and backtracking truncates them. There is no recursion, so
//! the search can pause, be cloned, and go a million steps deep.

mod expand;
mod guide;
mod nearest;
mod path;
mod reported;

pub use guide::{Entrance, Guide};
pub(crate) use reported::Reported;

use super::brood::Brood;
use super::run::ends_well;
use super::{Engine, Fault, Gauges, Outcome, Proof, Run, Turn};
use crate::node::Scope;
use crate::problem::{is_indexed, is_tree, prefers};
use crate::table::{checked_len, scramble, tag_of};
use crate::tree::{Columns, Link, NONE, Status, Tree};
use crate::{
    Cost, Duplicates, Event, Invalid, Observer, Problem, Rejection, Solution, Stop, Storage, Visit,
    cost,
};
use nearest::Nearest;
use path::Path;

/// A depth-first search within the thresholds that `G` sets.
#[derive(Clone)]
pub struct Stack<P: Problem, G, M: Storage<P>> {
    tree: Tree<P, M>,
    pub(crate) guide: G,
    path: Path,
    brood: Brood<P>,
    /// The next sibling to enter.
    next: Link,
    /// A node that has been entered and tested, and waits to be expanded.
    entered: Option<(Link, u32)>,
    checks_cycles: bool,
    /// Longer cycles than a step straight back are checked too.
    indexes_path: bool,
    state_count: usize,
    nearest: Nearest<P, M>,
    reported: Reported<P>,
    pub(crate) has_begun: bool,
}

impl<P: Problem, G: Guide<P>, M: Storage<P>> Stack<P, G, M> {
    const USUAL_COLUMNS: Columns =
        Columns { depths: M::CHECKPOINTS || (P::FILTERS_PATHS && is_tree::<P>()), numbers: false };

    pub(crate) fn new(guide: G) -> Self {
        Self {
            tree: Tree::new(),
            guide,
            path: Path::default(),
            brood: Brood::new(),
            next: 0,
            entered: None,
            checks_cycles: false,
            indexes_path: false,
            state_count: 0,
            nearest: Nearest::new(),
            reported: Reported::new(),
            has_begun: false,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn checks_cycles<const PLAIN: bool>(&self) -> bool {
        !is_tree::<P>() && (PLAIN || self.checks_cycles)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn columns<const PLAIN: bool>(&self) -> Columns {
        if PLAIN { Self::USUAL_COLUMNS } else { self.tree.columns }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn indexes_path(&self) -> bool {
        !is_tree::<P>() && self.indexes_path
    }

    /// Prepares the first iteration.
    pub(crate) fn begin<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        context: &P::Context<'_>,
    ) -> Result<(), Fault> {
        run.check_settings()?;
        self.checks_cycles = !is_tree::<P>() && run.options.duplicates != Some(Duplicates::None);
        self.indexes_path =
            self.checks_cycles && run.options.duplicates != Some(Duplicates::StepBack);
        self.state_count = checked_len(P::state_count(context))?;
        self.begin_iteration(run)?;
        let estimates =
            run.starts().filter(|_| G::INFORMED).map(|start| P::estimate_from(start, context));
        let least =
            estimates.filter(|&estimate| matches!(cost::score(Cost::ZERO, estimate), Ok(Some(_))));
        self.guide.begin(least.min_by(cost::order).unwrap_or(Cost::ZERO))?;
        self.has_begun = true;
        Ok(())
    }

    pub(crate) fn begin_iteration<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
    ) -> Result<(), Fault> {
        run.begin_iteration();
        self.tree.clear();
        (self.next, self.nearest.intact) = (0, 0);
        self.brood.hold_starts(run.starts())
    }

    /// Runs the loop within the current iteration.
    pub(crate) fn turn<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        context: &P::Context<'_>,
    ) -> Result<Turn, Stop<P::Error>> {
        let watched = run.watched_columns();
        self.tree.columns =
            Columns { depths: watched.depths || Self::USUAL_COLUMNS.depths, ..watched };
        self.make_room(run)?;
        let unfinished = self.brood.unfinished();
        self.admit_brood::<O, false>(run, context)?;
        if let Some(parent) = unfinished.filter(|&parent| run.steps && parent != NONE) {
            return Ok(Turn::Expanded(parent));
        }
        if const { !O::ACTIVE } && run.is_plain() && self.checks_cycles != is_tree::<P>() {
            self.search::<O, true>(run, context)
        } else {
            self.search::<O, false>(run, context)
        }
    }

    #[inline(never)]
    fn search<O: Observer<P>, const PLAIN: bool>(
        &mut self,
        run: &mut Run<P, O>,
        context: &P::Context<'_>,
    ) -> Result<Turn, Stop<P::Error>> {
        if let Some((link, tag)) = self.entered.take() {
            self.expand::<O, PLAIN>(link, tag, run, context)?;
            if !PLAIN && run.steps {
                return Ok(Turn::Expanded(link));
            }
        }
        while let Some(link) = self.next_node::<PLAIN>(context) {
            match self.guide.entrance(self.path.depth()) {
                Entrance::Enter => self.next = link + 1,
                Entrance::Skip => {
                    self.skip(link, run);
                    continue;
                }
                Entrance::Pause => return Err(Stop::Interrupted),
            }
            let Some(tag) = self.enter::<O, PLAIN>(link, run, context)? else { continue };
            let entry = &self.tree[link];
            let is_destination = P::is_destination(&entry.state, context);
            if const { PLAIN && Brood::<P>::AVOIDABLE && !M::CHECKPOINTS }
                && !is_destination
                && run.counts.expanded < run.pace.poll_at
                && let Some(before) = self.tree.get(entry.parent)
            {
                let before = (entry.parent, before.state.clone());
                self.expand_directly((link, tag), before, run, context)?;
                continue;
            }
            if is_destination && self.report(link, run, context)? {
                self.entered = Some((link, tag));
                return Ok(Turn::Goal(link));
            }
            self.expand::<O, PLAIN>(link, tag, run, context)?;
            if !PLAIN && run.steps {
                return Ok(Turn::Expanded(link));
            }
        }
        Ok(Turn::Drained)
    }

    /// Backtracks until a sibling is left.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_node<const PLAIN: bool>(&mut self, context: &P::Context<'_>) -> Option<Link> {
        let mut len = self.tree.len();
        if self.next >= len {
            let is_indexed = self.indexes_path();
            while self.next >= len
                && let Some(frame) = self.path.pop(is_indexed)
            {
                (self.next, len) = (frame.node + 1, frame.first_child);
            }
            self.tree.truncate(len, self.columns::<PLAIN>(), context);
            self.nearest.intact = self.nearest.intact.min(len);
        }
        (self.next < len).then_some(self.next)
    }

    fn skip<O>(&mut self, link: Link, run: &mut Run<P, O>) {
        self.tree[link].status.set(Status::Discarded);
        self.next = link + 1;
        run.counts.duplicates += 1;
        run.counts.was_added();
    }

    /// Gives the node's tag, unless it closes a cycle or is outdone.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enter<O: Observer<P>, const PLAIN: bool>(
        &mut self,
        link: Link,
        run: &mut Run<P, O>,
        context: &P::Context<'_>,
    ) -> Result<Option<u32>, Fault> {
        let scope = Scope { tree: &self.tree, context };
        let node = scope.focus(link);
        run.emit(Event::Taken(&node));
        let (mut tag, mut rejection) = (0, None);
        if self.indexes_path() {
            tag = self.tag(node.state(), context)?;
            // A cycle that improves a summary is a path of its own.
            let ancestor = self.path.find(tag, |ancestor| {
                P::same_state(&self.tree[ancestor].state, node.state(), context)
                    && scope.covers(&scope.node(ancestor), &node)
            });
            rejection = ancestor.map(|ancestor| self.tree.duplicate_of::<O>(ancestor));
        }
        if run.is_outdone(G::CEILING, || node.score().unwrap_or(node.cost())) {
            rejection = Some(Rejection::Outdone);
        }
        let Some(reason) = rejection else { return Ok(Some(tag)) };
        self.tree[link].status.set(Status::Discarded);
        run.reject_taken(&node, reason);
        Ok(None)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn tag(&self, state: &P, context: &P::Context<'_>) -> Result<u32, Invalid> {
        if !is_indexed::<P>() {
            return Ok(tag_of(state, context));
        }
        let (index, len) = (P::state_index(state, context), self.state_count);
        if index < len {
            Ok(scramble(index as u32).reverse_bits())
        } else {
            Err(Invalid::IndexOutOfRange { index, len })
        }
    }

    /// Whether a path to a goal state is a solution that has not been given yet.
    #[cold]
    fn report<O: Observer<P>>(
        &mut self,
        link: Link,
        run: &mut Run<P, O>,
        context: &P::Context<'_>,
    ) -> Result<bool, Fault> {
        let scope = Scope { tree: &self.tree, context };
        let node = scope.focus(link);
        if !ends_well(&node, context) || self.guide.is_old(&node) {
            return Ok(false);
        }
        let by_cost = G::BY_COST || prefers::<P>() || run.options.thorough;
        let is_new = !self.checks_cycles
            || G::EVERY_PATH
            || self.reported.insert(
                (node.state(), node.cost()),
                || node.summary(),
                by_cost,
                context,
            )?;
        if is_new {
            run.emit(Event::Goal(&node));
        }
        Ok(is_new)
    }

    #[cold]
    #[inline(never)]
    fn make_room<O>(&mut self, run: &Run<P, O>) -> Result<(), Fault> {
        let mut budget = run.budget(self.bytes())?;
        self.tree.make_room(&mut budget)?;
        self.path.make_room(self.indexes_path, &mut budget)?;
        if run.pace.limits.memory.is_some() {
            self.nearest.reserve(self.path.capacity() + 1, &mut budget)?;
        }
        Ok(())
    }

    fn bytes(&self) -> usize {
        self.tree.bytes()
            + self.path.bytes()
            + self.brood.bytes()
            + self.nearest.bytes()
            + self.reported.bytes()
    }
}

impl<'c, P: Problem + 'c, G: Guide<P>, M: Storage<P>> Engine<'c, P> for Stack<P, G, M> {
    fn advance<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        context: &P::Context<'c>,
    ) -> Result<Outcome<P>, Stop<P::Error>> {
        if !self.has_begun {
            self.begin(run, context)?;
        }
        loop {
            let turn = self.turn(run, context)?;
            if let Turn::Goal(link) = turn {
                run.found(self.tree[link].cost);
            }
            match (G::PROOF, &turn) {
                (Proof::None, _) | (_, Turn::Expanded(_)) => {}
                (Proof::FirstIsOptimal, _) => run.prove(run.best.filter(|_| self.guide.is_exact())),
                (Proof::FromFrontier, _) => run.prove(self.lower_bound(run.best, context)),
            }
            match turn {
                Turn::Goal(link) => {
                    let solution =
                        Solution { lower_bound: run.proven, ..self.tree.solution(link, context) };
                    return Ok(Outcome::Solved(solution, None));
                }
                Turn::Expanded(link) => return Ok(Outcome::expanded(&self.tree, link, context)),
                Turn::Drained if self.guide.next_iteration() => self.begin_iteration(run)?,
                Turn::Drained => return Err(run.finish()),
            }
        }
    }

    fn clear(&mut self) {
        self.tree.clear();
        self.path.clear();
        self.brood.clear();
        self.nearest.clear();
        self.reported.clear();
        (self.entered, self.has_begun) = (None, false);
    }

    fn gauges(&self) -> Gauges {
        Gauges {
            stored: self.tree.len().into(),
            bytes: self.bytes(),
            node_bytes: Tree::<P, M>::NODE_BYTES,
        }
    }

    fn frontier(&self, context: &P::Context<'c>) -> Vec<Visit<P>> {
        super::waiting(&self.tree, context)
    }

    fn nearest(&self, context: &P::Context<'c>) -> Option<Solution<P>> {
        self.nearest.solution(context)
    }

    fn solution(&self, link: Link, context: &P::Context<'c>) -> Option<Solution<P>> {
        Some(self.tree.solution(link, context))
    }

    fn lower_bound(&self, best: Option<P::Cost>, context: &P::Context<'c>) -> Option<P::Cost> {
        let unfinished = self.brood.unfinished();
        if !self.has_begun || unfinished == Some(NONE) {
            return None;
        }
        if !matches!(G::PROOF, Proof::FromFrontier) {
            return self.guide.threshold().map(|threshold| cost::least(best, threshold));
        }
        let live = (0..self.tree.len()).filter(|&link| self.tree[link].is_waiting());
        super::least_score(&self.tree, live.chain(unfinished), best, context)
    }
}
