//! Counts a program's instructions, which is exact where a time would be noisy.

use std::path::Path;
use std::process::Command;

/// What a program did under callgrind.
pub struct Counted {
    pub instructions: u64,
    pub printed: String,
}

/// Runs `program` under callgrind. It panics if valgrind is missing or the program fails.
pub fn count(program: &Path, arguments: &[&str]) -> Counted {
    count_with(&mut Command::new("valgrind"), program, arguments)
}

/// Like [`count`], but only within [`report`](super::report), so that making the input is left out.
/// The program does not see the public data, so that it counts the same on every checkout.
pub fn count_reported(program: &Path, arguments: &[&str]) -> Counted {
    let mut valgrind = Command::new("valgrind");
    valgrind.arg("--toggle-collect=*::support::report").env("SEARCH_DATA", "");
    count_with(&mut valgrind, program, arguments)
}

fn count_with(valgrind: &mut Command, program: &Path, arguments: &[&str]) -> Counted {
    let profile = tempfile::NamedTempFile::new().expect("there is a temporary folder");
    let output = valgrind
        .args(["--quiet", "--tool=callgrind"])
        .arg(format!("--callgrind-out-file={}", profile.path().display()))
        .arg(program)
        .args(arguments)
        .output()
        .expect("this benchmark needs valgrind");
    assert!(output.status.success(), "a run failed: {}", String::from_utf8_lossy(&output.stderr));
    let profile = std::fs::read_to_string(profile).expect("callgrind writes a profile");
    let total = profile.lines().find_map(|line| line.strip_prefix("summary: ")?.parse().ok());
    Counted {
        instructions: total.expect("the profile has a total"),
        printed: String::from_utf8_lossy(&output.stdout).into_owned(),
    }
}
