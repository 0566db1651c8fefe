//! The files of a search in a folder.
//!
//! Every run is written as a scratch file. A layer gets its lasting name by a rename
//! once it is whole and on the disk, so a killed process never leaves half a layer.
//!
//! `layer-000012` holds depth 12, and the last layer of a finished search is empty. A file has the
//! frame of `crate::file`, with a checksum after each of these parts:
//! - `SRCHLAYR`, and words for the version (2), the fingerprint and the depth. The fingerprint
//!   hashes the state's width, whether it ignores fields, `undirected`, `problem_id` and the starts.
//! - For each block, a word for its length in bytes; and its states, as `record` codes them.
//! - The word 0; and the two words of the `Footer`.
//!
//! Version 1 is still read, but its layers after a deleted one are built again. The format includes
//! the bits that the derive and the library's `Pack` impls write, so a release that packs
//! differently must write a new version, and keep the old packing to read this one.

use super::Halt;
use super::footer::Footer;
use super::lock::Lock;
use crate::file::{LoadError, Loader, Magic, Saver};
use crate::problem::FolderError;
use alloc::format;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter, ErrorKind, Read};
use std::path::Path;
pub(super) use std::path::PathBuf;

/// A folder that this search has locked.
pub(super) struct Folder {
    path: PathBuf,
    /// Tells this problem's files from others.
    fingerprint: u64,
    scratch_files: AtomicUsize,
    lock: Lock,
}

impl Folder {
    /// Creates the folder if need be, locks it, and deletes what a killed search left half done.
    pub fn open(path: &Path, fingerprint: u64) -> Result<Self, Halt> {
        // The search must stay in this folder even if the program changes its own.
        let path = std::path::absolute(path)?;
        fs::create_dir_all(&path).map_err(|error| match error.kind() {
            ErrorKind::AlreadyExists => ErrorKind::NotADirectory.into(),
            _ => error,
        })?;
        let lock = Lock::take(&path.join("layers.lock"))?.ok_or(FolderError::InUse)?;
        let folder = Self { path, fingerprint, scratch_files: AtomicUsize::new(0), lock };
        for entry in fs::read_dir(&folder.path)? {
            let entry = entry?;
            if folder.is_own_scratch(&entry)? {
                fs::remove_file(entry.path())?;
            }
        }
        Ok(folder)
    }

    fn scratch_prefix(&self) -> String {
        format!("scratch-{:016x}-", self.fingerprint)
    }

    /// Both the name and the first bytes must be ours. A kill may have cut those short.
    fn is_own_scratch(&self, entry: &fs::DirEntry) -> io::Result<bool> {
        let name = entry.file_name();
        let number = name.to_str().and_then(|name| name.strip_prefix(&self.scratch_prefix()));
        if number.is_none_or(|number| number.parse::<usize>().is_err())
            || !entry.file_type()?.is_file()
        {
            return Ok(false);
        }
        let (magic, mut start) = (Magic::Layer.bytes(), Vec::new());
        File::open(entry.path())?.take(magic.len() as u64).read_to_end(&mut start)?;
        Ok(magic.starts_with(&start))
    }

    /// Begins a scratch file, under a name that no file has.
    pub fn create(self: &Arc<Self>, depth: usize, buffer: usize) -> Result<FileWriter, Halt> {
        loop {
            let number = self.scratch_files.fetch_add(1, Relaxed);
            let created = match File::create_new(self.path_of(depth, Some(number))) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => continue,
                created => BufWriter::with_capacity(buffer, created?),
            };
            let file = RunFile { folder: self.clone(), depth, scratch: Some(number) };
            let saver = Saver::create(created, Magic::Layer, &[self.fingerprint, depth as u64])?;
            return Ok(FileWriter { saver, file });
        }
    }

    /// The file that has the name of the layer at `depth`, if there is one.
    pub fn find_layer(self: &Arc<Self>, depth: usize) -> Result<Option<RunFile>, Halt> {
        let path = self.path_of(depth, None);
        match fs::symlink_metadata(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            Err(error) => Err(error.into()),
            Ok(_) if path.is_file() => {
                Ok(Some(RunFile { folder: self.clone(), depth, scratch: None }))
            }
            Ok(_) => Err(FolderError::NotALayer { depth }.into()),
        }
    }

    pub fn remove_layer(&self, depth: usize) -> Result<(), Halt> {
        Ok(fs::remove_file(self.path_of(depth, None))?)
    }

    fn path_of(&self, depth: usize, scratch: Option<usize>) -> PathBuf {
        self.path.join(match scratch {
            Some(number) => format!("{}{number}", self.scratch_prefix()),
            None => format!("layer-{depth:06}"),
        })
    }
}

/// The file of a run. A scratch file is deleted when this is dropped.
pub(super) struct RunFile {
    folder: Arc<Folder>,
    depth: usize,
    scratch: Option<usize>,
}

impl RunFile {
    fn path(&self) -> PathBuf {
        self.folder.path_of(self.depth, self.scratch)
    }

    pub fn open(&self, buffer: usize) -> Result<FileReader, Halt> {
        let depth = self.depth;
        let file = BufReader::with_capacity(buffer, File::open(self.path())?);
        let (loader, [fingerprint, saved_depth]) =
            Loader::open(file, Magic::Layer).map_err(|error| refusal(error, depth))?;
        if fingerprint != self.folder.fingerprint {
            Err(FolderError::OtherProblem.into())
        } else if saved_depth != depth as u64 {
            Err(FolderError::Damaged { depth }.into())
        } else {
            Ok(FileReader { loader, depth })
        }
    }
}

impl Drop for RunFile {
    fn drop(&mut self) {
        if self.scratch.is_some() && self.folder.lock.is_own() {
            // If this fails, the next search in the folder deletes the file.
            let _ = fs::remove_file(self.path());
        }
    }
}

pub(super) struct FileWriter {
    saver: Saver<BufWriter<File>>,
    file: RunFile,
}

impl FileWriter {
    /// The length has a checksum of its own, so that a reader can trust it before it allocates.
    pub fn write_block(&mut self, block: &[u8]) -> Result<(), Halt> {
        self.saver.word(block.len() as u64)?;
        self.saver.write_checksum()?;
        self.saver.bytes(block)?;
        Ok(self.saver.write_checksum()?)
    }

    /// With a `digest` the run is a layer, whose file outlasts the search.
    pub fn finish(mut self, len: u64, digest: Option<u64>) -> Result<RunFile, Halt> {
        self.saver.word(0)?;
        self.saver.write_checksum()?;
        self.saver.word(len)?;
        self.saver.word(digest.unwrap_or(0))?;
        let (written, mut file) = (self.saver.finish()?, self.file);
        if digest.is_some() {
            sync(written.get_ref())?;
            // A rename would replace a file that someone has put there meanwhile.
            if file.folder.find_layer(file.depth)?.is_some() {
                return Err(FolderError::NotALayer { depth: file.depth }.into());
            }
            fs::rename(file.path(), file.folder.path_of(file.depth, None))?;
            file.scratch = None;
        }
        Ok(file)
    }
}

/// Waits until a file is on the disk. Some file systems cannot, such as SMB under macOS. A crash
/// of the machine may then damage a layer, which its checksums will show.
fn sync(file: &File) -> io::Result<()> {
    #[cfg(unix)]
    const UNSUPPORTED: &[i32] =
        &[libc::ENOTSUP, libc::EOPNOTSUPP, libc::ENOSYS, libc::ENOTTY, libc::EINVAL];
    /// `ERROR_INVALID_FUNCTION` and `ERROR_NOT_SUPPORTED`.
    #[cfg(windows)]
    const UNSUPPORTED: &[i32] = &[1, 50];
    match file.sync_data() {
        Err(error) if error.raw_os_error().is_some_and(|code| UNSUPPORTED.contains(&code)) => {
            Ok(())
        }
        synced => synced,
    }
}

pub(super) struct FileReader {
    loader: Loader<BufReader<File>>,
    depth: usize,
}

impl FileReader {
    pub fn damaged(&self) -> Halt {
        FolderError::Damaged { depth: self.depth }.into()
    }

    /// Gives the length of the next block. At the end of the file that is 0, and `footer` is set.
    pub fn begin_block(&mut self, room: usize, footer: &mut Footer) -> Result<usize, Halt> {
        self.load(|loader| {
            let len = usize::try_from(loader.word()?).unwrap_or(usize::MAX);
            loader.verify()?;
            if len == 0 {
                let is_version_one = loader.version == 1;
                *footer = Footer { len: loader.word()?, digest: loader.word()?, is_version_one };
                loader.verify()?;
            } else if len > room {
                // The block will be read in pieces, and no state may be used before it is tested.
                loader.verify_ahead(len)?;
            }
            Ok(len)
        })
    }

    /// Reads a piece of the block, and tests the block's checksum after the last.
    pub fn read(&mut self, piece: &mut [u8], is_last: bool) -> Result<(), Halt> {
        self.load(|loader| {
            loader.bytes(piece)?;
            if is_last { loader.verify() } else { Ok(()) }
        })
    }

    fn load<A>(
        &mut self,
        read: impl FnOnce(&mut Loader<BufReader<File>>) -> Result<A, LoadError>,
    ) -> Result<A, Halt> {
        read(&mut self.loader).map_err(|error| refusal(error, self.depth))
    }
}

/// What an error in reading the file of the layer at `depth` means for the search.
fn refusal(error: LoadError, depth: usize) -> Halt {
    match error {
        LoadError::Io(error) => error.into(),
        LoadError::Stopped(stop) => Halt(stop),
        LoadError::WrongKind => FolderError::NotALayer { depth }.into(),
        LoadError::Version(version) => FolderError::Version(version).into(),
        LoadError::OtherProblem => FolderError::OtherProblem.into(),
        LoadError::Truncated | LoadError::Damaged => FolderError::Damaged { depth }.into(),
    }
}

impl From<io::Error> for Halt {
    fn from(error: io::Error) -> Self {
        // The kind of the codes that Rust does not know has no public name.
        let unknown = io::Error::from_raw_os_error(i32::MAX).kind();
        Self::from(match (error.kind(), error.raw_os_error()) {
            (ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge, _) => {
                FolderError::DiskFull
            }
            (kind, Some(code)) if kind == unknown => FolderError::Os(code),
            (kind, _) => FolderError::Io(kind),
        })
    }
}
