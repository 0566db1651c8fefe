//! Lets a program go on with the rest of a file after one search has reached a limit.

use super::Failure;
use crate::say;
use search_runtime::Stop;
use std::fmt::Display;

/// The searches of a file that a limit has stopped.
#[derive(Debug, Default)]
pub struct Unsolved(Vec<String>);

impl Unsolved {
    /// Gives the answer of the search called `name`, or `None` if a limit stopped it.
    /// Any other stop is named too, but ends the program.
    pub fn answer<A>(
        &mut self,
        name: impl Display,
        outcome: Result<A, Failure>,
    ) -> Result<Option<A>, Failure> {
        if let Err(Failure::Stopped(stop)) = &outcome {
            say!("{name}: not solved: {stop}");
            if matches!(stop, Stop::Limit(_)) {
                self.0.push(name.to_string());
                return Ok(None);
            }
        }
        outcome.map(Some)
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// Fails with their names, if there are any.
    pub fn finish(self) -> Result<(), Failure> {
        if self.0.is_empty() { Ok(()) } else { Err(Failure::Unsolved(self.0)) }
    }
}
