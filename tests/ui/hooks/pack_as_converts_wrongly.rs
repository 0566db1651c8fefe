use search_runtime::Pack;

#[derive(Pack)]
struct Car(#[search(pack_as(u32, to = |letter| *letter, from = char::from_u32))] char);

fn main() {}
