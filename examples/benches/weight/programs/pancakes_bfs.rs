//! Breadth-first search for the fewest flips that sort a pile of pancakes. The state owns a `Vec`.

#[derive(Clone, PartialEq, Eq, Hash)]
#[cfg_attr(not(peer), derive(search_runtime::Search))]
#[cfg_attr(not(peer), search(successors = Self::flipped, goal = Self::is_served))]
struct Pile {
    sizes: Vec<u8>,
}

impl Pile {
    fn flipped(&self) -> Vec<Self> {
        let mut piles = Vec::with_capacity(self.sizes.len());
        for lowest in 1..self.sizes.len() {
            let mut sizes = self.sizes.clone();
            sizes[..=lowest].reverse();
            piles.push(Self { sizes });
        }
        piles
    }

    fn is_served(&self) -> bool {
        self.sizes.is_sorted()
    }
}

fn main() {
    let pile = Pile { sizes: vec![1, 5, 2, 7, 4, 6, 3] };
    #[cfg(peer)]
    let flips =
        pathfinding::prelude::bfs(&pile, Pile::flipped, Pile::is_served).map(|path| path.len() - 1);
    #[cfg(not(peer))]
    let flips = pile.search().breadth_first().solve().map(|path| path.depth());
    println!("{}", flips.unwrap());
}
