//! Folders of each format version keep working. They were written once and must never be
//! written again: if a test here fails, the format or the packing of a type has changed.

use crate::problems::{binomials, cube, files_in};
use search_runtime::{Pack, Search};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::num::{NonZero, Wrapping};
use std::ops::Range;
use std::path::Path;
use std::rc::Rc;
use std::time::Duration;
use tempfile::TempDir;

fn copy_of(name: &str) -> TempDir {
    let (stored, copy) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("stored"), tempfile::tempdir().unwrap());
    for (name, bytes) in files_in(&stored.join(name)) {
        std::fs::write(copy.path().join(name), bytes).unwrap();
    }
    copy
}

/// The folder has the depths up to 5, and is large enough that only some of its states were sampled.
#[test]
fn a_stored_search_of_numbers_goes_on() {
    for folder in ["cube-1.layers", "cube-2.layers"].map(copy_of) {
        assert_eq!(expansions_to_depth_six(&folder), binomials(19)[5]);
    }
}

#[test]
fn layers_of_version_one_are_built_again_after_a_gap() {
    let folder = copy_of("cube-1.layers");
    std::fs::remove_file(folder.path().join("layer-000003")).unwrap();
    assert_eq!(expansions_to_depth_six(&folder), binomials(19)[2..6].iter().sum());
    assert_eq!(expansions_to_depth_six(&folder), 0);
}

fn expansions_to_depth_six(folder: &TempDir) -> u64 {
    let mut layers = cube(19).max_depth(6).layers().undirected().problem_id(19).in_folder(folder);
    assert_eq!(layers.counts().unwrap(), binomials(19)[..7]);
    layers.stats().expanded
}

#[derive(Clone, Debug, PartialEq, Pack)]
enum Shape {
    Point,
    Line(u16),
    Named { name: Box<str> },
}

/// A field of each kind that is packed in its own way, all made from one seed.
#[derive(Clone, Debug, PartialEq, Search)]
#[search(compact, successors = |all| [1, 7].map(|step| Everything::new((all.seed + step) % 12)))]
struct Everything {
    #[search(range = 0..12)]
    seed: u8,
    #[search(range = -3..20)]
    bounded: Vec<(i8, i8)>,
    unsigned: (bool, u8, u16, u32, u64, u128, usize, char),
    signed: (i8, i16, i32, i64, i128, isize),
    array: [Option<bool>; 3],
    lists: (String, Vec<u8>, VecDeque<u32>),
    pointers: (Box<[u16]>, Rc<u8>),
    trees: (BTreeSet<u8>, BTreeMap<u8, i32>),
    hashed: (HashSet<u16>, HashMap<u8, String>),
    wrapped: (NonZero<u32>, Reverse<u8>, Wrapping<i16>),
    standard: (Duration, Range<u32>, Result<u8, char>),
    shapes: Vec<Shape>,
    #[search(ignore)]
    floats: (f32, [f64; 2]),
}

impl Everything {
    fn new(seed: u8) -> Self {
        let (big, small, text) =
            (1 + 70_000 * u32::from(seed), -(seed as i8), "é".repeat(seed.into()));
        let wide = -i64::from(big) << 20;
        Self {
            seed,
            bounded: vec![(-3, seed as i8); usize::from(seed % 3)],
            unsigned: (
                seed > 5,
                seed,
                big as u16,
                big,
                u64::from(big) << 30,
                u128::from(big) << 90,
                big as usize,
                'ß',
            ),
            signed: (small, small.into(), -(big as i32), wide, wide.into(), small.into()),
            array: [None, Some(seed > 2), Some(true)],
            lists: (text.clone(), vec![seed; 2], [big, 1].into()),
            pointers: ([300, seed.into()].into(), seed.into()),
            trees: ([seed, 4].into(), [(seed, -9), (200, 9)].into()),
            hashed: (
                [seed.into(), 999, 3].into(),
                [(seed, text.clone()), (50, String::new())].into(),
            ),
            wrapped: (NonZero::new(big).unwrap(), Reverse(seed), Wrapping(small.into())),
            standard: (
                Duration::from_millis(big.into()),
                3..big,
                if seed > 5 { Ok(seed) } else { Err('x') },
            ),
            shapes: vec![
                Shape::Point,
                Shape::Line(seed.into()),
                Shape::Named { name: text.into() },
            ],
            floats: (f32::from(seed) / 4.0, [-0.5, seed.into()]),
        }
    }
}

/// The folder has the depths up to 3. Steps of 1 and 7 modulo 12 reach `d` and `d + 6` at depth `d`.
#[test]
fn a_stored_search_of_bytes_goes_on() {
    let folder = copy_of("everything-1.layers");
    let mut layers = Everything::new(0).search().layers().in_folder(&folder);
    let states: Vec<_> = layers.states_at(3).unwrap().map(Result::unwrap).collect();
    assert!(
        states.len() == 2 && [3, 9].iter().all(|&seed| states.contains(&Everything::new(seed)))
    );
    assert_eq!(layers.stats().expanded, 0);
    assert_eq!(layers.counts(), Ok(vec![1, 2, 2, 2, 2, 2, 1]));
}
