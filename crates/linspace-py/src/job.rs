//! Runs the work of a call on a pool, while the calling thread waits without the interpreter's
//! lock and wakes to handle signals, notes and progress.
//!
//! An interrupted call does not rely on its work to stop, which may be deep inside one long
//! multiplication. The work owns its input, so it can be left to end by itself.

use std::io;
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use linspace::{Accuracy, Answer, Error, Options, Report};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::failure::{Failure, exception, guarded};
use crate::numbers::Numbers;
use crate::pools::Pool;
use crate::run::{Mailbox, Run, locked};

const TICK: Duration = Duration::from_millis(50);
/// An interrupted call waits this long for its work to stop, or for it to save a checkpoint.
const STOP_WAIT: Duration = Duration::from_millis(250);
const SAVE_WAIT: Duration = Duration::from_secs(25);
/// More digits than this can make even a small problem long.
const FEW_DIGITS: u64 = 1000;
/// So many items of a stream may wait for its reader.
const STREAM_ITEMS: usize = 4;

enum Message<T> {
    Item(T),
    End(Result<Option<T>, Failure>),
}

/// Work in progress. Dropping it cancels the work.
struct Job<T> {
    messages: Mutex<Receiver<Message<T>>>,
    /// It is given up when the work has ended or has been cancelled.
    pool: Option<Pool>,
    mailbox: Arc<Mailbox>,
    watcher: Option<Py<PyAny>>,
    stop_wait: Duration,
    last_tick: Instant,
}

impl<T: Send + 'static> Job<T> {
    fn start(
        py: Python<'_>,
        run: &Run,
        work: impl FnOnce(&SyncSender<Message<T>>) -> Result<Option<T>, Failure> + Send + 'static,
    ) -> PyResult<Self> {
        let (sender, messages) = sync_channel(STREAM_ITEMS);
        let pool =
            Pool::take(py, linspace::plumbing::useful_threads(run.threads)).map_err(exception)?;
        pool.spawn(move || drop(sender.send(Message::End(guarded(|| work(&sender))))));
        Ok(Self {
            messages: messages.into(),
            pool: Some(pool),
            mailbox: Arc::clone(&run.mailbox),
            watcher: run.watcher.as_ref().map(|watcher| watcher.clone_ref(py)),
            stop_wait: if run.checkpoint.is_some() { SAVE_WAIT } else { STOP_WAIT },
            last_tick: Instant::now(),
        })
    }

    /// Returns the next item, or else what the work ends with.
    fn next(&mut self, py: Python<'_>) -> PyResult<Option<T>> {
        while let Some(pool) = &self.pool {
            if pool.is_inherited() {
                return Err(PyRuntimeError::new_err("this iterator belongs to the parent process"));
            }
            let message = self.receive(py);
            if let Ok(Message::End(outcome)) = message {
                self.pool.take().into_iter().for_each(|pool| pool.release(py));
                self.mailbox.deliver(py)?;
                return Ok(outcome?);
            }
            if let Err(error) = self.attend(py) {
                self.stop(py);
                return Err(error);
            }
            match message {
                Ok(Message::Item(item)) => return Ok(Some(item)),
                Err(RecvTimeoutError::Disconnected) => return Err(exception(Error::Cancelled)),
                _ => {}
            }
        }
        Ok(None)
    }

    fn receive(&self, py: Python<'_>) -> Result<Message<T>, RecvTimeoutError> {
        let messages = &self.messages;
        // Winning the interpreter's lock back can take milliseconds, so a ready item keeps it.
        let ready = locked(messages).try_recv();
        ready.or_else(|_| py.detach(|| locked(messages).recv_timeout(TICK)))
    }

    fn attend(&mut self, py: Python<'_>) -> PyResult<()> {
        py.check_signals()?;
        self.mailbox.deliver(py)?;
        if let Some(watcher) = &self.watcher
            && self.last_tick.elapsed() >= TICK
        {
            self.last_tick = Instant::now();
            watcher.call1(py, (self.mailbox.progress(),))?;
        }
        Ok(())
    }

    /// Cancels the work and waits a little for it to end. A second signal ends the wait.
    fn stop(&mut self, py: Python<'_>) {
        self.mailbox.cancel();
        let begun = Instant::now();
        while begun.elapsed() < self.stop_wait && py.check_signals().is_ok() {
            if let Ok(Message::End(_)) | Err(RecvTimeoutError::Disconnected) = self.receive(py) {
                break;
            }
        }
        self.pool = None;
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        if self.pool.is_some() {
            self.mailbox.cancel();
        }
    }
}

impl Run {
    /// Returns what `work` gives on the threads of this run.
    pub(crate) fn perform<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Options) -> Result<T, Failure> + Send + 'static,
    ) -> PyResult<T> {
        let options = self.options.clone();
        let value = Job::start(py, self, move |_| work(&options).map(Some))?.next(py)?;
        value.ok_or_else(|| exception(Error::Cancelled))
    }

    /// Returns the value that `work` finds, and keeps its report.
    pub(crate) fn answer<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Options) -> Result<Answer<T>, Error> + Send + 'static,
    ) -> PyResult<T> {
        self.answer_sized(py, false, work)
    }

    /// Does as [`answer`](Self::answer), but on the calling thread if the problem `is_tiny`, since
    /// waking another would take longer than the work.
    pub(crate) fn answer_sized<T: Send + 'static>(
        &self,
        py: Python<'_>,
        is_tiny: bool,
        work: impl FnOnce(&Options) -> Result<Answer<T>, Error> + Send + 'static,
    ) -> PyResult<T> {
        let is_long = matches!(self.accuracy, Accuracy::Digits(digits) if digits > FEW_DIGITS);
        let answer = if is_tiny && !is_long {
            let options = self.tiny_options();
            let outcome = py.detach(|| guarded(|| Ok(work(&options)?)));
            self.mailbox.deliver(py)?;
            outcome?
        } else {
            self.perform(py, |options| Ok(work(options)?))?
        };
        self.mailbox.conclude(answer.report);
        Ok(answer.value)
    }

    /// Starts `work`, which waits whenever a few of its items have not been read.
    pub(crate) fn stream(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Options, &Emit<'_>) -> Result<Report, Error> + Send + 'static,
    ) -> PyResult<Stream> {
        let (options, mailbox) = (self.options.clone(), Arc::clone(&self.mailbox));
        let job = Job::start(py, self, move |sender| {
            let unread = |_| io::ErrorKind::BrokenPipe.into();
            let emit = |item| sender.send(Message::Item(item)).map_err(unread);
            mailbox.conclude(work(&options, &emit)?);
            Ok(None)
        })?;
        Ok(Stream(job))
    }
}

/// What takes the items of a stream.
pub(crate) type Emit<'a> = dyn Fn(Numbers) -> io::Result<()> + 'a;

/// An iterator over the parts of a result, which are computed as they are read.
#[pyclass(module = "_linspace.native")]
pub(crate) struct Stream(Job<Numbers>);

#[pymethods]
impl Stream {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__(&mut self, py: Python<'_>) -> PyResult<Option<Numbers>> {
        self.0.next(py)
    }

    /// Cancels the work that remains.
    fn close(&mut self, py: Python<'_>) {
        if self.0.pool.as_ref().is_some_and(|pool| !pool.is_inherited()) {
            self.0.stop(py);
        }
    }
}
