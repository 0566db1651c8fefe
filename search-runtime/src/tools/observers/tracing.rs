//! An observer that forwards to the `tracing` crate.

use crate::problem::text::Plain;
use crate::problem::{Event, Node, Observer, Problem};
use alloc::string::ToString;
use core::fmt::Debug;
use tracing::Level;

/// Emits each event as a `tracing` event with the target `search`: iterations,
/// goals and exhaustion at `DEBUG`, the rest at `TRACE`. The fields are
/// `event` and, where they apply, `number`, `state`, `depth`, `cost` and
/// `detail`. Needs the feature `tracing`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tracing;

#[diagnostic::do_not_recommend]
impl<P: Problem<Cost: Debug> + Debug> Observer<P> for Tracing {
    fn observe(&mut self, event: Event<'_, P>) {
        let node = event.node();
        macro_rules! emit {
            ($level:expr) => {
                tracing::event!(
                    target: "search",
                    $level,
                    event = event.name(),
                    number = node.map(Node::number),
                    state = node.map(|node| tracing::field::display(Plain(node.state()))),
                    depth = node.map(Node::depth),
                    cost = node.map(|node| tracing::field::display(Plain(&node.cost()).to_string())),
                    detail = event.detail(),
                )
            };
        }
        match event {
            Event::Iteration(_) | Event::Goal(_) | Event::Exhausted => emit!(Level::DEBUG),
            _ => emit!(Level::TRACE),
        }
    }
}
