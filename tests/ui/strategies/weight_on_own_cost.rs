use search_runtime::{Cost, Search};

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(cost = Toll)]
#[search(successors = |at| [(Spot(at.0 + 1), Toll(1))])]
struct Spot(u32);

#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Toll(u32);

impl Cost for Toll {
    const ZERO: Self = Toll(0);

    fn checked_add(self, step: Self) -> Option<Self> {
        self.0.checked_add(step.0).map(Toll)
    }
}

fn main() {
    let _ = Spot(0).search().weighted_astar(2.0).solve();
}
