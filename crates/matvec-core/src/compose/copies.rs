//! The stored forms of the shift and of the transpose of a stored matrix.

use ff_lanes::LimbMatrix;
use num_bigint::BigInt;

use crate::{Error, Matrix, Operator};

impl Matrix {
    /// Returns the transpose, with the least denominator in each row.
    pub(crate) fn transposed(&self) -> Result<Self, Error> {
        if let Some(transposed) = self.narrow_transposed() {
            return Ok(transposed);
        }
        let row = |i| self.numerators().pattern(i).map(move |j| (j, i, self.get(i, j)));
        Self::from_triplets(self.columns(), self.rows(), (0..self.rows()).flat_map(row))
    }

    /// Returns the transpose by a counting sort, if all entries are integers of one limb.
    pub(super) fn narrow_transposed(&self) -> Option<Self> {
        let matrix = self.numerators();
        let is_wide = |i| matrix.upper_planes(i).next().is_some();
        if !self.denominators().is_empty() || (0..self.rows()).any(is_wide) {
            return None;
        }
        let row = |i: usize| {
            let plane = matrix.low_plane(i);
            let terms = plane.columns().iter().zip(plane.limbs()).filter(|term| *term.1 != 0.0);
            terms.map(move |(&j, &limb)| (j as usize, (i as u32, limb as i64)))
        };
        let entries = || (0..self.rows()).flat_map(row);
        let mut starts = vec![0; self.columns() + 2];
        entries().for_each(|(j, _)| starts[j + 2] += 1);
        (2..starts.len()).for_each(|j| starts[j] += starts[j - 1]);
        let mut sorted = vec![(0, 0); starts[self.columns() + 1]];
        entries().for_each(|(j, entry)| {
            sorted[starts[j + 1]] = entry;
            starts[j + 1] += 1;
        });
        let mut transposed = LimbMatrix::new(self.rows());
        let mut columns =
            starts[..=self.columns()].windows(2).map(|ends| &sorted[ends[0]..ends[1]]);
        let is_whole = transposed.try_reserve(self.columns(), sorted.len())
            && columns.all(|column| transposed.push_limb_row(column.iter().copied()));
        is_whole.then(|| Self::from_numerators(transposed))
    }
}

/// Returns the matrix that has the shape and the denominators of `like`, and as its numerators the
/// sums of these `terms`.
pub(super) fn stored_like(
    like: &dyn Operator,
    terms: impl Iterator<Item = (usize, usize, BigInt)>,
) -> Result<Matrix, Error> {
    let (rows, columns) = like.shape();
    let numerators: LimbMatrix = Matrix::from_triplets(rows, columns, terms)?.into_numerators();
    Ok(Matrix::from_parts(numerators, like.denominators().to_vec()))
}

/// Returns each nonzero numerator of `matrix` with its row and column.
pub(super) fn numerators(matrix: &Matrix) -> impl Iterator<Item = (usize, usize, BigInt)> {
    (0..matrix.rows()).flat_map(|i| matrix.numerators().row(i).map(move |(j, value)| (i, j, value)))
}

/// Implements [`Operator`] and [`Transposable`](crate::Transposable) for a struct whose field
/// `stored` is its matrix if that is kept, and whose field `implicit` stands in for it otherwise.
macro_rules! stored_or_implicit {
    ($name:ident, $bound:ident) => {
        impl<A: $bound> $name<A> {
            fn operator(&self) -> &dyn Operator {
                self.stored.as_ref().map_or(&self.implicit, |stored| stored)
            }
        }

        impl<A: Transposable> $name<A> {
            fn transposable(&self) -> &dyn Transposable {
                self.stored.as_ref().map_or(&self.implicit, |stored| stored)
            }
        }

        impl<A: $bound> Operator for $name<A> {
            fn shape(&self) -> (usize, usize) {
                self.operator().shape()
            }

            fn log2_norm(&self) -> f64 {
                self.operator().log2_norm()
            }

            fn apply_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
                self.operator().apply_mod(prime, x, y);
            }

            fn denominators(&self) -> &[BigInt] {
                self.operator().denominators()
            }

            fn profile(&self) -> Profile {
                self.operator().profile()
            }

            fn modulo(&self, batch: &Batch) -> Box<dyn LaneProduct + '_> {
                self.operator().modulo(batch)
            }

            fn entries(&self) -> Option<&Matrix> {
                self.stored.as_ref()
            }
        }

        impl<A: Transposable> Transposable for $name<A> {
            fn apply_transposed_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
                self.transposable().apply_transposed_mod(prime, x, y);
            }

            fn log2_transposed_norm(&self) -> f64 {
                self.transposable().log2_transposed_norm()
            }

            fn transposed_modulo(&self, batch: &Batch) -> Box<dyn LaneProduct + '_> {
                self.transposable().transposed_modulo(batch)
            }
        }
    };
}
pub(super) use stored_or_implicit;
