//! Why a folder of layers cannot be used.

use core::error::Error;
use core::fmt::{self, Display, Formatter};

/// Why the folder of a search by [`Layers`](crate::Layers) cannot be used. The whole
/// layers in it are kept, so the search can go on once the cause is removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FolderError {
    /// Another search, in this process or another, is using the folder.
    InUse,
    /// The disk is full, or a quota or a limit on the size of files was reached.
    DiskFull,
    /// A layer's file is truncated, or does not match its checksums.
    Damaged {
        /// The depth of the layer.
        depth: usize,
    },
    /// A file that holds no layer has the name of one.
    NotALayer {
        /// The depth in the file's name.
        depth: usize,
    },
    /// The layers were built for other starts, steps or states, under another
    /// `problem_id`, or with another choice of `undirected`.
    OtherProblem,
    /// A file has this version of the format, which only a later release reads.
    Version(u64),
    /// The system refused to read or write for another reason.
    #[cfg(not(target_os = "none"))]
    Io(std::io::ErrorKind),
    /// The system refused with this code, for which Rust has no `ErrorKind`.
    #[cfg(not(target_os = "none"))]
    Os(i32),
}

impl Display for FolderError {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::InUse => f.write_str("another search is using the folder"),
            Self::DiskFull => f.write_str(
                "the next layer cannot be written: no space left on the device, quota exceeded, or file too large",
            ),
            Self::Damaged { depth } => {
                write!(
                    f,
                    "the file `layer-{depth:06}` is damaged; delete it to have it built again"
                )
            }
            Self::NotALayer { depth } => {
                write!(f, "the file `layer-{depth:06}` is no layer; move it, or use another folder")
            }
            Self::OtherProblem => f.write_str(
                "the folder holds the layers of another problem, start or choice of `undirected`",
            ),
            Self::Version(version) => {
                write!(f, "the folder has format version {version}, which needs a later release")
            }
            #[cfg(not(target_os = "none"))]
            Self::Io(kind) => write!(f, "{REFUSED}: {}", system_error(*kind)),
            #[cfg(not(target_os = "none"))]
            Self::Os(code) => write!(f, "{REFUSED}: {}", std::io::Error::from_raw_os_error(*code)),
        }
    }
}

#[cfg(not(target_os = "none"))]
const REFUSED: &str = "the folder cannot be read or written";

/// The system's own error of this kind, if it has only one. Its text is the one that users
/// know, such as "No such file or directory" where the kind says "entity not found".
#[cfg(not(target_os = "none"))]
fn system_error(kind: std::io::ErrorKind) -> std::io::Error {
    let errors = (1..256).map(std::io::Error::from_raw_os_error);
    let mut of_kind = errors.filter(|error| cfg!(unix) && error.kind() == kind);
    of_kind.next().filter(|_| of_kind.next().is_none()).unwrap_or(kind.into())
}

impl Error for FolderError {}
