use search_runtime::Search;

#[derive(Clone, Copy, Search)]
#[search(successors = |at| [Spot(at.0 + 1)])]
#[repr(C, packed)]
struct Spot(#[search(range = 0..4)] u32);

fn main() {
    let _ = Spot(0).search().astar().solve().map(|path| path.cost());
}
