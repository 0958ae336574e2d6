//! Where the bytes of a result go. A regular file is replaced at the end; a device, a pipe or an
//! inherited descriptor is written in place.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use super::draft::{Draft, directory_of};
use crate::console;

/// As in Linux. A loop is reported by the system before links are followed here.
const MAX_LINKS: usize = 40;

pub(super) enum Destination {
    Stream { file: File, may_reach_terminal: bool },
    Draft(Draft),
}

impl Destination {
    /// As a file, because [`io::Stdout`] would search all that is written for line ends.
    pub(super) fn standard_output() -> io::Result<Self> {
        #[cfg(not(windows))]
        let handle = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned()?;
        #[cfg(windows)]
        let handle =
            std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned()?;
        Ok(Self::stream(handle.into()))
    }

    pub(super) fn open(path: &Path) -> io::Result<Self> {
        let existing = match fs::metadata(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            metadata => Some(metadata?),
        };
        let open_in_place = || File::options().append(true).open(path);
        let mut target = path.to_owned();
        for _ in 0..MAX_LINKS {
            if is_descriptor(&target) {
                // Opening it again would give it a second position, apart from the shell's.
                let is_stdout = target.ends_with("1");
                return if is_stdout {
                    Self::standard_output()
                } else {
                    open_in_place().map(Self::stream)
                };
            }
            let Ok(next) = fs::read_link(&target) else { break };
            target = directory_of(&target).join(next);
        }
        let Some(existing) = existing else { return Draft::new(target, None).map(Self::Draft) };
        // Also for a regular file: renaming would replace one that is protected against writing.
        let file = open_in_place()?;
        if existing.is_file() {
            Draft::new(target, Some(existing.permissions())).map(Self::Draft)
        } else {
            Ok(Self::stream(file))
        }
    }

    /// A pipe counts as reaching the terminal, since `head` or `less` may be at its other end.
    fn stream(file: File) -> Self {
        let may_reach_terminal = !file.metadata().is_ok_and(|metadata| metadata.is_file());
        Self::Stream { file, may_reach_terminal }
    }

    /// Declares the result complete.
    pub(super) fn commit(self) -> io::Result<()> {
        match self {
            Self::Stream { .. } => Ok(()),
            Self::Draft(draft) => draft.commit(),
        }
    }
}

/// Whether `path` names one of this process's open descriptors.
fn is_descriptor(path: &Path) -> bool {
    let (directory, descriptors) =
        (fs::canonicalize(directory_of(path)), fs::canonicalize("/dev/fd"));
    matches!((directory, descriptors), (Ok(directory), Ok(descriptors)) if directory == descriptors)
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Stream { file, may_reach_terminal } => {
                if *may_reach_terminal {
                    console::end_progress();
                }
                file.write(bytes)
            }
            Self::Draft(draft) => draft.file()?.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
