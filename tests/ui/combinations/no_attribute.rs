use search_runtime::Search;

#[derive(Clone, PartialEq, Eq, Hash, Search)]
struct Spot(u32);

fn main() {
    let _ = Spot(0).search().astar().solve().map(|path| path.cost());
}
