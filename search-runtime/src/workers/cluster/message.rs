//! What workers tell each other.

use super::config::Traffic;
use super::layer::Layer;
use super::wire::Migrant;
use crate::engine::{Counts, Distance, Gauges};
use crate::problem::{Limit, Link, Problem};
use alloc::string::String;
use alloc::vec::Vec;
use serde::{Deserialize, Serialize};

/// What one worker tells another in a round.
#[derive(Clone)]
pub(super) enum Message<P: Problem> {
    Status(Status<P::Cost>),
    Nodes(Vec<Migrant<P>>),
}

/// Why one worker wants all to stop.
#[derive(Clone, Serialize, Deserialize)]
pub(super) enum Halt {
    Limit(Limit),
    Interrupted,
    Error(String),
}

/// What a worker tells all others at the start of a round.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Status<C> {
    /// This worker's nearest node to a goal. It is sent only once the search has stopped.
    pub nearest: Option<(Link, Distance<C>)>,
    pub is_narrow: bool,
    pub least: Option<Layer<C>>,
    pub has_goal: bool,
    pub halt: Option<Halt>,
    pub has_cut: bool,
    pub has_dropped_cheaper: bool,
    pub counts: Counts,
    pub gauges: Gauges,
    pub traffic: Traffic,
}
