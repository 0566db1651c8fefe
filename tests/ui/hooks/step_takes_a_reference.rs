use search_runtime::{Search, Step};

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(successors = |at| [Spot(at.0 + 1)])]
#[search(summary(fuel: u32, cached, step = burn))]
struct Spot(u32);

fn burn(fuel: &u32, _: &Step<'_, Spot>) -> u32 {
    fuel + 1
}

fn main() {
    let _ = Spot(0).search().astar().solve().map(|path| path.cost());
}
