//! The nodes of a search, as columns. A search fills only those that it reads.

use super::checkpoints::Checkpoints;
use super::memory::{Column, next_capacity, retain};
use super::recall::Recall;
use super::row::Row;
use super::states::States;
use super::{Budget, Child, Entry, Held, Parent, Status, bytes_of, sys};
use crate::problem::arithmetic::{Total, is_compensated};
use crate::problem::summary::may_be_bare;
use crate::problem::{Cost, Fault, Invalid, Link, NONE, Problem, Storage, Summary};
use alloc::vec::Vec;

/// Links lie below this. The dense table uses the rest to forget a query.
pub(crate) const LINKS: Link = 3 << 30;

/// Unit tests lower it, in order to reach it.
const MAX_NODES: usize = if cfg!(test) { 1 << 12 } else { LINKS as usize };

/// Which columns a search fills, beside the states.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Columns {
    /// Otherwise a node is bare, and stores only its parent: all steps cost the same, and
    /// nodes come and are closed in order of depth. So a cost follows from its layer, and
    /// an action is found again from the parent.
    pub rows: bool,
    pub depths: bool,
    pub numbers: bool,
    /// Each step's exact cost, even if no summary is recomputed.
    pub step_costs: bool,
}

impl Columns {
    /// Those of a search that reads neither depths nor numbers.
    pub const USUAL: Self = Self { rows: true, depths: false, numbers: false, step_costs: false };
}

/// A node with children never changes, apart from its status, so cached and
/// recomputed summaries cannot drift apart.
#[derive(Clone)]
pub struct Tree<P: Problem, M: Storage<P>> {
    pub(crate) states: States<P>,
    rows: Column<Row<P, M>>,
    /// Those of bare nodes.
    parents: Column<Link>,
    residues: Column<P::Cost>,
    step_costs: Column<P::Cost>,
    /// What stands for each bare node's summaries and action, where those have no size.
    blank: (Option<M::Record>, Option<P::Action>),
    depths: Column<u32>,
    numbers: Column<u64>,
    /// For bare nodes, the first link and the total of each layer.
    layers: Column<(Link, Total<P::Cost>)>,
    /// For bare nodes, the first link that is open.
    first_open: Link,
    pub(crate) columns: Columns,
    capacity: usize,
    heap_bytes: usize,
    /// The memory limit is due for another look past this many `heap_bytes`.
    heap_allowance: usize,
    pub(super) checkpoints: Checkpoints<<M::Aside as Storage<P>>::Record>,
    pub(super) recall: Recall<P>,
}

/// Runs an expression on each column with one element for each node.
macro_rules! each_column {
    ($tree:ident, $columns:expr, |$column:ident| $action:expr) => {
        each_column!(@ $tree, $column, $action, rows if $columns.rows, parents if !$columns.rows,
            residues if $columns.rows && is_compensated::<P>(),
            step_costs if Self::KEEPS_STEP_COSTS || $columns.step_costs,
            depths if $columns.depths, numbers if $columns.numbers)
    };
    (@ $tree:ident, $column:ident, $action:expr, $($name:ident if $is_filled:expr),*) => {$(
        if $is_filled {
            let $column = &mut $tree.$name;
            $action;
        }
    )*};
}

impl<P: Problem, M: Storage<P>> Tree<P, M> {
    /// A walk needs each step's exact cost, which subtracting floats loses.
    const KEEPS_STEP_COSTS: bool = !M::ALL_CACHED && !P::Cost::SUBTRACTS;
    const MAY_BE_BARE: bool = may_be_bare::<P>();
    const KEEPS_ACTIONS: bool = size_of::<P::Action>() != 0;
    const OWNS_HEAP: bool = <P::Summary as Summary<P>>::OWNS_HEAP;

    pub(crate) fn new(columns: Columns) -> Self {
        Self {
            states: States::default(),
            rows: Column::new(),
            parents: Column::new(),
            residues: Column::new(),
            step_costs: Column::new(),
            blank: (None, None),
            depths: Column::new(),
            numbers: Column::new(),
            layers: Column::new(),
            first_open: 0,
            columns,
            capacity: 0,
            heap_bytes: 0,
            heap_allowance: 0,
            checkpoints: Checkpoints::default(),
            recall: Recall::default(),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn len(&self) -> Link {
        (self.rows.len() + if Self::MAY_BE_BARE { self.parents.len() } else { 0 }) as Link
    }

    /// `NONE` for a start, and for `NONE`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn parent(&self, node: Link) -> Link {
        let bare = || self.parents.get(node as usize).filter(|_| Self::MAY_BE_BARE).copied();
        self.rows.get(node as usize).map(|row| row.parent).or_else(bare).unwrap_or(NONE)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn record(&self, node: Link) -> &M::Record {
        match &self.blank.0 {
            Some(blank) if Self::MAY_BE_BARE => blank,
            _ => &self.rows[node as usize].record,
        }
    }

    /// The cost, unless the node is bare.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn stored_cost(&self, node: Link) -> Option<P::Cost> {
        self.rows.get(node as usize).map(|row| row.cost)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn total_in(&self, node: Link, columns: Columns) -> Total<P::Cost> {
        if !columns.rows {
            return self.layers[self.layer_of(node)].1;
        }
        let residue = if is_compensated::<P>() { self.residues[node as usize] } else { Cost::ZERO };
        Total { cost: self.rows[node as usize].cost, residue }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn cost_in(&self, node: Link, columns: Columns) -> P::Cost {
        if columns.rows { self.rows[node as usize].cost } else { self.total_in(node, columns).cost }
    }

    #[inline]
    pub(crate) fn cost(&self, node: Link) -> P::Cost {
        self.cost_in(node, self.columns)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn layer_of(&self, node: Link) -> usize {
        match &self.layers[..] {
            [earlier @ .., a, b] if a.0 <= node => earlier.len() + usize::from(b.0 <= node),
            layers => layers.partition_point(|layer| layer.0 <= node) - 1,
        }
    }

    /// The cost of the step that made a node with a parent.
    pub(crate) fn step_cost(&self, node: Link) -> P::Cost {
        let since_parent = || self.cost(node).since(self.cost(self.parent(node)));
        self.step_costs.get(node as usize).copied().unwrap_or_else(since_parent)
    }

    /// `None` at a start, and where actions must be found again.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn action(&self, node: Link) -> Option<&P::Action> {
        match self.rows.get(node as usize) {
            Some(row) => row.action.as_ref(),
            None => self.blank.1.as_ref().filter(|_| self.parent(node) != NONE),
        }
    }

    /// A copy of a node, as it was before it was stored.
    pub(crate) fn child_at(&self, node: Link) -> Child<P> {
        let action = self.action(node).cloned();
        let step = if action.is_some() { self.step_cost(node) } else { Cost::ZERO };
        let total = self.total_in(node, self.columns);
        Child { state: self.states.copy(node, None), action, total, step }
    }

    pub(crate) fn lacks_actions(&self) -> bool {
        Self::KEEPS_ACTIONS && !self.columns.rows
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn status_in(&self, node: Link, columns: Columns) -> Status {
        match columns.rows {
            true => self.rows[node as usize].status,
            false if node < self.first_open => Status::Closed,
            false => Status::Open,
        }
    }

    #[inline]
    pub(crate) fn status(&self, node: Link) -> Status {
        self.status_in(node, self.columns)
    }

    /// Not for a bare node.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn set_status(&mut self, node: Link, status: Status) {
        self.rows[node as usize].status = status;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn close(&mut self, node: Link, columns: Columns) {
        match columns.rows {
            true => self.set_status(node, Status::Closed),
            false => self.first_open = node + 1,
        }
    }

    /// The depth, unless it takes a walk.
    #[inline]
    pub(crate) fn known_depth(&self, node: Link) -> Option<u32> {
        let by_layer = || (self.layers.len() > 1).then(|| self.layer_of(node) as u32);
        self.depths.get(node as usize).copied().or_else(by_layer)
    }

    #[inline]
    pub(crate) fn depth(&self, node: Link) -> u32 {
        self.known_depth(node).unwrap_or_else(|| self.lineage(node).count() as u32 - 1)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn as_parent(&self, link: Link, columns: Columns) -> Parent {
        Parent {
            link,
            child_depth: if columns.depths { self.depths[link as usize] + 1 } else { 0 },
        }
    }

    #[inline]
    pub(crate) fn number(&self, node: Link) -> u64 {
        self.numbers.get(node as usize).copied().unwrap_or(node.into())
    }

    /// The node and its ancestors, up to the start. `NONE` has none.
    pub(crate) fn lineage(&self, node: Link) -> impl Iterator<Item = Link> + Clone {
        let exists = |link: Link| (link != NONE).then_some(link);
        core::iter::successors(exists(node), move |&at| exists(self.parent(at)))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn prefetch(&self, node: Link) {
        self.states.prefetch(node);
        sys::prefetch(&self.rows, node as usize);
    }

    /// Adds a child whose state is staged, and tells whether another would fit.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn push<S: Held<P>, A: Held<P::Action>>(
        &mut self,
        child: Child<P, S, A>,
        entry: Entry<M::Record>,
        columns: Columns,
        context: &P::Context<'_>,
    ) -> bool {
        let mut has_room = self.states.push(child.state) & self.hold(&entry.record, context);
        if Self::KEEPS_STEP_COSTS || columns.step_costs {
            self.step_costs.push(child.step);
        }
        if columns.depths {
            self.depths.push(entry.parent.child_depth);
        }
        if columns.numbers {
            self.numbers.push(entry.number);
        }
        let Entry { parent: Parent { link: parent, .. }, status, record, .. } = entry;
        if columns.rows {
            if is_compensated::<P>() {
                self.residues.push(child.total.residue);
            }
            let action = child.action.map(Held::into_owned);
            self.rows.push(Row { parent, cost: child.total.cost, status, action, record });
            return has_room & (self.rows.len() < self.capacity);
        }
        if self.layers.last().is_none_or(|layer| layer.1.cost != child.total.cost) {
            crate::problem::cold_path();
            self.layers.push((self.parents.len() as Link, child.total));
            has_room &= self.layers.len() < self.layers.capacity();
            self.blank =
                (Some(record), child.action.filter(|_| !Self::KEEPS_ACTIONS).map(Held::into_owned));
        }
        self.parents.push(parent);
        has_room & (self.parents.len() < self.capacity)
    }

    /// Adds a child outside any search and its budget.
    pub(crate) fn append(
        &mut self,
        child: Child<P>,
        (parent, number): (Link, u64),
        context: &P::Context<'_>,
    ) -> Result<Link, Fault> {
        self.states.stage(&child.state);
        self.states.forget_reads();
        self.make_room(1, &mut Budget::unlimited())?;
        let parent =
            if parent == NONE { Parent::NONE } else { self.as_parent(parent, self.columns) };
        let record = self.record_for(&child, parent, context);
        let entry = Entry { parent, record, status: Status::Discarded, number };
        self.push(child, entry, self.columns, context);
        Ok(self.len() - 1)
    }

    /// Puts a better path in the place of an open node, which has no children.
    /// The state must be stored whole. Tells whether another node would fit.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn replace<S: Held<P>, A: Held<P::Action>>(
        &mut self,
        link: Link,
        child: Child<P, S, A>,
        entry: Entry<M::Record>,
        columns: Columns,
        context: &P::Context<'_>,
    ) -> bool {
        let place = link as usize;
        self.let_go(link, context);
        let has_room = self.hold(&entry.record, context);
        self.states.replace(link, child.state);
        let (action, cost) = (child.action.map(Held::into_owned), child.total.cost);
        let Entry { parent: Parent { link: parent, .. }, status, record, .. } = entry;
        self.rows[place] = Row { parent, cost, status, action, record };
        if is_compensated::<P>() {
            self.residues[place] = child.total.residue;
        }
        if Self::KEEPS_STEP_COSTS || columns.step_costs {
            self.step_costs[place] = child.step;
        }
        if columns.depths {
            self.depths[place] = entry.parent.child_depth;
        }
        if columns.numbers {
            self.numbers[place] = entry.number;
        }
        has_room
    }

    /// Counts a record's heap memory, and tells whether that is within the allowance.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn hold(&mut self, record: &M::Record, context: &P::Context<'_>) -> bool {
        if Self::OWNS_HEAP {
            self.heap_bytes += M::record_heap_bytes(record, context);
        }
        !Self::OWNS_HEAP || self.heap_bytes <= self.heap_allowance
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn let_go(&mut self, link: Link, context: &P::Context<'_>) {
        if Self::OWNS_HEAP {
            let bytes = M::record_heap_bytes(self.record(link), context);
            self.heap_bytes = self.heap_bytes.saturating_sub(bytes);
        }
        if !M::ALL_CACHED && self.recall.is_in_use() {
            self.recall.forget(link);
        }
    }

    /// Forgets where summaries were last recomputed.
    pub(crate) fn forget_walks(&mut self) {
        if !M::ALL_CACHED {
            self.recall.clear();
        }
    }

    /// Removes the nodes from `len` on. Unless `may_walk`, no walk has followed `forget_walks`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn truncate(
        &mut self,
        len: Link,
        columns: Columns,
        may_walk: bool,
        context: &P::Context<'_>,
    ) {
        if Self::OWNS_HEAP || (!M::ALL_CACHED && may_walk && self.recall.is_in_use()) {
            (len..self.len()).for_each(|link| self.let_go(link, context));
        }
        self.states.truncate(len);
        each_column!(self, columns, |column| column.truncate(len as usize));
    }

    /// Keeps the marked nodes, which must include their ancestors, and gives
    /// each node's new link in `links`.
    pub(crate) fn retain(
        &mut self,
        is_live: &[bool],
        links: &mut Vec<Link>,
        context: &P::Context<'_>,
    ) {
        let mut kept = 0;
        for (link, &is_live) in (0..).zip(is_live) {
            links.push(if is_live { kept } else { NONE });
            kept += Link::from(is_live);
            if !is_live {
                self.let_go(link, context);
            }
        }
        self.recall.clear();
        self.states.retain(is_live);
        self.checkpoints.relink(links);
        each_column!(self, self.columns, |column| retain(column, is_live));
        for row in self.rows.iter_mut() {
            row.parent = links.get(row.parent as usize).copied().unwrap_or(NONE);
        }
    }

    /// The size of one node.
    pub(crate) fn node_bytes(&self) -> usize {
        let residue = if is_compensated::<P>() { size_of::<P::Cost>() } else { 0 };
        States::<P>::FIXED_BYTES
            + if self.columns.rows { size_of::<Row<P, M>>() + residue } else { size_of::<Link>() }
    }

    /// Makes room for `more` nodes, and fills the columns that were added late.
    pub(crate) fn make_room(&mut self, more: usize, budget: &mut Budget) -> Result<(), Fault> {
        let (len, mut capacity) = (self.len() as usize, self.capacity);
        if len + more > MAX_NODES {
            return Err(Invalid::TooManyNodes.into());
        }
        if len + more > capacity {
            capacity = next_capacity(len, more, self.node_bytes()).min(MAX_NODES);
        }
        self.states.reserve(capacity, budget)?;
        each_column!(self, self.columns, |column| budget.reserve(column, capacity)?);
        self.capacity = capacity;
        if !self.columns.rows {
            budget.room_for(&mut self.layers, 1)?;
        }
        if self.columns.numbers {
            let known = self.numbers.len();
            self.numbers.extend(known as u64..len as u64);
        }
        if self.columns.depths && self.depths.len() < len {
            self.fill_depths();
        }
        self.heap_allowance = self.heap_bytes.saturating_add(budget.left() / 2);
        Ok(())
    }

    /// A replaced node may lie before its parent, so each climbs to a known depth.
    fn fill_depths(&mut self) {
        let mut depths = core::mem::take(&mut self.depths);
        depths.resize(self.len() as usize, NONE);
        for link in 0..self.len() {
            let is_unknown = |link: &Link| depths[*link as usize] == NONE;
            let unknown = self.lineage(link).take_while(is_unknown).count();
            let above = self.lineage(link).nth(unknown).map_or(0, |at| depths[at as usize] + 1);
            for (at, below) in self.lineage(link).zip((0..unknown as u32).rev()) {
                depths[at as usize] = above + below;
            }
        }
        self.depths = depths;
    }

    pub(crate) fn bytes(&self) -> usize {
        let costs = bytes_of(&self.residues) + bytes_of(&self.step_costs);
        let extras = bytes_of(&self.depths) + bytes_of(&self.numbers) + bytes_of(&self.layers);
        let nodes = bytes_of(&self.rows) + bytes_of(&self.parents);
        self.states.bytes() + nodes + costs + extras + self.checkpoints.bytes() + self.heap_bytes
    }

    /// Forgets the nodes and keeps the memory.
    pub(crate) fn clear(&mut self) {
        self.states.clear();
        each_column!(self, self.columns, |column| column.clear());
        self.layers.clear();
        self.checkpoints.clear();
        self.recall.clear();
        (self.first_open, self.heap_bytes) = (0, 0);
    }
}
