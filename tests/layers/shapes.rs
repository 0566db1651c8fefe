//! States of unusual shapes.

use search_runtime::{Limit, Limits, Pack, Search, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Pack)]
enum Side {
    Left,
    Right,
}

/// Its variants take different numbers of bytes, and two of its fields bound themselves.
#[derive(Clone, Debug, PartialEq, Search)]
#[search(successors = Self::next, predecessors = Self::previous)]
enum Climb {
    Ground,
    Ladder(#[search(range = -500..500)] i16, Side, bool),
}

impl Climb {
    fn next(&self) -> Vec<Self> {
        match *self {
            Self::Ground => {
                [Side::Left, Side::Right].map(|side| Self::Ladder(-500, side, false)).into()
            }
            Self::Ladder(rung, side, is_odd) if rung < -490 => {
                vec![Self::Ladder(rung + 1, side, !is_odd)]
            }
            Self::Ladder(..) => vec![Self::Ground],
        }
    }

    fn previous(&self) -> Vec<Self> {
        match *self {
            Self::Ground => {
                [Side::Left, Side::Right].map(|side| Self::Ladder(-490, side, false)).into()
            }
            Self::Ladder(-500, ..) => vec![Self::Ground],
            Self::Ladder(rung, side, is_odd) => vec![Self::Ladder(rung - 1, side, !is_odd)],
        }
    }
}

#[test]
fn a_bounded_enum_needs_no_compact() {
    let top = Climb::Ladder(-490, Side::Right, false);
    let mut layers = Climb::Ground.search().to(top.clone()).layers();
    assert_eq!(layers.counts(), Ok([&[1][..], &[2; 11]].concat()));
    assert_eq!(layers.solve(), Climb::Ground.search().to(top).breadth_first().solve());
}

/// The 2 by 3 sliding puzzle. Its hook reads the ignored field, so that must survive packing.
#[derive(Clone, Debug, PartialEq, Search)]
#[search(successors = Self::slides)]
struct Board {
    #[search(range = 0..6, distinct)]
    tiles: [u8; 6],
    #[search(ignore)]
    blank: usize,
}

impl Board {
    fn slides(&self) -> Vec<Self> {
        let is_next = |&cell: &usize| {
            (cell / 3).abs_diff(self.blank / 3) + (cell % 3).abs_diff(self.blank % 3) == 1
        };
        let slide = |blank| {
            let mut tiles = self.tiles;
            tiles.swap(blank, self.blank);
            Self { tiles, blank }
        };
        (0..6).filter(is_next).map(slide).collect()
    }
}

#[test]
fn an_ignored_field_is_carried_along() {
    let query = Board { tiles: [0, 1, 2, 3, 4, 5], blank: 0 }.search();
    let counts = query.clone().layers().undirected().counts().unwrap();
    // Half of the 720 boards can be reached, and the hardest takes 21 moves.
    assert_eq!((counts.iter().sum::<u64>(), counts.len() - 1), (360, 21));
    let boards: Vec<_> = query.layers().states_at(14).unwrap().map(Result::unwrap).collect();
    assert!(
        boards.len() as u64 == counts[14]
            && boards.iter().all(|board| board.tiles[board.blank] == 0)
    );
}

#[test]
fn a_state_may_have_no_bytes() {
    #[derive(Clone, Debug, PartialEq, Search)]
    #[search(compact, successors = |_| [Unit, Unit], goal = |_| true)]
    struct Unit;

    let mut layers = Unit.search().also_from([Unit]).layers();
    assert_eq!(layers.counts(), Ok(vec![1]));
    assert_eq!(layers.solve().unwrap().states(), [Unit]);
}

#[test]
fn a_state_may_be_larger_than_a_block_or_the_buffer() {
    #[derive(Clone, Debug, PartialEq, Search)]
    #[search(compact, goal = |text| text.0.len() > 4 << 20)]
    #[search(successors = |text| ["a", "b"].map(|letter| Text(letter.repeat(200 * text.0.len()))))]
    struct Text(String);

    let folder = tempfile::tempdir().unwrap();
    let query = Text("a".into()).search().limits(Limits::new().memory(16 << 20));
    let mut layers = query.layers().in_folder(&folder);
    assert_eq!(layers.solve().err(), Some(Stop::Limit(Limit::Memory)));
    layers.set_limits(Limits::new());
    let lengths: Vec<_> =
        layers.solve().unwrap().states().iter().map(|text| text.0.len()).collect();
    assert_eq!(lengths, [1, 200, 40_000, 8_000_000]);
}
