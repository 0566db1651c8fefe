//! A heuristic that follows the query's target.

use search_runtime::strategy::AStar;
use search_runtime::{Invalid, Search, SolverTo, Stop};

/// A point on an endless grid. The context is a bound that holds for every target.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Search)]
#[search(context = i32, cost = i32, successors = Self::steps, heuristic = |_, least| *least)]
#[search(heuristic_to = Self::distance)]
struct Point(i32, i32);

impl Point {
    fn steps(&self, _: &i32) -> [(Self, i32); 4] {
        [(1, 0), (0, 1), (-1, 0), (0, -1)].map(|(x, y)| (Point(self.0 + x, self.1 + y), 1))
    }

    fn distance(&self, to: &Self, _: &i32) -> i32 {
        (self.0 - to.0).abs() + (self.1 - to.1).abs()
    }
}

#[test]
fn an_exact_estimate_leads_straight_to_each_new_target() {
    let mut solver: SolverTo<'static, Point, AStar> =
        Point(0, 0).search(0).to(Point(30, 0)).astar();
    assert_eq!(solver.solve().unwrap().cost(), 30);
    assert_eq!(solver.stats().expanded, 30);

    solver.retarget(Point(0, -20));
    assert_eq!(solver.solve().unwrap().cost(), 20);
    assert_eq!(solver.stats().expanded, 20);
}

#[test]
fn the_other_heuristic_is_still_asked() {
    let outcome = Point(0, 0).search(-1).to(Point(3, 0)).astar().solve();
    assert!(matches!(outcome, Err(Stop::Invalid(Invalid::NegativeEstimate))));
    let outcome = Point(0, 0).search(i32::MAX).to(Point(3, 0)).astar().solve();
    assert!(matches!(outcome, Err(Stop::Exhausted)), "the greatest estimate marks a dead end");
}

/// Ten stairs, where a step of one gains 3 and a step of two gains 5. Each stair also has a
/// door to a corridor, which begins at 100 and gains nothing.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
#[search(maximize, cost = u32, successors = Self::steps, heuristic = |_| 1000)]
#[search(heuristic_to = |at, target| 3 * target.0.saturating_sub(at.0))]
struct Stair(u32);

impl Stair {
    fn steps(&self) -> Vec<(Self, u32)> {
        match self.0 {
            at @ 0..9 => vec![(Stair(at + 1), 3), (Stair(at + 2), 5), (Stair(100), 0)],
            9 => vec![(Stair(10), 3)],
            at @ 100..200 => vec![(Stair(at + 1), 0)],
            _ => Vec::new(),
        }
    }
}

#[test]
fn under_maximize_the_lower_of_the_two_bounds_counts() {
    let mut solver = Stair(0).search().to(Stair(10)).astar();
    assert_eq!(solver.solve().unwrap().cost(), 30);
    assert!(
        solver.stats().expanded <= 12,
        "the bound of 1000 alone would expand the whole corridor"
    );
}
