//! Puzzles whose states are structs that own memory.

use fastrand::Rng;
use search_runtime::{Pack, Search};
use std::collections::BTreeSet;

/// Carry everything to the top floor, and leave no chip beside a strange generator.
pub mod lift {
    use super::*;

    #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Pack)]
    #[cfg_attr(feature = "cluster", derive(serde::Serialize, serde::Deserialize))]
    enum Item {
        Chip(u8),
        Generator(u8),
    }

    /// Two items, which may be one, and the floor that they go to.
    type Ride = ([Item; 2], usize);

    domain! {
        bfs,
        plain {
            #[derive(Clone, PartialEq, Eq, Hash, Search)]
            #[search(context = &(), goal = Self::is_goal)]
            #[search(successors = Self::successors)]
            struct State { lift: usize, floors: Vec<BTreeSet<Item>> }
        }
        #[cfg(feature = "cluster")]
        shared {
            #[derive(Clone, PartialEq, Eq, Hash, Search, serde::Serialize, serde::Deserialize)]
            #[search(context = &(), goal = Self::is_goal)]
            #[search(successors = Self::successors)]
            struct State { lift: usize, floors: Vec<BTreeSet<Item>> }
        }
        compact {
            #[derive(Clone, Search)]
            #[search(context = &(), goal = Self::is_goal)]
            #[search(compact, successors = Self::successors)]
            struct State { lift: usize, floors: Vec<BTreeSet<Item>> }
        }
        in_place {
            #[derive(Clone, Search)]
            #[search(context = &(), goal = Self::is_goal)]
            #[search(compact, action = Ride, actions = Self::moves)]
            #[search(apply_mut = Self::make, undo = Self::unmake, legal = Self::is_legal)]
            struct State { lift: usize, floors: Vec<BTreeSet<Item>> }
        };
        {
            fn queries() -> Vec<(State, ())> {
                let mut floors = vec![BTreeSet::new(); 4];
                for (element, chip_floor) in (0..).zip([0, 0, 0, 1, 1]) {
                    floors[0].insert(Item::Generator(element));
                    floors[chip_floor].insert(Item::Chip(element));
                }
                vec![(State { lift: 0, floors }, ())]
            }

            impl State {
                fn moves(&self, _: &()) -> Vec<Ride> {
                    let (here, mut rides) = (&self.floors[self.lift], Vec::new());
                    for to in [self.lift + 1, self.lift.wrapping_sub(1)].into_iter().filter(|&to| to < 4) {
                        for &first in here {
                            rides.extend(here.range(first..).map(|&second| ([first, second], to)));
                        }
                    }
                    rides
                }

                fn make(&mut self, &(items, to): &Ride, _: &()) -> usize {
                    for item in items {
                        self.floors[self.lift].remove(&item);
                        self.floors[to].insert(item);
                    }
                    std::mem::replace(&mut self.lift, to)
                }

                fn unmake(&mut self, ride: &Ride, from: usize, world: &()) {
                    self.make(&(ride.0, from), world);
                }

                fn is_legal(&self, _: &()) -> bool {
                    self.floors.iter().all(|floor| {
                        let is_shielded = |item: &Item| match *item {
                            Item::Chip(element) => floor.contains(&Item::Generator(element)),
                            Item::Generator(_) => true,
                        };
                        !matches!(floor.last(), Some(Item::Generator(_))) || floor.iter().all(is_shielded)
                    })
                }

                fn successors(&self, world: &()) -> Vec<Self> {
                    let mut successors = Vec::new();
                    for action in self.moves(world) {
                        let mut next = self.clone();
                        next.make(&action, world);
                        if next.is_legal(world) {
                            successors.push(next);
                        }
                    }
                    successors
                }

                fn is_goal(&self, _: &()) -> bool {
                    self.floors[..3].iter().all(BTreeSet::is_empty)
                }
            }
        }
    }
}

/// Push crates onto their marks, a step at a time.
pub mod crates {
    use super::*;

    const ROOM: [&str; 8] = [
        "########", "#   #  #", "# $  $ #", "# .#.  #", "#  @ # #", "# $. $ #", "#   .  #",
        "########",
    ];

    struct Room {
        walls: BTreeSet<(i32, i32)>,
        marks: BTreeSet<(i32, i32)>,
    }

    fn cells(sign: char) -> BTreeSet<(i32, i32)> {
        let row = |(y, row): (i32, &'static str)| {
            row.match_indices(sign).map(move |(x, _)| (x as i32, y))
        };
        (0..).zip(ROOM).flat_map(row).collect()
    }

    type Way = (i32, i32);

    domain! {
        bfs,
        plain {
            #[derive(Clone, PartialEq, Eq, Hash, Search)]
            #[search(context = &Room, goal = Self::is_goal)]
            #[search(successors = Self::successors)]
            struct State { keeper: (i32, i32), crates: BTreeSet<(i32, i32)> }
        }
        compact {
            #[derive(Clone, Search)]
            #[search(context = &Room, goal = Self::is_goal)]
            #[search(compact, successors = Self::successors)]
            struct State { keeper: (i32, i32), crates: BTreeSet<(i32, i32)> }
        }
        in_place {
            #[derive(Clone, Search)]
            #[search(context = &Room, goal = Self::is_goal)]
            #[search(compact, action = Way, actions = Self::moves)]
            #[search(apply_mut = Self::make, undo = Self::unmake)]
            struct State { keeper: (i32, i32), crates: BTreeSet<(i32, i32)> }
        };
        {
            fn queries() -> Vec<(State, Room)> {
                let start = State { keeper: (3, 4), crates: cells('$') };
                vec![(start, Room { walls: cells('#'), marks: cells('.') })]
            }

            impl State {
                fn ahead(&self, way: &Way, steps: i32) -> (i32, i32) {
                    (self.keeper.0 + steps * way.0, self.keeper.1 + steps * way.1)
                }

                fn moves(&self, room: &Room) -> Vec<Way> {
                    let is_free = |cell| !room.walls.contains(&cell) && !self.crates.contains(&cell);
                    let is_open = |way: &Way| {
                        let next = self.ahead(way, 1);
                        is_free(next) || (self.crates.contains(&next) && is_free(self.ahead(way, 2)))
                    };
                    [(1, 0), (0, 1), (-1, 0), (0, -1)].into_iter().filter(is_open).collect()
                }

                fn make(&mut self, way: &Way, _: &Room) -> bool {
                    self.keeper = self.ahead(way, 1);
                    self.crates.remove(&self.keeper) && self.crates.insert(self.ahead(way, 1))
                }

                fn unmake(&mut self, way: &Way, has_pushed: bool, _: &Room) {
                    if has_pushed {
                        self.crates.remove(&self.ahead(way, 1));
                        self.crates.insert(self.keeper);
                    }
                    self.keeper = self.ahead(way, -1);
                }

                fn successors(&self, world: &Room) -> Vec<Self> {
                    let mut successors = Vec::new();
                    for action in self.moves(world) {
                        let mut next = self.clone();
                        next.make(&action, world);
                        successors.push(next);
                    }
                    successors
                }

                fn is_goal(&self, room: &Room) -> bool {
                    self.crates == room.marks
                }
            }
        }
    }
}

/// Slide cars until the first reaches the exit.
pub mod rush_hour {
    use super::*;

    #[derive(Clone, PartialEq, Eq, Hash, Pack)]
    struct Car {
        x: i8,
        y: i8,
        len: i8,
        is_across: bool,
    }

    impl Car {
        fn cell(&self, along: i8) -> (i8, i8) {
            if self.is_across { (self.x + along, self.y) } else { (self.x, self.y + along) }
        }
    }

    /// Cars dropped at random where there is room.
    fn jam(rng: &mut Rng) -> Vec<Car> {
        let mut cars = vec![Car { x: 0, y: 2, len: 2, is_across: true }];
        for _ in 0..60 {
            let car =
                Car { x: rng.i8(0..6), y: rng.i8(0..6), len: rng.i8(2..4), is_across: rng.bool() };
            let is_taken =
                |cell| cars.iter().any(|car| (0..car.len).any(|along| car.cell(along) == cell));
            let fits =
                |along| car.cell(along).0.max(car.cell(along).1) < 6 && !is_taken(car.cell(along));
            if (0..car.len).all(fits) && !(car.is_across && car.y == 2) && cars.len() < 11 {
                cars.push(car);
            }
        }
        cars
    }

    /// A car, and how far it goes.
    type Slide = (usize, i8);

    domain! {
        bfs,
        plain {
            #[derive(Clone, PartialEq, Eq, Hash, Search)]
            #[search(context = &(), goal = Self::is_goal)]
            #[search(successors = Self::successors)]
            struct State(Vec<Car>);
        }
        compact {
            #[derive(Clone, Search)]
            #[search(context = &(), goal = Self::is_goal)]
            #[search(compact, successors = Self::successors)]
            struct State(Vec<Car>);
        }
        in_place {
            #[derive(Clone, Search)]
            #[search(context = &(), goal = Self::is_goal)]
            #[search(compact, action = Slide, actions = Self::moves)]
            #[search(apply_mut = Self::make, undo = Self::unmake)]
            struct State(Vec<Car>);
        };
        {
            fn queries() -> Vec<(State, ())> {
                let mut rng = Rng::with_seed(2);
                (0..150).map(|_| (State(jam(&mut rng)), ())).collect()
            }

            impl State {
                fn moves(&self, _: &()) -> Vec<Slide> {
                    let (mut is_taken, mut slides) = ([[false; 6]; 6], Vec::new());
                    for car in &self.0 {
                        for (x, y) in (0..car.len).map(|along| car.cell(along)) {
                            is_taken[y as usize][x as usize] = true;
                        }
                    }
                    let is_free = |(x, y): (i8, i8)| x.min(y) >= 0 && x.max(y) < 6 && !is_taken[y as usize][x as usize];
                    for (number, car) in self.0.iter().enumerate() {
                        slides.extend(is_free(car.cell(-1)).then_some((number, -1)));
                        slides.extend(is_free(car.cell(car.len)).then_some((number, 1)));
                    }
                    slides
                }

                fn make(&mut self, &(number, by): &Slide, _: &()) {
                    let car = &mut self.0[number];
                    (car.x, car.y) = car.cell(by);
                }

                fn unmake(&mut self, slide: &Slide, (): (), world: &()) {
                    self.make(&(slide.0, -slide.1), world);
                }

                fn successors(&self, world: &()) -> Vec<Self> {
                    let mut successors = Vec::new();
                    for action in self.moves(world) {
                        let mut next = self.clone();
                        next.make(&action, world);
                        successors.push(next);
                    }
                    successors
                }

                fn is_goal(&self, _: &()) -> bool {
                    self.0[0].x == 4
                }
            }
        }
    }
}
