//! Reads lists of numbers in Fortran formats, such as `(16I5)` or `(1X,4(1PE12.4))`.
//!
//! `descriptors` parses a format, `record` lays out its lines and cuts them into fields, and `real`
//! gives the value of a field. This file follows the lines of a list.

mod descriptors;
mod real;
mod record;

use matvec_core::Scalar;

use self::descriptors::Descriptors;
pub(crate) use self::descriptors::FormatFlaw;
use self::real::Scaling;
use self::record::{Misfit, Record};
use super::BoeingCause;
use crate::error::{Cause, Excerpt, Fault};
use crate::lines::Lines;

/// A Fortran format, as the layouts of the lines that it reads.
pub(super) struct Fortran {
    /// The lines of the first pass over the format.
    first: Vec<Record>,
    /// The lines of every later pass, which starts at the point of reversion.
    repeated: Vec<Record>,
}

/// A list of numbers that is to be read.
#[derive(Clone, Copy)]
pub(super) struct List {
    pub(super) count: u64,
    /// The name of the numbers in messages, in the plural.
    pub(super) what: &'static str,
    /// Whether a field may be blank, which means zero.
    pub(super) allows_blanks: bool,
}

/// One field of a list, without the blanks around it.
pub(super) struct Item<'a> {
    pub(super) line: u64,
    pub(super) text: &'a [u8],
    scaling: Scaling,
}

impl Item<'_> {
    /// Returns the number that Fortran would read, but exactly.
    pub(super) fn value(&self) -> Result<Scalar, Cause> {
        self.scaling.value(self.text)
    }

    /// Whether the format supplies the decimal point.
    pub(super) fn has_implied_point(&self) -> bool {
        self.scaling.implies_point(self.text)
    }
}

impl Fortran {
    pub(super) fn parse(text: &[u8]) -> Result<Self, FormatFlaw> {
        let Descriptors { list, reversion } = Descriptors::parse(text)?;
        // Every pass ends with the same scale factor, so all passes after the first are alike.
        let mut scale = 0;
        let first = Record::lay_out(&list, &mut scale)?;
        let repeated = Record::lay_out(&list[reversion..], &mut scale)?;
        Ok(Self { first, repeated })
    }

    /// Calls `take` on each item of the `list`. Returns the first blank line that was skipped.
    pub(super) fn read(
        &self,
        lines: &mut Lines,
        list: List,
        mut take: impl FnMut(Item) -> Result<(), Cause>,
    ) -> Result<Option<u64>, Fault> {
        let List { count, what, allows_blanks } = list;
        let mut records = self.first.iter().chain(self.repeated.iter().cycle()).peekable();
        let mut found = 0;
        let mut skipped_line = None;
        while found < count
            && let Some(&record) = records.peek()
        {
            if !lines.advance()? {
                return Err(lines.fault(BoeingCause::CutShort { found, count, what }.into()));
            }
            let line = lines.number();
            let is_blank = lines.text().trim_ascii().is_empty();
            if !is_blank && lines.fields().next().is_none() {
                // The line holds only a comment.
                continue;
            }
            let expected = (count - found).min(record.fields.len() as u64) as usize;
            let excerpt = || Excerpt::new(lines.text());
            let texts = match record.cut(lines.text(), expected) {
                Ok(texts) if allows_blanks || texts.iter().all(|text| !text.is_empty()) => texts,
                _ if is_blank => {
                    skipped_line.get_or_insert(line);
                    continue;
                }
                Err(Misfit::Ambiguous) => {
                    return Err(lines.fault(BoeingCause::SkippedText(excerpt()).into()));
                }
                _ => {
                    let cause = BoeingCause::Fields { expected, what, found: excerpt() };
                    return Err(lines.fault(cause.into()));
                }
            };
            for (text, field) in texts.into_iter().zip(&record.fields) {
                take(Item { line, text, scaling: field.scaling })
                    .map_err(|cause| cause.at(line))?;
            }
            found += expected as u64;
            records.next();
        }
        Ok(skipped_line)
    }
}
