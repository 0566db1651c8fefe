use search_runtime::Search;

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(contex = &[u32])]
#[search(successors = |at, _| [Spot(at.0 + 1)])]
struct Spot(u32);

fn main() {
    let _ = Spot(0).search(&[1]).astar().solve().map(|path| path.cost());
}
