//! The fast loops: breadth-first, best-first and depth-first search as the textbook has them.
//!
//! Each stands in front of a general loop, and works on that loop's tree, table and open list. It
//! takes children straight from the successor hook, and handles only the usual case. Anything else
//! it hands over: a buffer that must grow, a limit that is due to be checked, an error, a state
//! that must be expanded again. The general loop deals with that, and calls the fast loop again.
//!
//! The handover is exact, so solutions and counts do not tell which loop ran. An unusual child is
//! *deferred*: it is set aside for the general loop, before its summaries or its estimate are
//! computed. So are those of its later siblings that are not duplicates, which keeps their order.
//!
//! The loops share a few words:
//!
//! - A child's *price* is its path's `total` cost, the textbook's g. An infinite step has none.
//! - The search `is_full` when a buffer may lack room for a node, and after any child is deferred.
//! - A `compact` state is stored packed. To `stage` a state packs it for the lookup and the `push`
//!   that follow, and to `load` a node unpacks its state for the hooks. Other states need neither.
//! - An `entry` is what a node holds beside its state. Its number is 0, as only observers read it.
//! - A `CEILING` says whether a path must beat the best solution so far.

/// Calls the successor hook for the node `$parent`, and evaluates `$relax` for each child. `$this`
/// is a fast loop with the fields `nodes`, `expansion` and `query`. A failure ends the hook, and is
/// deferred like a child.
///
/// It is a macro because a closure takes only one type of child, and there are two: most hooks
/// give their children away, but a move in place only lends its child.
macro_rules! for_each_child {
    ($this:ident, $parent:ident, signed: $is_signed:tt, |$child:ident| $relax:expr) => {
        let query = $this.query;
        macro_rules! visit {
            ($action:ident, $next:ident, $step:ident, $borrowed:expr) => {{
                let (action, next) = $borrowed;
                let price = $this.nodes.price::<$is_signed>(&$parent, action, next, $step, query);
                let outcome = match price {
                    Ok(Some(price)) => {
                        let $child = Child::<P, _, _>::priced($action, $next, price);
                        $relax
                    }
                    Ok(None) => Ok(()),
                    Err(cause) => Err(cause.into()),
                };
                $this.expansion.break_on(outcome)
            }};
        }
        let mut state = $this.nodes.lend_state($parent.link, &mut $this.expansion.spare_state);
        if const { $crate::problem::moves_in_place::<P>() } {
            let mut moves = core::mem::take(&mut $this.expansion.moves);
            moves.make(&mut state, &query.context, |action, next, step| {
                visit!(action, next, step, (action, next))
            });
            $this.expansion.moves = moves;
        } else {
            // A fast loop serves only hooks that cannot fail.
            let _ = P::for_each_child(
                &state,
                &query.context,
                #[inline(always)]
                |action, next, step| visit!(action, next, step, (&action, &next)),
            );
        }
        $this.nodes.return_state(state, &mut $this.expansion.spare_state);
    };
}

mod beam;
mod best_first;
mod breadth_first;
mod depth_first;
mod labels;
mod last_label;
mod moves;

pub(super) use best_first::FastBestFirst;
pub(super) use breadth_first::FastBreadthFirst;
pub(super) use depth_first::FastDepthFirst;
pub(super) use moves::InPlaceMoves;

use crate::problem::{
    Link, Observer, Problem, Rejection, Storage, is_compact, is_infallible, is_small,
    moves_in_place,
};

/// Only an observer would read which node a duplicate has lost to.
const DUPLICATE: Rejection = Rejection::Duplicate { of: 0 };

/// Where a fast loop has stopped.
#[derive(Clone, Copy)]
pub enum Handover {
    /// It has taken this node, which is a solution.
    Goal(Link),
    /// It has called the successor hook for this node. The general loop relaxes the children that
    /// were deferred, if any, and ends the expansion.
    Children(Link),
    /// This entry has left the open list, and the general loop must look at its node.
    Popped(Link),
    /// It has no node that it can take, although the general loop may have one.
    Idle,
}

/// Whether the fast loops can serve a problem at all.
///
/// The tree changes while the hook runs, so the hook needs a copy of the parent's state. That must
/// be cheap, or needed anyway. The hook must not fail once some children have been stored.
pub(super) const fn serves<P: Problem, M: Storage<P>, O: Observer<P>>() -> bool {
    (is_small::<P>() || is_compact::<P>() || moves_in_place::<P>())
        && is_infallible::<P>()
        && !M::CHECKPOINTS
        && !O::ACTIVE
}
