//! Pushes the children of a node that lie within the threshold.

use super::{Guide, Stack};
use crate::engine::brood::{Child, break_on};
use crate::engine::parent::Parent;
use crate::engine::{Engine, Fault, Run};
use crate::node::Scope;
use crate::problem::prefers;
use crate::tree::{Link, NONE, Status, Tree};
use crate::{Event, Invalid, Observer, Problem, Rejection, Stop, Storage};

impl<P: Problem, G: Guide<P>, M: Storage<P>> Stack<P, G, M> {
    /// Admits each child as it is made. `before` is the node's parent.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn expand_directly<O: Observer<P>>(
        &mut self,
        (link, tag): (Link, u32),
        before: (Link, P),
        run: &mut Run<P, O>,
        context: &P::Context<'_>,
    ) -> Result<(), Fault> {
        let (parent, first_child) = (Parent::at(link, &self.tree), self.tree.len());
        let (place, mut outcome) = ((link, self.path.depth() + 1), Ok(()));
        run.close(link, &self.tree, context);
        // The hook has no error to give.
        let _ = P::for_each_child(
            &parent.state,
            context,
            #[inline(always)]
            |action, state, step| {
                parent.offer(
                    (action, state, step),
                    &mut outcome,
                    #[inline(always)]
                    |child| {
                        let undone =
                            self.undoes::<true>(&child, &before.1, context).then_some(before.0);
                        self.admit::<O, true>(child, place, Some(&parent), undone, run, context)
                    },
                )
            },
        );
        outcome?;
        // A leaf would leave the path at once.
        if self.tree.len() > first_child {
            run.counts.note_peak();
            self.descend((link, tag), first_child, run)?;
        }
        Ok(())
    }

    /// Expands by way of the brood. The node stays entered if this stops before
    /// any child is admitted.
    #[inline(never)]
    pub(super) fn expand<O: Observer<P>, const PLAIN: bool>(
        &mut self,
        link: Link,
        tag: u32,
        run: &mut Run<P, O>,
        context: &P::Context<'_>,
    ) -> Result<(), Stop<P::Error>> {
        self.entered = Some((link, tag));
        if !PLAIN || run.counts.expanded >= run.pace.poll_at {
            self.poll(run)?;
        }
        if M::CHECKPOINTS {
            let mut budget = run.budget(self.bytes()).map_err(Stop::Limit)?;
            self.tree.checkpoint(link, &mut budget, context).map_err(Stop::Limit)?;
        }
        let (entry, mut outcome) = (&self.tree[link], Ok(()));
        let made = P::for_each_child(&entry.state, context, |action, state, step| {
            let budget = || run.budget(self.tree.bytes() + self.path.bytes());
            let child = Child::new(entry.cost, action, state, step).map_err(Fault::from);
            break_on(child.and_then(|child| Ok(self.brood.hold(child, budget)?)), &mut outcome)
        });
        if made.is_err() || outcome.is_err() {
            self.brood.clear();
            made.map_err(Stop::Failed)?;
            outcome?;
        }
        self.entered = None;
        self.brood.children.reverse();
        (self.brood.parent, self.brood.depth) = (link, self.path.depth() + 1);
        run.close(link, &self.tree, context);
        self.descend((link, tag), self.tree.len(), run)?;
        Ok(self.admit_brood::<O, PLAIN>(run, context)?)
    }

    #[inline(never)]
    fn poll<O>(&self, run: &mut Run<P, O>) -> Result<(), Stop<P::Error>> {
        run.pace.poll(&run.counts, || (self.gauges(), self.guide.threshold().or(run.best)))
    }

    /// Puts the node on the path.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn descend<O>(
        &mut self,
        (link, tag): (Link, u32),
        first_child: Link,
        run: &Run<P, O>,
    ) -> Result<(), Fault> {
        self.next = first_child;
        let has_room = self.path.push(link, self.next, self.indexes_path().then_some(tag));
        if has_room { Ok(()) } else { self.make_room(run) }
    }

    /// Whether a child only takes the last step back. It is by far the most
    /// common cycle, and catching it here spares a push.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn undoes<const PLAIN: bool>(
        &self,
        child: &Child<P>,
        before: &P,
        context: &P::Context<'_>,
    ) -> bool {
        self.checks_cycles::<PLAIN>()
            && !prefers::<P>()
            && P::same_state(&child.state, before, context)
    }

    /// Admits the brood from its end, until a limit says to pause.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn admit_brood<O: Observer<P>, const PLAIN: bool>(
        &mut self,
        run: &mut Run<P, O>,
        context: &P::Context<'_>,
    ) -> Result<(), Fault> {
        let place = (self.brood.parent, self.brood.depth);
        let before = self.tree.get(place.0).map_or(NONE, |parent| parent.parent);
        while !self.brood.is_empty() {
            if !PLAIN && place.0 != NONE {
                run.pace.may_generate(&run.counts)?;
            }
            let Some(child) = self.brood.children.pop() else { break };
            let undoes = self
                .tree
                .get(before)
                .is_some_and(|entry| self.undoes::<PLAIN>(&child, &entry.state, context));
            self.admit::<O, PLAIN>(child, place, None, undoes.then_some(before), run, context)?;
        }
        self.brood.clear();
        run.counts.note_peak();
        Ok(())
    }

    /// Pushes a child or rejects it. `undone` is the ancestor that it repeats.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn admit<O: Observer<P>, const PLAIN: bool>(
        &mut self,
        child: Child<P>,
        (parent, depth): (Link, u32),
        copy: Option<&Parent<P, M>>,
        undone: Option<Link>,
        run: &mut Run<P, O>,
        context: &P::Context<'_>,
    ) -> Result<(), Fault> {
        let (cost, is_start, columns) =
            (child.cost, child.action.is_none(), self.columns::<PLAIN>());
        run.counts.starts += u64::from(!PLAIN && is_start);
        let mut verdict = undone.map(|ancestor| Err(self.tree.duplicate_of::<O>(ancestor)));

        // Unless a hook wants the node, it is judged before it is built.
        if !P::FILTERS_PATHS && verdict.is_none() {
            verdict = Some(weigh::<P, G, O, PLAIN>(
                &mut self.guide,
                (&child.state, cost, depth),
                run,
                context,
            )?);
        }
        if !O::ACTIVE
            && let Some(Err(reason)) = verdict
        {
            run.counts.reject(reason);
            return Ok(());
        }

        let place = (parent, depth, if columns.numbers { run.counts.created() } else { 0 });
        let record = copy.and_then(
            #[inline(always)]
            |parent| parent.record_of(&child, context),
        );
        let link = self.tree.grow(child, place, Status::Open, record, columns, context);
        let scope = Scope { tree: &self.tree, context };
        let node = scope.child(link);
        run.announce(&node, is_start);
        let verdict = match verdict {
            Some(verdict) => verdict,
            None if P::prunes_path(&node, context) => Err(Rejection::Pruned),
            None => {
                weigh::<P, G, O, PLAIN>(&mut self.guide, (node.state(), cost, depth), run, context)?
            }
        };
        match verdict {
            Ok(estimate) => {
                run.counts.added += 1;
                run.emit(Event::Added(&node));
                drop(node);
                if self.nearest.is_beaten_by(estimate, cost) {
                    self.nearest.replace(&self.tree, (link, estimate), context)?;
                }
                if !self.tree.has_room()
                    || (!PLAIN && Tree::<P, M>::OWNS_HEAP && run.pace.limits.memory.is_some())
                {
                    self.make_room(run)?;
                }
            }
            Err(reason) => {
                run.reject(&node, reason);
                drop(node);
                self.tree.truncate(link, columns, context);
            }
        }
        Ok(())
    }
}

/// Applies the run's bounds and the guide's threshold, and gives the estimate.
#[cfg_attr(not(debug_assertions), inline(always))]
fn weigh<P: Problem, G: Guide<P>, O, const PLAIN: bool>(
    guide: &mut G,
    node: (&P, P::Cost, u32),
    run: &mut Run<P, O>,
    context: &P::Context<'_>,
) -> Result<Result<P::Cost, Rejection>, Invalid> {
    Ok(match run.weigh::<PLAIN>(node, G::INFORMED, G::CEILING, context)? {
        Ok(weight) if !guide.admits(node, weight.score, context) => Err(Rejection::CutOff),
        Ok(weight) if G::INFORMED => Ok(weight.estimate),
        // The nearest path needs an estimate even where the strategy does not.
        Ok(_) => Ok(P::estimate_from(node.0, context)),
        Err(reason) => Err(reason),
    })
}
