//! Compares the costs of two paths to one state.
//!
//! Where float steps have both signs, the rounding errors of large steps can outlast the steps
//! themselves, and make a cycle of zero cost look negative. A path is then cheaper only if it wins
//! by more than the errors of all the steps that the two paths do not share.

use super::Tree;
use crate::problem::arithmetic::{self, Total, is_compensated, is_float};
use crate::problem::{Cost, Link, NONE, Problem, Storage};
use crate::store::Rows;

/// A step may have been rounded twice when it was computed, and is once more when it is added.
const STEP_ROUNDINGS: u8 = 3;

/// The end of a path, which need not be stored.
#[derive(Clone, Copy)]
pub struct Tip<C> {
    pub total: Total<C>,
    parent: Link,
    /// `NONE` if the path is not stored.
    link: Link,
}

impl<C> Tip<C> {
    /// The end of a path that is newer than all it is compared with.
    #[inline]
    pub fn new(total: Total<C>, parent: Link) -> Self {
        Self { total, parent, link: NONE }
    }
}

impl<P: Problem, M: Storage<P>, R: Rows<P, M>> Tree<P, M, R> {
    /// Makes an empty tree allow for steps that cancel. Its nodes must never be replaced or removed.
    pub(crate) fn keep_drifts(&mut self) {
        self.drifts.get_or_insert_default().clear();
        self.greatest_drift = Cost::ZERO;
    }

    /// Works out the drifts up to a node, before it is expanded.
    #[inline]
    pub(crate) fn note_drifts(&mut self, link: Link) {
        if P::Cost::ROUNDS
            && let Some(mut drifts) = self.drifts.take()
        {
            for next in drifts.len() as Link..=link {
                let drift = self.plus_drift(Cost::ZERO, self.tip(next), &drifts);
                if drift > self.greatest_drift {
                    self.greatest_drift = drift;
                }
                drifts.push(drift);
            }
            self.drifts = Some(drifts);
        }
    }

    #[inline]
    pub(crate) fn tip(&self, link: Link) -> Tip<P::Cost> {
        Tip { total: self.total(link), parent: self.parent(link), link }
    }

    /// Whether the path `new` is better than `old`. `step` is as in [`arithmetic::improves_on`].
    #[inline]
    pub(crate) fn improves_on(&self, new: Tip<P::Cost>, old: Tip<P::Cost>, step: P::Cost) -> bool {
        // The tolerance for cancelling steps can only deny a plain float an improvement. In a
        // tuple it may also hand the decision to a later part.
        let improves = arithmetic::improves_on::<P>(new.total, old.total, step);
        if P::Cost::ROUNDS
            && (improves || !is_float::<P>())
            && let Some(drifts) = &self.drifts
        {
            return self.improves_beyond_drift(new, old, drifts);
        }
        improves
    }

    /// Two costs, outside which no path can tie with one of this cost whose last step is `step`.
    /// For floats they lie well beyond any tolerance of `improves_on`.
    #[inline]
    pub(crate) fn costs_that_tie(&self, cost: P::Cost, step: P::Cost) -> (P::Cost, P::Cost) {
        if const { !is_float::<P>() } {
            return (cost, cost);
        }
        let plus = |a: P::Cost, b: P::Cost| a.with_residue(b);
        // The tolerance takes in the drifts of two parents, and the errors of two last steps.
        let mut margin = (0..3).fold(self.greatest_drift, |drift, _| plus(drift, drift));
        margin = margin.plus_roundings(cost, 64).plus_roundings(step, 64);
        if !is_compensated::<P>() {
            margin = plus(margin, plus(P::EPSILON, P::EPSILON));
        }
        (cost.since(margin), plus(cost, margin))
    }

    #[inline(never)]
    fn improves_beyond_drift(
        &self,
        new: Tip<P::Cost>,
        old: Tip<P::Cost>,
        drifts: &[P::Cost],
    ) -> bool {
        let (mut low, mut high, mut tolerance) = (new.total.cost, old.total.cost, Cost::ZERO);
        if is_compensated::<P>() {
            let residues = new.total.residue.since(old.total.residue);
            (low, high) = (low.since(high).with_residue(residues), Cost::ZERO);
        } else if is_float::<P>() {
            tolerance = P::EPSILON;
        }
        let wins_by = |tolerance| low.is_below(high, tolerance, 0);
        // The drifts count the shared steps too, so they are the most that the tolerance can come
        // to. Only while that would change the answer is it worth climbing to the shared node.
        let at_most =
            wins_by(self.plus_drift(self.plus_drift(tolerance, old, drifts), new, drifts));
        let mut ends = [new, old].map(|tip| {
            if tip.link != NONE {
                return tip.link;
            }
            tolerance = self.plus_error_of(tolerance, tip);
            tip.parent
        });
        while ends[0] != ends[1] && wins_by(tolerance) != at_most {
            // A parent's link is below its child's, and `NONE` comes before all.
            let newer = usize::from(ends[1].wrapping_add(1) > ends[0].wrapping_add(1));
            let tip = self.tip(ends[newer]);
            (tolerance, ends[newer]) = (self.plus_error_of(tolerance, tip), tip.parent);
        }
        wins_by(tolerance)
    }

    /// Widens a tolerance by what rounding can have added along a whole path.
    fn plus_drift(&self, tolerance: P::Cost, tip: Tip<P::Cost>, drifts: &[P::Cost]) -> P::Cost {
        let before =
            drifts.get(tip.parent as usize).and_then(|&drift| tolerance.checked_add(drift));
        self.plus_error_of(before.unwrap_or(tolerance), tip)
    }

    /// Widens a tolerance by what rounding can have added in a path's last step.
    fn plus_error_of(
        &self,
        tolerance: P::Cost,
        Tip { total, parent, .. }: Tip<P::Cost>,
    ) -> P::Cost {
        let before = if parent == NONE { Total::ZERO } else { self.total(parent) };
        let widen = |sum: P::Cost, term| sum.plus_roundings(term, STEP_ROUNDINGS);
        // A compensated sum rounds only the step and the residues, and a plain one the whole cost.
        if is_compensated::<P>() {
            let step = total.cost.since(before.cost);
            [step, total.residue, before.residue].into_iter().fold(tolerance, widen)
        } else {
            [total.cost, before.cost].into_iter().fold(tolerance, widen)
        }
    }
}
