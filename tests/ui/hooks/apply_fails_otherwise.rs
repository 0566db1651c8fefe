use search_runtime::Search;

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(error = String, action = u32, actions = |_| Ok([1, 2]))]
#[search(apply = |at, by| at.0.checked_add(*by).map(Spot))]
struct Spot(u32);

fn main() {
    let _ = Spot(0).search().astar().solve().map(|path| path.cost());
}
