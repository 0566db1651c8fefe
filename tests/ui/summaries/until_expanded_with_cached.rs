use search_runtime::Search;

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(successors = |at| [Spot(at.0 + 1)])]
#[search(summary(fuel: u32, until_expanded, cached, step = |fuel, _| fuel + 1))]
struct Spot(u32);

fn main() {}
