//! The open lists.

mod queues_by_cost;
