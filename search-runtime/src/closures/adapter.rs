//! Makes a problem of some closures.

use crate::problem::{Cached, Cost, Problem, Reversible, Solution, Stop};
use crate::solver::SolverBuilder;
use alloc::vec;
use alloc::vec::Vec;
use core::cell::RefCell;
use core::convert::Infallible;
use core::hash::{Hash, Hasher};
use core::marker::PhantomData;
use core::ops::ControlFlow;

/// One or more states to start or end at: `&state`, or a collection of references.
#[derive(Clone, Debug)]
pub struct NodeRefs<'a, N>(pub(super) Vec<&'a N>);

impl<'a, N> From<&'a N> for NodeRefs<'a, N> {
    fn from(state: &'a N) -> Self {
        Self(vec![state])
    }
}

impl<'a, N> FromIterator<&'a N> for NodeRefs<'a, N> {
    fn from_iter<I: IntoIterator<Item = &'a N>>(states: I) -> Self {
        Self(states.into_iter().collect())
    }
}

/// The closures of one search.
pub(super) trait Space {
    type Node: Clone + Eq + Hash;
    type Cost: Cost;
    type Steps: IntoIterator<Item = (Self::Node, Self::Cost)>;
    const IS_UNIFORM: bool;

    fn steps(&mut self, node: &Self::Node, is_backward: bool) -> Self::Steps;
    fn estimate(&mut self, node: &Self::Node) -> Self::Cost;
    fn is_goal(&mut self, node: &Self::Node) -> bool;
}

/// `C` follows from `S`, but a debug build crashes rustc 1.95 unless it is named here.
pub(super) struct Hooks<N, C, S, H, G, const IS_UNIFORM: bool> {
    steps: S,
    heuristic: H,
    goal: G,
    node: PhantomData<fn(N, C)>,
}

impl<N, C, I, S, H, G, const IS_UNIFORM: bool> Space for Hooks<N, C, S, H, G, IS_UNIFORM>
where
    N: Clone + Eq + Hash,
    C: Cost,
    I: IntoIterator<Item = (N, C)>,
    S: FnMut(&N, bool) -> I,
    H: FnMut(&N) -> C,
    G: FnMut(&N) -> bool,
{
    type Node = N;
    type Cost = C;
    type Steps = I;
    const IS_UNIFORM: bool = IS_UNIFORM;

    #[inline]
    fn steps(&mut self, node: &N, is_backward: bool) -> I {
        (self.steps)(node, is_backward)
    }

    #[inline]
    fn estimate(&mut self, node: &N) -> C {
        (self.heuristic)(node)
    }

    #[inline]
    fn is_goal(&mut self, node: &N) -> bool {
        (self.goal)(node)
    }
}

/// A space whose steps have costs.
pub(super) fn weighted<N: Clone + Eq + Hash, C: Cost, I: IntoIterator<Item = (N, C)>>(
    mut successors: impl FnMut(&N) -> I,
    heuristic: impl FnMut(&N) -> C,
    goal: impl FnMut(&N) -> bool,
) -> impl Space<Node = N, Cost = C> {
    Hooks::<_, _, _, _, _, false> {
        steps: move |node: &N, _| successors(node),
        heuristic,
        goal,
        node: PhantomData,
    }
}

/// A space whose steps count one each. `neighbours` is told whether to go backwards.
pub(super) fn unweighted<N: Clone + Eq + Hash, I: IntoIterator<Item = N>>(
    mut neighbours: impl FnMut(&N, bool) -> I,
    goal: impl FnMut(&N) -> bool,
) -> impl Space<Node = N, Cost = u32> {
    let steps = move |node: &N, is_backward| {
        neighbours(node, is_backward).into_iter().map(|next| (next, 1))
    };
    Hooks::<_, _, _, _, _, true> { steps, heuristic: |_: &N| 0, goal, node: PhantomData }
}

/// A state of the space `S`.
pub(super) struct State<S: Space>(pub S::Node);

impl<S: Space> Clone for State<S> {
    #[inline]
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<S: Space> State<S> {
    #[inline]
    fn each(
        &self,
        (space, is_backward): (&RefCell<S>, bool),
        mut visit: impl FnMut((), Self, S::Cost) -> ControlFlow<()>,
    ) -> Result<(), Infallible> {
        // The borrow ends here, before the engine asks for an estimate.
        let steps = space.borrow_mut().steps(&self.0, is_backward);
        for (next, cost) in steps {
            if visit((), Self(next), cost).is_break() {
                break;
            }
        }
        Ok(())
    }
}

impl<S: Space> Problem for State<S> {
    type Context<'c>
        = RefCell<S>
    where
        Self: 'c;
    type Action = ();
    type Cost = S::Cost;
    type Error = Infallible;
    type Summary = ();
    type Storage = Cached;

    const UNIFORM_COST: bool = S::IS_UNIFORM;

    #[inline(always)]
    fn for_each_child(
        state: &Self,
        space: &RefCell<S>,
        visit: impl FnMut((), Self, S::Cost) -> ControlFlow<()>,
    ) -> Result<(), Infallible> {
        state.each((space, false), visit)
    }

    #[inline]
    fn for_each_parent(
        state: &Self,
        space: &RefCell<S>,
        visit: impl FnMut((), Self, S::Cost) -> ControlFlow<()>,
    ) -> Result<(), Infallible> {
        state.each((space, true), visit)
    }

    #[inline]
    fn is_destination(state: &Self, space: &RefCell<S>) -> bool {
        space.borrow_mut().is_goal(&state.0)
    }

    #[inline]
    fn estimate_from(state: &Self, space: &RefCell<S>) -> S::Cost {
        space.borrow_mut().estimate(&state.0)
    }

    #[inline]
    fn same_state(a: &Self, b: &Self, _: &RefCell<S>) -> bool {
        a.0 == b.0
    }

    #[inline]
    fn hash_state(state: &Self, hasher: &mut impl Hasher, _: &RefCell<S>) {
        state.0.hash(hasher);
    }
}

impl<S: Space> Reversible for State<S> {}

pub(super) fn search<'c, S: Space + 'c>(start: S::Node, space: S) -> SolverBuilder<'c, State<S>> {
    SolverBuilder::new(State(start), RefCell::new(space))
}

pub(super) fn search_all<'c, S: Space + 'c>(
    starts: NodeRefs<'_, S::Node>,
    space: S,
) -> Result<SolverBuilder<'c, State<S>>, Stop> {
    let mut starts = starts.0.into_iter().cloned();
    Ok(search(starts.next().ok_or(Stop::Exhausted)?, space).also_from(starts.map(State)))
}

pub(super) fn nodes<S: Space>(path: Solution<State<S>>) -> Vec<S::Node> {
    path.into_states().into_iter().map(|state| state.0).collect()
}

pub(super) fn nodes_and_cost<S: Space>(path: Solution<State<S>>) -> (Vec<S::Node>, S::Cost) {
    let cost = path.cost();
    (nodes(path), cost)
}

/// For the functions whose result has no room for an error. `None` is the end of the search.
#[track_caller]
pub(super) fn or_panic<T>(outcome: Result<T, Stop>) -> Option<T> {
    crate::solver::until_finished(outcome)
        .unwrap_or_else(|stop| panic!("the search failed: {stop}"))
}
