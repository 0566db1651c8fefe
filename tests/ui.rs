//! Each misuse fails to compile, with the message beside it.

/// The messages quote the compiler, so they are kept for one release of it.
/// After reading a change, `TRYBUILD=overwrite` records it.
const RECORDED_WITH: &str = "rustc 1.95.";

#[test]
fn misuse_is_refused_with_its_fix() {
    let compiler = std::env::var_os("RUSTC").unwrap_or("rustc".into());
    let version = std::process::Command::new(compiler).arg("--version").output().unwrap().stdout;
    let cases = trybuild::TestCases::new();
    // These messages are the derive's own, and the same under any compiler.
    for folder in ["keys", "values", "combinations", "summaries"] {
        cases.compile_fail(format!("ui/{folder}/*.rs"));
    }
    if version.starts_with(RECORDED_WITH.as_bytes()) || std::env::var_os("CI").is_some() {
        for folder in ["hooks", "traits", "soundness", "strategies"] {
            cases.compile_fail(format!("ui/{folder}/*.rs"));
        }
    }
}
