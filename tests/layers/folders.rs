//! Going on from a folder, and refusing one that is damaged, foreign or in use.

use crate::problems::{Corner, Cube, Graph, Name, Vertex, binomials, cube, files_in};
use search_runtime::{FolderError, Limits, Stop};
use std::cell::{Cell, RefCell};
use std::fs;
use std::path::Path;

fn count(dimensions: u32, folder: impl AsRef<Path>) -> Result<Vec<u64>, Stop> {
    cube(dimensions).layers().undirected().in_folder(folder).counts()
}

fn damage(path: &Path, place: usize) {
    let mut bytes = fs::read(path).unwrap();
    bytes[place] = 0xFF;
    fs::write(path, bytes).unwrap();
}

#[test]
fn a_search_goes_on_from_the_last_whole_layer_under_another_limit() {
    let parent = tempfile::tempdir().unwrap();
    let folder = parent.path().join("new/folder");
    let limits = Limits::new().memory(32 << 10).expanded(1 + 13 + 78 + 286 + 100);
    assert!(cube(13).limits(limits).layers().in_folder(&folder).counts().is_err());
    let names: Vec<_> = files_in(&folder).into_keys().collect();
    let layer_names = (0..5).map(|depth| format!("layer-00000{depth}"));
    assert_eq!(names, layer_names.chain(["layers.lock".into()]).collect::<Vec<_>>());

    let mut layers = cube(13).layers().in_folder(&folder);
    assert_eq!(layers.counts(), Ok(binomials(13)));
    assert_eq!(layers.stats().expanded, binomials(13)[4..].iter().sum());
    drop(layers);

    // The files do not depend on the goal, so a finished folder answers any query.
    let mut layers = cube(13).to(Corner(0b1011)).layers().in_folder(&folder);
    assert_eq!((layers.solve().unwrap().depth(), layers.stats().expanded), (3, 0));
}

#[test]
fn every_flipped_bit_and_every_truncation_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    // Under this limit the blocks are so small that the layer has two.
    let query = cube(6).limits(Limits::new().memory(20 << 10));
    let count = || query.clone().layers().undirected().in_folder(&folder).counts();
    assert_eq!(count(), Ok(binomials(6)));
    let path = folder.path().join("layer-000003");
    let whole = fs::read(&path).unwrap();
    for place in 0..whole.len() {
        let mut flipped = whole.clone();
        flipped[place] ^= 1 << (place % 8);
        fs::write(&path, &flipped).unwrap();
        let expected = match place {
            0..8 => FolderError::NotALayer { depth: 3 },
            _ => FolderError::Damaged { depth: 3 },
        };
        assert_eq!(count(), Err(Stop::Folder(expected)));
        assert_eq!(fs::read(&path).unwrap(), flipped);
        fs::write(&path, &whole[..place]).unwrap();
        assert_eq!(count(), Err(Stop::Folder(FolderError::Damaged { depth: 3 })));
    }
    fs::copy(folder.path().join("layer-000002"), &path).unwrap();
    let error = count().unwrap_err();
    assert_eq!(
        error.to_string(),
        "the file `layer-000003` is damaged; delete it to have it built again"
    );
    fs::remove_file(&path).unwrap();
    assert_eq!((count(), fs::read(&path).unwrap()), (Ok(binomials(6)), whole));
}

#[test]
fn a_file_that_is_damaged_during_the_search_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    let on_expansion = &|corner: &Corner| {
        if corner.0 == 0b111 {
            damage(&folder.path().join("layer-000002"), 60);
        }
    };
    let mut layers =
        Corner(0).search(Cube { dimensions: 6, on_expansion }).layers().in_folder(&folder);
    assert_eq!(layers.counts(), Err(Stop::Folder(FolderError::Damaged { depth: 2 })));
}

#[test]
fn another_problems_layers_are_refused_and_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(count(7, &folder), Ok(binomials(7)));
    let before = files_in(folder.path());
    let other_problem = Err(Stop::Folder(FolderError::OtherProblem));
    for layers in [
        cube(8).layers().undirected(),
        cube(7).layers(),
        cube(7).layers().undirected().problem_id(1),
        cube(7).also_from([Corner(9)]).layers().undirected(),
    ] {
        assert_eq!(layers.in_folder(&folder).counts(), other_problem);
    }
    let graph = Graph::random(20, 2, true, 1);
    assert_eq!(
        graph.search::<Vertex>(1).layers().undirected().in_folder(&folder).counts(),
        other_problem
    );
    assert_eq!(files_in(folder.path()), before);
}

#[test]
fn one_changed_step_far_from_the_start_of_a_small_graph_is_noticed() {
    let (folder, mut graph) = (tempfile::tempdir().unwrap(), Graph::random(2000, 3, false, 2));
    assert_eq!(graph.search::<Vertex>(1).layers().in_folder(&folder).counts(), Ok(graph.counts()));
    let farthest = graph.layers(1).pop().unwrap().pop().unwrap();
    graph.arcs.get_mut(&farthest).unwrap().push((farthest, 1.0));
    let outcome = graph.search::<Vertex>(1).layers().in_folder(&folder).counts();
    assert_eq!(outcome, Err(Stop::Folder(FolderError::OtherProblem)));
}

#[test]
fn a_folder_in_use_is_refused_until_the_search_is_dropped() {
    let folder = tempfile::tempdir().unwrap();
    let [mut first, mut second] = [(); 2].map(|()| cube(5).layers().in_folder(&folder));
    assert_eq!(first.counts(), Ok(binomials(5)));
    assert_eq!(second.counts(), Err(Stop::Folder(FolderError::InUse)));
    drop(first);
    assert_eq!(second.counts(), Ok(binomials(5)));
}

#[test]
fn other_files_survive_even_under_the_names_of_its_own() {
    let (first, second) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let names = RefCell::new(Vec::new());
    let on_expansion = &|corner: &Corner| {
        if corner.0 == 0b1111_0000_0000 {
            names.borrow_mut().extend(files_in(first.path()).into_keys());
        }
    };
    let query = Corner(0)
        .search(Cube { dimensions: 12, on_expansion })
        .limits(Limits::new().memory(24 << 10));
    assert!(query.layers().in_folder(&first).counts().is_ok());
    let mut names = names.take();
    names.retain(|name| !name.starts_with("layer-"));
    assert!(names.iter().any(|name| name.starts_with("scratch-")), "a layer takes several runs");
    names.extend(["notes.txt".into(), "layer-3".into()]);
    names.iter().for_each(|name| fs::write(second.path().join(name), "mine").unwrap());

    let query = cube(12).limits(Limits::new().memory(24 << 10));
    assert_eq!(query.layers().in_folder(&second).counts(), Ok(binomials(12)));
    let files = files_in(second.path());
    assert!(names.iter().all(|name| files[name] == b"mine"));
}

#[test]
fn a_file_in_the_place_of_a_layer_is_never_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let (path, is_written) = (folder.path().join("layer-000002"), Cell::new(false));
    // The file appears while that layer is being built.
    let on_expansion = &|corner: &Corner| {
        if corner.0 == 1 && !is_written.replace(true) {
            fs::write(&path, "a file of the user's").unwrap();
        }
    };
    let mut layers =
        Corner(0).search(Cube { dimensions: 4, on_expansion }).layers().in_folder(&folder);
    for _ in 0..2 {
        assert_eq!(layers.counts(), Err(Stop::Folder(FolderError::NotALayer { depth: 2 })));
        assert_eq!(fs::read(&path).unwrap(), b"a file of the user's");
    }
    let not_a_folder = FolderError::Io(std::io::ErrorKind::NotADirectory);
    assert_eq!(count(4, &path), Err(Stop::Folder(not_a_folder)));
    fs::remove_file(&path).unwrap();
    assert_eq!(layers.counts(), Ok(binomials(4)));
}

#[test]
fn a_later_version_is_told_from_damage() {
    let folder = tempfile::tempdir().unwrap();
    let checksum = 0x7F62_53D4_59A5_2447;
    let words = [u64::from_le_bytes(*b"SRCHLAYR"), 9, 0, 0, checksum];
    fs::write(folder.path().join("layer-000000"), words.map(u64::to_le_bytes).concat()).unwrap();
    assert_eq!(count(3, &folder), Err(Stop::Folder(FolderError::Version(9))));
}

#[test]
fn layers_of_any_memory_limit_are_taken_up_under_the_least() {
    let limits = Limits::new().memory(24 << 10);
    let folder = tempfile::tempdir().unwrap();
    assert!(cube(15).max_depth(7).layers().in_folder(&folder).counts().is_ok());
    let mut layers = cube(15).max_depth(9).limits(limits).layers().in_folder(&folder);
    assert_eq!(layers.counts().unwrap(), binomials(15)[..10]);
    assert_eq!(layers.stats().expanded, binomials(15)[7..9].iter().sum());
    drop(layers);

    // No state of a damaged block may come out, although the block is read in pieces.
    let mut layers = cube(15).limits(limits).layers().in_folder(&folder);
    assert_eq!(layers.states_at(7).unwrap().count() as u64, binomials(15)[7]);
    damage(&folder.path().join("layer-000007"), 3000);
    assert_eq!(layers.states_at(7).err(), Some(Stop::Folder(FolderError::Damaged { depth: 7 })));

    let (folder, graph) = (tempfile::tempdir().unwrap(), Graph::random(3000, 3, false, 3));
    let (query, middle) = (graph.search::<Name>(1), graph.counts().len() / 2);
    assert!(query.clone().max_depth(middle).layers().in_folder(&folder).counts().is_ok());
    assert_eq!(query.limits(limits).layers().in_folder(&folder).counts(), Ok(graph.counts()));
}

#[test]
fn the_states_of_a_layer_outlive_the_lock() {
    let folder = tempfile::tempdir().unwrap();
    let states = cube(5).layers().undirected().in_folder(&folder).states_at(2).unwrap();
    assert_eq!(count(5, &folder), Ok(binomials(5)));
    assert_eq!(states.map(Result::unwrap).count(), 10);
}

/// The changed step leads to a dead end, which no digest of a later layer's own steps would show.
#[test]
fn a_layer_that_is_built_again_does_not_join_two_problems() {
    let graph = |arcs: &[(u64, u64)]| {
        let from = |label| arcs.iter().filter(move |arc| arc.0 == label).map(|arc| (arc.1, 1.0));
        Graph {
            labels: vec![0],
            arcs: (0..4).map(|label| (label, from(label).collect())).collect(),
        }
    };
    let (chain, shortcut) = (graph(&[(0, 1), (1, 2)]), graph(&[(0, 1), (1, 2), (0, 2)]));
    let [long, short] = [2, 3].map(|end| graph(&[(0, 1), (1, 2), (1, 3), (0, end)]));
    for (before, after) in [(&chain, &shortcut), (&shortcut, &chain), (&long, &short)] {
        let folder = tempfile::tempdir().unwrap();
        let count = |graph: &Graph| graph.search::<Vertex>(1).layers().in_folder(&folder).counts();
        assert_eq!(count(before), Ok(before.counts()));
        // The second search finds no gap, only the layer that the first has put there.
        fs::remove_file(folder.path().join("layer-000001")).unwrap();
        for _ in 0..2 {
            assert_eq!(count(after), Err(Stop::Folder(FolderError::OtherProblem)));
        }
        fs::remove_file(folder.path().join("layer-000001")).unwrap();
        let mut layers = before.search::<Vertex>(1).layers().in_folder(&folder);
        assert_eq!((layers.counts(), layers.stats().expanded), (Ok(before.counts()), 1));
    }
}

#[test]
fn the_same_search_goes_on_once_a_damaged_file_is_deleted() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("layer-000002");
    let query = cube(6).to(Corner(0b1111)).limits(Limits::new().expanded(30));
    let mut layers = query.layers().in_folder(&folder);
    assert!(layers.counts().is_err());
    layers.set_limits(Limits::new());
    for call in 0..3 {
        let mut search = || match call {
            0 => layers.counts().map(|counts| counts == binomials(6)),
            1 => layers.states_at(2).map(|states| states.count() == 15),
            _ => layers.solve().map(|solution| solution.depth() == 4),
        };
        damage(&path, 60);
        assert_eq!(search(), Err(Stop::Folder(FolderError::Damaged { depth: 2 })));
        fs::remove_file(&path).unwrap();
        assert_eq!(search(), Ok(true));
    }
}
