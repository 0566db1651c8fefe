//! Solutions through `serde`.

mod floats;

use super::{Cost, Problem, Solution};
use floats::Spelled;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

/// Declares a stored form. Its field names and their order are a public format.
macro_rules! stored {
    ($name:ident, $bound:ident) => {
        #[derive(Serialize, Deserialize)]
        #[serde(rename = "Solution")]
        struct $name<States, Actions, Costs, Summary, Cost> {
            states: States,
            actions: Actions,
            costs: Costs,
            summary: Summary,
            $bound: Option<Cost>,
        }
    };
}

stored!(Cheapest, lower_bound);
stored!(Greatest, upper_bound);

fn write<S: Serializer>(value: &impl Serialize, serializer: S) -> Result<S::Ok, S::Error> {
    if serializer.is_human_readable() {
        Spelled(value).serialize(serializer)
    } else {
        value.serialize(serializer)
    }
}

fn read<'de, T: Deserialize<'de>, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    if deserializer.is_human_readable() {
        T::deserialize(Spelled(deserializer))
    } else {
        T::deserialize(deserializer)
    }
}

impl<P> Serialize for Solution<P>
where
    P: Problem<Action: Serialize, Cost: Serialize, Summary: Serialize> + Serialize,
{
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if let Some(flaw) = self.flaw() {
            return Err(ser::Error::custom(flaw));
        }
        let Self { states, actions, costs, summary, bound } = self;
        match P::MAXIMIZES {
            true => write(
                &Greatest { states, actions, costs, summary, upper_bound: *bound },
                serializer,
            ),
            false => write(
                &Cheapest { states, actions, costs, summary, lower_bound: *bound },
                serializer,
            ),
        }
    }
}

impl<'de, P> Deserialize<'de> for Solution<P>
where
    P: Problem<Action: Deserialize<'de>, Cost: Deserialize<'de>, Summary: Deserialize<'de>>
        + Deserialize<'de>,
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let solution = if P::MAXIMIZES {
            let Greatest { states, actions, costs, summary, upper_bound: bound } =
                read(deserializer)?;
            Self { states, actions, costs, summary, bound }
        } else {
            let Cheapest { states, actions, costs, summary, lower_bound: bound } =
                read(deserializer)?;
            Self { states, actions, costs, summary, bound }
        };
        solution.flaw().map_or(Ok(solution), |flaw| Err(de::Error::custom(flaw)))
    }
}

impl<P: Problem> Solution<P> {
    /// Why this cannot be a stored solution. Costs may fall below zero, since steps may be
    /// negative. The bound may pass the cost, since a heuristic may overestimate.
    fn flaw(&self) -> Option<&'static str> {
        let (len, zero) = (self.actions.len() + 1, P::Cost::ZERO);
        let is_finite = |cost: &P::Cost| {
            cost.checked_add(zero).is_some_and(|cost| {
                cost.partial_cmp(&zero).is_some() && cost.as_scalar() != f64::NEG_INFINITY
            })
        };
        if self.states.len() != len || self.costs.len() != len {
            Some("a solution needs one more state, and one more cost, than it has actions")
        } else if self.costs[0] != zero || !self.costs.iter().all(is_finite) {
            Some("a solution's running costs must begin at zero and be finite")
        } else if !self.bound.as_ref().is_none_or(is_finite) {
            Some("a solution's bound must be finite")
        } else {
            None
        }
    }
}
