//! Prints a comparison.

use super::{Comparison, Row, Varies};
use crate::problem::text::{Plain, printable};
use crate::problem::{ByteSize, Limit, Problem, Stop, Summary};
use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::String;
use alloc::string::ToString;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Display, Formatter};

impl<P: Problem<Cost: Debug>> Row<P> {
    fn cells(&self) -> [String; 7] {
        let outcome = match &self.outcome {
            Ok(_) => "solved",
            Err(Stop::Exhausted) => "exhausted",
            Err(Stop::CutOff) => "cut off",
            Err(Stop::Limit(Limit::Expanded)) => "over budget",
            Err(Stop::Limit(_)) => "at a limit",
            Err(Stop::Invalid(_)) => "invalid",
            Err(_) => "failed",
        };
        [
            format!("  {}", printable(&self.name)),
            outcome.to_owned(),
            self.outcome.as_ref().map_or_else(|_| "-".to_owned(), |cost| Plain(cost).to_string()),
            self.stats.expanded.to_string(),
            format!("{:.1?}", self.stats.elapsed),
            ByteSize(self.stats.bytes).to_string(),
            self.step_calls.map(|calls| calls.to_string()).unwrap_or_default(),
        ]
    }
}

impl<P: Problem<Cost: Debug>> Display for Comparison<P> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut lines = Vec::new();
        for group in self.rows.chunk_by(|a, b| a.varies == b.varies) {
            let title = match group[0].varies {
                Varies::Storage => "storage",
                Varies::Strategy => "strategy",
                Varies::Duplicates => "duplicates",
                Varies::Table => "table",
            };
            let calls = if group[0].step_calls.is_some() { "calls of step" } else { "" };
            lines.push(
                [title, "outcome", "cost", "expanded", "time", "peak memory", calls]
                    .map(str::to_owned),
            );
            lines.extend(group.iter().map(Row::cells));
        }
        let width = |column: usize| {
            lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0)
        };
        for line in &lines {
            write!(f, "{:1$}", line[0], width(0))?;
            (1..line.len())
                .filter(|&column| !line[column].is_empty())
                .try_for_each(|column| write!(f, "  {:>1$}", line[column], width(column)))?;
            writeln!(f)?;
        }
        if self.compact_would_pay() {
            writeln!(
                f,
                "each node owns heap memory that is not counted here; `#[search(compact)]` stores it flat"
            )?;
        }
        self.write_advice(f)
    }
}

impl<P: Problem> Comparison<P> {
    fn write_advice(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for row in self.modes().filter(|row| row.grows_with_depth) {
            writeln!(
                f,
                "the cost of `{}` grows with the depth, so a longer search will be slower than here",
                row.name
            )?;
        }
        if let Some((time, memory)) = self.for_least_time().zip(self.for_least_memory()) {
            writeln!(f, "least time:   #[search({time})]\nleast memory: #[search({memory})]")?;
            if !self.modes().any(|row| self.fits(row)) {
                writeln!(f, "no mode fits the memory budget, so the smallest is recommended")?;
            }
        }
        match self.recommended() {
            Some(attributes) => write!(f, "recommended:  #[search({attributes})]"),
            None if !self.modes_agree => f.write_str(
                "no advice: the storage modes disagree, so a hook is impure; `check` can find which",
            ),
            None if <P::Summary as Summary<P>>::DECLARED.is_empty() => f.write_str("no advice: there is no summary"),
            None => f.write_str("no advice: no storage mode finished within the limits"),
        }
    }
}

impl<P: Problem<Cost: Debug>> Debug for Comparison<P> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl<P: Problem<Cost: Debug>> Debug for Row<P> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.cells().iter().map(|cell| cell.trim())).finish()
    }
}
