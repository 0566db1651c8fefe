//! The nodes on the current path, indexed to find a cycle in constant time.

use crate::problem::{Limit, Link, NONE};
use crate::store::memory::Column;
use crate::store::{Budget, bytes_of};
use alloc::vec::Vec;

/// A node whose children are being searched.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub node: Link,
    pub first_child: Link,
    tag: u32,
    /// The frame that headed this one's chain before.
    shadowed: u32,
}

/// A chained hash table that is pushed and popped like the stack it indexes.
#[derive(Clone, Default)]
pub(super) struct Path {
    frames: Column<Frame>,
    heads: Vec<u32>,
}

impl Path {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn depth(&self) -> u32 {
        self.frames.len() as u32
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn head(&mut self, tag: u32) -> &mut u32 {
        let mask = self.heads.len().wrapping_sub(1);
        &mut self.heads[tag as usize & mask]
    }

    /// A node on the path, under this tag, that `matches`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn find(&self, tag: u32, mut matches: impl FnMut(Link) -> bool) -> Option<Link> {
        let mut next = self.heads[tag as usize & self.heads.len().wrapping_sub(1)];
        loop {
            let frame = self.frames.get(next as usize)?;
            if frame.tag == tag && matches(frame.node) {
                return Some(frame.node);
            }
            next = frame.shadowed;
        }
    }

    /// Tells whether another frame would fit.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, node: Link, first_child: Link, tag: Option<u32>) -> bool {
        let depth = self.depth();
        let shadowed = tag.map_or(NONE, |tag| core::mem::replace(self.head(tag), depth));
        self.frames.push(Frame { node, first_child, tag: tag.unwrap_or(0), shadowed });
        self.frames.len() < self.frames.capacity()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pop(&mut self, is_indexed: bool) -> Option<Frame> {
        let frame = self.frames.pop()?;
        if is_indexed {
            *self.head(frame.tag) = frame.shadowed;
        }
        Some(frame)
    }

    pub fn make_room(&mut self, is_indexed: bool, budget: &mut Budget) -> Result<(), Limit> {
        budget.room_for(&mut self.frames, 1)?;
        // A sparse index makes the lookup's branch predictable.
        let frames = self.frames.capacity();
        let len = (frames * 16).min(frames.max(4096)).next_power_of_two();
        if is_indexed && self.heads.len() < len {
            budget.reserve(&mut self.heads, len)?;
            self.heads.clear();
            self.heads.resize(len, NONE);
            for depth in 0..self.depth() {
                let head = self.head(self.frames[depth as usize].tag);
                self.frames[depth as usize].shadowed = core::mem::replace(head, depth);
            }
        }
        Ok(())
    }

    pub fn frames(&self) -> &[Frame] {
        &self.frames
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn last(&self) -> Option<&Frame> {
        self.frames.last()
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.frames) + bytes_of(&self.heads)
    }

    pub fn clear(&mut self) {
        self.frames.clear();
        self.heads.clear();
    }
}
