use search_runtime::{Replanner, Search};

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(successors = |at| [Spot(at.0 + 1)], predecessors = |at| [Spot(at.0 - 1)])]
#[search(summary(fuel: u32, cached, step = |fuel, _| fuel + 1, prefer = less))]
struct Spot(u32);

fn main() {
    let _ = Replanner::new(Spot(3)).path_from(&Spot(0), ());
}
