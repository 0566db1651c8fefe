//! Finds the first layer that holds a goal, and the path to it by reading the layers backwards.

use super::record::Record;
use super::sorted_run::Reader;
use super::steps::for_each_step;
use super::sweep::Sweep;
use crate::problem::{Aim, Invalid, Query, Solution, Stop, arithmetic};
use crate::requires::Packable;
use crate::store::Walk;
use alloc::vec::Vec;
use core::ops::ControlFlow::{Break, Continue};

/// How far the search for a solution has come. It can pause anywhere.
#[derive(Default)]
pub(super) struct PathFinder {
    /// The depth of the goal, or of the next layer to look for one in.
    depth: usize,
    /// The states from the goal back towards the start.
    path: Vec<Record>,
    /// The layer that is being read.
    pub reader: Option<Reader>,
    /// The neighbours of the path's last state were not its parents.
    tries_every_state: bool,
}

impl PathFinder {
    pub fn solve<P: Packable, Q: Aim<P>>(
        &mut self,
        sweep: &mut Sweep<P>,
        query: &Query<'_, P, Q>,
    ) -> Result<Solution<P>, Stop<P::Error>> {
        while self.path.is_empty() {
            if !sweep.reach(self.depth, &query.context)? {
                return Err(Stop::Exhausted);
            }
            let mut spare = None;
            let is_goal = |record: &Record| {
                let state = record.unpack(spare.take());
                Ok(query.is_goal(spare.insert(state)))
            };
            match self.find(self.depth, sweep, is_goal)? {
                Some(goal) => self.path.push(goal),
                None => self.depth += 1,
            }
        }
        while self.path.len() <= self.depth {
            self.step_back(sweep, &query.context)?;
        }
        self.walk(sweep, &query.context)
    }

    /// The first state at `depth` that is wanted.
    fn find<P: Packable>(
        &mut self,
        depth: usize,
        sweep: &mut Sweep<P>,
        wanted: impl FnMut(&Record) -> Result<bool, Stop<P::Error>>,
    ) -> Result<Option<Record>, Stop<P::Error>> {
        let reader = match &mut self.reader {
            Some(reader) => reader,
            none => none.insert(sweep.open(depth)?),
        };
        let found = sweep.scan(reader, wanted)?;
        self.reader = None;
        Ok(found)
    }

    /// Extends the path by a parent of its last state. The ignored fields must match too,
    /// so that the path is one that the hooks can really take.
    fn step_back<P: Packable>(
        &mut self,
        sweep: &mut Sweep<P>,
        context: &P::Context<'_>,
    ) -> Result<(), Stop<P::Error>> {
        let child = self.path[self.path.len() - 1].clone();
        let has_neighbours = P::HAS_PREDECESSORS || sweep.settings.is_undirected;
        let neighbours = (has_neighbours && !self.tries_every_state)
            .then(|| neighbours::<P>(&child, context))
            .transpose()?;
        let mut packed = Record::default();
        let is_parent = |record: &Record| {
            let is_among =
                |all: &Vec<Record>| all.binary_search_by(|one| one.cmp_identity(record)).is_ok();
            let mut is_parent = false;
            if neighbours.as_ref().is_none_or(is_among) {
                for_each_step::<P>(&record.unpack(None), context, |step| {
                    packed.pack(&step.state);
                    is_parent |= packed == child;
                    if is_parent { Break(()) } else { Continue(()) }
                })?;
            }
            Ok(is_parent)
        };
        let parent = self.find(self.depth - self.path.len(), sweep, is_parent)?;
        if parent.is_none() && neighbours.is_none() {
            return Err(Stop::Invalid(Invalid::MissingStep));
        }
        self.tries_every_state = parent.is_none();
        self.path.extend(parent);
        Ok(())
    }

    /// Takes the path from its start, which gives its actions, costs and summaries.
    fn walk<P: Packable>(
        &self,
        sweep: &Sweep<P>,
        context: &P::Context<'_>,
    ) -> Result<Solution<P>, Stop<P::Error>> {
        let (rest, first) = (&self.path[..self.depth], &self.path[self.depth]);
        let start = sweep.run.starts().find(|&start| Record::of(start) == *first);
        let mut walk =
            Walk::new(start.ok_or(Stop::Invalid(Invalid::MissingStep))?.clone(), context);
        for next in rest.iter().rev() {
            let steps = walk.children(context)?.into_iter();
            let steps = steps.filter(|child| Record::of(&child.state) == *next);
            let cheapest = steps.min_by(|a, b| arithmetic::order(&a.step, &b.step));
            walk.push(cheapest.ok_or(Stop::Invalid(Invalid::MissingStep))?, context);
        }
        walk.path.bound = P::UNIFORM_COST.then(|| walk.path.cost());
        Ok(walk.path)
    }
}

/// The likely parents of a state, sorted: its predecessors or, without that hook, its successors.
fn neighbours<P: Packable>(
    record: &Record,
    context: &P::Context<'_>,
) -> Result<Vec<Record>, Stop<P::Error>> {
    let (state, mut all) = (record.unpack::<P>(None), Vec::new());
    let visit = |_, neighbour: P, _| {
        all.extend(P::validate_state(&neighbour).is_ok().then(|| Record::of(&neighbour)));
        Continue(())
    };
    let made = if const { P::HAS_PREDECESSORS } {
        P::__for_each_parent(&state, context, visit)
    } else {
        P::for_each_child(&state, context, visit)
    };
    made.map_err(Stop::Failed)?;
    all.sort_unstable_by(Record::cmp_identity);
    Ok(all)
}
