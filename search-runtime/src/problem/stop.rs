//! Why a search returned without a solution.

use super::FolderError;
use core::convert::Infallible;
use core::error::Error;
use core::fmt::{self, Debug, Display, Formatter};

/// Why a search returned without a solution. `E` is the problem's `error`.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop<E = Infallible> {
    /// There are no more solutions.
    Exhausted,
    /// There are no more solutions within `max_depth`, `max_cost` or a beam's
    /// width. Some may lie beyond.
    CutOff,
    /// A limit was reached. Raise it with
    /// [`set_limits`](crate::Solver::set_limits) to go on.
    Limit(Limit),
    /// An [`InterruptHandle`](crate::InterruptHandle) paused the search.
    Interrupted,
    /// The problem or a setting broke a rule. The search stays stopped until
    /// it is restarted.
    Invalid(Invalid),
    /// A hook returned this error. Solving again calls the hook again.
    Failed(E),
    /// A process of the cluster was lost, never came, or has another problem.
    /// Needs the feature `cluster`.
    #[cfg(feature = "cluster")]
    Cluster(alloc::string::String),
    /// The folder of a search by [`Layers`](crate::Layers) cannot be used.
    Folder(FolderError),
}

/// It prints what a derived impl would. That one would have the causes' impls compiled again in
/// every program that unwraps a result.
impl<E: Debug> Debug for Stop<E> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exhausted => formatter.write_str("Exhausted"),
            Self::CutOff => formatter.write_str("CutOff"),
            Self::Limit(limit) => formatter.debug_tuple("Limit").field(limit).finish(),
            Self::Interrupted => formatter.write_str("Interrupted"),
            Self::Invalid(cause) => debug_invalid(cause, formatter),
            Self::Failed(error) => formatter.debug_tuple("Failed").field(error).finish(),
            #[cfg(feature = "cluster")]
            Self::Cluster(text) => formatter.debug_tuple("Cluster").field(text).finish(),
            Self::Folder(cause) => debug_folder(cause, formatter),
        }
    }
}

fn debug_invalid(cause: &Invalid, formatter: &mut Formatter<'_>) -> fmt::Result {
    formatter.debug_tuple("Invalid").field(cause).finish()
}

fn debug_folder(cause: &FolderError, formatter: &mut Formatter<'_>) -> fmt::Result {
    formatter.debug_tuple("Folder").field(cause).finish()
}

/// The limit that paused a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Limit {
    /// [`Limits::expanded`](crate::Limits::expanded).
    Expanded,
    /// [`Limits::generated`](crate::Limits::generated).
    Generated,
    /// [`Limits::time`](crate::Limits::time).
    Time,
    /// [`Limits::memory`](crate::Limits::memory).
    Memory,
    /// The allocator refused memory. Unlike the others, this one is final.
    Allocation,
}

/// The rule that a problem or a setting broke.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Invalid {
    /// A path's cost, or its cost plus its estimate, does not fit the type.
    CostOverflow,
    /// A step costs less than zero, which only `label_correcting` allows.
    NegativeStep,
    /// A step's cost is not a number.
    NanStep,
    /// The heuristic is less than zero.
    NegativeEstimate,
    /// The heuristic is not a number.
    NanEstimate,
    /// `index` returned `index_len` or more.
    IndexOutOfRange {
        /// What `index` returned.
        index: usize,
        /// What `index_len` returned.
        len: usize,
    },
    /// `index_len` returned this value, which is above 2³².
    IndexLenTooLarge(usize),
    /// The field of this name is outside its `range`.
    FieldOutOfRange(&'static str),
    /// The search needs more nodes than its 32-bit links can number.
    TooManyNodes,
    /// The number of paths does not fit a `u128`.
    TooManyPaths,
    /// A custom frontier or table returned a node that it was not given.
    UnknownNode,
    /// A setting is unusable; the text says which and why.
    Setting(&'static str),
    /// A hook panicked in an earlier call, part way through an expansion.
    Panicked,
    /// A step that the search took is no longer among the successors: a hook
    /// is impure, or `predecessors` gives a step that `successors` does not.
    MissingStep,
    /// Two elements of the `distinct` field of this name are equal.
    FieldNotDistinct(&'static str),
    /// A cycle on the way to a goal makes the paths endless.
    EndlessPaths,
    /// Under `maximize`, going round a cycle gains without end.
    GainingCycle,
    /// Under `label_correcting`, going round a cycle lowers the cost without end.
    NegativeCycle,
    /// A step cannot be taken back, though [`undirected`](crate::Layers::undirected)
    /// promised that. [`one_way_step`](crate::Layers::one_way_step) gives the step.
    OneWayStep {
        /// The depth of the state that the step leaves.
        depth: usize,
    },
}

impl<E> Stop<E> {
    /// Whether the search ran to its end: [`Exhausted`](Self::Exhausted) or
    /// [`CutOff`](Self::CutOff).
    pub fn is_finished(&self) -> bool {
        matches!(self, Self::Exhausted | Self::CutOff)
    }

    pub(crate) fn is_pause(&self) -> bool {
        match self {
            Self::Limit(limit) => *limit != Limit::Allocation,
            other => matches!(other, Self::Interrupted),
        }
    }

    /// A copy under any error type; `None` for the user's own error.
    pub(crate) fn without_error<F>(&self) -> Option<Stop<F>> {
        Some(match self {
            Self::Exhausted => Stop::Exhausted,
            Self::CutOff => Stop::CutOff,
            Self::Limit(limit) => Stop::Limit(*limit),
            Self::Interrupted => Stop::Interrupted,
            Self::Invalid(cause) => Stop::Invalid(*cause),
            Self::Failed(_) => return None,
            Self::Folder(cause) => Stop::Folder(*cause),
            #[cfg(feature = "cluster")]
            Self::Cluster(cause) => Stop::Cluster(cause.clone()),
        })
    }
}

impl<E: Display> Display for Stop<E> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exhausted => f.write_str("the search space holds no further solution"),
            Self::CutOff => f.write_str("no further solution lies within the bounds"),
            Self::Limit(limit) => Display::fmt(limit, f),
            Self::Interrupted => f.write_str("the search was interrupted"),
            Self::Invalid(cause) => Display::fmt(cause, f),
            Self::Folder(cause) => Display::fmt(cause, f),
            Self::Failed(error) => write!(f, "a hook failed: {error}"),
            #[cfg(feature = "cluster")]
            Self::Cluster(cause) => write!(f, "the cluster failed: {cause}"),
        }
    }
}

impl<E: Debug + Display> Error for Stop<E> {}

impl Display for Limit {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Expanded => "the limit on expanded nodes was reached",
            Self::Generated => "the limit on generated nodes was reached",
            Self::Time => "the time limit was reached",
            Self::Memory => "the memory limit was reached",
            Self::Allocation => "the system refused more memory",
        })
    }
}

impl Display for Invalid {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::CostOverflow => f.write_str("a cost overflowed; declare a wider `cost` type"),
            Self::NegativeStep => f.write_str("a step has a negative cost; only `label_correcting` allows that"),
            Self::NanStep => f.write_str("a step's cost is NaN"),
            Self::NegativeEstimate => f.write_str("the heuristic is negative"),
            Self::NanEstimate => f.write_str("the heuristic is NaN"),
            Self::IndexOutOfRange { index, len } => {
                write!(f, "`index` gave {index}, which is not below `index_len`, {len}")
            }
            Self::IndexLenTooLarge(len) => {
                write!(f, "`index_len` gave {len}, above 2^32; remove `index` to hash the states")
            }
            Self::FieldOutOfRange(name) => write!(f, "the field `{name}` is outside its `range`"),
            Self::TooManyNodes => f.write_str("the search has more nodes than it can number"),
            Self::TooManyPaths => f.write_str("the number of paths does not fit 128 bits"),
            Self::UnknownNode => {
                f.write_str("a custom frontier or table returned a node that it was not given")
            }
            Self::MissingStep => f.write_str(
                "a step of the path is not among the successors; make the hooks pure, and `predecessors` their exact reverse",
            ),
            Self::FieldNotDistinct(name) => write!(f, "the `distinct` field `{name}` has two equal elements"),
            Self::EndlessPaths => f.write_str("a cycle makes the number of paths endless"),
            Self::GainingCycle => f.write_str("a cycle gains without end, so there is no maximum"),
            Self::OneWayStep { depth } => write!(
                f,
                "a step from depth {depth} cannot be taken back; `one_way_step()` gives it, and the search is right without `undirected()`"
            ),
            Self::NegativeCycle => f.write_str("a cycle lowers the cost without end, so there is no minimum"),
            Self::Setting(problem) => f.write_str(problem),
            Self::Panicked => f.write_str("a hook panicked earlier; restart the search"),
        }
    }
}

impl Error for Invalid {}

/// Marks the branch that calls it as rare.
#[cold]
#[inline]
pub(crate) fn cold_path() {}

/// The ways to stop that the innermost code has: small, and free of drop glue.
#[derive(Clone, Copy, Debug)]
pub enum Fault {
    Invalid(Invalid),
    Limit(Limit),
    Interrupted,
}

impl From<Invalid> for Fault {
    #[inline]
    fn from(cause: Invalid) -> Self {
        cold_path();
        Self::Invalid(cause)
    }
}

impl From<Limit> for Fault {
    #[inline]
    fn from(limit: Limit) -> Self {
        cold_path();
        Self::Limit(limit)
    }
}

impl<E> From<Fault> for Stop<E> {
    #[cold]
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Invalid(cause) => Self::Invalid(cause),
            Fault::Limit(limit) => Self::Limit(limit),
            Fault::Interrupted => Self::Interrupted,
        }
    }
}
