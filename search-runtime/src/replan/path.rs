//! Reads paths and steps out of the plan, and checks them against the map as it is now.

use super::distance::{Reach, validate_step};
use super::plan::{Node, TARGET};
use super::search::{BestStep, Search};
use crate::engine::for_each_successor;
use crate::problem::arithmetic::Total;
use crate::problem::solution::Successor;
use crate::problem::{Fault, Invalid, Link, Problem, Solution, Stop};
use crate::store::{Child, Walk};

/// Forgotten changes need about one correction for each node that they concern.
const CORRECTIONS_PER_NODE: usize = 8;

impl<P: Problem> Search<'_, '_, P> {
    /// The first step of a cheapest path from the start, or `None` at the target.
    pub fn first_step(&mut self) -> Result<Option<Successor<P>>, Stop<P::Error>> {
        let start = self.start_link;
        if start == TARGET {
            return Ok(None);
        }
        loop {
            self.settle()?;
            let best = self.best_step(self.start, self.plan.node(start).next)?;
            if !self.agrees_with_plan(&best, start) {
                self.correct(start, self.start)?;
            } else if best.rhs.is_finite() {
                return Ok(best.successor);
            } else {
                let first = self.plan.open.first();
                let has_overflowed = best.rhs.reach != Reach::UNREACHABLE
                    || !self.exits.is_empty()
                        && first.is_some_and(|first| first.key.has_overflowed());
                return Err(match has_overflowed {
                    true => Stop::Invalid(Invalid::CostOverflow),
                    false => Stop::Exhausted,
                });
            }
        }
    }

    /// A cheapest path from the start. All its steps come from the successor hook.
    pub fn path(&mut self) -> Result<Solution<P>, Stop<P::Error>> {
        loop {
            let (mut step, mut link) = (self.first_step()?, self.start_link);
            let (mut walk, mut total) = (Walk::new(self.start.clone(), self.context), Total::ZERO);
            while let Some(Successor { action, state, cost }) = step {
                let child = Child::new(total, action, state, cost).map_err(Stop::Invalid)?;
                let child = child.ok_or(Stop::Invalid(Invalid::MissingStep))?;
                total = child.total;
                walk.push(child, self.context);
                link = self.plan.node(link).next;
                step = self.planned_step(link, walk.path.end())?;
            }
            if link == TARGET {
                walk.path.bound = Some(total.cost);
                return Ok(walk.path);
            }
            self.correct(link, walk.path.end())?;
        }
    }

    /// Searches until the start is settled, or is known to have no path.
    fn settle(&mut self) -> Result<(), Stop<P::Error>> {
        let start = self.start_link;
        while !self.plan.is_settled(start) {
            self.catch_up()?;
            let had_path = self.start_has_path();
            if !had_path {
                self.watch_exits()?;
                if self.exits.is_empty() {
                    // No step leaves the start, so there is no need to search the whole map.
                    break;
                }
            }
            self.compute_shortest_path()?;
            if !self.start_has_path() {
                // That is final only if the search was watching the start's exits.
                if had_path { continue } else { break }
            }
            // The textbook stops here. A key that was rounded or a heuristic that overestimates
            // can leave an inconsistent node on the path, and a forgotten change a broken link.
            match self.first_flaw(start) {
                None => self.plan.settle_path(start),
                Some(link) if self.plan.open.contains(link) => {
                    self.expand_until_consistent(link)?
                }
                Some(link) => self.distrust(link)?,
            }
        }
        Ok(())
    }

    fn start_has_path(&self) -> bool {
        self.plan.node(self.start_link).rhs.is_finite()
    }

    /// Lists the successors of the start in `exits`, and takes any path that they already offer.
    fn watch_exits(&mut self) -> Result<(), Stop<P::Error>> {
        self.exits.clear();
        for_each_successor(self.start, self.context, |exit| {
            let link = self.plan.find_or_insert(&exit.state, self.context, &mut self.budget)?;
            self.exits.push((link, exit.cost));
            Ok(())
        })?;
        self.exits.sort_unstable_by_key(|&(link, _)| link);
        // The start may lie in a wall, into which `predecessors` may still list steps.
        let node = Node { doubts_predecessors: true, ..*self.plan.node(self.start_link) };
        let BestStep { rhs, next, .. } = self.best_step(self.start, node.next)?;
        Ok(self.update_node(self.start_link, Node { rhs, next, ..node })?)
    }

    /// The first node on the path that is inconsistent, or whose `next` is no nearer the target.
    fn first_flaw(&self, mut link: Link) -> Option<Link> {
        while !self.plan.is_settled(link) {
            let node = self.plan.node(link);
            let is_sound = !self.plan.open.contains(link) && self.plan.node(node.next).g < node.g;
            if !is_sound {
                return Some(link);
            }
            link = node.next;
        }
        None
    }

    fn expand_until_consistent(&mut self, link: Link) -> Result<(), Stop<P::Error>> {
        while let Some(first) = self.plan.open.first().filter(|_| self.plan.open.contains(link)) {
            self.expand(first.link)?;
        }
        Ok(())
    }

    /// The step that the plan takes from a settled node, if it still exists at the same cost.
    fn planned_step(&self, link: Link, state: &P) -> Result<Option<Successor<P>>, Stop<P::Error>> {
        if link == TARGET {
            return Ok(None);
        }
        let node = self.plan.node(link);
        let (next, rest) = (self.plan.states.get(node.next), self.plan.node(node.next).g);
        let mut planned = None;
        for_each_successor(state, self.context, |successor| {
            P::validate_state(&successor.state)?;
            validate_step(successor.cost)?;
            if planned.is_none()
                && P::same_state(&successor.state, &next, self.context)
                && rest.plus::<P>(successor.cost)? == node.g
            {
                planned = Some(successor);
            }
            Ok(())
        })?;
        Ok(planned)
    }

    /// Marks a node that was found to be wrong as outdated. If `predecessors` omits steps, the
    /// nodes on a cycle can go on correcting each other for ever, so corrections are counted.
    fn distrust(&mut self, link: Link) -> Result<(), Fault> {
        self.plan.corrections += 1;
        self.meter.effort.note_change();
        if self.plan.corrections / CORRECTIONS_PER_NODE > self.plan.nodes.len() {
            self.plan.corrections = 0;
            return Err(Invalid::MissingStep.into());
        }
        self.plan.node_mut(link).doubts_predecessors = true;
        self.mark_outdated(link)
    }

    fn agrees_with_plan(&self, best: &BestStep<P>, link: Link) -> bool {
        let node = self.plan.node(link);
        if best.rhs.is_finite() {
            best.rhs == node.rhs && best.next == node.next
        } else {
            best.rhs.reach == node.rhs.reach
        }
    }

    /// Handles a state whose successors are not what the plan says, most likely because it was
    /// not given to `changed`. The rest of its path is checked too, so that many forgotten
    /// changes cost one repair.
    fn correct(&mut self, mut link: Link, state: &P) -> Result<(), Stop<P::Error>> {
        // Asking again for the stored state tells a forgotten change from hooks that are impure
        // or that read an ignored field, which no number of corrections would satisfy.
        let (stored, next) = (self.plan.states.get(link).into_owned(), self.plan.node(link).next);
        let (now, again) = (self.best_step(state, next)?, self.best_step(&stored, next)?);
        if now.rhs != again.rhs || self.agrees_with_plan(&now, link) {
            return Err(Stop::Invalid(Invalid::MissingStep));
        }
        let has_path = self.plan.is_settled(link);
        self.plan.unsettle_all();
        self.distrust(link)?;
        while has_path && link != TARGET {
            link = self.plan.node(link).next;
            self.plan.node_mut(link).doubts_predecessors = true;
            self.mark_outdated(link)?;
        }
        Ok(())
    }
}
