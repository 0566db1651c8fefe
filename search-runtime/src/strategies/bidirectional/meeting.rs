//! Runs the two halves in turn, until no unmet path can be shorter.

use super::half::{Blind, Half};
use crate::engine::{
    Engine, Gauges, Graph, Limits, Order, Outcome, Reusable, Run, Turn, nearest_path,
};
use crate::problem::arithmetic::{self, is_better};
use crate::problem::query::Heuristic;
use crate::problem::solution::Successor;
use crate::problem::summary::depends_on_path;
use crate::problem::{
    Aim, Cost, Event, Invalid, Link, Observer, Problem, Query, Recomputed, Solution, Stop, Storage,
    Visit,
};
use crate::store::Child;
use crate::store::table::{DefaultTable, Lookup};
use crate::strategies::ByScore;
use alloc::vec;
use alloc::vec::Vec;
use core::cell::OnceCell;

/// The search for the nearest path may have an endless space before it.
const NEAREST_EXPANSIONS: u64 = 1 << 22;

/// A path's steps and cost.
type Length<P> = (u64, <P as Problem>::Cost);

/// How far one direction has come.
#[derive(Clone, Copy)]
struct Reach<C> {
    /// The length of the node expanded last, with its estimate. No open node had less.
    radius: (u64, C),
    expanded: Link,
    /// The nodes below this have been looked up on the other side.
    checked: Link,
    is_drained: bool,
}

#[derive(Clone)]
pub struct Meeting<P: Problem, R, M: Storage<P>, T, H> {
    forward: Graph<P, Half<R, Blind, false>, M, T>,
    /// Its summaries mean nothing, so they are not computed unless read.
    backward: Graph<P, Half<R, H, true>, Recomputed, T>,
    pub(super) targets: Vec<P>,
    reach: [Reach<P::Cost>; 2],
    /// The shortest path met, and its node on each side. Forwards only, it needs no second.
    best: Option<(Length<P>, Link, Option<Link>)>,
    is_answered: bool,
    solution: Option<Solution<P>>,
    /// After a failure that the backward half found: the search that `nearest` still needs.
    unfinished: Option<Unfinished<P>>,
}

/// A run, and its nearest path once that has been asked for.
type Unfinished<P> = (Run<P, ()>, OnceCell<Option<Solution<P>>>);

impl<P: Problem, R: Order<P> + Default, M: Storage<P>, T: Lookup<P>, H: Heuristic<P>>
    Meeting<P, R, M, T, H>
{
    const BY_DEPTH: bool = R::DISCIPLINE.is_breadth();
    const NO_REACH: [Reach<P::Cost>; 2] =
        [Reach { radius: (0, Cost::ZERO), expanded: 0, checked: 0, is_drained: false }; 2];

    pub(super) fn new(target: P, table: T, from_start: H) -> Self
    where
        T: Clone,
    {
        Self {
            forward: Graph::new(Half(R::default(), Blind), table.clone()),
            backward: Graph::new(Half(R::default(), from_start), table),
            targets: vec![target],
            reach: Self::NO_REACH,
            best: None,
            is_answered: false,
            solution: None,
            unfinished: None,
        }
    }

    fn is_shorter(a: Length<P>, b: Length<P>) -> bool {
        if Self::BY_DEPTH { a.0 < b.0 } else { is_better::<P>(a.1, b.1) }
    }

    /// Looks the new nodes of each side up on the other.
    fn meet(&mut self, is_one_way: bool, query: &Query<'_, P, impl Aim<P>>) -> Result<(), Invalid> {
        let (lens, context) = ([self.forward.tree.len(), self.backward.tree.len()], &query.context);
        for ahead in core::mem::replace(&mut self.reach[0].checked, lens[0])..lens[0] {
            if let Some(behind) =
                self.backward.find(&self.forward.tree.states.peek(ahead), context)?
            {
                self.consider(ahead, (!is_one_way).then_some(behind), query)?;
            }
        }
        for behind in (core::mem::replace(&mut self.reach[1].checked, lens[1])..lens[1])
            .filter(|_| !is_one_way)
        {
            if let Some(ahead) =
                self.forward.find(&self.backward.tree.states.peek(behind), context)?
            {
                self.consider(ahead, Some(behind), query)?;
            }
        }
        Ok(())
    }

    fn consider(
        &mut self,
        ahead: Link,
        behind: Option<Link>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Invalid> {
        if P::FILTERS_PATHS
            && !self
                .forward
                .tree
                .scope(query)
                .peek(ahead, |node| P::accepts_path(node, &query.context))
        {
            return Ok(());
        }
        let first = length(&self.forward, ahead);
        let second = behind.map_or((0, Cost::ZERO), |behind| length(&self.backward, behind));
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
        let cost = match R::DISCIPLINE.is_informed() {
            // Each side's least score bounds the whole path.
            true => Some(arithmetic::tighter::<P>(ahead.1, behind.1)),
            // A cost too large to sum exceeds the best, but says nothing about steps.
            false if Self::BY_DEPTH => Some(Cost::ZERO),
            false => ahead.1.checked_add(behind.1),
        };
        let unmet = cost.map(|cost| (ahead.0 + behind.0 + 1, cost));
        self.reach.iter().any(|reach| reach.is_drained)
            || self
                .best
                .is_some_and(|best| unmet.is_none_or(|unmet| !Self::is_shorter(unmet, best.0)))
    }

    /// Continues the forward path along the backward one. Each step is made
    /// again forwards, since the two sides may hold different forms of one state.
    fn join<O: Observer<P>>(
        &mut self,
        (mut link, behind): (Link, Option<Link>),
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Solution<P>, Stop<P::Error>> {
        let (tree, back, context) = (&mut self.forward.tree, &self.backward.tree, &query.context);
        let (start, mut steps) = (tree.child_at(link), Vec::<Child<P>>::new());
        for next in behind.into_iter().flat_map(|behind| back.lineage(behind).skip(1)) {
            let from = steps.last().unwrap_or(&start);
            let step = Successor::between(&from.state, &back.states.peek(next), context)
                .map_err(Stop::Failed)?;
            let child = step.map(|step| Child::new(from.total, step.action, step.state, step.cost));
            steps.push(
                child
                    .and_then(Result::transpose)
                    .unwrap_or(Err(Invalid::MissingStep))
                    .map_err(Stop::Invalid)?,
            );
        }
        for (number, step) in (run.counts.created()..).zip(steps) {
            link = tree.append(step, (link, number), context)?;
        }
        tree.scope(query).peek(link, |node| run.emit(Event::Goal(node)));
        run.found(tree.cost(link));
        let is_cheapest = self.forward.keeps_cheapest() && self.backward.keeps_cheapest();
        run.prove(run.best.filter(|_| is_cheapest && (!Self::BY_DEPTH || P::UNIFORM_COST)));
        self.forward.tree.scope(query).solution(link).map_err(Stop::Invalid)
    }
}

fn length<P: Problem, R: Order<P>, M: Storage<P>, T>(
    side: &Graph<P, R, M, T>,
    link: Link,
) -> Length<P> {
    (
        if R::DISCIPLINE.is_breadth() { side.tree.depth(link).into() } else { 0 },
        side.tree.cost(link),
    )
}

/// Expands one node of a side, and gives it if the run wants each.
fn step<P: Problem, R: Order<P>, M: Storage<P>, T: Lookup<P>, O: Observer<P>>(
    side: &mut Graph<P, R, M, T>,
    reach: &mut Reach<P::Cost>,
    run: &mut Run<P, O>,
    query: &Query<'_, P, impl Aim<P>>,
) -> Result<Option<Outcome<P>>, Stop<P::Error>> {
    let Turn::Expanded(link) = side.turn(true, run, query)? else {
        reach.is_drained = true;
        return Ok(None);
    };
    (reach.radius, reach.expanded) = (length(side, link), reach.expanded + 1);
    if R::DISCIPLINE.is_informed() {
        let estimate = side.tree.scope(query).peek(link, |node| side.order.estimate(node, query));
        reach.radius.1 = reach.radius.1.checked_add(estimate).unwrap_or(reach.radius.1);
    }
    Ok(run.steps.then(|| side.visit(link, query)))
}

impl<
    'c,
    P: Problem + 'c,
    R: Order<P> + Default,
    M: Storage<P>,
    T: Lookup<P>,
    H: Heuristic<P>,
    Q: Aim<P>,
> Engine<'c, P, Q> for Meeting<P, R, M, T, H>
{
    fn advance<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'c, P, Q>,
    ) -> Result<Outcome<P>, Stop<P::Error>> {
        if !T::ENABLED {
            return Err(Stop::Invalid(Invalid::Setting("two searches cannot meet on a `tree`")));
        }
        if !self.forward.has_begun {
            run.begin_iteration();
            self.forward.begin(None, run, query)?;
            self.backward.begin(Some(self.targets.clone()), run, query)?;
        }
        if self.reach[0].checked == 0 {
            run.held_elsewhere = self.backward.bytes();
            self.forward.settle(run, query)?;
            run.held_elsewhere = self.forward.bytes();
            self.backward.settle(run, query)?;
            self.reach[1].is_drained = self.backward.tree.len() == 0;
        }
        let is_one_way = depends_on_path::<P>() || run.options.is_bounded();
        while !self.is_answered {
            // An expansion that a pause cut short is finished before anything is judged.
            let (ahead, behind) =
                (self.forward.is_mid_expansion(), self.backward.is_mid_expansion());
            if !ahead && !behind {
                self.meet(is_one_way, query).map_err(Stop::Invalid)?;
                if self.is_settled() {
                    let Some((_, ahead, behind)) = self.best else { break };
                    (self.solution, self.is_answered) =
                        (Some(self.join((ahead, behind), run, query)?), true);
                    return Ok(Outcome::Solved);
                }
            }
            let [forth, back] = &mut self.reach;
            let is_smaller = self.forward.tree.len() - forth.expanded
                <= self.backward.tree.len() - back.expanded;
            let stepped = if ahead || (!behind && (is_one_way || is_smaller)) {
                run.held_elsewhere = self.backward.bytes();
                step(&mut self.forward, forth, run, query)?
            } else {
                run.held_elsewhere = self.forward.bytes();
                step(&mut self.backward, back, run, query)?
            };
            if let Some(outcome) = stepped {
                return Ok(outcome);
            }
        }
        if self.best.is_none() && !self.reach[0].is_drained {
            let (mut rest, limits) = (run.fork(), run.poller.limits);
            rest.poller.limits =
                Limits { expanded: limits.expanded.or(Some(NEAREST_EXPANSIONS)), ..limits };
            self.unfinished = Some((rest, OnceCell::new()));
        }
        run.has_cut &= self.best.is_none();
        Err(run.finish())
    }

    fn solution(&self, _: &Query<'c, P, Q>) -> Option<Result<Solution<P>, Invalid>> {
        self.solution.clone().map(Ok)
    }

    fn frontier(&self, query: &Query<'c, P, Q>) -> Vec<Visit<P>> {
        [self.forward.frontier(query), self.backward.frontier(query)].concat()
    }

    fn nearest(&self, query: &Query<'c, P, Q>) -> Option<Solution<P>> {
        let search = |run: &Run<P, ()>| {
            let (order, mut run) =
                (Half::<_, _, false>(ByScore::<P, true>::default(), Blind), run.clone());
            let mut graph = Graph::<P, _, M, _>::new(
                order,
                DefaultTable::with_hasher(self.forward.table().side_hasher()),
            );
            run.poller.resume();
            let _ = graph.advance(&mut run, query);
            graph.nearest(query)
        };
        let farther = self
            .unfinished
            .as_ref()
            .and_then(|(run, found)| found.get_or_init(|| search(run)).clone());
        nearest_path([farther, self.forward.nearest(query)], query)
    }
}

impl<P: Problem, R: Order<P> + Default, M: Storage<P>, T: Lookup<P>, H: Heuristic<P>> Reusable
    for Meeting<P, R, M, T, H>
{
    fn clear(&mut self) {
        self.forward.clear();
        self.backward.clear();
        (self.reach, self.best, self.is_answered) = (Self::NO_REACH, None, false);
        (self.solution, self.unfinished) = (None, None);
    }

    fn release(&mut self) {
        self.forward.release();
        self.backward.release();
    }

    fn gauges(&self) -> Gauges {
        self.forward.gauges().plus(self.backward.gauges())
    }
}
