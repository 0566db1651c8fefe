//! Finds the shortest way through a maze with A*, and draws it.
//!
//! `to` names the target of one query. `heuristic_to` estimates the distance between any two
//! cells, so the same type serves every target. The maze is the context, which each hook gets
//! as its last argument.

use search_runtime::{Search, Stop};

const MAZE: [&str; 9] = [
    "#########################",
    "#     #       #         #",
    "# ### # ##### # ####### #",
    "#   #   #   #   #     # #",
    "### ##### # ##### ### # #",
    "#   #     #     # #   # #",
    "# ### ######### # # ### #",
    "#             #   #   # #",
    "#########################",
];

#[derive(Clone, Copy, PartialEq, Eq, Hash, Search)]
#[search(context = &[&str], successors = Self::open_neighbours)]
#[search(heuristic_to = |from, to, _| (from.x.abs_diff(to.x) + from.y.abs_diff(to.y)) as u32)]
struct Cell {
    x: usize,
    y: usize,
}

impl Cell {
    /// The maze has a wall all round, so no step leaves it.
    fn open_neighbours(&self, maze: &[&str]) -> impl Iterator<Item = Cell> {
        let Cell { x, y } = *self;
        [(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)]
            .into_iter()
            .filter(|&(x, y)| maze[y].as_bytes()[x] != b'#')
            .map(|(x, y)| Cell { x, y })
    }
}

fn main() -> Result<(), Stop> {
    let (start, target) = (Cell { x: 1, y: 1 }, Cell { x: 21, y: 7 });
    let path = start.search(&MAZE).to(target).astar().solve()?;

    let mut picture = MAZE.map(|row| row.chars().collect::<Vec<_>>());
    for cell in path.states() {
        picture[cell.y][cell.x] = '.';
    }
    picture[start.y][start.x] = 'S';
    picture[target.y][target.x] = 'T';
    for row in picture {
        println!("{}", String::from_iter(row));
    }
    println!("The shortest way from S to T takes {} steps.", path.cost());
    Ok(())
}
