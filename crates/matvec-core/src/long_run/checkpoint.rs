//! Where and how often a run is saved.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io};

/// A file in which a run saves its state, and from which the same call resumes. See
/// [`Options::checkpoint`](crate::Options::checkpoint).
///
/// ```
/// use matvec_core::{Checkpoint, Options};
/// let checkpoint = Checkpoint::new("det.ckpt").every(std::time::Duration::from_secs(60));
/// let options = Options::new().checkpoint(checkpoint.clone());
/// // Once the answer is safe:
/// checkpoint.remove()?;
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Checkpoint {
    path: PathBuf,
    interval: Option<Duration>,
}

impl Checkpoint {
    /// At `path`, with finished parts in `path.journal`. It is saved after each twentieth of the
    /// time so far, from one second to ten minutes, but never so often that saving takes over 1%.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), interval: None }
    }

    /// Saves at the first step after each `interval` instead.
    pub fn every(self, interval: Duration) -> Self {
        Self { interval: Some(interval), ..self }
    }

    /// Deletes its files, if there are any. A run leaves that to its caller.
    pub fn remove(&self) -> io::Result<()> {
        [self.path.clone(), self.journal(), self.draft()].iter().try_for_each(|path| {
            match fs::remove_file(path) {
                Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
                outcome => outcome,
            }
        })
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    pub(super) fn journal(&self) -> PathBuf {
        self.beside(".journal")
    }

    pub(super) fn draft(&self) -> PathBuf {
        self.beside(".draft")
    }

    /// The time to the next save, in a run that has `lasted` so long and whose last save `took` so
    /// long.
    pub(super) fn interval(&self, lasted: Duration, took: Duration) -> Duration {
        let [least, most] = [1, 600].map(Duration::from_secs);
        self.interval.unwrap_or((lasted / 20).clamp(least, most).max(100 * took))
    }

    fn beside(&self, ending: &str) -> PathBuf {
        OsString::from_iter([self.path.as_os_str(), ending.as_ref()]).into()
    }
}
