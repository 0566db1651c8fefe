use search_runtime::Search;

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(action = u32, apply_mut = |at, by| at.0 += by)]
struct Spot(u32);

fn main() {}
