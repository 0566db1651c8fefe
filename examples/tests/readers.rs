//! The readers, on files as people save them and on damaged ones.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use search_examples::cli::Workers;
use search_examples::input::{InputError, Source};
use search_examples::{grid, puzzle, rcsp, roads, sokoban, tsptw};

const MAP: &str = include_str!("../inputs/harbour.map");
const BOARDS: &str = include_str!("../inputs/boards.txt");

type Reader = fn(&Source) -> Result<String, InputError>;

fn shown(value: impl std::fmt::Debug) -> String {
    format!("{value:?}")
}

fn read_scenarios(source: &Source) -> Result<String, InputError> {
    let scenarios =
        grid::read_scenarios(source, &grid::read_map(&Source::new("", MAP.as_bytes()))?)?;
    Ok(shown(scenarios.iter().map(|row| (row.start, row.target, row.length)).collect::<Vec<_>>()))
}

const READERS: [(&str, Reader); 8] = [
    (BOARDS, |source| puzzle::read_instances(source).map(shown)),
    (MAP, |source| grid::read_map(source).map(shown)),
    (include_str!("../inputs/harbour.map.scen"), read_scenarios),
    (include_str!("../inputs/valley.gr"), |source| roads::read_network(source).map(shown)),
    (include_str!("../inputs/convoy.rcsp"), |source| {
        rcsp::read_instance(source).map(|instance| shown(instance.guided()))
    }),
    (include_str!("../inputs/deliveries.tsptw"), |source| tsptw::read_times(source).map(shown)),
    (include_str!("../inputs/hosts.txt"), |source| Workers::read_hosts(source).map(shown)),
    (include_str!("../inputs/valley.p2p"), |source| roads::read_queries(source, 8).map(shown)),
];

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    for (text, read) in READERS {
        let wide = |text: &str, unit: fn(u16) -> [u8; 2]| {
            text.encode_utf16().flat_map(unit).collect::<Vec<u8>>()
        };
        let marked = format!("\u{FEFF}{text}");
        let texts = [
            marked.clone(),
            text.replace('\n', "\r\n"),
            text.replace('\n', "\r"),
            text.replace('\n', " \n\n\t\n"),
            text.replace(' ', "\t"),
            text.replace(' ', " \u{A0}"),
            text.trim_end().to_owned(),
            text.to_uppercase(),
            text.to_lowercase(),
        ];
        let encoded = [
            wide(&marked, u16::to_le_bytes),
            wide(&marked, u16::to_be_bytes),
            wide(text, u16::to_le_bytes),
            wide(text, u16::to_be_bytes),
        ];
        let expected = read(&Source::new("", text.as_bytes())).unwrap();
        for bytes in texts.map(String::into_bytes).into_iter().chain(encoded) {
            assert_eq!(read(&Source::new("", &bytes)).as_ref(), Ok(&expected));
        }
    }
}

#[test]
fn a_title_is_passed_over_and_a_damaged_board_is_not() {
    let read = |text: String| puzzle::read_instances(&Source::new("", text.as_bytes()));
    for title in [
        "My boards",
        "3 boards, saved 2026-01-31",
        "id 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 length",
        "# note\n-----",
        "Saved 2026-01-31 12:00:00",
        "\"id\",\"tile 1\",\"tile 2\"",
        "# 1 0 2 3\n#1,0,2,3\n### 15-puzzles\n#NOTE: easy",
    ] {
        assert_eq!(read(format!("{title}\n{BOARDS}")), read(BOARDS.to_owned()), "{title}");
    }
    for damage in [
        "l 1 0 2 3 4 5 6 7 8 9 10 11 12 13 14 15 1",
        "1 1 0 2 3",
        "1,1,0,2,3,4,5,6,7,8,9,10,11,12,13,14,l5,1",
        "\"1\",\"0\",\"2\",\"3\"",
        "1.5,0.5,2.5,3.5",
        "-1 0 -2 -3",
        "1|0|2|3",
        "easy 1 0 2 3 solved",
        "#DIV/0!,0,2,3",
        "#N/A;#N/A;#N/A;#N/A",
        "\"#WERT!\",0,2,3",
        "####,0,2,3",
    ] {
        assert_eq!(read(format!("{damage}\n{BOARDS}")).unwrap_err().line, Some(1), "{damage}");
    }
}

#[test]
fn an_error_names_the_line_and_the_cause() {
    let cases = [
        (0, "1 0 2 1 3 4 5 6 7 8 9 10 11 12 13 14 15 9", "line 1: the board is unsolvable"),
        (0, "\n1 0 1 1 3 4 5 6 7 8 9 10 11 12 13 14 15 9", "line 2: tile 2 is missing"),
        (
            1,
            "type octile\nheight 99999999999\n",
            "line 2: expected the height, a whole number from 1 to 65535",
        ),
        (
            1,
            "height 65535\nwidth 65535\nmap\n..",
            "line 4: the row has 2 cells, and the width is 65535",
        ),
        (1, "height 1\nwidth 2\nmap\n.\u{1b}", "line 4: `\\u{1b}` is no terrain"),
        (1, "height 1\nwidth 1\nmap\n.\n.", "line 5: there are more rows than the height"),
        (2, "version 1\n0 m 9 9 1 1 2 2 1.4", "line 2: this row is for a map of 9 by 9"),
        (2, "0 m 48 26 1 1 2 2 1,4", "line 1: expected a length such as 3.41421, found `1,4`"),
        (
            3,
            "p sp 4000000000 1\na 1 2 3",
            "line 1: 4000000000 nodes are more than this file could connect",
        ),
        (3, "p sp 2 4000000000\na 1 2 3", "line 2: the file ends before arc 2 of 4000000000"),
        (3, "p sp 2 1\na 1 3 3", "line 2: expected a node, a whole number from 1 to 2, found `3`"),
        (3, "p sp 2 1\na 1 2 -3", "line 2: expected a length"),
        (
            4,
            "4000000000 1 1",
            "line 1: the number of vertices is 4000000000, more than this file could hold",
        ),
        (4, "1 0 1\n2\n5\n0", "line 2: expected a lower limit of 0"),
        (5, "1000000", "line 1: expected the number of places, a whole number from 1 to 256"),
        (5, "1\n0\n9 3", "line 3: expected the close of a window"),
        (5, "1\n0\n0 3\n7", "line 4: expected the end of the file"),
        (7, "p aux sp p2p 2\nq 1 2", "line 2: the file ends before query 2 of 2"),
        (7, "p aux sp ss 1\nq 1 2", "line 2: expected `s from`"),
        (0, "3\n1 0 2\n3 4\n6 7 8", "line 3: expected a row of 3 tiles"),
        (0, "1,1,0,2,3,1\n,1,0,2,3,1", "line 2: a cell is empty"),
        (0, "0 1 1 3", "line 1: tile 2 is missing, and tile 1 is repeated"),
        (0, "1 0 2 3\n#REF! 0 2 3\n1 0 2 3", "line 2: expected a tile, a whole number from 0 to 3"),
        (0, "1 0 2 3 1\n1 0 2 3 #NUM!", "line 2: expected the length"),
        (3, "p sp 2 1\na 1 2 3.5", "line 2: expected a length, a whole number"),
        (3, "p sp 2 1\na 1 2 1.23457E+09", "line 2: expected a length, a whole number"),
        (3, "p sp 2 1\na 1 2 3.000", "line 2: expected a length, without a point"),
        (4, "1 0 1\n0\n#VALUE!\n5 0", "line 3: expected an upper limit"),
        (5, "1\n#DIV/0!\n0\n0 3", "line 2: expected a travel time"),
        (6, "4001\n#NAME?", "line 2: expected `host:port` or a port"),
        (6, "4001\n127.0.0.1:4001", "line 2: this address is listed twice"),
    ];
    for (reader, text, expected) in cases {
        let error =
            READERS[reader].1(&Source::new("input", text.as_bytes())).unwrap_err().to_string();
        assert!(error.starts_with(&format!("input, {expected}")), "{error}");
    }
}

#[test]
fn a_board_reads_the_same_in_every_layout() {
    let read = |text: &str, layout| {
        puzzle::read_boards(&Source::new("", text.as_bytes()), layout, false).unwrap()
    };
    let expected = puzzle::Puzzle::new(&[3, 1, 2, 6, 4, 5, 0, 7, 8], None, false).unwrap();
    for text in [
        "3 1 2 6 4 5 0 7 8",
        "17 3 1 2 6 4 5 0 7 8",
        "3 1 2 6 4 5 0 7 8 2",
        "17 3 1 2 6 4 5 0 7 8 2 # easy",
        "[3, 1, 2, 6, 4, 5, 0, 7, 8],",
        r#""3","1","2","6","4","5","0","7","8""#,
        ",3,1,2,6,4,5,0,7,8,,",
        "'3 1 2 6 4 5 0 7 8'",
        "3.0,1.0,2.0,6.0,4.0,5.0,0.0,7.0,8.0",
        "3.000 1.000 2.000\n6.000 4.000 5.000\n0.000 7.000 8.000",
        "1.700e+01 3.0e+00 1. 2 6 4 5 0.0e+00 7 8",
        "[[3,1,2],[6,4,5],[0,7,8]]",
        "3\n3 1 2\n6 4 5\n0 7 8",
        "3 3\n3 1 2 6 4 5 0 7 8",
        "A title\n[\n[3, 1, 2],\n[6, 4, 5],\n[0, 7, 8]\n]",
    ] {
        let boards = read(&format!("{text}\n\n{}", text.trim_start_matches("A title")), None);
        assert!(boards.instances.iter().map(|board| &board.puzzle).eq([&expected; 2]), "{text}");
    }

    let either = "1 0 2 3 4 5 6 7 8 9 10 11 12 13 14 15 1";
    assert!(read(either, None).is_ambiguous && read(either, None).instances[0].length.is_none());
    let decided = read(&format!("{either}\n1 2 0 3 4 5 6 7 8 9 10 11 12 13 14 15 2"), None);
    assert!(!decided.is_ambiguous && decided.instances[0].length == Some(1));
    assert_eq!(read(either, Some(puzzle::Layout::Bare)).instances[0], decided.instances[0]);
}

#[test]
fn tour_times_may_have_decimals_and_a_comment() {
    let travel = |text: &str| {
        let times = tsptw::read_times(&Source::new("", text.as_bytes())).unwrap();
        let instance = tsptw::Instance::new(times.travel.clone(), times.windows.clone());
        instance.start().search(&instance).astar().solve().ok().map(|tour| times.show(tour.cost()))
    };
    assert_eq!(travel("2\n0 1\n1 0\n0 9\n0 9\n# x").as_deref(), Some("2"));
    // As floats, 0.1 and 0.2 would miss the window.
    assert_eq!(travel("2\n0 0.1\n0.2 0\n0 0.3\n0 9").as_deref(), Some("0.3"));
    assert_eq!(travel("2\n0 0.1\n0.20001 0\n0 0.3\n0 9"), None);
    // A huge number for "no deadline" or "no road" must not crowd out the decimals.
    assert_eq!(travel("2\n0 1.4\n1.4 0\n0 1000000000\n0 1"), None);
    assert_eq!(travel("2\n0 1.4\n1.4 0\n0 1e9\n0 14e-1").as_deref(), Some("2.8"));
    assert_eq!(travel("2\n1e9 1.4\n1.4 1e9\n0 2.7\n0 2"), None);
}

#[test]
fn rounded_times_lose_no_tour_and_pass_no_late_one() {
    let follow = |close: &str| {
        let text = format!("2\n0 0.1234567890123\n0.2 0\n0 {close}\n0 1");
        let times = tsptw::read_times(&Source::new("", text.as_bytes())).unwrap();
        let instance = tsptw::Instance::new(times.travel.clone(), times.windows.clone());
        assert!(times.is_rounded && instance.start().search(&instance).astar().solve().is_ok());
        times.follow(&[0, 1, 0]).map(|schedule| schedule.travel)
    };
    assert_eq!(follow("0.3234567890123").as_deref(), Ok("0.3234567890123"));
    assert_eq!(follow("0.32345678901229999999999"), Err(0));
}

#[test]
fn a_comment_may_follow_a_host() {
    let hosts = Workers::read_hosts(&Source::new("", b" # two\n4701 # first\nnode:4702#second"));
    assert_eq!(hosts.unwrap(), ["127.0.0.1:4701", "node:4702"]);
}

/// For each level, its fewest pushes, or the line of its error.
fn pushes(text: &str) -> Vec<Result<Option<u32>, usize>> {
    let source = Source::new("", text.as_bytes());
    let solve = |drawing: sokoban::Drawing<'_>| {
        let (start, level) = drawing.read().map_err(|error| error.line.unwrap())?;
        Ok(start.search(&level).astar().solve().ok().map(|plan| plan.cost()))
    };
    sokoban::find_levels(&source).unwrap().map(solve).collect()
}

#[test]
fn a_level_reads_the_same_in_every_notation() {
    for level in [
        "7#|#@$2-.#|7#",
        "7#|\n#@$2_.#|\n7#|",
        "3(2#)#\n#@$2-.#\n2(3#)#",
        " * *\n#######\n#@$  .#\n#######\n-\n  ###",
        "#######\n#@$  .#\n#######\n * *\n###",
    ] {
        for between in [
            "",
            "-----",
            "2.",
            "#2",
            "# 2. The corner",
            "Level #2",
            "; 7#|#@$2-.#|7#",
            "\n#########\n# Title #\n#########\n",
            "Author: a@b.c",
        ] {
            let text = format!("{level}\n{between}\n{level}");
            assert_eq!(pushes(&text), [Ok(Some(3)); 2], "{text}");
        }
    }
    // A crate on a row without walls belongs to the level, and can never reach its mark.
    assert_eq!(pushes(" $ .\n#####\n#@$.#\n#####"), [Ok(None)]);
}

#[test]
fn a_bad_level_keeps_its_number() {
    for row in [
        "#pb .#",
        "#PB o#",
        "#xy .#",
        "#@$ .# easy",
        "#pb .# easy",
        "x#@$ .#",
        "#@$ .#2",
        "#@$9999-.#",
        "#@$2(-.#",
    ] {
        let text = format!("######\n{row}\n######\n\n7#|#@$2-.#|7#");
        assert_eq!(pushes(&text), [Err(2), Ok(Some(3))], "{row}");
    }
    assert_eq!(pushes("6#|#pb-.#|6#\n\n#####\n#   # a remark\n#@$.#\n#####"), [Err(1), Err(4)]);
}

#[test]
fn a_damaged_level_is_refused_by_line() {
    for (text, expected) in [
        ("#####\n#@$.\n#####", "line 2: the walls do not enclose"),
        ("title\n######\n#@$x.#\n######", "line 3: `x` is no part"),
        ("######\n#@$$.#\n######", "line 1: the level has 2 crates and 1 marks"),
        ("#####\n# $.#\n#####", "line 1: the level has 0 keepers"),
        ("; nothing", "line 1: the file ends before"),
    ] {
        let error = sokoban::read_levels(&Source::new("", text.as_bytes())).unwrap_err();
        assert!(error.to_string().contains(expected), "{error}");
    }
}

proptest! {
    #![proptest_config(Config { cases: 3000, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_damaged_file_is_read_or_refused_by_line(
        reader in 0..READERS.len(),
        kept in prop::option::of(any::<prop::sample::Index>()),
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..3_usize, prop_oneof![
            prop::collection::vec(any::<u8>(), 0..3),
            prop::sample::select(vec!["0", "9", "-1", " ", "\n", "255", "65535", "4294967294", "99999999999999999999", "NaN"]).prop_map(Vec::from),
        ]), 0..4),
    ) {
        let (text, read) = READERS[reader];
        let mut bytes = Vec::from(text);
        for (place, removed, inserted) in edits {
            let place = place.index(bytes.len() - 2);
            bytes.splice(place..place + removed, inserted);
        }
        bytes.truncate(kept.map_or(usize::MAX, |kept| kept.index(bytes.len())));
        if let Err(error) = read(&Source::new("input", &bytes)) {
            prop_assert!(error.line.is_some() && !error.to_string().contains(char::is_control), "{}", error);
        }
    }
}
