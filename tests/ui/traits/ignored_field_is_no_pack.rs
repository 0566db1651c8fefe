use search_runtime::Search;

#[derive(Clone, Search)]
#[search(compact, successors = |at| [at.clone()])]
struct Robot(u8, #[search(ignore)] std::time::Instant);

fn main() {}
