//! Standard error: messages, and the progress bar when it is a terminal.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{env, thread};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use linspace::{Options, Progress};

use crate::names::printable;

/// A run shorter than this shows no bar, which would only flicker.
const DELAY: Duration = Duration::from_millis(100);
/// After this long, a run that has predicted nothing yet says what it is doing.
const SILENCE: Duration = Duration::from_secs(1);
const REFRESH: Duration = Duration::from_millis(250);
const STEPS: u64 = 1000;
const TEMPLATE: &str = "{prefix} [{bar:18}] {percent:>2}%, {wide_msg}";

enum Bar {
    NotYet,
    /// A line with the time so far stands in for the bar.
    Waiting(ProgressBar),
    Shown(ProgressBar),
    Ended,
}

/// There is one terminal, and the workers, the output and the Ctrl-C handler all reach it.
static BAR: Mutex<Bar> = Mutex::new(Bar::NotYet);
/// Whether the input has been read and the work has begun.
static HAS_BEGUN: AtomicBool = AtomicBool::new(false);

/// Writes a line. Unlike `eprintln!`, it does not panic when nobody is listening. The line
/// may hold the name of a file, or one from inside it.
pub(crate) fn say(line: impl Display) {
    let _ = io::stderr().write_all((printable(&line.to_string()) + "\n").as_bytes());
}

/// Writes a note from the work in hand, above the progress bar if one is shown.
pub(crate) fn note(text: &str) {
    let write = || say(format_args!("note: {text}"));
    match &*BAR.lock().unwrap_or_else(PoisonError::into_inner) {
        Bar::Waiting(shown) | Bar::Shown(shown) => shown.suspend(write),
        _ => write(),
    }
}

/// Shows what the command is doing from its first second on, even while the work predicts nothing.
pub(crate) fn watch() {
    if !io::stderr().is_terminal() {
        return;
    }
    let started = Instant::now();
    let keep_watch = move || {
        thread::sleep(SILENCE);
        while show_activity(started.elapsed()) {
            thread::sleep(REFRESH);
        }
    };
    // The run can do without this thread.
    drop(thread::Builder::new().spawn(keep_watch));
}

/// Redraws the line of progress, and returns whether there is still one to draw.
fn show_activity(elapsed: Duration) -> bool {
    let mut bar = BAR.lock().unwrap_or_else(PoisonError::into_inner);
    let has_begun = HAS_BEGUN.load(Relaxed);
    // The user may be typing the input.
    let may_be_typing =
        !has_begun && env::args_os().any(|word| word == "-") && io::stdin().is_terminal();
    if matches!(*bar, Bar::NotYet) && !may_be_typing {
        *bar = Bar::Waiting(ProgressBar::new(STEPS).with_style(style("{wide_msg}")));
    }
    match &*bar {
        Bar::Waiting(shown) => {
            let activity = if has_begun { "analysing the problem" } else { "reading the input" };
            shown.set_message(format!("{activity}, {} s so far", elapsed.as_secs()));
        }
        Bar::Shown(shown) => shown.tick(),
        Bar::NotYet => {}
        Bar::Ended => return false,
    }
    true
}

/// Makes the work that `options` govern show its progress, if there is a terminal to show it on.
pub(crate) fn with_progress(options: Options) -> Options {
    if !io::stderr().is_terminal() {
        return options;
    }
    HAS_BEGUN.store(true, Relaxed);
    let started = Instant::now();
    options.progress(move |progress| show(progress, started.elapsed()))
}

fn show(Progress { stage, fraction, .. }: Progress, elapsed: Duration) {
    let mut bar = BAR.lock().unwrap_or_else(PoisonError::into_inner);
    match &*bar {
        Bar::NotYet if elapsed >= DELAY => {
            *bar = Bar::Shown(ProgressBar::new(STEPS).with_style(style(TEMPLATE)));
        }
        Bar::Waiting(shown) => *bar = Bar::Shown(shown.clone().with_style(style(TEMPLATE))),
        _ => {}
    }
    if let Bar::Shown(shown) = &*bar {
        shown.set_prefix(in_plain_words(stage));
        shown.set_position((fraction * STEPS as f64) as u64);
        shown.set_message(time_left(fraction, elapsed));
    }
}

fn style(template: &str) -> ProgressStyle {
    let style = ProgressStyle::with_template(template).expect("the template is well formed");
    style.progress_chars("=> ")
}

/// Returns what the user is shown for a stage of the library.
fn in_plain_words(stage: &'static str) -> &'static str {
    match stage {
        "ordering" => "ordering the unknowns",
        "factoring" => "factoring the matrix",
        "factoring in higher precision" => "factoring with more digits",
        "eliminating without subtraction" => "eliminating the unknowns",
        "refining" => "improving the digits",
        "denominator" => "solving exactly, first pass",
        "lifting" => "solving exactly",
        "solving" | "columns" => "solving modulo primes",
        "determinant" => "computing the determinant",
        "sequence" | "block Wiedemann" => "multiplying by the matrix",
        "characteristic polynomial" => "computing the polynomial",
        "interior point" => "approaching the optimum",
        "bisecting" | "inverse powers" => "locating the values",
        "certifying" => "proving the error bounds",
        "vectors" => "computing the vectors",
        other => other,
    }
}

/// From the pace of the whole run. The bar's own estimate follows the latest steps, and would take
/// a revised prediction for a burst of speed.
fn time_left(fraction: f64, elapsed: Duration) -> String {
    let seconds = elapsed.as_secs_f64() * (1.0 - fraction) / fraction;
    match Duration::try_from_secs_f64(seconds.ceil()) {
        Ok(left) if fraction * STEPS as f64 >= 1.0 => format!("about {} left", HumanDuration(left)),
        _ => "starting".into(),
    }
}

/// Erases the bar for the rest of the run.
pub(crate) fn end_progress() {
    let mut bar = BAR.lock().unwrap_or_else(PoisonError::into_inner);
    if let Bar::Waiting(shown) | Bar::Shown(shown) = std::mem::replace(&mut *bar, Bar::Ended) {
        shown.finish_and_clear();
    }
}
