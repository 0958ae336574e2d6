//! How a [`LimbMatrix`] grows: by a row, or by the rows of another.

use super::pages::ask_for_huge_pages;
use super::{LimbMatrix, Span};
use crate::{LIMB_BITS, ToLimbs};

impl LimbMatrix {
    /// Makes room for more rows and entries, if the memory can be had.
    pub fn try_reserve(&mut self, rows: usize, entries: usize) -> bool {
        let has_room = self.rows.try_reserve_exact(rows).is_ok()
            && self.limbs.try_reserve_exact(entries).is_ok();
        // A dense matrix has hardly any indices, and a sparse one as many as limbs.
        if has_room
            && !self.is_dense(entries / rows.max(1))
            && self.indices.try_reserve_exact(entries).is_ok()
        {
            ask_for_huge_pages(&mut self.indices);
        }
        ask_for_huge_pages(&mut self.rows);
        ask_for_huge_pages(&mut self.limbs);
        has_room
    }

    /// Appends a row of nonzero (column, value) pairs. Returns `false`, and appends nothing, if
    /// the matrix could pass 2³² limbs or the memory for them cannot be had.
    ///
    /// # Panics
    /// If the columns do not ascend or are out of range.
    #[must_use]
    pub fn push_row(&mut self, entries: &[(u32, impl ToLimbs)]) -> bool {
        self.check_columns(entries);
        let lengths = entries.iter().map(|(_, value)| value.limbs().len().max(1));
        let (terms, planes) = lengths.fold((0, 1), |(sum, most), n| (sum + n, n.max(most)));
        let is_dense = planes == 1 && self.is_dense(entries.len());
        let terms = if is_dense { self.columns } else { terms };
        if !self.make_room(terms, terms, planes - 1) {
            return false;
        }
        let low = entries.iter().map(|(j, value)| (*j, value.limbs().next().unwrap_or(0.0)));
        let span = if planes > 1 {
            let span = self.push_plane(low);
            self.push_upper_planes(entries);
            Span { norm: f32::INFINITY, ..span }
        } else if is_dense {
            let mut low = low.peekable();
            let all = 0..self.columns as u32;
            self.push_plane(all.map(|j| low.next_if(|term| term.0 == j).unwrap_or((j, 0.0))))
        } else {
            self.push_plane(low)
        };
        self.close_row(span);
        true
    }

    /// As [`push_row`](Self::push_row), and several times as fast.
    #[must_use]
    pub fn push_narrow_row(&mut self, entries: &[(u32, i128)]) -> bool {
        let bits = entries.iter().fold(1, |bits, entry| bits | entry.1.unsigned_abs()).ilog2() + 1;
        let (length, planes) = (entries.len(), bits.div_ceil(LIMB_BITS) as usize);
        if planes == 1 && length < self.columns && self.is_dense(length) {
            return self.push_row(entries);
        }
        self.check_columns(entries);
        if !self.make_room(planes * length, planes * length, planes - 1) {
            return false;
        }
        let starts = self.lengths();
        self.indices.extend(entries.iter().map(|entry| entry.0));
        if planes == 1 {
            self.limbs.extend(entries.iter().map(|entry| entry.1 as i64 as f64));
            let span = self.close_plane(starts);
            self.close_row(span);
            return true;
        }
        self.limbs.extend(entries.iter().map(|entry| limb(entry.1, 0) as f64));
        let span = self.close_plane(starts);
        self.push_narrow_plane::<1>(entries);
        if planes > 2 {
            self.push_narrow_plane::<2>(entries);
        }
        self.close_row(Span { norm: f32::INFINITY, ..span });
        true
    }

    /// As [`push_row`](Self::push_row), for nonzero integers of one limb each, and faster still.
    #[doc(hidden)]
    #[must_use]
    #[inline]
    pub fn push_limb_row(
        &mut self,
        entries: impl ExactSizeIterator<Item = (u32, i64)> + Clone,
    ) -> bool {
        let length = entries.len();
        if length < self.columns && self.is_dense(length) {
            return self.push_dense_row(entries);
        }
        if !self.make_room(length, length, 0) {
            return false;
        }
        let starts = self.lengths();
        self.indices.extend(entries.clone().map(|entry| entry.0));
        self.limbs.extend(entries.map(|entry| entry.1 as f64));
        let columns = &self.indices[starts.0..];
        assert_eq!(columns.len(), self.limbs.len() - starts.1);
        assert!(columns.is_sorted_by(|a, b| a < b));
        assert!(columns.last().is_none_or(|&last| (last as usize) < self.columns));
        let span = self.close_plane(starts);
        self.close_row(span);
        true
    }

    /// Appends a row of one limb with its zeros. It panics if a column is out of range.
    fn push_dense_row(&mut self, entries: impl Iterator<Item = (u32, i64)>) -> bool {
        if !self.make_room(self.columns, self.columns, 0) {
            return false;
        }
        let starts = self.lengths();
        self.indices.extend(0..self.columns as u32);
        self.limbs.resize(starts.1 + self.columns, 0.0);
        let row = &mut self.limbs[starts.1..];
        entries.for_each(|(column, value)| row[column as usize] = value as f64);
        let span = self.close_plane(starts);
        self.close_row(span);
        true
    }

    fn push_narrow_plane<const K: u32>(&mut self, entries: &[(u32, i128)]) {
        let starts = self.lengths();
        for &(column, value) in entries {
            let limb = limb(value, K);
            if limb != 0 {
                self.indices.push(column);
                self.limbs.push(limb as f64);
            }
        }
        let span = self.close_plane(starts);
        self.upper.push(span);
    }

    #[inline]
    fn check_columns<T>(&self, entries: &[(u32, T)]) {
        assert!(entries.is_sorted_by(|a, b| a.0 < b.0));
        assert!(entries.last().is_none_or(|last| (last.0 as usize) < self.columns));
    }

    /// Whether stored zeros are cheaper than a list of so many columns of a row's own.
    fn is_dense(&self, length: usize) -> bool {
        3 * length > 2 * self.columns
    }

    #[inline]
    fn close_row(&mut self, low: Span) {
        if !self.upper.is_empty() {
            self.upper_ends.resize(self.rows.len(), 0);
            self.upper_ends.push(self.upper.len() as u32);
        }
        self.rows.push(low);
    }

    /// Moves the rows of `other` below these. Returns `false`, and moves nothing, where
    /// [`push_row`](Self::push_row) would.
    ///
    /// # Panics
    /// If the numbers of columns differ.
    #[must_use]
    pub fn append(&mut self, other: &mut Self) -> bool {
        assert_eq!(self.columns, other.columns);
        if !self.make_room(other.indices.len(), other.limbs.len(), other.upper.len()) {
            return false;
        }
        if !self.indices.ends_with(&other.indices) {
            self.indices.extend_from_slice(&other.indices);
        }
        // The lists of `other` now end ours, so its spans cover the same terms once shifted.
        let indices = (self.indices.len() - other.indices.len()) as u32;
        let (limbs, upper) = (self.limbs.len() as u32, self.upper.len() as u32);
        let shift = |span: Span| Span {
            indices: span.indices + indices,
            limbs: span.limbs + limbs,
            ..span
        };
        if !(self.upper.is_empty() && other.upper.is_empty()) {
            self.upper_ends.resize(self.rows.len(), 0);
            other.upper_ends.resize(other.rows.len(), 0);
            self.upper_ends.extend(other.upper_ends.drain(..).map(|end| end + upper));
        }
        self.rows.extend(other.rows.drain(..).map(shift));
        self.upper.extend(other.upper.drain(..).map(shift));
        self.limbs.append(&mut other.limbs);
        other.indices.clear();
        self.stores_zeros |= std::mem::take(&mut other.stores_zeros);
        true
    }

    /// Whether so much more fits both the memory and a `u32`. There are never more indices than
    /// limbs.
    #[inline]
    fn make_room(&mut self, indices: usize, limbs: usize, upper: usize) -> bool {
        self.limbs.len() + limbs + self.upper.len() + upper <= u32::MAX as usize
            && self.indices.try_reserve(indices).is_ok()
            && self.limbs.try_reserve(limbs).is_ok()
            && self.upper.try_reserve(upper).is_ok()
    }

    fn push_upper_planes(&mut self, entries: &[(u32, impl ToLimbs)]) {
        let mut rests: Vec<_> =
            entries.iter().map(|(j, value)| (*j, value.limbs().skip(1))).collect();
        loop {
            rests.retain(|(_, rest)| rest.len() > 0);
            if rests.is_empty() {
                return;
            }
            let terms = rests.iter_mut().filter_map(|(j, rest)| Some((*j, rest.next()?)));
            let span = self.push_plane(terms.filter(|term| term.1 != 0.0));
            self.upper.push(span);
        }
    }

    fn push_plane(&mut self, terms: impl Iterator<Item = (u32, f64)>) -> Span {
        let starts = self.lengths();
        for (column, limb) in terms {
            self.indices.push(column);
            self.limbs.push(limb);
        }
        self.close_plane(starts)
    }

    fn lengths(&self) -> (usize, usize) {
        (self.indices.len(), self.limbs.len())
    }

    /// The span of the terms, an index and a limb each, since the lists had these lengths.
    #[inline(always)]
    fn close_plane(&mut self, (mut indices, limbs): (usize, usize)) -> Span {
        // Below 2⁵³ the sum is exact, and above it the plane is wide for every prime.
        let (mut norm, mut has_zero) = (0.0, false);
        for limb in &self.limbs[limbs..] {
            has_zero |= *limb == 0.0;
            norm += limb.abs();
        }
        self.stores_zeros |= has_zero;
        let length = self.limbs.len() - limbs;
        let (earlier, own) = self.indices.split_at(indices);
        if earlier.last() == own.last() && earlier.ends_with(own) {
            self.indices.truncate(indices);
            indices -= length;
        }
        let rounded = norm as f32;
        let norm = if f64::from(rounded) < norm { rounded.next_up() } else { rounded };
        Span { indices: indices as u32, limbs: limbs as u32, length: length as u32, norm }
    }

    /// Returns spare capacity to the allocator.
    pub fn shrink_to_fit(&mut self) {
        self.indices.shrink_to_fit();
        self.limbs.shrink_to_fit();
    }
}

/// Limb `k` of `value`, with its sign and without a branch on that.
#[inline(always)]
fn limb(value: i128, k: u32) -> i64 {
    let sign = value >> 127;
    let magnitude = (value ^ sign).wrapping_sub(sign) as u128;
    let limb = (magnitude >> (k * LIMB_BITS)) as i64 & ((1 << LIMB_BITS) - 1);
    (limb ^ sign as i64) - sign as i64
}
