//! Steps whose costs may have either sign.

use crate::engine::Steps;
use crate::problem::solution::Successor;
use crate::problem::{Aim, Invalid, Link, Problem, Query, Storage};
use crate::store::{Child, Parent, Price, Rows, Tree};

/// The problem's successors, with the negative ones allowed.
pub(super) struct Signed;

impl<P: Problem> Steps<P> for Signed {
    #[inline]
    fn price<M: Storage<P>, R: Rows<P, M>>(
        tree: &Tree<P, M, R>,
        parent: &Parent<P::Cost>,
        action: &P::Action,
        state: &P,
        mut step: P::Cost,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Price<P::Cost>>, Invalid> {
        if P::HAS_PATH_COST {
            step = tree.path_cost(parent.link, action, state, step, query)?;
        }
        let Some(total) = parent.total.plus_signed::<P>(step)? else { return Ok(None) };
        P::validate_state(state)?;
        Ok(Some(Price { total, step }))
    }
}

/// The child that a step makes of a stored node, if any strategy can take the step; `None` if
/// it is infinite.
pub(crate) fn child_of_any_sign<P: Problem, M: Storage<P>>(
    tree: &Tree<P, M>,
    link: Link,
    Successor { action, state, cost }: Successor<P>,
    query: &Query<'_, P, impl Aim<P>>,
) -> Result<Option<Child<P>>, Invalid> {
    let parent = tree.as_parent(link);
    let price = match tree.price(&parent, &action, &state, cost, query) {
        Err(Invalid::NegativeStep) if !P::MAXIMIZES => {
            Signed::price(tree, &parent, &action, &state, cost, query)
        }
        price => price,
    };
    Ok(price?.map(|price| Child::priced(action, state, price)))
}
