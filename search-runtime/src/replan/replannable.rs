//! Says at compile time which problems a [`Replanner`](crate::Replanner) can solve.

use crate::problem::Reversible;

/// Marks a problem that a [`Replanner`](crate::Replanner) can solve: it can be searched
/// backwards, and the cheapest way on from a state does not depend on the way there.
///
/// The derive implements it for a type that has `predecessors`, and has no `prune`, `accept`,
/// `prefer`, `path_cost` or `maximize`. For a [`Reversible`] problem that is implemented by
/// hand, write `impl Replannable for MyState {}`.
#[diagnostic::on_unimplemented(
    message = "a `Replanner` cannot search `{Self}` backwards",
    label = "it searches from the target towards the start",
    note = "add `#[search(predecessors = ..)]` to `{Self}`",
    note = "if `Problem` is implemented by hand, implement `Reversible` and `Replannable` too"
)]
pub trait Replannable: Reversible {}

/// Declares a trait that nothing implements. The derive makes it a condition of `Replannable`,
/// so that the compiler names the attribute that is in the way, and only if a planner is made.
/// The state is a parameter, because the compiler would show the message of `Replannable` for a
/// condition on the state itself.
macro_rules! refusal {
    ($name:ident, $message:literal, $reason:literal) => {
        #[doc = $message]
        #[diagnostic::on_unimplemented(
            message = $message,
            label = $reason,
            note = "search again from the start after each change, with `astar()` and `restart`"
        )]
        pub trait $name<P> {}
    };
}

refusal!(
    HasNoPathFilter,
    "a `Replanner` cannot apply the `prune` or `accept` of `{P}`",
    "it searches backwards, so it has no path from the start to judge; use `legal` to forbid states"
);
refusal!(
    HasNoPrefer,
    "a `Replanner` cannot honour the `prefer` of `{P}`",
    "it keeps one cost for each state, and a `prefer` needs several paths to each"
);
refusal!(
    HasNoPathCost,
    "a `Replanner` cannot apply the `path_cost` of `{P}`",
    "it searches backwards, so it has no path from the start to price a step by"
);
refusal!(
    HasNoMaximize,
    "a `Replanner` cannot `maximize` over `{P}`",
    "it repairs cheapest paths, and its repairs are wrong for gains"
);
