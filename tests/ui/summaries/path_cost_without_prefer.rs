use search_runtime::Search;

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(successors = |at| [Spot(at.0 + 1)])]
#[search(path_cost = |summary, _| summary.time % 2)]
#[search(summary(time: u32, cached, step = |time, step| time + step.cost))]
struct Spot(u32);

fn main() {}
