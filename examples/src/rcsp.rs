//! The cheapest path that keeps within limits on several resources.

use crate::input::{InputError, Piece, Source, Words};
use crate::roads::{Junction, Network};
use search_runtime::{Search, Stop};

/// The most resources that an instance can have.
pub const MAX_RESOURCES: usize = 16;

/// An amount of each resource. The unused ones stay at zero.
pub type Resources = [u32; MAX_RESOURCES];

/// An arc, with what it and the vertex at its end use up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Arc {
    from: u32,
    to: u32,
    cost: u32,
    uses: Resources,
}

/// A graph with limits. The path leads from the first vertex to the last.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    /// The number of resources.
    pub resources: usize,
    /// The most that a path may use, inclusive.
    pub limits: Resources,
    at_start: Resources,
    arcs: Vec<Arc>,
    /// Indices into `arcs`.
    network: Network<u32>,
}

/// An instance, with what backward searches tell of the way from each vertex.
#[derive(Clone, Debug)]
pub struct Guided<'a> {
    instance: &'a Instance,
    least_cost: Vec<u64>,
    /// The most that a path can have used here and still arrive; `None` if no
    /// path from here can.
    allowance: Vec<Option<Resources>>,
}

impl Instance {
    /// The least sum of `weight` from each vertex to the last.
    fn least(&self, weight: impl Fn(&Arc) -> u32) -> Result<Vec<Option<u64>>, Stop> {
        let vertices = self.network.nodes();
        let reversed = self.arcs.iter().map(|arc| (arc.to, (Junction(arc.from), weight(arc))));
        let (network, last) =
            (Network::new(vertices, reversed.collect()), Junction(vertices as u32 - 1));
        let mut solver = last.search((&network, last)).dijkstra();
        let reached = solver.reach_all()?;
        Ok((0..vertices as u32).map(|vertex| reached.cost_to(&Junction(vertex))).collect())
    }

    /// Runs one backward search for the cost, and one for each resource.
    pub fn guided(&self) -> Result<Guided<'_>, Stop> {
        let least_cost = self.least(|arc| arc.cost)?;
        let mut allowance: Vec<_> =
            least_cost.iter().map(|cost| cost.map(|_| self.limits)).collect();
        for resource in 0..self.resources {
            for (allowed, needed) in allowance.iter_mut().zip(self.least(|arc| arc.uses[resource])?)
            {
                *allowed = allowed.and_then(|mut allowed| {
                    allowed[resource] = allowed[resource].checked_sub(needed?.try_into().ok()?)?;
                    Some(allowed)
                });
            }
        }
        Ok(Guided {
            instance: self,
            least_cost: least_cost.into_iter().map(|cost| cost.unwrap_or(0)).collect(),
            allowance,
        })
    }
}

/// A vertex, numbered from 0. An action is an arc's position in the file.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Search)]
#[search(context = &Guided<'_>, action = u32, cost = u64, successors = Self::arcs)]
#[search(goal = |vertex, guided| vertex.0 as usize + 1 == guided.least_cost.len())]
#[search(heuristic = |vertex, guided| guided.least_cost[vertex.0 as usize])]
#[search(index = |vertex, _| vertex.0 as usize, index_len = |guided| guided.least_cost.len())]
#[search(summary(
    used: Resources,
    cached,
    init = |_, guided| guided.instance.at_start,
    step = |used, step, guided| plus(used, &guided.instance.arcs[*step.action as usize].uses),
    prefer = by(|a, b, _| is_within(a, b)),
))]
#[search(prune = |node, guided| {
    guided.allowance[node.state().0 as usize].is_none_or(|allowed| !is_within(&node.summary().used, &allowed))
})]
pub struct Vertex(pub u32);

impl Vertex {
    fn arcs<'a>(&self, guided: &'a Guided<'_>) -> impl Iterator<Item = (u32, Self, u64)> + use<'a> {
        let instance: &'a Instance = guided.instance;
        instance.network.leaving(self.0).iter().map(|&index| {
            let arc = &instance.arcs[index as usize];
            (index, Self(arc.to), arc.cost.into())
        })
    }
}

/// Its number in the file.
impl std::fmt::Debug for Vertex {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        Junction(self.0).fmt(f)
    }
}

/// A limit is below `u32::MAX`, so a sum that saturates is over it.
fn plus(used: Resources, more: &Resources) -> Resources {
    std::array::from_fn(|resource| used[resource].saturating_add(more[resource]))
}

fn is_within(used: &Resources, limits: &Resources) -> bool {
    used.iter().zip(limits).fold(true, |all, (used, limit)| all & (used <= limit))
}

fn amounts<'a>(
    words: &mut Words<'a, impl Iterator<Item = Piece<'a>>>,
    resources: usize,
    what: &str,
) -> Result<Resources, InputError> {
    let mut amounts = Resources::default();
    for amount in &mut amounts[..resources] {
        *amount = words.number(what, 0, u32::MAX - 1)?;
    }
    Ok(amounts)
}

/// Reads the OR-Library format: `n m K`, `K` lower limits, `K` upper limits,
/// `K` amounts for each vertex, then `m` arcs `from to cost` with `K` amounts.
pub fn read_instance(source: &Source) -> Result<Instance, InputError> {
    let mut words = source.words();
    let vertices = words.count("the number of vertices", 1, 2)?;
    let arc_count = words.count("the number of arcs", 0, 8)?;
    let resources = words.number("the number of resources", 1, MAX_RESOURCES)?;
    for _ in 0..resources {
        // Above zero, the cheapest way to meet it may go round a cycle.
        let lower = words.word("a lower limit")?;
        lower
            .number("a lower limit", 0, 0)
            .map_err(|_| lower.expected("a lower limit of 0, the only one supported"))?;
    }
    let limits = amounts(&mut words, resources, "an upper limit")?;
    let (mut at_vertex, mut arcs) = (Vec::new(), Vec::new());
    for _ in 0..vertices {
        source.push(
            &mut at_vertex,
            amounts(&mut words, resources, "a vertex's use of a resource")?,
        )?;
    }
    for _ in 0..arc_count {
        let from = words.number("an arc's first vertex", 1, vertices as u32)? - 1;
        let to = words.number("an arc's second vertex", 1, vertices as u32)? - 1;
        let cost = words.number("an arc's cost", 0, u32::MAX)?;
        let uses = amounts(&mut words, resources, "an arc's use of a resource")?;
        source
            .push(&mut arcs, Arc { from, to, cost, uses: plus(uses, &at_vertex[to as usize]) })?;
    }
    words.finish()?;
    let mut pairs = source.list(arcs.len())?;
    pairs.extend(arcs.iter().map(|arc| arc.from).zip(0..));
    let network = source.allocated(Network::try_new(vertices, &pairs))?;
    Ok(Instance { resources, limits, at_start: at_vertex[0], arcs, network })
}
