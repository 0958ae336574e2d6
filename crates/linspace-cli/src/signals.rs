//! Ctrl-C and SIGTERM end the process at once, unless the work has a state to save.

use std::sync::atomic::{AtomicBool, AtomicU8, Ordering::SeqCst};
use std::time::Duration;
use std::{process, thread};

use crate::failure::Status;
use crate::{console, output};

/// The work may be waiting on a pipe, and then never comes to save.
const PATIENCE: Duration = Duration::from_secs(25);

static WAITS_FOR_SAVES: AtomicBool = AtomicBool::new(false);
/// The exit status that the latest signal calls for, or 0.
static STATUS: AtomicU8 = AtomicU8::new(0);

/// Call it before any thread starts, since threads inherit what is blocked.
pub(crate) fn listen() {
    #[cfg(unix)]
    {
        use nix::sys::signal::{SigSet, Signal};
        // A write beyond `ulimit -f` then fails as on a full disk. The signal would leave a draft
        // behind.
        let _ = SigSet::from(Signal::SIGXFSZ).thread_block();
        let term = SigSet::from(Signal::SIGTERM);
        let wait = move || term.wait().map(|_| stop(Status::Terminated));
        if term.thread_block().is_ok() && thread::Builder::new().spawn(wait).is_err() {
            let _ = term.thread_unblock();
        }
    }
    // Without a handler a signal still ends the process, so failing to set one is no reason to
    // stop.
    let _ = ctrlc::set_handler(|| stop(Status::Interrupted));
}

/// From now on the work asks [`have_come`] often, and saves its state when one has.
pub(crate) fn wait_for_saves() {
    WAITS_FOR_SAVES.store(true, SeqCst);
}

pub(crate) fn have_come() -> bool {
    STATUS.load(SeqCst) != 0
}

/// That of a run that was cancelled, here or in another process of its job.
pub(crate) fn status() -> u8 {
    STATUS.load(SeqCst).max(Status::Interrupted as u8)
}

/// Runs on a thread of its own. It does not rely on the work to stop, which may be deep inside one
/// long multiplication.
fn stop(status: Status) {
    STATUS.store(status as u8, SeqCst);
    if WAITS_FOR_SAVES.load(SeqCst) {
        thread::sleep(PATIENCE);
    }
    let _no_more_files = output::abandon_drafts();
    console::end_progress();
    process::exit(status as i32);
}
