//! Follows a path that a search has found through the successor hook again.
//!
//! Actions cannot be compared, and successors may come in any order. So to tell a path from its
//! siblings, a strategy makes all the children and chooses among them.

use crate::problem::arithmetic::ties;
use crate::problem::summary::covers;
use crate::problem::{Invalid, Link, Problem, Storage, prefers};
use crate::store::{Child, Tree};
use alloc::vec::Vec;

/// A path that a search found, to be followed by steps that are at least as good.
#[derive(Clone)]
pub(super) struct Witness<P: Problem> {
    /// The steps to come, the next last.
    rest: Vec<Child<P>>,
    /// Under a `prefer`, the state and summaries reached so far: first by the witness, and then by
    /// the path of chosen children.
    ends: Option<[(P, P::Summary); 2]>,
}

impl<P: Problem> Witness<P> {
    /// The path to `end`, without the nodes below `first`.
    pub fn new<M: Storage<P>>(tree: &Tree<P, M>, first: Link, end: Link) -> Self {
        let links = tree.lineage(end).take_while(|&link| link >= first);
        let mut rest = Vec::with_capacity(links.clone().count());
        rest.extend(links.map(|link| tree.child_at(link)));
        Self { rest, ends: None }
    }

    /// Says where a witness begins that does not begin at a start.
    pub fn begin_at(&mut self, state: &P, summary: &P::Summary) {
        self.ends = prefers::<P>().then(|| [0, 1].map(|_| (state.clone(), summary.clone())));
    }

    pub fn len(&self) -> usize {
        self.rest.len()
    }

    pub fn is_done(&self) -> bool {
        self.rest.is_empty()
    }

    /// The position of a child that matches the next step.
    pub fn choose<'a>(
        &mut self,
        children: impl Iterator<Item = &'a Child<P>>,
        context: &P::Context<'_>,
    ) -> Result<usize, Invalid>
    where
        P: 'a,
    {
        let wanted = self.rest.pop().ok_or(Invalid::MissingStep)?;
        let fold = |child: &Child<P>, side: usize| {
            child.fold(self.ends.as_ref().map(|ends| (&ends[side].0, &ends[side].1)), context)
        };
        let goal = prefers::<P>().then(|| fold(&wanted, 0));
        let arrives = |child: &Child<P>| {
            ties::<P>(child.total.cost, wanted.total.cost)
                && P::same_state(&child.state, &wanted.state, context)
                && goal.as_ref().is_none_or(|goal| covers::<P>(&fold(child, 1), goal, context))
        };
        // Of the steps that tie within the float tolerance, the cheapest is taken, so that the
        // small differences do not add up to a dearer path than the witness.
        let cheaper = |a: (usize, &'a Child<P>), b: (usize, &'a Child<P>)| {
            if b.1.step < a.1.step { b } else { a }
        };
        let matching = children.enumerate().filter(|(_, child)| arrives(child));
        let (position, child) = matching.reduce(cheaper).ok_or(Invalid::MissingStep)?;
        self.ends = goal.map(|goal| [(wanted.state, goal), (child.state.clone(), fold(child, 1))]);
        Ok(position)
    }
}
