//! Takes a wolf, a goat and a cabbage across a river in the fewest crossings.
//!
//! The boat holds the farmer and one passenger. Left alone, the wolf eats the goat, and the goat
//! eats the cabbage. `actions` lists who can cross, `apply` makes the crossing, and `legal`
//! rejects the states in which something is eaten. All crossings cost the same, so breadth-first
//! search finds the shortest plan.

use search_runtime::{Search, Stop};

#[derive(Clone, Copy, Debug)]
enum Traveller {
    Farmer,
    Wolf,
    Goat,
    Cabbage,
}
use Traveller::{Cabbage, Farmer, Goat, Wolf};

const EVERYONE: [Traveller; 4] = [Farmer, Wolf, Goat, Cabbage];

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(action = Traveller, actions = Self::with_farmer, apply = Self::cross)]
#[search(legal = Self::is_safe, goal = |banks| banks.across == [true; 4])]
struct Banks {
    across: [bool; 4],
}

impl Banks {
    /// Everyone on the farmer's bank. The action `Farmer` is a crossing with no passenger.
    fn with_farmer(&self) -> impl Iterator<Item = Traveller> {
        let bank = self.across[Farmer as usize];
        EVERYONE.into_iter().filter(move |&who| self.across[who as usize] == bank)
    }

    fn cross(&self, passenger: &Traveller) -> Banks {
        let mut across = self.across;
        across[Farmer as usize] = !across[Farmer as usize];
        across[*passenger as usize] = across[Farmer as usize];
        Banks { across }
    }

    fn is_safe(&self) -> bool {
        let [farmer, wolf, goat, cabbage] = self.across;
        goat == farmer || (goat != wolf && goat != cabbage)
    }
}

fn main() -> Result<(), Stop> {
    let plan = Banks { across: [false; 4] }.search().breadth_first().solve()?;
    for (_, passenger, banks, number) in plan.steps() {
        let way = if banks.across[Farmer as usize] { "crosses" } else { "returns" };
        match passenger {
            Farmer => println!("{number}. The farmer {way} alone."),
            _ => println!("{number}. The farmer {way} with the {passenger:?}."),
        }
    }
    println!("Everyone is across after {} crossings.", plan.depth());
    Ok(())
}
