use crate::{Ran, assert_ran, run};

const SOLVERS: [&str; 8] = [
    "puzzle 1 2 0 3 4 5 6 7 8",
    "grid",
    "roads",
    "hanoi --discs 3",
    "walk --steps 4",
    "rcsp",
    "tsptw",
    "sokoban --only 1",
];

#[test]
fn each_program_has_help_and_the_common_flags() {
    for line in SOLVERS {
        assert_ran(&run(&format!("{line} --help")), 0, "Exit codes");
        assert_ran(&run(&format!("{line} --stats")), 0, "statistics: expanded ");
        assert_ran(&run(&format!("{line} --trace")), 0, "\ngoal      #");
        assert_ran(&run(&format!("{line} --time-limit 0")), 3, "nearest path, at cost 0");
        assert_ran(&run(&format!("{line} --memory-limit 10B")), 3, "the memory limit was reached");
        assert_ran(&run(&format!("{line} --time-limit soon")), 2, "write seconds");
        assert_eq!(run(line).err, "", "progress is drawn only on a terminal");
    }
}

#[test]
fn units_arrive_although_doors_close() {
    let ran = run("doors --stats");
    assert_ran(&ran, 0, "all have arrived\nstatistics: expanded ");
    let waiting = |news: &str| {
        let line = ran.out.lines().find(|line| line.contains(news)).unwrap();
        line.rsplit(", ").next().unwrap().to_owned()
    };
    assert_eq!(waiting("the north-west door closes"), "0 with no path");
    assert_eq!(waiting("the last door closes"), "4 with no path");
    assert_eq!(waiting("the last door opens"), "0 with no path");

    let folder = tempfile::tempdir().unwrap();
    let picture = folder.path().join("repair.png");
    assert_ran(&run(&format!("doors --units 30 --image {}", picture.display())), 0, "arrived");
    assert!(std::fs::read(picture).unwrap().starts_with(b"\x89PNG"));
    assert_ran(&run("doors --help"), 0, "Exit codes");
    assert_ran(&run("doors --units 0"), 2, "1..=30");
    assert_ran(&run("doors --image no/such/folder.png"), 2, "no/such/folder.png");
    assert_ran(&run("doors --time-limit 0"), 3, "the time limit was reached");
    assert_ran(&run("doors --memory-limit 10B"), 3, "the memory limit was reached");
}

#[test]
fn the_built_in_inputs_are_solved() {
    let moves =
        |line: &str| run(line).out.lines().last().unwrap().split(':').next().unwrap().to_owned();
    assert_eq!(moves("puzzle"), moves("puzzle --algorithm ida"));
    assert_ran(&run("puzzle --file boards.txt"), 0, "boards: 3, moves in all: 12");
    assert_ran(&run("puzzle --blank-last 8 6 7 2 5 4 3 0 1"), 0, "31 moves");
    assert_ran(
        &run("puzzle --width 6 6 1 2 3 4 5 0 7 8 9 10 11 12 13 14 15 16 17"),
        0,
        "1 moves: Up",
    );
    assert_ran(&run("grid harbour.map harbour.map.scen"), 0, "3 of 3 scenarios agree");
    assert_ran(&run("roads"), 0, "distance 130: 1 3 2 4 5 6 7 8");
    assert_ran(&run("roads valley.gr --landmarks 2"), 0, "distance 130: 1 3 2 4 5 6 7 8");
    assert_ran(&run("roads valley.gr valley.p2p"), 0, "from 1 to 8: distance 130\n");
    assert_eq!(
        run("roads valley.gr valley.p2p --landmarks 3").out,
        run("roads valley.gr valley.p2p").out
    );
    assert_ran(
        &run("roads --second valley.gr"),
        0,
        "from 1 to 8: 1\ncosts 130 and 130: 1 3 2 4 5 6 7 8",
    );
    assert_ran(
        &run("grid harbour.map harbour.map.scen --landmarks 4"),
        0,
        "3 of 3 scenarios agree",
    );
    assert_ran(&run("sokoban --only 1"), 0, "level 1: 3 pushes");
    assert_ran(&run("hanoi"), 0, "33 moves");
    assert_ran(&run("rcsp"), 0, "cost 8: 1 3 2 4 6");
    assert_ran(&run("tradeoff --budget 200"), 0, "over budget");
    assert_ran(&run("tradeoff --budget 200"), 0, "\nleast memory: #[search(summary(sketch: ");
}

#[test]
fn the_walk_is_one_path_at_different_sizes() {
    let out = run("walk --steps 12").out;
    let rows: Vec<(&str, &str)> =
        out.lines().map(|line| line[14..].rsplit_once(", ").unwrap()).collect();
    assert!(rows.len() == 3 && rows.iter().all(|row| row.0 == rows[0].0));
    assert!(rows.iter().map(|row| row.1).eq([
        "28 bytes a node",
        "16 bytes a node",
        "16 bytes a node"
    ]));
}

#[test]
fn bad_input_is_refused_with_its_place() {
    assert_ran(&run("puzzle 0 2 1 3"), 2, "unsolvable");
    assert_ran(&run("puzzle 0 1 1 3"), 2, "tile 1 is repeated");
    assert_ran(&run("puzzle [0,1,2,9]"), 2, "tile 9 is too large");
    assert_ran(&run("puzzle 0 1 2 3 4"), 2, "5 tiles do not make a square");
    assert_ran(&run("puzzle --file valley.gr"), 2, "valley.gr, line ");
    assert_ran(&run("grid harbour.map --from 0,0 --to 2,2"), 2, "the cell 0,0 is blocked");
    assert_ran(&run("roads valley.gr 1 9"), 2, "there is no node 9");
    assert_ran(&run("roads harbour.map"), 2, "harbour.map, line 1: expected `p sp nodes arcs`");
    assert_ran(
        &run("puzzle --patterns valley.gr"),
        2,
        "valley.gr: the file does not hold this kind of table",
    );
    assert_ran(&run("rcsp absent"), 2, "absent: ");
    assert_ran(&run("hanoi --discs 17"), 2, "1..=15");
}

/// Runs a command line in which `FILE` stands for a file with this text.
fn run_on(text: &str, line: &str) -> Ran {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    run(&line.replace("FILE", &file.path().display().to_string()))
}

#[test]
fn a_tour_is_shown_with_the_files_places_and_times() {
    // Place 2 has the first deadline, so the search gives it the number 1.
    let text = "3\n0 9 1.5\n1 0 9\n9 2.25 0\n0 99\n0 50\n0 2";
    let ran = run_on(text, "tsptw FILE --trace");
    assert_ran(&ran, 0, " 2, depth 1, cost 1.50, from #0\n");
    assert_ran(&ran, 0, " 0, depth 3, cost 4.75\n");
    assert_ran(&run_on(text, "tsptw FILE --time-limit 0"), 3, "at cost 0.00: 0\n");
}

#[test]
fn a_search_that_reaches_a_limit_is_named_and_the_others_go_on() {
    let (easy, hard) = ("5#|#@$.#|5#", "12#|#@9-#|#-8$-#|#10-#|#10-#|#-8.-#|12#");
    let ran = run_on(&[easy, hard, easy, hard].join("\n\n"), "sokoban FILE --memory-limit 20K");
    assert_ran(&ran, 3, "level 2: not solved: the memory limit was reached\nlevel 3: 1 pushes");
    assert_ran(&ran, 3, "not solved within the limits: level 2, level 4\n");

    let boards = "8 0 6 5 4 7 2 3 1\n1 0 2 3 4 5 6 7 8";
    let ran = run_on(boards, "puzzle --file FILE --memory-limit 20K");
    assert_ran(&ran, 3, "board 1: not solved: the memory limit was reached\nboard 2: 1 moves");
    assert_ran(
        &run("grid harbour.map harbour.map.scen --time-limit 0"),
        3,
        "line 2, line 3, line 4",
    );
    assert_ran(&run("roads valley.gr valley.p2p --time-limit 0"), 3, "from 1 to 8, from ");
}

#[test]
fn an_odd_scenario_is_reported_and_the_others_go_on() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let rows = ["0 0 1 1 1", "1 1 1 1 0", "1 1 99 1 1", "1 1 2 1 5", "1 1 34 19 5", "1 1 2 1 1"];
    std::fs::write(&file, rows.map(|row| format!("0 m 48 26 {row}\n")).concat()).unwrap();
    let ran = run(&format!("grid harbour.map {}", file.path().display()));
    let expected = "line 1: the cell 0,0 is blocked
line 2: the start 1,1 is the goal
line 3: the cell 99,1 is off the map
line 4: 1,1 to 2,1 is 1.00000, but the file says 5
line 5: 1,1 to 34,19 has no path, but the file says 5
2 of 6 scenarios agree with their published lengths
";
    assert_eq!((ran.code, ran.out.as_str()), (Some(1), expected));
}

#[test]
fn the_image_shows_map_explored_cells_and_path() {
    let file = tempfile::NamedTempFile::new().unwrap();
    assert_ran(
        &run(&format!("grid --from 1,1 --to 4,1 --image {}", file.path().display())),
        0,
        "length 3.00000",
    );
    let mut image = png::Decoder::new(std::io::BufReader::new(file.as_file())).read_info().unwrap();
    let mut pixels = vec![0; image.output_buffer_size().unwrap()];
    assert_eq!(
        image.next_frame(&mut pixels).map(|frame| (frame.width, frame.height)).unwrap(),
        (48 * 16, 26 * 16)
    );
    let row: Vec<&[u8]> = (0..6).map(|x| &pixels[(16 * 48 + x) * 16 * 3..][..3]).collect();
    assert_eq!(
        row,
        [[90, 90, 100], [20, 160, 60], [200, 30, 40], [200, 30, 40], [0, 0, 0], [250, 248, 240]]
    );
}

#[cfg(unix)]
#[test]
fn ctrl_c_prints_the_statistics_and_the_nearest_path() {
    use std::io::Read;

    let mut child = crate::start("hanoi --discs 15 --trace --time-limit 60");
    // Once the trace flows, the search has begun and the handler is in place.
    let mut trace = child.stderr.take().unwrap();
    trace.read_exact(&mut [0]).unwrap();
    crate::signal(&child, "INT");
    std::io::copy(&mut trace, &mut std::io::sink()).unwrap();
    let ran = crate::finish(child);
    assert_ran(&ran, 130, "statistics: expanded ");
    assert_ran(&ran, 130, "\nnearest path");
}

#[test]
fn hanoi_counts_its_layers_in_memory_and_in_a_folder() {
    // Two discs: the small one has three moves, then the large one two, then the small one two more.
    assert_ran(
        &run("hanoi --layers --discs 2"),
        0,
        "each depth: 1 3 6 6\n16 states, the deepest at 3",
    );
    let folder = tempfile::tempdir().unwrap();
    let line = |flags: &str| format!("hanoi --layers --folder {} {flags}", folder.path().display());
    assert_ran(&run(&line("--discs 6 --memory-limit 1K")), 3, "statistics: expanded 0,");
    assert_ran(
        &run(&line("--discs 6 --memory-limit 64K")),
        0,
        "4096 states, the deepest at 17 moves",
    );
    assert_ran(&run(&line("--discs 6 --stats")), 0, "statistics: expanded 0,");
    assert_ran(&run(&line("--discs 7")), 2, "the folder holds the layers of another problem");
    assert_ran(&run("hanoi --folder unused"), 2, "--layers");
}
