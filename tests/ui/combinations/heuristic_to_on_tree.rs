use search_runtime::Search;

#[derive(Clone, Search)]
#[search(successors = |at| [Spot(at.0 + 1)])]
#[search(tree, heuristic_to = |at, target| at.0.abs_diff(target.0))]
struct Spot(u32);

fn main() {}
