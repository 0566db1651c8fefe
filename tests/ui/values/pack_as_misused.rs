use search_runtime::{Pack, Search};

#[derive(Clone, Search)]
#[search(context = u8, successors = |at, _| [at.clone()])]
struct Robot {
    #[search(pack_as = u8)]
    row: char,
    #[search(pack_as(u32, to = |letter, _| u32::from(*letter)))]
    column: char,
}

#[derive(Pack)]
struct Car(#[search(pack_as(u8, form = char::from))] char);

fn main() {}
