//! D* Lite (Koenig and Likhachev, 2002): a search backwards from the target that repairs itself.
//!
//! When the start moves, the open list is reordered. The textbook avoids that by adding a
//! modifier to new keys. But the modifier needs a heuristic that obeys the triangle inequality,
//! it grows until it overflows, and it saves nothing when distant units take turns.
//!
//! A limit or a hook's error can end a call at any `?`. Work that is owed is therefore written
//! down in the plan first, and crossed off when it is done. Doing it twice does no harm.

use super::changes::Changes;
use super::distance::{Distance, validate_step};
use super::effort::Work;
use super::key::Key;
use super::meter::Meter;
use super::open::Queued;
use super::plan::{Node, Plan, TARGET};
use crate::engine::{break_on, for_each_successor, try_hook};
use crate::problem::solution::Successor;
use crate::problem::{Cost, Fault, Link, NONE, Problem, Stop};
use crate::store::Budget;
use alloc::vec::Vec;

/// One call of `path_from` or `next_step`.
pub(super) struct Search<'a, 'c, P: Problem + 'c> {
    pub plan: &'a mut Plan<P>,
    pub changes: &'a mut Changes<P>,
    pub meter: &'a mut Meter,
    pub budget: Budget,
    pub start: &'a P,
    pub start_link: Link,
    /// The successors of a start that had no path when the call began. `predecessors` never
    /// lists a start that is not `legal`, so the search watches these on its behalf. They
    /// are sorted by their links, and each has the cost of its step.
    pub exits: Vec<(Link, P::Cost)>,
    pub context: &'a P::Context<'c>,
}

/// The step from a state that gives its `rhs`.
pub(super) struct BestStep<P: Problem> {
    pub rhs: Distance<P::Cost>,
    pub next: Link,
    pub successor: Option<Successor<P>>,
}

impl<P: Problem> Search<'_, '_, P> {
    /// Expands nodes until no inconsistent one can lie on a cheapest path from the start.
    pub fn compute_shortest_path(&mut self) -> Result<(), Stop<P::Error>> {
        while let Some(first) = self.plan.open.first() {
            let rhs = self.plan.node(self.start_link).rhs;
            let matters = if first.key.is_finite() && rhs.is_finite() {
                first.key.precedes(&Key::new::<P>(rhs, Cost::ZERO).map_err(Stop::Invalid)?)
            } else if first.key.is_finite() {
                Distance::of(first.key.score) < rhs
            } else {
                // No path that fits the cost type is left. A distance that has risen is still
                // withdrawn, since it would be mistaken for a path that overflows.
                let node = self.plan.node(first.link);
                !rhs.is_finite() && first.key.has_overflowed() && node.g < node.rhs
            };
            if !matters {
                break;
            }
            self.expand(first.link)?;
        }
        Ok(())
    }

    /// Accepts a distance that has fallen, or withdraws one that has risen. A withdrawn
    /// distance stays in the open list, and is accepted later at its new value.
    pub fn expand(&mut self, link: Link) -> Result<(), Stop<P::Error>> {
        let work = if self.plan.node(link).was_expanded { Work::Repair } else { Work::Planning };
        self.meter.count_expansion(work)?;
        self.mark_untold(link)?;
        let node = *self.plan.node(link);
        let has_fallen = node.rhs < node.g;
        let g = if has_fallen { node.rhs } else { Distance::UNREACHABLE };
        self.update_node(link, Node { g, was_expanded: true, ..node })?;
        self.meter.totals.reopened += u64::from(!has_fallen);
        self.tell_predecessors(link, work)?;
        self.finish_updates()
    }

    /// Brings every `rhs` up to date with the `g` of the successors.
    #[inline]
    fn finish_updates(&mut self) -> Result<(), Stop<P::Error>> {
        while let Some(&link) = self.plan.untold.last() {
            self.meter.count_expansion(Work::Repair)?;
            self.tell_predecessors(link, Work::Repair)?;
        }
        while let Some(&link) = self.plan.outdated.last() {
            self.recompute_rhs(link)?;
            self.plan.outdated.pop();
            self.plan.node_mut(link).is_outdated = false;
        }
        Ok(())
    }

    /// Passes on the `g` of the last node in `untold`. A distance lowers the `rhs` of each
    /// predecessor whose best step now leads here. A withdrawal makes each predecessor whose best
    /// step led here look for another.
    fn tell_predecessors(&mut self, link: Link, work: Work) -> Result<(), Stop<P::Error>> {
        self.tell_start(link)?;
        let Node { g, doubts_predecessors, .. } = *self.plan.node(link);
        let (state, context) = (self.plan.states.get(link).into_owned(), self.context);
        let (is_withdrawn, steps) = (g == Distance::UNREACHABLE, self.meter.totals.generated);
        let mut tell = |before: P, cost| {
            self.meter.totals.generated += 1;
            if is_withdrawn {
                let before = self.plan.states.find(&before, context)?;
                return before.map_or(Ok(()), |before| self.withdraw(link, before));
            }
            validate_step(cost)?;
            let before = self.plan.find_or_insert(&before, context, &mut self.budget)?;
            let node = self.plan.node(before);
            // About half of the predecessors are nearer the target already, and need no sum.
            if node.rhs.is_finite() && node.rhs.cost < g.cost {
                return Ok(());
            }
            let rhs = g.plus::<P>(cost)?;
            match rhs < node.rhs {
                true if doubts_predecessors => self.mark_outdated(before),
                true => self.update_node(before, Node { rhs, next: link, ..*node }),
                false => Ok(()),
            }
        };
        try_hook(|outcome| {
            P::for_each_parent(&state, context, |_, before, cost| {
                break_on(tell(before, cost), outcome)
            })
        })?;
        self.meter.spend_steps(work, steps);
        self.plan.untold.pop();
        self.plan.node_mut(link).is_untold = false;
        Ok(())
    }

    /// Passes the `g` of a node on to the start, if the node is one of its `exits`.
    fn tell_start(&mut self, link: Link) -> Result<(), Fault> {
        let (g, start) = (self.plan.node(link).g, self.start_link);
        let mut place = self.exits.partition_point(|&(exit, _)| exit < link);
        while let Some(&(_, cost)) = self.exits.get(place).filter(|(exit, _)| *exit == link) {
            let (rhs, node) = (g.plus::<P>(cost)?, *self.plan.node(start));
            if g == Distance::UNREACHABLE {
                self.withdraw(link, start)?;
            } else if rhs < node.rhs {
                self.update_node(start, Node { rhs, next: link, ..node })?;
            }
            place += 1;
        }
        Ok(())
    }

    fn withdraw(&mut self, link: Link, before: Link) -> Result<(), Fault> {
        if self.plan.node(before).next == link { self.mark_outdated(before) } else { Ok(()) }
    }

    pub fn mark_outdated(&mut self, link: Link) -> Result<(), Fault> {
        if !self.plan.node(link).is_outdated {
            self.budget.push(&mut self.plan.outdated, link)?;
            self.plan.node_mut(link).is_outdated = true;
        }
        Ok(())
    }

    #[inline]
    pub fn mark_untold(&mut self, link: Link) -> Result<(), Fault> {
        if !self.plan.node(link).is_untold {
            self.budget.push(&mut self.plan.untold, link)?;
            self.plan.node_mut(link).is_untold = true;
        }
        Ok(())
    }

    fn recompute_rhs(&mut self, link: Link) -> Result<(), Stop<P::Error>> {
        if link != TARGET {
            self.meter.count_expansion(Work::Repair)?;
            let (state, steps) =
                (self.plan.states.get(link).into_owned(), self.meter.totals.generated);
            let BestStep { rhs, next, .. } = self.best_step(&state, self.plan.node(link).next)?;
            self.meter.spend_steps(Work::Repair, steps);
            self.update_node(link, Node { rhs, next, ..*self.plan.node(link) })?;
        }
        Ok(())
    }

    /// Among equally good steps, the one to `preferred` wins, so that paths stay as they are.
    pub fn best_step(&mut self, state: &P, preferred: Link) -> Result<BestStep<P>, Stop<P::Error>> {
        let mut best = BestStep { rhs: Distance::UNREACHABLE, next: NONE, successor: None };
        for_each_successor(state, self.context, |successor| {
            self.meter.totals.generated += 1;
            validate_step(successor.cost)?;
            let Some(next) = self.plan.states.find(&successor.state, self.context)? else {
                return Ok(());
            };
            let rhs = self.plan.node(next).g.plus::<P>(successor.cost)?;
            if rhs < best.rhs || (next == preferred && rhs == best.rhs && rhs.is_finite()) {
                best = BestStep { rhs, next, successor: Some(successor) };
            }
            Ok(())
        })?;
        Ok(best)
    }

    /// Stores a node, and keeps it in the open list exactly while it is inconsistent. This is
    /// the paper's `UpdateVertex`. An error changes nothing.
    #[inline]
    pub fn update_node(&mut self, link: Link, node: Node<P::Cost>) -> Result<(), Fault> {
        if node.g == node.rhs {
            self.plan.open.remove(link);
        } else {
            let estimate = estimate(self.start, &*self.plan.states.get(link), self.context);
            let key = Key::new::<P>(node.least_distance(), estimate)?;
            let (len, totals) = (self.plan.open.len(), &mut self.meter.totals);
            self.plan.open.set(Queued { key, link }, &mut self.budget)?;
            totals.added += (self.plan.open.len() - len) as u64;
            totals.peak_frontier = totals.peak_frontier.max(self.plan.open.len() as u64);
        }
        let was_settled = self.plan.is_settled(link);
        *self.plan.node_mut(link) = node;
        if was_settled {
            self.plan.unsettle_all();
        }
        Ok(())
    }

    /// Catches up with all that has happened since the last call: a start that has moved, work
    /// that a pause left, and changes to the map.
    pub fn catch_up(&mut self) -> Result<(), Stop<P::Error>> {
        self.meter.check_time()?;
        self.plan.is_catching_up = true;
        if P::HAS_HEURISTIC_TO && self.plan.ordered_for != Some(self.start_link) {
            let Plan { states, nodes, open, ordered_for, .. } = self.plan;
            *ordered_for = None;
            open.reorder(|link| {
                let estimate = estimate(self.start, &*states.get(link), self.context);
                Key::new::<P>(nodes[link as usize].least_distance(), estimate)
            })
            .map_err(Stop::Invalid)?;
            *ordered_for = Some(self.start_link);
        }
        if !self.plan.node(TARGET).rhs.is_finite() {
            self.update_node(TARGET, Node { rhs: Distance::ZERO, ..*self.plan.node(TARGET) })?;
        }
        self.apply_changes()?;
        self.finish_updates()?;
        self.plan.is_catching_up = false;
        Ok(())
    }
}

#[inline]
fn estimate<P: Problem>(start: &P, state: &P, context: &P::Context<'_>) -> P::Cost {
    if P::HAS_HEURISTIC_TO { P::__estimate_between(start, state, context) } else { Cost::ZERO }
}
