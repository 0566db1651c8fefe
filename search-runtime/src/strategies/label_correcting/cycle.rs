//! Finds a negative cycle that can be repeated for ever.
//!
//! Such a cycle makes ever longer and ever cheaper paths. So it is enough to walk one path each
//! time the depth has doubled, and all the walks together are twice as long as the last.

use super::{Fifo, Watch};
use crate::engine::{BestFirstLoop, Expand, Run};
use crate::problem::arithmetic::Best;
use crate::problem::{Aim, Cost, Fault, Invalid, Limit, Link, Problem, Query, Storage};
use crate::store::table::{FastHasher, Lookup, Slots, tag_of};
use crate::store::{Budget, Path, Scope, Tree};
use alloc::vec::Vec;

/// Two nodes of one path that have the same state.
#[derive(Clone, Copy)]
pub(super) struct Cycle {
    earlier: Link,
    later: Link,
}

impl Cycle {
    pub fn states<P: Problem, M: Storage<P>>(self, tree: &Tree<P, M>) -> Vec<P> {
        let links = tree.lineage(tree.parent(self.later)).take_while(|&link| link >= self.earlier);
        let mut states: Vec<P> = links.map(|link| tree.states.copy(link)).collect();
        states.reverse();
        states
    }
}

/// What a walk towards the start remembers of one state.
struct Visits {
    /// The visit that earlier ones are compared with.
    later: Link,
    count: u32,
}

impl Watch {
    /// Fails if the path to the cheapest open node has an endless cycle.
    #[cold]
    pub(super) fn check_for_cycle<P: Problem, M: Storage<P>, T: Lookup<P>, O>(
        &mut self,
        search: &BestFirstLoop<P, Fifo, M, T>,
        run: &Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Fault> {
        let (tree, mut budget) = (&search.tree, run.budget(search.bytes())?);
        // The current node is the oldest that is open.
        let (first, hasher) = (search.current, search.best_paths.table.side_hasher());
        let open = (first..tree.len()).filter(|&link| tree.status(link).is_open());
        let end = open.min_by_key(|&link| Best::<P>(tree.cost(link))).unwrap_or(first);
        self.cycle = tree.with_path(end, query, |path| cycle_on(path, hasher, &mut budget))?;
        self.check_depth = self.check_depth.saturating_mul(2);
        if self.cycle.is_some() { Err(Invalid::NegativeCycle.into()) } else { Ok(()) }
    }
}

fn cycle_on<P: Problem, M: Storage<P>, Q: Aim<P>>(
    path: &Path<'_, '_, P, M, Q>,
    hasher: FastHasher,
    budget: &mut Budget,
) -> Result<Option<Cycle>, Limit> {
    let (tree, context, scope) = (path.tree, &path.query.context, Scope::new(path));
    // A cycle that worsens a summary ends only if a hook reads the summaries on the way.
    let may_be_bounded = P::HAS_PRUNE || P::HAS_PATH_COST;
    let is_endless = |Cycle { earlier, later }| {
        tree.improves_on(tree.tip(later), tree.tip(earlier), Cost::ZERO)
            && (!may_be_bounded || scope.view(later).covers(&scope.view(earlier), context))
    };
    let (mut places, mut seen) = (Slots::default(), Vec::<Visits>::new());
    for earlier in tree.lineage(path.link) {
        let state = tree.states.peek(earlier);
        places.make_room(budget)?;
        let probe = places.find(tag_of(&hasher, &*state, context), |place| {
            P::same_state(&tree.states.peek(seen[place as usize].later), &state, context)
        });
        let Some(place) = probe.found() else {
            places.set(probe, seen.len() as Link);
            budget.push(&mut seen, Visits { later: earlier, count: 1 })?;
            continue;
        };
        let visits = &mut seen[place as usize];
        let cycle = Cycle { earlier, later: visits.later };
        if is_endless(cycle) {
            return Ok(Some(cycle));
        }
        // Comparing every pair of visits would be quadratic. As in Brent's method, the visit
        // to compare with moves at doubling distances. It so gets past the rounds that a load
        // bounds, and stays long enough to meet summaries that recur only after several rounds.
        visits.count += 1;
        if visits.count.is_power_of_two() {
            visits.later = earlier;
        }
    }
    Ok(None)
}
