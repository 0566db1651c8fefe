use search_runtime::{Cached, Search};

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(successors = |at| [Spot(at.0 + 1)])]
#[search(summary(fuel: u32, cached, step = |fuel, _| fuel + 1))]
struct Spot(u32);

fn main() {
    let _ = Spot(0).search().storage::<(Cached, Cached)>();
}
