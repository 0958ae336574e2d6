//! Recognises a text format by its banner, or else by the first line that holds data.
//!
//! Each format has a file with a `read` function, which starts on the line that was recognised.

mod banner;
mod matrix_market;
mod sms;
mod triplets;
mod vector;

use crate::error::{Cause, Excerpt, Fault};
use crate::fields::is_keyword;
use crate::file::MatrixFile;
use crate::lines::Lines;
use crate::number::{self, count, looks_numeric};

pub(crate) fn read(lines: &mut Lines) -> Result<MatrixFile, Fault> {
    while lines.advance()? {
        if banner::is_banner(lines.text()) {
            return matrix_market::read(lines);
        }
        if lines.fields().next().is_some() {
            return read_without_banner(lines);
        }
    }
    Err(Cause::Empty.into())
}

fn read_without_banner(lines: &mut Lines) -> Result<MatrixFile, Fault> {
    let fields: Vec<&[u8]> = lines.fields().take(4).collect();
    let starts_with_size = fields.iter().take(2).all(|field| count(field).is_some());
    let line = Excerpt::new(lines.text());
    match fields[..] {
        [value] if looks_numeric(value) => vector::read_plain(lines),
        [_, columns] if starts_with_size && count(columns) == Some(1) => vector::read_sized(lines),
        [_, _] if starts_with_size => Err(lines.fault(Cause::UnknownOrder(line))),
        [_, _, last] if starts_with_size && sms::is_type_letter(last) => sms::read(lines),
        [_, _, last] if starts_with_size && count(last).is_some() => triplets::read(lines),
        [_, _, last] if starts_with_size && number::value(last).is_ok() => {
            Err(lines.fault(Cause::NoSizeLine(line)))
        }
        _ => {
            let unrecognised = lines.fault(Cause::Unrecognised(line));
            Err(foreign_format(lines)?.map_or(unrecognised, Fault::from))
        }
    }
}

/// Names a text format that is not read, from its first three lines.
fn foreign_format(lines: &mut Lines) -> Result<Option<Cause>, Fault> {
    for _ in 0..3 {
        let mut fields = lines.fields();
        match (fields.next(), fields.next()) {
            (Some(section), None) if is_keyword(section, "ROWS") => {
                let (what, remedy) = ("a linear program in MPS format", "solve it as one");
                return Ok(Some(Cause::Foreign { what, remedy }));
            }
            (Some(code), Some(rows)) if is_boeing_type(code) && count(rows).is_some() => {
                let what = "in Harwell-Boeing or Rutherford-Boeing format";
                return Ok(Some(Cause::Foreign { what, remedy: "convert it to Matrix Market" }));
            }
            _ => lines.advance()?,
        };
    }
    Ok(None)
}

/// A code such as `RUA`: the field, the symmetry, and assembled or elemental.
fn is_boeing_type(code: &[u8]) -> bool {
    matches!(
        code.to_ascii_lowercase()[..],
        [b'r' | b'c' | b'i' | b'p' | b'q', b's' | b'u' | b'h' | b'z' | b'r', b'a' | b'e']
    )
}
