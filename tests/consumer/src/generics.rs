//! Lifetimes, bounds, defaults, and contexts that name them.

use renamed::{GuardedNode, Search, Step};
use std::collections::BTreeMap;
use std::sync::Arc;

/// What is left of a borrowed text.
#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(context = &[&'text str], action = &'text str, goal = |rest, _| rest.0.is_empty())]
#[search(successors = |rest, words| words.iter().filter_map(|&word| Some((word, Self(rest.0.strip_prefix(word)?)))))]
#[search(summary(last: Option<&'text str>, recomputed, step = |_, step, _| Some(*step.action)))]
pub struct Rest<'text>(pub &'text str);

/// A node of a graph with any label.
#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(context = (&BTreeMap<T, Vec<T>>, T), goal = |at, (_, target)| at.0 == *target)]
#[search(successors = |at, (graph, _)| graph.get(&at.0).into_iter().flatten().take(N).cloned().map(Self))]
#[search(summary(seen: Vec<Self>, cached, step = |mut seen, step, _| { seen.push(step.from.clone()); seen }))]
#[search(summary(last: Option<T>, checkpoint = 2, step = |_, step, _| Some(step.to.0.clone())))]
pub struct Labelled<T = u8, const N: usize = 2>(pub T)
where
    T: Ord + Clone;

/// A context with a lifetime of its own.
pub struct Query<'a> {
    /// Any function.
    pub next: &'a dyn Fn(&u32) -> u32,
}

/// Its own lifetime has the name that the derive would have chosen.
#[derive(Clone, Search)]
#[search(context = Query<'_>, successors = |at, query| [Self((query.next)(&at.0), at.1)], goal = |at, _| at.0 > 9)]
pub struct Clashing<'context>(pub u32, #[search(ignore)] pub &'context str);

/// Every hook is a path, and takes the context as a slice.
#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(context = Arc<Vec<u32>>, action = u32, cost = u64, error = std::num::TryFromIntError)]
#[search(actions = Self::coins, apply = Self::pay, step_cost = Self::weight, goal = Self::is_paid, heuristic = Self::left)]
#[search(index = Self::number, index_len = Self::numbers, prune = Self::is_heavy)]
#[search(summary(paid: Vec<u32>, cached, init = Self::none, step = Self::note, prefer = by(Self::fewer), heap_bytes = Self::size))]
pub struct Owed(pub u32);

impl Owed {
    fn coins(&self, coins: &[u32]) -> Result<Vec<u32>, std::num::TryFromIntError> {
        u8::try_from(self.0)?;
        Ok(coins.iter().copied().filter(|coin| *coin <= self.0).collect())
    }

    fn pay(&self, coin: impl std::borrow::Borrow<u32>, _: &[u32]) -> Self {
        Self(self.0 - coin.borrow())
    }

    fn weight(&self, _: impl Sized, to: &Self, _: &[u32]) -> u64 {
        u64::from(self.0 - to.0) + 1
    }

    fn is_paid(&self, _: &[u32]) -> bool {
        self.0 == 0
    }

    fn left(&self, _: &[u32]) -> u64 {
        self.0.into()
    }

    fn number(&self, _: &[u32]) -> usize {
        self.0 as usize
    }

    fn numbers(_: &[u32]) -> usize {
        1000
    }

    fn is_heavy(node: &GuardedNode<'_, Self>, _: &[u32]) -> bool {
        node.summary().paid.len() > 3
    }

    fn none(_: &Self, _: &[u32]) -> Vec<u32> {
        Vec::new()
    }

    fn note(mut paid: Vec<u32>, step: &Step<'_, Self>, _: &[u32]) -> Vec<u32> {
        paid.push(*step.action);
        paid
    }

    fn fewer(a: &[u32], b: &[u32], _: &[u32]) -> bool {
        a.len() <= b.len()
    }

    fn size(paid: &[u32], _: &[u32]) -> usize {
        size_of_val(paid)
    }
}

#[test]
fn generic_types_search() {
    let text = String::from("abba");
    let solution = {
        let words = vec!["a", "ab", "ba"];
        Rest(&text).search(&words).breadth_first().solve().unwrap()
    };
    assert_eq!((solution.actions(), solution.summary().last), (&["ab", "ba"][..], Some("ba")));

    let graph = BTreeMap::from([('a', vec!['b', 'c']), ('b', vec!['c'])]);
    let query: LabelledSolverBuilder<'_, char, 1> = Labelled('a').search((&graph, 'c'));
    let solution = query.astar().solve().unwrap();
    assert_eq!((solution.summary().seen.len(), solution.summary().last), (2, Some('c')));

    assert_eq!(
        Clashing(1, "").search(Query { next: &|n| n * 2 }).ida_star().solve().unwrap().depth(),
        4
    );
}

#[test]
fn paths_take_a_coerced_context() {
    let coins = Arc::new(vec![1, 3, 4]);
    assert_eq!(Owed(6).search(coins.clone()).astar().solve().unwrap().summary().paid, [3, 3]);
    assert!(matches!(Owed(300).search(coins).astar().solve(), Err(renamed::Stop::Failed(_))));
}
