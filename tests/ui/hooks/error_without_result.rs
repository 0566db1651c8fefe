use search_runtime::Search;

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(error = String, successors = Self::next)]
struct Spot(u32);

impl Spot {
    fn next(&self) -> [Self; 1] {
        [Spot(self.0 + 1)]
    }
}

fn main() {
    let _ = Spot(0).search().astar().solve().map(|path| path.cost());
}
