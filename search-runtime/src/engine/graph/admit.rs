//! Decides whether a path is kept, and which kept paths it displaces.

use super::{Graph, Order, Rules};
use crate::engine::brood::Child;
use crate::engine::{Fault, Run};
use crate::node::Scope;
use crate::problem::cheaper;
use crate::table::{Lookup, Probe};
use crate::tree::{Link, NONE, Status, Tree};
use crate::{Event, Node, Observer, Problem, Rejection, Storage};

impl<P: Problem, R: Order<P>, M: Storage<P>, T: Lookup<P>> Graph<P, R, M, T> {
    /// Adds a child to the frontier or rejects it. A fault comes only after
    /// that, so a search that paused for memory has lost nothing.
    ///
    /// `record` is given only for a node whose parent is in another tree.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn admit<O: Observer<P>, const PLAIN: bool>(
        &mut self,
        child: Child<P>,
        (parent, depth): (Link, u32),
        record: Option<M::Record>,
        run: &mut Run<P, O>,
        context: &P::Context<'_>,
    ) -> Result<(), Fault> {
        let (rules, columns) = (self.rules::<PLAIN>(), self.columns::<PLAIN>());
        let is_start = child.action.is_none();
        run.counts.starts += u64::from(!PLAIN && is_start);
        let checks = rules.checks && !rules.defers;
        let ahead = Self::HASHES_AHEAD.then_some(child.key as usize);

        // Most children are duplicates, so they are caught before a node is built.
        let (mut probe, mut winner) = (Probe::MISS, None);
        if rules.drops_step_back || (!PLAIN && T::SCATTERS && rules.defers && !rules.labelled) {
            // The plain loop has dropped a step straight back before it gets here.
            let before = self.tree.get(parent).map(|parent| parent.parent);
            winner = before.filter(|&link| {
                self.tree
                    .get(link)
                    .is_some_and(|before| P::same_state(&before.state, &child.state, context))
            });
        } else if checks && !rules.labelled {
            probe = self.look_up(ahead, &child.state, rules, context)?;
            winner = probe.found().filter(|&rival| self.holds_against(rival, child.cost, rules));
            if winner.is_none() && !rules.reopens && self.must_skip(probe, run) {
                self.has_skipped = true;
                winner = probe.found();
            }
        }
        if !O::ACTIVE && winner.is_some() {
            run.counts.duplicates += 1;
            return Ok(());
        }

        let (cost, status) =
            (child.cost, if rules.defers { Status::Deferred } else { Status::Open });
        let place = (parent, depth, if columns.numbers { run.counts.created() } else { 0 });
        let link = self.tree.grow(child, place, status, record, columns, context);
        let scope = Scope { tree: &self.tree, context };
        let node = scope.child(link);
        run.announce(&node, is_start);
        let verdict = 'verdict: {
            if winner.is_none()
                && P::FILTERS_PATHS
                && !R::BACKWARD
                && P::prunes_path(&node, context)
            {
                break 'verdict Err(Rejection::Pruned);
            }
            if checks && rules.labelled {
                probe = self.look_up(ahead, node.state(), rules, context)?;
                winner = self.dominator(probe, &node, rules, &scope);
            }
            match winner {
                Some(rival) => Err(self.tree.duplicate_of::<O>(rival)),
                None => run.weigh::<PLAIN>(
                    (node.state(), cost, depth),
                    R::INFORMED,
                    R::CEILING,
                    context,
                )?,
            }
        };
        let weight = match verdict {
            Ok(weight) => weight,
            Err(reason) => {
                run.reject(&node, reason);
                drop(node);
                self.tree.truncate(link, columns, context);
                return Ok(());
            }
        };

        run.counts.added += 1;
        run.emit(Event::Added(&node));
        let mut has_room = self.order.push(&node, weight) & self.tree.has_room();
        if rules.labelled {
            self.rivals.push(NONE);
        }
        if checks {
            displace(probe, &node, &mut self.rivals, rules, &scope, run);
            has_room &= self.table.set(probe, link, node.state(), rules.seen_only);
        }
        drop(node);
        if !has_room || (!PLAIN && Tree::<P, M>::OWNS_HEAP && run.pace.limits.memory.is_some()) {
            self.make_room(run)?;
        }
        Ok(())
    }

    /// Looks up a node that has just left the frontier, and tells whether it stays.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn check_taken<O: Observer<P>, const PLAIN: bool>(
        &mut self,
        link: Link,
        run: &mut Run<P, O>,
        context: &P::Context<'_>,
    ) -> Result<bool, Fault> {
        let rules = self.rules::<PLAIN>();
        let scope = Scope { tree: &self.tree, context };
        let node = scope.focus(link);
        let probe = self.look_up(None, node.state(), rules, context)?;
        let mut winner = match rules.labelled {
            true => self.dominator(probe, &node, rules, &scope),
            false => probe.found().filter(|&rival| self.holds_against(rival, node.cost(), rules)),
        };
        if !rules.reopens && winner.is_none() && self.must_skip(probe, run) {
            self.has_skipped = true;
            winner = probe.found();
        }
        if let Some(rival) = winner {
            self.tree[link].status.set(Status::Discarded);
            run.emit(Event::Taken(&node));
            run.reject_taken(&node, self.tree.duplicate_of::<O>(rival));
            return Ok(false);
        }
        self.tree[link].status.set(Status::Open);
        displace(probe, &node, &mut self.rivals, rules, &scope, run);
        self.is_cramped = !self.table.set(probe, link, node.state(), rules.seen_only);
        Ok(true)
    }

    /// Whether a state has been seen here, where one bit tells. If not, and
    /// another tree owns it, it is remembered so that it is sent only once.
    #[cfg(feature = "cluster")]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn was_sighted<const PLAIN: bool>(
        &mut self,
        state: &P,
        is_foreign: impl FnOnce() -> bool,
        run: &Run<P, ()>,
        context: &P::Context<'_>,
    ) -> Result<bool, Fault> {
        let rules = self.rules::<PLAIN>();
        if T::SCATTERS || !rules.checks || !rules.seen_only {
            return Ok(false);
        }
        let probe = self.look_up(None, state, rules, context)?;
        if probe.found().is_none() && is_foreign() && !self.table.set(probe, 0, state, true) {
            self.make_room(run)?;
        }
        Ok(probe.found().is_some())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn look_up(
        &self,
        key: Option<usize>,
        state: &P,
        rules: Rules,
        context: &P::Context<'_>,
    ) -> Result<Probe, Fault> {
        let key = key.unwrap_or_else(|| self.table.key(state, context));
        Ok(self.table.find((key, state), &self.tree, rules.seen_only, context)?)
    }

    /// Whether the one kept path to a state is as good as one of this cost.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn holds_against(&self, rival: Link, cost: P::Cost, rules: Rules) -> bool {
        !rules.by_cost || !cheaper::<P>(cost, self.tree[rival].cost)
    }

    /// Whether a cheaper path leads to an expanded state, which is then counted.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn must_skip<O>(&self, probe: Probe, run: &mut Run<P, O>) -> bool {
        let is_closed =
            probe.found().is_some_and(|rival| self.tree[rival].status.get() == Status::Closed);
        run.counts.cheaper_to_closed += u64::from(is_closed);
        is_closed
    }

    /// One of the kept paths to a state that is at least as good as `node`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn dominator(
        &self,
        probe: Probe,
        node: &Node<'_, P>,
        rules: Rules,
        scope: &Scope<'_, '_, P, M>,
    ) -> Option<Link> {
        let mut rival = probe.found()?;
        while !dominates(&scope.node(rival), node, rules, scope) {
            rival = Some(self.rivals[rival as usize]).filter(|&next| next != NONE)?;
        }
        Some(rival)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn dominates<P: Problem, M: Storage<P>>(
    a: &Node<'_, P>,
    b: &Node<'_, P>,
    rules: Rules,
    scope: &Scope<'_, '_, P, M>,
) -> bool {
    (!rules.by_cost || !cheaper::<P>(b.cost(), a.cost()))
        && (!rules.by_depth || scope.tree.depth(a.link()) <= scope.tree.depth(b.link()))
        && scope.covers(a, b)
}

/// Retires the kept paths that `node` makes needless, and chains the others
/// behind it.
#[cfg_attr(not(debug_assertions), inline(always))]
fn displace<P: Problem, M: Storage<P>, O: Observer<P>>(
    probe: Probe,
    node: &Node<'_, P>,
    rivals: &mut [Link],
    rules: Rules,
    scope: &Scope<'_, '_, P, M>,
    run: &mut Run<P, O>,
) {
    // Where the first path always wins, a node that got this far has no rival.
    if !rules.by_cost && !rules.labelled {
        return;
    }
    let (mut next, mut last_kept) = (probe.found().unwrap_or(NONE), node.link());
    while next != NONE {
        let (link, entry) = (next, &scope.tree[next]);
        let previous = scope.node(link);
        next =
            if rules.labelled { std::mem::replace(&mut rivals[link as usize], NONE) } else { NONE };
        if rules.labelled && !dominates(node, &previous, rules, scope) {
            rivals[last_kept as usize] = link;
            last_kept = link;
            continue;
        }
        if entry.is_waiting() {
            entry.status.set(Status::Discarded);
            run.counts.replaced += 1;
            run.counts.gone += 1;
        } else if entry.status.get() == Status::Closed {
            run.counts.reopened += 1;
            run.counts.cheaper_to_closed += u64::from(cheaper::<P>(node.cost(), entry.cost));
        } else {
            continue;
        }
        run.emit(Event::Improved { node, previous: &previous });
    }
}
