//! The loop that keeps only the current path and the siblings along it.
//!
//! The tree is used as a stack: the children of the deepest expanded node are
//! its top entries, and backtracking truncates them. There is no recursion, so
//! the search can pause, be cloned, and go a million steps deep.

mod answers;
mod bookmark;
mod expand;
mod guide;
mod path;
mod search;

pub use guide::{Guide, Reports};

use super::reported::Reported;
use super::successors::{Scratch, SuccessorBuffer};
use super::{CANNOT_MAXIMIZE, Ceiling, Distance, Duplicates, Gauges, Reusable, Run};
use crate::problem::summary::depends_on_path;
use crate::problem::{
    Aim, Cost, Fault, Link, NONE, Observer, Problem, Query, Storage, arithmetic, is_tree,
};
use crate::store::table::{checked_len, side_hasher};
use crate::store::{Columns, Tree};
use alloc::vec::Vec;
use bookmark::Bookmark;
use core::hash::BuildHasher;
use path::Path;

/// Which cycles are looked for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Cycles {
    None,
    StepBack,
    All,
}

/// A depth-first search within the thresholds that `G` sets.
#[derive(Clone)]
pub struct Stack<P: Problem, G, M: Storage<P>, H> {
    pub(crate) tree: Tree<P, M>,
    pub(crate) guide: G,
    hasher: H,
    path: Path,
    successors: SuccessorBuffer<P>,
    scratch: Scratch<P>,
    /// The next sibling to enter.
    next: Link,
    /// A node that has been entered and tested, and waits to be expanded, with its tag.
    entered: Option<(Link, u32)>,
    /// A node whose expansion is yet to be returned.
    expanded: Link,
    /// Waiting nodes that another stack searches, the next last.
    ceded: Vec<Link>,
    cycles: Cycles,
    state_count: usize,
    /// The loop must return, because a buffer is full.
    is_blocked: bool,
    nearest: Bookmark<P, M>,
    least_distance: Option<Distance<P::Cost>>,
    last_solution: Bookmark<P, M>,
    /// The greater `needed_len` of the bookmarks.
    marked_len: Link,
    /// Only the nodes below this were weighed before the last solution, which may outdo them.
    stale_len: Link,
    reported: Reported<P>,
    pub(crate) has_begun: bool,
}

impl<P: Problem, G: Guide<P>, M: Storage<P>, H: BuildHasher> Stack<P, G, M, H> {
    pub(crate) fn new(guide: G, hasher: H) -> Self {
        let mut reported = Reported::new();
        reported.hasher = side_hasher(&hasher);
        Self {
            tree: Tree::new(Self::columns_for(false)),
            guide,
            hasher,
            path: Path::default(),
            successors: SuccessorBuffer::new(),
            scratch: Scratch::default(),
            next: 0,
            entered: None,
            expanded: NONE,
            ceded: Vec::new(),
            cycles: Cycles::None,
            state_count: 0,
            is_blocked: true,
            nearest: Bookmark::new(),
            least_distance: None,
            last_solution: Bookmark::new(),
            marked_len: 0,
            stale_len: 0,
            reported,
            has_begun: false,
        }
    }

    const fn columns_for(is_watched: bool) -> Columns {
        Columns {
            rows: true,
            depths: is_watched || M::CHECKPOINTS || (is_tree::<P>() && depends_on_path::<P>()),
            numbers: is_watched,
            step_costs: G::IS_STEERED,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn columns<O: Observer<P>, const FAST: bool>(&self) -> Columns {
        if FAST { const { Self::columns_for(O::ACTIVE) } } else { self.tree.columns }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn indexes_path(&self) -> bool {
        !is_tree::<P>() && self.cycles == Cycles::All
    }

    /// Prepares the first pass.
    pub(crate) fn begin<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Fault> {
        run.check_settings(query)?;
        if P::MAXIMIZES && !matches!(G::CEILING, Ceiling::OnlyBetter) {
            return Err(CANNOT_MAXIMIZE.into());
        }
        self.cycles = match run.options.duplicates.filter(|_| !G::IS_STEERED) {
            _ if is_tree::<P>() => Cycles::None,
            Some(Duplicates::None) => Cycles::None,
            Some(Duplicates::StepBack) => Cycles::StepBack,
            _ => Cycles::All,
        };
        self.state_count = checked_len(P::state_count(&query.context))?;
        self.tree.columns = Self::columns_for(run.is_watched());
        self.begin_pass(run, query)?;
        let estimates =
            run.starts().filter(|_| G::INFORMED).map(|start| query.estimate_from(start));
        let scores =
            estimates.filter_map(|estimate| arithmetic::score::<P>(Cost::ZERO, estimate).ok()?);
        self.guide.begin(scores.min_by(arithmetic::order).unwrap_or(Cost::ZERO))?;
        self.has_begun = true;
        Ok(())
    }

    /// Only when the last pass has drained.
    pub(crate) fn begin_pass<O>(
        &mut self,
        run: &Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Fault> {
        self.tree.clear();
        (self.next, self.is_blocked) = (0, true);
        if !G::IS_STEERED {
            return self.successors.hold_starts(run.starts().cloned());
        }
        self.successors.hold_starts(run.distinct_starts(&query.context)?.into_iter())?;
        Ok(self.put_first(&query.context)?)
    }

    #[cold]
    #[inline(never)]
    fn make_room<O>(&mut self, run: &Run<P, O>) -> Result<(), Fault> {
        let mut budget = run.budget(self.bytes())?;
        self.path.make_room(self.indexes_path(), &mut budget)?;
        self.reported.make_room(&mut budget)?;
        self.tree.make_room(1, &mut budget)?;
        self.is_blocked = false;
        Ok(())
    }

    pub(crate) fn bytes(&self) -> usize {
        let bookmarks = self.nearest.bytes() + self.last_solution.bytes();
        self.tree.bytes()
            + self.path.bytes()
            + self.successors.bytes()
            + bookmarks
            + self.reported.bytes()
    }
}

impl<P: Problem, G: Guide<P>, M: Storage<P>, H: BuildHasher> Reusable for Stack<P, G, M, H> {
    fn clear(&mut self) {
        self.tree.clear();
        self.path.clear();
        self.successors.clear();
        self.ceded.clear();
        self.nearest.set(NONE);
        self.last_solution.set(NONE);
        self.reported.clear();
        (self.next, self.expanded, self.marked_len, self.stale_len) = (0, NONE, 0, 0);
        (self.entered, self.least_distance, self.has_begun) = (None, None, false);
    }

    fn release(&mut self) {
        (self.tree, self.path) = (Tree::new(self.tree.columns), Path::default());
        (self.nearest, self.last_solution) = (Bookmark::new(), Bookmark::new());
        (self.successors, self.reported) = (SuccessorBuffer::new(), Reported::new());
        self.reported.hasher = side_hasher(&self.hasher);
    }

    fn gauges(&self) -> Gauges {
        Gauges {
            stored: self.tree.len().into(),
            bytes: self.bytes(),
            node_bytes: self.tree.node_bytes(),
        }
    }
}
