use search_runtime::Search;

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(successors = |at, _| [Spot(at.0 + 1)])]
#[search(goal = |at, end| at.0 == *end)]
struct Spot(u32);

fn main() {
    let _ = Spot(0).search().astar().solve().map(|path| path.cost());
}
