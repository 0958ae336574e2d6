//! Settles whether the objective is minimised or maximised.

use matvec_core::Sense;

use super::model::unknown;
use crate::error::Cause;
use crate::file::Note;
use crate::program::notes::Notes;

/// PuLP records the sense only in a comment that starts like this.
const COMMENT: &[u8] = b"*SENSE:";

/// What each source says about the sense, from the strongest to the weakest.
pub(super) struct SenseSources {
    caller: Option<Sense>,
    section: Option<Sense>,
    /// The sense in a comment, and the line of that comment.
    comment: Option<(Sense, u64)>,
}

impl SenseSources {
    pub(super) fn new(caller: Option<Sense>) -> Self {
        Self { caller, section: None, comment: None }
    }

    /// Takes the word of an OBJSENSE section.
    pub(super) fn take_section(&mut self, word: &[u8]) -> Result<(), Cause> {
        let sense = parse(word).ok_or_else(|| unknown("objective sense", word, "MIN or MAX"))?;
        self.section = Some(sense);
        Ok(())
    }

    /// Takes the sense from a comment, if it gives one.
    pub(super) fn take_comment(&mut self, text: &[u8], line: u64) {
        if let Some((start, word)) = text.split_at_checked(COMMENT.len())
            && start.eq_ignore_ascii_case(COMMENT)
            && let Some(sense) = super::cards::words(word).first().and_then(|word| parse(word))
        {
            self.comment = Some((sense, line));
        }
    }

    /// Returns the sense. A note tells of a comment that changes it or that is overruled.
    pub(super) fn settle(&self, notes: &mut Notes) -> Sense {
        if let Some(sense) = self.caller {
            return sense;
        }
        let without_comment = self.section.unwrap_or(Sense::Minimize);
        match self.comment {
            Some((sense, line)) if sense != without_comment => {
                notes.add(Note::SenseComment { line, is_followed: self.section.is_none() });
                self.section.unwrap_or(sense)
            }
            _ => without_comment,
        }
    }
}

fn parse(word: &[u8]) -> Option<Sense> {
    match &word.to_ascii_uppercase()[..] {
        b"MIN" | b"MINIMIZE" | b"MINIMISE" => Some(Sense::Minimize),
        b"MAX" | b"MAXIMIZE" | b"MAXIMISE" => Some(Sense::Maximize),
        _ => None,
    }
}
