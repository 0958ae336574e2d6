//! A matrix split into parts that can be treated one by one: its connected components, or the
//! diagonal blocks that a similarity by a permutation gives it.
//!
//! Finding them takes nearly linear time in the entries, and O(rows + columns) words.

use std::hash::{DefaultHasher, Hash, Hasher};

use ff_lanes::LimbMatrix;
use matvec_core::engine::{Context, submatrix, submatrix_bytes};
use matvec_core::{BigInt, Error};

use crate::components::graph_components;
use crate::pattern::{EDGE_WORK, NONE};
use crate::ticker::Ticker;

/// Disjoint submatrices of a matrix, numbered from 0. Each keeps the order of its rows and columns.
pub struct Partition<'a> {
    matrix: &'a LimbMatrix,
    rows: Groups,
    columns: Groups,
    /// The position of each column among the members of `columns`.
    positions: Vec<u32>,
}

/// Indices that are sorted by their part.
struct Groups {
    members: Vec<u32>,
    /// The position of the first member of each part, and then the number of members.
    starts: Vec<u32>,
}

impl Groups {
    /// Sorts the indices of the `labels` into `count` parts, and leaves out those labelled `NONE`.
    fn new(labels: &[u32], count: usize) -> Self {
        let labelled = || (0..).zip(labels).filter(|(_, label)| **label != NONE);
        let mut starts = vec![0u32; count + 2];
        labelled().for_each(|(_, &label)| starts[label as usize + 2] += 1);
        (2..count + 2).for_each(|part| starts[part] += starts[part - 1]);
        let mut members = vec![0; starts[count + 1] as usize];
        for (index, &label) in labelled() {
            let next = &mut starts[label as usize + 1];
            members[*next as usize] = index;
            *next += 1;
        }
        starts.pop();
        Self { members, starts }
    }

    fn of(&self, part: usize) -> &[u32] {
        &self.members[self.starts[part] as usize..self.starts[part + 1] as usize]
    }
}

impl<'a> Partition<'a> {
    /// Returns a bound on the heap of a partition of `matrix`, with that of finding it and its
    /// [distinct](Self::distinct) parts.
    pub fn bytes(matrix: &LimbMatrix) -> usize {
        let (rows, columns) = (matrix.rows(), matrix.columns());
        8 * rows + 12 * columns + 48 * rows.min(columns) + 256
    }

    /// Returns the connected components of the bipartite graph of rows and columns. The matrix is
    /// their direct sum, beside its rows and columns of zeros, which are in no part.
    pub fn connected(matrix: &'a LimbMatrix, context: &Context) -> Result<Self, Error> {
        let first = |i: usize| matrix.pattern(i).next();
        let (columns, count) = joined_columns(matrix, first, context)?;
        let rows =
            Vec::from_iter((0..matrix.rows()).map(|i| first(i).map_or(NONE, |j| columns[j])));
        Ok(Self::new(matrix, &rows, &columns, count))
    }

    /// Returns the weak components of the graph of a square matrix, which is similar to their
    /// direct sum.
    pub fn weak(matrix: &'a LimbMatrix, context: &Context) -> Result<Self, Error> {
        let (labels, count) = joined_columns(matrix, Some, context)?;
        Ok(Self::new(matrix, &labels, &labels, count))
    }

    /// Returns the strong components of the graph of a square matrix. They are the diagonal blocks
    /// of a block triangular matrix that is similar to it.
    pub fn strong(matrix: &'a LimbMatrix, context: &Context) -> Result<Self, Error> {
        let (labels, count) = graph_components(matrix, context)?;
        Ok(Self::new(matrix, &labels, &labels, count))
    }

    fn new(matrix: &'a LimbMatrix, rows: &[u32], columns: &[u32], count: usize) -> Self {
        let (rows, columns) = (Groups::new(rows, count), Groups::new(columns, count));
        let mut positions = vec![NONE; matrix.columns()];
        (0..).zip(&columns.members).for_each(|(position, &j)| positions[j as usize] = position);
        Self { matrix, rows, columns, positions }
    }

    /// Returns the number of parts.
    pub fn count(&self) -> usize {
        self.rows.starts.len() - 1
    }

    /// Returns the rows of a part, ascending.
    pub fn rows(&self, part: usize) -> &[u32] {
        self.rows.of(part)
    }

    /// Returns the columns of a part, ascending.
    pub fn columns(&self, part: usize) -> &[u32] {
        self.columns.of(part)
    }

    /// Returns the map from the columns of the matrix to those of a part.
    pub fn place_in(&self, part: usize) -> impl Fn(usize) -> Option<usize> + Copy {
        let (first, width) = (self.columns.starts[part] as usize, self.columns(part).len());
        move |j| (self.positions[j] as usize).checked_sub(first).filter(|&place| place < width)
    }

    /// Returns a bound on the heap of the [direct sum](Self::direct_sum) of these `parts`.
    pub fn sum_bytes(&self, parts: impl Iterator<Item = usize> + Clone) -> usize {
        let width = parts.clone().map(|part| self.columns(part).len()).sum();
        let rows = parts.flat_map(|part| self.rows(part)).map(|&i| i as usize);
        submatrix_bytes(self.matrix, rows, width)
    }

    /// Returns the block diagonal matrix of these `parts`.
    pub fn direct_sum(
        &self,
        parts: impl Iterator<Item = usize> + Clone,
    ) -> Result<LimbMatrix, Error> {
        let width = parts.clone().map(|part| self.columns(part).len()).sum();
        let placed = parts.scan(0, |next, part| {
            Some((part, std::mem::replace(next, *next + self.columns(part).len())))
        });
        let rows = placed.flat_map(|(part, offset)| {
            let place = self.place_in(part);
            self.rows(part).iter().map(move |&i| (i as usize, move |j| Some(offset + place(j)?)))
        });
        submatrix(self.matrix, rows, width)
    }

    /// Returns the first of each set of equal parts, ascending, with the size of that set. The rows
    /// of the matrix have these `denominators`, or none.
    pub fn distinct(&self, denominators: &[BigInt]) -> Vec<(usize, usize)> {
        if self.count() == 1 {
            return vec![(0, 1)];
        }
        let content = |part: usize| {
            let place = self.place_in(part);
            let limbs = self.rows(part).iter().enumerate().flat_map(move |(row, &i)| {
                self.matrix.planes(i as usize).enumerate().flat_map(move |(depth, plane)| {
                    let terms = plane.columns().iter().zip(plane.limbs());
                    terms.filter(|term| *term.1 != 0.0).filter_map(move |(&j, limb)| {
                        Some([row as u64, place(j as usize)? as u64, depth as u64, limb.to_bits()])
                    })
                })
            });
            (limbs, self.rows(part).iter().map(|&i| denominators.get(i as usize)))
        };
        let digest = |part: usize| {
            let (mut hasher, (limbs, denominators)) = (DefaultHasher::new(), content(part));
            limbs.for_each(|limb| limb.hash(&mut hasher));
            denominators.for_each(|own| own.hash(&mut hasher));
            (hasher.finish(), part)
        };
        let are_equal = |first: usize, second: usize| {
            let (own, other) = (content(first), content(second));
            self.columns(first).len() == self.columns(second).len()
                && own.0.eq(other.0)
                && own.1.eq(other.1)
        };
        let mut digests = Vec::from_iter((0..self.count()).map(digest));
        digests.sort_unstable();
        let mut distinct = Vec::with_capacity(self.count());
        for set in digests.chunk_by(|a, b| a.0 == b.0 && are_equal(a.1, b.1)) {
            distinct.push((set[0].1, set.len()));
        }
        distinct.sort_unstable();
        distinct
    }
}

/// Joins the columns of each row i to the column `anchor(i)`, by union-find with path halving.
/// Returns the class of each column that is met, and the number of classes.
fn joined_columns(
    matrix: &LimbMatrix,
    anchor: impl Fn(usize) -> Option<usize>,
    context: &Context,
) -> Result<(Vec<u32>, usize), Error> {
    // No column has a parent after it, so the root of a class is its first column.
    let mut parents = vec![NONE; matrix.columns()];
    let root = |parents: &mut [u32], mut j: usize| {
        parents[j] = parents[j].min(j as u32);
        while parents[j] as usize != j {
            parents[j] = parents[parents[j] as usize];
            j = parents[j] as usize;
        }
        j
    };
    let mut ticker = Ticker::new(context);
    for (i, anchor) in (0..matrix.rows()).filter_map(|i| Some((i, anchor(i)?))) {
        let mut first = root(&mut parents, anchor);
        for j in matrix.pattern(i) {
            let other = root(&mut parents, j);
            parents[first.max(other)] = first.min(other) as u32;
            first = first.min(other);
        }
        ticker.tick(EDGE_WORK * matrix.low_plane(i).columns().len() as f64)?;
    }
    let mut count = 0;
    for j in 0..parents.len() {
        parents[j] = match parents[j] {
            NONE => NONE,
            parent if parent as usize == j => {
                count += 1;
                count - 1
            }
            parent => parents[parent as usize],
        };
    }
    Ok((parents, count as usize))
}
