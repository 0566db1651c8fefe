//! The number of all paths, whatever they cost.

use super::Oldest;
use super::counting::{Arrival, Arrivals};
use crate::engine::{Discipline, Graph, Merge, Order, Role, Turn, Weight};
use crate::problem::{
    Aim, Invalid, Limit, Link, Node, Observer, Problem, Stop, Storage, is_tree, prefers,
};
use crate::solver::SolverBuilder;
use crate::store::table::Lookup;
use crate::store::{Budget, Tree, bytes_of};
use alloc::vec::Vec;

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, O: Observer<P>, Q: Aim<P>>
    SolverBuilder<'c, P, M, T, O, Q>
{
    /// How many paths lead from a start to a goal, and pass no goal on the way.
    /// It expands each state once, so the space must be finite. Parallel steps
    /// make different paths.
    ///
    /// ```
    /// use search_runtime::Search;
    ///
    /// #[derive(Clone, PartialEq, Eq, Hash, Search)]
    /// #[search(successors = |n| [1, 2].into_iter().filter_map(|by| n.0.checked_sub(by)).map(Stairs))]
    /// struct Stairs(u32);
    ///
    /// assert_eq!(Stairs(10).search().to(Stairs(0)).count_all_paths(), Ok(89));
    /// ```
    ///
    /// # Errors
    /// A cycle on the way to a goal gives [`Invalid::EndlessPaths`]. On a graph,
    /// a bound or a `prefer` is refused, since paths to one state then differ.
    /// A limit ends the count.
    pub fn count_all_paths(self) -> Result<u128, Stop<P::Error>> {
        let Self { mut run, query, table, .. } = self;
        if !is_tree::<P>() && (prefers::<P>() || run.options.is_bounded()) {
            let problem = "`count_all_paths` cannot count under a bound or a `prefer`; make that part of the state";
            return Err(Stop::Invalid(Invalid::Setting(problem)));
        }
        let (mut graph, mut goals) =
            (Graph::<P, _, M, T>::new(Census(Oldest::default(), Vec::new()), table), Vec::new());
        run.poller.resume();
        run.begin_iteration();
        graph.begin(None, &run, &query)?;
        while let Turn::Goal(link) = graph.turn(false, &mut run, &query)? {
            graph.end_path(&mut run);
            goals.push(link);
            run.held_elsewhere = bytes_of(&goals);
            run.poller.hear()?;
        }
        let mut count = || {
            let budget = &mut run.budget(graph.bytes())?;
            Arrivals::new(&graph.tree, &mut graph.order.1, &goals, budget)?.count(budget)
        };
        count().map_err(Stop::Limit)?.unwrap_or(Err(Invalid::EndlessPaths)).map_err(Stop::Invalid)
    }
}

/// Breadth-first search that notes every step into a known state.
struct Census<C>(Oldest, Vec<Arrival<C>>);

impl<P: Problem> Order<P> for Census<P::Cost> {
    const DISCIPLINE: Discipline = Discipline::Breadth;
    const ROLE: Role = Role::Scripted;

    fn push(&mut self, _: Link, _: &Node<'_, P>, _: Weight<P::Cost>) -> bool {
        true
    }

    fn pop<M: Storage<P>>(&mut self, tree: &Tree<P, M>) -> Option<Link> {
        self.0.pop(tree)
    }

    fn note_merge<M: Storage<P>>(&mut self, merge: Merge<P::Cost>, _: &Tree<P, M>) -> bool {
        self.1.push(Arrival { to: merge.other, from: merge.parent, cost: merge.cost });
        self.1.len() < self.1.capacity()
    }

    fn make_room(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        budget.room_for(&mut self.1, 1)
    }

    fn bytes(&self) -> usize {
        bytes_of(&self.1)
    }

    fn clear(&mut self) {}

    fn release(&mut self) {}
}
