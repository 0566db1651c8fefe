//! Beam search: the best few nodes of each depth.

use crate::engine::{
    self, Engine, Expand, Gauges, Outcome, Reusable, Run, SearchLoop, Textbook, Turn,
};
use crate::problem::arithmetic::best_of;
use crate::problem::{Aim, Invalid, Observer, Problem, Query, Stop, Storage};
use crate::solver::{Solver, SolverBuilder};
use crate::store::table::Lookup;

strategy!(Beam, "beam", BeamEngine<P, M, T, false>, is Observable);
strategy!(AnytimeBeam, "anytime_beam", BeamEngine<P, M, T, true>, is Observable);

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, O, Q: Aim<P>>
    SolverBuilder<'c, P, M, T, O, Q>
{
    /// Expands, at each depth, only the `width` nodes with the least cost plus
    /// estimate. It may miss every solution, and then ends with
    /// [`Stop::CutOff`](crate::Stop::CutOff). `width` must be at least 1.
    ///
    /// It frees the nodes that no path in the beam needs, unless it has met one
    /// state at two depths: then they keep it from searching that state again.
    pub fn beam(self, width: usize) -> Solver<'c, P, Beam, M, T, O, Q> {
        self.build(|table| BeamEngine::new(width, table))
    }

    /// Repeats beam search from `first_width`, doubling it until a pass leaves
    /// nothing out. Each solution is cheaper than the last. Once the search is
    /// exhausted, [`last_solution`](Solver::last_solution) is proven optimal.
    pub fn anytime_beam(self, first_width: usize) -> Solver<'c, P, AnytimeBeam, M, T, O, Q> {
        self.build(|table| BeamEngine::new(first_width, table))
    }
}

/// One pass of the beam or, if it `WIDENS`, passes of doubling width.
#[derive(Clone)]
pub struct BeamEngine<P: Problem, M: Storage<P>, T, const WIDENS: bool> {
    search: engine::BeamLoop<P, M, T, WIDENS>,
    pub(crate) first_width: usize,
}

impl<P: Problem, M: Storage<P>, T: Lookup<P>, const WIDENS: bool> BeamEngine<P, M, T, WIDENS> {
    fn new(first_width: usize, table: T) -> Self {
        let search = engine::BeamLoop::new(first_width, table);
        Self { search, first_width }
    }
}

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, Q: Aim<P>, const WIDENS: bool>
    Engine<'c, P, Q> for BeamEngine<P, M, T, WIDENS>
{
    fn advance<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'c, P, Q>,
    ) -> Result<Outcome, Stop<P::Error>> {
        loop {
            if !self.search.expansion.has_begun {
                self.search.begin(run, query)?;
                self.search.expansion.hold_starts(run).map_err(Stop::Invalid)?;
                run.begin_iteration();
            }
            match self.search.next_turn(&mut Textbook, run.is_stepping, run, query)? {
                Turn::Goal(link) => {
                    let is_best = WIDENS || run.best.is_none();
                    self.search.give_solution(link, run, query);
                    if is_best {
                        run.prove(self.bound(run.best, query));
                    }
                    return Ok(Outcome::Solved);
                }
                Turn::Expanded => return Ok(Outcome::Expanded),
                Turn::Exhausted => run.prove(self.bound(run.best, query)),
            }
            if !WIDENS || self.search.best_left_out.is_none() {
                return Err(run.finish());
            }
            self.search.width = self.search.width.saturating_mul(2);
            self.search.expansion.clear();
        }
    }

    answered_by_search!();

    fn bound(&self, best: Option<P::Cost>, query: &Query<'c, P, Q>) -> Option<P::Cost> {
        let known = best_of::<P>(best, self.search.best_left_out);
        self.search
            .best_open_score(known, query)
            .filter(|_| !self.search.best_paths.has_dropped_cheaper)
    }
}

impl<P: Problem, M: Storage<P>, T: Lookup<P>, const WIDENS: bool> Reusable
    for BeamEngine<P, M, T, WIDENS>
{
    fn clear(&mut self) {
        self.search.clear();
        self.search.width = self.first_width;
    }

    fn release(&mut self) {
        self.search.release();
    }

    fn gauges(&self) -> Gauges {
        self.search.gauges()
    }
}
