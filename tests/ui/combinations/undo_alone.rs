use search_runtime::Search;

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(action = u32, actions = |_| [1])]
#[search(apply = |at, by| Spot(at.0 + by))]
#[search(undo = |at, by, ()| at.0 -= by)]
struct Spot(u32);

fn main() {}
