use search_runtime::Search;

#[derive(Clone, Search)]
#[search(successors = |lift| [lift.clone()])]
struct Lift {
    #[search(range = 0..8)]
    floor: u8,
    #[search(ignore)]
    sign: &'static str,
}

fn main() {
    let _ = Lift { floor: 0, sign: "up" }.search().layers().counts();
}
