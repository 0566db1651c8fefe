//! The functions that find paths to a goal.

use super::AstarSolution;
use super::adapter::{
    NodeRefs, State, nodes, nodes_and_cost, or_panic, search, search_all, unweighted, weighted,
};
use crate::problem::arithmetic::unchecked_order;
use crate::problem::{Cost, Invalid, Link, Stop};
use crate::store::Budget;
use crate::store::table::{FastHasher, Slots, tag_from};
use alloc::vec::Vec;
use core::cell::RefCell;
use core::hash::{BuildHasher, Hash};

/// The cheapest path from `start` to a goal, with its cost. The heuristic must never overestimate.
///
/// # Errors
/// There is no path, or a cost is invalid.
pub fn astar<N: Clone + Eq + Hash, C: Cost, I: IntoIterator<Item = (N, C)>>(
    start: &N,
    successors: impl FnMut(&N) -> I,
    heuristic: impl FnMut(&N) -> C,
    success: impl FnMut(&N) -> bool,
) -> Result<(Vec<N>, C), Stop> {
    search(start.clone(), weighted(successors, heuristic, success))
        .astar()
        .solve()
        .map(nodes_and_cost)
}

/// [`astar`] without a heuristic.
///
/// # Errors
/// There is no path, or a cost is invalid.
pub fn dijkstra<N: Clone + Eq + Hash, C: Cost, I: IntoIterator<Item = (N, C)>>(
    start: &N,
    successors: impl FnMut(&N) -> I,
    success: impl FnMut(&N) -> bool,
) -> Result<(Vec<N>, C), Stop> {
    search(start.clone(), weighted(successors, |_| C::ZERO, success))
        .dijkstra()
        .solve()
        .map(nodes_and_cost)
}

/// [`astar`] in memory that grows only with the depth.
///
/// # Errors
/// There is no path, or a cost is invalid.
pub fn idastar<N: Clone + Eq + Hash, C: Cost, I: IntoIterator<Item = (N, C)>>(
    start: &N,
    successors: impl FnMut(&N) -> I,
    heuristic: impl FnMut(&N) -> C,
    success: impl FnMut(&N) -> bool,
) -> Result<(Vec<N>, C), Stop> {
    search(start.clone(), weighted(successors, heuristic, success))
        .ida_star()
        .solve()
        .map(nodes_and_cost)
}

/// All the cheapest paths, made as they are asked for, and their cost.
///
/// # Errors
/// There is no path, or a cost is invalid.
pub fn astar_bag<
    'a,
    N: Clone + Eq + Hash + 'a,
    C: Cost + 'a,
    I: IntoIterator<Item = (N, C)> + 'a,
    S,
    H,
    G,
>(
    start: &N,
    mut successors: S,
    heuristic: H,
    success: G,
) -> Result<(AstarSolution<N>, C), Stop>
where
    S: FnMut(&N) -> I + 'a,
    H: FnMut(&N) -> C + 'a,
    G: FnMut(&N) -> bool + 'a,
{
    let space = weighted(move |node: &N| cheapest_steps(successors(node)), heuristic, success);
    let mut solver: crate::solver::Solver<'a, _, _> = search(start.clone(), space).optimal_paths();
    let cost = solver.solve()?.cost();
    let (states, steps) = solver.into_optimal_graph()?;
    Ok((AstarSolution::new(states.into_iter().map(|state| state.0).collect(), steps), cost))
}

/// [`astar_bag`], with the paths collected.
///
/// # Errors
/// There is no path, or a cost is invalid.
pub fn astar_bag_collect<N: Clone + Eq + Hash, C: Cost, I: IntoIterator<Item = (N, C)>>(
    start: &N,
    successors: impl FnMut(&N) -> I,
    heuristic: impl FnMut(&N) -> C,
    success: impl FnMut(&N) -> bool,
) -> Result<(Vec<Vec<N>>, C), Stop> {
    astar_bag(start, successors, heuristic, success).map(|(paths, cost)| (paths.collect(), cost))
}

/// The `k` cheapest paths that repeat no state and pass no goal, cheapest first.
///
/// # Panics
/// A cost is negative or NaN, or overflows.
pub fn yen<N: Clone + Eq + Hash, C: Cost, I: IntoIterator<Item = (N, C)>>(
    start: &N,
    mut successors: impl FnMut(&N) -> I,
    success: impl FnMut(&N) -> bool,
    k: usize,
) -> Vec<(Vec<N>, C)> {
    let success = RefCell::new(success);
    let is_goal = |node: &N| success.borrow_mut()(node);
    let onward =
        |node: &N| if is_goal(node) { Vec::new() } else { cheapest_steps(successors(node)) };
    let mut solver = search(start.clone(), weighted(onward, |_| C::ZERO, is_goal)).loopless_paths();
    (0..k).map_while(|_| or_panic(solver.solve())).map(nodes_and_cost).collect()
}

/// A path here is its states, so of parallel steps only the cheapest counts.
fn cheapest_steps<N: Eq + Hash, C: Cost>(steps: impl IntoIterator<Item = (N, C)>) -> Vec<(N, C)> {
    const FEW: usize = 8;
    let (mut kept, mut places) = (Vec::<(N, C)>::with_capacity(FEW), Slots::default());
    for (next, cost) in steps {
        let mut known = kept.iter().take(FEW).position(|step| step.0 == next);
        if known.is_none() && kept.len() >= FEW {
            or_panic(places.make_room(&mut Budget::unlimited()).map_err(Stop::Limit));
            let tag = tag_from(FastHasher::default().hash_one(&next));
            let probe = places.find(tag, |place| kept[place as usize].0 == next);
            known = probe.found().map(|place| place as usize);
            if known.is_none() {
                places.set(probe, kept.len() as Link);
            }
        }
        match known.map(|place| &mut kept[place].1) {
            Some(least) if unchecked_order(cost, *least).is_lt() => *least = cost,
            Some(_) => {}
            None => kept.push((next, cost)),
        }
    }
    kept
}

/// The path with the fewest steps, from one start or from several.
///
/// # Errors
/// There is no path, or memory ran out.
pub fn bfs<'a, N: Clone + Eq + Hash + 'a, I: IntoIterator<Item = N>>(
    start: impl Into<NodeRefs<'a, N>>,
    mut successors: impl FnMut(&N) -> I,
    success: impl FnMut(&N) -> bool,
) -> Result<Vec<N>, Stop> {
    search_all(start.into(), unweighted(|node, _| successors(node), success))?
        .breadth_first()
        .solve()
        .map(nodes)
}

/// The path with the fewest steps, and at least one, from a start back to a start.
///
/// # Errors
/// There is no such path, or memory ran out.
pub fn bfs_loop<'a, N: Clone + Eq + Hash + 'a, I: IntoIterator<Item = N>>(
    start: impl Into<NodeRefs<'a, N>>,
    mut successors: impl FnMut(&N) -> I,
) -> Result<Vec<N>, Stop> {
    let (starts, mut places) = (start.into().0, Slots::default());
    let tag = |node: &N| tag_from(FastHasher::default().hash_one(node));
    places.reserve(starts.len(), &mut Budget::unlimited()).map_err(Stop::Limit)?;
    (0..).zip(&starts).for_each(|(place, start)| places.insert(tag(start), place));
    // A state is paired with whether any step has been taken.
    let onward = |(node, _): &(N, bool), _| successors(node).into_iter().map(|next| (next, true));
    let is_back = |(node, has_moved): &(N, bool)| {
        *has_moved && places.get(tag(node), |place| starts[place as usize] == node).is_some()
    };
    let unmoved: Vec<(N, bool)> = starts.iter().map(|&start| (start.clone(), false)).collect();
    let query = search_all(unmoved.iter().collect(), unweighted(onward, is_back))?;
    Ok(nodes(query.breadth_first().solve()?).into_iter().map(|(node, _)| node).collect())
}

/// The path with the fewest steps from a start to an end, searched from both sides.
///
/// # Errors
/// There is no path, or memory ran out.
pub fn bfs_bidirectional<'a, N: Clone + Eq + Hash + 'a, I: IntoIterator<Item = N>>(
    start: impl Into<NodeRefs<'a, N>>,
    end: impl Into<NodeRefs<'a, N>>,
    mut successors: impl FnMut(&N) -> I,
    mut predecessors: impl FnMut(&N) -> I,
) -> Result<Vec<N>, Stop> {
    let neighbours =
        |node: &N, is_backward| if is_backward { predecessors(node) } else { successors(node) };
    let query = search_all(start.into(), unweighted(neighbours, |_| false))?;
    let mut ends = end.into().0.into_iter().cloned().map(State);
    query
        .bidirectional_breadth_first(ends.next().ok_or(Stop::Exhausted)?)
        .also_to(ends)
        .solve()
        .map(nodes)
}

/// Some path, by following the first successor as far as it leads.
///
/// # Errors
/// There is no path, or memory ran out.
pub fn dfs<N: Clone + Eq + Hash, I: IntoIterator<Item = N>>(
    start: N,
    mut successors: impl FnMut(&N) -> I,
    success: impl FnMut(&N) -> bool,
) -> Result<Vec<N>, Stop> {
    search(start, unweighted(|node, _| successors(node), success)).depth_first().solve().map(nodes)
}

/// The path with the fewest steps, in memory that grows only with the depth.
///
/// # Errors
/// There is no path, or memory ran out.
pub fn iddfs<N: Clone + Eq + Hash, I: IntoIterator<Item = N>>(
    start: N,
    mut successors: impl FnMut(&N) -> I,
    success: impl FnMut(&N) -> bool,
) -> Result<Vec<N>, Stop> {
    search(start, unweighted(|node, _| successors(node), success))
        .iterative_deepening(0, 1)
        .solve()
        .map(nodes)
}

/// How many paths lead to a goal and pass none on the way.
///
/// # Panics
/// A cycle makes them endless, or their number does not fit.
/// [`count_all_paths`](crate::SolverBuilder::count_all_paths) returns an error instead.
pub fn count_paths<N: Clone + Eq + Hash, I: IntoIterator<Item = N>>(
    start: N,
    mut successors: impl FnMut(&N) -> I,
    success: impl FnMut(&N) -> bool,
) -> usize {
    let count = search(start, unweighted(|node, _| successors(node), success)).count_all_paths();
    let count = count
        .and_then(|count| usize::try_from(count).map_err(|_| Stop::Invalid(Invalid::TooManyPaths)));
    or_panic(count).unwrap_or(0)
}
