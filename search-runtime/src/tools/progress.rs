//! A progress line for long searches.

use crate::engine::{Run, StatusLine};
use crate::problem::text::Plain;
use crate::problem::{ByteSize, Problem, Stats};
use crate::solver::{Solver, SolverBuilder, Strategy};
use alloc::format;
use alloc::string::String;
use alloc::string::ToString;
use core::fmt::Debug;
use core::time::Duration;
use indicatif::ProgressBar;
use std::io::IsTerminal;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A search that ends sooner draws nothing.
const REDRAW: Duration = Duration::from_millis(200);

impl<'c, P: Problem<Cost: Debug> + 'c, M, T, O, Q> SolverBuilder<'c, P, M, T, O, Q> {
    /// Draws a progress line on standard error during long searches, if that is a terminal.
    /// Needs the feature `progress`.
    pub fn progress(mut self) -> Self {
        show(&mut self.run);
        self
    }
}

impl<'c, P: Problem<Cost: Debug> + 'c, S: Strategy<'c, P, M, T, Q>, M, T, O, Q>
    Solver<'c, P, S, M, T, O, Q>
{
    /// Draws a progress line on standard error during long searches, if that is a terminal.
    /// Needs the feature `progress`.
    pub fn progress(mut self) -> Self {
        show(&mut self.run);
        self
    }
}

fn show<P: Problem<Cost: Debug>, O>(run: &mut Run<P, O>) {
    if std::io::stderr().is_terminal() {
        run.poller.line = Some(Arc::new(Progress::default()));
        run.show_cost = Some(|cost| Plain(cost).to_string());
    }
}

/// The line, and when it was last drawn.
#[derive(Default)]
struct Progress(Mutex<(Option<ProgressBar>, Duration)>);

impl Progress {
    fn lock(&self) -> MutexGuard<'_, (Option<ProgressBar>, Duration)> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl StatusLine for Progress {
    fn is_due(&self, elapsed: Duration) -> bool {
        elapsed.abs_diff(self.lock().1) >= REDRAW
    }

    fn draw(&self, stats: &Stats, bound: Option<String>) {
        let (bar, drawn_at) = &mut *self.lock();
        *drawn_at = stats.elapsed;
        bar.get_or_insert_with(ProgressBar::new_spinner).set_message(line(stats, bound));
    }

    fn hide(&self) {
        if let Some(bar) = self.lock().0.take() {
            bar.finish_and_clear();
        }
    }
}

fn line(stats: &Stats, bound: Option<String>) -> String {
    format!(
        "{} expanded, {:.0} a second, frontier {}, bound {}, {}",
        stats.expanded,
        stats.expanded as f64 / stats.elapsed.as_secs_f64(),
        stats.frontier,
        bound.as_deref().unwrap_or("none"),
        ByteSize(stats.bytes),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_line_has_rate_frontier_bound_and_memory() {
        let elapsed = Duration::from_secs(2);
        let stats = Stats { expanded: 10, frontier: 3, bytes: 2048, elapsed, ..Stats::default() };
        let line = line(&stats, Some(7.to_string()));
        assert_eq!(line, "10 expanded, 5 a second, frontier 3, bound 7, 2.0 KiB");
    }
}
