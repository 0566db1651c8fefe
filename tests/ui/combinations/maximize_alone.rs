use search_runtime::Search;

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(maximize, successors = |at| [Spot(at.0 + 1)])]
struct Spot(u32);

fn main() {}
