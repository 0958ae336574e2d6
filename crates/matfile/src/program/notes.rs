//! The notes on a linear program, in which one oddity may occur thousands of times.

use std::mem::discriminant;

use matvec_core::Scalar;

use crate::file::Note;

/// The first note of each kind.
#[derive(Default)]
pub(crate) struct Notes(Vec<Note>);

impl Notes {
    /// Keeps `note`, unless there is one of its kind already.
    pub(crate) fn add(&mut self, note: Note) {
        if !self.0.iter().any(|other| discriminant(other) == discriminant(&note)) {
            self.0.push(note);
        }
    }

    /// Adds a note if the `terms` of a `row` have a column twice. Columns are given by position.
    pub(crate) fn add_repeats<'a>(
        &mut self,
        row: &str,
        terms: &[(usize, Scalar)],
        name_of: impl Fn(usize) -> &'a str,
    ) {
        let mut used = Vec::from_iter(terms.iter().map(|term| term.0));
        used.sort_unstable();
        if let Some(pair) = used.windows(2).find(|pair| pair[0] == pair[1]) {
            self.add(Note::TermsSummed { row: row.into(), column: name_of(pair[0]).into() });
        }
    }

    pub(crate) fn into_vec(self) -> Vec<Note> {
        self.0
    }
}
