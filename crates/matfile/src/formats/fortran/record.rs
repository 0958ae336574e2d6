//! The columns of the fields in one line (a record, to Fortran), and how a line is cut into them.

use std::ops::Range;

use super::descriptors::{Descriptor, FormatFlaw};
use super::real::Scaling;
use crate::fields::Fields;

/// The eight columns after this many may hold the sequence number of a card.
const CARD: usize = 72;

/// One numeric field of a line.
pub(super) struct Field {
    columns: Range<usize>,
    pub(super) scaling: Scaling,
}

/// The layout of one line. It has at least one field, and no two fields overlap.
#[derive(Default)]
pub(super) struct Record {
    /// The fields in the order in which they are read.
    pub(super) fields: Vec<Field>,
    /// The number of columns that the format reads or skips.
    width: usize,
    /// Whether the fields are read from left to right.
    is_ordered: bool,
    /// Whether the format skips any columns.
    has_gaps: bool,
}

/// The reason why a line cannot be cut into its fields.
pub(super) enum Misfit {
    /// Neither the columns nor the blanks give the right number of fields.
    Count,
    /// The columns and the blanks give different fields.
    Ambiguous,
}

impl Record {
    /// Lays out the lines of one pass over the `descriptors`. The scale factor outlasts the pass.
    pub(super) fn lay_out(
        descriptors: &[Descriptor],
        scale: &mut i32,
    ) -> Result<Vec<Self>, FormatFlaw> {
        let lines = descriptors.split(|descriptor| matches!(descriptor, Descriptor::NextRecord));
        lines.map(|line| Self::new(line, scale)).collect()
    }

    fn new(descriptors: &[Descriptor], scale: &mut i32) -> Result<Self, FormatFlaw> {
        let mut record = Self::default();
        let mut position = 0;
        for &descriptor in descriptors {
            position = match descriptor {
                Descriptor::Integer { width } => record.add(position, width, Scaling::default()),
                Descriptor::Real { width, decimals } => {
                    record.add(position, width, Scaling { decimals, scale: *scale })
                }
                Descriptor::Scale(power) => {
                    *scale = power;
                    position
                }
                Descriptor::Right(columns) => position.saturating_add(columns.into()),
                Descriptor::Left(columns) => position.saturating_sub(columns.into()),
                Descriptor::Column(column) => usize::from(column) - 1,
                Descriptor::NextRecord => position,
            };
            record.width = record.width.max(position);
        }
        let mut spans = Vec::from_iter(record.fields.iter().map(|field| &field.columns));
        record.is_ordered = spans.is_sorted_by_key(|span| span.start);
        spans.sort_unstable_by_key(|span| span.start);
        if spans.is_empty() {
            return Err(FormatFlaw::EmptyRecord);
        }
        if spans.array_windows().any(|[left, right]| left.end > right.start) {
            return Err(FormatFlaw::Overlap);
        }
        record.has_gaps = spans.iter().map(|span| span.len()).sum::<usize>() < record.width;
        Ok(record)
    }

    /// Adds a field, and returns the position after it.
    fn add(&mut self, start: usize, width: u16, scaling: Scaling) -> usize {
        let end = start.saturating_add(width.into());
        self.fields.push(Field { columns: start..end, scaling });
        end
    }

    /// Cuts a line into its first `count` fields, of which a blank one is empty.
    ///
    /// Not every writer keeps to its format, so blanks may part the fields as well as columns. If
    /// both ways succeed they agree, unless the format skips or reorders columns.
    pub(super) fn cut<'a>(&self, line: &'a [u8], count: usize) -> Result<Vec<&'a [u8]>, Misfit> {
        let length = line.trim_ascii_end().len();
        let has_card_number = self.width <= CARD && (CARD + 1..=CARD + 8).contains(&length);
        let by_columns =
            || self.by_columns(if has_card_number { &line[..CARD] } else { line }, count);
        let fields = if !self.is_ordered {
            by_columns()
        } else if has_card_number {
            by_columns().or_else(|| at_blanks(line, count))
        } else {
            match at_blanks(line, count) {
                Some(words) if self.has_gaps && by_columns().is_some_and(|cut| cut != words) => {
                    return Err(Misfit::Ambiguous);
                }
                words => words.or_else(by_columns),
            }
        };
        fields.ok_or(Misfit::Count)
    }

    /// Cuts by the columns, if each field holds at most one number and no number is left over.
    fn by_columns<'a>(&self, line: &'a [u8], count: usize) -> Option<Vec<&'a [u8]>> {
        let part = |columns: &Range<usize>| {
            line[columns.start.min(line.len())..columns.end.min(line.len())].trim_ascii()
        };
        let (used, unused) = self.fields.split_at(count);
        let is_spare_blank = part(&(self.width..usize::MAX)).is_empty()
            && unused.iter().all(|field| part(&field.columns).is_empty());
        // Fortran would pad a short line with blanks, but such a line may have been cut short.
        let is_written_blank = |field: &Field| {
            line.get(field.columns.clone()).is_some_and(|text| text.iter().all(|&b| b == b' '))
        };
        let text = |field: &Field| match part(&field.columns) {
            [] => is_written_blank(field).then_some(&line[..0]),
            text => is_one_number(text).then_some(text),
        };
        if is_spare_blank { used.iter().map(text).collect() } else { None }
    }
}

/// Cuts at blanks, if that gives `count` whole numbers.
fn at_blanks(line: &[u8], count: usize) -> Option<Vec<&[u8]>> {
    let words = Vec::from_iter(Fields::new(line).take(count + 1));
    (words.len() == count && !words.iter().any(|word| lacks_exponent(word))).then_some(words)
}

/// Whether `text` has no blank inside, other than in place of the sign of an exponent.
fn is_one_number(text: &[u8]) -> bool {
    let mut words = text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    let allowed = usize::from(words.next().is_some_and(lacks_exponent));
    words.count() <= allowed
}

/// Whether `word` ends with the letter of an exponent. Old compilers wrote a blank for its plus.
fn lacks_exponent(word: &[u8]) -> bool {
    matches!(word, [.., b'0'..=b'9' | b'.', b'E' | b'D' | b'e' | b'd'])
}
