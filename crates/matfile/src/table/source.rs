//! The bytes of a table: a file that can be opened again, or a stream that is read once.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use super::head::{Head, Purpose};
use crate::decode;
use crate::error::{Cause, Fault};
use crate::lines::Lines;

type Stream = Box<dyn Read + Send>;

pub(super) enum Source {
    File { path: PathBuf, stamp: Stamp },
    Stream(Mutex<Option<Stream>>),
}

/// The length of a file and the time of its last change.
type Stamp = (u64, Option<SystemTime>);

impl Source {
    pub(super) fn open(path: &Path) -> Result<(Self, Head), Fault> {
        let file = File::open(path).map_err(Cause::Io)?;
        if !file.metadata().map_err(Cause::Io)?.is_file() {
            return Self::stream(Box::new(file));
        }
        let source = Self::File { path: path.into(), stamp: stamp(path)? };
        Ok((source, Head::read(&mut Lines::new(decode::text(Box::new(file))?), Purpose::Table)?))
    }

    /// What is read for the head is kept, and put back in front of the rest.
    pub(super) fn stream(mut stream: Stream) -> Result<(Self, Head), Fault> {
        let mut taken = Vec::new();
        let recorder = Recorder { stream: &mut stream, taken: &mut taken };
        let head = Head::read(&mut Lines::new(decode::text(Box::new(recorder))?), Purpose::Table)?;
        Ok((Self::Stream(Mutex::new(Some(Box::new(Cursor::new(taken).chain(stream))))), head))
    }

    /// The lines from the start.
    pub(super) fn lines(&self) -> Result<Lines<'static>, Cause> {
        let bytes: Stream = match self {
            Self::File { path, .. } => Box::new(File::open(path)?),
            Self::Stream(stream) => stream
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .take()
                .ok_or(Cause::ReadTwice)?,
        };
        Ok(Lines::new(decode::text(bytes)?))
    }

    pub(super) fn check_unchanged(&self) -> Result<(), Cause> {
        match self {
            Self::File { path, stamp: first } if stamp(path)? != *first => Err(Cause::Changed),
            _ => Ok(()),
        }
    }
}

fn stamp(path: &Path) -> Result<Stamp, Cause> {
    let metadata = path.metadata()?;
    Ok((metadata.len(), metadata.modified().ok()))
}

struct Recorder<'a> {
    stream: &'a mut dyn Read,
    taken: &'a mut Vec<u8>,
}

impl Read for Recorder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(buffer)?;
        self.taken.extend(&buffer[..count]);
        Ok(count)
    }
}
