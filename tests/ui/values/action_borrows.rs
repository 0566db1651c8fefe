use search_runtime::Search;

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(action = &str)]
#[search(successors = |at| [("on", Spot(at.0 + 1))])]
struct Spot(u32);

fn main() {
    let _ = Spot(0).search().astar().solve().map(|path| path.cost());
}
