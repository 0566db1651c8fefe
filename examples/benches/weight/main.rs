//! What one solver adds to a user's build, beside the same search on `pathfinding`.
//!
//! Each file in `programs` is compiled twice: with `--cfg peer` it calls `pathfinding`, and
//! without it this library. The benchmark fails if a count exceeds its gate. An argument selects
//! the programs whose names contain it.

mod compiler;
#[path = "../support/mod.rs"]
mod support;

use compiler::{Compiler, Library, Weight};
use std::process::ExitCode;

/// The most that each count may be, as a multiple of `pathfinding`'s. Compile time is noisy, so
/// it has no gate.
struct Gates {
    ir_lines: f64,
    binary: f64,
    release: f64,
    debug: f64,
}

#[rustfmt::skip]
const PROGRAMS: [(&str, Gates); 4] = [
    ("grid_astar",        Gates { ir_lines: 3.55, binary: 13.5, release: 1.20, debug: 1.04 }),
    ("pancakes_bfs",      Gates { ir_lines: 1.53, binary: 3.2, release: 1.13, debug: 1.16 }),
    ("closures_dijkstra", Gates { ir_lines: 3.93, binary: 14.7, release: 1.17, debug: 0.80 }),
    ("puzzle_ida_star",   Gates { ir_lines: 1.90, binary: 4.45, release: 0.41, debug: 0.48 }),
];

/// One measure in the printed table.
struct Column {
    title: &'static str,
    decimals: usize,
    value: fn(&Weight) -> f64,
    gate: fn(&Gates) -> Option<f64>,
}

const COLUMNS: [Column; 5] = [
    Column {
        title: "IR lines",
        decimals: 0,
        value: |weight| weight.ir_lines as f64,
        gate: |gates| Some(gates.ir_lines),
    },
    Column {
        title: "Compile, CPU s",
        decimals: 2,
        value: |weight| weight.compile_seconds,
        gate: |_| None,
    },
    Column {
        title: "Binary, KiB",
        decimals: 0,
        value: |weight| weight.binary_bytes as f64 / 1024.0,
        gate: |gates| Some(gates.binary),
    },
    Column {
        title: "Release, M instructions",
        decimals: 1,
        value: |weight| weight.release_instructions as f64 / 1e6,
        gate: |gates| Some(gates.release),
    },
    Column {
        title: "Debug, M instructions",
        decimals: 0,
        value: |weight| weight.debug_instructions as f64 / 1e6,
        gate: |gates| Some(gates.debug),
    },
];

fn main() -> ExitCode {
    let filters = support::arguments();
    let is_selected = |name: &str| filters.iter().all(|filter| name.contains(filter));
    let programs: Vec<_> = PROGRAMS.iter().filter(|program| is_selected(program.0)).collect();
    if programs.is_empty() {
        eprintln!("no program's name contains {filters:?}");
        return ExitCode::FAILURE;
    }
    let compiler = Compiler::prepare();
    let empty = compiler.weigh("empty", Library::Ours);
    println!("Each cell is ours / `pathfinding`'s = their ratio, net of an empty program.");
    println!("The IR is kept in {}.\n", compiler.folder().display());
    println!("| Program | {} |", COLUMNS.map(|column| column.title).join(" | "));
    println!("|---{}|", "|--:".repeat(COLUMNS.len()));

    let (mut products, mut failures) = ([1.0; COLUMNS.len()], Vec::new());
    for (name, gates) in &programs {
        let [ours, peer] = [Library::Ours, Library::Peer].map(|with| compiler.weigh(name, with));
        assert_eq!(ours.answer, peer.answer, "the answers of {name} differ");
        let mut row = format!("| {name} |");
        for (Column { title, decimals, value, gate }, product) in COLUMNS.iter().zip(&mut products)
        {
            // Noise can make a short compile time look shorter than the empty program's.
            let [ours, peer] = [&ours, &peer].map(|one| (value(one) - value(&empty)).max(0.01));
            let ratio = ours / peer;
            row += &format!(" {ours:.decimals$} / {peer:.decimals$} = {ratio:.2} |");
            *product *= ratio;
            if let Some(gate) = gate(gates).filter(|&gate| ratio > gate) {
                failures.push(format!("{name}, {title}: {ratio:.2} exceeds the gate of {gate}"));
            }
        }
        println!("{row}");
    }
    let means = products.map(|product| format!("{:.2}", product.powf(1.0 / programs.len() as f64)));
    println!("| Geometric mean | {} |", means.join(" | "));

    failures.iter().for_each(|failure| eprintln!("{failure}"));
    if failures.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
