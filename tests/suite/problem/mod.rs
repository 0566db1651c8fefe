//! What a problem declares: costs, fields, identity and hooks.

mod cost_types;
mod field_types;
mod float_ties;
mod heuristic_to;
mod identity;
mod invalid_floats;
mod invalid_input;
mod legal;
mod serde_and_tracing;
mod unit_of_cost;
