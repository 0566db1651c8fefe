use search_runtime::{Replanner, Search};

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(successors = |at| [Spot(at.0 + 1)])]
struct Spot(u32);

fn main() {
    let _ = Replanner::new(Spot(3)).path_from(&Spot(0), ());
}
