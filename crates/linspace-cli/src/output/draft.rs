//! A file that appears whole or not at all: it is written beside its target, then renamed.
//!
//! The draft is created with its first bytes, so a run that is killed before then leaves nothing.

use std::fs::{File, Permissions};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

/// The drafts on disk, where the Ctrl-C handler can find them. Dropping a path deletes its file.
static ON_DISK: Mutex<Vec<TempPath>> = Mutex::new(Vec::new());

fn on_disk() -> MutexGuard<'static, Vec<TempPath>> {
    ON_DISK.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Deletes the drafts. While the guard lives, none is created or committed.
pub(crate) fn abandon_drafts() -> MutexGuard<'static, Vec<TempPath>> {
    let mut guard = on_disk();
    guard.clear();
    guard
}

pub(super) struct Draft {
    target: PathBuf,
    /// Those of the file to be replaced.
    permissions: Option<Permissions>,
    file: Option<File>,
    /// Its key among the drafts on disk.
    path: PathBuf,
}

impl Draft {
    /// Checks that a file can be created at `target`, which is not a link.
    pub(super) fn new(target: PathBuf, permissions: Option<Permissions>) -> io::Result<Self> {
        // `file_name` overlooks a final slash or dot, which the rename would not.
        let spelling = target.as_os_str().as_encoded_bytes();
        if !target.file_name().is_some_and(|name| spelling.ends_with(name.as_encoded_bytes())) {
            return Err(io::Error::new(ErrorKind::InvalidInput, "it is not the name of a file"));
        }
        let mut draft = Self { target, permissions, file: None, path: PathBuf::new() };
        drop(draft.create()?);
        on_disk().retain(|path| **path != draft.path);
        Ok(draft)
    }

    fn create(&mut self) -> io::Result<File> {
        let mut on_disk = on_disk();
        // `create_new` leaves the permissions to the umask; a plain temporary file is private.
        let (file, path) = tempfile::Builder::new()
            .prefix(".linspace-")
            .make_in(directory_of(&self.target), |path| File::create_new(path))?
            .into_parts();
        if let Some(permissions) = &self.permissions {
            file.set_permissions(permissions.clone())?;
        }
        self.path = path.to_path_buf();
        on_disk.push(path);
        Ok(file)
    }

    pub(super) fn file(&mut self) -> io::Result<&mut File> {
        let file = self.file.take().map_or_else(|| self.create(), Ok)?;
        Ok(self.file.insert(file))
    }

    /// Puts the draft in the place of the target.
    pub(super) fn commit(mut self) -> io::Result<()> {
        // Some file systems report a full disk only here.
        self.file()?.sync_data()?;
        self.file = None;
        let mut on_disk = on_disk();
        let own =
            on_disk.iter().position(|path| **path == self.path).ok_or(ErrorKind::Interrupted)?;
        Ok(on_disk.swap_remove(own).persist(&self.target)?)
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        self.file = None;
        on_disk().retain(|path| **path != self.path);
    }
}

pub(super) fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
