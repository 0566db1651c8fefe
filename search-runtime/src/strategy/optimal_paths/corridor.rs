//! The pairs of state and cost that optimal paths pass through.
//!
//! A* may drop a prefix of an optimal path, but only for an equally cheap path
//! to the same state, so every such pair has an expanded node.

use crate::engine::{Fault, Guide, Run};
use crate::memory::{Budget, bytes_of};
use crate::problem::{cheaper, is_tree, prefers, ties};
use crate::table::{Probe, Slots, tag_of};
use crate::tree::{Link, Status, Tree};
use crate::{Cost, Invalid, Limit, Problem, Stop, Storage};
use std::ops::ControlFlow;

#[derive(Clone)]
struct Stage<P: Problem> {
    state: P,
    cost: P::Cost,
    is_goal: bool,
    leads_to_goal: bool,
}

#[derive(Clone)]
pub struct Corridor<P: Problem> {
    optimum: P::Cost,
    places: Slots,
    stages: Vec<Stage<P>>,
    /// The paths through the stages, unless a cycle prevents the sum.
    pub(super) count: Option<Result<u128, Invalid>>,
}

/// A step between stages, as `(to, from)`, so that sorting groups the arrivals.
type Arrival = (Link, Link);

impl<P: Problem> Corridor<P> {
    pub(super) fn new<M: Storage<P>, O>(
        tree: &Tree<P, M>,
        optimum: P::Cost,
        run: &Run<P, O>,
        held: usize,
        context: &P::Context<'_>,
    ) -> Result<Self, Stop<P::Error>> {
        let mut corridor =
            Self { optimum, places: Slots::default(), stages: Vec::new(), count: None };
        if is_tree::<P>() {
            return Ok(corridor);
        }
        let mut budget = run.budget(held).map_err(Stop::Limit)?;
        for entry in (0..tree.len()).map(|link| &tree[link]) {
            if entry.status.get() == Status::Closed {
                corridor
                    .add(&entry.state, entry.cost, &mut budget, context)
                    .map_err(Stop::Limit)?;
            }
        }
        let arrivals = corridor.arrivals(&mut budget, context)?;
        corridor.mark(&arrivals);
        let starts =
            run.starts().filter_map(|start| corridor.find(start, Cost::ZERO, context).found());
        corridor.count = corridor.sum(&arrivals, starts);
        Ok(corridor)
    }

    #[inline]
    fn find(&self, state: &P, cost: P::Cost, context: &P::Context<'_>) -> Probe {
        self.places.find(tag_of(state, context), |place| {
            let stage = &self.stages[place as usize];
            ties::<P>(stage.cost, cost) && P::same_state(&stage.state, state, context)
        })
    }

    fn add(
        &mut self,
        state: &P,
        cost: P::Cost,
        budget: &mut Budget,
        context: &P::Context<'_>,
    ) -> Result<(), Limit> {
        self.places.make_room(budget)?;
        budget.room_for_one(&mut self.stages)?;
        let probe = self.find(state, cost, context);
        if probe.found().is_none() {
            self.places.set(probe, self.stages.len() as Link);
            let is_goal = ties::<P>(cost, self.optimum) && P::is_destination(state, context);
            self.stages.push(Stage { state: state.clone(), cost, is_goal, leads_to_goal: is_goal });
        }
        Ok(())
    }

    fn arrivals(
        &self,
        budget: &mut Budget,
        context: &P::Context<'_>,
    ) -> Result<Vec<Arrival>, Stop<P::Error>> {
        let (mut arrivals, mut outcome) = (Vec::new(), Ok(()));
        for (from, stage) in (0..).zip(&self.stages) {
            let made = P::for_each_child(&stage.state, context, |_, state, step| {
                let to = stage
                    .cost
                    .checked_add(step)
                    .and_then(|cost| self.find(&state, cost, context).found());
                // No path takes a self-loop, unless a summary makes it one of its own.
                let Some(to) = to.filter(|&to| to != from || prefers::<P>()) else {
                    return ControlFlow::Continue(());
                };
                let pushed = budget.room_for_one(&mut arrivals).map(|()| arrivals.push((to, from)));
                crate::engine::break_on(pushed.map_err(Fault::from), &mut outcome)
            });
            made.map_err(Stop::Failed)?;
            outcome?;
        }
        arrivals.sort_unstable();
        Ok(arrivals)
    }

    fn goals(&self) -> impl Iterator<Item = usize> {
        (0..self.stages.len()).filter(|&stage| self.stages[stage].is_goal)
    }

    fn mark(&mut self, arrivals: &[Arrival]) {
        let mut unvisited: Vec<usize> = self.goals().collect();
        while let Some(stage) = unvisited.pop() {
            for from in sources(arrivals, stage) {
                if !std::mem::replace(&mut self.stages[from].leads_to_goal, true) {
                    unvisited.push(from);
                }
            }
        }
    }

    /// Counts the ways from each stage to a goal, last stages first.
    fn sum(
        &self,
        arrivals: &[Arrival],
        starts: impl Iterator<Item = Link>,
    ) -> Option<Result<u128, Invalid>> {
        let mut uncounted = vec![0_usize; self.stages.len()];
        for &(to, from) in arrivals {
            uncounted[from as usize] += usize::from(self.stages[to as usize].leads_to_goal);
        }
        let mut ways: Vec<Option<u128>> =
            self.stages.iter().map(|stage| Some(stage.is_goal.into())).collect();
        let plus = |a: Option<u128>, b: Option<u128>| a?.checked_add(b?);
        let mut ready: Vec<usize> = self.goals().filter(|&goal| uncounted[goal] == 0).collect();
        while let Some(stage) = ready.pop() {
            for from in sources(arrivals, stage) {
                ways[from] = plus(ways[from], ways[stage]);
                uncounted[from] -= 1;
                ready.extend((uncounted[from] == 0).then_some(from));
            }
        }
        let total = starts.map(|start| ways[start as usize]).fold(Some(0), plus);
        uncounted.iter().all(|&left| left == 0).then(|| total.ok_or(Invalid::TooManyPaths))
    }

    pub(super) fn bytes(&self) -> usize {
        self.places.bytes() + bytes_of(&self.stages)
    }
}

fn sources(arrivals: &[Arrival], stage: usize) -> impl Iterator<Item = usize> {
    let first = arrivals.partition_point(|arrival| (arrival.0 as usize) < stage);
    let into_stage =
        arrivals[first..].iter().take_while(move |arrival| arrival.0 as usize == stage);
    into_stage.map(|arrival| arrival.1 as usize)
}

impl<P: Problem> Guide<P> for Corridor<P> {
    const EVERY_PATH: bool = true;

    fn admits(
        &mut self,
        (state, cost, _): (&P, P::Cost, u32),
        score: P::Cost,
        context: &P::Context<'_>,
    ) -> bool {
        if is_tree::<P>() {
            return !cheaper::<P>(self.optimum, score);
        }
        self.find(state, cost, context)
            .found()
            .is_some_and(|stage| self.stages[stage as usize].leads_to_goal)
    }
}
