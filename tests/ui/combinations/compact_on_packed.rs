use search_runtime::Search;

#[derive(Clone, Copy, Search)]
#[search(compact, successors = |at| [*at])]
#[repr(C, packed)]
struct Spot(u8, u32);

fn main() {}
