//! The labels of each state: the paths to it that no other dominates.
//!
//! A label is just a node. Two labels share a set if they have the same state and the same
//! summaries under `prefer = equal`. Where depth counts too, each depth has a set of its own.
//! The other `prefer`s choose the [`Shape`] of the sets.

mod arrays;
mod lists;
mod splay;

pub(crate) use lists::Lists;

use super::table::{Slots, scramble};
use super::{Budget, Scope, Tip, View, bytes_of};
use crate::problem::summary::{Preference, count_of, positions_of};
use crate::problem::{Aim, Limit, Link, NONE, Problem, Storage, Summary};
use alloc::vec::Vec;
use arrays::{Arrays, Label};
use core::hash::{BuildHasher, Hasher};
use splay::{Forest, Halves};

/// How a set of labels is searched.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    /// At most one summary is ordered. Sorted by cost, each label is better in that summary
    /// than the one before, so only the dearest that is cheap enough can dominate a path.
    Chain,
    /// Two summaries are ordered, and labels arrive cheapest first. The cost then decides
    /// nothing, so the labels that are best in the two summaries are sorted by the first.
    Staircase,
    /// The labels are compared one by one, in a list or, once that is long, in an array.
    List,
}

/// How a path compares with the dearest label of a chain.
#[derive(Clone, Copy)]
pub(crate) enum Standing {
    /// That label is at least as good.
    Dominated(Link),
    /// The path is dearer and has the better summary, or the chain is empty.
    Undominated,
    /// The path may be no dearer, so it must be compared with the other labels too.
    Undecided,
}

impl Shape {
    pub const fn of<P: Problem>(arrive_by_cost: bool) -> Self {
        match count_of::<P>(Preference::Total) {
            _ if count_of::<P>(Preference::Partial) != 0 => Self::List,
            0 | 1 => Self::Chain,
            2 if arrive_by_cost => Self::Staircase,
            _ => Self::List,
        }
    }
}

#[derive(Clone, Copy)]
struct Set {
    /// A node with this set's state and `equal` summaries.
    node: Link,
    /// The first set of the same state, which is what the duplicate table names.
    first: Link,
    /// The next set that differs from this one only in its depth.
    next: Link,
    depth: u32,
    /// The labels in order, for a chain or a staircase.
    sorted: Link,
    /// All the labels, for a staircase or a list.
    list: Link,
    /// The array that has taken the place of the list, or `NONE`.
    array: Link,
}

/// The label sets of all states.
#[derive(Clone)]
pub(crate) struct Labels<P: Problem, M: Storage<P>> {
    sets: Vec<Set>,
    forest: Forest,
    lists: Lists,
    arrays: Arrays<P, M>,
    /// The sets by their state's first set and their `equal` summaries.
    by_equals: Slots,
}

/// A path that is compared with the labels of its state.
pub(crate) struct Challenger<'a, 's, 'c, P: Problem, M: Storage<P>, Q> {
    pub scope: &'a Scope<'s, 'c, P, M, Q>,
    pub view: &'a View<'a, P, M>,
    pub tip: Tip<P::Cost>,
    /// The cost of its last step, which sets the tolerance for float costs.
    pub step: P::Cost,
    /// Zero if depth does not count.
    pub depth: u32,
    pub shape: Shape,
}

impl<P: Problem, M: Storage<P>, Q: Aim<P>> Challenger<'_, '_, '_, P, M, Q> {
    #[inline]
    fn costs_no_less_than(&self, label: Link) -> bool {
        let tree = self.scope.path.tree;
        !tree.improves_on(self.tip, tree.tip(label), self.step)
    }

    #[inline]
    fn costs_no_more_than(&self, label: Link) -> bool {
        let tree = self.scope.path.tree;
        !tree.improves_on(tree.tip(label), self.tip, self.step)
    }

    #[inline]
    fn costs_that_tie(&self) -> (P::Cost, P::Cost) {
        self.scope.path.tree.costs_that_tie(self.tip.total.cost, self.step)
    }

    #[inline]
    fn is_covered_by(&self, label: Link) -> bool {
        self.scope.view(label).covers(self.view, &self.scope.path.query.context)
    }

    #[inline]
    fn covers(&self, label: Link) -> bool {
        self.view.covers(&self.scope.view(label), &self.scope.path.query.context)
    }

    #[inline]
    fn dominates(&self, label: Link) -> bool {
        self.costs_no_more_than(label) && self.covers(label)
    }

    /// Whether a label belongs before this path in a chain or a staircase.
    #[inline]
    fn follows(&self, label: Link) -> bool {
        if const { count_of::<P>(Preference::Total) <= 1 } {
            return self.costs_no_less_than(label);
        }
        let first = positions_of::<P>(Preference::Total).next().unwrap_or(0);
        self.scope.view(label).covers_at(first, self.view, &self.scope.path.query.context)
    }

    fn equals_tag(&self, first: Link) -> u32 {
        let mut hasher = foldhash::fast::FixedState::with_seed(first.into()).build_hasher();
        for position in positions_of::<P>(Preference::Equal) {
            self.view.node.__summary_at(position).__hash_at(position, &mut hasher);
        }
        hasher.finish() as u32 ^ scramble(first)
    }
}

impl<P: Problem, M: Storage<P>> Labels<P, M> {
    const HAS_ARRAYS: bool = Arrays::<P, M>::SUIT && matches!(Shape::of::<P>(false), Shape::List);

    pub fn new() -> Self {
        let (sets, forest, lists, by_equals) = Default::default();
        Self { sets, forest, lists, arrays: Arrays::new(), by_equals }
    }

    /// The number of sets.
    #[inline]
    pub fn len(&self) -> Link {
        self.sets.len() as Link
    }

    /// A node with the state of this set.
    #[inline]
    pub fn node_of(&self, set: Link) -> Link {
        self.sets[set as usize].node
    }

    /// The first of the sets that a path competes in, given the first set of its state.
    #[inline]
    pub fn sets_of<Q: Aim<P>>(
        &self,
        first: Link,
        path: &Challenger<'_, '_, '_, P, M, Q>,
    ) -> Option<Link> {
        if const { count_of::<P>(Preference::Equal) == 0 } {
            return Some(first);
        }
        self.by_equals.get(path.equals_tag(first), |set| {
            let (set, context) = (&self.sets[set as usize], &path.scope.path.query.context);
            let is_equal = |at| path.scope.view(set.node).covers_at(at, path.view, context);
            set.first == first && positions_of::<P>(Preference::Equal).all(is_equal)
        })
    }

    /// A label that is at least as good as the path, in these sets.
    #[inline(always)]
    pub fn dominator<Q: Aim<P>>(
        &mut self,
        mut sets: Link,
        path: &Challenger<'_, '_, '_, P, M, Q>,
    ) -> Option<Link> {
        while let Some(&set) = self.sets.get(sets as usize) {
            if set.depth <= path.depth
                && let Some(label) = self.dominator_in(sets, path)
            {
                return Some(label);
            }
            sets = set.next;
        }
        None
    }

    #[inline(always)]
    fn dominator_in<Q: Aim<P>>(
        &mut self,
        set: Link,
        path: &Challenger<'_, '_, '_, P, M, Q>,
    ) -> Option<Link> {
        let set = &mut self.sets[set as usize];
        if path.shape != Shape::List {
            let halves = self.forest.split(set.sorted, |label| path.follows(label));
            set.sorted = self.forest.join(halves);
            if halves.before == NONE || !path.is_covered_by(halves.before) {
                return None;
            }
            if path.shape == Shape::Chain || path.costs_no_less_than(halves.before) {
                return Some(halves.before);
            }
            // The path is cheaper than an earlier label, so the staircase cannot decide.
        }
        if Self::HAS_ARRAYS && set.array != NONE {
            return self.arrays.dominator(set.array, path);
        }
        let dominates = |label| path.costs_no_less_than(label) && path.is_covered_by(label);
        self.lists.find(set.list, dominates)
    }

    /// Begins the sets of a path that has none, and gives their number. `first` is the first
    /// set of its state, if there is one.
    #[inline]
    pub fn add_sets<Q: Aim<P>>(
        &mut self,
        first: Option<Link>,
        node: Link,
        path: &Challenger<'_, '_, '_, P, M, Q>,
    ) -> Link {
        let set = self.add_set(first, node, path.depth);
        if const { count_of::<P>(Preference::Equal) != 0 } {
            self.by_equals.insert(path.equals_tag(first.unwrap_or(set)), set);
        }
        set
    }

    /// Adds an empty set, and gives its number.
    #[inline]
    pub fn add_set(&mut self, first: Option<Link>, node: Link, depth: u32) -> Link {
        let (first, [next, sorted, list, array]) = (first.unwrap_or(self.len()), [NONE; 4]);
        self.sets.push(Set { node, first, next, depth, sorted, list, array });
        self.len() - 1
    }

    /// Adds a path that no label dominates, as the node `link`. The labels that it dominates
    /// are removed, and pushed on `displaced`.
    #[inline]
    pub fn insert<Q: Aim<P>>(
        &mut self,
        sets: Link,
        link: Link,
        path: &Challenger<'_, '_, '_, P, M, Q>,
        displaced: &mut Vec<Link>,
    ) {
        let has_depth = self.sets[sets as usize].depth == path.depth;
        let own = if has_depth { sets } else { self.set_at_depth(sets, path.depth) };
        let mut at = sets;
        while let Some(set) = self.sets.get_mut(at as usize) {
            let mut kept = 0;
            let displace = |label| {
                let is_dominated = path.dominates(label);
                if is_dominated {
                    displaced.push(label)
                } else {
                    kept += 1
                }
                is_dominated
            };
            match path.shape {
                _ if set.depth < path.depth => {}
                Shape::Chain => {
                    let mut halves = self.forest.split(set.sorted, |label| path.follows(label));
                    self.forest.trim(&mut halves, displace);
                    set.sorted = join(&mut self.forest, halves, (at == own).then_some(link));
                }
                Shape::Staircase if at == own => {
                    let mut halves = self.forest.split(set.sorted, |label| path.follows(label));
                    // A path that came out of order may be covered by a dearer one.
                    let is_step = halves.before == NONE || !path.is_covered_by(halves.before);
                    self.forest.trim(&mut halves, |label| is_step && path.covers(label));
                    set.sorted = join(&mut self.forest, halves, is_step.then_some(link));
                }
                Shape::Staircase => {}
                Shape::List if Self::HAS_ARRAYS && set.array != NONE => {
                    self.arrays.displace(set.array, path, displaced)
                }
                Shape::List => set.list = self.lists.remove(set.list, displace),
            }
            let next = set.next;
            if at == own && path.shape != Shape::Chain {
                self.add_unsorted(own, kept, link, path);
            }
            at = next;
        }
    }

    /// Adds a path to the array of a set, or to its list, which has `len` labels.
    #[inline]
    fn add_unsorted<Q: Aim<P>>(
        &mut self,
        set: Link,
        len: usize,
        link: Link,
        path: &Challenger<'_, '_, '_, P, M, Q>,
    ) {
        let Set { list, array, .. } = &mut self.sets[set as usize];
        if Self::HAS_ARRAYS
            && len >= arrays::SHORTEST
            && let Some(added) = self.arrays.add(self.lists.iter(*list), len, path.scope.path.tree)
        {
            (*list, *array) = (NONE, added);
        }
        if Self::HAS_ARRAYS && *array != NONE {
            if self.arrays.push(*array, Label::new(path.tip.total.cost, link, path.view.record())) {
                return;
            }
            let labels = self.arrays.take(core::mem::replace(array, NONE));
            *list = labels.fold(NONE, |head, label| self.lists.prepend(head, label));
        }
        *list = self.lists.prepend(*list, link);
    }

    /// Compares a path with the dearest label of a chain, which must be its root.
    #[inline]
    pub fn standing<Q: Aim<P>>(
        &self,
        set: Link,
        path: &Challenger<'_, '_, '_, P, M, Q>,
    ) -> Standing {
        let last = self.sets[set as usize].sorted;
        if path.costs_no_less_than(last) && path.is_covered_by(last) {
            Standing::Dominated(last)
        } else if path.costs_no_more_than(last) {
            Standing::Undecided
        } else {
            Standing::Undominated
        }
    }

    /// Adds a label that is the dearest of a chain, as its root.
    #[inline]
    pub fn append(&mut self, set: Link, link: Link) {
        let root = &mut self.sets[set as usize].sorted;
        *root = self.forest.join_around(Halves { before: *root, after: NONE }, link);
    }

    /// Makes the dearest label of a chain its root again.
    pub fn raise_dearest(&mut self, set: Link) {
        let root = &mut self.sets[set as usize].sorted;
        *root = self.forest.raise_last(*root);
    }

    /// The one of these sets that has this depth, which is added if there is none.
    fn set_at_depth(&mut self, mut at: Link, depth: u32) -> Link {
        while self.sets[at as usize].depth != depth {
            let set = self.sets[at as usize];
            if set.next == NONE {
                self.sets[at as usize].next = self.len();
                self.sets.push(Set { depth, sorted: NONE, list: NONE, array: NONE, ..set });
            }
            at = self.sets[at as usize].next;
        }
        at
    }

    /// Makes room for `more` labels, in a tree of `nodes` nodes.
    pub fn make_room(
        &mut self,
        shape: Shape,
        nodes: Link,
        more: usize,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        budget.room_for(&mut self.sets, more)?;
        if shape != Shape::List {
            self.forest.reserve(nodes as usize + more, budget)?;
        }
        if shape != Shape::Chain {
            self.lists.reserve(nodes as usize + more, budget)?;
        }
        if count_of::<P>(Preference::Equal) != 0 {
            self.by_equals.reserve(more, budget)?;
        }
        if Self::HAS_ARRAYS {
            self.arrays.make_room(budget)?;
        }
        Ok(())
    }

    pub fn bytes(&self) -> usize {
        let members = self.forest.bytes() + self.lists.bytes() + self.arrays.bytes();
        bytes_of(&self.sets) + members + self.by_equals.bytes()
    }

    pub fn clear(&mut self) {
        self.sets.clear();
        self.by_equals.clear();
        if Self::HAS_ARRAYS {
            self.arrays = Arrays::new();
        }
    }
}

#[inline]
fn join(forest: &mut Forest, halves: Halves, between: Option<Link>) -> Link {
    match between {
        Some(link) => forest.join_around(halves, link),
        None => forest.join(halves),
    }
}
