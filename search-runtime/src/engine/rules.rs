//! The settings that say when states are looked up, and which paths to a state are kept.

use super::{Duplicates, Options};
use crate::problem::{Problem, prefers};

/// Two paths to a state are always compared by their preferred summaries. These rules say what
/// else counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Rules {
    pub detection: Duplicates,
    /// Whether a cheaper path is kept. If not, the first path to a state wins.
    pub by_cost: bool,
    /// Whether a path with fewer steps is kept even if it costs more.
    pub by_depth: bool,
    /// Whether a cheaper path to an expanded state is expanded again.
    pub reopens: bool,
    /// Whether the paths to each state are looked up cheapest first.
    pub arrive_by_cost: bool,
    /// Whether a child is compared with the dearest label of its state, although detection waits
    /// for its expansion. The module `fast::last_label` explains why that is enough.
    pub screens_by_last: bool,
    /// Whether a cheaper path may take over the node of an open one, where the open list allows.
    pub reuses_nodes: bool,
}

impl Rules {
    pub const DEFAULT: Self = Self {
        detection: Duplicates::AtGeneration,
        by_cost: true,
        by_depth: false,
        reopens: true,
        arrive_by_cost: false,
        screens_by_last: false,
        reuses_nodes: true,
    };

    /// The rules that keep the cheapest path to each state, and lose no solution within the
    /// bounds. `detection` applies if the user has chosen none.
    pub fn cheapest<P: Problem>(options: &Options<P::Cost>, detection: Duplicates) -> Self {
        let detection = match options.duplicates {
            // A step back may improve a summary or a gain.
            Some(Duplicates::StepBack) if const { prefers::<P>() || P::MAXIMIZES } => {
                Duplicates::None
            }
            chosen => chosen.unwrap_or(detection),
        };
        Self {
            detection,
            // With uniform costs the cheapest path is also the shortest.
            by_depth: options.max_depth.is_some() && (!P::UNIFORM_COST || P::MAXIMIZES),
            reopens: !matches!(options.reopen, Some(false)) || options.needs_cheapest(),
            ..Self::DEFAULT
        }
    }

    /// These rules, changed for a strategy that must know at once whether each child was kept:
    /// every state is looked up at generation, and a link always names the same path.
    pub fn at_generation(self) -> Self {
        Self {
            detection: Duplicates::AtGeneration,
            arrive_by_cost: false,
            screens_by_last: false,
            reuses_nodes: false,
            ..self
        }
    }
}
