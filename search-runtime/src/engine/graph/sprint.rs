//! The common case of the plain loop, in a function that grows nothing.
//!
//! With no call that could move a buffer, the compiler keeps pointers, lengths
//! and counts at hand. Whatever is rare goes back to the loop undone: a node
//! just popped, or children in the brood.

use super::{Graph, Order, look_ahead};
use crate::engine::brood::{Brood, Child};
use crate::engine::counts::Counts;
use crate::engine::parent::Parent;
use crate::engine::{Ceiling, Fault, Run, Weight};
use crate::memory::Budget;
use crate::node::Scope;
use crate::problem::cheaper;
use crate::table::Lookup;
use crate::tree::{Columns, Link, NONE, Status, Tree};
use crate::{Invalid, Observer, Problem, Storage};
use std::hint::select_unpredictable;

impl<P: Problem, R: Order<P>, M: Storage<P>, T: Lookup<P>> Graph<P, R, M, T> {
    /// Whether each state has one path, and only the table can reject it.
    pub(super) const SPRINTS: bool = Brood::<P>::AVOIDABLE
        && !(P::FILTERS_PATHS || Self::USUAL.labelled || Self::USUAL_COLUMNS.depths)
        && !(R::DEFERS || R::REVERSES || R::UNTRUSTED || R::SHEDS)
        && matches!(R::CEILING, Ceiling::None)
        && (!T::SCATTERS || Self::MAY_DEFER);

    /// Expands nodes for as long as that is routine. It may leave one popped.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn sprint<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        context: &P::Context<'_>,
    ) -> Result<Option<Link>, Fault> {
        let mut until = run.pace.poll_at;
        if T::SCATTERS && self.rules.defers {
            // An expansion files one state, and the table must keep room for another.
            let room = self.table.vacancies().saturating_sub(1) as u64;
            until = until.min(self.deferral.due_at).min(run.counts.expanded + room);
        } else if T::ENABLED && !self.table.is_array() {
            return Ok(None);
        }
        if run.counts.expanded >= until {
            return Ok(None);
        }
        let Self { tree, order, table, brood, .. } = self;
        let popped = Sprint::over(tree, order, table, brood, (&mut run.counts, until), context)?;
        if popped.is_none() {
            self.brood.children.reverse();
            self.settle(run, context)?;
        }
        Ok(popped)
    }
}

/// The parts of a search that an expansion changes.
struct Sprint<'a, P: Problem, R, M: Storage<P>, T> {
    tree: &'a mut Tree<P, M>,
    order: &'a mut R,
    table: &'a mut T,
    brood: &'a mut Brood<P>,
    counts: Counts,
    totals: &'a mut Counts,
    /// The count of expansions to end at; zero once the order is full or a
    /// child waits in the brood.
    until: u64,
}

impl<P: Problem, R: Order<P>, M: Storage<P>, T: Lookup<P>> Sprint<'_, P, R, M, T> {
    const SEEN_ONLY: bool = Graph::<P, R, M, T>::USUAL.seen_only;

    /// The parts come one by one, so that the compiler knows that none aliases another.
    #[inline(never)]
    fn over(
        tree: &mut Tree<P, M>,
        order: &mut R,
        table: &mut T,
        brood: &mut Brood<P>,
        (totals, until): (&mut Counts, u64),
        context: &P::Context<'_>,
    ) -> Result<Option<Link>, Fault> {
        Sprint { tree, order, table, brood, counts: *totals, totals, until }.run(context)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run(&mut self, context: &P::Context<'_>) -> Result<Option<Link>, Fault> {
        while self.counts.expanded < self.until {
            let Some(popped) = self.order.pop() else { break };
            if T::SCATTERS {
                look_ahead::<P, R, M, T>(self.tree, self.table, popped, context);
            }
            let (link, entry) = (popped.link, &self.tree[popped.link]);
            // Where the first path always wins, no node is displaced.
            if !Self::SEEN_ONLY && !entry.is_waiting() {
                continue;
            }
            if P::is_destination(&entry.state, context) {
                return Ok(Some(link));
            }
            if T::SCATTERS && entry.status.get() == Status::Deferred {
                let sought = (self.table.key(&entry.state, context), &entry.state);
                let probe = self.table.find(sought, self.tree, false, context)?;
                if let Some(rival) = probe.found() {
                    if cheaper::<P>(entry.cost, self.tree[rival].cost) {
                        return Ok(Some(link));
                    }
                    entry.status.set(Status::Discarded);
                    self.counts.duplicates += 1;
                    self.counts.was_added();
                    continue;
                }
                self.table.set(probe, link, &entry.state, false);
            }
            self.expand(link, context)?;
        }
        Ok(None)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn expand(&mut self, link: Link, context: &P::Context<'_>) -> Result<(), Fault> {
        let entry = &self.tree[link];
        entry.status.set(Status::Closed);
        self.counts.expanded += 1;
        let parent = Parent::at(link, self.tree);
        let before = self.tree.get(entry.parent).filter(|_| T::SCATTERS);
        let before = before.map(|parent| parent.state.clone());
        let mut outcome = Ok(());
        // The hook has no error to give.
        let _ = R::children(
            &parent.state,
            context,
            #[inline(always)]
            |action, state, step| {
                parent.offer(
                    (action, state, step),
                    &mut outcome,
                    #[inline(always)]
                    |child| self.admit(child, &parent, before.as_ref(), context),
                )
            },
        );
        self.counts.note_peak();
        outcome
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn admit(
        &mut self,
        child: Child<P>,
        parent: &Parent<P, M>,
        before: Option<&P>,
        context: &P::Context<'_>,
    ) -> Result<(), Fault> {
        if before.is_some_and(|before| P::same_state(&child.state, before, context)) {
            self.counts.duplicates += 1;
            return Ok(());
        }
        let key = if T::ENABLED { self.table.key(&child.state, context) } else { 0 };
        if let Some(array) = self.table.array() {
            let out_of_range = Invalid::IndexOutOfRange { index: key, len: array.len };
            let known = array.get(key, Self::SEEN_ONLY).ok_or(out_of_range)?;
            if Self::SEEN_ONLY {
                if known != NONE {
                    self.counts.duplicates += 1;
                    return Ok(());
                }
            } else if let Some(entry) = self.tree.get(known) {
                if !cheaper::<P>(child.cost, entry.cost) {
                    self.counts.duplicates += 1;
                    return Ok(());
                }
                if !entry.is_waiting() || !self.has_room() {
                    return self.leave(child, parent.link);
                }
                entry.status.set(Status::Discarded);
                self.counts.replaced += 1;
                self.counts.gone += 1;
            }
        }
        if !self.has_room() {
            return self.leave(child, parent.link);
        }
        let Some(weight) = Weight::of(&child.state, child.cost, R::INFORMED, context)? else {
            self.counts.pruned += 1;
            return Ok(());
        };
        let status = if T::SCATTERS { Status::Deferred } else { Status::Open };
        let (place, record) = ((parent.link, 0, 0), parent.record_of(&child, context));
        let link = self.tree.grow(child, place, status, record, Columns::default(), context);
        self.counts.added += 1;
        let is_imminent = self.order.is_imminent(weight.score);
        if !self.order.push(&Scope { tree: self.tree, context }.node(link), weight) {
            self.until = 0;
        }
        if let Some(array) = self.table.array() {
            array.set(key, link, Self::SEEN_ONLY);
        } else if T::SCATTERS {
            // A slot fetched too early only delays those that are needed now.
            self.table.prefetch(select_unpredictable(is_imminent, key, 0));
        }
        Ok(())
    }

    /// The tree must keep room for one more node after this one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn has_room(&self) -> bool {
        self.until != 0 && self.tree.has_room_for_two()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn leave(&mut self, child: Child<P>, parent: Link) -> Result<(), Fault> {
        self.until = 0;
        // A copy, so that only this path needs the child in memory.
        hold(Child { ..child }, parent, self.brood)
    }
}

/// The counts go back even if a hook panics.
impl<P: Problem, R, M: Storage<P>, T> Drop for Sprint<'_, P, R, M, T> {
    #[inline(always)]
    fn drop(&mut self) {
        *self.totals = self.counts;
    }
}

#[cold]
#[inline(never)]
fn hold<P: Problem>(child: Child<P>, parent: Link, brood: &mut Brood<P>) -> Result<(), Fault> {
    brood.parent = parent;
    Ok(brood.hold(child, || Ok(Budget::unlimited()))?)
}
