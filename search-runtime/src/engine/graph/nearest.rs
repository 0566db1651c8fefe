//! Keeps track of the node that comes nearest to a goal.

use crate::engine::Distance;
use crate::problem::{Aim, Link, Problem, Storage};
use crate::store::Scope;
use core::cell::Cell;

/// Most searches are never asked, so nodes are measured on demand, each once.
#[derive(Clone)]
pub(super) struct Nearest<P: Problem> {
    best: Cell<Option<(Link, Distance<P::Cost>)>>,
    scanned: Cell<Link>,
}

impl<P: Problem> Nearest<P> {
    pub fn new() -> Self {
        Self { best: Cell::new(None), scanned: Cell::new(0) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn has_scanned(&self, link: Link) -> bool {
        link < self.scanned.get()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn offer(&self, link: Link, distance: Distance<P::Cost>) {
        let is_first = |(best, other): (Link, Distance<P::Cost>)| {
            link < best && !other.beats::<P>(Some(distance))
        };
        if distance.beats::<P>(self.best.get().map(|best| best.1))
            || self.best.get().is_some_and(is_first)
        {
            self.best.set(Some((link, distance)));
        }
    }

    pub fn scan<M: Storage<P>, Q: Aim<P>>(&self, scope: &Scope<'_, '_, P, M, Q>) {
        for link in self.scanned.replace(scope.tree.len())..scope.tree.len() {
            self.offer(
                link,
                scope.peek(link, |node| Distance { estimate: node.estimate(), cost: node.cost() }),
            );
        }
    }

    pub fn best(&self) -> Option<(Link, Distance<P::Cost>)> {
        self.best.get()
    }

    pub fn relink(&mut self, links: &[Link]) {
        if let Some((link, _)) = self.best.get_mut() {
            *link = links[*link as usize];
        }
    }
}
