//! Finds the path that comes nearest to a goal.

use crate::problem::arithmetic::is_better;
use crate::problem::{Aim, Cost, Link, Problem, Query, Solution, Storage};
use crate::store::{Rows, Tree};
use alloc::vec::Vec;
use try_lock::TryLock;

/// How near a path comes to a goal: its estimate, and then its cost.
#[derive(Clone, Copy)]
#[cfg_attr(feature = "cluster", derive(serde::Serialize, serde::Deserialize))]
pub struct Distance<C> {
    pub estimate: C,
    pub cost: C,
}

impl<C: Cost> Distance<C> {
    #[inline]
    pub fn beats<P: Problem<Cost = C>>(self, other: Option<Self>) -> bool {
        let is_nearer = match other {
            None => true,
            Some(other) => {
                self.estimate <= other.estimate
                    && (self.estimate < other.estimate || is_better::<P>(self.cost, other.cost))
            }
        };
        is_nearer && self.estimate.is_at_least_zero()
    }
}

/// The nearest of several paths, and the first on a tie.
pub(crate) fn nearest_path<P: Problem, Q: Aim<P>>(
    paths: impl IntoIterator<Item = Option<Solution<P>>>,
    query: &Query<'_, P, Q>,
) -> Option<Solution<P>> {
    let distance = |path: &Solution<P>| Distance {
        estimate: query.estimate_from(path.end()),
        cost: path.cost(),
    };
    let nearer =
        |a: Solution<P>, b| if distance(&b).beats::<P>(Some(distance(&a))) { b } else { a };
    paths.into_iter().flatten().reduce(nearer)
}

/// Finds the nearest node of a tree on demand, since most searches are never asked for it.
/// It remembers how far it has looked, so each node's heuristic is evaluated once.
pub struct NearestScan<C>(TryLock<Scanned<C>>);

#[derive(Clone)]
struct Scanned<C> {
    len: Link,
    best: Option<(Link, Distance<C>)>,
    /// The open nodes with the least estimate. A cheaper path may still take one over.
    open: Vec<Link>,
}

impl<C> Scanned<C> {
    fn from(len: Link) -> Self {
        Self { len, best: None, open: Vec::new() }
    }
}

impl<C: Copy> Clone for NearestScan<C> {
    fn clone(&self) -> Self {
        Self(TryLock::new(self.0.try_lock().map_or(Scanned::from(0), |scanned| scanned.clone())))
    }
}

impl<C: Cost> NearestScan<C> {
    /// A scan of the nodes from `first` on.
    pub fn from(first: Link) -> Self {
        Self(TryLock::new(Scanned::from(first)))
    }

    /// The nearest node, and the oldest on a tie.
    pub fn find<P: Problem<Cost = C>, M: Storage<P>, R: Rows<P, M>>(
        &self,
        tree: &Tree<P, M, R>,
        is_open: impl Fn(Link) -> bool,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Option<(Link, Distance<C>)> {
        // Another thread may be scanning, and this one then starts over by itself.
        let (mut shared, mut own) = (self.0.try_lock(), Scanned::from(0));
        let Scanned { len, best, open } = shared.as_deref_mut().unwrap_or(&mut own);
        let offer = |link: Link, estimate: C, best: &mut Option<(Link, Distance<C>)>| {
            let distance = Distance { estimate, cost: tree.cost(link) };
            let ties_with_younger = |(other, known): (Link, Distance<C>)| {
                link < other && !known.beats::<P>(Some(distance))
            };
            if distance.beats::<P>(best.map(|best| best.1)) || best.is_some_and(ties_with_younger) {
                *best = Some((link, distance));
            }
        };
        if let Some((_, Distance { estimate, .. })) = *best {
            open.iter().for_each(|&link| offer(link, estimate, best));
            open.retain(|&link| is_open(link));
        }
        for link in *len..tree.len() {
            let estimate = tree.with_path(link, query, |path| path.estimate());
            if best.is_some_and(|best| estimate < best.1.estimate && estimate.is_at_least_zero()) {
                open.clear();
            }
            offer(link, estimate, best);
            // An open node with the best estimate is checked again later, in case a cheaper path
            // takes it over. That is needless if the best node costs nothing.
            let may_overtake =
                |best: Distance<C>| best.estimate == estimate && best.cost != C::ZERO;
            if is_open(link) && best.is_some_and(|best| may_overtake(best.1)) {
                open.push(link);
            }
            *len = link + 1;
        }
        *best
    }
}
