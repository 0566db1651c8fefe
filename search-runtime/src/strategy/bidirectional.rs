//! Two graph searches, from the start and from a target, that meet.

use super::blind::Oldest;
use super::by_cost::ByScore;
use crate::engine::{Child, Engine, Fault, Gauges, Graph, Order, Outcome, Run, Turn, Weight};
use crate::frontier::Popped;
use crate::memory::Budget;
use crate::node::Scope;
use crate::problem::{cheaper, prefers};
use crate::table::Lookup;
use crate::tree::Link;
use crate::{
    Cost, Event, Invalid, Limit, Node, Observer, Problem, Recomputed, Reversible, Solution, Solver,
    SolverBuilder, Stop, Storage, Visit,
};
use std::ops::ControlFlow;

strategy!(BidirectionalBreadthFirst, "bidirectional_breadth_first", Meeting<P, Oldest, M, T>, is Observable);
strategy!(BidirectionalDijkstra, "bidirectional_dijkstra", Meeting<P, ByScore<P::Cost, false>, M, T>, is Observable);

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P> + Clone, O> SolverBuilder<'c, P, M, T, O> {
    /// Finds the path to `target` with the fewest steps, from both ends. See
    /// [`bidirectional_dijkstra`](Self::bidirectional_dijkstra).
    pub fn bidirectional_breadth_first(
        self,
        target: P,
    ) -> Solver<'c, P, BidirectionalBreadthFirst, M, T, O>
    where
        P: Reversible,
    {
        self.build(|table| Meeting::new(target, table))
    }

    /// Finds the cheapest path to `target`, from both ends. It ignores `goal`
    /// and `duplicates`, keeps the target across a `restart`, and has one
    /// solution to give.
    ///
    /// A path back from the target has no summaries or total to judge, so with
    /// `prune`, `accept`, `prefer` or a bound it searches forwards only.
    pub fn bidirectional_dijkstra(self, target: P) -> Solver<'c, P, BidirectionalDijkstra, M, T, O>
    where
        P: Reversible,
    {
        self.build(|table| Meeting::new(target, table))
    }
}

/// One direction of the search, in the order of `R`.
#[derive(Clone, Default)]
pub struct Half<R, const BACKWARD: bool>(R);

impl<P: Problem, R: Order<P>, const BACKWARD: bool> Order<P> for Half<R, BACKWARD> {
    const BY_COST: bool = R::BY_COST;
    const BY_DEPTH: bool = R::BY_DEPTH;
    const READS_DEPTH: bool = R::BY_DEPTH;
    const NEEDS_LINKS: bool = true;
    const BACKWARD: bool = BACKWARD;

    fn push(&mut self, node: &Node<'_, P>, weight: Weight<P::Cost>) -> bool {
        self.0.push(node, weight)
    }

    super::by_cost::queue_methods!(0);

    fn children(
        state: &P,
        context: &P::Context<'_>,
        visit: impl FnMut(P::Action, P, P::Cost) -> ControlFlow<()>,
    ) -> Result<(), P::Error> {
        if BACKWARD {
            P::for_each_parent(state, context, visit)
        } else {
            P::for_each_child(state, context, visit)
        }
    }

    fn may_end(&self, _: &Node<'_, P>) -> bool {
        false
    }
}

/// A path's steps and cost.
type Length<P> = (u64, <P as Problem>::Cost);

/// How far one direction has come.
#[derive(Clone, Copy)]
struct Reach<C> {
    /// The length of the node expanded last. No waiting node is shorter.
    radius: (u64, C),
    expanded: Link,
    /// The nodes below this have been looked up on the other side.
    checked: Link,
    is_drained: bool,
}

#[derive(Clone)]
pub struct Meeting<P: Problem, R, M: Storage<P>, T> {
    forward: Graph<P, Half<R, false>, M, T>,
    /// Its summaries mean nothing, so they are not computed unless read.
    backward: Graph<P, Half<R, true>, Recomputed, T>,
    target: P,
    reach: [Reach<P::Cost>; 2],
    best: Option<(Length<P>, Link, Link)>,
    is_answered: bool,
}

impl<P: Problem, R: Order<P> + Default, M: Storage<P>, T: Lookup<P>> Meeting<P, R, M, T> {
    const NO_REACH: [Reach<P::Cost>; 2] =
        [Reach { radius: (0, Cost::ZERO), expanded: 0, checked: 0, is_drained: false }; 2];

    fn new(target: P, table: T) -> Self
    where
        T: Clone,
    {
        Self {
            forward: Graph::new(Half::default(), table.clone()),
            backward: Graph::new(Half::default(), table),
            target,
            reach: Self::NO_REACH,
            best: None,
            is_answered: false,
        }
    }

    fn is_shorter(a: Length<P>, b: Length<P>) -> bool {
        if R::BY_DEPTH { a.0 < b.0 } else { cheaper::<P>(a.1, b.1) }
    }

    /// Looks the new nodes of each side up on the other.
    fn meet(&mut self, context: &P::Context<'_>) -> Result<(), Invalid> {
        let lens = [self.forward.tree.len(), self.backward.tree.len()];
        for ahead in std::mem::replace(&mut self.reach[0].checked, lens[0])..lens[0] {
            if let Some(behind) = self.backward.find(&self.forward.tree[ahead].state, context)? {
                self.consider(ahead, behind, context)?;
            }
        }
        for behind in std::mem::replace(&mut self.reach[1].checked, lens[1])..lens[1] {
            if let Some(ahead) = self.forward.find(&self.backward.tree[behind].state, context)? {
                self.consider(ahead, behind, context)?;
            }
        }
        Ok(())
    }

    fn consider(
        &mut self,
        ahead: Link,
        behind: Link,
        context: &P::Context<'_>,
    ) -> Result<(), Invalid> {
        let scope = Scope { tree: &self.forward.tree, context };
        if P::FILTERS_PATHS && !P::accepts_path(&scope.child(ahead), context) {
            return Ok(());
        }
        let (first, second) = (length(&self.forward, ahead), length(&self.backward, behind));
        let total =
            (first.0 + second.0, first.1.checked_add(second.1).ok_or(Invalid::CostOverflow)?);
        if self.best.is_none_or(|best| Self::is_shorter(total, best.0)) {
            self.best = Some((total, ahead, behind));
        }
        Ok(())
    }

    /// Whether every path that has not been met is as long as the best.
    fn is_settled(&self) -> bool {
        let [ahead, behind] = self.reach.map(|reach| reach.radius);
        // A cost too large to sum exceeds the best, but says nothing about steps.
        let cost = if R::BY_DEPTH { Some(Cost::ZERO) } else { ahead.1.checked_add(behind.1) };
        let unmet = cost.map(|cost| (ahead.0 + behind.0 + 1, cost));
        self.reach.iter().any(|reach| reach.is_drained)
            || self
                .best
                .is_some_and(|best| unmet.is_none_or(|unmet| !Self::is_shorter(unmet, best.0)))
    }

    /// Continues the forward path along the backward one, which folds the
    /// summaries in the right order.
    fn join<O: Observer<P>>(
        &mut self,
        (mut link, behind): (Link, Link),
        run: &mut Run<P, O>,
        context: &P::Context<'_>,
    ) -> Result<Solution<P>, Fault> {
        let (tree, back) = (&mut self.forward.tree, &self.backward.tree);
        let steps = back.lineage(behind).filter_map(|node| back.step_to(node));
        for (number, step) in (run.counts.created()..).zip(steps) {
            let child =
                Child::new(tree[link].cost, step.action.clone(), step.from.clone(), step.cost)?;
            link = tree.append(child, (link, number), context)?;
        }
        run.emit(Event::Goal(&Scope { tree, context }.node(link)));
        run.found(tree[link].cost);
        run.prove(run.best.filter(|_| !R::BY_DEPTH || P::UNIFORM_COST));
        Ok(Solution { lower_bound: run.proven, ..tree.solution(link, context) })
    }
}

fn length<P: Problem, R: Order<P>, M: Storage<P>, T>(
    side: &Graph<P, R, M, T>,
    link: Link,
) -> Length<P> {
    (if R::BY_DEPTH { side.tree.depth(link).into() } else { 0 }, side.tree[link].cost)
}

/// Expands one node of a side, and gives it if the run wants each.
fn step<P: Problem, R: Order<P>, M: Storage<P>, T: Lookup<P>, O: Observer<P>>(
    side: &mut Graph<P, R, M, T>,
    reach: &mut Reach<P::Cost>,
    run: &mut Run<P, O>,
    context: &P::Context<'_>,
) -> Result<Option<Outcome<P>>, Stop<P::Error>> {
    let Turn::Expanded(link) = side.turn(true, run, context)? else {
        reach.is_drained = true;
        return Ok(None);
    };
    (reach.radius, reach.expanded) = (length(side, link), reach.expanded + 1);
    Ok(run.steps.then(|| Outcome::expanded(&side.tree, link, context)))
}

impl<'c, P: Problem + 'c, R: Order<P> + Default, M: Storage<P>, T: Lookup<P>> Engine<'c, P>
    for Meeting<P, R, M, T>
{
    fn advance<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        context: &P::Context<'c>,
    ) -> Result<Outcome<P>, Stop<P::Error>> {
        if !T::ENABLED {
            return Err(Stop::Invalid(Invalid::Setting("two searches cannot meet on a `tree`")));
        }
        if !self.forward.has_begun {
            run.begin_iteration();
            self.forward.begin(None, run, context)?;
            self.backward.begin(Some(std::slice::from_ref(&self.target)), run, context)?;
        }
        if self.forward.is_seeding() || self.backward.is_seeding() {
            self.forward.settle(run, context)?;
            self.backward.settle(run, context)?;
        }
        let is_one_way = P::FILTERS_PATHS || prefers::<P>() || run.options.is_bounded();
        while !self.is_answered {
            // An expansion that a pause cut short is finished before anything is judged.
            let (ahead, behind) =
                (self.forward.is_mid_expansion(), self.backward.is_mid_expansion());
            if !ahead && !behind {
                self.meet(context).map_err(Stop::Invalid)?;
                if self.is_settled() {
                    self.is_answered = true;
                    let Some((_, ahead, behind)) = self.best else { break };
                    return Ok(Outcome::Solved(self.join((ahead, behind), run, context)?, None));
                }
            }
            let [forth, back] = &mut self.reach;
            let is_smaller = self.forward.tree.len() - forth.expanded
                <= self.backward.tree.len() - back.expanded;
            let stepped = if ahead || (!behind && (is_one_way || is_smaller)) {
                run.held_elsewhere = self.backward.bytes();
                step(&mut self.forward, forth, run, context)?
            } else {
                run.held_elsewhere = self.forward.bytes();
                step(&mut self.backward, back, run, context)?
            };
            if let Some(outcome) = stepped {
                return Ok(outcome);
            }
        }
        run.has_cut &= self.best.is_none();
        Err(run.finish())
    }

    fn clear(&mut self) {
        self.forward.clear();
        self.backward.clear();
        (self.reach, self.best, self.is_answered) = (Self::NO_REACH, None, false);
    }

    fn gauges(&self) -> Gauges {
        self.forward.gauges().plus(self.backward.gauges())
    }

    fn frontier(&self, context: &P::Context<'c>) -> Vec<Visit<P>> {
        [self.forward.frontier(context), self.backward.frontier(context)].concat()
    }

    fn nearest(&self, context: &P::Context<'c>) -> Option<Solution<P>> {
        self.forward.nearest(context)
    }
}
