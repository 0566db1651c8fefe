//! Compiles and runs every Rust sample in the manual.
