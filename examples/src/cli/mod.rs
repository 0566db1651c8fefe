//! What the programs share: flags, Ctrl-C, output and exit codes.

mod control;
mod unsolved;
mod workers;

pub use control::{Control, LimitFlags};
pub use unsolved::Unsolved;
pub use workers::Workers;

use crate::input::InputError;
use search_runtime::Stop;
use std::fmt::Debug;
use std::io;
use std::process::ExitCode;

/// The end of every program's `--help`.
pub const EXIT_CODES: &str = "Exit codes: 0 answered, even if with \"no solution\"; 1 a published value \
    differs, or the search failed; 2 bad input; 3 a limit was reached; 130 interrupted.";

/// Why a program did not give its whole answer.
#[derive(Debug)]
pub enum Failure {
    /// An argument or a file is unusable.
    Input(String),
    /// An answer differs from the published one.
    Disagreement(String),
    /// The search paused or failed.
    Stopped(Stop),
    /// A limit stopped the searches with these names, and the others were done.
    Unsolved(Vec<String>),
    /// Output could not be written.
    Output(io::Error),
}

impl From<InputError> for Failure {
    fn from(error: InputError) -> Self {
        Self::Input(error.to_string())
    }
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

/// Reports a failure, and gives the exit code.
pub fn exit(outcome: Result<(), Failure>) -> ExitCode {
    let (code, message) = match outcome {
        Ok(()) => return ExitCode::SUCCESS,
        // The reader has all that it wanted.
        Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => {
            return ExitCode::SUCCESS;
        }
        Err(Failure::Output(error)) => (1, format!("cannot write the output: {error}")),
        Err(Failure::Disagreement(message)) => (1, message),
        Err(Failure::Input(message)) => (2, message),
        Err(Failure::Unsolved(names)) => {
            (3, format!("not solved within the limits: {}", names.join(", ")))
        }
        Err(Failure::Stopped(stop @ Stop::Limit(_))) => (3, stop.to_string()),
        Err(Failure::Stopped(stop @ Stop::Interrupted)) => (130, stop.to_string()),
        Err(Failure::Stopped(stop)) => (1, stop.to_string()),
    };
    let _ = io::Write::write_all(&mut io::stderr(), format!("error: {message}\n").as_bytes());
    ExitCode::from(code)
}

/// Prints a line, and returns the error where `println!` would panic.
#[macro_export]
macro_rules! say {
    ($($format:tt)*) => {
        ::std::io::Write::write_fmt(&mut ::std::io::stdout(), format_args!("{}\n", format_args!($($format)*)))?
    };
}

/// The items' `Debug` forms, with spaces between.
pub fn spaced<T: Debug>(items: &[T]) -> String {
    items.iter().map(|item| format!("{item:?}")).collect::<Vec<_>>().join(" ")
}
