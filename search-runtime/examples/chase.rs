//! A hunter chases a guard on patrol, while two doors open and close in turn.
//!
//! A `Replanner` repairs its paths when a door moves, but it serves one target, so a target that
//! has moved needs a new planner. With little time to plan in each frame, it pays to follow the
//! old plan to its end first. A hunter that starts over at each move may never finish a plan.

use search_runtime::{Limit, Limits, Replanner, Search, Stop};

const MAP: [&str; 5] = [
    "...........#............",
    ".########..A..########..",
    ".#......#..#..#......#..",
    ".#.######..B..######.#..",
    "...........#............",
];
const DOORS: [Tile; 2] = [Tile(11, 1), Tile(11, 3)];

/// The context is the letter of the door that is open.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Search)]
#[search(context = u8, successors = Self::around, predecessors = Self::around)]
#[search(legal = |at, open| at.sign().is_some_and(|sign| sign == b'.' || sign == *open))]
#[search(heuristic_to = |from, to, _| from.0.abs_diff(to.0) + from.1.abs_diff(to.1))]
struct Tile(i32, i32);

impl Tile {
    fn around(&self, _: &u8) -> [Tile; 4] {
        [(1, 0), (0, 1), (-1, 0), (0, -1)].map(|(x, y)| Tile(self.0 + x, self.1 + y))
    }

    fn sign(&self) -> Option<u8> {
        MAP.get(self.1 as usize)?.as_bytes().get(self.0 as usize).copied()
    }
}

/// Whether the hunter catches the guard within 200 frames.
fn chase(mut hunter: Tile, finish_plans: bool) -> Result<bool, Stop> {
    let mut planner = Replanner::new(hunter);
    for frame in 0..200 {
        let guard = Tile(14 + (frame / 3 % 18 - 9_i32).abs(), 4);
        let open = if frame / 20 % 2 == 0 { b'A' } else { b'B' };
        if frame % 20 == 0 {
            planner.changed(DOORS.iter().flat_map(|door| door.around(&open)).chain(DOORS));
        }
        if guard != *planner.target() && (!finish_plans || hunter == *planner.target()) {
            planner = Replanner::new(guard);
            planner.set_limits(Limits::new().expanded(8));
        }
        match planner.next_step(&hunter, open) {
            Ok(next) => hunter = next.unwrap_or(hunter),
            Err(Stop::Limit(Limit::Expanded)) => {} // The planner goes on in the next frame.
            Err(stop) => return Err(stop),
        }
        if hunter == guard {
            return Ok(true);
        }
    }
    Ok(false)
}

fn main() -> Result<(), Stop> {
    println!("{}", MAP.join("\n"));
    for (finish_plans, policy) in [(true, "Finishing each plan"), (false, "Planning at each move")]
    {
        let mut caught = 0;
        for start in 0..10 {
            caught += u32::from(chase(Tile(2 * start, 0), finish_plans)?);
        }
        println!("{policy} catches the guard from {caught} of 10 starts.");
    }
    Ok(())
}
