//! The loop that keeps every node: take one, test it, expand it.

mod admit;
mod deferral;
mod expand;
mod order;
mod sprint;
mod tally;
mod window;

pub use order::{Order, Proof};

use super::brood::Brood;
use super::{Ceiling, Engine, Fault, Gauges, Outcome, Run, Turn};
use crate::frontier::Popped;
use crate::memory::bytes_of;
use crate::node::Scope;
use crate::table::Lookup;
use crate::tree::{Columns, Link, NONE, Status, Tree};
use crate::{Event, Invalid, Observer, Problem, Rejection, Solution, Stop, Storage, Visit};
use deferral::Deferral;
use order::Rules;
use window::Window;

/// A search that keeps its nodes, in the order that `R` gives.
#[derive(Clone)]
pub struct Graph<P: Problem, R, M: Storage<P>, T> {
    pub(crate) tree: Tree<P, M>,
    pub(crate) order: R,
    table: T,
    /// For each node, the next kept path to its state.
    rivals: Vec<Link>,
    brood: Brood<P>,
    rules: Rules,
    /// A node that has been taken and tested, and waits to be expanded.
    taken: Link,
    deferral: Deferral,
    window: Window,
    pub(crate) has_begun: bool,
    /// The table filled up when a node was taken.
    is_cramped: bool,
    /// A cheaper path was dropped, so nothing can be proven.
    pub(crate) has_skipped: bool,
    nearest_earlier: Option<Solution<P>>,
}

impl<P: Problem, R: Order<P>, M: Storage<P>, T: Lookup<P>> Graph<P, R, M, T> {
    const USUAL: Rules = Rules::usual::<P, R>(T::ENABLED);
    /// Whether the search may move its duplicate check by itself. That hashes
    /// a state again and holds duplicates, so states that own memory are spared it.
    const MAY_DEFER: bool = T::SCATTERS
        && !std::mem::needs_drop::<P>()
        && !Self::USUAL.labelled
        && matches!(R::PROOF, Proof::FirstIsOptimal)
        && R::BY_COST;
    const USUAL_COLUMNS: Columns = Columns {
        depths: R::READS_DEPTH
            || Self::USUAL.by_depth
            || M::CHECKPOINTS
            || (P::FILTERS_PATHS && crate::problem::is_tree::<P>()),
        numbers: false,
    };

    pub(crate) fn new(order: R, table: T) -> Self {
        Self {
            tree: Tree::new(),
            order,
            table,
            rivals: Vec::new(),
            brood: Brood::new(),
            rules: Self::USUAL,
            taken: NONE,
            deferral: Deferral::default(),
            window: Window::default(),
            has_begun: false,
            is_cramped: false,
            has_skipped: false,
            nearest_earlier: None,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn rules<const PLAIN: bool>(&self) -> Rules {
        let defers = if Self::MAY_DEFER { self.rules.defers } else { Self::USUAL.defers };
        if PLAIN {
            Rules { reopens: self.rules.reopens, defers, ..Self::USUAL }
        } else {
            self.rules
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn columns<const PLAIN: bool>(&self) -> Columns {
        if PLAIN { Self::USUAL_COLUMNS } else { self.tree.columns }
    }

    /// Prepares an iteration from `starts`, or from the run's own.
    pub(crate) fn begin<O: Observer<P>>(
        &mut self,
        starts: Option<&[P]>,
        run: &Run<P, O>,
        context: &P::Context<'_>,
    ) -> Result<(), Fault> {
        run.check_settings()?;
        self.order.check_settings()?;
        self.rules = Rules::of::<P, R, O>(run, T::ENABLED);
        let is_free = Self::MAY_DEFER && run.options.duplicates.is_none() && !self.rules.labelled;
        self.deferral = Deferral::new(is_free, &run.counts);
        self.table.begin(self.rules.seen_only, context)?;
        match starts {
            Some(starts) => self.brood.hold_starts(starts.iter())?,
            None => self.brood.hold_starts(run.starts())?,
        }
        self.has_begun = true;
        Ok(())
    }

    /// Drops the nodes of an iteration, and remembers the nearest of them.
    pub(crate) fn end_iteration(&mut self, context: &P::Context<'_>) {
        self.nearest_earlier = self.nearest(context);
        self.drop_nodes();
    }

    fn drop_nodes(&mut self) {
        self.table.clear(self.tree.len());
        self.tree.clear();
        self.rivals.clear();
        self.brood.clear();
        self.window = Window::default();
        (self.taken, self.has_begun, self.has_skipped) = (NONE, false, false);
    }

    /// Makes room, and admits the starts or the children that a pause left.
    pub(crate) fn settle<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        context: &P::Context<'_>,
    ) -> Result<(), Fault> {
        let watched = run.watched_columns();
        let depths =
            Self::USUAL_COLUMNS.depths || watched.depths || run.options.max_depth.is_some();
        self.tree.columns = Columns { depths: depths || self.rules.by_depth, ..watched };
        self.make_room(run)?;
        self.admit_brood(run, context)
    }

    /// Whether the plain loop would do the same as the other.
    pub(crate) fn is_plain<O: Observer<P>>(&self, run: &Run<P, O>) -> bool {
        let (plain, rules) = (self.rules::<true>(), self.rules);
        run.is_plain() && (plain.checks, plain.defers) == (rules.checks, rules.defers)
    }

    /// Runs the loop within the current iteration.
    pub(crate) fn turn<O: Observer<P>>(
        &mut self,
        steps: bool,
        run: &mut Run<P, O>,
        context: &P::Context<'_>,
    ) -> Result<Turn, Stop<P::Error>> {
        let unfinished = self.brood.unfinished();
        self.settle(run, context)?;
        if let Some(parent) = unfinished.filter(|&parent| steps && parent != NONE) {
            return Ok(Turn::Expanded(parent));
        }
        if const { !O::ACTIVE && !R::RESTRICTS && !R::NEEDS_LINKS } && self.is_plain(run) {
            self.search::<O, true>(false, run, context)
        } else {
            self.search::<O, false>(steps, run, context)
        }
    }

    #[inline(never)]
    fn search<O: Observer<P>, const PLAIN: bool>(
        &mut self,
        steps: bool,
        run: &mut Run<P, O>,
        context: &P::Context<'_>,
    ) -> Result<Turn, Stop<P::Error>> {
        let mut link = std::mem::replace(&mut self.taken, NONE);
        loop {
            if link == NONE {
                let popped = if const { PLAIN && Self::SPRINTS } {
                    self.sprint(run, context)?
                } else {
                    None
                };
                let Some(next) = self.take::<O, PLAIN>(popped, run, context)? else {
                    return Ok(Turn::Drained);
                };
                link = next;
                if self.is_solution(link, run, context) {
                    self.taken = link;
                    return Ok(Turn::Goal(link));
                }
            }
            if let Err(stop) = self.expand::<O, PLAIN>(link, run, context) {
                if self.tree[link].is_waiting() {
                    self.taken = link;
                }
                return Err(stop);
            }
            if !PLAIN && steps {
                return Ok(Turn::Expanded(link));
            }
            link = NONE;
        }
    }

    /// The next node of the frontier. It fetches what later ones will read.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pop(
        tree: &Tree<P, M>,
        order: &mut R,
        window: &mut Window,
        table: &T,
        context: &P::Context<'_>,
    ) -> Option<Link> {
        if Self::MAY_DEFER
            && let Some(link) = window.pop(order, (tree, table), context)
        {
            return Some(link);
        }
        let Popped { link, soon, later } = order.pop()?;
        if T::SCATTERS && !R::BY_DEPTH {
            tree.prefetch(later);
        }
        if T::SCATTERS
            && let Some(entry) = tree.get(soon)
        {
            tree.prefetch(entry.parent);
            if Self::MAY_DEFER && entry.status.get() == Status::Deferred {
                table.prefetch(table.key(&entry.state, context));
            }
        }
        Some(link)
    }

    /// The next node that is still worth expanding, beginning with `popped`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn take<O: Observer<P>, const PLAIN: bool>(
        &mut self,
        mut popped: Option<Link>,
        run: &mut Run<P, O>,
        context: &P::Context<'_>,
    ) -> Result<Option<Link>, Fault> {
        loop {
            if (Self::MAY_DEFER || self.rules::<PLAIN>().defers) && self.is_cramped {
                self.make_room(run)?;
            }
            if Self::MAY_DEFER && self.deferral.is_due(&run.counts) {
                self.rules.defers = self.deferral.review(&run.counts);
                self.window.is_open = self.rules.defers;
            }
            let Self { tree, order, window, table, .. } = self;
            let next = popped.take().or_else(
                #[inline(always)]
                || Self::pop(tree, order, window, table, context),
            );
            let Some(link) = next else { return Ok(None) };
            if R::UNTRUSTED && link >= self.tree.len() {
                return Err(Invalid::UnknownNode.into());
            }
            let entry = &self.tree[link];
            if !entry.is_waiting() {
                continue;
            }
            let is_unchecked = (Self::MAY_DEFER || self.rules::<PLAIN>().defers)
                && entry.status.get() == Status::Deferred;
            if is_unchecked && !self.check_taken::<O, PLAIN>(link, run, context)? {
                continue;
            }
            let scope = Scope { tree: &self.tree, context };
            let node = scope.focus(link);
            run.emit(Event::Taken(&node));
            let (status, reason) =
                if run.is_outdone(R::CEILING, || node.score().unwrap_or(node.cost())) {
                    (Status::Discarded, Rejection::Outdone)
                } else if self.order.keeps(&node) {
                    return Ok(Some(link));
                } else {
                    run.has_cut = true;
                    (Status::Abandoned, Rejection::CutOff)
                };
            self.tree[link].status.set(status);
            run.reject_taken(&node, reason);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn is_solution<O: Observer<P>>(
        &self,
        link: Link,
        run: &mut Run<P, O>,
        context: &P::Context<'_>,
    ) -> bool {
        let scope = Scope { tree: &self.tree, context };
        let node = scope.focus(link);
        self.order.may_end(&node) && run.is_solution(&node, context)
    }

    /// Restores room for one more node everywhere, within the memory limit.
    #[cold]
    #[inline(never)]
    pub(crate) fn make_room<O>(&mut self, run: &Run<P, O>) -> Result<(), Fault> {
        let mut budget = run.budget(self.bytes())?;
        self.tree.make_room(&mut budget)?;
        if self.rules.labelled {
            budget.reserve(&mut self.rivals, self.tree.capacity())?;
        }
        if self.rules.checks {
            self.table.make_room(&mut budget)?;
        }
        self.order.make_room(&mut budget)?;
        self.is_cramped = false;
        Ok(())
    }

    pub(crate) fn bytes(&self) -> usize {
        self.tree.bytes()
            + self.table.bytes()
            + self.order.bytes()
            + bytes_of(&self.rivals)
            + self.brood.bytes()
    }

    /// Whether the starts have yet to be admitted.
    pub(crate) fn is_seeding(&self) -> bool {
        self.brood.unfinished() == Some(NONE)
    }

    /// Whether a node has been taken, or partly expanded, and waits for the rest.
    pub(crate) fn is_mid_expansion(&self) -> bool {
        self.taken != NONE || self.brood.unfinished().is_some()
    }

    /// The node that stands for a state. The order must have `NEEDS_LINKS`.
    pub(crate) fn find(
        &self,
        state: &P,
        context: &P::Context<'_>,
    ) -> Result<Option<Link>, Invalid> {
        let key = self.table.key(state, context);
        Ok(self.table.find((key, state), &self.tree, false, context)?.found())
    }

    /// Whether each kept path is as cheap as any that was dropped for it.
    fn keeps_cheapest(&self) -> bool {
        let by_length = R::BY_DEPTH && P::UNIFORM_COST;
        (self.rules.by_cost || !self.rules.checks || by_length) && !self.has_skipped
    }

    pub(crate) fn solved<O>(
        &self,
        link: Link,
        run: &mut Run<P, O>,
        context: &P::Context<'_>,
    ) -> Solution<P> {
        let mut solution = self.tree.solution(link, context);
        let is_news = run.best.is_none() || matches!(R::CEILING, Ceiling::OnlyBetter);
        run.found(solution.cost());
        match R::PROOF {
            Proof::FirstIsOptimal if is_news && self.keeps_cheapest() => run.prove(run.best),
            Proof::FromFrontier if is_news => run.prove(self.lower_bound(run.best, context)),
            _ => {}
        }
        solution.lower_bound = run.proven;
        solution
    }
}

impl<'c, P: Problem + 'c, R: Order<P>, M: Storage<P>, T: Lookup<P>> Engine<'c, P>
    for Graph<P, R, M, T>
{
    fn advance<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        context: &P::Context<'c>,
    ) -> Result<Outcome<P>, Stop<P::Error>> {
        loop {
            if !self.has_begun {
                run.begin_iteration();
                self.begin(None, run, context)?;
            }
            match self.turn(run.steps, run, context)? {
                Turn::Goal(link) => {
                    let solution = self.solved(link, run, context);
                    return Ok(Outcome::Solved(solution, (!R::ITERATES).then_some(link)));
                }
                Turn::Expanded(link) => return Ok(Outcome::expanded(&self.tree, link, context)),
                Turn::Drained => {
                    if matches!(R::PROOF, Proof::FromFrontier) {
                        run.prove(self.lower_bound(run.best, context));
                    }
                    if !self.order.next_iteration() {
                        return Err(run.finish());
                    }
                    self.end_iteration(context);
                }
            }
        }
    }

    fn clear(&mut self) {
        self.drop_nodes();
        self.order.clear();
        self.nearest_earlier = None;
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
        let path = self.tree.nearest(context).map(|link| self.tree.solution(link, context));
        super::nearest_path([self.nearest_earlier.clone(), path], context)
    }

    fn solution(&self, link: Link, context: &P::Context<'c>) -> Option<Solution<P>> {
        Some(self.tree.solution(link, context))
    }

    fn lower_bound(&self, best: Option<P::Cost>, context: &P::Context<'c>) -> Option<P::Cost> {
        let unfinished = self.brood.unfinished();
        if !self.has_begun || unfinished == Some(NONE) || !self.keeps_cheapest() {
            return None;
        }
        let is_live = |link: &Link| {
            self.tree[*link].is_waiting() || self.tree[*link].status.get() == Status::Abandoned
        };
        let live = (0..self.tree.len()).filter(is_live).chain(unfinished);
        super::least_score(&self.tree, live, best, context)
    }
}
