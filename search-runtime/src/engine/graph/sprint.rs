//! The common case of the plain loop, in a function that grows nothing.
//!
//! With no call that could move a buffer, the compiler keeps pointers, lengths
//! and counts at hand. Whatever is rare, or wrong, goes back to the loop undone:
//! a node just popped, or children in the brood.

use super::tally::{Loan, Tally};
use super::{Graph, Order, Window};
use crate::engine::brood::{Brood, Child, Handback};
use crate::engine::counts::Counts;
use crate::engine::parent::Parent;
use crate::engine::{Ceiling, Fault, Run, Weight};
use crate::node::Scope;
use crate::problem::cheaper;
use crate::table::{Lookup, Probe};
use crate::tree::{Columns, Link, NONE, Status, Tree};
use crate::{Observer, Problem, Storage, cost};
use std::ops::ControlFlow;

impl<P: Problem, R: Order<P>, M: Storage<P>, T: Lookup<P>> Graph<P, R, M, T> {
    /// Whether each state has one path, and only the table can reject it.
    pub(super) const SPRINTS: bool = Brood::<P>::AVOIDABLE
        && !(P::FILTERS_PATHS || Self::USUAL.labelled || Self::USUAL_COLUMNS.depths)
        && !(R::DEFERS || R::REVERSES || R::UNTRUSTED || R::SHEDS)
        && matches!(R::CEILING, Ceiling::None);

    /// Expands nodes for as long as that is routine. It may leave one popped.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn sprint<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        context: &P::Context<'_>,
    ) -> Result<Option<Link>, Fault> {
        let (until, defers) = (run.pace.poll_at.min(self.deferral.due_at), self.rules.defers);
        // Children that must wait for a large table are better off in the brood.
        let is_quick = !T::ENABLED || defers || self.table.is_quick();
        if !is_quick || self.is_cramped || run.counts.expanded >= until {
            return Ok(None);
        }
        let Self { tree, order, window, table, brood, .. } = self;
        let mut handback = Handback { brood, outcome: Ok(()) };
        let rest = (&mut handback, &mut run.counts, until);
        let popped = if const { Self::MAY_DEFER } && defers {
            Sprint::<P, R, M, T, true>::over(tree, order, window, table, rest, context)
        } else {
            Sprint::<P, R, M, T, false>::over(tree, order, window, table, rest, context)
        };
        handback.outcome?;
        if popped.is_none() {
            for child in self.brood.children.iter_mut().filter(|_| T::SCATTERS) {
                child.key = self.table.key(&child.state, context) as u32;
            }
            self.brood.children.reverse();
            self.settle(run, context)?;
        }
        Ok(popped)
    }
}

/// A child that is to be added.
struct Fresh<C> {
    probe: Probe,
    cost: C,
    weight: Weight<C>,
}

/// Not a case for the sprint.
struct Rare;

/// The parts of a search that an expansion changes.
struct Sprint<'a, 'b, P: Problem, R, M: Storage<P>, T, const DEFERS: bool> {
    tree: &'a mut Tree<P, M>,
    order: &'a mut R,
    window: &'a mut Window,
    table: &'a mut T,
    handback: &'a mut Handback<'b, P>,
    tally: &'a mut Tally,
    /// The count of expansions to end at; zero once the order or the table is
    /// full, or a child has been handed back.
    until: u64,
}

impl<P: Problem, R: Order<P>, M: Storage<P>, T: Lookup<P>, const DEFERS: bool>
    Sprint<'_, '_, P, R, M, T, DEFERS>
{
    const SEEN_ONLY: bool = Graph::<P, R, M, T>::USUAL.seen_only;
    const MAY_DEFER: bool = Graph::<P, R, M, T>::MAY_DEFER;

    /// The parts come one by one, so that the compiler knows that none aliases another.
    #[inline(never)]
    fn over(
        tree: &mut Tree<P, M>,
        order: &mut R,
        window: &mut Window,
        table: &mut T,
        (handback, counts, until): (&mut Handback<'_, P>, &mut Counts, u64),
        context: &P::Context<'_>,
    ) -> Option<Link> {
        let tally = &mut Loan::of(counts).tally;
        Sprint::<P, R, M, T, DEFERS> { tree, order, window, table, handback, tally, until }
            .run(context)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run(&mut self, context: &P::Context<'_>) -> Option<Link> {
        while self.tally.expanded < self.until {
            let link = Graph::pop(self.tree, self.order, self.window, self.table, context)?;
            let entry = &self.tree[link];
            // Where the first path always wins, no node is displaced.
            if !Self::SEEN_ONLY && !entry.is_waiting() {
                continue;
            }
            // A step straight back is a duplicate, known without a lookup.
            let before = self.tree.get(entry.parent).filter(|_| T::SCATTERS);
            if (T::SCATTERS && before.is_none()) || P::is_destination(&entry.state, context) {
                return Some(link);
            }
            if Self::MAY_DEFER && entry.status.get() == Status::Deferred {
                let Ok(probe) = self.look_up(&entry.state, context) else { return Some(link) };
                if let Some(rival) = probe.found() {
                    if cheaper::<P>(entry.cost, self.tree[rival].cost) {
                        return Some(link);
                    }
                    entry.status.set(Status::Discarded);
                    self.tally.reject_taken();
                    continue;
                }
                if !self.table.set(probe, link, &entry.state, false) {
                    self.until = 0;
                }
            }
            self.expand(link, before.map(|before| before.state.clone()), context);
        }
        None
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn look_up(&self, state: &P, context: &P::Context<'_>) -> Result<Probe, Rare> {
        let sought = (self.table.key(state, context), state);
        self.table.find(sought, self.tree, false, context).or(Err(Rare))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn expand(&mut self, link: Link, before: Option<P>, context: &P::Context<'_>) {
        let parent = Parent::at(link, self.tree);
        self.tree[link].status.set(Status::Closed);
        self.tally.expand();
        // The hook has no error to give.
        let _ = R::children(
            &parent.state,
            context,
            #[inline(always)]
            |action, state, step| {
                match self.screen(&state, (parent.cost, step), before.as_ref(), context) {
                    Ok(None) => {}
                    Ok(Some(Fresh { probe, cost, weight })) => {
                        let child = Child { state, action: Some(action), cost, step, key: 0 };
                        self.add(child, (probe, weight), &parent, context);
                    }
                    Err(Rare) => {
                        self.until = 0;
                        return self.handback.hold((link, parent.cost), action, state, step);
                    }
                }
                ControlFlow::Continue(())
            },
        );
        self.tally.note_peak();
    }

    /// Rejects a child, or clears the way for it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn screen(
        &mut self,
        state: &P,
        (from, step): (P::Cost, P::Cost),
        before: Option<&P>,
        context: &P::Context<'_>,
    ) -> Result<Option<Fresh<P::Cost>>, Rare> {
        P::validate_state(state).or(Err(Rare))?;
        let cost = cost::extend(from, step).or(Err(Rare))?;
        if before.is_some_and(|before| P::same_state(state, before, context)) {
            self.tally.duplicates += 1;
            return Ok(None);
        }
        let probe = match self.table.array() {
            Some(array) => {
                array.find(P::state_index(state, context), Self::SEEN_ONLY).ok_or(Rare)?
            }
            None if T::SCATTERS && !DEFERS => self.look_up(state, context)?,
            None => Probe::MISS,
        };
        let rival = self.tree.get(probe.link).filter(|_| T::ENABLED && !DEFERS && !Self::SEEN_ONLY);
        if match rival {
            Some(rival) => !cheaper::<P>(cost, rival.cost),
            None => Self::SEEN_ONLY && probe.link != NONE,
        } {
            self.tally.duplicates += 1;
            return Ok(None);
        }
        // The tree must keep room for one more node after this one.
        if self.until == 0 || !self.tree.has_room_for_two() {
            return Err(Rare);
        }
        let Some(weight) = Weight::of(state, cost, R::INFORMED, context).or(Err(Rare))? else {
            self.tally.pruned += 1;
            return Ok(None);
        };
        if let Some(rival) = rival {
            if !rival.is_waiting() {
                return Err(Rare);
            }
            rival.status.set(Status::Discarded);
            self.tally.replace();
        }
        Ok(Some(Fresh { probe, cost, weight }))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn add(
        &mut self,
        child: Child<P>,
        (probe, weight): (Probe, Weight<P::Cost>),
        parent: &Parent<P, M>,
        context: &P::Context<'_>,
    ) {
        let status = if DEFERS { Status::Deferred } else { Status::Open };
        let (place, record) = ((parent.link, 0, 0), parent.record_of(&child, context));
        // With this known, the compiler leaves out the call that would grow the tree.
        assert!(self.tree.has_room());
        let link = self.tree.grow(child, place, status, record, Columns::default(), context);
        self.tally.add();
        let scope = Scope { tree: self.tree, context };
        let (node, mut has_room) = (scope.node(link), true);
        if let Some(array) = self.table.array() {
            array.set(probe.place, link, Self::SEEN_ONLY);
        } else if T::SCATTERS && !DEFERS {
            has_room = self.table.set(probe, link, node.state(), false);
        } else if DEFERS && self.window.is_empty() {
            // It may be the next node taken.
            self.table.prefetch(self.table.key(node.state(), context));
        }
        if !(self.order.push(&node, weight) && has_room) {
            self.until = 0;
        }
    }
}
