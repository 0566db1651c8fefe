use search_runtime::Search;

#[derive(Clone, Search)]
#[search(context = &T, successors = |at, _| [at.clone()])]
struct Spot<T>(u32);

fn main() {}
