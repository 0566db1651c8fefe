//! How a strategy changes the steps of a general loop.

use super::{Noted, Run, SearchLoop};
use crate::problem::{Aim, Fault, Limit, Link, Observer, Problem, Query, Stop, Storage};
use crate::store::Child;
use core::ops::ControlFlow;

/// What a strategy changes in the steps of the loop `S`.
pub trait Steering<P: Problem, S: SearchLoop<P>>: Sized {
    /// Whether the fast loop may expand a node, which bypasses `hold_children` and `note`.
    const MAY_RUN_FAST: bool = false;
    /// Whether the fast loop may also take and test nodes, which bypasses `next_solution`.
    const IS_TEXTBOOK: bool = false;
    /// Whether a step may cost less than nothing.
    const IS_SIGNED: bool = false;

    /// Stands in for [`SearchLoop::next_solution`].
    #[inline]
    fn next_solution<O: Observer<P>>(
        &mut self,
        search: &mut S,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Link>, Fault> {
        search.next_solution(run, query)
    }

    /// The hook that gives the children of a state.
    #[inline]
    fn for_each_step(
        state: &P,
        context: &P::Context<'_>,
        visit: impl FnMut(P::Action, P, P::Cost) -> ControlFlow<()>,
    ) -> Result<(), P::Error> {
        P::for_each_child(state, context, visit)
    }

    /// Sets all the children of a node aside, or after a failure none.
    #[inline]
    fn hold_children<O>(
        &mut self,
        search: &mut S,
        link: Link,
        run: &Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Stop<P::Error>> {
        if S::Storage::CHECKPOINTS {
            search.save_checkpoints(link, run, &query.context)?;
        }
        let parent = search.as_parent(link);
        let (tree, expansion) = search.parts_mut();
        let made =
            Self::for_each_step(tree.states.get(link), &query.context, |action, next, step| {
                let price = match Self::IS_SIGNED {
                    true => tree.price::<true>(&parent, &action, &next, step, query),
                    false => tree.price::<false>(&parent, &action, &next, step, query),
                };
                let outcome = match price {
                    Ok(Some(price)) => expansion.push(Child::priced(action, next, price)),
                    Ok(None) => Ok(()),
                    Err(cause) => Err(cause.into()),
                };
                expansion.break_on(outcome)
            });
        if let Err(error) = made {
            expansion.drop_held();
            return Err(Stop::Failed(error));
        }
        expansion.seal(link)?;
        search.prefetch_held(&query.context);
        Ok(())
    }

    /// Makes room to note the children that wait.
    #[inline]
    fn reserve<O>(&mut self, _search: &S, _run: &Run<P, O>) -> Result<(), Limit> {
        Ok(())
    }

    /// Hears what became of a child.
    #[inline]
    fn note(&mut self, _child: Noted<P::Cost>, _search: &S) {}
}

/// Changes nothing.
#[derive(Clone, Default)]
pub struct Textbook;

impl<P: Problem, S: SearchLoop<P>> Steering<P, S> for Textbook {
    const MAY_RUN_FAST: bool = true;
    const IS_TEXTBOOK: bool = true;
}
