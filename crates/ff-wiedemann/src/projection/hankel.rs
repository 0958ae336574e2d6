//! The inverse of the block Hankel matrix H = (αᵢ₊ⱼ) of m × m blocks, from two σ-bases.
//!
//! Let P* be monic of degree m with Σⱼ P*ⱼ·αᵢ₊ⱼ = 0 for i < m, let the coefficients of Q* be the
//! last block row of H⁻¹, and let P and Q be the same from the other side. Then block (i, j) of H⁻¹
//! is the coefficient of xⁱ·yʲ in (P(x)·Q*(y) − Q(x)·P*(y))/(x − y), which is formula A.4 of the
//! paper. So H⁻¹ is applied by two products of polynomials, in O(m·s²) words.

use ff_lanes::{Batch, Lanes, Spectrum, Transform};
use matvec_core::Error;
use matvec_core::engine::Context;

use super::dense;
use super::generator::sigma_basis;

/// The m + 1 coefficients of P* stacked on Q*.
pub(super) struct Fundamental {
    coefficients: Vec<Lanes>,
    size: usize,
}

impl Fundamental {
    /// From the 2m terms of a `sequence` of `s` × `s` matrices. It exists only if H is invertible.
    pub(super) fn new(
        transform: &Transform,
        sequence: &[Lanes],
        s: usize,
        context: &Context,
    ) -> Result<Option<Self>, Error> {
        let (batch, m) = (transform.batch(), sequence.len() / (2 * s * s));
        let terms = sequence[..(2 * m - 1) * s * s].to_vec();
        let generator = sigma_basis(transform, s, terms, context)?;
        let Some(generator) = generator.filter(|found| found.hankel_rank(m) == m * s) else {
            return Ok(None);
        };
        // All degrees are m, and the rows reversed span those of P* and Q*.
        let mut reversed = Vec::with_capacity((m + 1) * 2 * s * s);
        for power in (0..=m).rev() {
            reversed.extend((0..2 * s).flat_map(|row| generator.coefficient(row, power)));
        }
        drop(generator);

        // Their leading coefficients and their sums for i = m − 1 tell the combination.
        let (terms, mut sums) = (reversed.chunks(2 * s * s), vec![Lanes::ZERO; 2 * s * s]);
        for (left, right) in terms.zip(sequence.chunks(s * s).skip(m - 1)) {
            batch.add_matrix_products((2 * s, s, s), left, right, &mut sums);
        }
        let halves = reversed[m * 2 * s * s..].chunks(s).zip(sums.chunks(s));
        let mixing =
            Vec::from_iter(halves.flat_map(|(leading, sum)| [leading, sum]).flatten().copied());
        let Some((unmixing, _)) = dense::invert(batch, &mixing, 2 * s) else { return Ok(None) };
        let mut coefficients = vec![Lanes::ZERO; reversed.len()];
        for (term, mixed) in coefficients.chunks_mut(2 * s * s).zip(reversed.chunks(2 * s * s)) {
            batch.add_matrix_products((2 * s, 2 * s, s), &unmixing, mixed, term);
        }
        Ok(Some(Self { coefficients, size: s }))
    }

    /// det P*(0), if no lane is zero.
    pub(super) fn constant_determinant(&self, batch: &Batch) -> Option<Lanes> {
        Some(dense::invert(batch, &self.coefficients[..self.size * self.size], self.size)?.1)
    }
}

pub(super) struct HankelInverse {
    transform: Transform,
    /// P* stacked on Q*, and −Q beside P.
    left: Spectrum,
    right: Spectrum,
    size: usize,
    length: usize,
}

impl HankelInverse {
    /// As for [`Fundamental::new`].
    pub(super) fn new(
        transform: Transform,
        mut sequence: Vec<Lanes>,
        s: usize,
        context: &Context,
    ) -> Result<Option<Self>, Error> {
        let Some(left) = Fundamental::new(&transform, &sequence, s, context)? else {
            return Ok(None);
        };
        sequence.chunks_mut(s * s).for_each(|term| transpose(term, s));
        let Some(mut right) = Fundamental::new(&transform, &sequence, s, context)? else {
            return Ok(None);
        };
        let length = (sequence.len() / (s * s)).next_power_of_two();
        drop(sequence);
        for term in right.coefficients.chunks_mut(2 * s * s) {
            let stacked = term.to_vec();
            for (k, entry) in term.iter_mut().enumerate() {
                let (i, j) = (k / (2 * s), k % (2 * s));
                *entry = if j < s { -stacked[(s + j) * s + i] } else { stacked[(j - s) * s + i] };
            }
        }
        let [left, right] =
            [left, right].map(|side| transform.forward(&side.coefficients, 2 * s * s, length));
        Ok(Some(Self { transform, left, right, size: s, length }))
    }

    /// H⁻¹·z, from the blocks of z in `reversed` order: the lower half of one product, and then the
    /// upper half of another.
    pub(super) fn apply(&self, reversed: &[Lanes]) -> Vec<Lanes> {
        let (Self { transform, size: s, .. }, order) = (self, reversed.len());
        let product = |matrix: &Spectrum, vector: Spectrum, inner| {
            let product = transform.multiply(matrix, &vector, inner);
            drop(vector);
            transform.inverse(product)
        };
        let middle = product(&self.left, transform.forward(reversed, *s, self.length), *s);
        let values = transform.forward(&middle[..2 * order], 2 * s, self.length);
        drop(middle);
        product(&self.right, values, 2 * s)[order..2 * order].to_vec()
    }
}

fn transpose(square: &mut [Lanes], n: usize) {
    (0..n).for_each(|i| (0..i).for_each(|j| square.swap(i * n + j, j * n + i)));
}
