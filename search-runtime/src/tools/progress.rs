//! A progress line for long searches.

use crate::Stats;
use crate::stats::ByteSize;
use crate::text::Plain;
use indicatif::ProgressBar;
use std::fmt::Debug;
use std::io::IsTerminal;
use std::time::Duration;

/// A search that ends sooner draws nothing.
const REDRAW: Duration = Duration::from_millis(200);

#[derive(Clone)]
pub(crate) struct Progress<C> {
    bar: Option<ProgressBar>,
    drawn_at: Duration,
    show_cost: fn(&C) -> String,
}

impl<C> Progress<C> {
    pub fn on_terminal() -> Option<Self>
    where
        C: Debug,
    {
        let show_cost = |cost: &C| Plain(cost).to_string();
        let progress = Self { bar: None, drawn_at: Duration::ZERO, show_cost };
        std::io::stderr().is_terminal().then_some(progress)
    }

    pub fn is_due(&self, elapsed: Duration) -> bool {
        elapsed.abs_diff(self.drawn_at) >= REDRAW
    }

    pub fn draw(&mut self, stats: &Stats, bound: Option<C>) {
        self.drawn_at = stats.elapsed;
        let line = self.line(stats, bound);
        self.bar.get_or_insert_with(ProgressBar::new_spinner).set_message(line);
    }

    fn line(&self, stats: &Stats, bound: Option<C>) -> String {
        format!(
            "{} expanded, {:.0} a second, frontier {}, bound {}, {}",
            stats.expanded,
            stats.expanded as f64 / stats.elapsed.as_secs_f64(),
            stats.frontier,
            bound.as_ref().map_or_else(|| "none".to_owned(), self.show_cost),
            ByteSize(stats.bytes),
        )
    }

    pub fn hide(&mut self) {
        if let Some(bar) = self.bar.take() {
            bar.finish_and_clear();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_line_has_rate_frontier_bound_and_memory() {
        let progress = Progress { bar: None, drawn_at: Duration::ZERO, show_cost: u8::to_string };
        let elapsed = Duration::from_secs(2);
        let stats = Stats { expanded: 10, frontier: 3, bytes: 2048, elapsed, ..Stats::default() };
        let line = progress.line(&stats, Some(7));
        assert_eq!(line, "10 expanded, 5 a second, frontier 3, bound 7, 2.0 KiB");
    }
}
