//! How a general loop calls its fast loop, and takes over from it.

use crate::engine::{Expand, Run};
use crate::problem::{Aim, Fault, Link, Observer, Problem, Query};

/// Where a fast loop has stopped.
pub enum Handover {
    /// It has taken a node that is a solution, or before whose expansion the limits are due to be
    /// checked.
    Taken { link: Link, is_goal: bool },
    /// It has called the successor hook for this node. Some children were deferred, or the one
    /// after them has failed.
    Children(Link, Result<(), Fault>),
    /// It has taken no node, and has none that it can take.
    Idle,
}

/// A general loop that has a fast loop in front of it.
pub trait HasFastLoop<P: Problem>: Expand<P> {
    /// Whether the settings of this search are those that the fast loop handles.
    fn is_usual<O>(&self, run: &Run<P, O>) -> bool;

    /// Runs the fast loop, beginning with the expansion of the node `link`.
    fn run_fast<O: Observer<P>>(
        &mut self,
        link: Link,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Handover, Fault>;

    /// Makes a node the one that waits to be expanded.
    fn put_in_turn(&mut self, link: Link);

    /// Takes back the start of an expansion, so that the node will be expanded again.
    fn undo_close<O>(&mut self, link: Link, _run: &mut Run<P, O>, _context: &P::Context<'_>) {
        self.put_in_turn(link);
    }

    /// Whether the fast loop can run now.
    #[inline]
    fn can_run_fast<O>(&self, run: &Run<P, O>) -> bool {
        !run.poller.watches_children && self.expansion().headroom.is_some() && self.is_usual(run)
    }

    /// Lets the fast loop expand the node `link` and as many more as it can, and finishes what it
    /// leaves. Gives the solution that it has stopped at, if any.
    #[inline]
    fn expand_fast<O: Observer<P>>(
        &mut self,
        link: Link,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Link>, Fault> {
        // Making room may leave too little headroom, so the caller must then ask again.
        if self.expansion().is_full(run) {
            return self.grow(run).map(|()| None);
        }
        let (link, outcome) = match self.run_fast(link, run, query)? {
            Handover::Idle => return Ok(None),
            Handover::Taken { link, is_goal } => {
                self.put_in_turn(link);
                return Ok(if is_goal { Some(link) } else { None });
            }
            Handover::Children(link, Ok(())) => (link, Ok(())),
            Handover::Children(link, Err(Fault::Invalid(cause))) => (link, Err(cause)),
            // The deferred children alone have used up the memory.
            Handover::Children(link, Err(fault)) => {
                self.expansion_mut().drop_held();
                self.undo_close(link, run, &query.context);
                run.counts.expanded -= 1;
                return Err(fault);
            }
        };
        self.expansion_mut().parent = link;
        self.relax_held_before(outcome, run, query).map(|()| None)
    }
}
