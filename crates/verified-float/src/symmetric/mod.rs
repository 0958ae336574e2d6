//! All eigenvalues and eigenvectors of a dense symmetric matrix, in doubles.
//!
//! It is reduced to tridiagonal form by blocks of Householder reflections, and that is solved by
//! divide and conquer. Most of the work is in matrix products, which the threads share. The result
//! does not depend on their number. The vectors of a multiple eigenvalue come out orthogonal.

mod divide;
mod householder;

use matvec_core::Error;
use matvec_core::engine::Context;

use self::householder::Reflections;
use crate::FixedFloat;
use crate::product::{Shape, times, times_transposed};

/// Eigenvalues in no order, with their vectors as the rows of a square matrix.
pub struct Eigensystem {
    pub values: Vec<f64>,
    pub vectors: Vec<f64>,
}

impl Eigensystem {
    /// Returns a bound on the heap of [`new`](Self::new), its argument included.
    pub fn bytes(order: usize, threads: usize) -> usize {
        let squares = 32usize.saturating_mul(order).saturating_mul(order);
        let panels = 8 * order.min(householder::BLOCK) * order + 400 * order;
        squares.saturating_add(panels + Shape::whole(order, order).scratch_bytes(2 * threads))
    }

    /// Returns the work of [`new`](Self::new) that it counts as progress.
    pub fn work(order: usize) -> f64 {
        3.0 * order as f64
    }

    /// Solves the `matrix` of this `order`, which is stored by rows. Its lower triangle is ignored.
    pub fn new(mut matrix: Vec<f64>, order: usize, context: &Context) -> Result<Self, Error> {
        let first = normalise_exponents(&mut [&mut matrix]);
        let (reflections, mut diagonal, mut beside) = Reflections::reduce(matrix, order, context)?;
        let second = normalise_exponents(&mut [&mut diagonal, &mut beside]);
        let mut system = divide::solve(&mut diagonal, &beside, context)?;
        context.advance(order as f64)?;
        reflections.apply(&mut system.vectors, context)?;
        system.values.iter_mut().for_each(|value| *value = value.scaled(first + second));
        Ok(system)
    }

    /// Solves Y·`matrix`·Yᵀ, and returns its vectors times Y. With the [`Whitening`] of M for Y,
    /// those are the eigenvectors of the pencil of `matrix` and M.
    pub fn in_basis(
        matrix: Vec<f64>,
        basis: &[f64],
        order: usize,
        context: &Context,
    ) -> Result<Self, Error> {
        let half = times(basis, &matrix, order, context)?;
        drop(matrix);
        let reduced = times_transposed(&half, basis, order, context)?;
        drop(half);
        let Self { values, vectors } = Self::new(reduced, order, context)?;
        Ok(Self { values, vectors: times(&vectors, basis, order, context)? })
    }

    /// Returns the same pairs in the ascending order of a `key` of their values.
    #[must_use]
    pub fn sorted_by(self, key: impl Fn(f64) -> f64) -> Self {
        let n = self.values.len();
        let mut order = Vec::from_iter(0..n);
        order.sort_by(|&a, &b| key(self.values[a]).total_cmp(&key(self.values[b])));
        let mut vectors = Vec::with_capacity(n * n);
        order.iter().for_each(|&k| vectors.extend_from_slice(&self.vectors[k * n..][..n]));
        Self { values: order.iter().map(|&k| self.values[k]).collect(), vectors }
    }
}

/// A matrix Y that brings Y·G·Yᵀ near to the identity, for a positive definite G (Stathopoulos and
/// Wu, "A Block Orthogonalization Procedure with Constant Synchronization Requirements").
pub struct Whitening {
    pub basis: Vec<f64>,
    /// The least eigenvalue of G with a unit diagonal, over the greatest. If that is below the
    /// precision of doubles, Y only improves the condition of G.
    pub reciprocal_condition: f64,
}

impl Whitening {
    /// Finds Y for the `gram` matrix G of this `order`.
    pub fn new(mut gram: Vec<f64>, order: usize, context: &Context) -> Result<Self, Error> {
        let scale = |i: usize| gram[i * order + i].max(f64::MIN_POSITIVE).sqrt().recip();
        let scales = Vec::from_iter((0..order).map(scale));
        for (row, own) in gram.chunks_mut(order.max(1)).zip(&scales) {
            for (entry, other) in row.iter_mut().zip(&scales) {
                *entry = (*entry * own * other).clamp(-1.0, 1.0);
            }
        }
        let Eigensystem { values, vectors: mut basis } = Eigensystem::new(gram, order, context)?;
        let greatest = values.iter().copied().fold(1.0, f64::max);
        for (row, value) in basis.chunks_mut(order.max(1)).zip(&values) {
            let factor = value.max(4.0 * f64::EPSILON * greatest).sqrt().recip();
            row.iter_mut().zip(&scales).for_each(|(entry, scale)| *entry *= factor * scale);
        }
        let reciprocal_condition = values.into_iter().fold(1.0, f64::min) / greatest;
        Ok(Self { basis, reciprocal_condition })
    }
}

/// Divides all `parts` by the power of two that brings their largest entry to about one, and
/// returns its exponent.
fn normalise_exponents(parts: &mut [&mut [f64]]) -> i64 {
    let entries = parts.iter().flat_map(|part| part.iter());
    let largest = entries.fold(0.0, |most, entry| entry.abs().max(most));
    let exponent = largest.exponent().unwrap_or(0).clamp(-1000, 1000);
    let factor = 1f64.scaled(-exponent);
    parts.iter_mut().for_each(|part| part.iter_mut().for_each(|entry| *entry *= factor));
    exponent
}
