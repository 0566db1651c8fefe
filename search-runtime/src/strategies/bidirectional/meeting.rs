//! Runs the two halves in turn, until no unmet path can be shorter.

use super::half::{Backward, Forward, Predecessors, Successors};
use crate::engine::{
    BestFirstLoop, CANNOT_MAXIMIZE, Counts, Engine, Expand, Gauges, Limits, OpenList, Outcome,
    Reusable, Rules, Run, SearchLoop, Steering, Textbook, Turn, nearest_path,
};
use crate::problem::arithmetic::{self, is_better};
use crate::problem::query::Heuristic;
use crate::problem::solution::Successor;
use crate::problem::summary::depends_on_path;
use crate::problem::{
    Aim, Cost, Fault, Invalid, Link, NONE, Observer, Problem, Query, Recomputed, Solution, Stop,
    Storage, Visit,
};
use crate::store::table::{DefaultTable, Lookup};
use crate::store::{Budget, Child};
use crate::strategies::ByScore;
use alloc::vec;
use alloc::vec::Vec;
use try_lock::TryLock;

/// The default limit on the extra forward search that `nearest` runs, since the space may be
/// infinite.
const NEAREST_EXPANSIONS: u64 = 1 << 22;

/// A path's steps and cost.
#[derive(Clone, Copy)]
struct Length<C> {
    steps: u64,
    cost: C,
}

/// How far one direction has come.
#[derive(Clone, Copy)]
struct Progress<C> {
    /// The length of the node expanded last, with its estimate. No open node had less.
    radius: Length<C>,
    expanded: Link,
    /// The nodes below this have been looked up on the other side.
    checked: Link,
    is_exhausted: bool,
}

/// The shortest path in which the two sides have met.
#[derive(Clone, Copy)]
struct Junction<C> {
    length: Length<C>,
    forward: Link,
    /// `None` if the search goes forwards only.
    backward: Option<Link>,
}

#[derive(Clone)]
pub struct Meeting<P: Problem, L, M: Storage<P>, T, H> {
    forward: BestFirstLoop<P, Forward<P, L>, M, T>,
    /// Its summaries mean nothing, so they are not computed unless an observer reads them.
    backward: BestFirstLoop<P, Backward<L, H>, Recomputed, T>,
    progress: [Progress<P::Cost>; 2],
    best: Option<Junction<P::Cost>>,
    /// Whether only the forward side is searched.
    is_one_way: bool,
    is_answered: bool,
    solution: Option<Solution<P>>,
    /// Whether the node that was expanded last is the backward side's.
    was_backward: bool,
    unfinished: Option<Unfinished<P>>,
}

/// The forward search that `nearest` still needs, after the backward side has shown that there
/// is no path. It runs only if it is asked for.
struct Unfinished<P: Problem> {
    run: Run<P, ()>,
    nearest: TryLock<Option<Option<Solution<P>>>>,
}

impl<P: Problem> Clone for Unfinished<P> {
    fn clone(&self) -> Self {
        Self { run: self.run.clone(), nearest: TryLock::new(None) }
    }
}

impl<P: Problem, L: OpenList<P> + Default, M: Storage<P>, T: Lookup<P>, H: Heuristic<P>>
    Meeting<P, L, M, T, H>
{
    const BY_DEPTH: bool = !L::IS_BY_SCORE;
    const ZERO: Length<P::Cost> = Length { steps: 0, cost: Cost::ZERO };
    const NO_PROGRESS: [Progress<P::Cost>; 2] =
        [Progress { radius: Self::ZERO, expanded: 0, checked: 0, is_exhausted: false }; 2];

    pub(super) fn new(target: P, table: T, from_start: H) -> Self
    where
        T: Clone,
    {
        let forward = Forward { open: L::default(), targets: vec![target] };
        Self {
            forward: BestFirstLoop::new(forward, table.clone()),
            backward: BestFirstLoop::new(Backward { open: L::default(), from_start }, table),
            progress: Self::NO_PROGRESS,
            best: None,
            is_one_way: false,
            is_answered: false,
            solution: None,
            was_backward: false,
            unfinished: None,
        }
    }

    pub(super) fn targets(&mut self) -> &mut Vec<P> {
        &mut self.forward.open.targets
    }

    fn begin<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Fault> {
        if !T::ENABLED {
            return Err(Invalid::Setting("two searches cannot meet on a `tree`").into());
        }
        if P::MAXIMIZES {
            return Err(CANNOT_MAXIMIZE.into());
        }
        run.begin_iteration();
        // The search goes forwards only if a hook or a bound needs the path from the start, which
        // the backward side does not know. So it does if a start is not `legal`, since no backward
        // step leads to such a state.
        self.is_one_way = depends_on_path::<P>()
            || run.options.is_bounded()
            || run.starts().any(|start| !P::__is_legal(start, &query.context));
        let rules = Forward::<P, L>::rules(&run.options);
        self.forward.begin(rules, run, query)?;
        self.backward.begin(rules, run, query)?;
        self.forward.expansion.hold_starts(run)?;
        for target in self.forward.open.targets.clone() {
            match Child::start(target)? {
                target if self.is_one_way => self.enter_target(target, query)?,
                target => self.backward.expansion.hold(NONE, target),
            }
        }
        self.progress[1].is_exhausted = self.forward.open.targets.is_empty();
        Ok(())
    }

    /// Enters a target in the backward side's table alone, where no filter can drop it.
    fn enter_target(
        &mut self,
        target: Child<P>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Fault> {
        let BestFirstLoop { tree, best_paths, .. } = &mut self.backward;
        let link = tree.append(target, NONE, 0, &query.context)?;
        best_paths.reserve(link, 1, &mut Budget::unlimited())?;
        tree.states.stage_stored(link);
        let path = tree.path(link, query);
        let known = best_paths.find(&path, None, &mut Counts::default())?;
        if !known.is_dominated() {
            best_paths.record(&known, link, &path);
        }
        Ok(())
    }

    fn is_shorter(a: Length<P::Cost>, b: Length<P::Cost>) -> bool {
        if Self::BY_DEPTH { a.steps < b.steps } else { is_better::<P>(a.cost, b.cost) }
    }

    /// Looks the new nodes of each side up on the other.
    fn meet(&mut self, query: &Query<'_, P, impl Aim<P>>) -> Result<(), Invalid> {
        let (lens, context) = ([self.forward.tree.len(), self.backward.tree.len()], &query.context);
        for ahead in core::mem::replace(&mut self.progress[0].checked, lens[0])..lens[0] {
            let state = self.forward.tree.states.peek(ahead);
            let behind = self.backward.best_paths.node_of(&state, &self.backward.tree, context)?;
            if let Some(behind) = behind {
                self.consider(ahead, (!self.is_one_way).then_some(behind), query)?;
            }
        }
        let unchecked = core::mem::replace(&mut self.progress[1].checked, lens[1])..lens[1];
        for behind in if self.is_one_way { 0..0 } else { unchecked } {
            let state = self.backward.tree.states.peek(behind);
            if let Some(ahead) =
                self.forward.best_paths.node_of(&state, &self.forward.tree, context)?
            {
                self.consider(ahead, Some(behind), query)?;
            }
        }
        Ok(())
    }

    fn consider(
        &mut self,
        forward: Link,
        backward: Option<Link>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Invalid> {
        if P::FILTERS_PATHS
            && !self.forward.tree.with_path(forward, query, |path| path.is_accepted())
        {
            return Ok(());
        }
        let first = length(&self.forward, forward);
        let second = backward.map_or(Self::ZERO, |link| length(&self.backward, link));
        let cost = first.cost.checked_add(second.cost).ok_or(Invalid::CostOverflow)?;
        let length = Length { steps: first.steps + second.steps, cost };
        if self.best.is_none_or(|best| Self::is_shorter(length, best.length)) {
            self.best = Some(Junction { length, forward, backward });
        }
        Ok(())
    }

    /// Whether every path that has not been met is as long as the best.
    fn is_proven(&self) -> bool {
        let [ahead, behind] = self.progress.map(|side| side.radius);
        let cost = match L::USES_ESTIMATE {
            // Each side's least score bounds the whole path.
            true => Some(arithmetic::tighter::<P>(ahead.cost, behind.cost)),
            false if Self::BY_DEPTH => Some(Cost::ZERO),
            // A sum that overflows exceeds the best.
            false => ahead.cost.checked_add(behind.cost),
        };
        let unmet = cost.map(|cost| Length { steps: ahead.steps + behind.steps + 1, cost });
        let beats = |best: Junction<P::Cost>| {
            unmet.is_some_and(|unmet| Self::is_shorter(unmet, best.length))
        };
        self.progress.iter().any(|side| side.is_exhausted)
            || self.best.is_some_and(|best| !beats(best))
    }

    /// Continues the forward path along the backward one. Each step is made
    /// again forwards, since the two sides may hold different forms of one state.
    fn join<O: Observer<P>>(
        &mut self,
        Junction { forward: mut link, backward, .. }: Junction<P::Cost>,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Solution<P>, Stop<P::Error>> {
        let (tree, back, context) = (&mut self.forward.tree, &self.backward.tree, &query.context);
        let (start, mut steps) = (tree.child_at(link), Vec::<Child<P>>::new());
        for next in backward.into_iter().flat_map(|behind| back.lineage(behind).skip(1)) {
            let from = steps.last().unwrap_or(&start);
            let step = Successor::between(&from.state, &back.states.peek(next), context)
                .map_err(Stop::Failed)?;
            let child = step.map(|step| Child::new(from.total, step.action, step.state, step.cost));
            let child = child.and_then(Result::transpose).unwrap_or(Err(Invalid::MissingStep));
            steps.push(child.map_err(Stop::Invalid)?);
        }
        for (number, step) in (run.counts.created()..).zip(steps) {
            link = tree.append(step, link, number, context)?;
        }
        run.announce_goal(tree, link, query);
        run.found(tree.cost(link));
        let is_cheapest = self.forward.keeps_cheapest() && self.backward.keeps_cheapest();
        run.prove(run.best.filter(|_| is_cheapest && (!Self::BY_DEPTH || P::UNIFORM_COST)));
        self.forward.tree.solution(link, context).map_err(Stop::Invalid)
    }

    /// Expands a node of the side that is in the middle of an expansion, or else of the side with
    /// the smaller frontier. Tells whether there was a node.
    fn step<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<bool, Stop<P::Error>> {
        let [ahead, behind] = &mut self.progress;
        let is_smaller =
            self.forward.tree.len() - ahead.expanded <= self.backward.tree.len() - behind.expanded;
        self.was_backward =
            is_busy(&self.backward) || !(is_busy(&self.forward) || is_smaller || self.is_one_way);
        if self.was_backward {
            run.held_elsewhere = self.forward.bytes();
            step(&mut self.backward, Predecessors, behind, run, query)
        } else {
            run.held_elsewhere = self.backward.bytes();
            step(&mut self.forward, Successors, ahead, run, query)
        }
    }

    /// The nearest path of an A* search that ignores goals.
    fn search_for_nearest(
        &self,
        run: &Run<P, ()>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Option<Solution<P>> {
        let table = DefaultTable::with_hasher(self.forward.best_paths.table.side_hasher());
        let mut search = BestFirstLoop::<P, ByScore<P, true>, M, _>::new(ByScore::default(), table);
        let rules: Rules = ByScore::<P, true>::rules(&run.options).at_generation();
        let mut run = run.clone();
        search.begin(rules, &run, query).ok()?;
        search.expansion.hold_starts(&run).ok()?;
        run.poller.resume();
        while matches!(search.next_turn(&mut Textbook, false, &mut run, query), Ok(Turn::Goal(_))) {
        }
        search.nearest(query)
    }
}

fn length<P: Problem, L, M: Storage<P>, T>(
    side: &BestFirstLoop<P, L, M, T>,
    link: Link,
) -> Length<P::Cost> {
    Length { steps: side.tree.kept_depth(link).into(), cost: side.tree.cost(link) }
}

/// Whether a pause has left a side with a node that is taken or partly expanded.
fn is_busy<P: Problem, L, M: Storage<P>, T>(side: &BestFirstLoop<P, L, M, T>) -> bool {
    side.current != NONE || side.expansion.is_unfinished()
}

/// Expands one node of a side, and tells whether there was one.
fn step<P: Problem, L: OpenList<P>, M: Storage<P>, T: Lookup<P>, O: Observer<P>>(
    side: &mut BestFirstLoop<P, L, M, T>,
    mut half: impl Steering<P, BestFirstLoop<P, L, M, T>>,
    progress: &mut Progress<P::Cost>,
    run: &mut Run<P, O>,
    query: &Query<'_, P, impl Aim<P>>,
) -> Result<bool, Stop<P::Error>> {
    if side.next_turn(&mut half, true, run, query)? == Turn::Exhausted {
        progress.is_exhausted = true;
        return Ok(false);
    }
    let link = side.expansion.parent;
    (progress.radius, progress.expanded) = (length(side, link), progress.expanded + 1);
    if L::USES_ESTIMATE {
        let estimate = side.tree.with_path(link, query, |path| side.open.estimate(path));
        let cost = &mut progress.radius.cost;
        *cost = cost.checked_add(estimate).unwrap_or(*cost);
    }
    Ok(true)
}

impl<'c, P, L, M, T, H, Q> Engine<'c, P, Q> for Meeting<P, L, M, T, H>
where
    P: Problem + 'c,
    L: OpenList<P> + Default,
    M: Storage<P>,
    T: Lookup<P>,
    H: Heuristic<P>,
    Q: Aim<P>,
{
    fn advance<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'c, P, Q>,
    ) -> Result<Outcome, Stop<P::Error>> {
        if !self.forward.expansion.has_begun {
            self.begin(run, query)?;
        }
        // The starts and the targets come before any expansion.
        if self.forward.expansion.unfinished() == Some(NONE) {
            run.held_elsewhere = self.backward.bytes();
            self.forward.resume(run, query)?;
        }
        if self.backward.expansion.unfinished() == Some(NONE) {
            run.held_elsewhere = self.forward.bytes();
            self.backward.resume(run, query)?;
        }
        while !self.is_answered {
            // An expansion that a pause cut short is finished before anything is judged.
            if !is_busy(&self.forward) && !is_busy(&self.backward) {
                self.meet(query).map_err(Stop::Invalid)?;
                if self.is_proven() {
                    let Some(best) = self.best else { break };
                    (self.solution, self.is_answered) = (Some(self.join(best, run, query)?), true);
                    return Ok(Outcome::Solved);
                }
            }
            if self.step(run, query)? && run.is_stepping {
                return Ok(Outcome::Expanded);
            }
        }
        if self.best.is_none() && !self.progress[0].is_exhausted {
            let (mut rest, limits) = (run.fork(), run.poller.limits);
            rest.poller.limits =
                Limits { expanded: limits.expanded.or(Some(NEAREST_EXPANSIONS)), ..limits };
            self.unfinished = Some(Unfinished { run: rest, nearest: TryLock::new(None) });
        }
        run.has_cut &= self.best.is_none();
        Err(run.finish())
    }

    fn solution(&self, _: &Query<'c, P, Q>) -> Option<Result<Solution<P>, Invalid>> {
        self.solution.clone().map(Ok)
    }

    fn retarget(&mut self, target: &P) {
        *self.targets() = vec![target.clone()];
    }

    fn last_expanded(&mut self, query: &Query<'c, P, Q>) -> Option<Visit<P>> {
        Some(match self.was_backward {
            true => self.backward.last_expanded(query),
            false => self.forward.last_expanded(query),
        })
    }

    fn recount(&mut self, query: &Query<'c, P, Q>) {
        self.forward.tree.recount_heap(&query.context);
    }

    fn frontier(&self, query: &Query<'c, P, Q>) -> Vec<Visit<P>> {
        [self.forward.frontier(query), self.backward.frontier(query)].concat()
    }

    fn nearest(&self, query: &Query<'c, P, Q>) -> Option<Solution<P>> {
        let farther = self.unfinished.as_ref().and_then(|Unfinished { run, nearest }| {
            let search = || self.search_for_nearest(run, query);
            nearest
                .try_lock()
                .map_or_else(search, |mut known| known.get_or_insert_with(search).clone())
        });
        nearest_path([farther, self.forward.nearest(query)], query)
    }
}

impl<P: Problem, L: OpenList<P> + Default, M: Storage<P>, T: Lookup<P>, H: Heuristic<P>> Reusable
    for Meeting<P, L, M, T, H>
{
    fn clear(&mut self) {
        self.forward.clear();
        self.backward.clear();
        (self.progress, self.best, self.is_answered) = (Self::NO_PROGRESS, None, false);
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
