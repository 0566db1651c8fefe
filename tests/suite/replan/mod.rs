//! `Replanner`, against Dijkstra's algorithm on graphs and grids that keep changing.

mod cases;
mod graphs;
mod grids;
mod hazards;
mod recovery;

/// The cost from each node to `target`, by the textbook's Dijkstra over `(from, to, cost)`.
fn dijkstra(nodes: usize, arcs: &[(usize, usize, f64)], target: usize) -> Vec<f64> {
    let (mut costs, mut left) = (vec![f64::INFINITY; nodes], Vec::from_iter(0..nodes));
    costs[target] = 0.0;
    while let Some(at) = (0..left.len()).min_by(|&a, &b| costs[left[a]].total_cmp(&costs[left[b]]))
    {
        let nearest = left.swap_remove(at);
        for &(from, _, cost) in arcs.iter().filter(|arc| arc.1 == nearest) {
            costs[from] = costs[from].min(cost + costs[nearest]);
        }
    }
    costs
}

/// Repeats a call until no limit pauses it.
fn unpaused<T, E>(
    mut call: impl FnMut() -> Result<T, search_runtime::Stop<E>>,
) -> Result<T, search_runtime::Stop<E>> {
    let mut outcomes = std::iter::repeat_with(&mut call).take(20_000);
    let outcome = outcomes.find(|outcome| !matches!(outcome, Err(search_runtime::Stop::Limit(_))));
    outcome.expect("each call makes progress")
}
