//! Real processes on loopback.

use crate::{assert_ran, finish, run, signal, start};
use std::net::TcpListener;
use std::process::Child;
use std::sync::{Mutex, MutexGuard, PoisonError};
use tempfile::NamedTempFile;

/// Three free ports. One test at a time has any, so that none is taken twice.
struct Hosts {
    file: NamedTempFile,
    _turn: MutexGuard<'static, ()>,
}

impl Hosts {
    fn new() -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        let (turn, file) =
            (TURN.lock().unwrap_or_else(PoisonError::into_inner), NamedTempFile::new().unwrap());
        let sockets = [(); 3].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
        std::fs::write(
            &file,
            sockets.map(|socket| format!("{}\n", socket.local_addr().unwrap().port())).concat(),
        )
        .unwrap();
        Self { file, _turn: turn }
    }

    /// The time limit only keeps a broken build from hanging the tests.
    fn start(&self, process: usize, line: &str) -> Child {
        start(&format!(
            "{line} --time-limit 100 --hosts {} --process {process}",
            self.file.path().display()
        ))
    }
}

/// Waits until the process has met the others, which is when timely's threads start.
#[cfg(target_os = "linux")]
fn wait_until_joined(child: &Child) {
    let threads = || std::fs::read_dir(format!("/proc/{}/task", child.id())).unwrap().flatten();
    let is_joined = || {
        threads().any(|thread| {
            std::fs::read(thread.path().join("comm")).is_ok_and(|name| name.starts_with(b"timely"))
        })
    };
    assert!((0..3000).any(|_| {
        std::thread::sleep(std::time::Duration::from_millis(10));
        is_joined()
    }));
}

#[test]
fn threads_find_the_optimum() {
    assert_ran(&run("hanoi --discs 7 --threads 2"), 0, "25 moves");
    assert_ran(&run("puzzle --threads 2 --file boards.txt"), 0, "moves in all: 12");
    #[cfg(feature = "parallel")]
    assert_ran(
        &run("puzzle --threads 2 --algorithm ida --blank-last 8 6 7 2 5 4 3 0 1"),
        0,
        "31 moves",
    );
}

#[test]
fn three_processes_each_print_the_whole_path() {
    let hosts = Hosts::new();
    for (line, expected) in [
        ("hanoi --discs 7 --threads 2", "25 moves"),
        ("puzzle --blank-last 8 6 7 2 5 4 3 0 1", "31 moves"),
    ] {
        let ran = [2, 0, 1].map(|process| hosts.start(process, line)).map(finish);
        ran.iter().for_each(|ran| assert_ran(ran, 0, expected));
        assert!(ran.iter().all(|one| one.out == ran[0].out));
    }
}

#[test]
fn a_peer_that_never_comes_is_named() {
    let hosts = Hosts::new();
    for ran in [0, 2].map(|process| hosts.start(process, "hanoi --peer-timeout 1")).map(finish) {
        assert_ran(&ran, 1, "process 1 at 127.0.0.1:");
        assert_ran(&ran, 1, "did not join within 1s");
    }
}

#[test]
fn a_peer_with_another_problem_ends_them_all() {
    let hosts = Hosts::new();
    for (odd_one, cause) in [
        ("hanoi --discs 7", "another problem"),
        ("puzzle", "another problem"),
        ("hanoi --threads 2", "threads each"),
    ] {
        for ran in
            [hosts.start(0, "hanoi"), hosts.start(1, odd_one), hosts.start(2, "hanoi")].map(finish)
        {
            assert_ran(&ran, 1, cause);
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_peer_that_is_killed_frozen_or_interrupted_ends_the_others() {
    let hosts = Hosts::new();
    for (name, code, cause) in [
        ("KILL", 1, "the connection to process 1 was lost"),
        ("STOP", 1, "process 1 was silent"),
        ("INT", 130, "nearest path"),
    ] {
        let [first, mut victim, last] =
            [0, 1, 2].map(|process| hosts.start(process, "hanoi --discs 14 --peer-timeout 3"));
        [&first, &victim, &last].into_iter().for_each(wait_until_joined);
        signal(&victim, name);
        let ran = [first, last].map(finish);
        victim.kill().unwrap();
        victim.wait().unwrap();
        ran.iter().for_each(|ran| assert_ran(ran, code, cause));
        assert!(ran.iter().all(|ran| !ran.err.contains("panic") && !ran.out.contains("moves")));
    }
}
