//! The problems that the tests share, and the answers of `breadth_first`.

use search_runtime::{Problem, Search, SolverBuilder};
use std::collections::{BTreeMap, HashMap};
use std::path::Path;

/// A directed graph whose vertices have arbitrary labels.
#[derive(Clone, Debug)]
pub struct Graph {
    pub labels: Vec<u64>,
    /// The arcs from each vertex, with their lengths. An infinite one is closed.
    pub arcs: HashMap<u64, Vec<(u64, f64)>>,
}

impl Graph {
    pub fn random(vertices: usize, degree: usize, is_undirected: bool, seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        // An odd factor keeps the labels distinct, and a large one spreads them over 64 bits.
        let factor = if random.bool() { 1 } else { random.u64(..) | 1 };
        let labels: Vec<_> = (0..vertices as u64).map(|n| n.wrapping_mul(factor)).collect();
        let mut arcs: HashMap<_, _> = labels.iter().map(|&label| (label, Vec::new())).collect();
        // Short arcs make a deep graph, and long ones a wide graph.
        let reach = if random.bool() { vertices } else { vertices / 16 + 2 };
        for _ in 0..vertices * degree {
            let from = random.usize(..vertices);
            let (from, to) = (labels[from], labels[(from + random.usize(..reach)) % vertices]);
            let length = [0.0, 1.0, 2.0, 5.0, 9.0, f64::INFINITY][random.usize(..6)];
            arcs.get_mut(&from).unwrap().push((to, length));
            if is_undirected {
                arcs.get_mut(&to).unwrap().push((from, length));
            }
        }
        Self { labels, arcs }
    }

    /// The vertices at each depth from the first `starts`, in order, by `breadth_first`.
    pub fn layers(&self, starts: usize) -> Vec<Vec<u64>> {
        let mut layers = Vec::new();
        for visit in self.search::<Vertex>(starts).breadth_first().expansions() {
            let visit = visit.unwrap();
            layers.resize(layers.len().max(visit.depth + 1), Vec::new());
            layers[visit.depth].push(visit.state.0);
        }
        layers.iter_mut().for_each(|layer| layer.sort_unstable());
        layers
    }

    pub fn counts(&self) -> Vec<u64> {
        self.layers(1).iter().map(|layer| layer.len() as u64).collect()
    }

    /// A query from the first `starts` vertices.
    pub fn search<'c, P: OnGraph + Problem<Context<'c> = &'c Self>>(
        &'c self,
        starts: usize,
    ) -> SolverBuilder<'c, P> {
        let others = self.labels.iter().take(starts).skip(1).map(|&label| P::at(label));
        SolverBuilder::new(P::at(self.labels[0]), self).also_from(others)
    }
}

pub trait OnGraph: Problem<Action = usize, Cost = f64> + 'static {
    fn at(label: u64) -> Self;
    fn label(&self) -> u64;
}

/// A state of fixed width. An action is the position of an arc.
#[derive(Clone, Debug, PartialEq, Search)]
#[search(context = &Graph, action = usize, cost = f64)]
#[search(successors = |at, graph| graph.arcs[&at.0].iter().enumerate().map(|(n, arc)| (n, Vertex(arc.0), arc.1)))]
#[search(summary(trail: Vec<u64>, recomputed, step = |trail, step, _| [trail, vec![step.to.0]].concat()))]
pub struct Vertex(#[search(range = 0..=u64::MAX)] pub u64);

impl OnGraph for Vertex {
    fn at(label: u64) -> Self {
        Self(label)
    }

    fn label(&self) -> u64 {
        self.0
    }
}

/// A state of varying width, many of which share a long prefix. Its ignored field
/// differs between the paths to it.
#[derive(Clone, Debug, PartialEq, Search)]
#[search(compact, context = &Graph, action = usize, cost = f64, successors = Self::steps)]
pub struct Name {
    text: String,
    #[search(ignore)]
    pub came_from: Option<u64>,
}

impl Name {
    fn steps(&self, graph: &Graph) -> Vec<(usize, Self, f64)> {
        let (label, came_from) = (self.label(), Some(self.label()));
        let arcs = graph.arcs[&label].iter().enumerate();
        arcs.map(|(n, arc)| (n, Self { came_from, ..Self::at(arc.0) }, arc.1)).collect()
    }
}

impl OnGraph for Name {
    fn at(label: u64) -> Self {
        Self { text: format!("{}{label}", "_".repeat(label as usize % 3 * 6)), came_from: None }
    }

    fn label(&self) -> u64 {
        self.text.trim_start_matches('_').parse().unwrap()
    }
}

/// A corner of a hypercube. `on_expansion` lets a test act in the middle of a search.
#[derive(Clone, Debug, PartialEq, Search)]
#[search(context = Cube<'_>, successors = Self::flips)]
pub struct Corner(#[search(range = 0..1 << 24)] pub u32);

#[derive(Clone, Copy)]
pub struct Cube<'a> {
    pub dimensions: u32,
    pub on_expansion: &'a dyn Fn(&Corner),
}

impl Corner {
    fn flips(&self, cube: &Cube<'_>) -> impl Iterator<Item = Self> + use<> {
        (cube.on_expansion)(self);
        let corner = self.0;
        (0..cube.dimensions).map(move |axis| Self(corner ^ 1 << axis))
    }
}

pub fn cube(dimensions: u32) -> SolverBuilder<'static, Corner> {
    Corner(0).search(Cube { dimensions, on_expansion: &|_| {} })
}

/// A row of Pascal's triangle: the corners of a cube at each depth.
pub fn binomials(dimensions: u32) -> Vec<u64> {
    let n = u64::from(dimensions);
    (0..=n).map(|k| (0..k).fold(1, |product, i| product * (n - i) / (i + 1))).collect()
}

/// The name and the contents of each file.
pub fn files_in(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let entries = std::fs::read_dir(folder).unwrap().map(Result::unwrap);
    entries
        .map(|file| (file.file_name().into_string().unwrap(), std::fs::read(file.path()).unwrap()))
        .collect()
}
