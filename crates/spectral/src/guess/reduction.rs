//! The spectrum of a perturbed matrix that is tridiagonal, or that Lanczos's process makes so with
//! a basis that it keeps: the values, their vectors a batch at a time, and the proof.

use matvec_core::Error;
use matvec_core::engine::{Context, Held};
use verified_float::Float;
use verified_float::float::normalise;
use verified_float::real::Real;

use super::perturbed::{Perturbed, is_tridiagonal};
use super::{Attempt, Found, random_vector};
use crate::lanczos::{BLOCK, Lanczos};
use crate::operand::{Spectrum, SymmetricOperand, Vector, Vectors};
use crate::tolerance::Enclosure;
use crate::tridiagonal::Tridiagonal;

/// The most vectors that a thread finds at once.
const MAX_BATCH: usize = 96;

enum Reduction<T> {
    Given(Tridiagonal<T>),
    Kept(Lanczos<T>),
}

struct Reduced<'a, T> {
    b: Perturbed<'a, T>,
    reduction: Reduction<T>,
    values: Vec<T>,
    enclosures: Vec<Enclosure>,
    threads: usize,
    /// The vectors that each thread finds at once.
    batch: usize,
    context: &'a Context,
    _held: Held<'a>,
}

/// Returns the numbers that are held with so many `kept` vectors, `threads` and vectors in a
/// `batch`.
fn numbers(operand: &SymmetricOperand<'_>, kept: usize, threads: usize, batch: usize) -> usize {
    let (n, length) = (operand.order(), operand.length());
    let each = (BLOCK + 3) * n + 3 * length + batch * (2 * n + 8);
    (kept + 13).saturating_mul(n + 4).saturating_add(length + threads * each)
}

pub(super) fn basis_fits<T: Float>(attempt: Attempt<'_>) -> bool {
    numbers(attempt.operand, attempt.operand.order(), 1, 1) <= attempt.numbers::<T>()[0]
}

/// Returns the spectrum of the operand, if that of the operand plus a `diagonal` proves it.
pub(super) fn certify<'a, T: Float + 'a>(
    attempt: Attempt<'a>,
    diagonal: Vec<Real>,
) -> Result<Found<'a>, Error> {
    let Attempt { operand, tolerance, bits } = attempt;
    let (n, context) = (operand.order(), operand.context);
    let kept = if is_tridiagonal(operand) { 0 } else { n };
    let room = attempt.numbers::<T>()[1];
    let most = MAX_BATCH.min(n.div_ceil(context.threads()));
    let mut choices = (1..=context.threads())
        .rev()
        .flat_map(|threads| (1..=most).rev().map(move |batch| (threads, batch)));
    let (threads, batch) = choices
        .find(|&(threads, batch)| numbers(operand, kept, threads, batch) <= room)
        .unwrap_or((1, 1));
    let _held = context.hold(
        attempt.result_bytes::<T>() + numbers(operand, kept, threads, batch) * T::bytes(bits),
    );
    let b = Perturbed::<T>::new(operand, &diagonal, bits);
    drop(diagonal);

    let reduction = if is_tridiagonal(operand) {
        Reduction::Given(b.to_tridiagonal())
    } else {
        let mut lanczos = Lanczos::new(random_vector(n, bits, &mut context.words()), true, bits);
        lanczos.extend(n, &mut |x| context.advance(0.0).map(|()| b.apply(x)))?;
        Reduction::Kept(lanczos)
    };
    let values = reduction.tridiagonal().eigenvalues(context)?;
    // No vector is worth finding if rounding alone would spoil the proof.
    let at_best = |value: &T| Enclosure { centre: value.to_real(), log2_radius: b.log2_rounding() };
    if !tolerance.is_met(&Vec::from_iter(values.iter().map(at_best)), n) {
        return Ok(None);
    }
    let enclosures = Vec::with_capacity(n);
    let mut reduced = Reduced { b, reduction, values, enclosures, threads, batch, context, _held };
    context.expect("certifying", n as f64);
    for indices in Vec::from_iter(0..n).chunks(threads * batch) {
        let found = reduced.with_vectors(indices, |vector| reduced.b.enclose(&vector))?;
        if found.iter().any(|found| found.log2_radius > tolerance.log2_radius(&found.centre)) {
            return Ok(None);
        }
        reduced.enclosures.extend(found);
    }
    Ok(tolerance.is_met(&reduced.enclosures, n).then(|| Box::new(reduced) as Box<dyn Spectrum>))
}

impl<T> Reduction<T> {
    fn tridiagonal(&self) -> &Tridiagonal<T> {
        match self {
            Self::Given(tridiagonal) => tridiagonal,
            Self::Kept(lanczos) => &lanczos.tridiagonal,
        }
    }
}

impl<T: Float> Reduced<'_, T> {
    /// What `job` makes of the vector of each of these eigenvalues, a batch on each thread.
    fn with_vectors<U: Send>(
        &self,
        indices: &[usize],
        job: impl Fn(Vec<T>) -> U + Sync,
    ) -> Result<Vec<U>, Error> {
        let Self { b, reduction, values, context, .. } = self;
        let batch = |indices: &[usize]| {
            let vector = |&k: &usize| reduction.tridiagonal().vector(&values[k], false).0;
            let mut vectors = Vec::from_iter(indices.iter().map(vector));
            if let Reduction::Kept(lanczos) = reduction {
                vectors = lanczos.combine(&vectors, &mut |x| Ok(b.apply(x)), context)?;
                vectors.iter_mut().for_each(|vector| drop(normalise(vector)));
            }
            context.advance(indices.len() as f64)?;
            Ok(Vec::from_iter(vectors.into_iter().map(&job)))
        };
        let size = indices.len().div_ceil(self.threads).max(1);
        Ok(context.map(indices.chunks(size), batch)?.into_iter().flatten().collect())
    }
}

impl<T: Float> Spectrum for Reduced<'_, T> {
    fn values(&self) -> Vec<Real> {
        self.enclosures.iter().map(|own| own.centre.clone()).collect()
    }

    /// The vectors that were certified: each depends on nothing but its value and the reduction.
    fn vectors(&self, indices: Vec<usize>) -> Vectors<'_> {
        self.context.expect("vectors", indices.len() as f64);
        let batches =
            Vec::from_iter(indices.chunks(self.threads * self.batch).map(<[usize]>::to_vec));
        Vector::in_batches(
            batches.into_iter().map(|batch| self.with_vectors(&batch, |vector| vector)),
        )
    }
}
