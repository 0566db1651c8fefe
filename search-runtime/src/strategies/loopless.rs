//! The cheapest loopless paths, by Yen's method with Lawler's partition.
//!
//! A path is a list of choices: which start, which successor at each step, and
//! where to stop. Once a path is given, the rest of its family splits by the
//! first choice that differs, and one A* search finds the best of each part. A
//! family holds its choices themselves, so the hook may give them in any order.

use super::script::{Script, Scripted, Witness};
use crate::engine::{Engine, Gauges, Graph, Outcome, Reusable, Run, Turn};
use crate::problem::arithmetic::Ordered;
use crate::problem::{
    Aim, Invalid, Link, NONE, Observer, Problem, Query, Solution, Stop, Storage, Visit, is_tree,
};
use crate::solver::{Solver, SolverBuilder};
use crate::store::table::{Lookup, Slots, tag_of};
use crate::store::{Budget, Child, Walk, bytes_of};
use alloc::collections::BTreeMap;
use alloc::vec;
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
            graph: Graph::new(Scripted::new(), table),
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
    /// What is left of the prefix, the next last.
    fixed: Vec<Child<P>>,
    /// The family, until its own choice has been made.
    family: Option<Family<P>>,
    prefix: Link,
    walk: Option<Walk<P>>,
    visited: Slots,
    is_given: bool,
}

#[derive(Clone)]
struct Listing<P: Problem> {
    /// The steps of all prefixes, each with the one before it.
    steps: Vec<(Child<P>, Link)>,
    unsearched: Vec<Family<P>>,
    searching: Option<Family<P>>,
    /// Families with their best paths, by cost and then by age.
    found: Found<P>,
    split: Option<Split<P>>,
    searches: u64,
    /// The choices and witnesses of all families.
    held_steps: usize,
    has_cut: bool,
    last: Option<Solution<P>>,
}

impl<P: Problem> Listing<P> {
    fn new() -> Self {
        Self {
            steps: Vec::new(),
            unsearched: Vec::new(),
            searching: None,
            found: BTreeMap::new(),
            split: None,
            searches: 0,
            held_steps: 0,
            has_cut: false,
            last: None,
        }
    }

    /// The steps of a prefix, the last first.
    fn prefix(&self, last: Link) -> Vec<Child<P>> {
        let steps = core::iter::successors(self.steps.get(last as usize), |step| {
            self.steps.get(step.1 as usize)
        });
        steps.map(|step| step.0.clone()).collect()
    }

    fn add(&mut self, family: Family<P>) {
        if family.may_stop || !family.choices.is_empty() {
            self.held_steps += family.choices.len();
            self.unsearched.push(family);
        }
    }

    fn bytes(&self) -> usize {
        let families =
            bytes_of(&self.unsearched) + self.found.len() * size_of::<(Family<P>, Witness<P>)>();
        bytes_of(&self.steps) + families + self.held_steps * size_of::<Child<P>>()
    }
}

#[derive(Clone)]
pub struct Partition<P: Problem, M: Storage<P>, T> {
    graph: Graph<P, Scripted<P, false>, M, T>,
    listing: Listing<P>,
}

impl<P: Problem, M: Storage<P>, T: Lookup<P>> Partition<P, M, T> {
    /// Takes one step of a split, and tells whether the split goes on.
    fn follow(
        &mut self,
        split: &mut Split<P>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<bool, Stop<P::Error>> {
        let (listing, context) = (&mut self.listing, &query.context);
        let is_fixed = !split.fixed.is_empty();
        let mut family = match (split.fixed.pop(), &split.walk) {
            (Some(step), _) => Family { prefix: NONE, choices: vec![step], may_stop: false },
            (None, Some(walk)) if split.family.is_none() => {
                let may_stop = query.is_goal(walk.path.end());
                Family { prefix: split.prefix, choices: walk.children(context)?, may_stop }
            }
            _ => split.family.take().ok_or(Stop::Invalid(Invalid::MissingStep))?,
        };
        if split.witness.is_done() {
            listing.add(Family { may_stop: false, ..family });
            return Ok(false);
        }
        let chosen = split.witness.choose(family.choices.iter(), context).map_err(Stop::Invalid)?;
        let chosen = family.choices.remove(chosen);
        listing.add(family);

        // A summary can make a loop worth taking, so the best path of a family may have one.
        let states = split.walk.as_ref().map_or(&[][..], |walk| walk.path.states());
        split.visited.make_room(&mut Budget::unlimited()).map_err(Stop::Limit)?;
        let tag = tag_of(&self.graph.table().side_hasher(), &chosen.state, context);
        let probe = split
            .visited
            .find(tag, |place| P::same_state(&states[place as usize], &chosen.state, context));
        if probe.found().is_some() {
            return Ok(false);
        }
        split.visited.set(probe, states.len() as Link);
        if !is_fixed {
            listing.steps.push((chosen.clone(), split.prefix));
            split.prefix = listing.steps.len() as Link - 1;
        }
        match &mut split.walk {
            Some(walk) => walk.push(chosen, context),
            None => split.walk = Some(Walk::new(chosen.state, context)),
        }
        Ok(true)
    }

    fn end_search<O>(
        &mut self,
        goal: Option<Link>,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) {
        let listing = &mut self.listing;
        match (listing.searching.take(), goal) {
            (Some(family), Some(goal)) => {
                // The first family holds every path, with a loop or without.
                let cost = self.graph.tree.cost(goal);
                run.prove((listing.searches == 1 && self.graph.keeps_cheapest()).then_some(cost));
                let witness = Witness::new(&self.graph.tree, goal);
                listing.held_steps += witness.len();
                listing.found.insert((Ordered(cost), listing.searches), (family, witness));
            }
            (family, _) => listing.held_steps -= family.map_or(0, |family| family.choices.len()),
        }
        listing.has_cut |= run.has_cut;
        self.graph.end_iteration(run, query);
    }
}

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, Q: Aim<P>> Engine<'c, P, Q>
    for Partition<P, M, T>
{
    fn advance<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'c, P, Q>,
    ) -> Result<Outcome<P>, Stop<P::Error>> {
        // On a tree every path is loopless, and A* gives them all.
        if is_tree::<P>() {
            return self.graph.advance(run, query);
        }
        if self.listing.searches == 0 {
            let starts = run.distinct_starts(&query.context)?.into_iter().map(Child::start);
            let choices = starts.collect::<Result<_, _>>().map_err(Stop::Invalid)?;
            self.listing.add(Family { prefix: NONE, choices, may_stop: false });
        }
        loop {
            run.held_elsewhere = self.listing.bytes();
            if let Some(split) = self.listing.split.as_mut() {
                if let Some(walk) =
                    split.walk.as_ref().filter(|_| split.witness.is_done() && !split.is_given)
                {
                    run.found(walk.path.cost());
                    (self.listing.last, split.is_given) = (Some(walk.path.clone()), true);
                    return Ok(Outcome::Solved);
                }
                run.poller.hear()?;
                run.budget(self.graph.bytes()).map_err(Stop::Limit)?;
            }
            if let Some(mut split) = self.listing.split.take() {
                let goes_on = self.follow(&mut split, query);
                self.listing.split = (!matches!(goes_on, Ok(false))).then_some(split);
                goes_on?;
            } else if self.graph.has_begun {
                match self.graph.turn(run.steps, run, query)? {
                    Turn::Expanded(link) => return Ok(self.graph.visit(link, query)),
                    Turn::Goal(link) => self.end_search(Some(link), run, query),
                    Turn::Drained => self.end_search(None, run, query),
                }
            } else if let Some(family) = self.listing.unsearched.pop() {
                let mut prefix = self.listing.prefix(family.prefix);
                prefix.reverse();
                self.graph.order.script = Script {
                    prefix,
                    choices: Some(family.choices.clone()),
                    may_stop: family.may_stop,
                };
                (self.listing.searching, self.listing.searches) =
                    (Some(family), self.listing.searches + 1);
                run.begin_iteration();
                self.graph.begin(None, run, query)?;
            } else if let Some((_, (family, witness))) = self.listing.found.pop_first() {
                self.listing.held_steps -= family.choices.len() + witness.len();
                let (fixed, prefix, visited) =
                    (self.listing.prefix(family.prefix), family.prefix, Slots::default());
                let family = Some(family);
                self.listing.split = Some(Split {
                    witness,
                    fixed,
                    family,
                    prefix,
                    walk: None,
                    visited,
                    is_given: false,
                });
            } else {
                run.has_cut = self.listing.has_cut;
                return Err(run.finish());
            }
        }
    }

    fn solution(&self, query: &Query<'c, P, Q>) -> Option<Result<Solution<P>, Invalid>> {
        self.listing.last.clone().map(Ok).or_else(|| self.graph.solution(query))
    }

    fn frontier(&self, query: &Query<'c, P, Q>) -> Vec<Visit<P>> {
        self.graph.frontier(query)
    }

    fn nearest(&self, query: &Query<'c, P, Q>) -> Option<Solution<P>> {
        self.graph.nearest(query)
    }
}

impl<P: Problem, M: Storage<P>, T: Lookup<P>> Reusable for Partition<P, M, T> {
    fn clear(&mut self) {
        self.graph.clear();
        self.listing = Listing::new();
    }

    fn release(&mut self) {
        self.graph.release();
    }

    fn gauges(&self) -> Gauges {
        self.graph.gauges().plus_bytes(self.listing.bytes())
    }
}
