use search_runtime::Search;

#[derive(Clone)]
struct Heading(u8);

#[derive(Clone, Search)]
#[search(compact, successors = |at| [at.clone()])]
struct Robot(#[search(pack_as(u8))] Heading);

fn main() {}
