use search_runtime::Search;

#[derive(Clone, Search)]
#[search(successors = |at| [Spot(at.0 + 1, at.1)])]
struct Spot(#[search(range = 0..9)] u32, f64);

fn main() {
    let _ = Spot(0, 0.0).search().astar().solve();
}
