use search_runtime::Search;

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(successors = |at| [Spot(at.0 + 1)])]
#[search(summary(fuel: u32, cached, step = |fuel, _| fuel + 1, prefer = by(|a| *a > 0)))]
struct Spot(u32);

fn main() {
    let _ = Spot(0).search().astar().solve().map(|path| path.summary().fuel);
}
