use search_runtime::Search;

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(successors = |at| [Spot(at.0 + 1)])]
#[search(heuristic = Self::left)]
struct Spot(u32);

impl Spot {
    fn left(&self) -> usize {
        self.0 as usize
    }
}

fn main() {
    let _ = Spot(0).search().astar().solve().map(|path| path.cost());
}
