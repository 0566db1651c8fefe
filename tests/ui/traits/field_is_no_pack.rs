use search_runtime::Search;

#[derive(Clone)]
struct Heading(u8);

#[derive(Clone, Search)]
#[search(compact, successors = |at| [at.clone()])]
struct Robot {
    cell: (i32, i32),
    headings: Vec<Heading>,
}

fn main() {}
