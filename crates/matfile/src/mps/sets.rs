//! Picks the first set of right-hand sides, of ranges or of bounds, which alone counts.

use crate::decode::name;
use crate::file::Note;
use crate::program::notes::Notes;

/// The sets of one section that have been met so far.
#[derive(Default)]
pub(super) struct Sets {
    first: Option<Vec<u8>>,
    /// Whether the line before belongs to the first set.
    is_in_first: bool,
}

impl Sets {
    /// Whether a line of this `set` counts. If not, a note says so.
    ///
    /// A blank name at the start of a section is a name like any other. In a section that starts
    /// with a named set, a blank name continues the set of the line before.
    pub(super) fn counts(&mut self, set: &[u8], notes: &mut Notes) -> bool {
        if self.first.get_or_insert_with(|| set.to_vec()) == set {
            self.is_in_first = true;
        } else if !set.is_empty() {
            self.is_in_first = false;
            notes.add(Note::SetIgnored { set: name(set) });
        }
        self.is_in_first
    }
}
