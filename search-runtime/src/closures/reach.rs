//! The functions that visit every state that can be reached.

use super::adapter::{Space, State, or_panic, search, unweighted, weighted};
use crate::problem::{Cached, Cost, NONE};
use crate::solver::{Solver, Strategy};
use crate::strategies::Either;
#[cfg(not(target_os = "none"))]
use alloc::vec::Vec;
#[cfg(not(target_os = "none"))]
use core::hash::BuildHasher;
use core::hash::Hash;
#[cfg(not(target_os = "none"))]
use std::collections::HashMap;

/// A state that [`dijkstra_reach`] has reached.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct DijkstraReachableItem<N, C> {
    /// The state.
    pub node: N,
    /// The state before it on the cheapest path; `None` at the start.
    pub parent: Option<N>,
    /// The cost of that path.
    pub total_cost: C,
}

/// Reads each solution of a solver for which every state is a goal, so that a state is given
/// before its successors are asked for.
fn each_solution<'c, S: Space + 'c, Y: Strategy<'c, State<S>, Cached>, T>(
    mut solver: Solver<'c, State<S>, Y, Cached>,
    read: impl Fn(&Y::Engine) -> T,
) -> impl Iterator<Item = T> {
    core::iter::from_fn(move || or_panic(solver.advance(false)).map(|_| read(&solver.engine)))
}

/// The states that can be reached, nearest first, made as they are asked for.
pub fn bfs_reach<'a, N: Clone + Eq + Hash + 'a, I: IntoIterator<Item = N> + 'a>(
    start: N,
    mut successors: impl FnMut(&N) -> I + 'a,
) -> impl Iterator<Item = N> {
    let solver: Solver<'a, _, _> =
        search(start, unweighted(move |node, _| successors(node), |_| true)).breadth_first();
    each_solution(solver, |engine| match engine {
        Either::Uniform(engine, _) => {
            engine.search.tree.states.get(engine.search.last_solution).0.clone()
        }
        Either::General(_) => unreachable!("all steps count one"),
    })
}

/// The states that can be reached, in depth-first order, made as they are asked for.
pub fn dfs_reach<'a, N: Clone + Eq + Hash + 'a, I: IntoIterator<Item = N> + 'a>(
    start: N,
    mut successors: impl FnMut(&N) -> I + 'a,
) -> impl Iterator<Item = N> {
    let solver: Solver<'a, _, _> =
        search(start, unweighted(move |node, _| successors(node), |_| true)).depth_first();
    each_solution(solver, |engine| {
        engine.search.tree.states.get(engine.search.last_solution).0.clone()
    })
}

/// The states that can be reached, cheapest first, made as they are asked for.
///
/// # Panics
/// A cost is negative or NaN, or overflows.
pub fn dijkstra_reach<
    'a,
    N: Clone + Eq + Hash + 'a,
    C: Cost + 'a,
    I: IntoIterator<Item = (N, C)> + 'a,
    S: FnMut(&N) -> I + 'a,
>(
    start: &N,
    successors: S,
) -> impl Iterator<Item = DijkstraReachableItem<N, C>> + use<'a, N, C, I, S> {
    let solver: Solver<'a, _, _> =
        search(start.clone(), weighted(successors, |_| C::ZERO, |_| true)).dijkstra();
    each_solution(solver, |engine| {
        let (tree, link) = (&engine.search.tree, engine.search.last_solution);
        let (node, parent) = (|link| tree.states.get(link).0.clone(), tree.parent(link));
        let parent = (parent != NONE).then(|| node(parent));
        DijkstraReachableItem { node: node(link), parent, total_cost: tree.cost(link) }
    })
}

/// For each state that can be reached, but the start: the state before it on
/// the cheapest path, and that path's cost.
///
/// # Panics
/// A cost is negative or NaN, or overflows.
#[cfg(not(target_os = "none"))]
pub fn dijkstra_all<N: Clone + Eq + Hash, C: Cost, I: IntoIterator<Item = (N, C)>>(
    start: &N,
    successors: impl FnMut(&N) -> I,
) -> HashMap<N, (N, C)> {
    dijkstra_partial(start, successors, |_| false).0
}

/// Like [`dijkstra_all`], as far as the first state for which `stop` holds, which
/// it also gives. States that were generated but not yet expanded may have cheaper paths.
///
/// # Panics
/// A cost is negative or NaN, or overflows.
#[cfg(not(target_os = "none"))]
pub fn dijkstra_partial<N: Clone + Eq + Hash, C: Cost, I: IntoIterator<Item = (N, C)>>(
    start: &N,
    successors: impl FnMut(&N) -> I,
    stop: impl FnMut(&N) -> bool,
) -> (HashMap<N, (N, C)>, Option<N>) {
    let query = search(start.clone(), weighted(successors, |_| C::ZERO, stop));
    let mut solver = query.duplicates(crate::engine::Duplicates::AtGeneration).dijkstra();
    let end = or_panic(solver.solve()).and_then(|path| path.into_states().pop());
    let tree = &solver.engine.search.tree;
    let node = |link| tree.states.get(link).0.clone();
    let parents =
        (1..tree.len()).map(|link| (node(link), (node(tree.parent(link)), tree.cost(link))));
    (parents.collect(), end.map(|state| state.0))
}

/// The path to `target`, out of what [`dijkstra_all`] or [`dijkstra_partial`] gave.
///
/// The map may have any hasher, so one that comes from `collect()` needs the annotation
/// `HashMap<_, _>`.
///
/// # Panics
/// The parents lead round in a circle.
#[cfg(not(target_os = "none"))]
pub fn build_path<N: Clone + Eq + Hash, C, H: BuildHasher>(
    target: &N,
    parents: &HashMap<N, (N, C), H>,
) -> Vec<N> {
    let lineage =
        core::iter::successors(Some(target), |node| parents.get(node).map(|parent| &parent.0));
    let mut path: Vec<N> = lineage.take(parents.len() + 2).cloned().collect();
    assert!(path.len() <= parents.len() + 1, "the parents lead round in a circle");
    path.reverse();
    path
}
