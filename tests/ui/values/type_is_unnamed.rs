use search_runtime::Search;

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(context = impl Fn(u32) -> u32)]
#[search(successors = |at, _| [Spot(at.0 + 1)])]
struct Spot(u32);

fn main() {
    let _ = Spot(0).search(|n: u32| n).astar().solve().map(|path| path.cost());
}
