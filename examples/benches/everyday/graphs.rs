//! Domains whose states are small values.

use fastrand::Rng;
use search_runtime::{Pack, Search};
use std::rc::Rc;

/// A square map with scattered walls, and where to go on it.
struct Trip {
    is_open: Rc<Vec<Vec<bool>>>,
    target: (i32, i32),
}

impl Trip {
    /// Pairs of open cells at most `reach` apart along each axis.
    fn random(count: usize, reach: i32) -> Vec<((i32, i32), Self)> {
        const SIDE: i32 = 400;
        let mut rng = Rng::with_seed(3);
        let is_open =
            Rc::new((0..SIDE).map(|_| (0..SIDE).map(|_| rng.u8(..10) > 1).collect()).collect());
        let pair = || {
            let start = (rng.i32(0..SIDE), rng.i32(0..SIDE));
            let target = (start.0 + rng.i32(-reach..=reach), start.1 + rng.i32(-reach..=reach));
            (start, Self { is_open: Rc::clone(&is_open), target })
        };
        // With open cells all round, neither end is likely to be walled in.
        let is_clear = |trip: &Self, (x, y): (i32, i32)| {
            (0..9).all(|near| trip.is_open((x + near % 3 - 1, y + near / 3 - 1)))
        };
        std::iter::repeat_with(pair)
            .filter(|(start, trip)| is_clear(trip, *start) && is_clear(trip, trip.target))
            .take(count)
            .collect()
    }

    fn is_open(&self, (x, y): (i32, i32)) -> bool {
        self.is_open.get(y as usize).and_then(|row| row.get(x as usize)) == Some(&true)
    }
}

/// Sort four kinds of animal into four rooms off a hall. Steps cost 1 to 12,000.
pub mod burrow {
    use super::*;

    const HALL: usize = 11;
    const STOPS: [usize; 7] = [0, 1, 3, 5, 7, 9, 10];

    domain! {
        dijkstra,
        plain {
            #[derive(Clone, PartialEq, Eq, Hash, Search)]
            #[search(context = &(), goal = Self::is_goal)]
            #[search(successors = Self::successors, cost = u32)]
            struct State([u8; 27]);
        }
        #[cfg(feature = "cluster")]
        shared {
            #[derive(Clone, PartialEq, Eq, Hash, Search, serde::Serialize, serde::Deserialize)]
            #[search(context = &(), goal = Self::is_goal)]
            #[search(successors = Self::successors, cost = u32)]
            struct State([u8; 27]);
        }
        compact {
            #[derive(Clone, Search)]
            #[search(context = &(), goal = Self::is_goal)]
            #[search(compact, successors = Self::successors, cost = u32)]
            struct State(#[search(range = 0..5)] [u8; 27]);
        };
        {
            fn queries() -> Vec<(State, ())> {
                let burrow = |rooms: [u8; 16]| std::array::from_fn(|cell| cell.checked_sub(HALL).map_or(0, |cell| rooms[cell] - b'0'));
                [*b"4432132431132241", *b"3442432112133124"].map(|rooms| (State(burrow(rooms)), ())).into()
            }

            impl State {
                fn walk(&self, from: usize, to: usize, (room, depth): (usize, usize)) -> Option<(Self, u32)> {
                    let (door, stop) = (2 + 2 * room, from.min(to));
                    let is_clear = (door.min(stop)..=door.max(stop)).all(|cell| cell == from || self.0[cell] == 0);
                    let mut next = self.clone();
                    next.0.swap(from, to);
                    let steps = (door.abs_diff(stop) + depth + 1) as u32;
                    is_clear.then(|| (next, steps * 10_u32.pow(u32::from(self.0[from]) - 1)))
                }

                fn successors(&self, _: &()) -> Vec<(Self, u32)> {
                    let mut successors = Vec::new();
                    for room in 0..4 {
                        let (first, kind) = (HALL + 4 * room, room as u8 + 1);
                        let cells = &self.0[first..first + 4];
                        let free = cells.iter().take_while(|&&cell| cell == 0).count();
                        if cells[free..].iter().any(|&cell| cell != kind) {
                            successors.extend(STOPS.iter().filter_map(|&stop| self.walk(first + free, stop, (room, free))));
                        } else if free > 0 {
                            let own = STOPS.iter().filter(|&&stop| self.0[stop] == kind);
                            successors.extend(own.filter_map(|&stop| self.walk(stop, first + free - 1, (room, free - 1))));
                        }
                    }
                    successors
                }

                fn is_goal(&self, _: &()) -> bool {
                    (0..16).all(|cell| usize::from(self.0[HALL + cell]) == cell / 4 + 1)
                }
            }
        }
    }
}

/// Cross a field of tolls, with at least four and at most ten steps between turns.
pub mod cart {
    use super::*;

    const SIDE: usize = 141;

    #[derive(Clone, Copy, PartialEq, Eq, Hash, Pack)]
    enum Heading {
        North,
        East,
        South,
        West,
    }

    domain! {
        dijkstra,
        plain {
            #[derive(Clone, PartialEq, Eq, Hash, Search)]
            #[search(context = &Vec<Vec<u32>>, goal = Self::is_goal)]
            #[search(successors = Self::successors, cost = u32)]
            struct State { x: usize, y: usize, heading: Heading, run: u8 }
        }
        ranges {
            #[derive(Clone, Search)]
            #[search(context = &Vec<Vec<u32>>, goal = Self::is_goal)]
            #[search(successors = Self::successors, cost = u32)]
            struct State {
                #[search(range = 0..SIDE)] x: usize,
                #[search(range = 0..SIDE)] y: usize,
                heading: Heading,
                #[search(range = 0..=10)] run: u8,
            }
        };
        {
            fn queries() -> Vec<(State, Vec<Vec<u32>>)> {
                let mut rng = Rng::with_seed(4);
                let tolls = (0..SIDE).map(|_| (0..SIDE).map(|_| rng.u32(1..10)).collect()).collect();
                vec![(State { x: 0, y: 0, heading: Heading::East, run: 0 }, tolls)]
            }

            impl State {
                fn successors(&self, tolls: &[Vec<u32>]) -> Vec<(Self, u32)> {
                    use Heading::*;
                    let mut successors = Vec::new();
                    for (heading, dx, dy) in [(North, 0, -1), (East, 1, 0), (South, 0, 1), (West, -1, 0)] {
                        let run = match (heading as u8).abs_diff(self.heading as u8) {
                            0 if self.run < 10 => self.run + 1,
                            1 | 3 if self.run >= 4 => 1,
                            _ => continue,
                        };
                        let (x, y) = (self.x.wrapping_add_signed(dx), self.y.wrapping_add_signed(dy));
                        if x < SIDE && y < SIDE {
                            successors.push((Self { x, y, heading, run }, tolls[y][x]));
                        }
                    }
                    successors
                }

                fn is_goal(&self, _: &[Vec<u32>]) -> bool {
                    (self.x, self.y) == (SIDE - 1, SIDE - 1) && self.run >= 4
                }
            }
        }
    }
}

/// Many walks of a few steps each, in four directions.
pub mod short_trips {
    use super::*;

    domain! {
        astar,
        plain {
            #[derive(Clone, PartialEq, Eq, Hash, Search)]
            #[search(context = &Trip, goal = Self::is_goal, heuristic = Self::estimate)]
            #[search(successors = Self::successors, cost = u32)]
            struct State(i32, i32);
        };
        {
            fn queries() -> Vec<(State, Trip)> {
                Trip::random(30_000, 10).into_iter().map(|((x, y), trip)| (State(x, y), trip)).collect()
            }

            impl State {
                fn successors(&self, trip: &Trip) -> Vec<(Self, u32)> {
                    let cells = [(1, 0), (0, 1), (-1, 0), (0, -1)].map(|(dx, dy)| (self.0 + dx, self.1 + dy));
                    cells.into_iter().filter(|&cell| trip.is_open(cell)).map(|(x, y)| (Self(x, y), 1)).collect()
                }

                fn estimate(&self, trip: &Trip) -> u32 {
                    self.0.abs_diff(trip.target.0) + self.1.abs_diff(trip.target.1)
                }

                fn is_goal(&self, trip: &Trip) -> bool {
                    (self.0, self.1) == trip.target
                }
            }
        }
    }
}

/// Walks across the map, in eight directions.
pub mod long_trips {
    use super::*;

    domain! {
        astar,
        plain {
            #[derive(Clone, PartialEq, Eq, Hash, Search)]
            #[search(context = &Trip, goal = Self::is_goal, heuristic = Self::estimate)]
            #[search(successors = Self::successors, cost = u32)]
            struct State(i32, i32);
        }
        ranges {
            #[derive(Clone, Search)]
            #[search(context = &Trip, goal = Self::is_goal, heuristic = Self::estimate)]
            #[search(successors = Self::successors, cost = u32)]
            struct State(#[search(range = 0..400)] i32, #[search(range = 0..400)] i32);
        };
        {
            fn queries() -> Vec<(State, Trip)> {
                Trip::random(200, 400).into_iter().map(|((x, y), trip)| (State(x, y), trip)).collect()
            }

            impl State {
                fn successors(&self, trip: &Trip) -> Vec<(Self, u32)> {
                    let mut successors = Vec::new();
                    for (dx, dy) in [(1, 0), (0, 1), (-1, 0), (0, -1), (1, 1), (1, -1), (-1, 1), (-1, -1)] {
                        let (x, y) = (self.0 + dx, self.1 + dy);
                        if trip.is_open((x, y)) {
                            successors.push((Self(x, y), if dx * dy == 0 { 1000 } else { 1414 }));
                        }
                    }
                    successors
                }

                fn estimate(&self, trip: &Trip) -> u32 {
                    let (dx, dy) = (self.0.abs_diff(trip.target.0), self.1.abs_diff(trip.target.1));
                    1000 * dx.max(dy) + 414 * dx.min(dy)
                }

                fn is_goal(&self, trip: &Trip) -> bool {
                    (self.0, self.1) == trip.target
                }
            }
        }
    }
}

/// The cheapest fare in a dense random network.
pub mod flights {
    use super::*;

    const AIRPORTS: usize = 10_000;

    struct Booking {
        fares: Rc<Vec<Vec<(usize, u32)>>>,
        to: usize,
    }

    domain! {
        dijkstra,
        plain {
            #[derive(Clone, PartialEq, Eq, Hash, Search)]
            #[search(context = &Booking, goal = Self::is_goal)]
            #[search(successors = Self::successors, cost = u32)]
            struct State(usize);
        }
        ranges {
            #[derive(Clone, Search)]
            #[search(context = &Booking, goal = Self::is_goal)]
            #[search(successors = Self::successors, cost = u32)]
            struct State(#[search(range = 0..AIRPORTS)] usize);
        };
        {
            fn queries() -> Vec<(State, Booking)> {
                let mut rng = Rng::with_seed(5);
                let leaving = |_| (0..60).map(|_| (rng.usize(..AIRPORTS), rng.u32(1..1000))).collect();
                let fares = Rc::new((0..AIRPORTS).map(leaving).collect());
                let booking = |from| (State(from), Booking { fares: Rc::clone(&fares), to: AIRPORTS - 1 - from });
                (0..50).map(booking).collect()
            }

            impl State {
                fn successors(&self, booking: &Booking) -> Vec<(Self, u32)> {
                    booking.fares[self.0].iter().map(|&(to, fare)| (Self(to), fare)).collect()
                }

                fn is_goal(&self, booking: &Booking) -> bool {
                    self.0 == booking.to
                }
            }
        }
    }
}

/// Visit every town, with a spanning tree of the rest as the estimate.
pub mod tour {
    use super::*;

    const TOWNS: usize = 18;

    domain! {
        astar,
        plain {
            #[derive(Clone, PartialEq, Eq, Hash, Search)]
            #[search(context = &Vec<Vec<u32>>, goal = Self::is_goal, heuristic = Self::estimate)]
            #[search(successors = Self::successors, cost = u32)]
            struct State { left: u32, at: usize }
        }
        #[cfg(feature = "cluster")]
        shared {
            #[derive(Clone, PartialEq, Eq, Hash, Search, serde::Serialize, serde::Deserialize)]
            #[search(context = &Vec<Vec<u32>>, goal = Self::is_goal, heuristic = Self::estimate)]
            #[search(successors = Self::successors, cost = u32)]
            struct State { left: u32, at: usize }
        }
        ranges {
            #[derive(Clone, Search)]
            #[search(context = &Vec<Vec<u32>>, goal = Self::is_goal, heuristic = Self::estimate)]
            #[search(successors = Self::successors, cost = u32)]
            struct State {
                #[search(range = 0..1 << TOWNS)] left: u32,
                #[search(range = 0..TOWNS)] at: usize,
            }
        };
        {
            fn queries() -> Vec<(State, Vec<Vec<u32>>)> {
                let mut rng = Rng::with_seed(6);
                let map = |_| {
                    let towns: Vec<(f64, f64)> = (0..TOWNS).map(|_| (rng.f64(), rng.f64())).collect();
                    let row = |a: &(f64, f64)| towns.iter().map(|b| (1e3 * (a.0 - b.0).hypot(a.1 - b.1)) as u32).collect();
                    (State { left: (1 << TOWNS) - 2, at: 0 }, towns.iter().map(row).collect())
                };
                (0..40).map(map).collect()
            }

            impl State {
                fn towns_left(&self) -> impl Iterator<Item = usize> {
                    (0..TOWNS).filter(|town| self.left >> town & 1 == 1)
                }

                fn successors(&self, roads: &[Vec<u32>]) -> Vec<(Self, u32)> {
                    self.towns_left().map(|at| (Self { left: self.left ^ 1 << at, at }, roads[self.at][at])).collect()
                }

                fn estimate(&self, roads: &[Vec<u32>]) -> u32 {
                    let mut outside: Vec<(u32, usize)> = self.towns_left().map(|town| (roads[self.at][town], town)).collect();
                    let mut total = 0;
                    while let Some(nearest) = (0..outside.len()).min_by_key(|&place| outside[place]) {
                        let (length, town) = outside.swap_remove(nearest);
                        outside.iter_mut().for_each(|other| other.0 = other.0.min(roads[town][other.1]));
                        total += length;
                    }
                    total
                }

                fn is_goal(&self, _: &[Vec<u32>]) -> bool {
                    self.left == 0
                }
            }
        }
    }
}
