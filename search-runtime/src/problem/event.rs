//! Watching a search as it runs.

use super::{Node, Problem};
use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::String;
use alloc::string::ToString;
use core::fmt::{self, Debug, Formatter};

/// Receives the events of a search. It is statically dispatched, and a search
/// without one has no code for it. A pair of observers is an observer.
///
/// ```
/// use search_runtime::{Event, Observer, Problem, Search};
///
/// #[derive(Default)]
/// struct Deepest(usize);
///
/// impl<P: Problem> Observer<P> for Deepest {
///     fn observe(&mut self, event: Event<'_, P>) {
///         if let Event::Added(node) = event {
///             self.0 = self.0.max(node.depth());
///         }
///     }
/// }
///
/// #[derive(Clone, PartialEq, Eq, Hash, Search)]
/// #[search(successors = |n| n.0.checked_sub(1).map(Countdown))]
/// struct Countdown(u32);
///
/// let mut solver = Countdown(7).search().depth_first().observe(Deepest::default());
/// assert!(solver.solve().is_err());
/// assert_eq!(solver.observer().0, 7);
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot observe a search of `{P}`",
    note = "implement `Observer<{P}>` for `{Self}`, or use `Trace` or `Recorder`"
)]
pub trait Observer<P: Problem> {
    #[doc(hidden)]
    const ACTIVE: bool = true;

    /// Called for each event, in order.
    fn observe(&mut self, event: Event<'_, P>);
}

/// Something that happened in a search.
///
/// Each `Start` and `Generated` is followed by `Added` or `Rejected`. An added
/// node may later be `Taken`, and then `Rejected`, or tested and `Expanded`.
/// Breadth-first search finds a `Goal` before the node is taken.
#[non_exhaustive]
pub enum Event<'a, P: Problem> {
    /// A pass from the start begins. They are numbered from 1.
    Iteration(u64),
    /// A start node was made.
    Start(&'a Node<'a, P>),
    /// A child was made.
    Generated(&'a Node<'a, P>),
    /// A node joined the frontier.
    Added(&'a Node<'a, P>),
    /// A node was dropped, for this reason.
    Rejected(&'a Node<'a, P>, Rejection),
    /// A better path to a known state displaced another.
    #[non_exhaustive]
    Improved {
        /// The better path.
        node: &'a Node<'a, P>,
        /// The path that it displaced.
        previous: &'a Node<'a, P>,
    },
    /// A node left the frontier.
    Taken(&'a Node<'a, P>),
    /// A node is a solution.
    Goal(&'a Node<'a, P>),
    /// A node's children follow.
    Expanded(&'a Node<'a, P>),
    /// Nothing is left to expand, and no iteration follows.
    Exhausted,
}

/// Why a node was dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rejection {
    /// Another path to its state is at least as good.
    #[non_exhaustive]
    Duplicate {
        /// That path's [`Node::number`].
        of: u64,
    },
    /// `prune` said so.
    Pruned,
    /// Its estimate is infinite, or the greatest integer.
    DeadEnd,
    /// It cannot compete with a solution already found.
    Outdone,
    /// It lies beyond a bound, this iteration's threshold or the beam's width.
    CutOff,
}

impl<'a, P: Problem> Event<'a, P> {
    /// The node that the event is about, if there is one.
    pub fn node(&self) -> Option<&'a Node<'a, P>> {
        match *self {
            Self::Iteration(_) | Self::Exhausted => None,
            Self::Start(node)
            | Self::Generated(node)
            | Self::Added(node)
            | Self::Rejected(node, _)
            | Self::Improved { node, .. }
            | Self::Taken(node)
            | Self::Goal(node)
            | Self::Expanded(node) => Some(node),
        }
    }

    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::Iteration(_) => "iteration",
            Self::Start(_) => "start",
            Self::Generated(_) => "generated",
            Self::Added(_) => "added",
            Self::Rejected(..) => "rejected",
            Self::Improved { .. } => "improved",
            Self::Taken(_) => "taken",
            Self::Goal(_) => "goal",
            Self::Expanded(_) => "expanded",
            Self::Exhausted => "exhausted",
        }
    }

    /// What the name and the node leave unsaid.
    pub(crate) fn detail(&self) -> Option<String> {
        Some(match self {
            Self::Iteration(number) => number.to_string(),
            Self::Improved { previous, .. } => format!("displaces #{}", previous.number()),
            Self::Rejected(_, Rejection::Duplicate { of }) => format!("no better than #{of}"),
            Self::Rejected(_, Rejection::Pruned) => "pruned".to_owned(),
            Self::Rejected(_, Rejection::DeadEnd) => "a dead end".to_owned(),
            Self::Rejected(_, Rejection::Outdone) => "outdone by a solution".to_owned(),
            Self::Rejected(_, Rejection::CutOff) => "cut off".to_owned(),
            _ => return None,
        })
    }
}

impl<P: Problem> Clone for Event<'_, P> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P: Problem> Copy for Event<'_, P> {}

impl<P: Problem<Action: Debug, Cost: Debug> + Debug> Debug for Event<'_, P> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_tuple(self.name()).field(&self.node()).field(&self.detail()).finish()
    }
}

#[diagnostic::do_not_recommend]
impl<P: Problem> Observer<P> for () {
    const ACTIVE: bool = false;

    fn observe(&mut self, _: Event<'_, P>) {}
}

#[diagnostic::do_not_recommend]
impl<P: Problem, O: Observer<P>> Observer<P> for &mut O {
    const ACTIVE: bool = O::ACTIVE;

    fn observe(&mut self, event: Event<'_, P>) {
        (**self).observe(event);
    }
}

#[diagnostic::do_not_recommend]
impl<P: Problem, A: Observer<P>, B: Observer<P>> Observer<P> for (A, B) {
    const ACTIVE: bool = A::ACTIVE || B::ACTIVE;

    fn observe(&mut self, event: Event<'_, P>) {
        self.0.observe(event);
        self.1.observe(event);
    }
}
