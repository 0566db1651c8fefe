use search_runtime::Pack;

#[derive(Pack)]
union Either {
    small: u8,
    large: u32,
}

fn main() {}
