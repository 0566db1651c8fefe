use search_runtime::Search;

#[derive(Clone, Search)]
#[search(successors = |at| [at.clone()])]
struct Spot(#[search(distinct)] [u8; 3]);

fn main() {}
