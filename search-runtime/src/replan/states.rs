//! Numbers the states that a planner has met, and finds a state's number again.

use crate::problem::{Fault, Invalid, Link, Problem};
use crate::store::Budget;
use crate::store::states::States;
use crate::store::table::{DefaultTable, LINKS, Lookup, Probe};
use alloc::borrow::Cow;

/// The store and the duplicate table of a search, without the paths.
#[derive(Clone)]
pub(super) struct NumberedStates<P> {
    len: Link,
    states: States<P>,
    table: DefaultTable,
}

impl<P: Problem> NumberedStates<P> {
    pub fn new() -> Self {
        Self { len: 0, states: States::default(), table: DefaultTable::new() }
    }

    pub fn bytes(&self) -> usize {
        self.states.bytes() + Lookup::<P>::bytes(&self.table)
    }

    #[inline]
    pub fn get(&self, link: Link) -> Cow<'_, P> {
        self.states.peek(link)
    }

    /// Validates a state, and gives its link if it has one. Some state must have been inserted.
    #[inline]
    pub fn find(&mut self, state: &P, context: &P::Context<'_>) -> Result<Option<Link>, Invalid> {
        Ok(self.probe(state, context)?.found())
    }

    #[inline]
    fn probe(&mut self, state: &P, context: &P::Context<'_>) -> Result<Probe, Invalid> {
        P::validate_state(state)?;
        self.states.stage(state);
        let key = self.table.key(state, self.states.identity(), context);
        let is_same = |link| self.states.equals_staged(link, state, context);
        let probe = self.table.find(key, state, self.len, false, is_same);
        probe.ok_or_else(|| Lookup::<P>::fault(&self.table, key, context))
    }

    /// Gives the next link to a new state, and makes room for `capacity` states in all. An error
    /// adds nothing.
    pub fn insert(
        &mut self,
        state: &P,
        capacity: usize,
        context: &P::Context<'_>,
        budget: &mut Budget,
    ) -> Result<(), Fault> {
        match self.len {
            0 => Lookup::<P>::begin(&mut self.table, false, context)?,
            LINKS => return Err(Invalid::TooManyNodes.into()),
            _ => {}
        }
        Lookup::<P>::make_room(&mut self.table, 1, budget)?;
        let probe = self.probe(state, context)?;
        self.states.reserve(capacity, 1, budget)?;
        self.states.push(state);
        self.table.set(probe, self.len, state, false);
        self.len += 1;
        Ok(())
    }
}
