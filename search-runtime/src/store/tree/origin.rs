//! Works out what a new node stores, from its parent.

use super::Tree;
use crate::problem::{Problem, Storage};
use crate::store::{Child, Entry, MaybeOwned, Parent, Records, Rows, Status};

/// Where a child comes from. That is its [`Parent`], unless another tree holds the parent.
pub trait Origin<P: Problem, M: Storage<P>> {
    fn parent(&self) -> &Parent<P::Cost>;

    /// The summaries that the child's node will store.
    fn records<R: Rows<P, M>>(
        self,
        child: &Child<P, impl MaybeOwned<P>, impl MaybeOwned<P::Action>>,
        tree: &Tree<P, M, R>,
        context: &P::Context<'_>,
    ) -> Records<P, M>;
}

impl<P: Problem, M: Storage<P>> Origin<P, M> for &Parent<P::Cost> {
    #[inline]
    fn parent(&self) -> &Parent<P::Cost> {
        self
    }

    #[inline]
    fn records<R: Rows<P, M>>(
        self,
        child: &Child<P, impl MaybeOwned<P>, impl MaybeOwned<P::Action>>,
        tree: &Tree<P, M, R>,
        context: &P::Context<'_>,
    ) -> Records<P, M> {
        tree.records_for(child, self.link, context)
    }
}

impl<P: Problem, M: Storage<P>, R: Rows<P, M>> Tree<P, M, R> {
    /// The entry of an open node.
    #[inline(always)]
    pub(crate) fn entry(
        &self,
        child: &Child<P, impl MaybeOwned<P>, impl MaybeOwned<P::Action>>,
        origin: impl Origin<P, M>,
        number: u64,
        context: &P::Context<'_>,
    ) -> Entry<P, M> {
        let Parent { link: parent, child_depth: depth, .. } = *origin.parent();
        let records = origin.records(child, self, context);
        Entry { parent, depth, number, status: Status::Open, records }
    }
}
