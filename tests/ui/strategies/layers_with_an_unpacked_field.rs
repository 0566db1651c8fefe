use search_runtime::Search;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Load(u8);

#[derive(Clone, Search)]
#[search(successors = |lift| [lift.clone()])]
struct Lift {
    #[search(range = 0..8)]
    floor: u8,
    load: Load,
}

fn main() {
    let _ = Lift { floor: 0, load: Load(0) }.search().layers().counts();
}
