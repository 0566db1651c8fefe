//! DIMACS graphs and query files.

use super::{Junction, Network};
use crate::input::{InputError, Piece, Source};

/// A graph may have this many nodes more than its file has bytes.
const SPARE_NODES: usize = 1 << 20;

fn uncommented(source: &Source) -> impl Iterator<Item = Piece<'_>> {
    source.lines().filter(|line| !line.text.starts_with(['c', 'C']))
}

/// Reads `c` comments, `p sp nodes arcs`, and arcs `a from to length`.
pub fn read_network(source: &Source) -> Result<Network, InputError> {
    let mut lines = uncommented(source);
    let header = lines.next().ok_or_else(|| source.ends_early("the line `p sp nodes arcs`"))?;
    let (nodes, count) = match header.first_words()[..] {
        [p, sp, nodes, arcs] if p.is("p") && sp.is("sp") => (
            nodes.number("the number of nodes", 1, u32::MAX)?,
            arcs.number("the number of arcs", 0, u32::MAX as usize)?,
        ),
        _ => return Err(header.expected("`p sp nodes arcs`")),
    };
    if nodes as usize > source.size() + SPARE_NODES {
        return Err(header.error(format!("{nodes} nodes are more than this file could connect")));
    }
    let mut arcs = Vec::new();
    for line in lines {
        let mut words = line.words();
        let [Some(a), Some(from), Some(to), Some(length), None] =
            std::array::from_fn(|_| words.next())
        else {
            return Err(line.expected("`a from to length`"));
        };
        if !a.is("a") {
            return Err(line.expected("`a from to length`"));
        }
        if arcs.len() == count {
            return Err(line.error(format!(
                "there are more arcs than the {count} that line {} announces",
                header.line
            )));
        }
        let (from, to) = (from.number("a node", 1, nodes)?, to.number("a node", 1, nodes)?);
        let length = length.number("a length", 0, u32::MAX)?;
        source.push(&mut arcs, (from - 1, (Junction(to - 1), length)))?;
    }
    if arcs.len() < count {
        return Err(source.ends_early(format!("arc {} of {count}", arcs.len() + 1)));
    }
    source.allocated(Network::try_new(nodes as usize, &arcs))
}

/// Reads `p aux sp p2p count` and lines `q from to`, or `p aux sp ss count` and
/// lines `s from`, which have no target.
pub fn read_queries(
    source: &Source,
    nodes: usize,
) -> Result<Vec<(Junction, Option<Junction>)>, InputError> {
    const HEADER: &str = "`p aux sp p2p count` or `p aux sp ss count`";
    let mut lines = uncommented(source);
    let header = lines.next().ok_or_else(|| source.ends_early(format!("the line {HEADER}")))?;
    let (has_targets, count) = match header.first_words()[..] {
        [p, aux, sp, kind, count]
            if p.is("p") && aux.is("aux") && sp.is("sp") && (kind.is("p2p") || kind.is("ss")) =>
        {
            (kind.is("p2p"), count.number("the number of queries", 0, u32::MAX as usize)?)
        }
        _ => return Err(header.expected(HEADER)),
    };
    let junction = |word: Piece<'_>| Ok(Junction(word.number("a node", 1, nodes)? as u32 - 1));
    let mut queries = Vec::new();
    for line in lines {
        if queries.len() == count {
            return Err(line.error(format!(
                "there are more queries than the {count} that line {} announces",
                header.line
            )));
        }
        let query = match line.first_words()[..] {
            [q, from, to] if has_targets && q.is("q") => (junction(from)?, Some(junction(to)?)),
            [s, from] if !has_targets && s.is("s") => (junction(from)?, None),
            _ => return Err(line.expected(if has_targets { "`q from to`" } else { "`s from`" })),
        };
        source.push(&mut queries, query)?;
    }
    if queries.len() < count {
        return Err(source.ends_early(format!("query {} of {count}", queries.len() + 1)));
    }
    Ok(queries)
}
