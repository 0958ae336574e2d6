//! The notes on an MPS file, in which one oddity may occur thousands of times.

use std::mem::discriminant;

use crate::file::Note;

/// The first note of each kind.
#[derive(Default)]
pub(super) struct Notes(Vec<Note>);

impl Notes {
    /// Keeps `note`, unless there is one of its kind already.
    pub(super) fn add(&mut self, note: Note) {
        if !self.0.iter().any(|other| discriminant(other) == discriminant(&note)) {
            self.0.push(note);
        }
    }

    pub(super) fn into_vec(self) -> Vec<Note> {
        self.0
    }
}
