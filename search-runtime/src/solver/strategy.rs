//! What a strategy is to a solver.

use crate::engine::Engine;
use crate::problem::cost::Seal;
use crate::problem::query::AsDeclared;
use crate::problem::{Problem, Query};
use crate::store::table::DefaultTable;

/// A way to search `P`. Use it as a bound to write code for any strategy.
/// This trait is sealed.
pub trait Strategy<
    'c,
    P: Problem + 'c,
    M = <P as Problem>::Storage,
    T = DefaultTable,
    Q = AsDeclared,
>
{
    #[doc(hidden)]
    type Engine: Engine<'c, P, Q>;

    /// The query's estimate for a state. It is here so that generic code needs no bound on `Q`.
    #[doc(hidden)]
    fn estimate(state: &P, query: &Query<'c, P, Q>) -> P::Cost;
}

/// A strategy that can visit every path worth keeping. This trait is sealed.
#[diagnostic::on_unimplemented(
    message = "the strategy `{Self}` passes over some solutions",
    label = "this needs them all",
    note = "use `astar()`, `dijkstra()` or another strategy that searches the whole space"
)]
pub trait Exhaustive {
    #[doc(hidden)]
    const SEAL: Seal;
}

/// A strategy that runs on the caller's thread, so that its nodes can be
/// watched one by one. This trait is sealed.
#[diagnostic::on_unimplemented(
    message = "the strategy `{Self}` expands nodes on several threads",
    label = "this needs them one by one",
    note = "read `stats()` instead, or use the strategy's single-threaded form"
)]
pub trait Observable {
    #[doc(hidden)]
    const SEAL: Seal;
}
