//! Duplicate detection: the table, and the labels behind it.

use super::Form;
use super::policy::Dominance;
use crate::engine::Run;
use crate::problem::arithmetic::is_better;
use crate::problem::{Aim, Event, Invalid, Limit, Link, NONE, Node, Observer, Problem, Storage};
use crate::store::labels::{Contender, Labels};
use crate::store::table::{Lookup, Probe};
use crate::store::{Budget, Columns, Scope, Status, Tree, View};
use alloc::vec::Vec;

#[derive(Clone)]
pub(super) struct Seen<P: Problem, M: Storage<P>, T> {
    pub table: T,
    labels: Labels<P, M>,
    /// The labels that the last one filed has displaced.
    pub displaced: Vec<Link>,
    /// A cheaper path was dropped, so nothing can be proven.
    pub has_skipped: bool,
}

/// What the table says about a path.
#[derive(Clone, Copy)]
pub(super) struct Verdict {
    probe: Probe,
    set: Option<Link>,
    /// A kept path that is at least as good.
    pub winner: Option<Link>,
}

impl Verdict {
    pub const NEW: Self = Self { probe: Probe::MISS, set: None, winner: None };
}

impl<P: Problem, M: Storage<P>, T: Lookup<P>> Seen<P, M, T> {
    pub fn new(table: T) -> Self {
        Self { table, labels: Labels::new(), displaced: Vec::new(), has_skipped: false }
    }

    /// `bytes` identify a compact state.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn probe(
        &self,
        (state, bytes): (&P, &[u8]),
        key: Option<u32>,
        (tree, form): (&Tree<P, M>, Form),
        context: &P::Context<'_>,
    ) -> Option<Probe> {
        let key = key.map_or_else(|| self.table.key(state, bytes, context), |key| key as usize);
        let has_labels = form.policy.labels().is_some();
        let len = if has_labels { self.labels.len() } else { tree.len() };
        self.table.find(
            key,
            state,
            len,
            form.seen_only,
            #[inline(always)]
            |value| {
                tree.states.matches(
                    if has_labels { self.labels.node_of(value) } else { value },
                    state,
                    bytes,
                    context,
                )
            },
        )
    }

    /// Compares the staged state's path with the one that is kept for it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn contest(
        &self,
        (state, cost): (&P, P::Cost),
        key: Option<u32>,
        (tree, form): (&Tree<P, M>, Form),
        context: &P::Context<'_>,
    ) -> Option<Verdict> {
        let probe = self.probe((state, tree.states.identity()), key, (tree, form), context)?;
        let winner = match probe.found() {
            Some(kept) if matches!(form.policy.dominance, Dominance::First) => Some(kept),
            Some(kept) if !is_better::<P>(cost, tree.cost_in(kept, Columns::USUAL)) => Some(kept),
            _ => None,
        };
        Some(Verdict { probe, set: None, winner })
    }

    /// Without reopening, an expanded path wins even against a cheaper one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn refuse_reopening<O>(
        &mut self,
        verdict: &mut Verdict,
        tree: &Tree<P, M>,
        run: &mut Run<P, O>,
    ) {
        if verdict.winner.is_none()
            && let Some(kept) = verdict.probe.found().filter(|&kept| tree.status(kept).is_closed())
        {
            run.counts.cheaper_to_closed += 1;
            (verdict.winner, self.has_skipped) = (Some(kept), true);
        }
    }

    /// Compares the staged state's path with all its labels.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn contest_labels<Q: Aim<P>>(
        &self,
        path: &Contender<'_, '_, '_, P, M, Q>,
        key: Option<u32>,
        form: Form,
    ) -> Option<Verdict> {
        let (tree, context) = (path.scope.tree, &path.scope.query.context);
        let probe = self.probe(
            (path.view.node.state(), tree.states.identity()),
            key,
            (tree, form),
            context,
        )?;
        let mut verdict = Verdict { probe, ..Verdict::NEW };
        if let Some(first) = probe.found()
            && let Some(set) = self.labels.set_of(first, path)
        {
            (verdict.set, verdict.winner) = (Some(set), self.labels.dominator(set, path));
        }
        Some(verdict)
    }

    /// Either contest, for a node that is in the tree but not in the table.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn contest_stored<Q: Aim<P>>(
        &self,
        view: &View<'_, P, M>,
        scope: &Scope<'_, '_, P, M, Q>,
        form: Form,
    ) -> Option<Verdict> {
        let path = (view.node.state(), view.node.cost());
        match form.policy.labels() {
            Some(rule) => self.contest_labels(&Contender { view, scope, rule }, None, form),
            None => self.contest(path, None, (scope.tree, form), &scope.query.context),
        }
    }

    /// An earlier path to the state of one that has won.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn earlier(&self, verdict: Verdict, form: Form) -> Option<Link> {
        match form.policy.dominance {
            Dominance::First => None,
            Dominance::Labels(_) => verdict.probe.found().map(|first| self.labels.node_of(first)),
            _ => verdict.probe.found(),
        }
    }

    /// Files a path that has won, and tells whether another would fit.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn file<Q: Aim<P>>(
        &mut self,
        (link, verdict): (Link, Verdict),
        view: &View<'_, P, M>,
        scope: &Scope<'_, '_, P, M, Q>,
        form: Form,
    ) -> bool {
        let state = view.node.state();
        let Some(rule) = form.policy.labels() else {
            return self.table.set(verdict.probe, link, state, form.seen_only);
        };
        let (path, first) = (&Contender { view, scope, rule }, verdict.probe.found());
        let set = match verdict.set {
            Some(set) => set,
            None => self.labels.add_set(first, link, path),
        };
        self.displaced.clear();
        self.labels.insert(set, link, path, |label| self.displaced.push(label))
            & (first.is_some() || self.table.set(verdict.probe, set, state, false))
    }

    /// The paths that the one just filed has displaced.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn displaced<'a>(&'a self, earlier: &'a Option<Link>, form: Form) -> &'a [Link] {
        if form.policy.labels().is_some() { &self.displaced } else { earlier.as_slice() }
    }

    pub fn make_room(&mut self, form: Form, budget: &mut Budget) -> Result<(), Limit> {
        if let Some(rule) = form.policy.labels() {
            self.labels.make_room(rule.shape, budget)?;
        }
        if form.policy.uses_table() { self.table.make_room(budget) } else { Ok(()) }
    }

    pub fn bytes(&self) -> usize {
        self.table.bytes() + self.labels.bytes()
    }

    /// Forgets a pass that stored this many nodes.
    pub fn clear(&mut self, nodes: Link) {
        self.table.clear(nodes);
        self.labels.clear();
    }

    pub fn release(&mut self) {
        self.table.release();
        self.labels = Labels::new();
    }
}

/// Unwraps what a lookup of `$state` gave, or returns the table's fault.
macro_rules! looked_up {
    ($graph:ident, $state:expr, $context:expr, $found:expr) => {
        match $found {
            Some(found) => found,
            None => return Err($graph.seen.table.fault($state, $context).into()),
        }
    };
}

pub(super) use looked_up;

/// Counts and announces that `node`, a child of `parent`, displaces another path.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn note_displaced<P: Problem, M: Storage<P>, Q: Aim<P>, O: Observer<P>>(
    (node, parent): (&Node<'_, P>, Link),
    previous: Link,
    scope: &Scope<'_, '_, P, M, Q>,
    run: &mut Run<P, O>,
) -> Result<(), Invalid> {
    match scope.tree.status_in(previous, Columns::USUAL) {
        Status::Discarded => return Ok(()),
        status if status.is_open() => {
            run.counts.replaced += 1;
            run.counts.gone += 1;
        }
        _ => {
            let is_better = is_better::<P>(node.cost(), scope.tree.cost(previous));
            if P::MAXIMIZES
                && is_better
                && parent != NONE
                && scope.tree.lineage(parent).any(|link| link == previous)
            {
                return Err(Invalid::GainingCycle);
            }
            run.counts.reopened += 1;
            run.counts.cheaper_to_closed += u64::from(is_better);
        }
    }
    if O::ACTIVE {
        run.emit(Event::Improved { node, previous: &scope.node(previous) });
    }
    Ok(())
}

/// Takes a displaced path out of the search.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn retire<P: Problem, M: Storage<P>>(link: Link, tree: &mut Tree<P, M>) {
    let is_closed = tree.status_in(link, Columns::USUAL).is_closed();
    tree.set_status(link, if is_closed { Status::Closed } else { Status::Discarded });
}
