//! Records the hook calls of a search, and makes them again with no search around them.
//!
//! The replay's time is what the row would take with a library that cost nothing.

use std::hint::black_box;

#[derive(Clone, Copy)]
enum Hook {
    Successors,
    Estimate,
    Goal,
}

/// Where the replay finds the state that a hook was called on.
#[derive(Clone, Copy)]
enum Argument {
    /// At this position among the latest successors. The replay makes those again, so they are
    /// as fresh in the cache as they were in the search.
    Child(u32),
    /// At this position among the recorded states.
    Recorded(u32),
}

/// An item of `successors`: a state, with or without the cost of its step.
pub trait Successor<S> {
    fn state(&self) -> &S;
}

impl<S> Successor<S> for S {
    fn state(&self) -> &S {
        self
    }
}

impl<S> Successor<S> for (S, u32) {
    fn state(&self) -> &S {
        &self.0
    }
}

/// The hook calls of one search, in order.
pub struct Recording<S> {
    calls: Vec<(Hook, Argument)>,
    states: Vec<S>,
    latest_children: Vec<S>,
}

impl<S: Clone + Eq> Recording<S> {
    pub fn new() -> Self {
        Self { calls: Vec::new(), states: Vec::new(), latest_children: Vec::new() }
    }

    /// Notes a call of `successors`, and passes its result on.
    pub fn successors<C: Successor<S>>(&mut self, state: &S, children: Vec<C>) -> Vec<C> {
        self.note(Hook::Successors, state);
        self.latest_children = children.iter().map(|child| child.state().clone()).collect();
        children
    }

    /// Notes a call of the heuristic, and passes its result on.
    pub fn estimate(&mut self, state: &S, estimate: u32) -> u32 {
        self.note(Hook::Estimate, state);
        estimate
    }

    /// Notes a goal test, and passes its result on.
    pub fn is_goal(&mut self, state: &S, is_goal: bool) -> bool {
        self.note(Hook::Goal, state);
        is_goal
    }

    fn note(&mut self, hook: Hook, state: &S) {
        let argument = match self.latest_children.iter().position(|child| child == state) {
            Some(position) => Argument::Child(position as u32),
            None => {
                // A node's goal test and its expansion follow each other, and share one copy.
                if self.states.last() != Some(state) {
                    self.states.push(state.clone());
                }
                Argument::Recorded(self.states.len() as u32 - 1)
            }
        };
        self.calls.push((hook, argument));
    }

    /// Calls each hook as the search did, and drops the results.
    pub fn replay<C: Successor<S>>(
        &self,
        successors: impl Fn(&S) -> Vec<C>,
        estimate: impl Fn(&S) -> u32,
        is_goal: impl Fn(&S) -> bool,
    ) {
        let mut children: Vec<C> = Vec::new();
        for &(hook, argument) in &self.calls {
            let state = match argument {
                Argument::Child(position) => children[position as usize].state(),
                Argument::Recorded(position) => &self.states[position as usize],
            };
            match hook {
                Hook::Successors => children = black_box(successors(state)),
                Hook::Estimate => _ = black_box(estimate(state)),
                Hook::Goal => _ = black_box(is_goal(state)),
            }
        }
    }
}
