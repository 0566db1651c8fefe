//! What the derive costs to compile.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

fn source(derives: usize, solves: usize) -> String {
    let derive = |n: usize| {
        format!(
            "#[derive(Clone, PartialEq, Eq, Hash, search_runtime::Search)]
             #[search(successors = |at| [S{n}(at.0 + 1), S{n}(at.0 * 2)], goal = |at| at.0 == 100 + {n})]
             struct S{n}(u32);\n"
        )
    };
    let solve = |n: usize| format!("assert!(S{n}(1).search().astar().solve().is_ok());\n");
    format!(
        "#![allow(dead_code)]\n{}fn main() {{ {} }}",
        (0..derives).map(derive).collect::<String>(),
        (0..solves).map(solve).collect::<String>()
    )
}

fn build(project: &Path, profile: &str, source: &str) -> f64 {
    std::fs::write(project.join("src/main.rs"), source).expect("the project can be written");
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--quiet", "--offline", "--profile", profile]).current_dir(project);
    let began = Instant::now();
    assert!(
        cargo
            .env("CARGO_INCREMENTAL", "0")
            .env_remove("CARGO_TARGET_DIR")
            .status()
            .expect("cargo starts")
            .success()
    );
    began.elapsed().as_secs_f64()
}

pub fn show() {
    let project = tempfile::tempdir().expect("there is a temporary folder");
    let runtime = Path::new(env!("CARGO_MANIFEST_DIR")).join("../search-runtime");
    let manifest = format!(
        "[package]\nname = 'user'\nedition = '2024'\n[dependencies]\nsearch-runtime.path = '{}'\n",
        runtime.display()
    );
    std::fs::create_dir(project.path().join("src"))
        .and_then(|()| std::fs::write(project.path().join("Cargo.toml"), manifest))
        .expect("the project can be written");
    println!(
        "\n| Profile | Clean build, s | The user's crate alone | Added by 20 derives | Added by 20 derives, each with A* |\n|---|--:|--:|--:|--:|"
    );
    for profile in ["dev", "release"] {
        let [clean, alone, derives, solvers] = [(1, 1), (1, 1), (21, 1), (21, 21)]
            .map(|(derives, solves)| build(project.path(), profile, &source(derives, solves)));
        println!(
            "| {profile} | {clean:.1} | {alone:.1} | {:.1} | {:.1} |",
            derives - alone,
            solvers - alone
        );
    }
}
