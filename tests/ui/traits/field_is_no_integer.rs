use search_runtime::Search;

#[derive(Clone, Search)]
#[search(successors = |at| [Spot(at.0 + 1.0)])]
struct Spot(#[search(range = 0..9)] f32);

fn main() {
    let _ = Spot(0.0).search().astar().solve();
}
