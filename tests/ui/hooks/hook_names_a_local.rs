use search_runtime::Search;

fn main() {
    let target = 9;

    #[derive(Clone, PartialEq, Eq, Hash, Search)]
    #[search(successors = |at| [Spot(at.0 + 1)], goal = |at| at.0 == target)]
    struct Spot(u32);
}
