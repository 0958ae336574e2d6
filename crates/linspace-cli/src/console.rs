//! Standard error: messages, and the progress bar when it is a terminal.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use linspace::{Options, Progress};

use crate::names::printable;

/// A run shorter than this shows no bar, which would only flicker.
const DELAY: Duration = Duration::from_millis(100);
const STEPS: u64 = 1000;
const TEMPLATE: &str = "{prefix} [{bar:24}] {percent:>2}%, {wide_msg}";

enum Bar {
    NotYet,
    Shown(ProgressBar),
    Ended,
}

/// There is one terminal, and the workers, the output and the Ctrl-C handler all reach it.
static BAR: Mutex<Bar> = Mutex::new(Bar::NotYet);

/// Writes a line. Unlike `eprintln!`, it does not panic when nobody is listening. The line
/// may hold the name of a file, or one from inside it.
pub(crate) fn say(line: impl Display) {
    let _ = io::stderr().write_all((printable(&line.to_string()) + "\n").as_bytes());
}

/// Writes a note from the work in hand, above the progress bar if one is shown.
pub(crate) fn note(text: &str) {
    let write = || say(format_args!("note: {text}"));
    match &*BAR.lock().unwrap_or_else(PoisonError::into_inner) {
        Bar::Shown(shown) => shown.suspend(write),
        _ => write(),
    }
}

/// Makes the work that `options` govern show its progress, if there is a terminal to show it on.
pub(crate) fn with_progress(options: Options) -> Options {
    if !io::stderr().is_terminal() {
        return options;
    }
    let started = Instant::now();
    options.progress(move |progress| show(progress, started.elapsed()))
}

fn show(Progress { stage, fraction, .. }: Progress, elapsed: Duration) {
    let mut bar = BAR.lock().unwrap_or_else(PoisonError::into_inner);
    if matches!(*bar, Bar::NotYet) && elapsed >= DELAY {
        let style = ProgressStyle::with_template(TEMPLATE).expect("the template is well formed");
        *bar = Bar::Shown(ProgressBar::new(STEPS).with_style(style.progress_chars("=> ")));
    }
    if let Bar::Shown(shown) = &*bar {
        shown.set_prefix(stage);
        shown.set_position((fraction * STEPS as f64) as u64);
        shown.set_message(time_left(fraction, elapsed));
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
    if let Bar::Shown(shown) = std::mem::replace(&mut *bar, Bar::Ended) {
        shown.finish_and_clear();
    }
}
