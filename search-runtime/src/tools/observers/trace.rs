//! An observer that writes one line an event.

use crate::problem::text::Plain;
use crate::problem::{Event, Observer, Problem};
use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::String;
use core::fmt::Debug;
use std::io::{self, Write};

/// Writes a readable line for each event.
///
/// ```
/// use search_runtime::{Search, Trace};
///
/// #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
/// #[search(successors = |n| [Count(n.0 + 1)], goal = |n| n.0 == 1)]
/// struct Count(u32);
///
/// let mut solver = Count(0).search().astar().observe(Trace::new(Vec::new()));
/// solver.solve()?;
/// let text = String::from_utf8(solver.into_observer().finish()?)?;
/// assert_eq!(text.lines().last(), Some("goal      #1 Count(1), depth 1, cost 1"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Trace<W> {
    writer: W,
    outcome: io::Result<()>,
}

impl<W: Write> Trace<W> {
    /// Traces to `writer`, which is best buffered.
    pub fn new(writer: W) -> Self {
        Self { writer, outcome: Ok(()) }
    }

    /// Flushes the writer and gives it back.
    ///
    /// # Errors
    /// The first write that failed. It ended the trace, but not the search.
    pub fn finish(mut self) -> io::Result<W> {
        self.outcome?;
        self.writer.flush()?;
        Ok(self.writer)
    }
}

#[diagnostic::do_not_recommend]
impl<P: Problem<Action: Debug, Cost: Debug> + Debug, W: Write> Observer<P> for Trace<W> {
    fn observe(&mut self, event: Event<'_, P>) {
        if self.outcome.is_ok() {
            self.outcome = writeln!(self.writer, "{}", line(event));
        }
    }
}

fn line<P: Problem<Action: Debug, Cost: Debug> + Debug>(event: Event<'_, P>) -> String {
    let (name, detail) = (event.name(), event.detail());
    let Some(node) = event.node() else {
        return detail.map_or_else(|| name.to_owned(), |detail| format!("{name} {detail}"));
    };
    let (number, state) = (node.number(), Plain(node.state()));
    let mut line =
        format!("{name:9} #{number} {state}, depth {}, cost {}", node.depth(), Plain(&node.cost()));
    if let (Event::Generated(_), Some(parent), Some(action)) = (event, node.parent(), node.action())
    {
        line += &format!(", from #{}", parent.number());
        if size_of::<P::Action>() != 0 {
            line += &format!(" by {}", Plain(action));
        }
    }
    if let Some(detail) = detail {
        line += &format!(": {detail}");
    }
    line
}
