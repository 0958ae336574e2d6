//! The entries of a band of consecutive rows, which is small enough to be sorted within the cache.

use crate::Scalar;

/// An entry in 16 bytes: `significand` × 10^`exponent`, or else an index into the band's `others`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Packed {
    pub(crate) significand: i64,
    pub(crate) column: u32,
    /// Counted from the first row of the band.
    row: u16,
    pub(crate) exponent: i16,
}

impl Packed {
    /// The exponent that marks an index. It is the least, so no test for small ones lets it pass.
    const OTHER: i16 = i16::MIN;

    fn position(&self) -> u64 {
        u64::from(self.row) << 32 | u64::from(self.column)
    }
}

/// The entries of one row, by ascending column.
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    pub(crate) entries: &'a [Packed],
    others: &'a [Scalar],
}

impl Row<'_> {
    /// Each column with its value.
    pub(crate) fn values(self) -> impl Iterator<Item = (u32, Scalar)> {
        self.entries.iter().map(move |&Packed { significand, column, exponent, .. }| match exponent
        {
            Packed::OTHER => (column, self.others[significand as usize].clone()),
            _ => (column, Scalar::decimal(significand, exponent.into())),
        })
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Band {
    entries: Vec<Packed>,
    /// The values that are not short decimals.
    others: Vec<Scalar>,
}

impl Band {
    /// Nothing if the memory cannot be had.
    #[inline(always)]
    pub(super) fn push(&mut self, row: u16, column: u32, value: Scalar) -> Option<()> {
        let (significand, exponent) = match value.as_decimal() {
            Some((significand, exponent)) if exponent.unsigned_abs() <= i16::MAX as u32 => {
                (significand, exponent as i16)
            }
            _ => {
                self.others.try_reserve(1).ok()?;
                self.others.push(value);
                (self.others.len() as i64 - 1, Packed::OTHER)
            }
        };
        self.entries.try_reserve(1).ok()?;
        self.entries.push(Packed { significand, column, row, exponent });
        Some(())
    }

    /// Sorts by position. If some repeat: how many entries do, and the first such row and column.
    pub(super) fn sort(&mut self, scratch: &mut Vec<Packed>) -> Option<(usize, usize, usize)> {
        if self.entries.is_sorted_by(|a, b| a.position() < b.position()) {
            return None;
        }
        if self.entries.is_sorted_by_key(|entry| entry.row) || self.group_by_row(scratch).is_some()
        {
            for row in self.entries.chunk_by_mut(|a, b| a.row == b.row) {
                row.sort_unstable_by_key(|entry| entry.column);
            }
        } else {
            self.entries.sort_unstable_by_key(Packed::position);
        }
        let mut repeats =
            self.entries.array_windows().filter(|[a, b]| a.position() == b.position());
        let [first, _] = repeats.next()?;
        Some((1 + repeats.count(), first.row.into(), first.column as usize))
    }

    /// A counting sort, if it pays and the memory can be had. It is stable, so entries that came
    /// column by column, as in most files, need no more sorting.
    fn group_by_row(&mut self, scratch: &mut Vec<Packed>) -> Option<()> {
        let rows = 1 + usize::from(self.entries.iter().map(|entry| entry.row).max()?);
        if rows > self.entries.len() {
            return None;
        }
        scratch.clear();
        scratch.try_reserve(self.entries.len()).ok()?;
        scratch.extend_from_slice(&self.entries);
        let mut next = vec![0; rows];
        scratch.iter().for_each(|entry| next[usize::from(entry.row)] += 1);
        next.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        for entry in scratch {
            let place = &mut next[usize::from(entry.row)];
            self.entries[*place] = *entry;
            *place += 1;
        }
        Some(())
    }

    /// The first `count` rows of a sorted band.
    pub(super) fn rows(&self, count: usize) -> impl Iterator<Item = Row<'_>> {
        let mut rest = self.entries.as_slice();
        (0..count).map(move |row| {
            let length = rest.iter().take_while(|entry| usize::from(entry.row) == row).count();
            let entries;
            (entries, rest) = rest.split_at(length);
            Row { entries, others: &self.others }
        })
    }
}
