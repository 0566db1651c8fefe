//! One expansion of a beam search.
//!
//! A beam drops most of its children, so it gains from not collecting them first. Each goes
//! straight to the `relax` of the general loop in `engine/beam.rs`.

use crate::engine::{BeamLoop, Expand, Run};
use crate::problem::{Aim, Link, Observer, Problem, Query, Storage};
use crate::store::Child;
use crate::store::table::Lookup;

impl<P: Problem, M: Storage<P>, T: Lookup<P>, const ONLY_BETTER: bool>
    BeamLoop<P, M, T, ONLY_BETTER>
{
    /// Calls the successor hook for a closed node, and relaxes each child as it comes.
    #[inline]
    pub(in crate::engine) fn relax_children<O: Observer<P>>(
        &mut self,
        link: Link,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) {
        let (parent, state) = (self.as_parent(link), self.tree.states.get(link).clone());
        // A fast loop serves only hooks that cannot fail.
        let _ = P::for_each_child(&state, &query.context, |action, next, step| {
            let outcome = match self.tree.price::<false>(&parent, &action, &next, step, query) {
                Ok(Some(price)) => {
                    let child = Child::priced(action, next, price);
                    if self.expansion.is_full(run) {
                        self.expansion.defer(child)
                    } else {
                        self.relax(child, &parent, run, query).map(drop).map_err(Into::into)
                    }
                }
                Ok(None) => Ok(()),
                Err(cause) => Err(cause.into()),
            };
            self.expansion.break_on(outcome)
        });
    }
}
