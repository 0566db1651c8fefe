//! Prints a number without searching. Its figures are subtracted from every other program's.

fn main() {
    println!("{}", std::hint::black_box(0_u32));
}
