//! Types that a `macro_rules!` declares. Each fragment keeps its grouping, as in any other code.
#![cfg(test)]

use renamed::{Invalid, Pack, Search, Stop};

/// The cost of one step whose `successors` hook has this body. The matcher is given its fragments.
macro_rules! step_cost {
    (($($matcher:tt)*) = ($($fragments:tt)*) => $($body:tt)*) => {{
        macro_rules! declare {
            ($($matcher)*) => {
                #[derive(Clone, PartialEq, Eq, Hash, Search)]
                #[search(cost = i32, goal = |at| at.0, successors = |_| [(Road(true), $($body)*)])]
                struct Road(bool);
            };
        }
        declare!($($fragments)*);
        Road(false).search().dijkstra().solve().unwrap().cost()
    }};
}

#[derive(PartialEq)]
struct Toll<T>(T);

struct Booth {
    price: fn() -> i32,
}

const BOOTH: Booth = Booth { price: || 7 };

struct Lanes<T, const N: usize>(T);

impl<T, const N: usize> Lanes<T, N> {
    fn count(self) -> i32 {
        drop(self.0);
        N.try_into().unwrap()
    }
}

#[test]
fn an_expression_stays_whole() {
    assert_eq!(step_cost!(($x:expr) = (1 + 2) => $x * 10), 30);
    assert_eq!(step_cost!(($x:expr) = (1 + 2) => 10 - $x), 7);
    assert_eq!(step_cost!(($x:expr) = (1 - 2) => -$x), 1);
    assert_eq!(step_cost!(($x:expr) = (1 + 2) => vec![$x * 10, $x].iter().sum::<i32>()), 33);
    assert_eq!(step_cost!(($x:expr) = (1..4) => $x.sum::<i32>()), 6);
    assert_eq!(step_cost!(($f:expr) = (|n: i32| n + 1) => $f(4)), 5);
    assert_eq!(step_cost!(($f:expr) = (BOOTH.price) => $f()), 7);
    assert_eq!(step_cost!(($x:expr) = (Booth { price: || 1 }) => match $x { b => (b.price)() }), 1);
    assert_eq!(step_cost!(($x:expr) = (if BOOTH.price as usize > 0 { 2 } else { 3 }) => $x * 4), 8);
    assert_eq!(step_cost!(($n:expr) = (1 + 2) => Lanes::<u8, $n>(0).count()), 3);
    assert_eq!(step_cost!(($x:expr) = (1 + 2) => i32::from(stringify!($x) == "1 + 2")), 1);
}

#[test]
fn other_fragments_stay_whole() {
    assert_eq!(step_cost!(($x:literal) = (-3_i32) => $x.pow(2)), 9);
    assert_eq!(step_cost!(($x:literal) = (-3) => i32::from(matches!(-1, $x..=0))), 1);
    assert_eq!(step_cost!(($p:pat) = (1 | 2) => if let n @ $p = 2 { n } else { 0 }), 2);
    assert_eq!(step_cost!(($p:pat) = (1..=5) => i32::from(matches!(&4, &$p))), 1);
    assert_eq!(step_cost!(($t:ty) = (usize) => i32::from(BOOTH.price as $t < 1)), 0);
    assert_eq!(step_cost!(($t:ty) = (dyn Fn() -> i32 + Send) => { let f: &$t = &|| 6; f() }), 6);
    assert_eq!(step_cost!(($p:path) = (Toll<i32>) => $p(4).0), 4);
    assert_eq!(step_cost!(($s:stmt, $n:ident) = (let n = 1 + 2, n) => { $s; $n * 2 }), 6);
    assert_eq!(step_cost!(($i:item, $f:ident) = (fn f() -> i32 { 5 }, f) => { $i $f() }), 5);
}

#[test]
fn every_kind_of_key_keeps_the_grouping() {
    macro_rules! declare {
        ($three:expr, $goal:meta, $pair:pat) => {
            #[derive(Clone, Debug, Search)]
            #[search(compact, $goal, cost = f64, epsilon = 0.0 * $three as f64, action = [u8; $three * 2])]
            #[search(successors = |at| [([0; 6], Counter(at.0 + 1, at.1.clone()), 1.0)])]
            #[search(heuristic = |_| f64::from(3 - $three))]
            #[search(summary(
                sum: Result<u8, u8>,
                checkpoint = 4 - $three,
                init = |_| Ok($three * 2),
                step = |$pair, _| Ok(1),
                prefer = any,
            ))]
            #[search(summary(total: u8, cached, step = |total, _| total + $three * 2, prefer = less))]
            #[search(prune = |node| node.summary().total > $three * 20)]
            struct Counter(#[search(range = 0..$three * 2)] u8, Wheel);

            #[derive(Clone, Debug, PartialEq, Pack)]
            struct Wheel {
                spokes: [u8; $three * 2],
                #[search(pack_as(u8, to = |turns| turns * $three, from = |stored| stored / 3))]
                turns: u8,
            }
        };
    }
    declare!(1 + 2, goal = |at| at.0 == 5, Ok(_) | Err(_));

    let wheel = Wheel { spokes: [1; 6], turns: 10 };
    let path = Counter(0, wheel.clone()).search().astar().solve().unwrap();
    assert_eq!((path.summary().total, &path.states()[5].1), (30, &wheel));
    let outside = Counter(6, wheel).search().astar().solve().map(|path| path.depth());
    assert_eq!(outside, Err(Stop::Invalid(Invalid::FieldOutOfRange("0"))));
}

#[test]
fn fragments_may_make_up_the_type_itself() {
    macro_rules! declare {
        ($visibility:vis, $life:lifetime, $bound:path, $text:ty, $list:ty, $context:ty) => {
            #[derive(Clone, PartialEq, Eq, Hash, Search)]
            #[search(context = &$context, goal = |word, is_goal| is_goal(word.0))]
            #[search(successors = |word, _| [Word(&word.0[1..], word.1.clone())])]
            $visibility struct Word<$life, T: $bound + Clone + Eq + std::hash::Hash>($text, $list);
        };
    }
    declare!(pub(crate), 'a, Into<u32>, &'a str, Vec<T>, dyn Fn(&str) -> bool + Send);

    let path = Word("four", vec![1_u8]).search(&str::is_empty).breadth_first().solve().unwrap();
    assert_eq!(path.depth(), 4);
}
