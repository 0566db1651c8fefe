//! Finds a shortest route in a DIMACS graph.

use clap::Parser;
use search_examples::cli::{Control, EXIT_CODES, Failure, Unsolved, exit, spaced};
use search_examples::input::Source;
use search_examples::roads::{
    Junction, Network, Route, TwoCosts, TwoWay, read_network, read_queries,
};
use search_examples::{say, watched};
use search_runtime::{Solution, Solver};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

const BUILT_IN: &str = include_str!("../../inputs/valley.gr");

/// Finds the shortest route between two nodes of a directed DIMACS graph.
#[derive(Parser)]
#[command(after_help = EXIT_CODES)]
struct Arguments {
    /// The graph [default: a built-in one]
    graph: Option<PathBuf>,
    /// The start, numbered from 1, or a `.p2p` or `.ss` file of queries
    #[arg(default_value = "1")]
    from: PathBuf,
    /// The goal [default: the last node]
    to: Option<usize>,
    /// Guide A* by this many landmarks, which pays over many queries
    #[arg(long, value_name = "N", default_value_t = 0)]
    landmarks: u8,
    /// The same arcs with other costs. Prints every route that no other beats in both
    #[arg(long, value_name = "GRAPH", conflicts_with = "landmarks")]
    second: Option<PathBuf>,
    #[command(flatten)]
    control: Control,
}

fn main() -> ExitCode {
    exit(run(&Arguments::parse()))
}

type Query = (Junction, Option<Junction>);

fn run(arguments: &Arguments) -> Result<(), Failure> {
    let Arguments { graph, from, to, landmarks, second, control } = arguments;
    let network = read_network(&Source::open_or(graph.as_deref(), BUILT_IN)?)?;
    let nodes = network.nodes();
    let junction = |number: usize| match number {
        1.. if number <= nodes => Ok(Junction(number as u32 - 1)),
        _ => Err(Failure::Input(format!("there is no node {number}; the graph has 1 to {nodes}"))),
    };
    let start = from.to_str().and_then(|text| text.parse().ok());
    let queries = match start {
        Some(start) => vec![(junction(start)?, Some(junction(to.unwrap_or(nodes))?))],
        None if to.is_some() => {
            return Err(Failure::Input("give two nodes, or one file of queries".to_owned()));
        }
        None => read_queries(&Source::open(from)?, nodes)?,
    };
    let Some(&(first, _)) = queries.first() else { return Ok(()) };
    if let Some(second) = second {
        return print_fronts(network, second, &queries, control);
    }
    if *landmarks == 0 || queries[0].1.is_none() {
        return watched!(control, first.search((&network, first)).dijkstra(), |solver| {
            answer_each(&queries, |(from, to)| {
                solver.restart(from, (&network, to.unwrap_or(from)));
                let Some(to) = to else {
                    let sums = control.run(solver, |solver| {
                        let reached = solver.reach_all()?;
                        Ok((
                            reached.len(),
                            reached.iter().map(|node| u128::from(node.1)).sum::<u128>(),
                        ))
                    });
                    let (count, sum) = sums?.unwrap_or_default();
                    return Ok(say!(
                        "from {from:?}: {count} nodes reached, distances sum to {sum}"
                    ));
                };
                print_route((from, to), control.solve(solver)?, start.is_some())
            })
        });
    }
    let both = (&network, &network.reversed());
    let starts = queries.iter().map(|query| TwoWay(query.0));
    let landmarks = control
        .building(TwoWay(first).search(both).also_from(starts))
        .landmarks((*landmarks).into())?;
    watched!(
        control,
        TwoWay(first).search(both).toward(TwoWay(first), &landmarks).astar(),
        |solver| {
            answer_each(&queries, |(from, to)| {
                let to = to.unwrap_or(from);
                solver.restart(TwoWay(from), both);
                solver.retarget(TwoWay(to));
                print_route((from, to), control.solve(solver)?, start.is_some())
            })
        }
    )
}

/// Goes on with the other queries after one has reached a limit.
fn answer_each(
    queries: &[Query],
    mut answer: impl FnMut(Query) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let mut unsolved = Unsolved::default();
    for &(from, to) in queries {
        let target = to.map_or_else(String::new, |to| format!(" to {to:?}"));
        unsolved.answer(format_args!("from {from:?}{target}"), answer((from, to)))?;
    }
    unsolved.finish()
}

/// A file of queries gets only the distances.
fn print_route<P>(
    (from, to): (Junction, Junction),
    route: Option<Solution<P>>,
    is_alone: bool,
) -> Result<(), Failure>
where
    P: search_runtime::Problem<Cost = u64> + std::fmt::Debug,
{
    match route {
        Some(route) if is_alone => say!("distance {}: {}", route.cost(), spaced(route.states())),
        Some(route) => say!("from {from:?} to {to:?}: distance {}", route.cost()),
        None => say!("no route from {from:?} to {to:?}"),
    }
    Ok(())
}

fn print_fronts(
    network: Network,
    second: &Path,
    queries: &[Query],
    control: &Control,
) -> Result<(), Failure> {
    let costs =
        TwoCosts::new(network, read_network(&Source::open(second)?)?).map_err(Failure::Input)?;
    answer_each(queries, |(from, to)| {
        let to = to.ok_or_else(|| {
            Failure::Input("--second needs a target; give two nodes or a `.p2p` file".to_owned())
        })?;
        let outlook = costs.outlook(to, |query| control.building(query))?;
        let front = watched!(control, Route(from).search(&outlook).astar(), |solver| control
            .run(solver, Solver::pareto))?;
        let front = front.unwrap_or_default();
        say!("routes on the front from {from:?} to {to:?}: {}", front.len());
        for route in front {
            say!(
                "costs {} and {}: {}",
                route.cost(),
                route.summary().second,
                spaced(route.states())
            );
        }
        Ok(())
    })
}
