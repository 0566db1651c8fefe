//! Finds a round of currency trades that ends with more money than it began with.
//!
//! A trade costs minus the logarithm of its rate, so the cheapest path has the best product of
//! rates, and a round that makes a profit is a negative cycle. `label_correcting` is the strategy
//! that allows negative steps. If it meets such a cycle, `negative_cycle` gives its states.

use search_runtime::{Invalid, Search, Stop};

const NAMES: [&str; 4] = ["USD", "EUR", "GBP", "CHF"];

/// What one unit of the row's currency buys of the column's.
type Rates = [[f64; 4]; 4];

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(context = &Rates, cost = f64, successors = Self::trades)]
// Logarithms are rounded, so a gain that is smaller than this does not count.
#[search(epsilon = 1e-12)]
struct Currency(usize);

impl Currency {
    fn trades(&self, rates: &Rates) -> impl Iterator<Item = (Currency, f64)> {
        rates[self.0].iter().enumerate().map(|(to, rate)| (Currency(to), -rate.ln()))
    }
}

fn report(rates: &Rates) -> Result<(), Stop> {
    let mut solver = Currency(0).search(rates).to(Currency(3)).label_correcting();
    match solver.solve() {
        Ok(path) => {
            let names: Vec<_> = path.states().iter().map(|held| NAMES[held.0]).collect();
            let rate = (-path.cost()).exp();
            println!("No round gains. The best rate for {} is {rate:.4}.", names.join(" > "));
        }
        Err(Stop::Invalid(Invalid::NegativeCycle)) => {
            let cycle = solver.negative_cycle().expect("the search stopped at a cycle");
            let mut amount = 1.0;
            for (from, to) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
                amount *= rates[from.0][to.0];
                print!("{} > ", NAMES[from.0]);
            }
            println!("{} gains {:.2}%.", NAMES[cycle[0].0], (amount - 1.0) * 100.0);
        }
        Err(stop) => return Err(stop),
    }
    Ok(())
}

fn main() -> Result<(), Stop> {
    let mut rates = [
        [1.000, 0.900, 0.780, 0.850],
        [1.100, 1.000, 0.870, 0.950],
        [1.270, 1.130, 1.000, 1.080],
        [1.150, 1.030, 0.900, 1.000],
    ];
    report(&rates)?;

    println!("Now a euro buys 0.88 pounds.");
    rates[1][2] = 0.88;
    report(&rates)
}
