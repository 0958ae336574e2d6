//! The Schur complement that structural pivots leave, as a linear map that is never formed.
//!
//! With the pivots first, the matrix is [T B; C D] for a triangular T, and the complement is
//! S = D − C·T⁻¹·B. A product with S or with its transpose visits each entry of the matrix once.

use super::peel::Entries;

pub(super) const NONE: u32 = u32::MAX;

/// A straight-line program. Its values are one for each pivot, followed by its inputs. Its lines
/// are sums of values: the first define those of the pivots in turn, and the others are its outputs.
pub(super) struct Schur<T> {
    pub(super) pivots: usize,
    pub(super) inputs: usize,
    /// Line k ends where line k + 1 starts.
    starts: Vec<usize>,
    indices: Vec<u32>,
    weights: Vec<T>,
}

/// How the lines and the values of a [`Schur`] complement correspond to the matrix. Empty rows and
/// columns have none.
pub(super) struct Numbering {
    /// The row of each line, and the column of each value.
    pub(super) rows: Vec<u32>,
    pub(super) columns: Vec<u32>,
    /// The value of each column.
    pub(super) places: Vec<u32>,
}

impl<T: Copy + Default> Schur<T> {
    /// Returns a bound on the heap of one complement and its numbering.
    pub(super) fn bytes_for((rows, columns): (usize, usize), entries: usize) -> usize {
        (4 + size_of::<T>()) * entries + 24 * (rows + columns + 2)
    }

    /// Returns the complement of these `pivots` in a matrix with at most `capacity` entries. Its
    /// inputs are the other columns, ascending. `divide` multiplies the rest of a pivot's row by
    /// minus the reciprocal of the pivot.
    pub(super) fn new(
        (height, width): (usize, usize),
        (entries, capacity): (Entries<'_, T>, usize),
        pivots: &[(u32, u32)],
        mut divide: impl FnMut(T, &mut [T]),
    ) -> (Self, Numbering) {
        let mut schur = Self {
            pivots: pivots.len(),
            inputs: 0,
            starts: Vec::with_capacity(height + 1),
            indices: Vec::with_capacity(capacity),
            weights: Vec::with_capacity(capacity),
        };
        let mut is_pivot = vec![false; height];
        pivots.iter().for_each(|pivot| is_pivot[pivot.0 as usize] = true);
        let others = (0..height as u32).filter(|&i| !is_pivot[i as usize]).map(|i| (i, NONE));
        let (mut rows, mut row) = (Vec::with_capacity(height), Vec::new());
        schur.starts.push(0);
        for (i, column) in pivots.iter().copied().chain(others) {
            entries(i as usize, &mut row);
            if row.is_empty() {
                continue;
            }
            let start = schur.indices.len();
            let pivot = row.iter().position(|entry| entry.0 == column).map(|k| row.swap_remove(k));
            schur.indices.extend(row.iter().map(|entry| entry.0));
            schur.weights.extend(row.iter().map(|entry| entry.1));
            if let Some((_, pivot)) = pivot {
                divide(pivot, &mut schur.weights[start..]);
            }
            schur.starts.push(schur.indices.len());
            rows.push(i);
        }

        let mut is_input = vec![false; width];
        schur.indices.iter().for_each(|&j| is_input[j as usize] = true);
        pivots.iter().for_each(|pivot| is_input[pivot.1 as usize] = false);
        let mut columns = Vec::with_capacity(width);
        columns.extend(pivots.iter().map(|pivot| pivot.1));
        columns.extend((0..width as u32).filter(|&j| is_input[j as usize]));
        let mut places = vec![NONE; width];
        (0..).zip(&columns).for_each(|(place, &j)| places[j as usize] = place);
        schur.indices.iter_mut().for_each(|j| *j = places[*j as usize]);
        schur.inputs = columns.len() - pivots.len();
        (schur, Numbering { rows, columns, places })
    }

    pub(super) fn outputs(&self) -> usize {
        self.starts.len() - 1 - self.pivots
    }

    pub(super) fn entry_count(&self) -> usize {
        self.indices.len()
    }

    /// Returns the values in line k, and their weights.
    #[inline(always)]
    pub(super) fn line(&self, k: usize) -> (&[u32], &[T]) {
        let span = self.starts[k]..self.starts[k + 1];
        (&self.indices[span.clone()], &self.weights[span])
    }

    /// Returns the transposed map, which has the pivots in the opposite order.
    pub(super) fn transposed(&self) -> Self {
        let mirrored = |k: usize| if k < self.pivots { self.pivots - 1 - k } else { k };
        let mut starts = vec![0; self.pivots + self.inputs + 2];
        self.indices.iter().for_each(|&j| starts[mirrored(j as usize) + 2] += 1);
        (2..starts.len()).for_each(|k| starts[k] += starts[k - 1]);
        let mut indices = vec![0; self.indices.len()];
        let mut weights = vec![T::default(); self.indices.len()];
        for k in 0..self.starts.len() - 1 {
            let (own, own_weights) = self.line(k);
            for (&j, &weight) in own.iter().zip(own_weights) {
                let next = &mut starts[mirrored(j as usize) + 1];
                (indices[*next], weights[*next]) = (mirrored(k) as u32, weight);
                *next += 1;
            }
        }
        starts.pop();
        Self { pivots: self.pivots, inputs: self.outputs(), starts, indices, weights }
    }

    /// Runs the program on `values`, whose inputs are set, and passes each output on with its index.
    /// `sum` adds up a line.
    #[inline(always)]
    pub(super) fn run<V>(
        &self,
        values: &mut [V],
        mut sum: impl FnMut(&[u32], &[T], &[V]) -> V,
        mut output: impl FnMut(usize, V),
    ) {
        for k in 0..self.starts.len() - 1 {
            let (indices, weights) = self.line(k);
            let value = sum(indices, weights, values);
            match k.checked_sub(self.pivots) {
                None => values[k] = value,
                Some(index) => output(index, value),
            }
        }
    }
}

impl Schur<u64> {
    /// Returns a bound on the number of entries of the complement: the paths from inputs to
    /// outputs.
    pub(super) fn fill_bound(&self) -> f64 {
        let (mut paths, mut total) = (vec![1.0f32; self.pivots + self.inputs], 0.0);
        let sum = |indices: &[u32], _: &[u64], paths: &[f32]| {
            indices.iter().map(|&j| paths[j as usize]).sum()
        };
        self.run(&mut paths, sum, |_, count| total += f64::from(count));
        total
    }
}
