//! Domains whose state is one collection.

use fastrand::Rng;
use search_runtime::Search;
use std::collections::BTreeMap;

/// Sort a stack by flipping its top.
pub mod pancakes {
    use super::*;

    domain! {
        astar,
        plain {
            #[derive(Clone, PartialEq, Eq, Hash, Search)]
            #[search(context = &(), goal = Self::is_goal, heuristic = Self::estimate)]
            #[search(successors = Self::successors, cost = u32)]
            struct State(Vec<u8>);
        }
        #[cfg(feature = "cluster")]
        shared {
            #[derive(Clone, PartialEq, Eq, Hash, Search, serde::Serialize, serde::Deserialize)]
            #[search(context = &(), goal = Self::is_goal, heuristic = Self::estimate)]
            #[search(successors = Self::successors, cost = u32)]
            struct State(Vec<u8>);
        }
        compact {
            #[derive(Clone, Search)]
            #[search(context = &(), goal = Self::is_goal, heuristic = Self::estimate)]
            #[search(compact, successors = Self::successors, cost = u32)]
            struct State(Vec<u8>);
        }
        in_place {
            #[derive(Clone, Search)]
            #[search(context = &(), goal = Self::is_goal, heuristic = Self::estimate)]
            #[search(compact, action = u8, actions = Self::moves)]
            #[search(apply_mut = Self::make, undo = Self::unmake)]
            struct State(Vec<u8>);
        };
        {
            fn queries() -> Vec<(State, ())> {
                let mut rng = Rng::with_seed(1);
                let mut stack: Vec<u8> = (0..26).collect();
                let shuffled = |_| {
                    rng.shuffle(&mut stack);
                    (State(stack.clone()), ())
                };
                (0..60).map(shuffled).collect()
            }

            impl State {
                fn moves(&self, _: &()) -> std::ops::RangeInclusive<u8> {
                    2..=self.0.len() as u8
                }

                fn make(&mut self, top: &u8, _: &()) {
                    self.0[..usize::from(*top)].reverse();
                }

                fn unmake(&mut self, top: &u8, (): (), world: &()) {
                    self.make(top, world);
                }

                fn successors(&self, world: &()) -> Vec<(Self, u32)> {
                    let mut successors = Vec::new();
                    for action in self.moves(world) {
                        let mut next = self.clone();
                        next.make(&action, world);
                        successors.push((next, 1));
                    }
                    successors
                }

                fn estimate(&self, _: &()) -> u32 {
                    let gaps = self.0.windows(2).filter(|pair| pair[0].abs_diff(pair[1]) > 1).count();
                    gaps as u32 + u32::from(usize::from(self.0[self.0.len() - 1]) + 1 != self.0.len())
                }

                fn is_goal(&self, _: &()) -> bool {
                    self.0.is_sorted()
                }
            }
        }
    }
}

/// Turn one word into another by rules.
pub mod rewriting {
    use super::*;

    const RULES: [(&str, &str); 6] =
        [("ab", "ba"), ("bc", "cb"), ("ca", "ac"), ("aa", "b"), ("c", "ab"), ("bb", "cc")];

    domain! {
        bfs,
        plain {
            #[derive(Clone, PartialEq, Eq, Hash, Search)]
            #[search(context = &String, goal = Self::is_goal)]
            #[search(successors = Self::successors)]
            struct State(String);
        }
        #[cfg(feature = "cluster")]
        shared {
            #[derive(Clone, PartialEq, Eq, Hash, Search, serde::Serialize, serde::Deserialize)]
            #[search(context = &String, goal = Self::is_goal)]
            #[search(successors = Self::successors)]
            struct State(String);
        }
        compact {
            #[derive(Clone, Search)]
            #[search(context = &String, goal = Self::is_goal)]
            #[search(compact, successors = Self::successors)]
            struct State(String);
        };
        {
            fn queries() -> Vec<(State, String)> {
                let words = [("abcabcabc", "bbbbbaaaaaac"), ("cabcabca", "ccccccbbaa")];
                words.map(|(from, to)| (State(from.to_owned()), to.to_owned())).into()
            }

            impl State {
                fn successors(&self, target: &str) -> Vec<Self> {
                    let mut successors = Vec::new();
                    for (from, to) in RULES {
                        for (at, _) in self.0.match_indices(from) {
                            if self.0.len() + to.len() <= target.len() + from.len() {
                                successors.push(Self([&self.0[..at], to, &self.0[at + from.len()..]].concat()));
                            }
                        }
                    }
                    successors
                }

                fn is_goal(&self, target: &str) -> bool {
                    self.0 == target
                }
            }
        }
    }
}

/// Gather and combine goods until there are enough engines.
pub mod crafting {
    use super::*;

    const RECIPES: [&[(&str, i32)]; 8] = [
        &[("ore", 2)],
        &[("coal", 3)],
        &[("wood", 2)],
        &[("ore", -2), ("coal", -1), ("iron", 1)],
        &[("wood", -1), ("plank", 2)],
        &[("iron", -1), ("gear", 2)],
        &[("iron", -1), ("plank", -1), ("frame", 1)],
        &[("gear", -3), ("frame", -1), ("coal", -1), ("engine", 1)],
    ];

    domain! {
        astar,
        plain {
            #[derive(Clone, PartialEq, Eq, Hash, Search)]
            #[search(context = &i32, goal = Self::is_goal, heuristic = Self::estimate)]
            #[search(successors = Self::successors, cost = u32)]
            struct State(BTreeMap<String, i32>);
        }
        compact {
            #[derive(Clone, Search)]
            #[search(context = &i32, goal = Self::is_goal, heuristic = Self::estimate)]
            #[search(compact, successors = Self::successors, cost = u32)]
            struct State(BTreeMap<String, i32>);
        }
        in_place {
            #[derive(Clone, Search)]
            #[search(context = &i32, goal = Self::is_goal, heuristic = Self::estimate)]
            #[search(compact, action = usize, actions = Self::moves)]
            #[search(apply_mut = Self::make, undo = Self::unmake)]
            struct State(BTreeMap<String, i32>);
        };
        {
            fn queries() -> Vec<(State, i32)> {
                let goods = RECIPES.iter().flat_map(|recipe| recipe.iter());
                vec![(State(goods.map(|good| (good.0.to_owned(), 0)).collect()), 3)]
            }

            impl State {
                fn moves(&self, _: &i32) -> Vec<usize> {
                    let fits = |&(good, change): &(&str, i32)| (0..=7).contains(&(self.0[good] + change));
                    (0..RECIPES.len()).filter(|&recipe| RECIPES[recipe].iter().all(fits)).collect()
                }

                fn add(&mut self, recipe: usize, sign: i32) {
                    for (good, change) in RECIPES[recipe] {
                        self.0.get_mut(*good).into_iter().for_each(|held| *held += sign * change);
                    }
                }

                fn make(&mut self, recipe: &usize, _: &i32) {
                    self.add(*recipe, 1);
                }

                fn unmake(&mut self, recipe: &usize, (): (), _: &i32) {
                    self.add(*recipe, -1);
                }

                fn successors(&self, world: &i32) -> Vec<(Self, u32)> {
                    let mut successors = Vec::new();
                    for action in self.moves(world) {
                        let mut next = self.clone();
                        next.make(&action, world);
                        successors.push((next, 1));
                    }
                    successors
                }

                fn estimate(&self, wanted: &i32) -> u32 {
                    let missing = wanted - self.0["engine"];
                    (missing + (missing - self.0["frame"]).max(0)).max(0) as u32
                }

                fn is_goal(&self, wanted: &i32) -> bool {
                    self.0["engine"] >= *wanted
                }
            }
        }
    }
}
