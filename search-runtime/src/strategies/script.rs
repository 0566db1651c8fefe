//! A* after given first steps, and a way to follow its path through the hook.
//!
//! Actions cannot be compared, and successors may come in any order. So to tell
//! a path from its siblings, a strategy makes them all and chooses among them.

use super::ByScore;
use super::counting::Arrival;
use crate::engine::{Ceiling, Discipline, Merge, Order, Role, Weight};
use crate::problem::arithmetic::ties;
use crate::problem::summary::covers;
use crate::problem::{Invalid, Limit, Link, Node, Problem, Storage, prefers};
use crate::store::{Budget, Child, Tree, bytes_of};
use alloc::vec::Vec;

/// How the paths of one search begin.
#[derive(Clone)]
pub(super) struct Script<P: Problem> {
    pub prefix: Vec<Child<P>>,
    /// The only steps that may follow the prefix.
    pub choices: Option<Vec<Child<P>>>,
    pub may_stop: bool,
}

impl<P: Problem> Script<P> {
    const NONE: Self = Self { prefix: Vec::new(), choices: None, may_stop: true };
}

/// With `ONLY_OPTIMAL` it ends once every path as cheap as the first solution has been expanded.
#[derive(Clone)]
pub struct Scripted<P: Problem, const ONLY_OPTIMAL: bool> {
    queue: ByScore<P, true>,
    pub(super) script: Script<P>,
    /// The paths that were dropped for one as cheap, while those are wanted.
    pub(super) merges: Option<Vec<Arrival<P::Cost>>>,
    pub(super) goals: Vec<Link>,
}

impl<P: Problem, const ONLY_OPTIMAL: bool> Scripted<P, ONLY_OPTIMAL> {
    pub(super) fn new() -> Self {
        Self { queue: ByScore::default(), script: Script::NONE, merges: None, goals: Vec::new() }
    }
}

impl<P: Problem, const ONLY_OPTIMAL: bool> Order<P> for Scripted<P, ONLY_OPTIMAL> {
    const DISCIPLINE: Discipline = Discipline::Score;
    const ROLE: Role = Role::Scripted;
    const CEILING: Ceiling = if ONLY_OPTIMAL { Ceiling::OnlyAsGood } else { Ceiling::None };

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn script(&self, depth: u32) -> Option<&[Child<P>]> {
        match self.script.prefix.get(depth as usize..)? {
            [] => self.script.choices.as_deref(),
            steps => Some(&steps[..1]),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn may_end(&self, node: &Node<'_, P>) -> bool {
        let fixed = self.script.prefix.len();
        fixed == 0 || node.depth() + usize::from(self.script.may_stop) >= fixed
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn note_merge<M: Storage<P>>(&mut self, merge: Merge<P::Cost>, tree: &Tree<P, M>) -> bool {
        let Merge { parent, cost, other, kept, .. } = merge;
        let is_tie = || ties::<P>(cost, tree.cost(other));
        let Some(merges) = self.merges.as_mut().filter(|_| ONLY_OPTIMAL && is_tie()) else {
            return true;
        };
        // A displaced path goes on as the one that displaced it.
        merges.push(kept.map_or(Arrival { to: other, from: parent, cost }, |to| Arrival {
            to,
            from: other,
            cost,
        }));
        merges.len() < merges.capacity()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn push(&mut self, link: Link, node: &Node<'_, P>, weight: Weight<P::Cost>) -> bool {
        self.queue.push(link, node, weight)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pop<M: Storage<P>>(&mut self, tree: &Tree<P, M>) -> Option<Link> {
        self.queue.pop(tree)
    }

    fn make_room(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        self.merges.iter_mut().try_for_each(|merges| budget.room_for(merges, 1))?;
        self.queue.make_room(budget)
    }

    fn bytes(&self) -> usize {
        self.queue.bytes() + self.merges.as_ref().map_or(0, bytes_of) + bytes_of(&self.goals)
    }

    fn clear(&mut self) {
        self.queue.clear();
        self.merges.iter_mut().for_each(Vec::clear);
        self.goals.clear();
    }

    fn rewind(&mut self) {
        (self.script, self.merges) = (Script::NONE, None);
    }

    fn release(&mut self) {
        *self = Self::new();
    }
}

/// A path that a search found, to be followed by steps that are at least as good.
#[derive(Clone)]
pub(super) struct Witness<P: Problem> {
    /// The next last.
    rest: Vec<Child<P>>,
    /// Under a `prefer`, where the witness and its follower have come to.
    ends: Option<[(P, P::Summary); 2]>,
}

impl<P: Problem> Witness<P> {
    pub fn new<M: Storage<P>>(tree: &Tree<P, M>, end: Link) -> Self {
        Self { rest: tree.lineage(end).map(|link| tree.child_at(link)).collect(), ends: None }
    }

    pub fn len(&self) -> usize {
        self.rest.len()
    }

    pub fn is_done(&self) -> bool {
        self.rest.is_empty()
    }

    /// The position of a child that matches the next step.
    pub fn choose<'a>(
        &mut self,
        children: impl Iterator<Item = &'a Child<P>>,
        context: &P::Context<'_>,
    ) -> Result<usize, Invalid>
    where
        P: 'a,
    {
        let wanted = self.rest.pop().ok_or(Invalid::MissingStep)?;
        let fold = |child: &Child<P>, side: usize| {
            child.fold(self.ends.as_ref().map(|ends| (&ends[side].0, &ends[side].1)), context)
        };
        let goal = prefers::<P>().then(|| fold(&wanted, 0));
        let arrives = |child: &Child<P>| {
            ties::<P>(child.total.cost, wanted.total.cost)
                && P::same_state(&child.state, &wanted.state, context)
                && goal.as_ref().is_none_or(|goal| covers::<P>(&fold(child, 1), goal, context))
        };
        // Of steps that tie within a tolerance, the cheapest cannot drift from the witness.
        let matching = children.enumerate().filter(|(_, child)| arrives(child));
        let cheapest = matching
            .min_by(|a, b| crate::problem::arithmetic::order(&a.1.total.cost, &b.1.total.cost));
        let (position, child) = cheapest.ok_or(Invalid::MissingStep)?;
        self.ends = goal.map(|goal| [(wanted.state, goal), (child.state.clone(), fold(child, 1))]);
        Ok(position)
    }
}
