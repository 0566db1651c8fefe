use search_runtime::Search;

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(successors = |at| [Spot(at.0 + 1)])]
#[search(goal = |at| at.0 ==, heuristic = |_| 0)]
struct Spot(u32);

fn main() {
    let _ = Spot(0).search().astar().solve().map(|path| path.cost());
}
