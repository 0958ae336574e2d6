//! The connected components of a matrix, which are separate problems, and their entries.

use dashu_int::IBig;
use matvec_core::engine::to_fast;
use matvec_core::{LimbMatrix, Matrix, Operator};
use verified_float::fixed_point::{FixedPoint, shifted};

use crate::rows::row_in_doubles;

/// The place of a column that belongs to no block.
const NOWHERE: u32 = u32::MAX;

/// Disjoint sets of indices, each named by its least member.
pub(super) struct UnionFind(Vec<u32>);

impl UnionFind {
    pub(super) fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    pub(super) fn find(&mut self, mut index: usize) -> usize {
        while self.0[index] as usize != index {
            self.0[index] = self.0[self.0[index] as usize];
            index = self.0[index] as usize;
        }
        index
    }

    pub(super) fn join(&mut self, a: usize, b: usize) {
        let [a, b] = [a, b].map(|index| self.find(index));
        self.0[a.max(b)] = a.min(b) as u32;
    }

    /// Returns all indices, with those of each set together and ascending, and the name of each.
    pub(super) fn into_sorted(mut self) -> Vec<(u32, u32)> {
        let mut members =
            Vec::from_iter((0..self.0.len()).map(|k| (self.find(k) as u32, k as u32)));
        members.sort_unstable();
        members
    }
}

/// The rows and the columns of a matrix, in the sets that its entries join.
pub(super) struct Components {
    sets: UnionFind,
    rows: usize,
    columns: usize,
}

impl Components {
    /// Finds the components of the leading part of this shape in all `matrices` together.
    pub(super) fn new(matrices: &[&Matrix], (rows, columns): (usize, usize)) -> Self {
        let mut sets = UnionFind::new(rows + columns);
        for (matrix, i) in matrices.iter().flat_map(|matrix| (0..rows).map(move |i| (matrix, i))) {
            let pattern = matrix.numerators().pattern(i);
            pattern.filter(|&j| j < columns).for_each(|j| sets.join(i, rows + j));
        }
        Self { sets, rows, columns }
    }

    /// Joins each row with the column of the same index.
    pub(super) fn symmetric(mut self) -> Self {
        (0..self.rows).for_each(|i| self.sets.join(i, self.rows + i));
        self
    }

    /// Joins components until each is longest on the side on which the whole matrix is.
    pub(super) fn aligned(mut self) -> Self {
        let sign = if self.rows >= self.columns { 1 } else { -1 };
        // The size of each set, and its surplus of lines on the long side.
        let mut counts = vec![(0u32, 0i64); self.rows + self.columns];
        for k in 0..counts.len() {
            let own = &mut counts[self.sets.find(k)];
            *own = (own.0 + 1, own.1 + if k < self.rows { sign } else { -sign });
        }
        let mut donors = Vec::from_iter((0..counts.len()).filter(|&k| counts[k].1 > 0));
        donors.sort_by_key(|&k| std::cmp::Reverse(counts[k].0));
        for short in 0..counts.len() {
            while counts[short].1 < 0
                && let Some(&donor) = donors.last()
            {
                let moved = counts[donor].1.min(-counts[short].1);
                counts[donor].1 -= moved;
                counts[short].1 += moved;
                self.sets.join(donor, short);
                donors.pop_if(|_| counts[donor].1 == 0);
            }
        }
        self
    }

    /// Lists the components, for a matrix with so many columns in all.
    pub(super) fn into_partition(self, width: usize) -> Partition {
        let Self { sets, rows, .. } = self;
        let mut partition =
            Partition { lines: Vec::new(), edges: vec![0], places: vec![NOWHERE; width] };
        for set in sets.into_sorted().chunk_by(|a, b| a.0 == b.0) {
            let (own_rows, own_columns) =
                set.split_at(set.partition_point(|own| (own.1 as usize) < rows));
            partition.lines.extend(own_rows.iter().map(|own| own.1));
            partition.edges.push(partition.lines.len());
            for (place, own) in (0..).zip(own_columns) {
                partition.lines.push(own.1 - rows as u32);
                partition.places[own.1 as usize - rows] = place;
            }
            partition.edges.push(partition.lines.len());
        }
        partition
    }
}

/// The blocks of a matrix that is block diagonal after a permutation.
pub(super) struct Partition {
    /// The rows and then the columns of each block, between consecutive `edges`.
    lines: Vec<u32>,
    edges: Vec<usize>,
    /// The index of each column within its block.
    places: Vec<u32>,
}

impl Partition {
    /// A partition takes at most so many bytes for each row and each column while it is found.
    pub(super) const BYTES_PER_LINE: usize = 64;

    pub(super) fn len(&self) -> usize {
        self.edges.len() / 2
    }

    /// Returns the rows and the columns of a block.
    pub(super) fn lines(&self, index: usize) -> [&[u32]; 2] {
        [2 * index, 2 * index + 1].map(|k| &self.lines[self.edges[k]..self.edges[k + 1]])
    }

    /// Returns a block of `matrix` over 2^`exponent`.
    pub(super) fn block<'a>(
        &'a self,
        index: usize,
        matrix: &'a Matrix,
        exponent: isize,
    ) -> Block<'a> {
        let [rows, columns] = self.lines(index);
        Block { matrix, exponent, rows, width: columns.len(), places: &self.places }
    }
}

/// One block of a scaled matrix.
#[derive(Clone, Copy)]
pub(super) struct Block<'a> {
    matrix: &'a Matrix,
    exponent: isize,
    rows: &'a [u32],
    width: usize,
    places: &'a [u32],
}

impl Block<'_> {
    pub(super) fn shape(self) -> (usize, usize) {
        (self.rows.len(), self.width)
    }

    /// Returns a bound on the number of entries that are not zero.
    pub(super) fn entries(self) -> usize {
        let numerators = self.matrix.numerators();
        self.rows.iter().map(|&i| numerators.low_plane(i as usize).columns().len()).sum()
    }

    /// Passes the row, the column and the value of each entry to `take`, within a relative 2⁻⁵⁰.
    pub(super) fn for_each_double(self, mut take: impl FnMut(usize, usize, f64)) {
        let mut scratch = Vec::new();
        for (i, &row) in self.rows.iter().enumerate() {
            row_in_doubles(self.matrix, (row as usize, self.exponent), &mut scratch, |j, value| {
                if self.places[j] != NOWHERE {
                    take(i, self.places[j] as usize, value);
                }
            });
        }
    }

    /// Returns a bound on the heap of [`to_matrix`](Self::to_matrix), whose lists may double as
    /// they grow.
    pub(super) fn copy_bytes(self) -> usize {
        let words = self.matrix.profile().entry_bits as usize / 48 + 1;
        words * (24 * self.entries() + 160 * self.rows.len())
    }

    /// Returns a copy of a block that has all its columns, without its scale.
    pub(super) fn to_matrix(self) -> Option<Matrix> {
        let mut numerators = LimbMatrix::new(self.width);
        for &i in self.rows {
            let row =
                self.matrix.numerators().row(i as usize).map(|(j, value)| (self.places[j], value));
            numerators.push_row(&Vec::from_iter(row)).then_some(())?;
        }
        let denominators =
            self.rows.iter().filter_map(|&i| self.matrix.denominators().get(i as usize));
        Some(Matrix::from_parts(numerators, denominators.cloned().collect()))
    }

    /// Returns the block in units of 2^`exponent`. An entry errs by less than two of those.
    pub(super) fn in_fixed_point(self, exponent: isize) -> FixedPoint {
        let mut entries = vec![IBig::ZERO; self.rows.len() * self.width];
        for (&row, own) in self.rows.iter().zip(entries.chunks_mut(self.width.max(1))) {
            let denominator =
                self.matrix.denominators().get(row as usize).map_or(IBig::ONE, to_fast);
            for (j, numerator) in self.matrix.numerators().row(row as usize) {
                if let Some(entry) = own.get_mut(self.places[j] as usize) {
                    *entry = shifted(to_fast(&numerator), -self.exponent - exponent) / &denominator;
                }
            }
        }
        FixedPoint { entries, columns: self.width, exponent }
    }
}
