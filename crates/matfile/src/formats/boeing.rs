//! Harwell-Boeing and Rutherford-Boeing: a header of four or five lines, then the pointers to the
//! columns, the row indices and the values, each in a Fortran format.

use matvec_core::{Error, Scalar};

use super::fortran::{FormatFlaw, Fortran, List};
use crate::body::index;
use crate::entries::{Entries, Symmetry, dimension, entry_count};
use crate::error::{Cause, ErrorKind, Excerpt, Fault};
use crate::fields::Fields;
use crate::file::{Format, MatrixFile, Note};
use crate::lines::Lines;
use crate::number::count;

#[derive(Debug, thiserror::Error)]
pub(crate) enum BoeingCause {
    #[error("the matrix is {0}; export it assembled and with its values, as type RUA or RSA")]
    Type(&'static str),
    #[error(
        "{found} does not give the formats of the pointers, the indices and any values: {flaw}; \
         write them like `(16I5) (16I5) (4E20.12)`"
    )]
    Formats { found: Excerpt, flaw: FormatFlaw },
    #[error(
        "the file ends after {found} of its {count} {what}; it may have been cut short, otherwise \
         correct the header"
    )]
    CutShort { found: u64, count: u64, what: &'static str },
    #[error(
        "expected {expected} {what} but found {found}; correct the line, or the sizes and formats \
         in the header"
    )]
    Fields { expected: usize, what: &'static str, found: Excerpt },
    #[error(
        "{0} has text in columns that its format skips, which may belong to a number; align the \
         line, or correct the format"
    )]
    SkippedText(Excerpt),
    #[error(
        "this empty line may stand for values that are zero, or for nothing; write the zeros, or \
         remove the line"
    )]
    EmptyLine,
    #[error(
        "the column pointer {found} is out of order; pointers must rise from 1 to {last}, one \
         more than the declared entries"
    )]
    Pointer { found: Excerpt, last: u64 },
}

impl BoeingCause {
    pub(crate) fn kind(&self) -> ErrorKind {
        match self {
            Self::Type(_) => ErrorKind::Unsupported,
            Self::SkippedText(_) | Self::EmptyLine => ErrorKind::Ambiguous,
            _ => ErrorKind::Malformed,
        }
    }
}

/// Whether a title comes next, then a line of counts, then a type and sizes.
pub(super) fn is_next(lines: &mut Lines) -> Result<bool, Fault> {
    let are_counts =
        |fields: Fields| fields.clone().count() >= 3 && fields.map(count).all(|n| n.is_some());
    if skip_to_type(lines)?.is_none() {
        return Ok(false);
    }
    let mut fields = lines.fields();
    let has_sizes = fields.next().is_some() && are_counts(fields);
    // A table could have such a row, but no parenthesis at the start of the next.
    Ok(has_sizes && (!lines.advance_to_data()? || lines.text().contains(&b'(')))
}

/// Moves to the line of the type. Says whether the one before it counts lines of right-hand sides.
fn skip_to_type(lines: &mut Lines) -> Result<Option<bool>, Fault> {
    let mut counts = Vec::new();
    // A title may be blank.
    for _ in 0..3 {
        if !lines.advance_to_data()? {
            break;
        }
        if counts.len() >= 3 && lines.fields().next().and_then(type_code).is_some() {
            return Ok(Some(counts.get(4).is_some_and(|&lines| lines > 0)));
        }
        counts = lines.fields().take(5).map(count).collect::<Option<_>>().unwrap_or_default();
    }
    Ok(None)
}

/// A code such as `RUA`, in upper case: the field, the symmetry, and assembled or elemental.
fn type_code(field: &[u8]) -> Option<[u8; 3]> {
    let code = <[u8; 3]>::try_from(field).ok()?.map(|letter| letter.to_ascii_uppercase());
    (b"RCIPQ".contains(&code[0]) && b"SUHZR".contains(&code[1]) && b"AE".contains(&code[2]))
        .then_some(code)
}

pub(super) fn read(lines: &mut Lines, doubles: bool) -> Result<MatrixFile, Fault> {
    let has_right_hand_sides = skip_to_type(lines)?.ok_or(Cause::EndsBeforeSize)?;
    let size_line = lines.number();
    let (mut entries, declared, has_values) =
        type_line(lines).map_err(|cause| lines.fault(cause))?;
    entries.read_decimals(doubles);
    lines.advance_to_data()?;
    let (for_pointers, for_indices, for_values) =
        formats(lines.text(), has_values).map_err(|flaw| {
            lines.fault(BoeingCause::Formats { found: Excerpt::new(lines.text()), flaw }.into())
        })?;
    if has_right_hand_sides {
        lines.advance_to_data()?;
    }

    let pointers = read_pointers(lines, &for_pointers, entries.columns(), declared)?;
    let mut columns = (0..)
        .zip(pointers.array_windows())
        .flat_map(|(column, &[start, end])| (start..end).map(move |_| column));
    // The pointers span just the declared entries, so `columns` and `rows` last for them all.
    let mut position = |row: u32| (row as usize - 1, columns.next().unwrap_or_default());
    let mut rows = Vec::new();
    let indices = List { count: declared, what: "row indices", allows_blanks: false };
    let skipped_among_indices = for_indices.read(lines, indices, |item| {
        let row = index(item.text, "row", entries.rows())?;
        match has_values {
            true => push(&mut rows, row),
            false => entries.add(item.line, position(row), 1.into()),
        }
    })?;
    let mut notes = Vec::new();
    if let Some(format) = for_values {
        let mut rows = rows.into_iter();
        let (skipped_line, value_notes) = read_values(lines, &format, declared, |line, value| {
            entries.add(line, position(rows.next().unwrap_or(1)), value)
        })?;
        notes = value_notes;
        // If the line stood for zeros, right-hand sides have taken the place of the last values.
        if let Some(line) = skipped_line
            && has_right_hand_sides
            && skipped_among_indices.is_none()
        {
            return Err(Cause::from(BoeingCause::EmptyLine).at(line));
        }
    }
    // To the end in any case, where gzip has its checksum.
    while lines.advance_to_data()? {
        if !has_right_hand_sides {
            return Err(lines.fault(Cause::TooMany { declared, size_line }));
        }
    }
    notes.extend(has_right_hand_sides.then_some(Note::RightHandSidesSkipped));
    let mut file = entries.finish(Format::HarwellBoeing)?;
    file.notes.append(&mut notes);
    Ok(file)
}

/// An empty matrix of the declared size, the number of its entries, and whether they have values.
fn type_line(lines: &Lines) -> Result<(Entries, u64, bool), Cause> {
    let [code, rows, columns, count] = {
        let mut fields = lines.fields();
        std::array::from_fn(|_| fields.next().unwrap_or_default())
    };
    let code = type_code(code).unwrap_or_default();
    let symmetry = match code {
        [b'C', ..] => return Err(Cause::Complex),
        [_, _, b'E'] => return Err(BoeingCause::Type("a sum of elements").into()),
        [b'Q', ..] => return Err(BoeingCause::Type("a pattern whose values are elsewhere").into()),
        [b'P', b'Z', _] => {
            return Err(BoeingCause::Type("a skew pattern, which has no signs").into());
        }
        [_, b'S' | b'H', _] => Symmetry::Symmetric,
        [_, b'Z', _] => Symmetry::Skew,
        _ => Symmetry::General,
    };
    let entries =
        Entries::new((dimension(rows)?, dimension(columns)?), symmetry, Some(lines.number()))?;
    Ok((entries, entry_count(count)?, code[0] != b'P'))
}

/// Each format starts with a parenthesis and ends where that is closed.
fn formats(
    line: &[u8],
    has_values: bool,
) -> Result<(Fortran, Fortran, Option<Fortran>), FormatFlaw> {
    let mut depth = 0;
    let mut formats = line.split_inclusive(|&byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        byte == b')' && depth == 0
    });
    let mut next = || {
        let format = formats.next().filter(|format| format.ends_with(b")"));
        Fortran::parse(format.ok_or(FormatFlaw::Missing)?)
    };
    Ok((next()?, next()?, if has_values { Some(next()?) } else { None }))
}

/// Where each column starts, from 1, and where the last ends.
fn read_pointers(
    lines: &mut Lines,
    format: &Fortran,
    columns: usize,
    declared: u64,
) -> Result<Vec<u64>, Fault> {
    let mut pointers = Vec::new();
    let last = declared + 1;
    let list = List { count: columns as u64 + 1, what: "column pointers", allows_blanks: false };
    format.read(lines, list, |item| {
        let field = item.text;
        let least =
            if pointers.len() == columns { last } else { pointers.last().copied().unwrap_or(1) };
        let most = if pointers.is_empty() { 1 } else { last };
        let pointer = count(field).filter(|pointer| (least..=most).contains(pointer));
        push(
            &mut pointers,
            pointer.ok_or_else(|| BoeingCause::Pointer { found: Excerpt::new(field), last })?,
        )
    })?;
    Ok(pointers)
}

/// Calls `take` on each value and its line. Returns the first blank line that was skipped, and the
/// notes on how the values were read.
fn read_values(
    lines: &mut Lines,
    format: &Fortran,
    count: u64,
    mut take: impl FnMut(u64, Scalar) -> Result<(), Cause>,
) -> Result<(Option<u64>, Vec<Note>), Fault> {
    let mut implied_point = None;
    let mut blank_field = None;
    let list = List { count, what: "values", allows_blanks: true };
    let skipped_line = format.read(lines, list, |item| {
        let value = item.value()?;
        if item.text.is_empty() {
            blank_field.get_or_insert(Note::BlankField { line: item.line });
        } else if item.has_implied_point() && !value.is_zero() {
            implied_point = Some(Note::ImpliedPoint);
        }
        take(item.line, value)
    })?;
    Ok((skipped_line, implied_point.into_iter().chain(blank_field).collect()))
}

fn push<T>(list: &mut Vec<T>, item: T) -> Result<(), Cause> {
    list.try_reserve(1)
        .map_err(|_| Error::TooLarge("the matrix does not fit the memory".into()))?;
    list.push(item);
    Ok(())
}
