//! Tells the formats without a banner from a table, by the first 64 KiB or so of the file.
//!
//! A damaged file of triplets must not pass for a table of three columns. So whatever looks more
//! like triplets than not is read as triplets, and is refused if it is not.

use std::collections::HashSet;

use super::{banner, sms};
use crate::error::Fault;
use crate::lines::Lines;
use crate::number::count;

/// Up to this many lines of three numbers are too few to show that they are entries.
const SQUARE: usize = 3;

pub(super) enum Kind {
    Sms,
    Triplets,
    SizedVector,
    Table,
    TextAboveBanner,
    /// Triplets without their size line.
    EntriesAlone,
    /// `rows columns`, then one value a line.
    ArrayAlone,
}

/// A line of data: how many fields it has, and the first three where they are whole numbers.
struct Line {
    fields: usize,
    counts: [Option<u64>; 3],
}

impl Line {
    fn position(&self) -> Option<(u64, u64)> {
        self.counts[0].zip(self.counts[1])
    }
}

#[derive(Default)]
pub(super) struct Outline {
    lines: Vec<Line>,
    is_whole: bool,
    has_banner: bool,
    has_type_letter: bool,
}

impl Outline {
    pub(super) fn of(lines: &mut Lines) -> Result<Self, Fault> {
        let (mut preview, is_whole) = lines.preview()?;
        let mut outline = Self { is_whole, ..Self::default() };
        while preview.advance()? {
            outline.has_banner |= banner::is_banner(preview.text());
            let mut fields = preview.fields();
            let first: [_; 3] = std::array::from_fn(|_| fields.next());
            if outline.lines.is_empty() {
                outline.has_type_letter = first[2].is_some_and(sms::is_type_letter);
            }
            if first[0].is_some() {
                let counts = first.map(|field| count(field?));
                outline.lines.push(Line { fields: preview.fields().take(4).count(), counts });
            }
        }
        Ok(outline)
    }

    pub(super) fn kind(&self) -> Kind {
        let Some((first, rest)) = self.lines.split_first() else { return Kind::Table };
        let has_lone_values = rest.first().is_some_and(|line| line.fields == 1);
        match (first.fields, first.counts) {
            _ if self.has_banner => Kind::TextAboveBanner,
            (3, [Some(_), Some(_), _]) if self.has_type_letter => Kind::Sms,
            (2, [Some(_), Some(1), _]) if has_lone_values => Kind::SizedVector,
            (2, [Some(_), Some(_), _]) if has_lone_values => Kind::ArrayAlone,
            (3, [Some(rows), Some(columns), Some(entries)])
                if self.fits(rows, columns, entries) =>
            {
                Kind::Triplets
            }
            _ if self.lines.iter().all(|line| line.fields == 3)
                && are_positions(self.lines.iter().map(Line::position)) =>
            {
                Kind::EntriesAlone
            }
            _ => Kind::Table,
        }
    }

    /// Whether the lines after the first look like the entries of such a matrix, if damaged.
    fn fits(&self, rows: u64, columns: u64, entries: u64) -> bool {
        let rest = &self.lines[1..];
        let positions = || rest.iter().filter_map(Line::position);
        let inside = positions().filter(|&(row, column)| row <= rows && column <= columns).count();
        let is_mostly_inside = 2 * inside > rest.len();
        let is_counted = self.is_whole && entries == rest.len() as u64;
        if is_counted && entries > 0 && positions().count() == rest.len() {
            return is_mostly_inside || rows == columns;
        }
        let is_square_table =
            self.lines.len() == SQUARE && rest.iter().all(|line| line.fields == 3);
        is_mostly_inside && !(is_square_table && (rows != columns || entries == 0))
    }
}

/// Whether pairs of cells look like the positions of entries: all whole, all different, and not
/// along one row or column.
pub(super) fn are_positions(pairs: impl Iterator<Item = Option<(u64, u64)>>) -> bool {
    let Some(pairs) = pairs.collect::<Option<Vec<_>>>() else { return false };
    pairs.len() > SQUARE
        && pairs.iter().any(|pair| pair.0 != pairs[0].0)
        && pairs.iter().any(|pair| pair.1 != pairs[0].1)
        && pairs.iter().collect::<HashSet<_>>().len() == pairs.len()
}
