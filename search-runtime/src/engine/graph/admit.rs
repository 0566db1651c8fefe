//! The one rule that decides what happens to a child.

use super::policy::{Detection, Dominance};
use super::seen::looked_up;
use super::seen::{Verdict, note_displaced, retire};
use super::{Discipline, Graph, Merge, Order, Role};
use crate::engine::{Distance, Origin, Run};
use crate::problem::{
    Aim, Event, Fault, NONE, Observer, Problem, Query, Rejection, Storage, is_compact, is_small,
};
use crate::store::labels::Contender;
use crate::store::table::Lookup;
use crate::store::{Candidate, Child, Columns, Entry, Held, Status};

impl<P: Problem, R: Order<P>, M: Storage<P>, T: Lookup<P>> Graph<P, R, M, T> {
    /// Whether a cheaper path takes over the node of an open one. Its new entry
    /// in the open list must then come before its old.
    const REPLACES_IN_PLACE: bool =
        matches!(R::DISCIPLINE, Discipline::Cost | Discipline::Score | Discipline::Inflated)
            && matches!(R::ROLE, Role::Whole | Role::Scripted)
            && !is_compact::<P>()
            && !P::MAXIMIZES;

    /// Adds a child to the open list, or rejects it. If it needs room while the
    /// loop `is_blocked`, it goes to the successor buffer instead.
    ///
    /// `key` is the state's hash, if known. `record` is given only for a child
    /// whose parent is in another tree.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn admit<O: Observer<P>, const FAST: bool>(
        &mut self,
        child: Child<P, impl Held<P>, impl Held<P::Action>>,
        (Origin { parent, grandparent }, key, record): (Origin, Option<u32>, Option<M::Record>),
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Fault> {
        let (form, context) = (self.form::<O, FAST>(), &query.context);
        let (policy, cost, is_start) =
            (form.policy, child.total.cost, !FAST && child.action.is_none());
        let merge = |other, kept| Merge {
            parent: parent.link,
            depth: parent.child_depth,
            cost,
            other,
            kept,
        };
        run.counts.starts += u64::from(is_start);
        self.tree.states.stage(child.state());

        // Most children are duplicates, so they are caught before a node is built.
        // A step straight back is known for one without a cache miss.
        let mut verdict = Verdict::NEW;
        let drops_step_back = match policy.detection {
            _ if policy.labels().is_some() || P::MAXIMIZES => false,
            Detection::Never => false,
            Detection::StepBack => true,
            Detection::Eager => FAST && key.is_some() && is_small::<P>(),
            Detection::Lazy => T::IS_HASHED,
        };
        if drops_step_back
            && grandparent != NONE
            && self.tree.states.is_staged(grandparent, child.state(), context)
        {
            verdict.winner = Some(grandparent);
        } else if policy.detection == Detection::Eager && policy.labels().is_none() {
            let path = (child.state(), cost);
            verdict = looked_up!(
                self,
                path.0,
                context,
                self.seen.contest(path, key, (&self.tree, form), context)
            );
            if policy.dominance == Dominance::CheapestOpen {
                self.seen.refuse_reopening(&mut verdict, &self.tree, run);
            }
        }
        // What is a duplicate now would be one later too, so it need not wait its turn.
        let is_unseen =
            !O::ACTIVE && Self::IS_WHOLE && !matches!(R::DISCIPLINE, Discipline::Layers);
        if is_unseen && verdict.winner.is_some() {
            run.counts.duplicates += 1;
            return Ok(());
        }
        if FAST && self.is_blocked {
            return self.successors.spill(parent.link, child.into_owned(), run);
        }
        if !is_unseen && let Some(winner) = verdict.winner {
            if !self.order.note_merge(merge(winner, None), &self.tree) {
                self.is_blocked = true;
            }
            if !O::ACTIVE {
                run.counts.duplicates += 1;
                return Ok(());
            }
        }

        let record = record.unwrap_or_else(
            #[inline(always)]
            || self.tree.record_for(&child, parent, context),
        );
        let number = if form.columns.numbers { run.counts.created() } else { 0 };
        let mut entry = Entry { parent, record, status: Status::Open, number };
        let scope = self.tree.with_child(Candidate::new(&child, &entry), query);
        let view = scope.child();
        let node = &view.node;
        run.announce(node, is_start);
        let weight = 'judged: {
            if verdict.winner.is_none() && !matches!(R::ROLE, Role::Backward) && query.prunes(node)
            {
                break 'judged Err(Rejection::Pruned);
            }
            if let Some(rule) = policy.labels() {
                verdict = looked_up!(
                    self,
                    child.state(),
                    context,
                    self.seen.contest_labels(
                        &Contender { view: &view, scope: &scope, rule },
                        key,
                        form,
                    )
                );
                if let Some(winner) = verdict.winner {
                    self.is_blocked |= !self.order.note_merge(merge(winner, None), &self.tree);
                }
            }
            if let Some(winner) = verdict.winner {
                break 'judged Err(Rejection::Duplicate {
                    of: if O::ACTIVE { self.tree.number(winner) } else { 0 },
                });
            }
            let estimate = R::DISCIPLINE.is_informed().then(
                #[inline(always)]
                || self.order.estimate(node, query),
            );
            match run.weigh(
                (cost, estimate),
                form.columns.depths.then_some(parent.child_depth),
                R::CEILING,
            )? {
                Ok(weight) if run.front_covers(node, || weight.score, context) => {
                    Err(Rejection::Outdone)
                }
                Ok(weight) if !self.order.has_place_for(weight) => {
                    run.has_cut = true;
                    Err(Rejection::CutOff)
                }
                Err(Rejection::CutOff) => {
                    self.bounds = self.bounds.after_cut();
                    self.is_blocked |= self.bounds.needs_restart();
                    Err(Rejection::CutOff)
                }
                judged => judged,
            }
        };
        let weight = match weight {
            Ok(weight) => weight,
            Err(reason) => {
                run.reject(node, reason);
                return Ok(());
            }
        };

        let is_filed = policy.detection == Detection::Eager;
        let earlier = if is_filed { self.seen.earlier(verdict, form) } else { None };
        let status = earlier.map(|earlier| self.tree.status_in(earlier, Columns::USUAL));
        let is_replaced =
            Self::REPLACES_IN_PLACE && policy.labels().is_none() && status == Some(Status::Open);
        let replaced = if is_replaced { earlier } else { None };
        let link = replaced.unwrap_or(self.tree.len());
        run.counts.added += 1;
        run.emit(Event::Added(node));
        let mut has_room = self.order.push(link, node, weight);
        if is_filed && replaced.is_none() {
            has_room &= self.seen.file((link, verdict), &view, &scope, form);
        }
        for &previous in if is_filed { self.seen.displaced(&earlier, form) } else { &[] } {
            note_displaced((node, parent.link), previous, &scope, run)?;
            has_room &= self.order.note_merge(merge(previous, Some(link)), &self.tree);
        }
        if Self::TRACKS_NEAREST {
            self.nearest.offer(link, Distance { estimate: weight.estimate, cost });
        } else if replaced.is_some_and(|link| self.nearest.has_scanned(link)) {
            self.nearest.offer(link, Distance { estimate: query.estimate(node), cost });
        }
        if Self::tests_at_generation(policy) && query.accepts(node) {
            self.goals.push_back(link);
            has_room = false;
        }
        drop(view);

        if replaced.is_some() {
            has_room &= self.tree.replace(link, child, entry, form.columns, context);
        } else {
            for &previous in if is_filed { self.seen.displaced(&earlier, form) } else { &[] } {
                retire(previous, &mut self.tree);
            }
            if policy.detection == Detection::Lazy {
                entry.status = Status::Unchecked;
            } else if R::DISCIPLINE.postpones_revisits()
                && status.is_some_and(|status| status != Status::Open)
            {
                entry.status = Status::Postponed;
            }
            has_room &= self.tree.push(child, entry, form.columns, context);
        }
        if !has_room || (T::GROWS_ITSELF && run.poller.limits.memory.is_some()) {
            self.is_blocked = true;
        }
        Ok(())
    }
}
