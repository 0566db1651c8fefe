//! A table of works, each run by several contenders.

use super::{Sample, collect, mebibytes, medians, report, spawn};
use search_runtime::strategy::Strategy;
use search_runtime::{DefaultTable, Problem, Solver};
use std::hint::black_box;

/// A cost, which is zero without a solution, and the expansions.
pub type Answer = (f64, u64);

pub struct Work {
    pub name: &'static str,
    /// The derive, then the main peer.
    pub contenders: &'static [&'static str],
    pub run: fn(&str),
}

pub fn measure<Q>(queries: impl IntoIterator<Item = Q>, mut solve: impl FnMut(Q) -> Answer) {
    report(|| {
        queries
            .into_iter()
            .map(|query| solve(black_box(query)))
            .fold((0.0, 0), |sum, one| (sum.0 + one.0, sum.1 + one.1))
    });
}

pub fn answer<'c, P: Problem + 'c, S: Strategy<'c, P, P::Storage, DefaultTable, Q>, Q>(
    solver: &mut Solver<'c, P, S, P::Storage, DefaultTable, (), Q>,
    number: impl Fn(P::Cost) -> f64,
) -> Answer {
    (
        black_box(solver.solve()).map_or(0.0, |solution| number(solution.cost())),
        solver.stats().expanded,
    )
}

/// Runs the works that the arguments select, and gives each one's samples. In a child it runs one, and gives none.
pub fn run(works: &'static [Work]) -> Vec<(&'static Work, Vec<Sample>)> {
    let arguments = super::arguments();
    if let [child, work, contender] = &arguments[..]
        && child == "--child"
    {
        let work = works.iter().find(|known| known.name == work).expect("a known work");
        (work.run)(contender);
        return Vec::new();
    }
    if super::data_folder().is_none() {
        println!("The public data was not found, so these are seeded, generated instances.\n");
    }
    println!(
        "| Work | Solver | Time, ms | Time over the first's | ns an expansion | Peak MiB |\n|---|---|--:|--:|--:|--:|"
    );
    let mut groups = Vec::new();
    for work in
        works.iter().filter(|work| arguments.iter().all(|filter| work.name.contains(filter)))
    {
        let samples = medians(work.contenders.len(), |index| {
            collect(spawn(&[work.name, work.contenders[index]]))
        });
        for (index, (contender, sample)) in work.contenders.iter().zip(&samples).enumerate() {
            print_row(if index == 0 { work.name } else { "" }, contender, sample, &samples[0]);
        }
        groups.push((work, samples));
    }
    groups
}

fn print_row(work: &str, contender: &str, sample: &Sample, derive: &Sample) {
    let tolerance = 1e-9 * derive.answer;
    assert!(
        (sample.answer - derive.answer).abs() <= tolerance,
        "{contender} answers {}, the derive {}",
        sample.answer,
        derive.answer
    );
    let each = match sample.expanded {
        0 => String::new(),
        expanded => format!("{:.0}", sample.seconds * 1e9 / expanded as f64),
    };
    println!(
        "| {work} | {contender} | {:.1} | {:.2} | {each} | {:.1} |",
        sample.seconds * 1e3,
        sample.seconds / derive.seconds,
        mebibytes(sample.peak_bytes),
    );
}
