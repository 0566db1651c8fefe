//! Measuring in a fresh process, so that no run inherits another's heap.
#![allow(dead_code, reason = "each benchmark uses its own part")]

pub mod callgrind;
pub mod chart;
pub mod cpu_time;
pub mod table;

use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Instant;

/// What one run did.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    /// A sum of costs, by which contenders are checked against each other.
    pub answer: f64,
    pub expanded: u64,
    pub seconds: f64,
    pub cpu_seconds: f64,
    /// The rise in resident memory at its peak; zero where that cannot be read.
    pub peak_bytes: u64,
    /// The calls of a hook that the run counted; zero if it counted none.
    pub calls: u64,
}

/// The public benchmark data, if it is there.
pub fn data_folder() -> Option<PathBuf> {
    let beside = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/data");
    Some(std::env::var_os("SEARCH_DATA").map_or(beside, PathBuf::from))
        .filter(|folder| folder.is_dir())
}

/// The arguments, without the flag that cargo adds.
pub fn arguments() -> Vec<String> {
    std::env::args().skip(1).filter(|argument| argument != "--bench").collect()
}

fn resident(field: &str) -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kibibytes = status
        .lines()
        .find_map(|line| line.strip_prefix(field)?.split_whitespace().next()?.parse::<u64>().ok());
    kibibytes.unwrap_or(0) * 1024
}

/// Runs `work`, which gives an answer and its expansions, and tells the parent. It is never
/// inlined, so that callgrind can count it alone.
#[inline(never)]
pub fn report(work: impl FnOnce() -> (f64, u64)) {
    // Memory freed after reading the input must not hide any of the search's.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[allow(unsafe_code, reason = "there is no safe form")]
    // SAFETY: it takes no pointer, and only releases pages that are free.
    unsafe {
        libc::malloc_trim(0);
    }
    let _ = std::fs::write("/proc/self/clear_refs", "5");
    let before = resident("VmRSS:");
    let (began, cpu_before) = (Instant::now(), cpu_time::seconds());
    let (answer, expanded) = work();
    let (seconds, cpu_seconds) = (began.elapsed().as_secs_f64(), cpu_time::seconds() - cpu_before);
    let peak_bytes = resident("VmHWM:").saturating_sub(before);
    println!("{answer} {expanded} {seconds} {cpu_seconds} {peak_bytes}");
}

/// Adds a count of hook calls to what [`report`] has told the parent.
pub fn report_calls(calls: u64) {
    println!("{calls}");
}

/// Starts this program again with `--child` and the arguments.
pub fn spawn(arguments: &[&str]) -> Child {
    let program = std::env::current_exe().expect("the program has a path");
    Command::new(program)
        .arg("--child")
        .args(arguments)
        .stdout(Stdio::piped())
        .spawn()
        .expect("the program starts")
}

/// What a child reported.
pub fn collect(child: Child) -> Sample {
    let output = child.wait_with_output().expect("the child ends");
    let text = String::from_utf8_lossy(&output.stdout);
    let numbers: Vec<f64> = text.split_whitespace().filter_map(|word| word.parse().ok()).collect();
    let [answer, expanded, seconds, cpu_seconds, peak_bytes, ref calls @ ..] = numbers[..] else {
        panic!("a run failed: {}", output.status)
    };
    let calls = calls.first().map_or(0, |&calls| calls as u64);
    Sample {
        answer,
        expanded: expanded as u64,
        seconds,
        cpu_seconds,
        peak_bytes: peak_bytes as u64,
        calls,
    }
}

/// How often each measurement is repeated: `ROUNDS`, or else five times.
pub fn rounds() -> usize {
    std::env::var("ROUNDS").ok().and_then(|rounds| rounds.parse().ok()).unwrap_or(5_usize).max(1)
}

/// Runs each contender in turn, `ROUNDS` times over, and gives the medians.
pub fn medians(contenders: usize, run: impl Fn(usize) -> Sample) -> Vec<Sample> {
    let rounds = rounds();
    let mut samples = vec![Vec::new(); contenders];
    for contender in (0..rounds).flat_map(|_| 0..contenders) {
        samples[contender].push(run(contender));
    }
    let median = |mut samples: Vec<Sample>| {
        // A stray huge page can swell the peak of the run with the median time.
        samples.sort_by_key(|sample| sample.peak_bytes);
        let peak_bytes = samples[rounds / 2].peak_bytes;
        samples.sort_by(|a, b| a.cpu_seconds.total_cmp(&b.cpu_seconds));
        let cpu_seconds = samples[rounds / 2].cpu_seconds;
        samples.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        Sample { cpu_seconds, peak_bytes, ..samples[rounds / 2] }
    };
    samples.into_iter().map(median).collect()
}

pub fn mebibytes(bytes: u64) -> f64 {
    bytes as f64 / f64::from(1 << 20)
}
