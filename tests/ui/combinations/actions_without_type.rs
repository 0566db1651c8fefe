use search_runtime::Search;

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(actions = |_| [1, 2], apply = |at, by| Spot(at.0 + by))]
struct Spot(u32);

fn main() {
    let _ = Spot(0).search().astar().solve().map(|path| path.cost());
}
