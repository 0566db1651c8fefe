//! The node store: an arena in which each node links to its parent.

use crate::engine::{Child, Fault, nearest_of};
use crate::memory::{Budget, bytes_of};
use crate::{
    Cost, Invalid, Limit, Observer, Problem, Rejection, Solution, Step, Storage, Summary, sys,
};
use std::cell::{Cell, RefCell};
use std::ops::Index;

/// A node's place in the arena.
pub type Link = u32;

/// The parent of a start.
pub(crate) const NONE: Link = Link::MAX;

/// Links lie below this. The dense table uses the rest to forget a query.
pub(crate) const LINKS: Link = 3 << 30;

/// Unit tests lower it, in order to reach it.
const MAX_NODES: usize = if cfg!(test) { 1 << 12 } else { LINKS as usize };

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Status {
    Open,
    /// In the frontier, and not yet looked up in the table.
    Deferred,
    Closed,
    /// Displaced or rejected while in the frontier.
    Discarded,
    /// Left out of a beam: it may still lead to the optimum.
    Abandoned,
}

/// A node. Only its status ever changes, so cached and recomputed summaries
/// cannot drift apart.
#[derive(Clone)]
pub struct Entry<P: Problem, R> {
    pub(crate) state: P,
    pub(crate) action: Option<P::Action>,
    pub(crate) cost: P::Cost,
    pub(crate) parent: Link,
    pub(crate) status: Cell<Status>,
    pub(crate) record: R,
}

impl<P: Problem, R> Entry<P, R> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn is_waiting(&self) -> bool {
        matches!(self.status.get(), Status::Open | Status::Deferred)
    }
}

/// Which of the optional columns a search fills.
#[derive(Clone, Copy, Default)]
pub(crate) struct Columns {
    pub depths: bool,
    pub numbers: bool,
}

/// The nodes of a search. What few searches read lies in columns beside the
/// entries, and costs nothing while unused.
#[derive(Clone)]
pub struct Tree<P: Problem, M: Storage<P>> {
    entries: Vec<Entry<P, M::Record>>,
    pub(crate) columns: Columns,
    depths: Vec<u32>,
    numbers: Vec<u64>,
    steps: Vec<P::Cost>,
    shelves: M::Shelves,
    heap_bytes: usize,
    /// The summary of the node being expanded, once something has read it.
    pub(crate) memo: RefCell<Option<(Link, P::Summary)>>,
    pub(crate) trail: RefCell<Vec<Link>>,
}

impl<P: Problem, M: Storage<P>> Index<Link> for Tree<P, M> {
    type Output = Entry<P, M::Record>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn index(&self, node: Link) -> &Self::Output {
        &self.entries[node as usize]
    }
}

impl<P: Problem, M: Storage<P>> Tree<P, M> {
    /// A walk needs each step's exact cost, which subtracting floats loses.
    const KEEPS_STEPS: bool = !M::ALL_CACHED && !P::Cost::SUBTRACTS;
    pub(crate) const OWNS_HEAP: bool = <P::Summary as Summary<P>>::OWNS_HEAP;
    pub(crate) const NODE_BYTES: usize = size_of::<Entry<P, M::Record>>();

    pub(crate) fn new() -> Self {
        Self {
            entries: Vec::new(),
            columns: Columns::default(),
            depths: Vec::new(),
            numbers: Vec::new(),
            steps: Vec::new(),
            shelves: M::new_shelves(),
            heap_bytes: 0,
            memo: RefCell::new(None),
            trail: RefCell::default(),
        }
    }

    /// What a node stores of its summaries.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn record(&self, node: Link) -> &M::Record {
        &self[node].record
    }

    /// The checkpoints.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn shelves(&self) -> &M::Shelves {
        &self.shelves
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn len(&self) -> Link {
        self.entries.len() as Link
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn get(&self, node: Link) -> Option<&Entry<P, M::Record>> {
        self.entries.get(node as usize)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn prefetch(&self, node: Link) {
        sys::prefetch(&self.entries, node as usize);
    }

    /// The node and its ancestors, up to the start.
    pub(crate) fn lineage(&self, node: Link) -> impl Iterator<Item = Link> + Clone {
        std::iter::successors(Some(node), |&at| Some(self[at].parent).filter(|&up| up != NONE))
    }

    #[inline]
    pub(crate) fn depth(&self, node: Link) -> u32 {
        match self.depths.get(node as usize) {
            Some(&depth) => depth,
            None => self.lineage(node).count() as u32 - 1,
        }
    }

    pub(crate) fn number(&self, node: Link) -> u64 {
        self.numbers.get(node as usize).copied().unwrap_or(node.into())
    }

    /// The step that made a node; `None` for a start.
    #[inline]
    pub(crate) fn step_to(&self, node: Link) -> Option<Step<'_, P>> {
        let (to, from) = (&self[node], self.get(self[node].parent)?);
        let cost = match Self::KEEPS_STEPS {
            true => self.steps[node as usize],
            false => to.cost.since(from.cost),
        };
        Some(Step { from: &from.state, action: to.action.as_ref()?, to: &to.state, cost })
    }

    /// Fills the columns in for nodes made before anything read them.
    fn track(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        if self.columns.depths {
            budget.reserve(&mut self.depths, self.entries.capacity())?;
            for entry in &self.entries[self.depths.len()..] {
                let above = self.depths.get(entry.parent as usize);
                self.depths.push(above.map_or(0, |depth| depth + 1));
            }
        }
        if self.columns.numbers {
            budget.reserve(&mut self.numbers, self.entries.capacity())?;
            self.numbers.extend(self.numbers.len() as u64..self.len().into());
        }
        Ok(())
    }

    /// Adds a child under `parent`, with its summaries unless `record` has them.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn grow(
        &mut self,
        Child { state, action, cost, step, .. }: Child<P>,
        (parent, depth, number): (Link, u32, u64),
        status: Status,
        record: Option<M::Record>,
        columns: Columns,
        context: &P::Context<'_>,
    ) -> Link {
        let record = match (record, &action) {
            (Some(record), _) => record,
            (None, Some(action)) => {
                let from = &self[parent];
                let step = Step { from: &from.state, action, to: &state, cost: step };
                M::next_record(&from.record, &step, context)
            }
            (None, None) => M::first_record(&state, context),
        };
        let entry = Entry { state, action, cost, parent, status: Cell::new(status), record };
        self.push(entry, (step, depth, number), columns, context)
    }

    /// Adds a node outside any search loop, and so outside any memory limit.
    pub(crate) fn append(
        &mut self,
        child: Child<P>,
        (parent, number): (Link, u64),
        context: &P::Context<'_>,
    ) -> Result<Link, Fault> {
        self.columns.depths = true;
        self.make_room(&mut Budget::unlimited())?;
        let depth = self.depths.get(parent as usize).map_or(0, |depth| depth + 1);
        Ok(self.grow(
            child,
            (parent, depth, number),
            Status::Discarded,
            None,
            self.columns,
            context,
        ))
    }

    /// Appends a copy of another tree's node to a tree that is a single path.
    pub(crate) fn push_copy(&mut self, source: &Self, node: Link, context: &P::Context<'_>) {
        let entry = Entry { parent: self.len().wrapping_sub(1), ..source[node].clone() };
        let step = source.step_to(node).map_or(Cost::ZERO, |step| step.cost);
        self.push(entry, (step, self.len(), 0), self.columns, context);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn push(
        &mut self,
        entry: Entry<P, M::Record>,
        (step, depth, number): (P::Cost, u32, u64),
        columns: Columns,
        context: &P::Context<'_>,
    ) -> Link {
        let link = self.len();
        if Self::OWNS_HEAP {
            self.heap_bytes += M::record_heap_bytes(&entry.record, context);
        }
        self.entries.push(entry);
        if Self::KEEPS_STEPS {
            self.steps.push(step);
        }
        if columns.depths {
            self.depths.push(depth);
        }
        if columns.numbers {
            self.numbers.push(number);
        }
        link
    }

    /// Removes the nodes from `len` on.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn truncate(&mut self, len: Link, columns: Columns, context: &P::Context<'_>) {
        if Self::OWNS_HEAP {
            for entry in &self.entries[len as usize..] {
                let bytes = M::record_heap_bytes(&entry.record, context);
                self.heap_bytes = self.heap_bytes.saturating_sub(bytes);
            }
        }
        if !M::ALL_CACHED {
            self.memo.get_mut().take_if(|memo| memo.0 >= len);
        }
        self.entries.truncate(len as usize);
        if Self::KEEPS_STEPS {
            self.steps.truncate(len as usize);
        }
        if columns.depths {
            self.depths.truncate(len as usize);
        }
        if columns.numbers {
            self.numbers.truncate(len as usize);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn has_room(&self) -> bool {
        self.entries.len() < self.entries.capacity()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn has_room_for_two(&self) -> bool {
        self.entries.len() + 1 < self.entries.capacity()
    }

    pub(crate) fn capacity(&self) -> usize {
        self.entries.capacity()
    }

    pub(crate) fn make_room(&mut self, budget: &mut Budget) -> Result<(), Fault> {
        budget.room_for_one(&mut self.entries)?;
        if self.entries.capacity() > MAX_NODES {
            return Err(Invalid::TooManyNodes.into());
        }
        Ok(self.reserve(0, budget)?)
    }

    /// Raises the capacity to at least `nodes`, and the columns' to match.
    pub(crate) fn reserve(&mut self, nodes: usize, budget: &mut Budget) -> Result<(), Limit> {
        budget.reserve(&mut self.entries, nodes)?;
        if Self::KEEPS_STEPS {
            budget.reserve(&mut self.steps, self.entries.capacity())?;
        }
        self.track(budget)
    }

    /// Keeps the checkpoints that are due at a node about to be expanded.
    pub(crate) fn checkpoint(
        &mut self,
        node: Link,
        budget: &mut Budget,
        context: &P::Context<'_>,
    ) -> Result<(), Limit> {
        let mut shelves = std::mem::replace(&mut self.shelves, M::new_shelves());
        let outcome = M::shelve(self, &mut shelves, node, budget, context);
        self.shelves = shelves;
        outcome
    }

    pub(crate) fn bytes(&self) -> usize {
        let columns = bytes_of(&self.depths) + bytes_of(&self.numbers) + bytes_of(&self.steps);
        bytes_of(&self.entries) + columns + M::shelf_bytes(&self.shelves) + self.heap_bytes
    }

    pub(crate) fn clear(&mut self) {
        self.entries.clear();
        self.depths.clear();
        self.numbers.clear();
        self.steps.clear();
        M::clear_shelves(&mut self.shelves);
        self.heap_bytes = 0;
        *self.memo.get_mut() = None;
    }

    /// The node with the least estimate, and then the least cost.
    pub(crate) fn nearest(&self, context: &P::Context<'_>) -> Option<Link> {
        let distance =
            |&link: &Link| (P::estimate_from(&self[link].state, context), self[link].cost);
        nearest_of::<P, _>(0..self.len(), distance)
    }

    /// Only an observer reads the rival's number.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn duplicate_of<O: Observer<P>>(&self, rival: Link) -> Rejection {
        Rejection::Duplicate { of: if O::ACTIVE { self.number(rival) } else { 0 } }
    }

    /// Copies out the path to a node.
    pub(crate) fn solution(&self, node: Link, context: &P::Context<'_>) -> Solution<P> {
        let summary = M::load(self, node, self.memo.borrow().as_ref(), context);
        let mut path = Solution::with_capacity(self.depth(node) as usize, summary);
        for entry in self.lineage(node).map(|link| &self[link]) {
            path.push(entry.action.clone(), entry.state.clone(), entry.cost);
        }
        path.reverse();
        path
    }
}

#[cfg(test)]
mod tests {
    use crate::{Invalid, Search, Stop};

    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
    #[search(crate = crate, successors = |n| [Endless(n.0 + 1)])]
    struct Endless(u64);

    #[test]
    fn running_out_of_links_is_an_error() {
        let expected = Err(Stop::Invalid(Invalid::TooManyNodes));
        assert_eq!(Endless(0).search().astar().solve(), expected);
        assert_eq!(Endless(0).search().branch_and_bound().solve(), expected);
    }
}
