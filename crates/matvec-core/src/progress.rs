//! How far a run has come.

use std::sync::Mutex;

/// How far a run has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done, in a word or two.
    pub stage: &'static str,
    /// The share of the predicted work that is done, from 0 to 1. It jumps when the prediction is
    /// revised, mostly forwards, since predictions start from upper bounds.
    pub fraction: f64,
}

/// Counts work against a prediction, and says when there is news.
#[derive(Debug, Default)]
pub(crate) struct Meter(Mutex<State>);

#[derive(Debug, Default)]
struct State {
    stage: &'static str,
    done: f64,
    total: f64,
    announced: f64,
}

impl Meter {
    pub(crate) fn restart(&self) {
        if let Ok(mut state) = self.0.lock() {
            *state = State::default();
        }
    }

    pub(crate) fn expect(&self, stage: &'static str, remaining: f64) {
        if let Ok(mut state) = self.0.lock() {
            *state = State { stage, total: state.done + remaining, announced: -1.0, ..*state };
        }
    }

    /// The progress, if it has moved by a thousandth or the stage is new. There is none before
    /// the first prediction.
    pub(crate) fn advance(&self, work: f64) -> Option<Progress> {
        let mut state = self.0.lock().ok()?;
        if state.stage.is_empty() {
            return None;
        }
        state.done += work;
        let fraction = (state.done / state.total).min(1.0);
        (fraction >= state.announced + 1e-3).then(|| {
            state.announced = fraction;
            Progress { stage: state.stage, fraction }
        })
    }
}
