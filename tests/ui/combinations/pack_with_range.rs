use search_runtime::Pack;

#[derive(Pack)]
struct Car {
    #[search(range = 0..6)]
    row: u8,
}

fn main() {}
