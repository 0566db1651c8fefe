//! Independent queries on several threads.

use crate::problem::Problem;
use crate::solver::{Solver, Strategy};
use alloc::vec;
use alloc::vec::Vec;
use rayon::prelude::*;
use std::sync::{Mutex, PoisonError};

impl<'c, P: Problem + 'c, S: Strategy<'c, P, M, T, Q>, M, T, O, Q> Solver<'c, P, S, M, T, O, Q> {
    /// Answers many queries on the threads of the current rayon pool, and
    /// gives the answers in the queries' order.
    /// Needs the feature `parallel`.
    ///
    /// Each thread has one clone of this solver, which it restarts for each
    /// start and context and hands to `answer`.
    ///
    /// ```
    /// use search_runtime::Search;
    ///
    /// #[derive(Clone, PartialEq, Eq, Hash, Search)]
    /// #[search(context = u32, successors = |n, _| [Count(n.0 + 1)], goal = |n, end| n.0 == *end)]
    /// struct Count(u32);
    ///
    /// let queries = [(Count(0), 5), (Count(2), 3)];
    /// let costs = Count(0).search(0).astar().batch(queries, |solver| Ok(solver.solve()?.cost()));
    /// assert_eq!(costs, [Ok::<_, search_runtime::Stop>(5), Ok(1)]);
    /// ```
    pub fn batch<A: Send>(
        &self,
        queries: impl IntoIterator<Item = (P, P::Context<'c>)>,
        answer: impl Fn(&mut Self) -> A + Sync,
    ) -> Vec<A>
    where
        Self: Clone + Send,
        (P, P::Context<'c>): Send,
    {
        let queries: Vec<_> = queries.into_iter().collect();
        let solvers = vec![self.clone(); rayon::current_num_threads().min(queries.len())];
        // Queries differ widely in size, so each thread takes the next when it is free.
        let queue = Mutex::new(queries.into_iter().enumerate());
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let work = |mut solver: Self| {
            let answers = core::iter::from_fn(next).map(|(index, (start, context))| {
                solver.restart(start, context);
                (index, answer(&mut solver))
            });
            answers.collect::<Vec<_>>()
        };
        let mut answers: Vec<(usize, A)> =
            solvers.into_par_iter().with_max_len(1).flat_map_iter(work).collect();
        answers.sort_unstable_by_key(|answer| answer.0);
        answers.into_iter().map(|answer| answer.1).collect()
    }
}
