use search_runtime::Search;

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(successors = |at| [Spot(at.0 + 1)])]
#[search(path_cost = |_, step| step.cost)]
struct Spot(u32);

fn main() {}
