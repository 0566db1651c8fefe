//! The loop that keeps every node: take one, test it, expand it.

mod admit;
mod answers;
mod expand;
mod lazy;
mod nearest;
mod order;
mod policy;
mod search;
mod seen;
#[cfg(feature = "cluster")]
mod shard;
mod sweep;
mod take;

pub use order::{Discipline, Merge, Order, Role};
pub(crate) use take::Next;

use super::options::Options;
use super::reported::Reported;
use super::successors::{Scratch, SuccessorBuffer};
use super::{CANNOT_MAXIMIZE, Gauges, Reusable, Run};
use crate::frontier::MinHeap;
use crate::problem::arithmetic::Best;
use crate::problem::cost::Kind;
use crate::problem::summary::{depends_on_path, may_be_bare};
use crate::problem::{
    Aim, Cost, Fault, Link, NONE, Observer, Problem, Query, Solution, Storage, is_compact,
    is_infallible, is_small, is_tree, prefers,
};
use crate::store::table::Lookup;
use crate::store::{Columns, Tree};
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use lazy::LazyDetection;
use nearest::Nearest;
use policy::{Detection, Dominance, Policy};
use seen::Seen;

/// A search that keeps its nodes, in the order that `R` gives.
#[derive(Clone)]
pub struct Graph<P: Problem, R, M: Storage<P>, T> {
    pub(crate) tree: Tree<P, M>,
    pub(crate) order: R,
    seen: Seen<P, M, T>,
    successors: SuccessorBuffer<P>,
    scratch: Scratch<P>,
    policy: Policy,
    seen_only: bool,
    bounds: Bounds,
    lazy: LazyDetection,
    postponed: MinHeap<(Best<P>, u32, Link)>,
    /// A node that has been taken and tested, and waits to be expanded.
    taken: Link,
    /// That node is a solution, but a path through it may gain more.
    withholds_taken: bool,
    /// A node whose expansion is yet to be returned.
    expanded: Link,
    /// Solutions that were tested at generation.
    goals: VecDeque<Link>,
    /// The loop must return: a buffer is full, or something rare is pending.
    is_blocked: bool,
    pub(crate) has_begun: bool,
    /// The solutions given while the bounds were provisional.
    reported: Reported<P>,
    last: LastSolution<P>,
    nearest: Nearest<P>,
    nearest_earlier: Option<Solution<P>>,
}

/// Keeping every path that a bound could favour takes many more nodes, so a
/// search does without until a bound cuts something, and then starts over.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Bounds {
    /// The policy is right for them, if there are any.
    Exact,
    Provisional,
    /// Provisional, and one has cut a path.
    Broken,
    /// Exact, since they were broken.
    Binding,
}

impl Bounds {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn after_cut(self) -> Self {
        if self == Self::Provisional { Self::Broken } else { self }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn needs_restart(self) -> bool {
        self == Self::Broken
    }
}

/// A path that is still in the tree need not be copied.
#[derive(Clone)]
enum LastSolution<P: Problem> {
    None,
    InTree(Link),
    Copied(Solution<P>),
}

/// All that the fast path knows at compile time.
#[derive(Clone, Copy)]
struct Form {
    policy: Policy,
    columns: Columns,
    /// No one asks which node a state has, so a dense table needs one bit.
    seen_only: bool,
}

impl<P: Problem, R: Order<P>, M: Storage<P>, T: Lookup<P>> Graph<P, R, M, T> {
    const IS_WHOLE: bool = matches!(R::ROLE, Role::Whole);
    const DEFAULT_POLICY: Policy = Policy::of::<P, R>(&Options::DEFAULT, T::ENABLED, false);
    /// That hashes a state later and holds duplicates, so large states are spared it.
    const MAY_TURN_LAZY: bool = T::IS_HASHED
        && Self::IS_WHOLE
        && R::DISCIPLINE.is_best_first()
        && matches!(Self::DEFAULT_POLICY.dominance, Dominance::Cheapest)
        && is_small::<P>()
        && size_of::<P>() <= 16
        && !is_compact::<P>()
        && !P::MAXIMIZES;
    /// A search that drops nodes measures them as they come.
    const TRACKS_NEAREST: bool = matches!(R::DISCIPLINE, Discipline::Layers);

    pub(crate) fn new(order: R, table: T) -> Self {
        Self {
            tree: Tree::new(Self::form_of(Self::DEFAULT_POLICY, false).columns),
            order,
            seen: Seen::new(table),
            successors: SuccessorBuffer::new(),
            scratch: Scratch::default(),
            policy: Self::DEFAULT_POLICY,
            seen_only: false,
            bounds: Bounds::Exact,
            lazy: LazyDetection::default(),
            postponed: MinHeap::default(),
            taken: NONE,
            withholds_taken: false,
            expanded: NONE,
            goals: VecDeque::new(),
            is_blocked: true,
            has_begun: false,
            reported: Reported::new(),
            last: LastSolution::None,
            nearest: Nearest::new(),
            nearest_earlier: None,
        }
    }

    /// What a search does not read, it does not store.
    const fn form_of(policy: Policy, is_observed: bool) -> Form {
        let is_first_come = matches!(policy.dominance, Dominance::First) && !is_observed;
        let is_layered = R::DISCIPLINE.is_breadth() && Self::IS_WHOLE && policy.is_final();
        // Then a cost follows from its layer, and an action can be found again.
        let is_bare = is_layered
            && is_first_come
            && may_be_bare::<P>()
            && matches!(P::Cost::KIND, Kind::Integer)
            && is_infallible::<P>()
            && !(is_tree::<P>() || depends_on_path::<P>());
        let depths = is_observed
            || M::CHECKPOINTS
            || matches!(R::DISCIPLINE, Discipline::Layers | Discipline::Custom)
            || matches!(R::ROLE, Role::Scripted)
            || (R::DISCIPLINE.is_breadth() && !Self::IS_WHOLE)
            || (is_tree::<P>() && depends_on_path::<P>())
            || matches!(policy.labels(), Some(rule) if rule.criteria.depth);
        // Its paths are followed again, and their summaries compared.
        let step_costs = matches!(R::ROLE, Role::Scripted) && prefers::<P>();
        let columns = Columns { rows: !is_bare, depths, numbers: is_observed, step_costs };
        Form {
            policy,
            columns,
            seen_only: is_first_come && matches!(R::ROLE, Role::Whole | Role::Shard),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn form<O: Observer<P>, const FAST: bool>(&self) -> Form {
        if !FAST {
            return Form {
                policy: self.policy,
                columns: self.tree.columns,
                seen_only: self.seen_only,
            };
        }
        let mut form = const { Self::form_of(Self::DEFAULT_POLICY, O::ACTIVE) };
        if Self::MAY_TURN_LAZY && self.policy.detection == Detection::Lazy {
            form.policy.detection = Detection::Lazy;
        }
        form
    }

    /// Whether the fast path would do the same as the general form.
    #[inline]
    pub(crate) fn can_run_fast<O: Observer<P>>(&self, run: &Run<P, O>) -> bool {
        let fast = self.form::<O, true>();
        fast.policy == self.policy
            && fast.columns == self.tree.columns
            && run.allows_fast_path(|| self.bytes())
    }

    /// Nodes leave a queue in the order that they joined it, so the solutions are the same.
    #[cfg_attr(not(debug_assertions), inline(always))]
    const fn tests_at_generation(policy: Policy) -> bool {
        R::DISCIPLINE.is_breadth() && Self::IS_WHOLE && policy.is_final()
    }

    /// Prepares a pass from these starts, or from the run's own.
    pub(crate) fn begin<O: Observer<P>>(
        &mut self,
        starts: Option<Vec<P>>,
        run: &Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Fault> {
        run.check_settings(query)?;
        self.order.check_settings()?;
        if P::MAXIMIZES
            && !(Self::IS_WHOLE && matches!(R::DISCIPLINE, Discipline::Score | Discipline::Layers))
        {
            return Err(CANNOT_MAXIMIZE.into());
        }
        let options = &run.options;
        self.policy = Policy::of::<P, R>(options, T::ENABLED, true);
        if options.is_bounded() && self.bounds != Bounds::Binding {
            let relaxed = Policy::of::<P, R>(options, T::ENABLED, false);
            let may_restart = matches!(R::ROLE, Role::Whole | Role::Scripted)
                && !options.streams
                && !P::MAXIMIZES;
            if may_restart && relaxed != self.policy {
                (self.policy, self.bounds) = (relaxed, Bounds::Provisional);
            }
        }
        let form = Self::form_of(self.policy, O::ACTIVE);
        self.tree.columns = form.columns;
        self.seen_only = form.seen_only;
        self.watch(run);
        let is_free = options.duplicates.is_none() && self.policy.labels().is_none();
        self.lazy = LazyDetection::new(Self::MAY_TURN_LAZY && is_free, &run.counts);
        self.seen.table.begin(form.seen_only, &query.context)?;
        match (self.order.script(0), starts) {
            (Some(script), _) => {
                self.successors.hold_starts(script.iter().map(|start| start.state.clone()))?
            }
            (None, Some(starts)) => self.successors.hold_starts(starts.into_iter())?,
            (None, None) => self.successors.hold_starts(run.starts().cloned())?,
        }
        (self.has_begun, self.is_blocked) = (true, true);
        Ok(())
    }

    /// Adds the columns that a bound or a watcher needs.
    #[inline]
    fn watch<O: Observer<P>>(&mut self, run: &Run<P, O>) {
        let Columns { depths, numbers, .. } = &mut self.tree.columns;
        let wanted = (
            *depths || run.is_watched() || run.options.max_depth.is_some(),
            run.is_watched() || *numbers,
        );
        self.is_blocked |= wanted != (*depths, *numbers);
        (*depths, *numbers) = wanted;
    }

    /// Drops the nodes of a pass, after copying what may still be asked for.
    pub(crate) fn end_iteration<O>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) {
        run.counts.abandon(self.open_nodes().count());
        self.nearest_earlier = self.nearest_path(query);
        if let LastSolution::InTree(link) = self.last {
            self.last = self
                .tree
                .scope(query)
                .solution(link)
                .map_or(LastSolution::None, LastSolution::Copied);
        }
        self.drop_nodes();
    }

    fn drop_nodes(&mut self) {
        self.seen.clear(self.tree.len());
        self.tree.clear();
        self.order.clear();
        self.successors.clear();
        self.postponed.clear();
        self.goals.clear();
        self.nearest = Nearest::new();
        (self.taken, self.expanded) = (NONE, NONE);
        (self.has_begun, self.withholds_taken, self.seen.has_skipped) = (false, false, false);
    }

    /// Restores room for one more node everywhere, within the memory limit.
    #[cold]
    #[inline(never)]
    pub(crate) fn make_room<O>(&mut self, run: &Run<P, O>) -> Result<(), Fault> {
        let form =
            Form { policy: self.policy, columns: self.tree.columns, seen_only: self.seen_only };
        let mut budget = run.budget(self.bytes())?;
        self.seen.make_room(form, &mut budget)?;
        self.order.make_room(&mut budget)?;
        if R::DISCIPLINE.postpones_revisits() {
            self.postponed.make_room(&mut budget)?;
        }
        self.reported.make_room(&mut budget)?;
        self.tree.make_room(1, &mut budget)?;
        self.is_blocked = false;
        Ok(())
    }

    pub(crate) fn bytes(&self) -> usize {
        let lists = self.order.bytes() + self.postponed.bytes() + self.successors.bytes();
        self.tree.bytes() + self.seen.bytes() + lists + self.reported.bytes()
    }

    /// Closes the solution just given, and makes none of its children.
    pub(crate) fn end_path<O>(&mut self, run: &mut Run<P, O>) {
        self.tree.close(core::mem::replace(&mut self.taken, NONE), self.tree.columns);
        run.counts.abandon(1);
    }

    pub(crate) fn table(&self) -> &T {
        &self.seen.table
    }

    pub(crate) fn open_nodes(&self) -> impl Iterator<Item = Link> {
        (0..self.tree.len()).filter(|&link| self.tree.status(link).is_open())
    }
}

impl<P: Problem, R: Order<P>, M: Storage<P>, T: Lookup<P>> Reusable for Graph<P, R, M, T> {
    fn clear(&mut self) {
        self.drop_nodes();
        self.order.rewind();
        self.reported.clear();
        (self.bounds, self.last, self.nearest_earlier) = (Bounds::Exact, LastSolution::None, None);
    }

    fn release(&mut self) {
        self.seen.release();
        self.order.release();
        (self.tree, self.successors) = (Tree::new(self.tree.columns), SuccessorBuffer::new());
        (self.postponed, self.reported) = (MinHeap::default(), Reported::new());
    }

    fn gauges(&self) -> Gauges {
        Gauges {
            stored: self.tree.len().into(),
            bytes: self.bytes(),
            node_bytes: self.tree.node_bytes(),
        }
    }
}
