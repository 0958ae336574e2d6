//! Linear programs in MPS format, fixed or free.
//!
//! `cards` offers the ways to cut a line into fields, `model` takes the first that makes sense,
//! and `assemble` makes the program. The conventions on which solvers differ are in `bounds`,
//! `sense` and `sets`. This file follows the sections.

mod assemble;
mod bounds;
mod cards;
mod fault;
mod model;
mod sense;
mod sets;

pub(crate) use self::fault::MpsCause;
use self::model::{Model, Section};
use crate::error::{Cause, Excerpt, Fault};
use crate::file::{Format, MatrixFile, Note};
use crate::lines::Lines;
use crate::number::looks_numeric;
use crate::program::growth::Exponents;
use crate::program::{Integers, ProgramFile, ProgramReader};

/// Sections of programs that are not linear, and what each holds. An empty one is harmless.
const REFUSED: [(&str, &str); 11] = [
    ("QUADOBJ", "a quadratic objective"),
    ("QMATRIX", "a quadratic objective"),
    ("QSECTION", "quadratic terms"),
    ("QCMATRIX", "a quadratic constraint"),
    ("CSECTION", "a conic constraint"),
    ("SOS", "special ordered sets"),
    ("SETS", "special ordered sets"),
    ("INDICATORS", "indicator constraints"),
    ("GENCONS", "general constraints"),
    ("PWLOBJ", "a piecewise linear objective"),
    ("LAZYCONS", "lazy constraints"),
];

const SECTIONS: [(&str, Section); 12] = [
    ("NAME", Section::Name),
    ("OBJSENSE", Section::Sense),
    ("OBJSENCE", Section::Sense),
    ("OBJNAME", Section::Objective),
    ("REFROW", Section::ReferenceRow),
    ("ROWS", Section::Rows),
    ("COLUMNS", Section::Columns),
    ("RHS", Section::RightHandSide),
    ("RANGES", Section::Ranges),
    ("BOUNDS", Section::Bounds),
    ("ENDATA", Section::End),
    ("ENDDATA", Section::End),
];

/// Whether the lines to come start as MPS does: with its sections in order, up to `ROWS`.
pub(crate) fn is_next(lines: &mut Lines<'_>) -> Result<bool, Fault> {
    let mut is_first = true;
    while lines.advance()? {
        let (line, words) = (lines.text(), cards::words(lines.text()));
        if words.is_empty() || line.starts_with(b"*") {
            continue;
        }
        match SECTIONS.iter().find(|section| is_header(line, &words, section.0)) {
            Some((_, Section::Rows)) if words.len() == 1 => {
                return Ok(
                    lines.advance_to_data()? && !lines.fields().next().is_some_and(looks_numeric)
                );
            }
            None if is_first => break,
            _ => is_first = false,
        }
    }
    Ok(false)
}

/// The matrix of a program's constraints.
pub(crate) fn read_matrix(lines: &mut Lines<'_>, doubles: bool) -> Result<MatrixFile, Fault> {
    let reader = ProgramReader::new(Integers::Relax).doubles(doubles);
    let ProgramFile { program, mut notes } = read(lines, &reader)?;
    notes.retain(|note| {
        matches!(note, Note::TermsSummed { .. } | Note::RowIgnored { .. } | Note::MayBeDoubles)
    });
    notes.push(Note::ConstraintsOnly);
    Ok(MatrixFile { matrix: program.matrix().clone(), format: Format::Mps, notes })
}

pub(crate) fn read(lines: &mut Lines<'_>, reader: &ProgramReader) -> Result<ProgramFile, Fault> {
    let mut model = Model::new(reader);
    let mut section = Section::Name;
    let mut exponents = Exponents::default();
    // The error for a section that is not linear, which waits to see if that section is empty.
    let mut refusal = None;
    while lines.advance()? {
        let line = lines.text();
        let words = cards::words(line);
        model.line = lines.number();
        if words.is_empty() || line.starts_with(b"*") {
            if section < Section::Rows {
                model.sense.take_comment(line, lines.number());
            }
            continue;
        }
        let is = |keyword: &str| is_header(line, &words, keyword);
        if let Some(&(name, what)) = REFUSED.iter().find(|refused| is(refused.0)) {
            refusal = Some(lines.fault(MpsCause::NotLinear { name, what }.into()));
            continue;
        }
        let header = SECTIONS.iter().find(|section| is(section.0)).map(|section| section.1);
        // Only a keyword that stands alone cannot be a line of that section.
        if let Some(fault) = refusal.take()
            && (header.is_none() || words.len() > 1 || section == Section::End)
        {
            return Err(fault);
        }
        let outcome = if let Some(next) = header {
            // Some writers put a quadratic part after the end, under a name of its own.
            let is_after_end = section == Section::End;
            section = if is_after_end { Section::End } else { next };
            match next {
                Section::Name => Ok(()),
                _ if is_after_end => Err(MpsCause::AfterEnd.into()),
                Section::Sense | Section::Objective if words.len() > 1 => {
                    model.take(section, &words[1..2])
                }
                _ => Ok(()),
            }
        } else if words.len() == 1 && line.starts_with(words[0]) && section > Section::Objective {
            Err(MpsCause::UnknownSection(Excerpt::new(line)).into())
        } else {
            exponents.count(&words).and_then(|()| model.take_line(section, line, &words))
        };
        outcome.map_err(|cause| lines.fault(cause))?;
    }
    if let Some(fault) = refusal {
        return Err(fault);
    }
    match section {
        Section::End => model.finish().map(|(program, notes)| ProgramFile { program, notes }),
        _ if lines.number() == 0 => Err(Cause::Empty.into()),
        _ => Err(lines.fault(MpsCause::NoEnd.into())),
    }
}

/// A keyword may also name a column or a set, but a line of data that starts with one is indented
/// or has more than two fields.
fn is_header(line: &[u8], words: &[&[u8]], keyword: &str) -> bool {
    let is_short = words.len() <= 2 || matches!(words[1], [b'$', ..] | b"*") || keyword == "NAME";
    words[0].eq_ignore_ascii_case(keyword.as_bytes())
        && (words.len() == 1 || line.starts_with(words[0]) && is_short)
}
