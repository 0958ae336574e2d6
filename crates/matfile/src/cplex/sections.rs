//! The headers of the sections, in each of their spellings.

use matvec_core::Sense;

use super::tokens::{name_length, skip_blanks};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Section {
    Objective(Sense),
    Constraints,
    Bounds,
    Generals,
    Binaries,
    /// A section of a program that is not linear, with what it holds. An empty one is harmless.
    Refused(&'static str),
    End,
}

/// A spelling comes before any other that is its beginning.
const HEADERS: [(&[&str], Section); 13] = [
    (
        &["minimize multi-objectives", "maximize multi-objectives"],
        Section::Refused("several objectives"),
    ),
    (&["general constraints", "gencons", "genconstrs"], Section::Refused("general constraints")),
    (&["lazy constraints", "user cuts"], Section::Refused("lazy constraints or cuts")),
    (&["semi-continuous", "semis", "semi"], Section::Refused("semi-continuous variables")),
    (&["sos"], Section::Refused("special ordered sets")),
    (&["pwlobj", "pwl"], Section::Refused("piecewise linear terms")),
    (&["minimize", "minimise", "minimum", "min"], Section::Objective(Sense::Minimize)),
    (&["maximize", "maximise", "maximum", "max"], Section::Objective(Sense::Maximize)),
    (&["subject to", "such that", "s.t.", "st.", "st"], Section::Constraints),
    (&["bounds", "bound"], Section::Bounds),
    (&["generals", "general", "gen", "integers", "integer", "int"], Section::Generals),
    (&["binaries", "binary", "bin"], Section::Binaries),
    (&["end"], Section::End),
];

/// Returns the section whose header `text` starts with, and the text after that header.
pub(super) fn split_header(text: &[u8]) -> Option<(Section, &[u8])> {
    HEADERS.iter().find_map(|(spellings, section)| {
        Some((*section, spellings.iter().find_map(|words| strip_words(text, words))?))
    })
}

/// Returns what follows the `words`, in any letter case, at the start of `text`.
pub(super) fn strip_words<'a>(text: &'a [u8], words: &str) -> Option<&'a [u8]> {
    if !text.first()?.eq_ignore_ascii_case(words.as_bytes().first()?) {
        return None;
    }
    words.split(' ').try_fold(text, |text, word| {
        let (start, rest) = skip_blanks(text).split_at_checked(word.len())?;
        (start.eq_ignore_ascii_case(word.as_bytes()) && name_length(rest) == 0).then_some(rest)
    })
}
