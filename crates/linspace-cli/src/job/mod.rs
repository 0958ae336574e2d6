//! This process among those that `mpirun` or `srun` has started. By default it is alone.

#[cfg(feature = "mpi")]
mod world;

use std::sync::{Arc, OnceLock};

use linspace::Cluster;

#[cfg(feature = "mpi")]
pub(crate) use self::world::{join, leave};

static CLUSTER: OnceLock<Arc<dyn Cluster>> = OnceLock::new();

/// All the processes, if there are several.
pub(crate) fn cluster() -> Option<Arc<dyn Cluster>> {
    CLUSTER.get().cloned()
}

/// Whether this is the process that writes results, notes and the report.
pub(crate) fn is_first() -> bool {
    CLUSTER.get().is_none_or(|cluster| cluster.rank() == 0)
}

/// Only notes a launcher, since a script may well give each of its processes a problem of its own.
#[cfg(not(feature = "mpi"))]
pub(crate) fn join() {
    let is_second = |name| std::env::var_os(name).is_some_and(|rank| rank == "1");
    if RANK_VARIABLES.into_iter().any(is_second) {
        crate::console::say(
            "note: this build has no MPI, so each process works alone; install it with \
             `--features mpi`",
        );
    }
}

#[cfg(not(feature = "mpi"))]
pub(crate) fn leave(_status: u8, _error: Option<&str>, _is_quiet: bool) {}

/// Launchers give each process its rank in one of these.
const RANK_VARIABLES: [&str; 3] = ["OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK"];
