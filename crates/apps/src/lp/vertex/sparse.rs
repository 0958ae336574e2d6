//! Sparse matrices and vectors for the simplex method.

use super::scalar::Scalar;

/// A sparse matrix as a list of lines, which are its rows or its columns.
pub(super) struct Compressed<T> {
    /// Line k ends where line k + 1 starts.
    starts: Vec<usize>,
    entries: Vec<(u32, T)>,
}

impl<T> Compressed<T> {
    /// The memory of one entry.
    pub(super) const ENTRY_BYTES: usize = size_of::<(u32, T)>();

    /// Returns a matrix with no lines yet, and with room for so many.
    pub(super) fn with_capacity(lines: usize, entries: usize) -> Self {
        let mut starts = Vec::with_capacity(lines + 1);
        starts.push(0);
        Self { starts, entries: Vec::with_capacity(entries) }
    }

    pub(super) fn push_line(&mut self, entries: impl IntoIterator<Item = (u32, T)>) {
        self.entries.extend(entries);
        self.starts.push(self.entries.len());
    }

    pub(super) fn line_count(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn entry_count(&self) -> usize {
        self.entries.len()
    }

    #[inline(always)]
    pub(super) fn line(&self, k: usize) -> &[(u32, T)] {
        &self.entries[self.starts[k]..self.starts[k + 1]]
    }

    pub(super) fn lines(&self) -> impl DoubleEndedIterator<Item = &[(u32, T)]> + ExactSizeIterator {
        self.starts.windows(2).map(|ends| &self.entries[ends[0]..ends[1]])
    }

    /// Returns the transpose, which has `width` lines, with `copy` applied to each entry.
    pub(super) fn transposed<'a, U: Copy>(
        &'a self,
        width: usize,
        copy: impl Fn(&'a T) -> U,
    ) -> Compressed<U> {
        let mut starts = vec![0; width + 2];
        self.entries.iter().for_each(|entry| starts[entry.0 as usize + 2] += 1);
        (2..starts.len()).for_each(|k| starts[k] += starts[k - 1]);
        let filler = self.entries.first().map(|entry| (0, copy(&entry.1)));
        let mut entries = filler.map_or(Vec::new(), |filler| vec![filler; self.entries.len()]);
        for (k, line) in (0..).zip(self.lines()) {
            for (index, value) in line {
                let next = &mut starts[*index as usize + 1];
                entries[*next] = (k, copy(value));
                *next += 1;
            }
        }
        starts.pop();
        Compressed { starts, entries }
    }
}

/// A set of indices, one bit for each.
#[derive(Default)]
pub(super) struct IndexSet(Vec<u64>);

impl IndexSet {
    pub(super) fn new(bound: usize) -> Self {
        Self(vec![0; bound / 64 + 1])
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, index: usize) {
        self.0[index / 64] |= 1 << (index % 64);
    }

    #[inline(always)]
    pub(super) fn iter(&self) -> impl Iterator<Item = usize> {
        self.0.iter().enumerate().flat_map(|(k, &word)| ones(word).map(move |bit| 64 * k + bit))
    }

    /// Visits the indices in ascending order, and removes those that it is not to `keep`.
    #[inline(always)]
    pub(super) fn retain(&mut self, mut keep: impl FnMut(usize) -> bool) {
        for (k, word) in self.0.iter_mut().enumerate() {
            ones(*word).for_each(|bit| *word ^= u64::from(!keep(64 * k + bit)) << bit);
        }
    }

    fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }
}

/// Returns the places of the bits that are set, ascending.
#[inline(always)]
fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then_some(word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        bit
    })
}

/// A vector in full length, with the set of the entries that may be nonzero. A pass over it takes
/// time for those entries and for one word in 64 of the others.
pub(super) struct Scattered<T> {
    values: Vec<T>,
    support: IndexSet,
}

impl<T: Scalar> Scattered<T> {
    pub(super) fn zero(length: usize) -> Self {
        Self { values: vec![T::ZERO; length], support: IndexSet::new(length) }
    }

    pub(super) fn clear(&mut self) {
        self.support.iter().for_each(|k| self.values[k] = T::ZERO);
        self.support.0.fill(0);
    }

    #[inline(always)]
    pub(super) fn get(&self, index: usize) -> T {
        self.values[index]
    }

    #[inline(always)]
    pub(super) fn set(&mut self, index: usize, value: T) {
        self.values[index] = value;
        self.support.insert(index);
    }

    /// Returns how many entries may be nonzero.
    pub(super) fn count(&self) -> usize {
        self.support.len()
    }

    /// Returns the entries that may be nonzero, with their indices.
    #[inline(always)]
    pub(super) fn iter(&self) -> impl Iterator<Item = (usize, T)> {
        self.support.iter().map(|k| (k, self.values[k]))
    }

    /// Adds `factor` times a sparse `line`.
    #[inline(always)]
    pub(super) fn add_scaled(&mut self, factor: T, line: &[(u32, T)]) {
        for (index, entry) in line {
            self.set(*index as usize, self.values[*index as usize] + &(factor * entry));
        }
    }

    /// Multiplies each entry by its own factor.
    pub(super) fn scale(&mut self, factors: &[T]) {
        self.support.iter().for_each(|k| self.values[k] = self.values[k] * &factors[k]);
    }

    /// Solves with the unit lower triangular matrix that has these `columns` below its diagonal.
    pub(super) fn solve_lower(&mut self, columns: &Compressed<T>) {
        for word in 0..self.support.0.len() {
            let mut ahead = u64::MAX;
            while let bit @ ..64 = (self.support.0[word] & ahead).trailing_zeros() {
                ahead = u64::MAX << bit << 1;
                self.eliminate(64 * word + bit as usize, columns);
            }
        }
    }

    /// Solves with the unit upper triangular matrix that has these `columns` above its diagonal.
    pub(super) fn solve_upper(&mut self, columns: &Compressed<T>) {
        for word in (0..self.support.0.len()).rev() {
            let mut ahead = u64::MAX;
            while let Some(bit) = (self.support.0[word] & ahead).checked_ilog2() {
                ahead = (1 << bit) - 1;
                self.eliminate(64 * word + bit as usize, columns);
            }
        }
    }

    /// Subtracts column k times entry k, or drops that entry if it is only noise.
    #[inline(always)]
    fn eliminate(&mut self, k: usize, columns: &Compressed<T>) {
        let value = self.values[k];
        if value.is_noise() {
            self.values[k] = T::ZERO;
            self.support.0[k / 64] ^= 1 << (k % 64);
        } else {
            self.add_scaled(-value, columns.line(k));
        }
    }
}
