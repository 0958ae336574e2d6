//! The eigenvalue of greatest magnitude of a symmetric matrix C, to a relative η, from products.
//!
//! Let x be its unit eigenvector, λ the eigenvalue, and c the products of x with Lanczos's vectors.
//! Whether or not those stay orthogonal, (λ − T)·c = β·cₖ₊₁·eₖ − f, where f is from rounding. If
//! |λ| lies beyond a t that exceeds ‖T‖, then |c₁| ≤ Πβⱼ/|det(±t − T)| + ‖f‖/(t − ‖T‖). Once that
//! is below the share that a random start has, there is no such λ, except by bad luck. A residual
//! shows that there is an eigenvalue near the end of T. The steps grow with one over the root of
//! the gap.

use matvec_core::Error;
use matvec_core::engine::Context;
use verified_float::real::{self, Real};

use crate::lanczos::{BLOCK, Lanczos, Product};
use crate::paper::{random_start, rely_on_start, start_bits};
use crate::tridiagonal::Tridiagonal;
use verified_float::float::{Float, add_scaled, dot};

/// The precision for order `n`. Products within 2^(48 − bits)·‖C‖ keep the term of f below half the
/// share, for up to 2⁴⁰ steps.
pub(super) fn working_bits(n: usize, log2_eta: f64) -> usize {
    start_bits(n) + (-log2_eta) as usize + 48 + 28
}

/// The heap for order `n`, beside that of the steps.
pub(super) fn bytes(n: usize, bits: usize) -> usize {
    (BLOCK + 12) * n * <Real as Float>::bytes(bits)
}

pub(super) fn most_steps(n: usize) -> usize {
    20 * (n + 20)
}

pub(super) fn step_bytes(bits: usize) -> usize {
    (6 + Tridiagonal::<Real>::SCRATCH) * <Real as Float>::bytes(bits)
}

/// The heap of all the steps that may be taken.
pub(super) fn most_bytes(n: usize, bits: usize) -> usize {
    most_steps(n) * step_bytes(bits)
}

/// θ with an eigenvalue within η·|θ|, and none beyond (1 + η)·|θ|. The steps may take `room`.
pub(super) fn dominant(
    n: usize,
    log2_eta: f64,
    product: &mut Product<'_, Real>,
    room: usize,
    context: &Context,
) -> Result<Real, Error> {
    let bits = working_bits(n, log2_eta);
    let mut lanczos = Lanczos::new(random_start(n, bits, &mut context.words()), false, bits);
    rely_on_start(context);
    let step_bytes = step_bytes(bits);
    for steps in std::iter::successors(Some(2), |steps| Some(steps + 1 + steps / 5))
        .take_while(|&steps| steps <= most_steps(n))
    {
        if steps * step_bytes > room {
            return Err(context.refusal(4 * steps * step_bytes, room));
        }
        context.note(steps * step_bytes);
        lanczos.extend(steps, product)?;
        let (tridiagonal, eta) =
            (&lanczos.tridiagonal, Real::ONE << (log2_eta.floor() as isize - 1));
        let norm = norm(tridiagonal, log2_eta - 16.0 - (steps as f64).log2());
        if real::is_zero(&norm) {
            return Ok(norm);
        }
        let (beyond, within) = (&norm + &norm * &eta, &norm - ((&norm * &eta) >> 8));
        if log2_share(tridiagonal, &beyond)
            .is_some_and(|share| share < -((start_bits(n) + 1) as f64))
        {
            let value = if log2_pivots(tridiagonal, &within).is_none() { norm } else { -norm };
            if has_eigenvalue_near(&lanczos, &value, log2_eta, product, context)? {
                return Ok(value);
            }
        }
    }
    Err(Error::Stalled("the search for an extreme eigenvalue"))
}

/// log₂ |det(t − T)|, if t lies beyond all eigenvalues on its side.
fn log2_pivots(tridiagonal: &Tridiagonal<Real>, t: &Real) -> Option<f64> {
    let (mut carried, mut total) = (Real::ZERO, 0.0);
    for (entry, below) in tridiagonal.diagonal.iter().zip(&tridiagonal.below) {
        let pivot = t - entry - carried;
        if real::is_zero(&pivot) || pivot.sign() != t.sign() {
            return None;
        }
        total += real::log2(&pivot);
        carried = below.sqr() / pivot;
    }
    Some(total)
}

/// log₂ of the first term of the bound on |c₁|, for either sign, if t exceeds ‖T‖.
fn log2_share(tridiagonal: &Tridiagonal<Real>, t: &Real) -> Option<f64> {
    let log2_product: f64 = tridiagonal.below.iter().map(real::log2).sum();
    Some(log2_product - log2_pivots(tridiagonal, t)?.min(log2_pivots(tridiagonal, &-t)?))
}

/// An upper bound on ‖T‖ within a relative 2^`log2_error`, by bisection.
fn norm(tridiagonal: &Tridiagonal<Real>, log2_error: f64) -> Real {
    let entries = tridiagonal.diagonal.iter().chain(&tridiagonal.below[..tridiagonal.order() - 1]);
    let largest = entries.flat_map(|entry| [entry.clone(), -entry]).max().unwrap_or_default();
    if real::is_zero(&largest) {
        return largest;
    }
    let (mut low, mut high) = (largest.clone(), largest << 2);
    for _ in 0..(2.0 - log2_error) as usize {
        let middle = (&low + &high) >> 1;
        if log2_share(tridiagonal, &middle).is_some() { high = middle } else { low = middle }
    }
    high
}

/// Whether a Ritz vector for `value` has a residual below half of η·|`value`|.
fn has_eigenvalue_near(
    lanczos: &Lanczos<Real>,
    value: &Real,
    log2_eta: f64,
    product: &mut Product<'_, Real>,
    context: &Context,
) -> Result<bool, Error> {
    let Tridiagonal { diagonal, below, .. } = &lanczos.tridiagonal;
    let scaled = |entries: &[Real]| entries.iter().map(|entry| entry / value).collect();
    let scaled = Tridiagonal {
        diagonal: scaled(diagonal),
        below: scaled(below),
        bits: lanczos.tridiagonal.bits,
    };
    let (coefficients, log2_residual) = scaled.vector(&Real::ONE, true);
    if log2_residual > log2_eta - 2.0 {
        return Ok(false);
    }
    let vector = lanczos.combine(&[coefficients], product, context)?.concat();
    let mut residual = product(&vector)?;
    add_scaled(&-value, &vector, &mut residual);
    let log2_ratio =
        (real::log2(&dot(&residual, &residual)) - real::log2(&dot(&vector, &vector))) / 2.0;
    Ok(log2_ratio < real::log2(value) + log2_eta - 1.0)
}
