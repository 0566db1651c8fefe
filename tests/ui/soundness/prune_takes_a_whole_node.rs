use search_runtime::{Node, Search};

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(successors = |at| [Spot(at.0 + 1)])]
#[search(prune = is_dear)]
struct Spot(u32);

fn is_dear(node: &Node<'_, Spot>) -> bool {
    node.cost() > 9
}

fn main() {
    let _ = Spot(0).search().astar().solve().map(|path| path.cost());
}
