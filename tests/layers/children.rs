//! Searches in a child process, which is killed, runs out of disk or has its heap capped.

use crate::problems::{Corner, Cube, Graph, Name, binomials, cube, files_in};
use cap::Cap;
use search_runtime::{FolderError, Limits, Stop};
use std::alloc::System;
use std::cell::Cell;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

#[global_allocator]
static HEAP: Cap<System> = Cap::new(System, usize::MAX);

const DIMENSIONS: u32 = 12;
const MEMORY: usize = 32 << 10;

/// Runs one of the ignored tests below in a new process, after `setup` in its shell.
fn spawn(test: &str, setup: &str, folder: &Path) -> Child {
    let script = format!("{setup} exec \"$0\" --ignored --exact --nocapture children::{test}");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script]).arg(std::env::current_exe().unwrap()).env("LAYERS_FOLDER", folder);
    shell.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap()
}

fn assert_passes(child: Child) {
    let output = child.wait_with_output().unwrap();
    assert!(
        output.status.success() && String::from_utf8_lossy(&output.stdout).contains("1 passed")
    );
}

fn setting(name: &str) -> Option<String> {
    std::env::var(name).ok()
}

/// The directed search has every kind of merge, and so every kind of file.
fn count(folder: &Path, on_expansion: &dyn Fn(&Corner)) -> (Result<Vec<u64>, Stop>, u64) {
    let query = Corner(0).search(Cube { dimensions: DIMENSIONS, on_expansion });
    let mut layers = query.limits(Limits::new().memory(MEMORY)).layers().in_folder(folder);
    (layers.counts(), layers.stats().expanded)
}

#[test]
#[ignore = "the child of the tests that kill it"]
fn signals_at_a_corner() {
    let (Some(folder), Some(corner)) = (setting("LAYERS_FOLDER"), setting("CORNER")) else {
        return;
    };
    let (corner, waits) = (corner.parse().unwrap(), Cell::new(setting("WAITS").is_some()));
    let wait_for_the_parent = || std::io::stdin().read_to_end(&mut Vec::new()).unwrap();
    let outcome = count(folder.as_ref(), &|at| {
        if *at == Corner(corner) {
            println!("\nreached");
            waits.take().then(wait_for_the_parent);
        }
    });
    assert_eq!(outcome.0, Ok(binomials(DIMENSIONS)));
    wait_for_the_parent();
}

fn wait_for_signal(child: &mut Child) {
    let mut lines = BufReader::new(child.stdout.as_mut().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap() == "reached"));
}

#[test]
fn a_killed_search_loses_at_most_the_layer_that_it_was_building() {
    let (mut random, expected) = (fastrand::Rng::with_seed(27), binomials(DIMENSIONS));
    for round in 0..8 {
        let (folder, mut kept) = (tempfile::tempdir().unwrap(), 0);
        // Each folder is killed three times, the later ones perhaps while it is being tested.
        for _ in 0..3 {
            // The last corner of a layer is followed by its merges, its sync and its rename.
            let depth = random.u32(1..DIMENSIONS);
            let last = ((1 << depth) - 1) << (DIMENSIONS - depth);
            let corner = if round % 2 == 0 { last } else { random.u32(..1 << DIMENSIONS) };
            let mut child =
                spawn("signals_at_a_corner", &format!("export CORNER={corner};"), folder.path());
            wait_for_signal(&mut child);
            std::thread::sleep(Duration::from_micros(random.u64(..4000)));
            child.kill().unwrap();
            assert!(!child.wait().unwrap().success());
            let layers =
                files_in(folder.path()).keys().filter(|name| name.starts_with("layer-")).count();
            assert!(layers >= kept && layers > corner.count_ones() as usize);
            kept = layers;
        }
        let unexpanded = expected.iter().skip(kept - 1).sum();
        assert_eq!(count(folder.path(), &|_| {}), (Ok(expected.clone()), unexpanded));
        assert!(files_in(folder.path()).keys().all(|name| !name.starts_with("scratch-")));
    }
}

#[test]
fn the_lock_of_another_process_ends_with_it() {
    let folder = tempfile::tempdir().unwrap();
    let mut child = spawn("signals_at_a_corner", "export CORNER=7 WAITS=1;", folder.path());
    wait_for_signal(&mut child);
    assert_eq!(count(folder.path(), &|_| {}).0, Err(Stop::Folder(FolderError::InUse)));
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(count(folder.path(), &|_| {}).0, Ok(binomials(DIMENSIONS)));
}

#[test]
#[ignore = "the child of the test of a full disk"]
fn runs_out_of_disk() {
    let Some(folder) = setting("LAYERS_FOLDER") else { return };
    assert_eq!(count(folder.as_ref(), &|_| {}).0, Err(Stop::Folder(FolderError::DiskFull)));
    assert!(FolderError::DiskFull.to_string().ends_with("file too large"));
}

/// A limit on the size of files makes a write fail part way, as a full disk does.
#[test]
fn a_full_disk_is_an_error_and_the_search_can_go_on_later() {
    for blocks in [0, 1, 2] {
        let folder = tempfile::tempdir().unwrap();
        assert_passes(spawn(
            "runs_out_of_disk",
            &format!("trap '' XFSZ; ulimit -f {blocks};"),
            folder.path(),
        ));
        assert!(files_in(folder.path()).keys().all(|name| !name.starts_with("scratch-")));
        let (counts, expanded) = count(folder.path(), &|_| {});
        assert_eq!((counts, expanded < 1 << DIMENSIONS), (Ok(binomials(DIMENSIONS)), blocks > 0));
    }
}

#[test]
#[ignore = "the child of the test of the memory limit"]
fn has_a_capped_heap() {
    let Some(folder) = setting("LAYERS_FOLDER") else { return };
    let (folder, graph) = (Path::new(&folder), Graph::random(20_000, 3, false, 3));
    let (numbers, names) = (binomials(16), graph.counts());
    let limits = Limits::new().memory(MEMORY);
    let mut of_numbers =
        cube(16).limits(limits).layers().undirected().in_folder(folder.join("numbers"));
    let mut of_names =
        graph.search::<Name>(1).limits(limits).layers().in_folder(folder.join("names"));
    HEAP.set_limit(HEAP.allocated() + MEMORY).unwrap();
    let found_numbers = of_numbers.counts();
    drop(of_numbers);
    let found_names = of_names.counts();
    HEAP.set_limit(usize::MAX).unwrap();
    assert_eq!((found_numbers, found_names), (Ok(numbers), Ok(names)));
}

/// The children of the widest layer of corners alone take fifty times the limit.
#[test]
fn the_memory_limit_holds_in_a_folder() {
    let folder = tempfile::tempdir().unwrap();
    assert_passes(spawn("has_a_capped_heap", "", folder.path()));
}

#[test]
#[ignore = "the child of the test of forks, in which no other test has a thread"]
#[expect(unsafe_code, reason = "the standard library cannot fork")]
fn forks() {
    let Some(folder) = setting("LAYERS_FOLDER") else { return };
    let limits = Limits::new().memory(MEMORY);
    let mut layers = cube(DIMENSIONS).limits(limits.expanded(2300)).layers().in_folder(&folder);
    assert!(layers.counts().is_err());
    assert!(files_in(folder.as_ref()).keys().any(|name| name.starts_with("scratch-")));
    let ((mut has_dropped, dropping), (mut has_ended, ending)) =
        (std::io::pipe().unwrap(), std::io::pipe().unwrap());
    // SAFETY: the only other thread is the harness's, which waits for this one and holds no lock.
    let fork = || unsafe { libc::fork() };
    // The first child drops its copy of the search, and the second keeps it until the test ends.
    if fork() == 0 {
        drop((layers, dropping));
        std::process::exit(0);
    }
    drop(dropping);
    has_dropped.read_to_end(&mut Vec::new()).unwrap();
    if fork() == 0 {
        drop(ending);
        let _ = has_ended.read_to_end(&mut Vec::new());
        std::process::exit(0);
    }
    assert_eq!(count(folder.as_ref(), &|_| {}).0, Err(Stop::Folder(FolderError::InUse)));
    layers.set_limits(limits);
    assert_eq!(layers.counts(), Ok(binomials(DIMENSIONS)));
    assert_eq!(layers.stats().expanded, 1 << DIMENSIONS);
    drop(layers);
    assert_eq!(count(folder.as_ref(), &|_| {}), (Ok(binomials(DIMENSIONS)), 0));
}

#[test]
fn a_forked_child_neither_frees_the_lock_nor_keeps_it() {
    let folder = tempfile::tempdir().unwrap();
    assert_passes(spawn("forks", "", folder.path()));
}

#[test]
#[ignore = "the child of the test of the system's own text"]
fn runs_out_of_descriptors() {
    let Some(folder) = setting("LAYERS_FOLDER") else { return };
    let message = |folder: &Path| count(folder, &|_| {}).0.unwrap_err().to_string();
    let text = |code| std::io::Error::from_raw_os_error(code).to_string();
    assert!(
        message(&Path::new(&folder).join("x".repeat(999))).ends_with(&text(libc::ENAMETOOLONG))
    );
    let _all: Vec<_> = std::iter::from_fn(|| std::fs::File::open(&folder).ok()).collect();
    assert!(message(folder.as_ref()).ends_with(&text(libc::EMFILE)));
}

#[test]
fn an_error_keeps_the_systems_own_text() {
    let folder = tempfile::tempdir().unwrap();
    assert_passes(spawn("runs_out_of_descriptors", "ulimit -n 64;", folder.path()));
}
