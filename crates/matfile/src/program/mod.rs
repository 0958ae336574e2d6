//! What the formats of linear programs share: the reader's choices, and the conventions on bounds,
//! infinite values and notes.

pub(crate) mod bounds;
pub(crate) mod growth;
pub(crate) mod infinity;
pub(crate) mod notes;
mod reader;

use matvec_core::Program;

pub use self::reader::{Integers, ProgramReader};
use crate::file::Note;

/// A linear program that was read from a file.
#[derive(Debug)]
pub struct ProgramFile {
    pub(crate) program: Program,
    pub(crate) notes: Vec<Note>,
}

impl ProgramFile {
    /// The program.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// What the user should be told about how the file was read. Empty for a clean file.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }
}
