//! Names that could clash with the derive's.

/// Shadows what generated code might lean on.
pub mod shadowed {
    /// Not the standard one.
    pub struct Result;
    /// Not the standard one.
    pub struct Option;
    /// Not the standard one.
    pub struct Vec;
    /// Not the standard one.
    pub struct Ok;
    /// Not the standard one.
    pub struct F;
    /// Not the standard one.
    pub mod core {}

    fn state(number: u8) -> Shadowed {
        Shadowed(number)
    }

    /// Its hook calls a function named like a generated variable.
    #[derive(Clone, renamed::Search)]
    #[search(crate = renamed, successors = |at| [state(at.0 + 1)], goal = |at| at.0 == 3)]
    #[search(summary(step: u8, cached, step = |step, _| step + 1), summary(init: u8, recomputed, step = |n, _| n))]
    pub struct Shadowed(#[search(range = 0..9)] pub u8);
}

/// Has no prelude.
#[no_implicit_prelude]
pub mod bare {
    /// Uses most of what the derive can emit.
    #[derive(::core::clone::Clone, ::renamed::Search)]
    #[search(crate = ::renamed, action = u8, error = (), actions = Self::turns, apply = |at, by| Self(at.0 + by))]
    #[search(goal = Self::is_done, prune = |node| node.summary().sum > 9, predecessors = |_| ::core::result::Result::Ok([]))]
    #[search(summary(sum: u8, cached, step = |sum, step| sum + step.action, prefer = less))]
    #[search(summary(odd: bool, recomputed, step = |odd, _| !odd, prefer = equal))]
    pub struct Bare(#[search(range = 0..=20)] pub u8);

    impl Bare {
        fn turns(&self) -> ::core::result::Result<[u8; 1], ()> {
            if self.0 < 10 {
                ::core::result::Result::Ok([2])
            } else {
                ::core::result::Result::Err(())
            }
        }

        fn is_done(&self) -> bool {
            self.0 == 4
        }
    }
}

/// A trait of the user's, with the names that the library's has.
pub trait Game: Sized {
    /// The next states.
    fn successors(&self) -> Option<Self>;
    /// Whether it is over.
    fn is_goal(&self) -> bool;
}

/// Its variants and methods are named like the library's items.
#[derive(Clone, Debug, PartialEq, Eq, Hash, renamed::Search)]
#[search(successors = Self::successors, goal = Self::is_goal, heuristic = Self::heuristic)]
pub enum Phase {
    /// First.
    Action,
    /// Second.
    Cost,
    /// Third.
    Context,
    /// Fourth.
    Summary,
    /// Last.
    Error,
}

impl Game for Phase {
    fn successors(&self) -> Option<Self> {
        let order = [Self::Action, Self::Cost, Self::Context, Self::Summary, Self::Error];
        order.into_iter().skip_while(|phase| phase != self).nth(1)
    }

    fn is_goal(&self) -> bool {
        matches!(self, Self::Error)
    }
}

impl Phase {
    fn heuristic(&self) -> u32 {
        u32::from(!self.is_goal())
    }
}

/// Has raw identifiers throughout.
#[derive(Clone, renamed::Search)]
#[search(successors = |at| [Self { r#type: at.r#type + 1 }], goal = |at| at.r#type == 2)]
#[search(summary(r#loop: u8, cached, step = |r#loop, _| r#loop + 1))]
pub struct r#Raw {
    /// The only field.
    #[search(range = 0..3)]
    pub r#type: u8,
}

#[test]
fn clashing_names_search() {
    assert_eq!(shadowed::Shadowed(0).search().astar().solve().unwrap().summary().step, 3);
    assert_eq!(bare::Bare(0).search().astar().solve().unwrap().summary().sum, 4);
    assert_eq!(Phase::Action.search().astar().solve().unwrap().depth(), 4);
    let solution = Raw { r#type: 0 }.search().astar().solve().unwrap();
    assert_eq!(format!("{:?}", solution.summary()), "RawSummary { loop: 2 }");
}

#[test]
fn a_closure_may_name_an_item_of_its_function() {
    fn is_odd(value: u32) -> bool {
        value % 2 == 1
    }

    #[derive(Clone, PartialEq, Eq, Hash, renamed::Search)]
    #[search(successors = |at| [Count(at.0 + 1)], goal = |at| Some(at.0).is_some_and(is_odd))]
    struct Count(u32);

    assert_eq!(Count(0).search().astar().solve().unwrap().depth(), 1);
}
