//! Writes a recorded graph for Graphviz.

use super::{Fate, RecordedNode, Recorder};
use crate::problem::text::printable;
use crate::problem::{Problem, Visit};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Debug;

impl<P: Problem> Recorder<P> {
    /// The graph in Graphviz's DOT language, labelled with `Debug` forms. See
    /// [`to_dot_with`](Self::to_dot_with).
    pub fn to_dot(&self, max_nodes: usize) -> String
    where
        P: Debug + Problem<Action: Debug, Cost: Debug>,
    {
        self.to_dot_with(
            max_nodes,
            |node| format!("{:?}\ncost {:?}", node.state, node.cost),
            |action| {
                if size_of::<P::Action>() == 0 { String::new() } else { format!("{action:?}") }
            },
        )
    }

    /// The graph in DOT, with labels of your own. They stay text, whatever
    /// they hold.
    ///
    /// Solutions are green and bold, pruned nodes red octagons, dominated ones
    /// grey and dashed, cut-off ones dotted, and waiting ones blue. At most
    /// `max_nodes` are drawn: those on solutions, then the oldest.
    pub fn to_dot_with(
        &self,
        max_nodes: usize,
        node_label: impl Fn(&Visit<P>) -> String,
        edge_label: impl Fn(&P::Action) -> String,
    ) -> String {
        let nodes = self.nodes();
        let mut drawn: Vec<usize> = (0..nodes.len()).collect();
        drawn.sort_by_key(|&index| !nodes[index].on_solution);
        drawn.truncate(max_nodes);
        drawn.sort_unstable();

        let mut dot = String::from("digraph search {\n  rankdir=LR;\n");
        dot += "  node [shape=box, fontname=\"sans-serif\"];\n  edge [fontname=\"sans-serif\"];\n";
        if drawn.len() < nodes.len() {
            dot += &format!("  label=\"{} of {} nodes\";\n", drawn.len(), nodes.len());
        }
        for &index in &drawn {
            let label = quoted(&node_label(&nodes[index].visit));
            dot += &format!("  n{index} [label={label}{}];\n", look(&nodes[index]));
        }
        let is_drawn = |index: usize| drawn.binary_search(&index).is_ok();
        for edge in self.edges().iter().filter(|edge| is_drawn(edge.from) && is_drawn(edge.to)) {
            let look = match (edge.is_first, nodes[edge.to].on_solution) {
                (true, true) => ", color=darkgreen, penwidth=2.5",
                (true, false) => "",
                (false, _) => ", color=gray50, style=dashed, constraint=false",
            };
            let label = quoted(&edge_label(&edge.action));
            dot += &format!("  n{} -> n{} [label={label}{look}];\n", edge.from, edge.to);
        }
        dot + "}\n"
    }
}

fn look<P: Problem>(node: &RecordedNode<P>) -> &'static str {
    match node.fate {
        _ if node.on_solution => {
            ", style=filled, fillcolor=palegreen, color=darkgreen, penwidth=2.5"
        }
        Fate::Expanded => "",
        Fate::Waiting => ", style=filled, fillcolor=lightblue",
        Fate::Dominated => ", style=\"filled,dashed\", fillcolor=gray90",
        Fate::Pruned => ", shape=octagon, style=filled, fillcolor=mistyrose, color=red3",
        Fate::CutOff => ", style=dotted",
    }
}

/// A longer line makes a node too wide for Graphviz to lay out.
const LINE: usize = 200;
/// Graphviz refuses a quoted string of 16 KiB, but joins strings with `+`.
const PIECE: usize = 8 << 10;

/// Graphviz reads backslash codes and HTML entities even inside quotes.
fn quoted(text: &str) -> String {
    let (mut label, mut piece_start) = (String::from('"'), 0);
    for (number, line) in text.split('\n').enumerate() {
        let letters: Vec<char> = printable(line).chars().collect();
        for part in 0..letters.len().div_ceil(LINE).max(1) {
            if label.len() - piece_start > PIECE {
                label += "\" + \"";
                piece_start = label.len();
            }
            label += if number + part > 0 { "\\n" } else { "" };
            let part: String = letters.iter().skip(part * LINE).take(LINE).collect();
            label += &part.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
        }
    }
    label + "\""
}
