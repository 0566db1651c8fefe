//! Knows that the heuristic is consistent, that moves reverse, and that the
//! last tile follows from the others.

use super::{huge_vec, prefetch, trace};
use crate::works::Answer;
use search_examples::puzzle::{Board, Frame};

const TILES: u64 = u64::MAX >> 4;
const SIDE: usize = 96;

/// Expanded boards, each with the cell that the blank came from in place of
/// its last tile. There is no arena.
struct Closed {
    slots: Vec<u64>,
    shift: u32,
    vacancies: usize,
}

impl Closed {
    fn new(bits: u32) -> Self {
        let mut slots = huge_vec(1 << bits);
        slots.resize(1 << bits, 0);
        Self { slots, shift: 64 - bits, vacancies: 3 << (bits - 2) }
    }

    #[inline(always)]
    fn home(&self, tiles: u64) -> usize {
        let key = tiles & TILES;
        ((key ^ key >> 31).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> self.shift) as usize
    }

    #[inline(always)]
    fn slot(&mut self, tiles: u64) -> &mut u64 {
        let mut place = self.home(tiles);
        while self.slots[place] != 0 && (self.slots[place] ^ tiles) & TILES != 0 {
            place = (place + 1) & (self.slots.len() - 1);
        }
        &mut self.slots[place]
    }

    #[cold]
    fn grow(&mut self) {
        let old = std::mem::replace(self, Self::new(65 - self.shift));
        self.vacancies /= 2;
        for &entry in old.slots.iter().filter(|&&entry| entry != 0) {
            *self.slot(entry) = entry;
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
    let (mut closed, mut expanded) = (Closed::new(12), 0);
    // A move leaves the score alone or raises it by two, so two levels are enough.
    let mut levels: [[Vec<Open>; SIDE]; 2] =
        std::array::from_fn(|_| std::array::from_fn(|_| Vec::new()));
    let (mut level, mut least) = (0, usize::from(start.distance));
    levels[0][least].push(Open { tiles: start.tiles, blank: start.blank, came_from: start.blank });
    let goal = loop {
        let Some(node) = levels[level][least].pop() else {
            (level, least) = if least + 1 == SIDE { (1 - level, 0) } else { (level, least + 1) };
            continue;
        };
        let bucket = &levels[level][least];
        if let Some(later) = bucket.get(bucket.len().wrapping_sub(3)) {
            prefetch(&closed.slots[closed.home(later.tiles)]);
        }
        let slot = closed.slot(node.tiles);
        if *slot != 0 {
            continue;
        }
        *slot = node.tiles & TILES | u64::from(node.came_from) << 60;
        let board = Board { tiles: node.tiles, blank: node.blank, distance: least as u8 };
        if least == 0 {
            break board;
        }
        closed.vacancies -= 1;
        if closed.vacancies == 0 {
            closed.grow();
        }
        expanded += 1;
        for (_, next) in board.slides(frame).filter(|slide| slide.1.blank != node.came_from) {
            let rises = next.distance > board.distance;
            prefetch(&closed.slots[closed.home(if rises { board.tiles } else { next.tiles })]);
            levels[level ^ usize::from(rises)][usize::from(next.distance)].push(Open {
                tiles: next.tiles,
                blank: next.blank,
                came_from: node.blank,
            });
            least = least.min(next.distance.into());
        }
    };
    let moves = trace(goal, |board| {
        let came_from = (*closed.slot(board.tiles) >> 60) as u8;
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
