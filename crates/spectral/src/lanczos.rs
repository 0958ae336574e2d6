//! B·V = V·T by Lanczos's process, and the combinations V·s.
//!
//! A basis that is kept is also kept orthogonal, and n steps find the whole spectrum. One that is
//! not takes linear space: it loses orthogonality, finds eigenvalues again and again but all in the
//! end, and is computed anew for each batch of combinations.

use std::array::from_fn;

use matvec_core::Error;
use matvec_core::engine::Context;

use crate::tridiagonal::Tridiagonal;
use verified_float::float::{Float, add_combination, add_scaled, divide, dot, normalise};

/// So many vectors of the basis are added to a combination at once.
pub(crate) const BLOCK: usize = 8;
/// So many entries of each of them stay in the nearest cache.
const TILE: usize = 256;

/// The product with B.
pub(crate) type Product<'a, T> = dyn FnMut(&[T]) -> Result<Vec<T>, Error> + 'a;

pub(crate) struct Lanczos<T> {
    pub(crate) tridiagonal: Tridiagonal<T>,
    /// The product of each vector with the first.
    pub(crate) shares: Vec<T>,
    /// Whether all entries of T are within 2, and no length was so small that it may have
    /// underflowed.
    pub(crate) is_tame: bool,
    /// The first vector, or all if they are kept.
    basis: Vec<Vec<T>>,
    is_kept: bool,
    previous: Vec<T>,
    current: Vec<T>,
}

impl<T: Float> Lanczos<T> {
    pub(crate) fn new(mut start: Vec<T>, is_kept: bool, bits: usize) -> Self {
        normalise(&mut start);
        let (tridiagonal, basis) = (Tridiagonal::new(bits), vec![start.clone()]);
        let (shares, previous) = Default::default();
        Self { tridiagonal, shares, is_tame: true, basis, is_kept, previous, current: start }
    }

    /// Returns the first vector.
    pub(crate) fn start(&self) -> &[T] {
        &self.basis[0]
    }

    /// Whether no further step is possible.
    pub(crate) fn has_ended(&self) -> bool {
        self.tridiagonal
            .below
            .last()
            .is_some_and(|length| length.partial_cmp(&T::ZERO) != Some(std::cmp::Ordering::Greater))
    }

    /// Goes on until there have been so many `steps`.
    pub(crate) fn extend(
        &mut self,
        steps: usize,
        product: &mut Product<'_, T>,
    ) -> Result<(), Error> {
        let more = steps.saturating_sub(self.tridiagonal.order());
        self.tridiagonal.diagonal.reserve_exact(more);
        self.tridiagonal.below.reserve_exact(more);
        self.shares.reserve_exact(more);
        while self.tridiagonal.order() < steps && !self.has_ended() {
            let mut next = product(&self.current)?;
            if let Some(above) = self.tridiagonal.below.last() {
                add_scaled(&-above.clone(), &self.previous, &mut next);
            }
            let entry = dot(&next, &self.current);
            add_scaled(&-entry.clone(), &self.current, &mut next);
            let length = match self.is_kept {
                true if self.basis.len() == next.len() => T::ZERO,
                true => self.orthonormalise(&mut next),
                false => normalise(&mut next),
            };
            if self.is_kept && length > T::ZERO {
                self.basis.push(next.clone());
            }
            self.is_tame &= entry.log2() <= 1.0 && (-400.0..=1.0).contains(&length.log2());
            self.shares.push(dot(&self.basis[0], &self.current));
            self.tridiagonal.diagonal.push(entry);
            self.tridiagonal.below.push(length);
            self.previous = std::mem::replace(&mut self.current, next);
        }
        Ok(())
    }

    /// Gram and Schmidt's process, again while it cancels much. Returns the length that was left.
    fn orthonormalise(&self, vector: &mut [T]) -> T {
        let mut length = normalise(vector);
        for _ in 0..4 {
            for earlier in &self.basis {
                add_scaled(&-dot(earlier, vector), earlier, vector);
            }
            let left = normalise(vector);
            length = length * &left;
            if left.log2() > -0.5 {
                break;
            }
        }
        length
    }

    /// V·s for each s of `coefficients`, which may be short.
    pub(crate) fn combine(
        &self,
        coefficients: &[Vec<T>],
        product: &mut Product<'_, T>,
        context: &Context,
    ) -> Result<Vec<Vec<T>>, Error> {
        let (n, steps) = (self.current.len(), coefficients.iter().map(Vec::len).max().unwrap_or(0));
        let (mut sums, zero) = (vec![vec![T::ZERO; n]; coefficients.len()], T::ZERO);
        let mut add = |first: usize, block: &[Vec<T>]| {
            for start in (0..n).step_by(TILE) {
                let vectors: [_; BLOCK] = from_fn(|k| &block[k.min(block.len() - 1)][start..]);
                for (sum, s) in
                    sums.iter_mut().zip(coefficients).filter(|pair| first < pair.1.len())
                {
                    let factors = from_fn(|k| s.get(first + k).unwrap_or(&zero));
                    add_combination(factors, vectors, &mut sum[start..n.min(start + TILE)]);
                }
            }
            context.advance(0.0)
        };
        if self.is_kept {
            (0..)
                .step_by(BLOCK)
                .zip(self.basis.chunks(BLOCK))
                .try_for_each(|(first, block)| add(first, block))?;
            return Ok(sums);
        }
        // The same operations as before give the same vectors, bit for bit.
        let Tridiagonal { diagonal, below, .. } = &self.tridiagonal;
        let (mut block, mut previous, mut current) =
            (Vec::new(), Vec::new(), self.basis[0].clone());
        for j in 0..steps {
            block.push(current.clone());
            if block.len() == BLOCK || j + 1 == steps {
                add(j + 1 - block.len(), &std::mem::take(&mut block))?;
            }
            if j + 1 < steps {
                let mut next = product(&current)?;
                if j > 0 {
                    add_scaled(&-below[j - 1].clone(), &previous, &mut next);
                }
                add_scaled(&-diagonal[j].clone(), &current, &mut next);
                divide(&mut next, &below[j]);
                previous = std::mem::replace(&mut current, next);
            }
        }
        Ok(sums)
    }
}
