use search_runtime::Pack;

#[derive(Pack)]
struct Tank {
    litres: f64,
}

fn main() {}
