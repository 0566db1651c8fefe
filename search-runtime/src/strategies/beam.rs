//! Beam search: the best few nodes of each depth.

use crate::engine::{Ceiling, Discipline, Graph, Merge, Order, Weight};
use crate::problem::arithmetic::{Best, Ordered, best_of};
use crate::problem::{Aim, Invalid, Limit, Link, NONE, Node, Problem, Storage};
use crate::solver::{Solver, SolverBuilder};
use crate::store::table::Lookup;
use crate::store::{Budget, Columns, Tree, bytes_of};
use alloc::vec::Vec;

strategy!(Beam, "beam", Graph<P, Layers<P, false>, M, T>, is Observable);
strategy!(AnytimeBeam, "anytime_beam", Graph<P, Layers<P, true>, M, T>, is Observable);

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, O, Q: Aim<P>>
    SolverBuilder<'c, P, M, T, O, Q>
{
    /// Expands, at each depth, only the `width` nodes with the least cost plus
    /// estimate. It may miss every solution, and then ends with
    /// [`Stop::CutOff`](crate::Stop::CutOff). `width` must be at least 1.
    ///
    /// It frees the nodes that no path in the beam needs, unless it has met one
    /// state at two depths: then they keep it from searching that state again.
    pub fn beam(self, width: usize) -> Solver<'c, P, Beam, M, T, O, Q> {
        self.build(|table| Graph::new(Layers::new(width), table))
    }

    /// Repeats beam search from `first_width`, doubling it until a pass leaves
    /// nothing out. Each solution is cheaper than the last. Once the search is
    /// exhausted, [`last_solution`](Solver::last_solution) is proven optimal.
    pub fn anytime_beam(self, first_width: usize) -> Solver<'c, P, AnytimeBeam, M, T, O, Q> {
        self.build(|table| Graph::new(Layers::new(first_width), table))
    }
}

/// Sweeps are not worth their time below this many nodes.
const FIRST_SWEEP: Link = 2048;

/// By score, estimate and age.
type Entry<P> = (Best<P>, Ordered<<P as Problem>::Cost>, Link);

#[derive(Clone)]
pub struct Layers<P: Problem, const WIDENS: bool> {
    /// The best last. The first `kept` are within the width, and those beyond have been left out.
    current: Vec<Entry<P>>,
    kept: usize,
    next: Vec<Entry<P>>,
    /// The next layer already has `width` nodes that are no worse.
    threshold: Option<Entry<P>>,
    keeps_last: bool,
    best_left_out: Option<P::Cost>,
    pub(crate) first_width: usize,
    width: usize,
    sweep_at: Link,
    /// No state has been met at two depths.
    is_layered: bool,
    is_stalled: bool,
}

impl<P: Problem, const WIDENS: bool> Layers<P, WIDENS> {
    pub(crate) fn new(width: usize) -> Self {
        Self {
            current: Vec::new(),
            kept: 0,
            next: Vec::new(),
            threshold: None,
            keeps_last: true,
            best_left_out: None,
            first_width: width,
            width,
            sweep_at: FIRST_SWEEP,
            is_layered: true,
            is_stalled: false,
        }
    }

    /// Whether some of the layer's best have yet to be popped.
    #[cfg(feature = "cluster")]
    pub(crate) fn is_mid_layer(&self) -> bool {
        self.kept > 0
    }

    #[cfg(feature = "cluster")]
    pub(crate) fn is_empty(&self) -> bool {
        self.current.is_empty() && self.next.is_empty()
    }

    /// Cuts the next layer to the width. What falls out is popped first, to be rejected.
    fn select<M: Storage<P>>(&mut self, tree: &Tree<P, M>) {
        self.next.retain(|entry| tree.status_in(entry.2, Columns::USUAL).is_open());
        if self.next.len() > self.width {
            self.threshold = Some(self.next.select_nth_unstable(self.width - 1).1.clone());
            self.current.extend(self.next.drain(self.width..));
        }
    }
}

impl<P: Problem, const WIDENS: bool> Order<P> for Layers<P, WIDENS> {
    const DISCIPLINE: Discipline = Discipline::Layers;
    const CEILING: Ceiling = if WIDENS { Ceiling::OnlyBetter } else { Ceiling::None };

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn has_place_for(&mut self, weight: Weight<P::Cost>) -> bool {
        let entry = (Best(weight.score), Ordered(weight.estimate), NONE);
        let has_place = self.threshold.as_ref().is_none_or(|threshold| entry < *threshold);
        if !has_place {
            self.best_left_out = best_of::<P>(self.best_left_out, Some(weight.score));
        }
        has_place
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn push(&mut self, link: Link, _: &Node<'_, P>, weight: Weight<P::Cost>) -> bool {
        self.next.push((Best(weight.score), Ordered(weight.estimate), link));
        self.next.len() < self.next.capacity()
    }

    fn pop<M: Storage<P>>(&mut self, tree: &Tree<P, M>) -> Option<Link> {
        if self.current.is_empty() || self.next.len() > self.width.saturating_add(self.width / 2) {
            self.is_stalled = self.current.capacity() - self.current.len() < self.next.len();
            if self.is_stalled {
                return None;
            }
            self.select(tree);
        }
        if self.current.is_empty() {
            self.next.sort_unstable();
            self.current.extend(self.next.drain(..).rev());
            (self.kept, self.threshold) = (self.current.len(), None);
        }
        let (Best(score), _, link) = self.current.pop()?;
        self.keeps_last = self.current.len() < self.kept;
        self.kept = self.kept.min(self.current.len());
        if !self.keeps_last && tree.status_in(link, Columns::USUAL).is_open() {
            self.best_left_out = best_of::<P>(self.best_left_out, Some(score));
        }
        Some(link)
    }

    fn is_stalled(&self) -> bool {
        self.is_stalled
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn keeps_last(&mut self) -> bool {
        self.keeps_last
    }

    fn best_left_out(&self) -> Option<P::Cost> {
        self.best_left_out
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn note_merge<M: Storage<P>>(&mut self, merge: Merge<P::Cost>, tree: &Tree<P, M>) -> bool {
        self.is_layered &= tree.known_depth(merge.other) == Some(merge.depth);
        true
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn wants_sweep(&self, nodes: Link) -> bool {
        self.is_layered && nodes >= self.sweep_at
    }

    fn relink(&mut self, links: &[Link], nodes: Link) {
        self.kept = self.current[..self.kept]
            .iter()
            .filter(|entry| links[entry.2 as usize] != NONE)
            .count();
        for layer in [&mut self.current, &mut self.next] {
            layer.iter_mut().for_each(|entry| entry.2 = links[entry.2 as usize]);
            layer.retain(|entry| entry.2 != NONE);
        }
        self.sweep_at = nodes.saturating_mul(2).saturating_add(FIRST_SWEEP);
    }

    fn next_iteration(&mut self) -> bool {
        self.width = self.width.saturating_mul(2);
        WIDENS && self.best_left_out.is_some()
    }

    fn check_settings(&self) -> Result<(), Invalid> {
        (self.width > 0).then_some(()).ok_or(Invalid::Setting("a beam's width must be at least 1"))
    }

    fn make_room(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        budget.room_for(&mut self.current, self.next.len())?;
        self.is_stalled = false;
        budget.room_for(&mut self.next, 1)
    }

    fn bytes(&self) -> usize {
        bytes_of(&self.current) + bytes_of(&self.next)
    }

    fn clear(&mut self) {
        self.current.clear();
        self.next.clear();
        (self.kept, self.threshold, self.best_left_out) = (0, None, None);
        (self.sweep_at, self.is_stalled) = (FIRST_SWEEP, false);
    }

    fn rewind(&mut self) {
        (self.width, self.is_layered) = (self.first_width, true);
    }

    fn release(&mut self) {
        *self = Self::new(self.first_width);
    }
}
