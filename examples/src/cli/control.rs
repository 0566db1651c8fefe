//! The flags that bound and watch a search.

use super::{Failure, spaced};
use crate::say;
use search_runtime::strategy::Strategy;
use search_runtime::{
    InterruptHandle, Limits, Observer, Problem, Solution, Solver, SolverBuilder, Stop,
};
use std::fmt::Debug;
use std::sync::{Mutex, Once, PoisonError};
use std::time::Duration;

/// The flags that set limits.
#[derive(Clone, Debug, clap::Args)]
#[command(about = None, long_about = None)]
pub struct LimitFlags {
    /// Stop a search after this long: 10, 2.5s, 300ms, 5m
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    time_limit: Option<Duration>,
    /// Stop a search before it holds more than this: 500000, 64K, 200M, 2G
    #[arg(long, value_name = "BYTES", value_parser = parse_bytes)]
    memory_limit: Option<usize>,
}

/// The flags of a program that solves.
#[derive(Clone, Debug, clap::Args)]
#[command(about = None, long_about = None)]
pub struct Control {
    #[command(flatten)]
    limits: LimitFlags,
    /// Print each search's statistics
    #[arg(long)]
    pub stats: bool,
    /// Write every event of the search to standard error
    #[arg(long)]
    pub trace: bool,
}

/// The search that Ctrl-C stops, and whether it has been pressed.
static CTRL_C: Mutex<(Option<InterruptHandle>, bool)> = Mutex::new((None, false));

fn on_ctrl_c() {
    let mut state = CTRL_C.lock().unwrap_or_else(PoisonError::into_inner);
    match &state.0 {
        Some(handle) if !state.1 => handle.interrupt(),
        // A second press does not wait for the search.
        _ => std::process::exit(130),
    }
    state.1 = true;
}

fn watch(handle: InterruptHandle) {
    static INSTALL: Once = Once::new();
    let mut state = CTRL_C.lock().unwrap_or_else(PoisonError::into_inner);
    if state.1 {
        handle.interrupt();
    }
    state.0 = Some(handle);
    // Without the handler Ctrl-C still ends the program, only with no report.
    INSTALL.call_once(|| drop(ctrlc::set_handler(on_ctrl_c)));
}

impl LimitFlags {
    /// The limits that the flags set.
    pub fn limits(&self) -> Limits {
        let limits = self.time_limit.map_or(Limits::new(), |time| Limits::new().time(time));
        self.memory_limit.map_or(limits, |bytes| limits.memory(bytes))
    }
}

impl Control {
    /// Puts the build of a table under the limits, Ctrl-C and the progress line.
    pub fn building<'c, P: Problem<Cost: Debug> + 'c>(
        &self,
        query: SolverBuilder<'c, P>,
    ) -> SolverBuilder<'c, P> {
        let mut query = query.limits(self.limits.limits()).progress();
        watch(query.interrupt_handle());
        query
    }

    /// Gives the next solution, or `None` if there is none. When a limit or
    /// Ctrl-C stops the search, it prints the statistics and the nearest path.
    pub fn solve<'c, P, S, M, T, O, Q>(
        &self,
        solver: &mut Solver<'c, P, S, M, T, O, Q>,
    ) -> Result<Option<Solution<P>>, Failure>
    where
        P: Problem<Error = std::convert::Infallible, Action: Debug, Cost: Debug> + Debug + 'c,
        S: Strategy<'c, P, M, T, Q>,
        O: Observer<P>,
    {
        self.run(solver, Solver::solve)
    }

    /// Like [`solve`](Self::solve), for any call that searches.
    pub fn run<'c, P, S, M, T, O, Q, A>(
        &self,
        solver: &mut Solver<'c, P, S, M, T, O, Q>,
        search: impl FnOnce(&mut Solver<'c, P, S, M, T, O, Q>) -> Result<A, Stop>,
    ) -> Result<Option<A>, Failure>
    where
        P: Problem<Error = std::convert::Infallible, Action: Debug, Cost: Debug> + Debug + 'c,
        S: Strategy<'c, P, M, T, Q>,
    {
        self.run_showing(solver, search, |path| {
            format!("{:?}: {}", path.cost(), spaced(path.states()))
        })
    }

    /// Like [`run`](Self::run), where `show` writes the nearest path's cost and states.
    pub fn run_showing<'c, P, S, M, T, O, Q, A>(
        &self,
        solver: &mut Solver<'c, P, S, M, T, O, Q>,
        search: impl FnOnce(&mut Solver<'c, P, S, M, T, O, Q>) -> Result<A, Stop>,
        show: impl FnOnce(&Solution<P>) -> String,
    ) -> Result<Option<A>, Failure>
    where
        P: Problem<Error = std::convert::Infallible> + 'c,
        S: Strategy<'c, P, M, T, Q>,
    {
        solver.set_limits(self.limits.limits());
        watch(solver.interrupt_handle());
        let outcome = search(solver);
        let is_paused = matches!(outcome, Err(Stop::Limit(_) | Stop::Interrupted));
        if self.stats || is_paused {
            say!("statistics: {}", solver.stats());
        }
        if let Some(path) = is_paused.then(|| solver.nearest()).flatten() {
            say!("nearest path, at cost {}", show(&path));
        }
        match outcome {
            Err(stop) if stop.is_finished() => Ok(None),
            outcome => Ok(Some(outcome?)),
        }
    }
}

/// Evaluates `$body` on a solver that shows its progress, or traces under
/// `--trace`. The two differ in type, so that the first pays nothing.
#[macro_export]
macro_rules! watched {
    ($control:expr, $solver:expr, |$name:ident| $body:expr) => {
        if $control.trace {
            let trace =
                ::search_runtime::Trace::new(::std::io::BufWriter::new(::std::io::stderr()));
            let $name = &mut $solver.observe(trace);
            $body
        } else {
            let $name = &mut $solver.progress();
            $body
        }
    };
}

/// A number, times the factor of the unit after it.
fn scaled(text: &str, units: &[(&str, f64)]) -> Option<f64> {
    let text = text.trim().to_ascii_lowercase();
    let number = text.trim_end_matches(char::is_alphabetic);
    let factor = units.iter().find(|unit| unit.0 == &text[number.len()..])?.1;
    Some(number.trim().parse::<f64>().ok()? * factor)
        .filter(|value| *value >= 0.0 && value.is_finite())
}

fn parse_time(text: &str) -> Result<Duration, &'static str> {
    let seconds = scaled(text, &[("", 1.0), ("s", 1.0), ("ms", 1e-3), ("m", 60.0), ("h", 3600.0)]);
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("write seconds, or a number with ms, s, m or h")
}

fn parse_bytes(text: &str) -> Result<usize, &'static str> {
    let lower = text.to_ascii_lowercase();
    let bare = lower.strip_suffix("ib").or(lower.strip_suffix('b')).unwrap_or(&lower);
    let bytes =
        scaled(bare, &[("", 1.0), ("k", 1024.0), ("m", 1_048_576.0), ("g", 1_073_741_824.0)]);
    bytes.map(|bytes| bytes as usize).ok_or("write bytes, or a number with K, M or G")
}
