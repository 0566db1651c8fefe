//! The strategies that list or count many paths.

mod all_paths;
mod graph;
mod loopless;
mod optimal;
mod witness;

pub use loopless::LooplessPaths;
pub use optimal::OptimalPaths;
pub(crate) use optimal::OptimalSteps;

use crate::engine::{BestFirst, Expand, Noted, OpenList, Run, Turn};
use crate::problem::{Aim, Limit, Link, NONE, Observer, Problem, Query, Stop, Storage};
use crate::store::table::Lookup;
use crate::store::{Budget, Child, Tree};

/// Lets a strategy filter, replace or record the children of each expansion that `step` makes.
trait Steering<P: Problem, M: Storage<P>> {
    /// Whether the node that has just been taken may be a solution.
    fn may_end(&self) -> bool {
        true
    }

    /// The one child that the next node has, if the hook is not to be asked.
    fn forced_child(&mut self) -> Option<Child<P>> {
        None
    }

    /// Whether to keep a child that the successor hook has made.
    fn allows(&self, _child: &Child<P>, _tree: &Tree<P, M>, _context: &P::Context<'_>) -> bool {
        true
    }

    /// Makes room to note so many children.
    fn reserve(&mut self, _children: usize, _budget: &mut Budget) -> Result<(), Limit> {
        Ok(())
    }

    /// Hears what became of a child, and which nodes it displaced if it was added.
    fn note(&mut self, _child: Noted<P::Cost>, _displaced: &[Link], _tree: &Tree<P, M>) {}
}

/// Runs the best-first loop to its next solution or to the end of its next expansion.
fn step<P: Problem, L: OpenList<P>, M: Storage<P>, T: Lookup<P>, O: Observer<P>>(
    search: &mut BestFirst<P, L, M, T>,
    steering: &mut impl Steering<P, M>,
    run: &mut Run<P, O>,
    query: &Query<'_, P, impl Aim<P>>,
) -> Result<Turn, Stop<P::Error>> {
    search.check_memory(run)?;
    let mut parent = search.expansion.unfinished();
    loop {
        if let Some(link) = parent {
            let held = if run.poller.limits.memory.is_some() { search.bytes() } else { 0 };
            let mut budget = run.budget(held).map_err(Stop::Limit)?;
            steering.reserve(search.expansion.waiting().len(), &mut budget).map_err(Stop::Limit)?;
            search.relax_held_with(run, query, |search, child| {
                steering.note(child, &search.best_paths.displaced, &search.tree);
            })?;
            if link != NONE {
                return Ok(Turn::Expanded(link));
            }
        }
        if search.current == NONE {
            search.pop(run, query)?;
            match search.current {
                NONE => return Ok(Turn::Exhausted),
                link if steering.may_end() && search.is_solution(link, run, query) => {
                    return Ok(Turn::Goal(link));
                }
                _ => {}
            }
        }
        let link = search.current;
        search.poll(run, query)?;
        if let Some(child) = steering.forced_child() {
            search.expansion.hold(link, child);
        } else {
            search.hold_children(link, run, query)?;
            let BestFirst { tree, expansion, .. } = search;
            expansion.retain(|child| steering.allows(child, tree, &query.context));
        }
        search.close(link, run, query);
        parent = Some(link);
    }
}
