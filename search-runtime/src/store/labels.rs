//! The labels of each state: the paths to it that no other dominates.
//!
//! The `prefer`s choose the shape of a set. Summaries that must be `equal`
//! select the set, and what is left to compare beside the cost decides how it
//! is searched.

use super::table::{Slots, scramble};
use super::{Budget, Scope, View, bytes_of};
use crate::problem::arithmetic::is_better;
use crate::problem::summary::{Preference, count_of, positions_of};
use crate::problem::{Aim, Cost, Limit, Link, NONE, Problem, Storage, Summary};
use alloc::vec::Vec;
use core::hash::{BuildHasher, Hasher};
use core::ops::Range;

/// What counts beside the preferred summaries.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Criteria {
    pub cost: bool,
    pub depth: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    /// One total order. By rising cost each label is better in it than the
    /// last, so only one can dominate a path.
    Chain,
    /// Two total orders. While labels come by rising cost, the cost decides
    /// nothing, and those that are best in the two form a sorted staircase.
    Staircase,
    /// Any other: the labels are compared one by one.
    List,
}

impl Shape {
    /// `is_by_cost` says that labels are filed as they are expanded, best first.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub const fn of<P: Problem>(criteria: Criteria, is_by_cost: bool) -> Self {
        match count_of::<P>(Preference::Total) {
            _ if count_of::<P>(Preference::Partial) != 0 => Self::List,
            orders if orders + (criteria.depth as usize) <= 1 => Self::Chain,
            2 if is_by_cost && !criteria.depth => Self::Staircase,
            _ => Self::List,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Rule {
    pub criteria: Criteria,
    pub shape: Shape,
}

struct Label<P: Problem, M: Storage<P>> {
    cost: P::Cost,
    link: Link,
    /// A copy of small cached summaries, so that a search of the set reads no node.
    record: Option<M::Record>,
}

impl<P: Problem, M: Storage<P>> Clone for Label<P, M> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self { cost: self.cost, link: self.link, record: self.record.clone() }
    }
}

/// A list in the pool. It moves when it outgrows its place, and leaves that to another.
#[derive(Clone, Copy, Default)]
struct Segment {
    start: u32,
    len: u32,
    capacity: u32,
}

impl Segment {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn range(self) -> Range<usize> {
        self.start as usize..self.start as usize + self.len as usize
    }
}

#[derive(Clone, Copy)]
struct Set {
    /// By rising cost.
    labels: Segment,
    /// A node with this set's state and `equal` summaries.
    node: Link,
    /// The first set of the same state, which the duplicate table names.
    first: Link,
}

#[derive(Clone)]
pub(crate) struct Labels<P: Problem, M: Storage<P>> {
    sets: Vec<Set>,
    staircases: Vec<Segment>,
    pool: Vec<Label<P, M>>,
    /// For each power of two, the first free place of that size. Its first label links to the next.
    free_lists: [u32; 32],
    /// The sets by their state's first set and their `equal` summaries.
    by_equals: Slots,
    longest: usize,
}

/// A path that is compared with the labels of its state. A closure that an iterator
/// calls would force it out of registers, so its loops are written out.
pub(crate) struct Contender<'a, 's, 'c, P: Problem, M: Storage<P>, Q> {
    pub view: &'a View<'a, P, M>,
    pub scope: &'a Scope<'s, 'c, P, M, Q>,
    pub rule: Rule,
}

impl<P: Problem, M: Storage<P>, Q: Aim<P>> Contender<'_, '_, '_, P, M, Q> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn cost(&self) -> P::Cost {
        if self.rule.criteria.cost { self.view.node.cost() } else { Cost::ZERO }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn other<'l>(&'l self, label: &'l Label<P, M>) -> View<'l, P, M> {
        let tree = self.scope.tree;
        let record = label.record.as_ref().unwrap_or_else(|| tree.record(label.link));
        self.scope.view_with(label.link, record)
    }

    /// Compares all but the cost.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn covers(&self, a: &View<'_, P, M>, b: &View<'_, P, M>) -> bool {
        (!self.rule.criteria.depth || a.node.depth() <= b.node.depth())
            && a.covers(b, &self.scope.query.context)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_covered_by(&self, label: &Label<P, M>) -> bool {
        self.covers(&self.other(label), self.view)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn dominates(&self, label: &Label<P, M>) -> bool {
        self.covers(self.view, &self.other(label))
    }

    /// How many labels in a row it dominates.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn dominated_run(&self, labels: &[Label<P, M>]) -> usize {
        let mut run = 0;
        while run < labels.len() && self.dominates(&labels[run]) {
            run += 1;
        }
        run
    }

    /// How many of the labels cost no more. Most often that is all, or nearly.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn as_cheap(&self, labels: &[Label<P, M>]) -> usize {
        let cost = self.cost();
        let is_as_cheap = move |label: &Label<P, M>| !is_better::<P>(cost, label.cost);
        match labels.iter().rev().take(4).position(is_as_cheap) {
            Some(dearer) => labels.len() - dearer,
            None => labels[..labels.len().saturating_sub(4)].partition_point(is_as_cheap),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn has_staircase(&self) -> bool {
        (const { count_of::<P>(Preference::Total) == 2 }) && self.rule.shape == Shape::Staircase
    }

    /// How many steps of a staircase are as good in its first order.
    fn stairs_before(&self, stairs: &[Label<P, M>]) -> usize {
        let first = positions_of::<P>(Preference::Total).next().unwrap_or(0);
        let context = &self.scope.query.context;
        stairs.partition_point(|label| self.other(label).covers_at(first, self.view, context))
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
    const COPIES_RECORDS: bool =
        !core::mem::needs_drop::<M::Record>() && size_of::<M::Record>() <= 64;
    const HAS_EQUALS: bool = count_of::<P>(Preference::Equal) != 0;

    pub fn new() -> Self {
        let (sets, staircases, pool) = (Vec::new(), Vec::new(), Vec::new());
        Self {
            sets,
            staircases,
            pool,
            free_lists: [NONE; 32],
            by_equals: Slots::default(),
            longest: 1,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn len(&self) -> Link {
        self.sets.len() as Link
    }

    /// A node with the state of this set.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn node_of(&self, set: Link) -> Link {
        self.sets[set as usize].node
    }

    /// The set that a path belongs in, given the first of its state.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn set_of<Q: Aim<P>>(
        &self,
        first: Link,
        path: &Contender<'_, '_, '_, P, M, Q>,
    ) -> Option<Link> {
        if !Self::HAS_EQUALS {
            return Some(first);
        }
        self.by_equals.get(path.equals_tag(first), |set| {
            let (set, context) = (&self.sets[set as usize], &path.scope.query.context);
            let is_equal =
                |position| path.scope.view(set.node).covers_at(position, path.view, context);
            set.first == first && positions_of::<P>(Preference::Equal).all(is_equal)
        })
    }

    /// A label that is at least as good as the path.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn dominator<Q: Aim<P>>(
        &self,
        set: Link,
        path: &Contender<'_, '_, '_, P, M, Q>,
    ) -> Option<Link> {
        let labels = &self.pool[self.sets[set as usize].labels.range()];
        let mut others = &labels[..path.as_cheap(labels)];
        match path.rule.shape {
            Shape::Chain => {
                let last = others.last()?;
                return path.is_covered_by(last).then_some(last.link);
            }
            _ if path.has_staircase() && others.len() == labels.len() => {
                let stairs = &self.pool[self.staircases[set as usize].range()];
                let before = path.stairs_before(stairs);
                others = &stairs[before.saturating_sub(1)..before];
            }
            _ => {}
        }
        for label in others.iter().rev() {
            if path.is_covered_by(label) {
                return Some(label.link);
            }
        }
        None
    }

    /// Begins the set of a path that has none. Tells its number.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn add_set<Q: Aim<P>>(
        &mut self,
        first: Option<Link>,
        node: Link,
        path: &Contender<'_, '_, '_, P, M, Q>,
    ) -> Link {
        let (set, first) = (self.len(), first.unwrap_or(self.len()));
        self.sets.push(Set { labels: Segment::default(), node, first });
        if path.has_staircase() {
            self.staircases.push(Segment::default());
        }
        if Self::HAS_EQUALS {
            self.by_equals.set(self.by_equals.find(path.equals_tag(first), |_| false), set);
        }
        set
    }

    /// Files a path that no label dominates, shows `displaced` those that it
    /// dominates, and tells whether another would fit.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn insert<Q: Aim<P>>(
        &mut self,
        set: Link,
        link: Link,
        path: &Contender<'_, '_, '_, P, M, Q>,
        mut displaced: impl FnMut(Link),
    ) -> bool {
        let record = Self::COPIES_RECORDS.then_some(path.view.record).cloned();
        let (label, segment) =
            (Label { cost: path.cost(), link, record }, self.sets[set as usize].labels);
        let labels = &mut self.pool[segment.range()];
        let mut first = path.as_cheap(labels);
        while first > 0
            && !is_better::<P>(labels[first - 1].cost, label.cost)
            && path.rule.shape != Shape::Staircase
        {
            first -= 1;
        }
        // The dominated labels are gathered in `first..end`.
        let mut end = first;
        match path.rule.shape {
            Shape::Chain => end += path.dominated_run(&labels[first..]),
            Shape::Staircase => {}
            Shape::List => {
                for place in first..labels.len() {
                    if path.dominates(&labels[place]) {
                        labels[end..=place].rotate_right(1);
                        end += 1;
                    }
                }
            }
        }
        for other in &labels[first..end] {
            displaced(other.link);
        }
        if path.has_staircase() {
            let segment = self.staircases[set as usize];
            let stairs = &self.pool[segment.range()];
            let before = path.stairs_before(stairs);
            // A path that came out of order may be covered by a dearer one.
            if before == 0 || !path.is_covered_by(&stairs[before - 1]) {
                let first = before - usize::from(before > 0 && path.dominates(&stairs[before - 1]));
                let end = before + path.dominated_run(&stairs[before..]);
                self.staircases[set as usize] = self.splice(segment, first..end, label.clone());
            }
        }
        self.sets[set as usize].labels = self.splice(segment, first..end, label);
        self.sets.len() < self.sets.capacity()
            && self.pool.capacity() - self.pool.len() >= self.margin()
            && !(Self::HAS_EQUALS && self.by_equals.is_full())
    }

    /// Puts a label in the place of some others.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn splice(&mut self, mut segment: Segment, gone: Range<usize>, label: Label<P, M>) -> Segment {
        let len = segment.len as usize + 1 - gone.len();
        if len > segment.capacity as usize {
            segment = self.relocate(segment, &label);
        }
        let labels = &mut self.pool[segment.start as usize..][..len.max(segment.len as usize)];
        match gone.len() {
            0 => (gone.start + 1..len).rev().for_each(|place| labels.swap(place - 1, place)),
            removed => labels[gone.start + 1..].rotate_left(removed - 1),
        }
        labels[gone.start] = label;
        Segment { len: len as u32, ..segment }
    }

    /// Moves a full list to a place of twice the size.
    #[inline(never)]
    fn relocate(&mut self, old: Segment, filler: &Label<P, M>) -> Segment {
        let capacity = (2 * old.capacity).max(1);
        let free = &mut self.free_lists[capacity.ilog2() as usize];
        let mut start = *free;
        if start == NONE {
            start = self.pool.len() as u32;
            self.pool.resize(self.pool.len() + capacity as usize, filler.clone());
            self.longest = self.longest.max(capacity as usize);
        } else {
            *free = self.pool[start as usize].link;
        }
        for (from, to) in old.range().zip(start as usize..) {
            self.pool.swap(from, to);
        }
        if let Some(class) = old.capacity.checked_ilog2() {
            self.pool[old.start as usize].link =
                core::mem::replace(&mut self.free_lists[class as usize], old.start);
        }
        Segment { start, capacity, ..old }
    }

    /// What one insertion can add to the pool: two lists that double.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn margin(&self) -> usize {
        4 * self.longest
    }

    pub fn make_room(&mut self, shape: Shape, budget: &mut Budget) -> Result<(), Limit> {
        let margin = self.margin();
        if u32::try_from(self.pool.len() + margin).is_err() {
            return Err(Limit::Allocation);
        }
        budget.room_for(&mut self.sets, 1)?;
        if shape == Shape::Staircase {
            budget.reserve(&mut self.staircases, self.sets.capacity())?;
        }
        if Self::HAS_EQUALS {
            self.by_equals.make_room(budget)?;
        }
        budget.room_for(&mut self.pool, margin)
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.sets)
            + bytes_of(&self.staircases)
            + bytes_of(&self.pool)
            + self.by_equals.bytes()
    }

    pub fn clear(&mut self) {
        self.sets.clear();
        self.staircases.clear();
        self.pool.clear();
        self.free_lists.fill(NONE);
        self.by_equals.clear();
        self.longest = 1;
    }
}
