//! All the optimal paths: A* finds where they run, and a depth-first search
//! that may go only there lists them.

mod corridor;

use super::by_cost::ByScore;
use crate::engine::{Engine, Gauges, Graph, Outcome, Run, Stack, Turn};
use crate::table::Lookup;
use crate::{Observer, Problem, Solution, Solver, SolverBuilder, Stop, Storage, Visit};
use corridor::Corridor;

strategy!(OptimalPaths, "optimal_paths", Survey<P, M, T>, is Observable);

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, O> SolverBuilder<'c, P, M, T, O> {
    /// Finds every solution of the least cost, one for each `solve`. A path
    /// does not go round a cycle of zero cost, unless that improves a
    /// preferred summary. Parallel steps make different paths.
    pub fn optimal_paths(self) -> Solver<'c, P, OptimalPaths, M, T, O> {
        self.build(|table| Survey { graph: Graph::new(ByScore::default(), table), listing: None })
    }
}

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, O: Observer<P>>
    Solver<'c, P, OptimalPaths, M, T, O>
{
    /// How many optimal paths there are, given or not.
    ///
    /// This is usually a sum over the states. With `prune`, `accept`,
    /// `max_depth`, `tree` or a zero-cost cycle it has to list the paths, and
    /// none is then left for `solve`.
    ///
    /// # Errors
    /// The search paused or failed, or the number does not fit.
    pub fn count_paths(&mut self) -> Result<u128, Stop<P::Error>> {
        if !self.solvable()? {
            return Ok(0);
        }
        let listing = self
            .engine
            .listing
            .as_ref()
            .filter(|_| !P::FILTERS_PATHS && self.run.options.max_depth.is_none());
        match listing.and_then(|listing| listing.guide.count) {
            Some(count) => count.map_err(Stop::Invalid),
            None => self.exhaust(),
        }
    }
}

#[derive(Clone)]
pub struct Survey<P: Problem, M: Storage<P>, T> {
    graph: Graph<P, ByScore<P::Cost, true, true>, M, T>,
    listing: Option<Stack<P, Corridor<P>, M>>,
}

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>> Engine<'c, P> for Survey<P, M, T> {
    fn advance<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        context: &P::Context<'c>,
    ) -> Result<Outcome<P>, Stop<P::Error>> {
        if !self.graph.has_begun {
            // A path that is dropped unseen could be one of the optimal ones.
            run.options.reopen = None;
            run.begin_iteration();
            self.graph.begin(None, run, context)?;
        }
        loop {
            if let Some(listing) = &mut self.listing {
                run.held_elsewhere = self.graph.bytes() + listing.guide.bytes();
                // Bounds cut only paths that are not optimal within them.
                let finished =
                    |stop: Stop<P::Error>| if stop.is_finished() { Stop::Exhausted } else { stop };
                return listing.advance(run, context).map_err(finished);
            }
            match (self.graph.turn(run.steps, run, context)?, run.best) {
                (Turn::Goal(link), _) => run.found(self.graph.tree[link].cost),
                (Turn::Expanded(link), _) => {
                    return Ok(Outcome::expanded(&self.graph.tree, link, context));
                }
                (Turn::Drained, None) => return Err(run.finish()),
                (Turn::Drained, Some(best)) => {
                    let corridor =
                        Corridor::new(&self.graph.tree, best, run, self.graph.bytes(), context)?;
                    self.listing = Some(Stack::new(corridor));
                }
            }
        }
    }

    fn clear(&mut self) {
        self.graph.clear();
        self.listing = None;
    }

    fn gauges(&self) -> Gauges {
        let listing =
            self.listing.iter().map(|listing| listing.gauges().plus_bytes(listing.guide.bytes()));
        listing.fold(self.graph.gauges(), Gauges::plus)
    }

    fn frontier(&self, context: &P::Context<'c>) -> Vec<Visit<P>> {
        self.listing
            .as_ref()
            .map_or_else(|| self.graph.frontier(context), |listing| listing.frontier(context))
    }

    fn nearest(&self, context: &P::Context<'c>) -> Option<Solution<P>> {
        self.graph.nearest(context)
    }

    fn lower_bound(&self, best: Option<P::Cost>, context: &P::Context<'c>) -> Option<P::Cost> {
        self.graph.lower_bound(best, context)
    }
}
