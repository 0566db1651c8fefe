//! Sets a depth-first search up, and tells what it holds between two calls.

use super::{Bookmarks, CycleCheck, DepthFirstLoop, Frames, Threshold};
use crate::engine::expansion::Expansion;
use crate::engine::{Duplicates, Run};
use crate::problem::summary::has_summaries;
use crate::problem::{Aim, Invalid, Link, NONE, Observer, Problem, Query, Storage};
use crate::store::{Tree, Wanted};
use core::hash::BuildHasher;

impl<P: Problem, G: Threshold<P>, M: Storage<P>, H: BuildHasher> DepthFirstLoop<P, G, M, H> {
    pub(crate) fn new(threshold: G, hasher: H) -> Self {
        Self {
            tree: Tree::new(),
            threshold,
            expansion: Expansion::new(),
            frames: Frames::default(),
            current: NONE,
            cycles: CycleCheck::new(hasher),
            bookmarks: Bookmarks::new(),
        }
    }

    /// Prepares a pass, after any earlier one has ended. The caller then gives `expansion` the
    /// starts to hold.
    pub(crate) fn begin<O: Observer<P>>(
        &mut self,
        duplicates: Option<Duplicates>,
        run: &Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Invalid> {
        run.check_settings(query)?;
        self.cycles.begin::<P>(duplicates, &query.context)?;
        self.tree.clear();
        self.expansion.clear();
        self.frames.next = 0;
        // The frames tell a child's depth, so `max_depth` needs no column. A bookmark folds its
        // summaries again, and so needs each step's exact cost.
        let is_watched = O::ACTIVE || run.options.reports_expansions;
        let depths = is_watched || Self::READS_DEPTHS;
        self.tree.want(Wanted { depths, numbers: is_watched, step_costs: has_summaries::<P>() });
        Ok(())
    }

    /// Whether the search compares states at all. If not, it treats the space as a tree.
    pub(crate) fn compares_states(&self) -> bool {
        self.cycles.compares_states()
    }

    /// The number of steps to the next sibling.
    pub(crate) fn depth(&self) -> u32 {
        self.frames.depth()
    }

    /// The nodes that have yet to be taken, oldest first.
    pub(crate) fn siblings(&self) -> impl Iterator<Item = Link> {
        let frames = self.frames.as_slice().iter();
        frames
            .flat_map(|frame| frame.node + 1..frame.first_child)
            .chain(self.frames.next..self.tree.len())
    }

    /// Removes some of the `siblings`. No expansion may be unfinished.
    #[cfg(feature = "parallel")]
    pub(crate) fn remove_siblings(
        &mut self,
        siblings: impl Iterator<Item = Link>,
        context: &P::Context<'_>,
    ) -> Result<(), crate::problem::Limit> {
        self.save_bookmarks::<()>(0, None)?;
        let mut is_live = alloc::vec![true; self.tree.len() as usize];
        siblings.for_each(|link| is_live[link as usize] = false);
        let mut below = alloc::vec![0];
        for &is_live in &is_live {
            below.push(below[below.len() - 1] + Link::from(is_live));
        }
        self.tree.retain(&is_live, &mut alloc::vec![], context);
        self.frames.relink(|link| below[link as usize]);
        self.frames.stale_len = self.tree.len();
        if self.current != NONE {
            self.current = below[self.current as usize];
            self.tree.states.load(self.current);
        }
        Ok(())
    }

    /// Forgets everything and keeps the memory.
    pub(crate) fn clear(&mut self) {
        self.tree.clear();
        self.frames.clear();
        self.expansion.clear();
        self.bookmarks.clear();
        self.current = NONE;
    }

    /// Frees what `clear` kept.
    pub(crate) fn release(&mut self) {
        (self.tree, self.frames, self.expansion) =
            (Tree::new(), Frames::default(), Expansion::new());
        self.bookmarks = Bookmarks::new();
    }
}
