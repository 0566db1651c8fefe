//! Solutions through `serde`.

use crate::{Problem, Solution};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

/// The stored form. Its field names and their order are a public format.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Solution")]
struct Stored<States, Actions, Costs, Summary, Cost> {
    states: States,
    actions: Actions,
    costs: Costs,
    summary: Summary,
    lower_bound: Option<Cost>,
}

impl<P> Serialize for Solution<P>
where
    P: Problem<Action: Serialize, Cost: Serialize, Summary: Serialize> + Serialize,
{
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { states, actions, costs, summary, lower_bound } = self;
        Stored { states, actions, costs, summary, lower_bound: *lower_bound }.serialize(serializer)
    }
}

impl<'de, P> Deserialize<'de> for Solution<P>
where
    P: Problem<Action: Deserialize<'de>, Cost: Deserialize<'de>, Summary: Deserialize<'de>>
        + Deserialize<'de>,
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Stored { states, actions, costs, summary, lower_bound } =
            Stored::deserialize(deserializer)?;
        let solution = Self { states, actions, costs, summary, lower_bound };
        let len = solution.actions.len() + 1;
        if solution.states.len() != len || solution.costs.len() != len {
            return Err(D::Error::custom(
                "a solution needs one more state, and one more cost, than it has actions",
            ));
        }
        Ok(solution)
    }
}
