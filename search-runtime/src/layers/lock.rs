//! Keeps two searches out of one folder. The system releases the lock when the process ends.

use std::fs::{File, OpenOptions};
use std::io::{self, ErrorKind};
use std::path::Path;

/// An exclusive lock on a file, which is never written.
pub(super) struct Lock {
    #[cfg_attr(windows, expect(dead_code, reason = "there, the open file is the lock"))]
    file: File,
    process: u32,
}

impl Lock {
    /// Gives `None` if another search holds the lock.
    pub fn take(path: &Path) -> io::Result<Option<Self>> {
        // NFS locks only a file that is open for writing. Elsewhere reading is enough, which
        // lets a finished search be used in a folder that cannot be written.
        let options = || File::options().read(true).clone();
        let is_read_only = |error: &io::Error| {
            matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem)
        };
        let file = match open_locked(options().append(true).create(true), path) {
            Err(error) if is_read_only(&error) => open_locked(&mut options(), path).or(Err(error)),
            opened => opened,
        }?;
        Ok(file.map(|file| Self { file, process: std::process::id() }))
    }

    /// False in a forked child, which has a copy of this value but must leave the folder alone.
    pub fn is_own(&self) -> bool {
        self.process == std::process::id()
    }
}

#[cfg(unix)]
fn open_locked(options: &mut OpenOptions, path: &Path) -> io::Result<Option<File>> {
    let file = options.open(path)?;
    match crate::store::sys::set_lock(&file, true) {
        Err(error) if error.kind() == ErrorKind::WouldBlock => Ok(None),
        locked => locked.map(|()| Some(file)),
    }
}

#[cfg(windows)]
fn open_locked(options: &mut OpenOptions, path: &Path) -> io::Result<Option<File>> {
    use std::os::windows::fs::OpenOptionsExt;
    const SHARING_VIOLATION: i32 = 32;
    match options.share_mode(0).open(path) {
        Err(error) if error.raw_os_error() == Some(SHARING_VIOLATION) => Ok(None),
        opened => opened.map(Some),
    }
}

/// Closing the file is not enough: a forked child that still has it open would keep the lock.
#[cfg(unix)]
impl Drop for Lock {
    fn drop(&mut self) {
        if self.is_own() {
            let _ = crate::store::sys::set_lock(&self.file, false);
        }
    }
}
