use search_runtime::Search;

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(context = &[u32])]
#[search(successors = |at, _| [Spot(at.0 + 1)])]
#[search(goal = Self::is_done)]
struct Spot(u32);

impl Spot {
    fn is_done(&self, text: &str) -> bool {
        text.is_empty()
    }
}

fn main() {
    let _ = Spot(0).search(&[1]).astar().solve().map(|path| path.cost());
}
