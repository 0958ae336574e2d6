//! The options that commands share, and the library [`Options`] that they stand for.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, value_parser};
use linspace::files::Field;
use linspace::plumbing::{METHODS, useful_threads};
use linspace::{Accuracy, Budget, Error, Method, Options};

use crate::long_run::LongRun;
use crate::{console, job};

/// What every command takes.
#[derive(Args)]
#[command(next_help_heading = "Options of every command")]
pub(crate) struct Common {
    /// Limit the working memory: `linear`, a size such as 64M or 2G, or `auto`, which takes up to
    /// half of the free memory when that is much faster
    #[arg(long, global = true, value_name = "SIZE", default_value = "auto")]
    memory: Budget,
    /// Force a route; all give the same answer
    #[arg(long, global = true, default_value = "auto", value_parser = method_parser())]
    pub(crate) method: Method,
    /// Work on at most N threads [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = value_parser!(u16).range(..=4096))]
    threads: Option<u16>,
    /// Fix the random choices [default: from the operating system]
    #[arg(long, global = true, value_name = "N")]
    seed: Option<u64>,
    /// Take each decimal in the input as the nearest double, as in the program that printed it
    #[arg(long, global = true)]
    pub(crate) doubles: bool,
    /// Work on the transpose of the matrix, as for a left nullspace or a system of rows
    #[arg(long, global = true)]
    pub(crate) transpose: bool,
    /// Show no progress bar and no report
    #[arg(short, long, global = true)]
    pub(crate) quiet: bool,
    /// Write the result and its report as JSON, with numbers as strings
    #[arg(long, global = true)]
    pub(crate) json: bool,
    /// Write the result to FILE, whole or not at all; as Matrix Market if the name ends in .mtx,
    /// and for NumPy if in .npy
    #[arg(short, long, global = true, value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) long_run: LongRun,
}

impl Common {
    /// Starts the threads, with the calling one among them. A caller from outside would sleep
    /// through each parallel section, and waking can take longer than a section does.
    pub(crate) fn start_threads(&self) -> Result<(), Error> {
        let threads = useful_threads(self.threads.unwrap_or(0).into());
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread();
        pool.build_global().map_err(|e| Error::System(format!("cannot start the threads: {e}")))
    }

    /// Call it when the work is about to begin: the progress bar's clock starts here.
    pub(crate) fn options(&self) -> Options {
        let mut options = Options::new().memory(self.memory).method(self.method);
        if let Some(seed) = self.seed {
            options = options.seed(seed);
        }
        if job::is_first() {
            options = options.notes(console::note);
        }
        if self.shows_progress() { console::with_progress(options) } else { options }
    }

    pub(crate) fn shows_progress(&self) -> bool {
        !self.quiet && job::is_first()
    }
}

fn method_parser() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(METHODS.iter().map(Method::to_string)).try_map(|name| {
        METHODS.iter().copied().find(|method| method.to_string() == name).ok_or("no such route")
    })
}

/// What the commands take whose answers can be rounded.
#[derive(Args)]
pub(crate) struct Precision {
    /// Print D significant digits of each entry, all of them correct
    #[arg(long, value_name = "D", default_value_t = 17)]
    #[arg(value_parser = value_parser!(u64).range(1..))]
    digits: u64,
    /// Print each entry as an integer or a fraction in lowest terms
    #[arg(long, conflicts_with = "digits")]
    exact: bool,
}

impl Precision {
    pub(crate) fn apply(&self, options: Options) -> Options {
        if self.exact { options.exact() } else { options.digits(self.digits) }
    }

    pub(crate) fn accuracy(&self) -> Accuracy {
        if self.exact { Accuracy::Exact } else { Accuracy::Digits(self.digits) }
    }

    /// Only fractions are worth spelling on other threads. Their text waits outside the budget, so
    /// a stated budget allows none.
    pub(crate) fn spelling_threads(&self, common: &Common) -> usize {
        let is_spread = self.exact && common.memory == Budget::Auto && job::is_first();
        if is_spread { rayon::current_num_threads() } else { 0 }
    }

    pub(crate) fn field(&self) -> Field {
        if self.exact { Field::Rational } else { Field::Real }
    }
}
