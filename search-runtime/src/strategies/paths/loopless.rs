//! The cheapest loopless paths, by Yen's method with Lawler's partition.
//!
//! A path is a list of choices: which start, which successor at each step, and
//! where to stop. Once a path is given, the rest of its family splits by the
//! first choice that differs, and one A* search finds the best of each part. A
//! family holds its choices themselves, so the hook may give them in any order.

use super::witness::Witness;
use crate::engine::{
    BestFirstLoop, CANNOT_MAXIMIZE, Distance, Engine, Expand, Gauges, NearestScan, OpenList,
    Outcome, Reusable, Run, SearchLoop, Steering, Textbook, Turn, nearest_path,
};
use crate::problem::arithmetic::Ordered;
use crate::problem::{
    Aim, Fault, Invalid, Link, NONE, Observer, Problem, Query, Solution, Stop, Storage, Visit,
    is_tree, prefers,
};
use crate::solver::{Solver, SolverBuilder};
use crate::store::table::Lookup;
use crate::store::{Budget, Child, StateSet, Walk, bytes_of};
use crate::strategies::{BestFirstEngine, ByScore};
use alloc::collections::{BTreeMap, VecDeque};
use alloc::vec::Vec;

strategy!(LooplessPaths, "loopless_paths", Partition<P, M, T>, is Observable);

type Found<P> = BTreeMap<(Ordered<<P as Problem>::Cost>, u64), (Family<P>, Witness<P>)>;

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, O, Q: Aim<P>>
    SolverBuilder<'c, P, M, T, O, Q>
{
    /// Finds every solution that repeats no state, in order of cost:
    /// `solutions().take(k)` gives the `k` cheapest. Parallel steps make
    /// different paths.
    ///
    /// Each further solution takes an A* search for each step of the last.
    /// Some of those find nothing, so the space must be finite or bounded.
    pub fn loopless_paths(self) -> Solver<'c, P, LooplessPaths, M, T, O, Q> {
        self.build(|table| Partition {
            prefix: Prefix { steps: Vec::new(), states: StateSet::new(table.side_hasher()) },
            astar: BestFirstEngine::new(ByScore::default(), table),
            listing: Listing::new(),
        })
    }
}

/// The paths that begin with a prefix, and then take one of `choices` or, if they may, stop.
#[derive(Clone)]
struct Family<P: Problem> {
    /// The prefix's last step; `NONE` if the choices are starts.
    prefix: Link,
    choices: Vec<Child<P>>,
    may_stop: bool,
}

/// Follows a family's best path, and splits the family at each step.
#[derive(Clone)]
struct Split<P: Problem> {
    witness: Witness<P>,
    /// The family, until its own choice has been made.
    family: Option<Family<P>>,
    /// The path so far, its last step, and its states.
    walk: Option<Walk<P>>,
    last_step: Link,
    visited: StateSet<P, ()>,
    is_given: bool,
}

impl<P: Problem> Split<P> {
    fn push(&mut self, step: Child<P>, context: &P::Context<'_>) -> Result<(), Fault> {
        self.visited.insert(step.state.clone(), (), &mut Budget::unlimited(), context)?;
        match &mut self.walk {
            Some(walk) => walk.push(step, context),
            None => self.walk = Some(Walk::new(step.state, context)),
        }
        Ok(())
    }

    fn has_visited(&self, step: &Child<P>, context: &P::Context<'_>) -> bool {
        self.visited.any(&step.state, context, |()| true)
    }
}

/// The prefix of the family being searched, which is also the bottom of the search's tree. The
/// families of one path come in order, so each adds only a few steps to it.
#[derive(Clone)]
struct Prefix<P> {
    steps: Vec<Link>,
    states: StateSet<P, ()>,
}

impl<P: Problem, L: OpenList<P>, M: Storage<P>, T: Lookup<P>> Steering<P, BestFirstLoop<P, L, M, T>>
    for Prefix<P>
{
    fn hold_children<O>(
        &mut self,
        search: &mut BestFirstLoop<P, L, M, T>,
        link: Link,
        run: &Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Stop<P::Error>> {
        Textbook.hold_children(search, link, run, query)?;
        search.expansion.retain(|child| !self.states.any(&child.state, &query.context, |()| true));
        Ok(())
    }
}

#[derive(Clone)]
struct Listing<P: Problem> {
    /// The steps of all prefixes, each with the one before it.
    steps: Vec<(Child<P>, Link)>,
    /// The first of these is being searched, if any search is under way.
    unsearched: VecDeque<Family<P>>,
    /// Families with their best paths, by cost and then by age.
    found: Found<P>,
    split: Option<Split<P>>,
    searches: u64,
    /// The number of choices and witness steps in all families.
    held_steps: usize,
    has_cut: bool,
    last: Option<Solution<P>>,
    /// The nearest path of the searches that have ended.
    nearest: Option<(Solution<P>, Distance<P::Cost>)>,
}

impl<P: Problem> Listing<P> {
    fn new() -> Self {
        Self {
            steps: Vec::new(),
            unsearched: VecDeque::new(),
            found: BTreeMap::new(),
            split: None,
            searches: 0,
            held_steps: 0,
            has_cut: false,
            last: None,
            nearest: None,
        }
    }

    /// The steps of a prefix, the last first.
    fn steps_back(&self, last: Link) -> impl Iterator<Item = Link> {
        let exists = |step: Link| (step != NONE).then_some(step);
        core::iter::successors(exists(last), move |&step| exists(self.steps[step as usize].1))
    }

    fn add(&mut self, family: Family<P>) {
        if family.may_stop || !family.choices.is_empty() {
            self.held_steps += family.choices.len();
            self.unsearched.push_back(family);
        }
    }

    /// Takes one step of a split, and tells whether the split goes on.
    fn follow(
        &mut self,
        split: &mut Split<P>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<bool, Stop<P::Error>> {
        let context = &query.context;
        let mut family = match (split.family.take(), &split.walk) {
            (Some(family), _) => family,
            (None, Some(walk)) => {
                let may_stop = query.is_goal(walk.path.end());
                Family { prefix: split.last_step, choices: walk.children(context)?, may_stop }
            }
            (None, None) => return Err(Stop::Invalid(Invalid::MissingStep)),
        };
        let chosen = match split.witness.is_done() {
            true => None,
            false => {
                Some(split.witness.choose(family.choices.iter(), context).map_err(Stop::Invalid)?)
            }
        };
        let chosen = chosen.map(|position| family.choices.remove(position));
        family.may_stop &= chosen.is_some();
        family.choices.retain(|choice| !split.has_visited(choice, context));
        self.add(family);
        // A summary can make a loop worth taking, so the best path of a family may have one.
        let Some(chosen) = chosen.filter(|step| !split.has_visited(step, context)) else {
            return Ok(false);
        };
        self.steps.push((chosen.clone(), split.last_step));
        split.last_step = self.steps.len() as Link - 1;
        split.push(chosen, context)?;
        Ok(true)
    }

    fn bytes(&self) -> usize {
        let families =
            (self.unsearched.capacity() + self.found.len()) * size_of::<(Family<P>, Witness<P>)>();
        bytes_of(&self.steps) + families + self.held_steps * size_of::<Child<P>>()
    }
}

#[derive(Clone)]
pub struct Partition<P: Problem, M: Storage<P>, T> {
    astar: BestFirstEngine<P, ByScore<P, true>, M, T>,
    prefix: Prefix<P>,
    listing: Listing<P>,
}

impl<P: Problem, M: Storage<P>, T: Lookup<P>> Partition<P, M, T> {
    /// Makes the tree hold just the prefix that ends with this step.
    fn load_prefix(&mut self, last: Link, context: &P::Context<'_>) -> Result<(), Fault> {
        let (tree, prefix) = (&mut self.astar.search.tree, &mut self.prefix);
        let loaded = prefix.steps.last().copied();
        let missing: Vec<Link> =
            self.listing.steps_back(last).take_while(|&step| Some(step) != loaded).collect();
        let below = missing.last().map_or(last, |&first| self.listing.steps[first as usize].1);
        if Some(below) != loaded {
            prefix.steps.clear();
            prefix.states.clear();
            tree.clear();
        }
        prefix.states.reserve(missing.len(), &mut Budget::unlimited())?;
        for step in missing.into_iter().rev() {
            let (child, len) = (self.listing.steps[step as usize].0.clone(), tree.len());
            prefix.states.insert(child.state.clone(), (), &mut Budget::unlimited(), context)?;
            prefix.steps.push(step);
            tree.append(child, len.wrapping_sub(1), len.into(), context)?;
        }
        Ok(())
    }

    /// Begins to search the first family. Gives the end of its prefix if that is a solution.
    fn begin_search<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Link>, Fault> {
        run.begin_iteration();
        let rules = self.astar.bounds.rules::<P, ByScore<P, true>>(&run.options, true);
        self.astar.search.begin(rules.at_generation(), run, query)?;
        if prefers::<P>() {
            self.astar.search.tree.keep_step_costs();
        }
        self.load_prefix(self.listing.unsearched[0].prefix, &query.context)?;
        let (search, family) = (&mut self.astar.search, &self.listing.unsearched[0]);
        let end = search.tree.len().wrapping_sub(1);
        if family.may_stop && search.tree.with_path(end, query, |path| path.is_solution()) {
            return Ok(Some(end));
        }
        family.choices.iter().for_each(|choice| search.expansion.hold(end, choice.clone()));
        search.expansion.has_begun = true;
        Ok(None)
    }

    /// Puts the search away, and keeps its nearest path if that is the nearest so far.
    fn abandon_search<O>(&mut self, run: &mut Run<P, O>, query: &Query<'_, P, impl Aim<P>>) {
        let (search, first) = (&mut self.astar.search, self.prefix.steps.len() as Link);
        if let Some((link, distance)) =
            NearestScan::from(first).find(&search.tree, |_| false, query)
            && distance.beats::<P>(self.listing.nearest.as_ref().map(|nearest| nearest.1))
            && let Ok(path) = search.tree.solution(link, &query.context)
        {
            self.listing.nearest = Some((path, distance));
        }
        search.abandon_from(first, run, &query.context);
        search.tree.nodes().truncate(first, &query.context);
    }

    /// Ends the search of the first family, whose best path ends at `goal`.
    fn end_search<O: Observer<P>>(
        &mut self,
        goal: Option<Link>,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) {
        let (listing, search) = (&mut self.listing, &self.astar.search);
        listing.searches += 1;
        match (listing.unsearched.pop_front(), goal) {
            (Some(family), Some(goal)) => {
                run.announce_goal(&search.tree, goal, query);
                // The first family holds every path, with a loop or without.
                let cost = search.tree.cost(goal);
                run.prove((listing.searches == 1 && search.keeps_cheapest()).then_some(cost));
                let witness = Witness::new(&search.tree, self.prefix.steps.len() as Link, goal);
                listing.held_steps += witness.len();
                listing.found.insert((Ordered(cost), listing.searches), (family, witness));
            }
            (family, _) => listing.held_steps -= family.map_or(0, |family| family.choices.len()),
        }
        listing.has_cut |= run.has_cut;
        self.abandon_search(run, query);
    }

    /// Goes on with the search of the first family. Tells whether it expanded a node.
    fn search<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<bool, Stop<P::Error>> {
        if !self.astar.search.expansion.has_begun
            && let Some(goal) = self.begin_search(run, query)?
        {
            self.end_search(Some(goal), run, query);
            return Ok(false);
        }
        match self.astar.search.next_turn(&mut self.prefix, true, run, query)? {
            _ if self.astar.bounds.must_restart(run) => self.abandon_search(run, query),
            Turn::Expanded => {
                return Ok(self.astar.search.expansion.parent as usize >= self.prefix.steps.len());
            }
            Turn::Goal(link) => self.end_search(Some(link), run, query),
            Turn::Exhausted => self.end_search(None, run, query),
        }
        Ok(false)
    }

    /// Begins to follow the cheapest path that has been found, if there is one.
    fn begin_split(&mut self, context: &P::Context<'_>) -> Result<bool, Fault> {
        let listing = &mut self.listing;
        let Some((_, (family, witness))) = listing.found.pop_first() else { return Ok(false) };
        listing.held_steps -= family.choices.len() + witness.len();
        let visited = StateSet::new(self.astar.search.best_paths.table.side_hasher());
        let (last_step, family) = (family.prefix, Some(family));
        let mut split = Split { witness, family, walk: None, last_step, visited, is_given: false };
        let prefix: Vec<Link> = listing.steps_back(last_step).collect();
        split.visited.reserve(prefix.len() + split.witness.len(), &mut Budget::unlimited())?;
        listing.steps.reserve(split.witness.len());
        for step in prefix.into_iter().rev() {
            split.push(listing.steps[step as usize].0.clone(), context)?;
        }
        if let Some(walk) = &split.walk {
            split.witness.begin_at(walk.path.end(), walk.path.summary());
        }
        listing.split = Some(split);
        Ok(true)
    }
}

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, Q: Aim<P>> Engine<'c, P, Q>
    for Partition<P, M, T>
{
    fn advance<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'c, P, Q>,
    ) -> Result<Outcome, Stop<P::Error>> {
        if P::MAXIMIZES {
            return Err(Stop::Invalid(CANNOT_MAXIMIZE));
        }
        // On a tree every path is loopless, and A* gives them all.
        if const { is_tree::<P>() } {
            return self.astar.advance(run, query);
        }
        if self.listing.searches == 0 && self.listing.unsearched.is_empty() {
            let starts = run.distinct_starts(&query.context)?.into_iter().map(Child::start);
            let choices = starts.collect::<Result<_, _>>().map_err(Stop::Invalid)?;
            self.listing.add(Family { prefix: NONE, choices, may_stop: false });
        }
        loop {
            let has_limit = run.poller.limits.memory.is_some();
            if has_limit {
                run.held_elsewhere = self.listing.bytes() + self.prefix.states.bytes();
            }
            if let Some(split) = &mut self.listing.split {
                if let Some(walk) =
                    split.walk.as_ref().filter(|_| split.witness.is_done() && !split.is_given)
                {
                    run.found(walk.path.cost());
                    (self.listing.last, split.is_given) = (Some(walk.path.clone()), true);
                    return Ok(Outcome::Solved);
                }
                run.poller.check_clock()?;
                if has_limit {
                    run.budget(self.astar.search.bytes()).map_err(Stop::Limit)?;
                }
            }
            if let Some(mut split) = self.listing.split.take() {
                let goes_on = self.listing.follow(&mut split, query);
                self.listing.split = (!matches!(goes_on, Ok(false))).then_some(split);
                goes_on?;
            } else if !self.listing.unsearched.is_empty() {
                if self.search(run, query)? && run.is_stepping {
                    return Ok(Outcome::Expanded);
                }
            } else if !self.begin_split(&query.context)? {
                run.has_cut = self.listing.has_cut;
                return Err(run.finish());
            }
        }
    }

    fn solution(&self, query: &Query<'c, P, Q>) -> Option<Result<Solution<P>, Invalid>> {
        self.listing.last.clone().map(Ok).or_else(|| self.astar.solution(query))
    }

    fn last_expanded(&mut self, query: &Query<'c, P, Q>) -> Option<Visit<P>> {
        self.astar.last_expanded(query)
    }

    fn recount(&mut self, query: &Query<'c, P, Q>) {
        self.astar.recount(query);
    }

    fn frontier(&self, query: &Query<'c, P, Q>) -> Vec<Visit<P>> {
        self.astar.frontier(query)
    }

    fn nearest(&self, query: &Query<'c, P, Q>) -> Option<Solution<P>> {
        let earlier = self.listing.nearest.clone().map(|nearest| nearest.0);
        let scan = NearestScan::from(self.prefix.steps.len() as Link);
        nearest_path([earlier, self.astar.search.nearest_among(&scan, query)], query)
    }
}

impl<P: Problem, M: Storage<P>, T: Lookup<P>> Reusable for Partition<P, M, T> {
    fn clear(&mut self) {
        self.astar.clear();
        self.prefix.steps.clear();
        self.prefix.states.release();
        self.listing = Listing::new();
    }

    fn release(&mut self) {
        self.astar.release();
    }

    fn gauges(&self) -> Gauges {
        self.astar.gauges().plus_bytes(self.listing.bytes() + self.prefix.states.bytes())
    }
}
