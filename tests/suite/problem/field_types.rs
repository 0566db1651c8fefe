//! Fields from other crates and from the standard library.

use fixedbitset::FixedBitSet;
use glam::{IVec2, Vec2};
use petgraph::graph::NodeIndex;
use search_runtime::{Identity, Invalid, Pack, Problem, Search, Stop};
use smallvec::SmallVec;
use std::cmp::Reverse;
use std::num::{NonZero, Wrapping};
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

#[derive(Clone, Debug, Search)]
#[search(successors = |at| [IVec2::X, IVec2::Y].map(|step| Tile(at.0 + step)))]
struct Tile(#[search(pack_as([i32; 2]), range = -8..8)] IVec2);

#[test]
fn a_range_on_a_converted_field_gives_a_dense_table() {
    assert_eq!((Tile::IDENTITY, Tile::state_count(&())), (Identity::Indexed, 256));
    let solve = |x, y| Tile(IVec2::new(-2, -2)).search().to(Tile(IVec2::new(x, y))).astar().solve();
    assert_eq!(solve(1, 2).unwrap().cost(), 7);
    assert_eq!(solve(-3, 0).unwrap_err(), Stop::Invalid(Invalid::FieldOutOfRange("0")));
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq)]
    struct Keys: u8 {
        const RED = 1;
        const BLUE = 2;
    }
}

const ROOMS: usize = 5;

#[derive(Clone, Debug, PartialEq, Pack)]
enum Pocket {
    Empty,
    Holding(#[search(pack_as(u8, to = Keys::bits, from = Keys::from_bits_retain))] Keys),
}

/// Visits rooms in any order, and remembers the last two.
#[derive(Clone, Debug, PartialEq, Search)]
#[search(compact, successors = Self::onward, goal = |tour| tour.seen.is_full())]
struct Tour {
    #[search(pack_as(usize, to = |room| room.index(), from = NodeIndex::new), range = 0..ROOMS)]
    room: NodeIndex,
    #[search(pack_as(Vec<usize>, to = |seen| seen.ones().collect(), from = Self::rooms))]
    seen: FixedBitSet,
    #[search(pack_as(Vec<u8>, to = <[u8]>::to_vec))]
    recent: SmallVec<[u8; 2]>,
    pocket: Pocket,
    #[search(ignore, pack_as([f32; 2]))]
    place: Vec2,
}

impl Tour {
    fn rooms(ones: Vec<usize>) -> FixedBitSet {
        let mut rooms = FixedBitSet::with_capacity(ROOMS);
        rooms.extend(ones);
        rooms
    }

    fn enter(&self, room: usize) -> Self {
        let seen = Self::rooms(self.seen.ones().chain([room]).collect());
        Self {
            room: NodeIndex::new(room),
            recent: SmallVec::from_buf([self.room.index() as u8, room as u8]),
            pocket: if seen[3] { Pocket::Holding(Keys::BLUE) } else { Pocket::Empty },
            place: Vec2::new(room as f32 / 3.0, -0.5),
            seen,
        }
    }

    fn onward(&self) -> Vec<Self> {
        self.seen.zeroes().map(|room| self.enter(room)).collect()
    }
}

#[test]
fn foreign_fields_are_stored_and_come_back() {
    let start = Tour {
        room: NodeIndex::new(0),
        seen: Tour::rooms(vec![0]),
        recent: SmallVec::new(),
        pocket: Pocket::Holding(Keys::RED),
        place: Vec2::ZERO,
    };
    let solution = start.search().breadth_first().solve().unwrap();
    assert_eq!((solution.depth(), &solution.states()[0]), (ROOMS - 1, &start));
    for pair in solution.states().windows(2) {
        assert_eq!(pair[0].enter(pair[1].room.index()), pair[1]);
    }

    // After the start come 4 states with one more room. With k more rooms there are
    // C(4, k) sets of rooms, each with k (k - 1) choices of the last two.
    let mut everywhere = start.search().goal(|_| false).breadth_first();
    assert!(matches!(everywhere.solve(), Err(Stop::Exhausted)));
    assert_eq!(everywhere.stats().expanded, 1 + 4 + 6 * 2 + 4 * 6 + 12);
}

type Pointers = (Rc<[u8]>, Arc<str>, Rc<i64>, Arc<[u16]>, Rc<str>, Arc<bool>);

/// Counts from 0 to 3, in every field at once.
#[derive(Clone, Debug, PartialEq, Search)]
#[search(compact, successors = |at| [Everything::of((at.shared.0[0] + 1) % 4)])]
struct Everything {
    shared: Pointers,
    numbers: (NonZero<u8>, NonZero<i128>, Reverse<u32>, Wrapping<i8>),
    time: Duration,
    outcome: Result<Range<u16>, char>,
    #[search(ignore)]
    floats: (u8, f32, [f64; 2], (f32, f64)),
    #[search(ignore)]
    matrix: [[f32; 2]; 2],
    #[search(ignore)]
    points: [(f32, u8); 2],
}

impl Everything {
    fn of(count: u8) -> Self {
        let (text, third) = ("é".repeat(count.into()), f32::from(count) / 3.0);
        Self {
            shared: (
                Rc::new([count, 9]),
                text.as_str().into(),
                Rc::new(-i64::from(count)),
                vec![700; count.into()].into(),
                text.into(),
                Arc::new(count == 2),
            ),
            numbers: (
                NonZero::new(count + 1).unwrap(),
                NonZero::new(i128::MIN + i128::from(count)).unwrap(),
                Reverse(count.into()),
                Wrapping(-1 - count as i8),
            ),
            time: Duration::MAX / (u32::from(count) + 1),
            outcome: if count < 2 { Ok(count.into()..900) } else { Err(count.into()) },
            floats: (count, third, [-0.1, f64::INFINITY], (-third, 1e300)),
            matrix: [[third, 1.0], [2.0, -third]],
            points: [(third, count), (0.5, 7)],
        }
    }
}

#[test]
fn standard_types_are_stored_and_come_back() {
    let solution = Everything::of(0).search().to(Everything::of(3)).breadth_first().solve();
    assert_eq!(solution.unwrap().states(), [0, 1, 2, 3].map(Everything::of));
}

/// An hour on a clock. A float has neither `Eq` nor `Hash`.
#[derive(Clone, Debug, Search)]
#[search(successors = |at| [Hour((at.0 + 5.0) % 12.0)], index = |at| at.0 as usize, index_len = || 12)]
struct Hour(f32);

#[test]
fn an_index_alone_tells_states_apart() {
    assert_eq!(Hour(0.0).search().to(Hour(1.0)).astar().solve().unwrap().cost(), 5);
    // IDA* ends here only if it sees that the path has come round to its start.
    let outcome = Hour(0.0).search().ida_star().solve();
    assert!(matches!(outcome, Err(Stop::Exhausted)));
}
