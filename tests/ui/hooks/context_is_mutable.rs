use search_runtime::Search;

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(context = &mut Vec<u32>)]
#[search(successors = |at, log| { log.push(at.0); [Spot(at.0 + 1)] })]
struct Spot(u32);

fn main() {}
