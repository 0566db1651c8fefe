//! The programs, run as a user runs them.

#[cfg(all(feature = "cluster", unix))]
mod cluster;
mod single;

use std::process::{Child, Command, Stdio};

struct Ran {
    code: Option<i32>,
    out: String,
    err: String,
}

/// Starts a command line in the folder of the built-in inputs.
fn start(line: &str) -> Child {
    let mut words = line.split_whitespace();
    let program =
        std::path::Path::new(env!("CARGO_BIN_EXE_puzzle")).with_file_name(words.next().unwrap());
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/inputs");
    Command::new(program)
        .args(words)
        .current_dir(folder)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

fn finish(child: Child) -> Ran {
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Ran { code: output.status.code(), out, err }
}

fn run(line: &str) -> Ran {
    finish(start(line))
}

#[cfg(unix)]
fn signal(child: &Child, name: &str) {
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -{name} {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
}

#[track_caller]
fn assert_ran(ran: &Ran, code: i32, text: &str) {
    assert!(
        ran.code == Some(code) && (ran.out.contains(text) || ran.err.contains(text)),
        "{:?}\n{}{}",
        ran.code,
        ran.out,
        ran.err
    );
}
