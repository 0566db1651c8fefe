//! Avoids the extra work of `max_depth` and `max_cost` until one of them cuts a path.
//!
//! To lose no solution within `max_depth`, a search must keep a dearer path to a state if it is
//! shorter, and that takes many more nodes. So it begins as if there were no bound, and starts
//! over with the stricter rules if a bound does cut a path.

use crate::engine::{OpenList, Options, Rules, Run};
use crate::problem::Problem;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Bounds {
    /// The rules lose no solution, and the search has not started over.
    Exact,
    /// The rules ignore the bounds, which have cut nothing yet.
    Provisional,
    /// A bound has cut a path, and the search has started over with exact rules.
    Binding,
}

impl Bounds {
    /// The rules for the next pass.
    pub fn rules<P: Problem, L: OpenList<P>>(
        &mut self,
        options: &Options<P::Cost>,
        has_table: bool,
    ) -> Rules {
        let exact = L::rules(options);
        // A restart would repeat nodes that `expansions()` has given.
        if *self == Self::Binding
            || !options.is_bounded()
            || options.reports_expansions
            || P::MAXIMIZES
        {
            return exact;
        }
        let unbounded = Options { max_depth: None, max_cost: None, reopen: Some(true), ..*options };
        let relaxed = L::rules(&unbounded);
        if relaxed != exact && has_table && exact.detection.uses_table() {
            *self = Self::Provisional;
        }
        relaxed
    }

    /// Whether a bound has just cut a path under provisional rules. The caller must ask after
    /// each expansion, and start over if so.
    pub fn must_restart<P: Problem, O>(&mut self, run: &Run<P, O>) -> bool {
        let is_broken = *self == Self::Provisional && run.has_cut;
        if is_broken {
            *self = Self::Binding;
        }
        is_broken
    }
}
