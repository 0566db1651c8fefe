use search_runtime::Search;

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(successors = |at| [Spot(at.0 + 1)])]
#[search(apply_mut = |at, by| at.0 += by)]
struct Spot(u32);

fn main() {}
