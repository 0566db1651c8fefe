//! Unusual fields, layouts and places of declaration.

use renamed::Search;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Secret(u8);

type Small = u8;

const MOST: Small = 5;

/// Its key is of a private type.
#[derive(Clone, Search)]
#[search(successors = |at| [Self { count: at.count + 1, ..at.clone() }], goal = |at| at.count == MOST, key = |at| at.secret.clone())]
pub struct Keyed {
    secret: Secret,
    count: Small,
}

/// Has private, aliased and conditional fields.
#[derive(Clone, Search)]
#[search(successors = |at| [Self { count: at.count + 1, ..at.clone() }], goal = |at| at.count == MOST)]
pub struct Fields {
    secret: Secret,
    #[search(range = 0..=MOST)]
    count: Small,
    #[cfg(any())]
    absent: Missing,
    #[cfg_attr(all(), search(ignore))]
    weight: f32,
}

impl Fields {
    /// The start.
    #[must_use]
    pub fn new(weight: f32) -> Self {
        Self { secret: Secret(0), count: 0, weight }
    }

    /// The ignored field.
    #[must_use]
    pub fn weight(&self) -> f32 {
        self.weight
    }
}

/// Its fields cannot be borrowed.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Search)]
#[search(successors = |at| [Self(at.0, at.1 + 1)], goal = |at| { at.1 } == 2)]
#[repr(C, packed)]
pub struct Packed(pub u8, pub u64);

/// Has no field.
#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(successors = |_| None, accept = |_| true)]
pub struct Unit;

/// Has no value.
#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(successors = |_| Vec::new())]
pub enum Never {}

macro_rules! counter {
    ($name:ident, $context:ty, $goal:expr, $next:path, $period:expr, $range:expr) => {
        /// Declared by a macro, from fragments.
        #[derive(Clone, Search)]
        #[search(crate = $crate::shapes::runtime, context = $context, successors = $next, goal = $goal)]
        #[search(summary(sum: u32, checkpoint = $period, step = |sum, step, _| sum + step.to.0))]
        pub struct $name(#[search(range = $range)] pub u32);
    };
}

/// The runtime under yet another path.
pub mod runtime {
    pub use renamed::*;
}

fn next(at: &Stamped, _: &str) -> [Stamped; 1] {
    [Stamped(at.0 + 1)]
}

counter!(Stamped, &str, |at, text| at.0 as usize == text.len(), next, MOST, 0..9);

#[test]
fn unusual_shapes_search() {
    #[derive(Clone, PartialEq, Eq, Hash, Search)]
    #[search(context = &mut u8, successors = |at, _| [Local(at.0 + 1)], goal = |at, end| at.0 == *end)]
    struct Local(u8);

    assert_eq!(Local(0).search(&mut 3).astar().solve().unwrap().depth(), 3);
    assert!(Keyed { secret: Secret(0), count: 0 }.search().astar().solve().is_err());
    assert_eq!(Fields::new(f32::NAN).search().astar().solve().unwrap().depth(), 5);
    assert_eq!(Packed(0, 0).search().astar().solve().unwrap().depth(), 2);
    assert_eq!(Unit.search().ida_star().solve().unwrap().depth(), 0);
    assert_eq!(Stamped(0).search("four").astar().solve().unwrap().summary().sum, 10);
}

/// A field of a compact state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, renamed::Pack)]
#[search(crate = renamed)]
pub enum Side<T> {
    /// Has no field.
    Left,
    /// Has one.
    Right(T),
}

fn is_right<T>(side: &Side<T>) -> bool {
    matches!(side, Side::Right(_))
}

/// Compact, generic, and moved in place.
#[derive(Clone, Search)]
#[search(compact, action = T, actions = |_| [T::default()], goal = |row| row.sides.iter().any(is_right))]
#[search(apply_mut = |row, item| row.sides.push(Side::Right(item.clone())), undo = |row, _, ()| { row.sides.pop(); })]
pub struct Row<T: renamed::Pack + Clone + Default> {
    sides: Vec<Side<T>>,
}

/// A compact enum that gains.
#[derive(Clone, Search)]
#[search(compact, maximize, successors = |_| [Self::Full { load: 1 }], heuristic = |_| 1, legal = |_| true)]
pub enum Cart {
    /// Before.
    Empty,
    /// After.
    Full {
        /// What it holds.
        load: u8,
    },
}

#[test]
fn a_generic_state_is_compact() {
    let start = Row { sides: vec![Side::<char>::Left] };
    assert_eq!(start.search().ida_star().solve().unwrap().depth(), 1);
}

/// Keeps one summary until its node is expanded, beside one in another mode.
#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(successors = |at| [Self(at.0 + 1)], goal = |at| at.0 == 4)]
#[search(summary(sum: u32, until_expanded, step = |sum, step| sum + step.to.0))]
#[search(summary(steps: u32, cached, step = |steps, _| steps + 1))]
pub struct Pooled(pub u32);

#[test]
fn a_summary_outlives_the_expansion_of_its_node() {
    let solution = Pooled(0).search().astar().solve().unwrap();
    assert_eq!((solution.summary().sum, solution.summary().steps), (1 + 2 + 3 + 4, 4));
}

/// Has a bounded field beside fields that cannot be packed, which only `layers()` would mind.
#[derive(Clone, Search)]
#[search(successors = |at| [at.clone()])]
pub struct Unpackable<T: Clone> {
    #[search(range = 0..=MOST)]
    count: Small,
    #[search(ignore)]
    rest: (T, &'static str, Option<Box<Self>>),
    #[search(ignore)]
    rule: for<'a> fn(&'a str) -> &'a str,
    #[search(ignore)]
    shown: &'static dyn core::fmt::Debug,
}

impl<T: Clone> Unpackable<T> {
    /// Whether the ignored fields say anything.
    #[must_use]
    pub fn is_blank(&self) -> bool {
        (self.rule)(self.rest.1).is_empty() && format!("{:?}", self.shown).is_empty()
    }
}
