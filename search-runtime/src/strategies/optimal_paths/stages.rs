//! The pairs of state and cost that optimal paths pass through.
//!
//! A* may drop a prefix of an optimal path, but only for an equally cheap path
//! to the same state. So every such pair has a node, from which tree edges and
//! ties lead to a goal.

use crate::engine::{Graph, Run};
use crate::problem::arithmetic::ties;
use crate::problem::summary::depends_on_path;
use crate::problem::{Fault, Invalid, Link, Problem, Storage};
use crate::store::bytes_of;
use crate::store::table::{FastHasher, Lookup, Slots, tag_of};
use crate::strategies::counting::Arrivals;
use crate::strategies::script::Scripted;
use alloc::vec::Vec;

#[derive(Clone)]
pub(super) struct Stages<P: Problem> {
    hasher: FastHasher,
    places: Slots,
    stages: Vec<(P, P::Cost)>,
    /// The paths through the stages, unless a cycle prevents the sum.
    pub count: Option<Result<u128, Invalid>>,
}

impl<P: Problem> Stages<P> {
    pub fn new<M: Storage<P>, T: Lookup<P>, O>(
        graph: &mut Graph<P, Scripted<P, true>, M, T>,
        run: &mut Run<P, O>,
        context: &P::Context<'_>,
    ) -> Result<Self, Fault> {
        run.poller.hear()?;
        let (mut budget, hasher) = (run.budget(graph.bytes())?, graph.table().side_hasher());
        let (tree, goals) = (&graph.tree, &graph.order.goals);
        let merges = graph.order.merges.get_or_insert_default();
        // A cheaper path may have taken over the node since.
        merges.retain(|merge| merge.to != merge.from && ties::<P>(merge.cost, tree.cost(merge.to)));
        let arrivals = Arrivals::new(tree, merges, goals, &mut budget)?;
        let count = if depends_on_path::<P>() { None } else { arrivals.count(&mut budget)? };
        let mut stages = Self { hasher, places: Slots::default(), stages: Vec::new(), count };
        for link in (0..tree.len()).filter(|&link| arrivals.leads_to_goal(link)) {
            let state = tree.states.copy(link, None);
            stages.places.make_room(&mut budget)?;
            let probe = stages.places.find(tag_of(&stages.hasher, &state, context), |_| false);
            stages.places.set(probe, stages.stages.len() as Link);
            budget.push(&mut stages.stages, (state, tree.cost(link)))?;
        }
        Ok(stages)
    }

    pub fn has(&self, state: &P, cost: P::Cost, context: &P::Context<'_>) -> bool {
        let is_stage = |place: Link| {
            let stage = &self.stages[place as usize];
            ties::<P>(stage.1, cost) && P::same_state(&stage.0, state, context)
        };
        self.places.get(tag_of(&self.hasher, state, context), is_stage).is_some()
    }

    pub fn bytes(&self) -> usize {
        self.places.bytes() + bytes_of(&self.stages)
    }
}
