use search_runtime::{Replanner, Search};

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(cost = u32, successors = |at| [(Spot(at.0 + 1), 1)], predecessors = |at| [(Spot(at.0 - 1), 1)])]
#[search(summary(clock: u32, cached, step = |clock, step| clock + step.cost, prefer = any))]
#[search(path_cost = |_, step| step.cost + 1)]
struct Spot(u32);

fn main() {
    let _ = Replanner::new(Spot(3)).path_from(&Spot(0), ());
}
