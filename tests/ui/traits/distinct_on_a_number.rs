use search_runtime::Search;

#[derive(Clone, Search)]
#[search(successors = |at| [at.clone()])]
struct Spot(#[search(range = 0..9, distinct)] u8);

fn main() {}
