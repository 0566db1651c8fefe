//! A duplicate table of the user's.

use super::{FastHasher, Lookup, Probe};
use crate::problem::{Invalid, Link, Problem};
use alloc::collections::BTreeMap;

/// Names a node of one search, for a custom [`Frontier`](crate::Frontier) or
/// [`Table`]. Later nodes compare greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub(crate) Link);

/// A duplicate table of your own: a map from states to nodes. Pass it to
/// [`SolverBuilder::table`](crate::SolverBuilder::table).
///
/// It decides which states are the same. `BTreeMap<P, NodeId>` is one already.
///
/// ```
/// use search_runtime::{NodeId, Search, Table};
///
/// #[derive(Clone, PartialEq, Eq, Hash, Search)]
/// #[search(successors = |hour| [Hour((hour.0 + 5) % 12)], goal = |hour| hour.0 == 1)]
/// struct Hour(usize);
///
/// struct Dial([Option<NodeId>; 12]);
///
/// impl Table<Hour> for Dial {
///     fn get(&self, hour: &Hour) -> Option<NodeId> { self.0[hour.0] }
///     fn insert(&mut self, hour: &Hour, node: NodeId) { self.0[hour.0] = Some(node) }
///     fn clear(&mut self) { self.0 = [None; 12] }
/// }
///
/// assert_eq!(Hour(0).search().table(Dial([None; 12])).dijkstra().solve()?.cost(), 5);
/// # Ok::<(), search_runtime::Stop>(())
/// ```
pub trait Table<P> {
    /// The node last inserted for this state.
    fn get(&self, state: &P) -> Option<NodeId>;

    /// Files a node under its state, in place of any other.
    fn insert(&mut self, state: &P, node: NodeId);

    /// Forgets everything.
    fn clear(&mut self);

    /// The memory held, for the statistics and the memory limit.
    fn bytes(&self) -> usize {
        0
    }
}

impl<P: Ord + Clone> Table<P> for BTreeMap<P, NodeId> {
    fn get(&self, state: &P) -> Option<NodeId> {
        BTreeMap::get(self, state).copied()
    }

    fn insert(&mut self, state: &P, node: NodeId) {
        BTreeMap::insert(self, state.clone(), node);
    }

    fn clear(&mut self) {
        BTreeMap::clear(self);
    }

    /// An estimate, which takes the map's nodes to be two thirds full.
    fn bytes(&self) -> usize {
        self.len() * (size_of::<P>() + size_of::<NodeId>()) * 3 / 2
    }
}

/// Names a user's [`Table`] in the type of a solver.
#[derive(Clone, Debug)]
pub struct CustomTable<T>(pub(crate) T);

impl<P: Problem, T: Table<P>> Lookup<P> for CustomTable<T> {
    type Hasher = FastHasher;
    const ENABLED: bool = true;
    const IS_HASHED: bool = false;
    const GROWS_ITSELF: bool = true;

    fn into_hasher(self) -> FastHasher {
        FastHasher::default()
    }

    fn begin(&mut self, _: bool, _: &P::Context<'_>) -> Result<(), Invalid> {
        self.0.clear();
        Ok(())
    }

    fn find(
        &self,
        _: usize,
        state: &P,
        len: Link,
        _: bool,
        _: impl FnMut(Link) -> bool,
    ) -> Option<Probe> {
        match self.0.get(state) {
            None => Some(Probe::MISS),
            Some(NodeId(link)) => (link < len).then_some(Probe { link, ..Probe::MISS }),
        }
    }

    fn fault(&self, _: usize, _: &P::Context<'_>) -> Invalid {
        Invalid::UnknownNode
    }

    fn set(&mut self, _: Probe, link: Link, state: &P, _: bool) {
        self.0.insert(state, NodeId(link));
    }

    fn bytes(&self) -> usize {
        self.0.bytes()
    }

    fn clear(&mut self, _: Link) {
        self.0.clear();
    }
}
