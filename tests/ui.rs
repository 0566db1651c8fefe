//! Each misuse fails to compile, with the message beside it.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The messages in these folders quote the compiler, so they are kept for one release of it.
/// After reading a change, `TRYBUILD=overwrite` records it.
const QUOTING_FOLDERS: [&str; 4] = ["hooks", "traits", "soundness", "strategies"];
const RECORDED_WITH: &str = "rustc 1.95.";

#[test]
fn misuse_is_refused_with_its_fix() {
    let compiler = std::env::var_os("RUSTC").unwrap_or("rustc".into());
    let version = Command::new(compiler).arg("--version").output().unwrap().stdout;
    let cases = trybuild::TestCases::new();
    // These messages are the derive's own, and the same under any compiler.
    for folder in ["keys", "values", "combinations", "summaries"] {
        cases.compile_fail(format!("ui/{folder}/*.rs"));
    }
    if version.starts_with(RECORDED_WITH.as_bytes()) {
        for folder in QUOTING_FOLDERS {
            cases.compile_fail(format!("ui/{folder}/*.rs"));
        }
    } else {
        assert_own_sentences();
    }
}

/// Checks that each case that quotes the compiler fails, and with the library's own headlines.
fn assert_own_sentences() {
    let folders =
        QUOTING_FOLDERS.map(|name| Path::new(env!("CARGO_MANIFEST_DIR")).join("ui").join(name));
    let files = folders.iter().flat_map(|folder| fs::read_dir(folder).unwrap());
    let files = files.map(|file| file.unwrap().path());
    let cases: Vec<_> = files.filter(|path| path.extension() == Some("rs".as_ref())).collect();
    let errors = errors_of(&cases);
    for case in &cases {
        let found = errors.get(case).unwrap_or_else(|| panic!("{case:?} compiles"));
        let recorded = fs::read_to_string(case.with_extension("stderr")).unwrap();
        // The library words its errors through `on_unimplemented`, which gives them this code.
        let headlines = recorded.lines().filter_map(|line| line.strip_prefix("error[E0277]: "));
        for own in headlines.filter(|line| !line.starts_with("the trait bound")) {
            let is_shown = found.iter().any(|error| unquoted(error) == unquoted(own));
            assert!(is_shown, "{case:?} should say {own:?}, but says {found:?}");
        }
    }
}

/// A message without what stands in backticks, since the compiler spells the types there.
fn unquoted(message: &str) -> String {
    message.split('`').step_by(2).collect()
}

/// Compiles each case as a program of one package, and gives the headlines of its errors.
fn errors_of(cases: &[PathBuf]) -> HashMap<PathBuf, Vec<String>> {
    let workspace = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let package = Path::new(env!("CARGO_TARGET_TMPDIR")).join("misuse");
    let mut manifest = format!(
        "[workspace]\n[package]\nname = 'misuse'\nedition = '2024'\n\
         [dependencies]\nsearch-runtime.path = {:?}\n",
        workspace.join("search-runtime")
    );
    for (number, case) in cases.iter().enumerate() {
        manifest += &format!("[[bin]]\nname = 'case{number}'\npath = {case:?}\n");
    }
    fs::create_dir_all(&package).unwrap();
    fs::write(package.join("Cargo.toml"), manifest).unwrap();
    fs::copy(workspace.join("Cargo.lock"), package.join("Cargo.lock")).unwrap();
    let mut check = Command::new(env!("CARGO"));
    check.args(["check", "--offline", "--keep-going", "--message-format=json"]);
    let output = check.current_dir(package).output().unwrap();

    let mut errors = HashMap::<PathBuf, Vec<String>>::new();
    for line in String::from_utf8_lossy(&output.stdout).lines() {
        let line: serde_json::Value = serde_json::from_str(line).unwrap();
        if line["message"]["level"] == "error" {
            let (case, message) = (&line["target"]["src_path"], &line["message"]["message"]);
            let of_case = errors.entry(case.as_str().unwrap().into()).or_default();
            of_case.push(message.as_str().unwrap().to_owned());
        }
    }
    assert!(!errors.is_empty(), "{}", String::from_utf8_lossy(&output.stderr));
    errors
}
