//! Plans the quickest trip for an electric car, with its stops to charge.
//!
//! The charge belongs to a path and not to a place, so it is a summary. `prune` drops a path on
//! which it runs out. `prefer = greater` keeps a slower path to a place if it arrives with more
//! charge, which is why the search considers charging at all.

use search_runtime::{Recomputed, Search, Stop};

const CAPACITY: i32 = 60;

/// From, to, minutes, and the change in charge in kWh. Charging is a leg from a place to itself.
const LEGS: [(&str, &str, u32, i32); 6] = [
    ("Home", "Coast", 150, -90),
    ("Home", "Services", 70, -40),
    ("Services", "Services", 15, 20),
    ("Services", "Coast", 95, -50),
    ("Home", "Village", 110, -30),
    ("Village", "Coast", 120, -30),
];

#[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
#[search(action = i32, cost = u32, successors = Self::legs)]
#[search(summary(
    charge: i32,
    cached,
    init = |_| CAPACITY,
    step = |charge, step| CAPACITY.min(charge + step.action),
    prefer = greater,
))]
#[search(prune = |node| node.summary().charge < 0)]
struct Place(&'static str);

impl Place {
    /// The action of a leg is its change in charge, so that the summary's `step` can read it.
    fn legs(&self) -> impl Iterator<Item = (i32, Place, u32)> {
        let from_here = LEGS.into_iter().filter(|leg| leg.0 == self.0);
        from_here.map(|(_, to, minutes, change)| (change, Place(to), minutes))
    }
}

fn main() -> Result<(), Stop> {
    let query = Place("Home").search().to(Place("Coast"));
    let trip = query.clone().dijkstra().solve()?;
    for (from, change, to, minute) in trip.steps() {
        let verb = if from == to { "charge at" } else { "drive to" };
        println!("Until minute {minute:3}: {verb} {} ({change:+} kWh)", to.0);
    }
    println!("The trip takes {} minutes, and leaves {} kWh.", trip.cost(), trip.summary().charge);

    // `cached` stores the charge in each node. `recomputed` stores nothing, and works the charge
    // out along the path. The choice changes time and memory, and never the answer.
    let again = query.storage::<Recomputed>().dijkstra().solve()?;
    assert_eq!(again, trip);
    println!("With the charge recomputed instead of cached, the trip is the same.");
    Ok(())
}
