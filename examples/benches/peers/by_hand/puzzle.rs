//! Knows that the heuristic is consistent, that moves reverse, and that the
//! last tile follows from the others.

use super::{huge_vec, prefetch, trace};
use crate::support::table::Answer;
use search_examples::puzzle::{Board, Frame};

const TILES: u64 = u64::MAX >> 4;
const SIDE: usize = 96;
const BATCH: usize = 16;

/// A cache line of boards, the newest first.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Line([u64; 8]);

/// Expanded boards, each with the cell that the blank came from in place of
/// its last tile. There is no arena.
struct Closed {
    lines: Vec<Line>,
    shift: u32,
    vacancies: usize,
}

impl Closed {
    fn new(bits: u32) -> Self {
        let mut lines = huge_vec(1 << bits);
        lines.resize(1 << bits, Line([0; 8]));
        Self { lines, shift: 64 - bits, vacancies: 6 << bits }
    }

    #[inline(always)]
    fn home(&self, tiles: u64) -> usize {
        let key = tiles & TILES;
        ((key ^ key >> 31).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> self.shift) as usize
    }

    /// The board's entry, or else the line with room for it.
    #[inline(always)]
    fn find(&self, tiles: u64) -> Result<u64, usize> {
        let mut place = self.home(tiles);
        loop {
            let line = &self.lines[place].0;
            if let Some(&entry) = line.iter().find(|&&entry| (entry ^ tiles) & TILES == 0) {
                return Ok(entry);
            }
            if line[7] == 0 {
                return Err(place);
            }
            place = (place + 1) & (self.lines.len() - 1);
        }
    }

    #[inline(always)]
    fn insert(&mut self, entry: u64) -> bool {
        let Err(place) = self.find(entry) else { return false };
        let line = &mut self.lines[place].0;
        line.copy_within(..7, 1);
        line[0] = entry;
        self.vacancies -= 1;
        true
    }

    #[cold]
    fn grow(&mut self) {
        let old = std::mem::replace(self, Self::new(65 - self.shift));
        for entry in old.lines.iter().flat_map(|line| line.0).filter(|&entry| entry != 0) {
            self.insert(entry);
        }
    }
}

/// The bucket gives the distance.
#[derive(Clone, Copy)]
#[repr(C, packed(2))]
struct Open {
    tiles: u64,
    blank: u8,
    came_from: u8,
}

pub fn astar(start: Board, frame: &Frame) -> Answer {
    let (mut closed, mut expanded) = (Closed::new(9), 0);
    // A move leaves the score alone or raises it by two, so two levels are enough.
    let mut levels: [[Vec<Open>; SIDE]; 2] =
        std::array::from_fn(|_| std::array::from_fn(|_| Vec::new()));
    let (mut level, mut least) = (0, usize::from(start.distance));
    levels[0][least].push(Open { tiles: start.tiles, blank: start.blank, came_from: start.blank });
    // One batch is expanded while the slots of the next arrive.
    let (mut batch, mut coming) = (Vec::with_capacity(BATCH), Vec::with_capacity(BATCH));
    let goal = 'search: loop {
        std::mem::swap(&mut batch, &mut coming);
        while coming.len() < BATCH && least < SIDE {
            let Some(Open { tiles, blank, came_from }) = levels[level][least].pop() else {
                least += 1;
                continue;
            };
            prefetch(&closed.lines[closed.home(tiles)]);
            coming.push((Board { tiles, blank, distance: least as u8 }, came_from));
        }
        if batch.is_empty() && coming.is_empty() {
            (level, least) = (1 - level, 0);
        }
        for (board, came_from) in batch.drain(..) {
            if !closed.insert(board.tiles & TILES | u64::from(came_from) << 60) {
                continue;
            }
            if board.distance == 0 {
                break 'search board;
            }
            if closed.vacancies == 0 {
                closed.grow();
            }
            expanded += 1;
            for (_, next) in board.slides(frame).filter(|slide| slide.1.blank != came_from) {
                let rises = next.distance > board.distance;
                levels[level ^ usize::from(rises)][usize::from(next.distance)].push(Open {
                    tiles: next.tiles,
                    blank: next.blank,
                    came_from: board.blank,
                });
            }
            least = least.min(usize::from(board.distance) - 1);
        }
    };
    let moves = trace(goal, |board| {
        let came_from = (closed.find(board.tiles).ok()? >> 60) as u8;
        board.slides(frame).map(|slide| slide.1).find(|before| before.blank == came_from)
    });
    (moves as f64, expanded)
}

pub fn ida_star(start: Board, frame: &Frame) -> Answer {
    /// `slack` is how many more moves may lead away from the goal.
    fn descend(
        board: Board,
        came_from: u8,
        slack: u8,
        frame: &Frame,
        expanded: &mut u64,
        path: &mut Vec<Board>,
    ) -> bool {
        *expanded += 1;
        for (_, next) in board.slides(frame) {
            let left = slack.checked_sub(u8::from(next.distance > board.distance));
            if let Some(left) = left.filter(|_| next.blank != came_from)
                && (next.distance == 0 || descend(next, board.blank, left, frame, expanded, path))
            {
                path.push(next);
                return true;
            }
        }
        false
    }
    let (mut expanded, mut path) = (0, Vec::new());
    (0..).find(|&slack| {
        start.distance == 0 || descend(start, u8::MAX, slack, frame, &mut expanded, &mut path)
    });
    (std::hint::black_box(path).len() as f64, expanded)
}
