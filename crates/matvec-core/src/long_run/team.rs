//! Processes that share a run. Each makes the same choices from the same seed, and does a part of
//! the work.
//!
//! Every message carries its sender's status. A process that stops sends one last message, so the
//! others stop at whichever exchange they have reached, and none waits for ever.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::wire::Wire;
use crate::Error;

/// Processes that can exchange words, such as the ranks of an MPI job. See [`Options::cluster`].
///
/// [`Options::cluster`]: crate::Options::cluster
pub trait Cluster: Send + Sync {
    /// The number of this process, counted from 0.
    fn rank(&self) -> usize;

    /// How many there are.
    fn size(&self) -> usize;

    /// Sends `parts[k]` to process k, and returns what each has sent to this one. All call it
    /// equally often, from the thread that began the run. The parts may be one and the same slice.
    fn exchange(&self, parts: &[&[u64]]) -> io::Result<Vec<Vec<u64>>>;
}

#[derive(Clone, Copy)]
enum Status {
    Working,
    Finished,
    Cancelled,
    Failed,
}

/// The processes of a run. By default this one is alone.
#[derive(Default)]
pub struct Team {
    cluster: Option<Arc<dyn Cluster>>,
    /// Whether all know that the run is ending in an error.
    has_stopped: AtomicBool,
}

impl Team {
    pub(super) fn new(cluster: Option<Arc<dyn Cluster>>) -> Result<Self, Error> {
        if cluster.as_ref().is_some_and(|cluster| cluster.rank() >= cluster.size()) {
            return Err(Error::Invalid("the rank of a process must be below their number".into()));
        }
        Ok(Self { cluster: cluster.filter(|cluster| cluster.size() > 1), ..Self::default() })
    }

    /// The number of this process.
    pub fn rank(&self) -> usize {
        self.cluster.as_ref().map_or(0, |cluster| cluster.rank())
    }

    /// How many there are.
    pub fn size(&self) -> usize {
        self.cluster.as_ref().map_or(1, |cluster| cluster.size())
    }

    /// Whether this process is the one to keep item `k` of a list.
    pub fn owns(&self, k: usize) -> bool {
        k % self.size() == self.rank()
    }

    /// Sends `parts[k]` to process k, and returns what each has sent to this one.
    pub fn exchange(&self, mut parts: Vec<Vec<u64>>) -> Result<Vec<Vec<u64>>, Error> {
        let Some(cluster) = &self.cluster else { return Ok(parts) };
        parts.iter_mut().for_each(|part| seal(part, Status::Working));
        self.open(
            cluster.exchange(&Vec::from_iter(parts.iter().map(Vec::as_slice))),
            Status::Working,
        )
    }

    /// The words of each process whose number differs from this one's by a multiple of `stride`.
    pub fn gather_words(&self, own: Vec<u64>, stride: usize) -> Result<Vec<Vec<u64>>, Error> {
        let parts = self.announce(own, Status::Working, stride)?;
        Ok(parts.into_iter().skip(self.rank() % stride).step_by(stride).collect())
    }

    /// The value of each process.
    pub fn gather<T: Wire>(&self, own: T) -> Result<Vec<T>, Error> {
        if self.cluster.is_none() {
            return Ok(vec![own]);
        }
        let read = |words: Vec<u64>| T::get(&mut words.into_iter()).ok_or_else(out_of_step);
        self.gather_words(own.words(), 1)?.into_iter().map(read).collect()
    }

    /// Shows `visit` one value for each of the `items` in order, a few at a time. `own` gives it on
    /// exactly one process.
    pub fn in_turn<T: Wire>(
        &self,
        items: impl Iterator<Item = usize>,
        mut own: impl FnMut(usize) -> Option<T>,
        mut visit: impl FnMut(usize, T) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut items = items.peekable();
        while items.peek().is_some() {
            let turn = items.by_ref().take(self.turn()).filter_map(|k| Some((k, own(k)?)));
            let mut values =
                Vec::from_iter(self.gather(Vec::from_iter(turn))?.into_iter().flatten());
            values.sort_by_key(|value| value.0);
            values.into_iter().try_for_each(|(k, value)| visit(k, value))?;
        }
        Ok(())
    }

    /// How many values [`in_turn`](Self::in_turn) takes at a time.
    pub fn turn(&self) -> usize {
        self.size().min(16)
    }

    /// Tells the others of an `error`, unless it came from them. Returns the error of the run.
    pub(super) fn stop(&self, error: Error) -> Error {
        if self.cluster.is_none() || self.has_stopped.swap(true, Relaxed) {
            return error;
        }
        match error {
            Error::Cancelled => {
                self.announce(Vec::new(), Status::Cancelled, 1).err().unwrap_or(error)
            }
            _ => {
                // This process knows the cause best.
                drop(self.announce(Vec::new(), Status::Failed, 1));
                error
            }
        }
    }

    /// Takes up the work again after all have stopped.
    pub(super) fn go_on(&self) {
        self.has_stopped.store(false, Relaxed);
    }

    /// Ends the run on all processes alike.
    pub(super) fn finish<T>(&self, outcome: Result<T, Error>) -> Result<T, Error> {
        let value = outcome.map_err(|error| self.stop(error))?;
        self.announce(Vec::new(), Status::Finished, 1).map(|_| value)
    }

    fn announce(
        &self,
        mut own: Vec<u64>,
        status: Status,
        stride: usize,
    ) -> Result<Vec<Vec<u64>>, Error> {
        let Some(cluster) = &self.cluster else { return Ok(vec![own]) };
        seal(&mut own, status);
        let part = |rank: usize| match rank.abs_diff(cluster.rank()) {
            // The own words need no copy.
            0 => &[][..],
            distance if distance.is_multiple_of(stride) => &own,
            _ => &own[own.len() - 1..],
        };
        let mut parts = cluster.exchange(&Vec::from_iter((0..cluster.size()).map(part)));
        if let Some(part) = parts.iter_mut().find_map(|parts| parts.get_mut(cluster.rank())) {
            *part = own;
        }
        self.open(parts, status)
    }

    /// The parts without their status, if that is `expected` of all.
    fn open(
        &self,
        parts: io::Result<Vec<Vec<u64>>>,
        expected: Status,
    ) -> Result<Vec<Vec<u64>>, Error> {
        let error = match parts {
            Ok(mut parts) if parts.len() == self.size() => {
                let statuses = Vec::from_iter(parts.iter_mut().map(Vec::pop));
                let has =
                    |status: Status| statuses.iter().position(|&own| own == Some(status as u64));
                match (has(Status::Failed), has(Status::Cancelled)) {
                    (Some(rank), _) => {
                        Error::System(format!("process {rank} of the run has failed"))
                    }
                    (_, Some(_)) => Error::Cancelled,
                    _ if statuses.iter().all(|&own| own == Some(expected as u64)) => {
                        return Ok(parts);
                    }
                    _ => out_of_step(),
                }
            }
            Ok(_) => out_of_step(),
            Err(cause) => Error::System(format!("cannot reach the other processes: {cause}")),
        };
        self.has_stopped.store(true, Relaxed);
        Err(error)
    }
}

fn seal(part: &mut Vec<u64>, status: Status) {
    part.reserve_exact(1);
    part.push(status as u64);
}

/// The error for a message that is not the one expected.
pub fn out_of_step() -> Error {
    Error::System(
        "the processes are out of step: all must run the same build on the same problem".into(),
    )
}
