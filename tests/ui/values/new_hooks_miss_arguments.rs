use search_runtime::Search;

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(action = u32, actions = |_| [1])]
#[search(apply_mut = |at| at.0 += 1, undo = |at, by| at.0 -= by, legal = || true)]
struct Spot(u32);

fn main() {}
