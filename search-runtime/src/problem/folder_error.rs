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
}

impl Display for FolderError {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::InUse => f.write_str("another search is using the folder"),
            Self::DiskFull => {
                f.write_str("the disk has no room for the next layer; make room, and search again")
            }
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
            Self::Io(kind) => write!(f, "the folder cannot be read or written: {kind}"),
        }
    }
}

impl Error for FolderError {}
