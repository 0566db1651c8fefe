use search_runtime::Search;

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(successors = |_| [Spot::There])]
enum Spot {
    #[search(goal)]
    Here,
    There,
}

fn main() {
    let _ = Spot::Here.search().astar().solve();
}
