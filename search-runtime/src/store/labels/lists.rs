//! Unsorted sets of nodes, as linked lists.

use crate::problem::{Limit, Link, NONE};
use crate::store::{Budget, bytes_of};
use alloc::vec::Vec;

/// The next of each node. A list is named by its newest node, and `NONE` is the empty list.
#[derive(Clone, Default)]
pub(crate) struct Lists(Vec<Link>);

impl Lists {
    /// The newest node of a list that passes `test`.
    #[inline]
    pub fn find(&self, mut at: Link, mut test: impl FnMut(Link) -> bool) -> Option<Link> {
        while at != NONE {
            if test(at) {
                return Some(at);
            }
            at = self.0[at as usize];
        }
        None
    }

    /// The nodes of a list, the newest first.
    pub fn iter(&self, head: Link) -> impl Iterator<Item = Link> {
        let exists = |link: Link| (link != NONE).then_some(link);
        core::iter::successors(exists(head), move |&at| exists(self.0[at as usize]))
    }

    /// Removes the nodes for which `removes` holds, and gives the list that is left.
    #[inline]
    pub fn remove(&mut self, mut head: Link, mut removes: impl FnMut(Link) -> bool) -> Link {
        let (mut kept, mut at) = (NONE, head);
        while at != NONE {
            let next = self.0[at as usize];
            if !removes(at) {
                kept = at;
            } else if kept == NONE {
                head = next;
            } else {
                self.0[kept as usize] = next;
            }
            at = next;
        }
        head
    }

    /// Puts a node before the list `head`, and gives the new list.
    pub fn prepend(&mut self, head: Link, link: Link) -> Link {
        self.0[link as usize] = head;
        link
    }

    /// Makes room for the links below `len`.
    pub fn reserve(&mut self, len: usize, budget: &mut Budget) -> Result<(), Limit> {
        let more = len.saturating_sub(self.0.len());
        budget.room_for(&mut self.0, more)?;
        self.0.resize(self.0.len() + more, NONE);
        Ok(())
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.0)
    }
}
