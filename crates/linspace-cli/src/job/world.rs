//! The ranks of an MPI job as a [`Cluster`].

use std::cell::RefCell;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};
use std::{env, io, thread};

use linspace::Cluster;
use mpi::environment::Universe;
use mpi::request::{self, WaitGuard};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, Source};

use super::{CLUSTER, RANK_VARIABLES, is_first};
use crate::console;
use crate::failure::Status;

/// A process that has failed waits so long for the others to end too. They may be waiting for it.
const PATIENCE: Duration = Duration::from_secs(3);

thread_local! {
    /// Dropping it ends MPI.
    static UNIVERSE: RefCell<Option<Universe>> = const { RefCell::new(None) };
}
static EXCHANGES: AtomicU64 = AtomicU64::new(0);
static BYTES_SENT: AtomicU64 = AtomicU64::new(0);

struct World {
    rank: usize,
    size: usize,
}

/// Starts MPI, if a launcher has started this process.
pub(crate) fn join() {
    if RANK_VARIABLES.iter().all(|name| env::var_os(name).is_none()) {
        return;
    }
    let universe = mpi::initialize_with_threading(mpi::Threading::Serialized);
    let Some((universe, _)) = universe else { return };
    let (rank, size) = (universe.world().rank() as usize, universe.world().size() as usize);
    UNIVERSE.set(Some(universe));
    if size > 1 {
        CLUSTER.get_or_init(|| Arc::new(World { rank, size }));
    }
}

/// Ends MPI, after the first process has said how it ended. Each other `error` is shown once.
pub(crate) fn leave(status: u8, error: Option<&str>, is_quiet: bool) {
    let Some(universe) = UNIVERSE.take() else { return };
    let (world, begun) = (universe.world(), Instant::now());
    let (rank, size) = (world.rank() as usize, world.size() as usize);
    let say = || {
        if let Some(error) = error.filter(|_| !is_first()) {
            console::say(format_args!("error in process {rank}: {error}"));
        }
    };
    // After a signal the first process may still be saving.
    let is_patient = status == 0 || status >= Status::Interrupted as u8;
    let own = BuildHasherDefault::<DefaultHasher>::default().hash_one(error);
    let mut all = vec![0; size];
    request::scope(|scope| {
        let mut pending = world.immediate_all_gather_into(scope, &own, &mut all[..]);
        while let Err(still) = pending.test() {
            if !is_patient && begun.elapsed() > PATIENCE {
                say();
                world.abort(status.into());
            }
            pending = still;
            thread::sleep(Duration::from_millis(1));
        }
    });
    if !all[..rank].contains(&own) {
        say();
    }
    if status == 0 && size > 1 && is_first() && !is_quiet {
        let (exchanges, bytes) = (EXCHANGES.load(Relaxed), BYTES_SENT.load(Relaxed));
        console::say(format_args!(
            "{size} processes, {exchanges} exchanges, {bytes} bytes sent by the first"
        ));
    }
}

impl Cluster for World {
    fn rank(&self) -> usize {
        self.rank
    }

    fn size(&self) -> usize {
        self.size
    }

    /// By messages between pairs, which need no copy of parts that are one and the same.
    fn exchange(&self, parts: &[&[u64]]) -> io::Result<Vec<Vec<u64>>> {
        if parts.iter().any(|part| mpi::Count::try_from(part.len()).is_err()) {
            return Err(io::Error::other("a message is too long for MPI"));
        }
        let world = SimpleCommunicator::world();
        let others = || (1..self.size).map(|k| (self.rank + k) % self.size);
        EXCHANGES.fetch_add(1, Relaxed);
        BYTES_SENT.fetch_add(others().map(|k| size_of_val(parts[k]) as u64).sum(), Relaxed);
        Ok(request::scope(|scope| {
            let peer = |k: usize| world.process_at_rank(k as mpi::Rank);
            let _sends = Vec::from_iter(
                others().map(|k| WaitGuard::from(peer(k).immediate_send(scope, parts[k]))),
            );
            let receive =
                |k: usize| if k == self.rank { parts[k].to_vec() } else { peer(k).receive_vec().0 };
            (0..self.size).map(receive).collect()
        }))
    }
}
