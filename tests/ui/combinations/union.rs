use search_runtime::Search;

#[derive(Clone, Copy, Search)]
#[search(successors = |at| [*at])]
union Spot {
    whole: u32,
}

fn main() {
    let _ = Spot { whole: 0 }.search().astar().solve();
}
