//! How time and memory grow with summaries, nodes, workers and derives.
//!
//! An argument selects one of `storage`, `keyed`, `growth`, `workers` and `build`.

mod build;
mod growth;
#[path = "../support/inputs.rs"]
mod inputs;
mod keyed;
mod storage;
#[path = "../support/mod.rs"]
mod support;
mod workers;

fn main() {
    let arguments = support::arguments();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    match arguments[..] {
        ["--child", "storage", ref case @ ..] => storage::run(case),
        ["--child", "keyed", contender] => keyed::run(contender),
        ["--child", "growth", nodes] => growth::run(nodes),
        ["--child", "workers", ref case @ ..] => workers::run(case),
        _ => {
            let parts: [(&str, fn()); 5] = [
                ("storage", storage::show),
                ("keyed", keyed::show),
                ("growth", growth::show),
                ("workers", workers::show),
                ("build", build::show),
            ];
            parts
                .iter()
                .filter(|part| arguments.iter().all(|wanted| *wanted == part.0))
                .for_each(|part| part.1());
        }
    }
}
