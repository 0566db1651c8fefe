//! Remembers the nearest path of a search that forgets its nodes.

use crate::engine::Fault;
use crate::memory::Budget;
use crate::tree::{Columns, Link, Tree};
use crate::{Cost, Limit, Problem, Solution, Storage};

/// A copy of the best path so far. Only the part that differs is copied again,
/// so a long descent stays linear.
#[derive(Clone)]
pub(super) struct Nearest<P: Problem, M: Storage<P>> {
    path: Tree<P, M>,
    /// The link that each node of the copy had in the search's tree.
    sources: Vec<Link>,
    /// Links below this still name the nodes that they named then.
    pub intact: Link,
    /// Estimate and cost.
    distance: Option<(P::Cost, P::Cost)>,
}

impl<P: Problem, M: Storage<P>> Nearest<P, M> {
    pub fn new() -> Self {
        let mut path = Tree::new();
        path.columns = Columns { depths: true, numbers: false };
        Self { path, sources: Vec::new(), intact: 0, distance: None }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_beaten_by(&self, estimate: P::Cost, cost: P::Cost) -> bool {
        self.distance.is_none_or(|best| estimate <= best.0 && (estimate < best.0 || cost < best.1))
    }

    #[cold]
    pub fn replace(
        &mut self,
        tree: &Tree<P, M>,
        (link, estimate): (Link, P::Cost),
        context: &P::Context<'_>,
    ) -> Result<(), Fault> {
        if estimate.partial_cmp(&Cost::ZERO).is_none_or(|order| order.is_lt()) {
            return Ok(());
        }
        let is_shared =
            |link: &Link| *link < self.intact && self.sources.binary_search(link).is_ok();
        let fresh: Vec<Link> = tree.lineage(link).take_while(|link| !is_shared(link)).collect();
        let fork = fresh.last().map_or(link, |&first| tree[first].parent);
        let shared = self.sources.binary_search(&fork).map_or(0, |depth| depth + 1);
        self.sources.truncate(shared);
        self.path.truncate(shared as Link, self.path.columns, context);
        for &link in fresh.iter().rev() {
            self.path.make_room(&mut Budget::unlimited())?;
            self.path.push_copy(tree, link, context);
            self.sources.push(link);
        }
        (self.intact, self.distance) = (tree.len(), Some((estimate, tree[link].cost)));
        Ok(())
    }

    /// Makes room for any path of this many nodes, so that `replace` allocates none.
    pub fn reserve(&mut self, nodes: usize, budget: &mut Budget) -> Result<(), Limit> {
        budget.reserve(&mut self.sources, nodes)?;
        self.path.reserve(nodes, budget)
    }

    pub fn solution(&self, context: &P::Context<'_>) -> Option<Solution<P>> {
        Some(self.path.solution(self.path.len().checked_sub(1)?, context))
    }

    pub fn bytes(&self) -> usize {
        self.path.bytes() + crate::memory::bytes_of(&self.sources)
    }

    pub fn clear(&mut self) {
        self.path.clear();
        self.sources.clear();
        (self.intact, self.distance) = (0, None);
    }
}
