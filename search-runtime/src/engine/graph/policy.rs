//! When states are looked up, and when one path to a state makes another needless.

use super::{Discipline, Order, Role};
use crate::engine::Duplicates;
use crate::engine::options::Options;
use crate::problem::{Problem, prefers};
use crate::store::labels::{Criteria, Rule, Shape};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Detection {
    Never,
    /// Only a step straight back is dropped.
    StepBack,
    /// Before a node joins the open list.
    Eager,
    /// When it leaves the open list.
    Lazy,
}

/// Which paths to a state are kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dominance {
    First,
    Cheapest,
    /// The cheapest, until one has been expanded.
    CheapestOpen,
    /// All that no other dominates.
    Labels(Rule),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Policy {
    pub detection: Detection,
    pub dominance: Dominance,
}

impl Policy {
    /// Unless `bounds_bind`, no path is kept only for being within a bound.
    pub const fn of<P: Problem, R: Order<P>>(
        options: &Options<P::Cost>,
        has_table: bool,
        bounds_bind: bool,
    ) -> Self {
        let is_blind = matches!(R::DISCIPLINE, Discipline::Breadth | Discipline::Depth);
        let needs_cost = options.is_exhaustive || (bounds_bind && options.max_cost.is_some());
        let mut cost = !is_blind || prefers::<P>() || needs_cost;
        let mut depth = if R::DISCIPLINE.is_breadth() {
            cost
        } else {
            bounds_bind && options.max_depth.is_some()
        };
        if P::UNIFORM_COST && !P::MAXIMIZES {
            // The cheapest is the shortest and, breadth-first, also the first.
            cost = if R::DISCIPLINE.is_breadth() { prefers::<P>() } else { cost || depth };
            depth = false;
        }
        let criteria = Criteria { cost, depth };

        let is_free = matches!(R::ROLE, Role::Whole);
        let detection = match options.duplicates {
            _ if !has_table => Detection::Never,
            Some(Duplicates::None) if is_free || matches!(R::ROLE, Role::Shard) => Detection::Never,
            _ if !is_free => Detection::Eager,
            Some(Duplicates::StepBack) if prefers::<P>() => Detection::Never,
            Some(Duplicates::StepBack) => Detection::StepBack,
            Some(Duplicates::AtExpansion) => Detection::Lazy,
            Some(_) => Detection::Eager,
            // A state met again deeper down belongs there, in true depth-first order.
            None if matches!(R::DISCIPLINE, Discipline::Depth) => Detection::Lazy,
            None => match Shape::of::<P>(criteria, R::DISCIPLINE.is_best_first()) {
                Shape::Staircase => Detection::Lazy,
                _ => Detection::Eager,
            },
        };
        let reopens = match options.reopen {
            _ if options.is_exhaustive
                || options.max_cost.is_some()
                || options.max_depth.is_some() =>
            {
                true
            }
            Some(reopens) => reopens,
            None => !matches!(R::DISCIPLINE, Discipline::Estimate),
        };
        let dominance = match detection {
            Detection::Never | Detection::StepBack => Dominance::First,
            _ if prefers::<P>() || depth => {
                let is_by_cost =
                    R::DISCIPLINE.is_best_first() && matches!(detection, Detection::Lazy);
                Dominance::Labels(Rule { criteria, shape: Shape::of::<P>(criteria, is_by_cost) })
            }
            _ if !cost => Dominance::First,
            _ if reopens => Dominance::Cheapest,
            _ => Dominance::CheapestOpen,
        };
        Self { detection, dominance }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub const fn labels(self) -> Option<Rule> {
        match self.dominance {
            Dominance::Labels(rule) => Some(rule),
            _ => None,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub const fn uses_table(self) -> bool {
        matches!(self.detection, Detection::Eager | Detection::Lazy)
    }

    /// Whether a node that was added is never displaced or rejected.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub const fn is_final(self) -> bool {
        matches!(self.dominance, Dominance::First) && !matches!(self.detection, Detection::Lazy)
    }
}
