//! Algorithm 5 (Wiedemann) of Liu, Nguyen and Yang: the minimal polynomial of a random projection
//! of the powers of a matrix, in 2n products, or n if the matrix is symmetric.
//!
//! The result always divides the minimal polynomial of the matrix. So a zero constant term proves
//! the matrix singular, and degree n proves it to be the characteristic polynomial.
//!
//! It is the whole minimal polynomial f except with probability 2n/p. If it falls short, it divides
//! f/g for one of the at most n irreducible factors g, and then uᵀ·M·w = 0 for M = (f/g)(A) ≠ 0.
//! That is a nonzero polynomial of degree two in the projections u and w, so it vanishes with
//! probability at most 2/p. For a symmetric matrix u = w, and the bound stands: M is symmetric and
//! p is odd, so the quadratic form is not zero either. (For independent projections, see also
//! Lemma 1 of Kaltofen and Saunders, "On Wiedemann's Method of Solving Sparse Linear Systems".)

use std::array::from_fn;

use ff_lanes::{Batch, LANES, Lanes, with_field};
use matvec_core::engine::{Context, Words};
use matvec_core::{Error, LaneProduct};

use crate::berlekamp_massey::{Polynomials, TERM_WORK, minimal_polynomials};

/// What the iterations need to know of a square matrix A.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Krylov {
    pub(crate) n: usize,
    pub(crate) symmetric: bool,
    pub(crate) product_work: f64,
}

impl Krylov {
    /// The most vectors of length n held at once: the preconditioner, with a sequence and three
    /// vectors, or with a sequence and three for Berlekamp-Massey.
    pub(crate) const VECTORS: usize = 6;

    /// The work of one product with the passes over a vector that go with it.
    pub(crate) fn step_work(&self) -> f64 {
        self.product_work + 2.0 * self.n as f64
    }

    /// The work of [`Self::minimal_polynomials`].
    pub(crate) fn work(&self) -> f64 {
        let n = self.n as f64;
        (if self.symmetric { n } else { 2.0 * n }) * self.step_work() + TERM_WORK * n * n
    }

    /// A factor, most likely all, of the minimal polynomial of A, or of D·A for a `diagonal` D.
    pub(crate) fn minimal_polynomials(
        &self,
        a: &mut dyn LaneProduct,
        diagonal: Option<&[Lanes]>,
        words: &mut Words,
        context: &Context,
    ) -> Result<Polynomials, Error> {
        let batch = *a.batch();
        let mut sequence = Vec::with_capacity(2 * self.n + 1);
        let (mut v, mut w) = (vec![Lanes::ZERO; self.n], words.vector(&batch, self.n));
        if self.symmetric {
            // With v₀ = D·w, vₖ₊₁ = D·A·vₖ and the form ⟨x, y⟩ = xᵀD⁻¹y, for which D·A is
            // self-adjoint, term i + j is ⟨vᵢ, vⱼ⟩: each product yields two terms.
            for _ in 0..self.n {
                sequence.push(scale_and_project(&batch, diagonal, &w, &mut v, &w));
                a.apply(&v, &mut w);
                sequence.push(batch.dot(&v, &w));
                context.advance(self.step_work())?;
            }
        } else {
            let u = words.vector(&batch, self.n);
            for _ in 0..2 * self.n {
                if diagonal.is_some() {
                    sequence.push(scale_and_project(&batch, diagonal, &w, &mut v, &u));
                } else {
                    std::mem::swap(&mut v, &mut w);
                    sequence.push(batch.dot(&u, &v));
                }
                a.apply(&v, &mut w);
                context.advance(self.step_work())?;
            }
        }
        drop((v, w));
        minimal_polynomials(&batch, sequence, context)
    }

    /// Algorithm 6 (DeterminantZp): with a random diagonal D, the minimal polynomial of D·A is its
    /// characteristic polynomial, or A is singular, except with probability n(n − 1)/(2(p − 1))
    /// (Lemma B.10 of the paper). The projections may fail besides.
    pub(crate) fn precondition(
        &self,
        a: &mut dyn LaneProduct,
        words: &mut Words,
        context: &Context,
    ) -> Result<Preconditioned, Error> {
        let diagonal = words.nonzero_vector(a.batch(), self.n);
        let polynomials = self.minimal_polynomials(a, Some(&diagonal), words, context)?;
        Ok(Preconditioned { diagonal, polynomials })
    }
}

/// A diagonal D, and a factor of the minimal polynomial of D·A.
pub(crate) struct Preconditioned {
    pub(crate) diagonal: Vec<Lanes>,
    pub(crate) polynomials: Polynomials,
}

impl Preconditioned {
    /// det A in the lanes where the polynomial proves it.
    pub(crate) fn determinants(&self, batch: &Batch) -> [Option<u64>; LANES] {
        let n = self.diagonal.len();
        // The constant term of the characteristic polynomial is (−1)ⁿ·det D·det A.
        let constants = self.polynomials.constant_terms();
        let signed = batch.mul(constants, batch.inverse(batch.product(&self.diagonal)));
        let determinants = batch.residues(if n % 2 == 1 { -signed } else { signed });
        from_fn(|lane| {
            Some(determinants[lane]).filter(|&det| det == 0 || self.polynomials.degrees[lane] == n)
        })
    }
}

/// Sets v = D·w, and returns uᵀv.
fn scale_and_project(
    batch: &Batch,
    diagonal: Option<&[Lanes]>,
    w: &[Lanes],
    v: &mut [Lanes],
    u: &[Lanes],
) -> Lanes {
    let Some(diagonal) = diagonal else {
        v.copy_from_slice(w);
        return batch.dot(u, v);
    };
    with_field!(batch, |field| {
        let n = v.len();
        let (diagonal, w, v, u) = (&diagonal[..n], &w[..n], &mut v[..n], &u[..n]);
        field.dot(
            Lanes::ZERO,
            n,
            #[inline(always)]
            move |i| {
                v[i] = field.mul(diagonal[i], w[i]);
                (u[i], v[i])
            },
        )
    })
}
