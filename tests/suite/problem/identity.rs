//! What makes two states the same.

use crate::support::*;
use search_runtime::{Identity, Problem, Search};
use std::cell::Cell;
use std::hash::{BuildHasherDefault, Hash, Hasher};

macro_rules! states {
    ($query:expr) => {{
        let sizes = [How::BreadthFirst, How::DepthFirst, How::Dijkstra]
            .map(|how| how.on($query).drain().2.expanded);
        assert!(sizes.iter().all(|&size| size == sizes[0]));
        sizes[0]
    }};
}

#[test]
fn ignored_fields_and_keys_merge_states() {
    #[derive(Clone, Search)]
    #[search(successors = |at| [Carrying { place: (at.place + 1) % 5, steps: at.steps + 1.0 }])]
    struct Carrying {
        place: u8,
        #[search(ignore)]
        steps: f64,
    }

    #[derive(Clone, Search)]
    #[search(successors = |at| [Mirrored((at.0 + 1) % 4, at.1), Mirrored(at.0, (at.1 + 1) % 4)])]
    #[search(key = |at| (at.0.min(at.1), at.0.max(at.1)))]
    struct Mirrored(u8, u8);

    #[derive(Clone, Search)]
    #[search(successors = |word| [Prefixed(format!("{}a", word.0))], key = |word| &word.0[..word.0.len().min(3)])]
    struct Prefixed(String);

    assert_eq!(states!(Carrying { place: 0, steps: 0.0 }.search()), 5);
    assert_eq!(states!(Mirrored(0, 0).search()), 10);
    assert_eq!(states!(Prefixed(String::new()).search()), 4);
}

#[derive(Clone, Search)]
#[search(successors = Self::all_others)]
enum Signal {
    Off,
    Dial(#[search(range = -2..=2)] i8, #[search(range = 'a'..'d')] char),
    Bank {
        #[search(range = 1..4)]
        levels: [u8; 2],
        #[search(range = 0..2)]
        is_on: bool,
        #[search(ignore)]
        _note: &'static str,
    },
}

impl Signal {
    fn all_others(&self) -> Vec<Self> {
        let dials =
            (-2..=2).flat_map(|turn| ('a'..'d').map(move |letter| Self::Dial(turn, letter)));
        let banks = (0..18).map(|n| Self::Bank {
            levels: [n % 3 + 1, n / 3 % 3 + 1],
            is_on: n >= 9,
            _note: "",
        });
        dials.chain(banks).chain([Self::Off]).collect()
    }
}

#[test]
fn bounded_fields_number_the_states_without_a_gap() {
    let mut indices: Vec<usize> =
        Signal::Off.all_others().iter().map(|state| Signal::state_index(state, &())).collect();
    indices.sort();
    assert!(indices.into_iter().eq(0..34));
    assert_eq!((Signal::IDENTITY, Signal::state_count(&())), (Identity::Indexed, 34));
    assert_eq!(states!(Signal::Off.search()), 34);
}

#[test]
fn wide_ranges_are_hashed_and_never_collide() {
    #[derive(Clone, Search)]
    #[search(successors = |at| (0..N).map(|word| Words(std::array::from_fn(|other| at.0[other] ^ u64::from(other == word) << 31))))]
    struct Words<const N: usize>(#[search(range = 0..1 << 32)] [u64; N]);

    assert_eq!((Words::<2>::IDENTITY, Words::<5>::IDENTITY), (Identity::Hashed, Identity::Hashed));
    assert_eq!((states!(Words([0; 2]).search()), states!(Words([0; 5]).search())), (4, 32));
}

thread_local! {
    static COMPARISONS: Cell<u64> = const { Cell::new(0) };
    static HASHES: Cell<u64> = const { Cell::new(0) };
    static CLONES: Cell<u64> = const { Cell::new(0) };
}

/// Owns memory, and counts what is done to it.
#[derive(Eq, Search)]
#[search(context = u32, successors = |n, shift| [1, 2].map(|turn| Counted(Box::new(((*n.0 >> shift) * 2 + turn) << shift))))]
struct Counted(Box<u64>);

impl PartialEq for Counted {
    fn eq(&self, other: &Self) -> bool {
        COMPARISONS.set(COMPARISONS.get() + 1);
        self.0 == other.0
    }
}

impl Hash for Counted {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        HASHES.set(HASHES.get() + 1);
        hasher.write_u64(*self.0);
    }
}

impl Clone for Counted {
    fn clone(&self) -> Self {
        CLONES.set(CLONES.get() + 1);
        Self(self.0.clone())
    }
}

#[derive(Default)]
struct Unmixed(u64);

impl Hasher for Unmixed {
    fn write(&mut self, bytes: &[u8]) {
        self.0 = u64::from_ne_bytes(bytes.try_into().unwrap());
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

#[test]
fn a_state_is_hashed_once_and_poor_bits_cause_no_collisions() {
    let limits = search_runtime::Limits::new().generated(100_000);
    for shift in [0, 16, 32, 44] {
        for is_unmixed in [false, true] {
            let query = Counted(Box::new(0)).search(shift).limits(limits);
            [&COMPARISONS, &HASHES, &CLONES].iter().for_each(|counter| counter.set(0));
            let stop = match is_unmixed {
                true => {
                    query.hasher(BuildHasherDefault::<Unmixed>::default()).dijkstra().solve().err()
                }
                false => query.dijkstra().solve().err(),
            };
            assert!(stop.is_some() && COMPARISONS.get() < 100, "{} comparisons", COMPARISONS.get());
            // The start, and the two children that the limit holds back.
            assert_eq!((HASHES.get(), CLONES.get()), (100_003, 1));
        }
    }
}
