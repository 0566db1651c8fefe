//! `legal` screens the steps of a backward search as it does those of a forward one.

use search_runtime::{Search, Stop};

/// A square of an 8 by 8 board. The context lists the walls.
#[derive(Clone, Copy, Debug, Search)]
#[search(context = &[(i8, i8)], successors = Self::around, predecessors = Self::around)]
#[search(legal = Self::is_free)]
struct Square(#[search(range = 0..8)] i8, #[search(range = 0..8)] i8);

impl Square {
    fn around(&self, _: &[(i8, i8)]) -> [Self; 4] {
        [(1, 0), (0, 1), (-1, 0), (0, -1)].map(|(x, y)| Square(self.0 + x, self.1 + y))
    }

    fn is_free(&self, walls: &[(i8, i8)]) -> bool {
        (0..8).contains(&self.0) && (0..8).contains(&self.1) && !walls.contains(&(self.0, self.1))
    }
}

const CORNER: Square = Square(7, 7);
const WALLS: &[(i8, i8)] = &[(3, 0), (3, 1), (3, 2), (3, 3), (3, 4), (5, 7), (5, 6), (6, 6)];

fn squares() -> impl Iterator<Item = Square> {
    (0..64).map(|number| Square(number / 8, number % 8))
}

fn forward_cost(start: Square, target: Square) -> Option<u32> {
    start.search(WALLS).to(target).dijkstra().solve().ok().map(|path| path.cost())
}

#[test]
fn no_backward_search_leaves_an_open_board() {
    let query = || Square(0, 0).search(&[]);
    assert_eq!(query().bidirectional_dijkstra(CORNER).solve().unwrap().cost(), 14);
    let table = CORNER.search(&[]).distances_back().unwrap();
    assert_eq!(table.get(&Square(0, 0), &&[][..]), Some(14));
    let landmarks = query().landmarks(2).unwrap();
    assert_eq!(query().toward(CORNER, &landmarks).astar().solve().unwrap().cost(), 14);
}

#[test]
fn a_backward_table_has_the_legal_squares_only() {
    let table = CORNER.search(WALLS).distances_back().unwrap();
    for square in squares() {
        let expected = forward_cost(square, CORNER).filter(|_| square.is_free(WALLS));
        assert_eq!(table.get(&square, &WALLS), expected, "{square:?}");
    }
}

#[test]
fn a_search_may_start_inside_a_wall() {
    let landmarks = Square(0, 0).search(WALLS).landmarks(3).unwrap();
    for start in squares() {
        let expected = forward_cost(start, CORNER).unwrap();
        let both_ways = start.search(WALLS).bidirectional_dijkstra(CORNER).solve();
        assert_eq!(both_ways.unwrap().cost(), expected, "{start:?}");
        let guided = start.search(WALLS).toward(CORNER, &landmarks).astar().solve();
        assert_eq!(guided.unwrap().cost(), expected, "{start:?}");
    }
}

#[test]
fn a_start_inside_a_wall_is_found_among_other_starts() {
    let query = Square(6, 7).search(&[(6, 7), (7, 6)]).also_from([Square(0, 0)]);
    assert_eq!(query.bidirectional_dijkstra(CORNER).solve().unwrap().cost(), 1);
}

#[test]
fn no_path_ends_inside_a_wall() {
    let outcome = Square(0, 0).search(WALLS).bidirectional_dijkstra(Square(3, 0)).solve();
    assert!(matches!(outcome, Err(Stop::Exhausted)));
}
