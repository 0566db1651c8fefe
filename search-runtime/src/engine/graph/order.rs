//! The policy that turns the graph loop into a strategy.

use crate::engine::{Ceiling, Run, Weight};
use crate::frontier::Popped;
use crate::memory::Budget;
use crate::problem::prefers;
use crate::tree::Link;
use crate::{Duplicates, Invalid, Limit, Node, Observer, Problem};
use std::ops::ControlFlow;

/// What a strategy can prove about a solution.
#[derive(Clone, Copy)]
pub enum Proof {
    None,
    /// The first solution is the cheapest.
    FirstIsOptimal,
    /// No solution is cheaper than the least score in the frontier.
    FromFrontier,
}

/// A frontier, and what its strategy needs from the loop.
pub trait Order<P: Problem> {
    /// Nodes are weighed with the heuristic.
    const INFORMED: bool = false;
    /// A cheaper path to a state displaces a dearer one.
    const BY_COST: bool = true;
    /// Nodes come in order of depth, and that is the strategy's promise.
    const BY_DEPTH: bool = false;
    const REOPENS: bool = true;
    /// Duplicates are caught at expansion, unless the run says otherwise.
    const DEFERS: bool = false;
    const READS_DEPTH: bool = false;
    /// Siblings are admitted last first, so that a stack gives the first first.
    const REVERSES: bool = false;
    /// The table must name a node for every state generated.
    const NEEDS_LINKS: bool = false;
    /// `allows` must see every child.
    const RESTRICTS: bool = false;
    /// `keeps` may return `false`.
    const SHEDS: bool = false;
    /// `pop` may return any number.
    const UNTRUSTED: bool = false;
    /// Paths lead back from a target, so the problem's filters do not apply.
    const BACKWARD: bool = false;
    /// `next_iteration` may return `true`.
    const ITERATES: bool = false;
    const CEILING: Ceiling = Ceiling::None;
    const PROOF: Proof = Proof::None;

    /// Adds a node, and tells whether another would fit.
    fn push(&mut self, node: &Node<'_, P>, weight: Weight<P::Cost>) -> bool;

    fn pop(&mut self) -> Option<Popped>;

    /// The next node, if it is known to have the score of the last that `pop` gave.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pop_tied(&mut self) -> Option<Link> {
        None
    }

    fn make_room(&mut self, _budget: &mut Budget) -> Result<(), Limit> {
        Ok(())
    }

    fn bytes(&self) -> usize;

    /// Empties the frontier for a new query.
    fn clear(&mut self);

    fn check_settings(&self) -> Result<(), Invalid> {
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn children(
        state: &P,
        context: &P::Context<'_>,
        visit: impl FnMut(P::Action, P, P::Cost) -> ControlFlow<()>,
    ) -> Result<(), P::Error> {
        P::for_each_child(state, context, visit)
    }

    /// Whether the next child, at this depth, exists at all.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn allows(&mut self, _depth: u32) -> bool {
        true
    }

    /// Whether a node just taken stays in the search.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn keeps(&mut self, _node: &Node<'_, P>) -> bool {
        true
    }

    /// Whether a path may end at this node.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn may_end(&self, _node: &Node<'_, P>) -> bool {
        true
    }

    /// Called on an empty frontier: whether to search again from the start.
    fn next_iteration(&mut self) -> bool {
        false
    }
}

/// When one path to a state makes another needless.
#[derive(Clone, Copy, Default)]
pub(super) struct Rules {
    /// States are looked up at all.
    pub checks: bool,
    /// They are looked up at expansion.
    pub defers: bool,
    /// Without a table, a step straight back is still dropped.
    pub drops_step_back: bool,
    /// A path must be as cheap as another to stand for it.
    pub by_cost: bool,
    /// It must be as short.
    pub by_depth: bool,
    /// Several paths to one state may be kept.
    pub labelled: bool,
    /// The first path always wins, so a bit for each state is enough.
    pub seen_only: bool,
    pub reopens: bool,
}

impl Rules {
    /// The rules under default settings, which the plain loop has compiled in.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub const fn usual<P: Problem, R: Order<P>>(has_table: bool) -> Self {
        let by_cost = R::BY_COST || prefers::<P>();
        Self {
            checks: has_table,
            drops_step_back: false,
            defers: has_table && R::DEFERS,
            by_cost,
            by_depth: has_table && R::BY_DEPTH && by_cost,
            labelled: has_table && prefers::<P>(),
            seen_only: !by_cost && !R::NEEDS_LINKS,
            reopens: R::REOPENS || prefers::<P>(),
        }
    }

    pub fn of<P: Problem, R: Order<P>, O: Observer<P>>(run: &Run<P, O>, has_table: bool) -> Self {
        let (usual, options) = (Self::usual::<P, R>(has_table), &run.options);
        let policy = options.duplicates.filter(|_| !R::NEEDS_LINKS);
        let checks = has_table && !matches!(policy, Some(Duplicates::None | Duplicates::StepBack));
        let by_cost = usual.by_cost || options.max_cost.is_some() || options.thorough;
        // In order of depth, the first path is the shortest without a check.
        let by_depth = checks && if R::BY_DEPTH { by_cost } else { options.max_depth.is_some() };
        let must_reopen = prefers::<P>() || options.is_bounded() || options.thorough;
        Self {
            checks,
            drops_step_back: has_table && !prefers::<P>() && policy == Some(Duplicates::StepBack),
            defers: checks
                && policy.map_or(usual.defers, |policy| policy == Duplicates::AtExpansion),
            by_cost,
            by_depth,
            labelled: checks && (prefers::<P>() || by_depth),
            seen_only: usual.seen_only && !by_cost && !by_depth && !O::ACTIVE,
            reopens: must_reopen || options.reopen.unwrap_or(R::REOPENS),
        }
    }
}
