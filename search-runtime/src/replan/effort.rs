//! Decides when a repair has cost so much that a new plan is the better bet.
//!
//! A repair can cost several times as much as the plan, since it withdraws each distance before
//! it finds it again. Under an inconsistent heuristic it can cost exponentially more, and units
//! that take turns can keep it going for ever. A new plan has no outdated distances.

/// A repair may cost this fraction of what the plan cost, and as much again for each call that it
/// has answered, since starting over would throw those answers away.
const SHARE: u64 = 5;
/// The most such fractions that a repair may cost.
const MOST_SHARES: u64 = 10;
/// However small a plan is, it survives a repair or a survey of this cost.
const SMALL_REPAIR: u64 = 1 << 11;
const SMALL_SURVEY: u64 = 1 << 14;

/// What a call of a hook is for.
#[derive(Clone, Copy)]
pub(super) enum Work {
    /// Expanding a node for the first time.
    Planning,
    /// Asking again about a state that has a node.
    Repair,
    /// Finding out whether a change outside the plan leads into it.
    Survey,
}

/// What has been spent on the present plan. Each call of a hook costs one, and so does each step
/// that it gives.
#[derive(Clone, Default)]
pub(super) struct Effort {
    planning: u64,
    repair: u64,
    survey: u64,
    /// The calls that have run to their end during this repair.
    answered: u64,
    /// Whether the map has changed since the plan was begun.
    pub has_changed: bool,
    /// Whether the latest call was paused, so that its repair is still under way.
    is_paused: bool,
    /// How many plans have been given up since a call last ran to its end. Each doubles what a
    /// repair may cost, so that a plan that is spread over frames is finished in the end.
    pub given_up: u32,
}

impl Effort {
    #[inline]
    pub fn spend(&mut self, work: Work, cost: u64) {
        match work {
            Work::Repair if self.has_changed => self.repair += cost,
            Work::Planning | Work::Repair => self.planning += cost,
            Work::Survey => self.survey += cost,
        }
    }

    /// Whether more work of this kind is worth doing.
    #[inline]
    pub fn allows(&self, work: Work) -> bool {
        let (spent, small) = match work {
            Work::Planning => return true,
            Work::Repair => (self.repair, SMALL_REPAIR),
            Work::Survey => (self.survey, SMALL_SURVEY),
        };
        spent.unbounded_shr(self.given_up)
            <= small.max(self.planning / SHARE * MOST_SHARES.min(1 + self.answered))
    }

    /// Begins a repair, unless a paused one is under way.
    pub fn note_change(&mut self) {
        self.has_changed = true;
        if !self.is_paused {
            (self.repair, self.survey, self.answered) = (0, 0, 0);
        }
    }

    pub fn end_call(&mut self, is_paused: bool) {
        self.is_paused = is_paused;
        if !is_paused {
            self.given_up = 0;
            self.answered += 1;
        }
    }

    pub fn begin_plan(&mut self) {
        *self = Self { given_up: self.given_up, ..Self::default() };
    }
}
