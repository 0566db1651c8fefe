//! The cheapest loopless paths, by Yen's method with Lawler's partition.
//!
//! A path is a list of choices: which start, which successor at each step, and
//! where to stop. Once a path is given, the rest of its family splits by the
//! first choice that differs, and one A* search finds the best of each part.

use super::by_cost::ByScore;
use crate::cost::Ordered;
use crate::engine::{Engine, Gauges, Graph, Order, Outcome, Run, Turn, Weight};
use crate::frontier::Popped;
use crate::memory::{Budget, bytes_of};
use crate::problem::is_tree;
use crate::table::{Lookup, Slots, tag_of};
use crate::tree::Link;
use crate::{
    Limit, Node, Observer, Problem, Solution, Solver, SolverBuilder, Stop, Storage, Visit,
};
use std::collections::BTreeMap;
use std::sync::Arc;

strategy!(LooplessPaths, "loopless_paths", Partition<P, M, T>, is Observable);

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, O> SolverBuilder<'c, P, M, T, O> {
    /// Finds every solution that repeats no state, in order of cost:
    /// `solutions().take(k)` gives the `k` cheapest. Parallel steps make
    /// different paths.
    ///
    /// Each further solution takes an A* search for each step of the last.
    /// Some of those find nothing, so the space must be finite or bounded.
    pub fn loopless_paths(self) -> Solver<'c, P, LooplessPaths, M, T, O> {
        self.build(|table| Partition {
            graph: Graph::new(Detour::default(), table),
            unsearched: vec![Family::default()],
            found: BTreeMap::new(),
            found_bytes: 0,
            has_cut: false,
        })
    }
}

const STOP: u32 = u32::MAX;

/// The paths that share the first `fixed` choices, and then make none of `banned`.
#[derive(Clone, Default)]
struct Family {
    choices: Arc<[u32]>,
    fixed: usize,
    banned: Vec<u32>,
}

impl Family {
    fn permits(&self, position: usize, choice: u32) -> bool {
        match position.cmp(&self.fixed) {
            std::cmp::Ordering::Less => self.choices[position] == choice,
            std::cmp::Ordering::Equal => !self.banned.contains(&choice),
            std::cmp::Ordering::Greater => true,
        }
    }
}

/// A* within one family.
#[derive(Clone)]
pub struct Detour<C> {
    queue: ByScore<C, true>,
    family: Family,
    /// The choice that made each node.
    choices: Vec<u32>,
    children_seen: u32,
}

impl<C: crate::Cost> Default for Detour<C> {
    fn default() -> Self {
        Self {
            queue: ByScore::default(),
            family: Family::default(),
            choices: Vec::new(),
            children_seen: 0,
        }
    }
}

impl<P: Problem> Order<P> for Detour<P::Cost> {
    const INFORMED: bool = true;
    const READS_DEPTH: bool = true;
    const RESTRICTS: bool = true;

    fn allows(&mut self, depth: u32) -> bool {
        self.children_seen += 1;
        self.family.permits(depth as usize, self.children_seen - 1)
    }

    fn may_end(&self, node: &Node<'_, P>) -> bool {
        self.family.permits(node.depth() + 1, STOP)
    }

    fn push(&mut self, node: &Node<'_, P>, weight: Weight<P::Cost>) -> bool {
        self.choices.push(self.children_seen - 1);
        self.queue.push(node, weight) && self.choices.len() < self.choices.capacity()
    }

    fn pop(&mut self) -> Option<Popped> {
        self.children_seen = 0;
        self.queue.0.pop()
    }

    fn make_room(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        budget.room_for_one(&mut self.choices)?;
        self.queue.0.make_room(budget)
    }

    fn bytes(&self) -> usize {
        self.queue.0.bytes() + bytes_of(&self.choices)
    }

    fn clear(&mut self) {
        self.queue.0.clear();
        self.choices.clear();
        self.children_seen = 0;
    }
}

/// The best path of a family, whose choices are then that path's.
type Best<P> = (Solution<P>, Family);

#[derive(Clone)]
pub struct Partition<P: Problem, M: Storage<P>, T> {
    graph: Graph<P, Detour<P::Cost>, M, T>,
    unsearched: Vec<Family>,
    /// By cost, and then by age.
    found: BTreeMap<(Ordered<P::Cost>, u64), Best<P>>,
    found_bytes: usize,
    has_cut: bool,
}

impl<P: Problem, M: Storage<P>, T: Lookup<P>> Partition<P, M, T> {
    fn keep<O>(&mut self, goal: Link, run: &mut Run<P, O>, context: &P::Context<'_>) {
        // The first family holds every path, with a loop or without.
        if run.counts.iterations == 1 && !self.graph.has_skipped {
            run.prove(Some(self.graph.tree[goal].cost));
        }

        let mut choices = vec![STOP];
        choices.extend(
            self.graph.tree.lineage(goal).map(|link| self.graph.order.choices[link as usize]),
        );
        choices.reverse();
        let family =
            Family { choices: choices.into(), ..std::mem::take(&mut self.graph.order.family) };
        let best = (self.graph.tree.solution(goal, context), family);
        self.found_bytes += held_by(&best);
        self.found.insert((Ordered(best.0.cost()), run.counts.iterations), best);
    }

    /// Splits a family around its best path, as far as that path has no loop.
    fn split(&mut self, family: &Family, loop_at: Option<usize>) {
        for fixed in (family.fixed..=loop_at.unwrap_or(family.choices.len() - 1)).rev() {
            let mut banned = if fixed == family.fixed { family.banned.clone() } else { Vec::new() };
            banned.push(family.choices[fixed]);
            self.unsearched.push(Family { choices: Arc::clone(&family.choices), fixed, banned });
        }
    }
}

fn held_by<P: Problem>(best: &Best<P>) -> usize {
    size_of_val(best) + best.0.bytes() + size_of_val(&*best.1.choices)
}

/// The position of the first state that came before. A summary can make a
/// loop worth taking, so the best path of a family may have one.
fn first_repeat<P: Problem>(
    states: &[P],
    context: &P::Context<'_>,
) -> Result<Option<usize>, Limit> {
    let mut seen = Slots::default();
    for (position, state) in states.iter().enumerate().filter(|_| !is_tree::<P>()) {
        seen.make_room(&mut Budget::unlimited())?;
        let probe = seen.find(tag_of(state, context), |earlier| {
            P::same_state(&states[earlier as usize], state, context)
        });
        if probe.found().is_some() {
            return Ok(Some(position));
        }
        seen.set(probe, position as Link);
    }
    Ok(None)
}

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>> Engine<'c, P> for Partition<P, M, T> {
    fn advance<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        context: &P::Context<'c>,
    ) -> Result<Outcome<P>, Stop<P::Error>> {
        loop {
            if self.graph.has_begun {
                run.held_elsewhere = self.found_bytes;
                match self.graph.turn(run.steps, run, context)? {
                    Turn::Expanded(link) => {
                        return Ok(Outcome::expanded(&self.graph.tree, link, context));
                    }
                    Turn::Goal(link) => self.keep(link, run, context),
                    Turn::Drained => {}
                }
                self.has_cut |= run.has_cut;
                run.counts.abandon_frontier();
                self.graph.end_iteration(context);
                Order::<P>::clear(&mut self.graph.order);
            } else if let Some(family) = self.unsearched.pop() {
                self.graph.order.family = family;
                run.begin_iteration();
                self.graph.begin(None, run, context)?;
            } else if let Some((_, best)) = self.found.pop_first() {
                self.found_bytes -= held_by(&best);
                let (solution, family) = best;
                let loop_at = first_repeat(solution.states(), context).map_err(Stop::Limit)?;
                self.split(&family, loop_at);
                if loop_at.is_none() {
                    run.found(solution.cost());
                    return Ok(Outcome::Solved(
                        Solution { lower_bound: run.proven, ..solution },
                        None,
                    ));
                }
            } else {
                run.has_cut = self.has_cut;
                return Err(run.finish());
            }
        }
    }

    fn clear(&mut self) {
        self.graph.clear();
        self.unsearched = vec![Family::default()];
        self.found.clear();
        (self.found_bytes, self.has_cut) = (0, false);
    }

    fn gauges(&self) -> Gauges {
        self.graph.gauges().plus_bytes(self.found_bytes)
    }

    fn frontier(&self, context: &P::Context<'c>) -> Vec<Visit<P>> {
        self.graph.frontier(context)
    }

    fn nearest(&self, context: &P::Context<'c>) -> Option<Solution<P>> {
        self.graph.nearest(context)
    }
}
