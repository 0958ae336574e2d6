//! One attempt at one precision: the values of a tridiagonal matrix, their vectors a batch at a
//! time, and the proof.

use matvec_core::engine::{Context, Held};
use matvec_core::{Error, Matrix, Method};
use verified_float::real::{self, Real};

use super::perturbed::Perturbed;
use super::{relation, ritz};
use crate::lanczos::{BLOCK, Lanczos};
use crate::operand::{Spectrum, SymmetricOperand, Vectors};
use crate::tolerance::{Enclosure, Tolerance};
use crate::tridiagonal::Tridiagonal;
use verified_float::float::{Float, normalise};

/// The most vectors that a thread finds at once.
const MAX_BATCH: usize = 96;
/// The most steps for each row without a basis, and that if a basis would fit too.
const MAX_STEPS: usize = 100;
const TRIAL_STEPS: usize = 5;

/// From this order on the process is first tried without a basis, which is faster where it works.
/// Beyond doubles that takes the proof without vectors.
fn trial_order(bits: usize, tolerance: Tolerance) -> usize {
    match bits {
        ..=64 => 1200,
        _ if tolerance.log2_overlap.is_some() => usize::MAX,
        65..=112 => 600,
        _ => 100,
    }
}

enum Reduction<T> {
    Given(Tridiagonal<T>),
    Kept(Lanczos<T>),
    Replayed(Lanczos<T>),
}

/// Values, and what gives their vectors.
type Guess<T> = (Vec<T>, Reduction<T>);

/// The memory of an attempt, counted in numbers.
#[derive(Clone, Copy)]
struct MemoryPlan {
    order: usize,
    length: usize,
    /// How many there is room for.
    room: usize,
}

impl MemoryPlan {
    /// What is held throughout, with so many `steps` and `kept` vectors.
    fn shared(self, steps: usize, kept: usize) -> usize {
        self.length + (kept + 6) * (self.order + 4) + 7 * steps
    }

    /// What each thread takes for a `batch`.
    fn each(self, steps: usize, batch: usize) -> usize {
        let scratch =
            (Tridiagonal::<f64>::SCRATCH * steps).max((BLOCK + 3) * self.order + 3 * self.length);
        scratch + batch * (self.order + steps + 8)
    }

    fn total(self, (steps, kept): (usize, usize), threads: usize, batch: usize) -> usize {
        self.shared(steps, kept) + threads * self.each(steps, batch)
    }

    /// The threads and the batch that are fastest within the room.
    fn workers(self, size: (usize, usize), threads: usize) -> (usize, usize) {
        let fits = |&(threads, batch): &_| self.total(size, threads, batch) <= self.room;
        let most = MAX_BATCH.min(self.order.div_ceil(threads));
        let choices = (1..=threads)
            .rev()
            .flat_map(|threads| (1..=most).rev().map(move |batch| (threads, batch)));
        choices.into_iter().find(fits).unwrap_or((1, 1))
    }
}

struct Attempt<'a, T> {
    b: Perturbed<'a, T>,
    reduction: Reduction<T>,
    values: Vec<T>,
    enclosures: Vec<Enclosure>,
    /// The threads, and the batch of each.
    workers: (usize, usize),
    context: &'a Context,
    _held: [Held<'a>; 2],
}

pub(super) fn attempt<'a, T: Float + 'a>(
    operand: &'a SymmetricOperand<'a>,
    matrix: &'a Matrix,
    tolerance: Tolerance,
    diagonal: Vec<Real>,
    bits: usize,
) -> Result<Option<Box<dyn Spectrum + 'a>>, Error> {
    let (n, context, room) = (operand.order(), operand.context, operand.room(bits));
    // The enclosures, the values, and one vector on its way out in three forms.
    let results = (2 * n + 3 * operand.length()) * <Real as Float>::bytes(bits);
    let number = T::bytes(bits);
    let plan_for = |room: usize| MemoryPlan {
        order: n,
        length: operand.length(),
        room: room.saturating_sub(results) / number,
    };
    // Only the steps may use what a linear budget gains with the precision.
    let (widest, plan) =
        (plan_for(room), plan_for(operand.room(if bits <= 128 { 0 } else { bits })));
    let fits = |size| plan.total(size, 1, 1) <= plan.room;
    let fits_steps = |&steps: &usize| widest.total((steps, 0), 1, 1) <= widest.room;
    if !fits_steps(&(4 * n)) {
        let needed = results + plan.total((4 * n, 0), 1, 1) * number;
        return Err(context.refusal(needed * operand.shares, room * operand.shares));
    }
    let held = context.hold(results);
    let b = Perturbed::<T>::new(operand, matrix, &diagonal, bits);
    drop(diagonal);

    let note =
        |size| context.note(plan.total(size, plan.workers(size, context.threads()).0, 1) * number);
    let steps = (4 * n..=MAX_STEPS * n).step_by(n.max(1)).take_while(fits_steps).last();
    let (mut guess, steps) = (None, steps.unwrap_or(0));
    if let Some(tridiagonal) = b.as_tridiagonal() {
        note((n, 0));
        guess = Some((tridiagonal.eigenvalues(context)?, Reduction::Given(tridiagonal)));
    } else if !fits((n, n)) {
        guess = without_basis(&b, steps, plan, &note, context)?;
    } else if n >= trial_order(bits, tolerance) {
        guess = without_basis(&b, steps.min(TRIAL_STEPS * n), plan, &note, context)?;
    }
    if guess.is_none() && fits((n, n)) {
        note((n, n));
        let mut lanczos = Lanczos::new(random_vector(n, bits, context), true, bits);
        lanczos.extend(n, &mut |x| context.advance(0.0).map(|()| b.apply(x)))?;
        guess = Some((lanczos.tridiagonal.eigenvalues(context)?, Reduction::Kept(lanczos)));
    }
    let Some((values, reduction)) = guess else { return Ok(None) };

    // No vector is worth finding if rounding alone would spoil the proof.
    let at_best = |value: &T| Enclosure { centre: value.to_real(), log2_radius: b.log2_rounding };
    if !tolerance.is_met(&Vec::from_iter(values.iter().map(at_best)), n) {
        return Ok(None);
    }
    let size = match &reduction {
        Reduction::Given(_) => (n, 0),
        Reduction::Kept(_) => (n, n),
        Reduction::Replayed(lanczos) => (lanczos.tridiagonal.order(), 0),
    };
    let workers = plan.workers(size, context.threads());
    let _held = [held, context.hold(plan.total(size, workers.0, workers.1) * number)];
    let mut attempt = Attempt {
        b,
        reduction,
        values,
        enclosures: Vec::with_capacity(n),
        workers,
        context,
        _held,
    };
    if tolerance.log2_overlap.is_none() && attempt.prove_by_relation(tolerance)? {
        return Ok(Some(Box::new(attempt)));
    }
    context.expect("certifying", n as f64);
    for indices in Vec::from_iter(0..n).chunks(workers.0 * workers.1) {
        let found = attempt.with_vectors(indices, |vector| attempt.b.enclose(&vector))?;
        if found.iter().any(|found| found.log2_radius > tolerance.log2_radius(&found.centre)) {
            return Ok(None);
        }
        attempt.enclosures.extend(found);
    }
    Ok(tolerance.is_met(&attempt.enclosures, n).then(|| Box::new(attempt) as Box<dyn Spectrum>))
}

/// Takes more and more steps, up to `most`, while they find eigenvalues at a pace that may do.
fn without_basis<T: Float>(
    b: &Perturbed<'_, T>,
    most: usize,
    plan: MemoryPlan,
    note: &dyn Fn((usize, usize)),
    context: &Context,
) -> Result<Option<Guess<T>>, Error> {
    let n = b.order();
    let mut lanczos = Lanczos::new(random_vector(n, b.bits, context), false, b.bits);
    let (mut earlier, mut steps, mut found) = (0, 2 * n + n / 4, 0);
    loop {
        note((steps, 0));
        lanczos.extend(steps, &mut |x| context.advance(0.0).map(|()| b.apply(x)))?;
        let threads = plan.workers((steps, 0), context.threads()).0;
        let values = ritz::distinct(&lanczos.tridiagonal, threads, context)?;
        if values.len() == n {
            return Ok(Some((values, Reduction::Replayed(lanczos))));
        }
        // A cluster comes all at once, so a few that are missing are worth waiting for, unless
        // doubles are too short to part them.
        let awaited = if b.bits > 64 { n / 16 } else { 0 };
        let hoped = values.len().saturating_sub(found) * (most - steps) / (steps - earlier);
        if steps == most || values.len() + hoped.max(awaited) < n || values.len() > n {
            return Ok(None);
        }
        (earlier, steps, found) = (steps, (steps + steps / 2).min(most), values.len());
    }
}

fn random_vector<T: Float>(n: usize, bits: usize, context: &Context) -> Vec<T> {
    let mut words = context.words();
    // Entries of one size give a vector that is concentrated on one row a fair share.
    let mut entry = || (words.word() as i64) as f64;
    (0..n)
        .map(|_| entry())
        .map(|x| T::from_real(&real::from_double(x + 2e19f64.copysign(x)), bits))
        .collect()
}

impl<T: Float> Attempt<'_, T> {
    /// Tries the proof that needs no vectors.
    fn prove_by_relation(&mut self, tolerance: Tolerance) -> Result<bool, Error> {
        let Reduction::Replayed(lanczos) = &self.reduction else { return Ok(false) };
        let bounds = (self.b.order(), self.b.log2_rounding);
        let enclose = |value: &T| {
            self.context.advance(0.0)?;
            let found = relation::enclose(
                lanczos,
                bounds,
                value,
                &lanczos.tridiagonal.vector(value, true).0,
            );
            Ok((found.log2_radius <= tolerance.log2_radius(&found.centre)).then_some(found))
        };
        let part = |values: &[T]| {
            values
                .iter()
                .map_while(|value| enclose(value).transpose())
                .collect::<Result<Vec<_>, _>>()
        };
        let size = self.values.len().div_ceil(self.workers.0).max(1);
        let enclosures = self.context.map(self.values.chunks(size), part)?.concat();
        let is_proven = tolerance.is_met(&enclosures, bounds.0);
        if is_proven {
            self.enclosures = enclosures;
        }
        Ok(is_proven)
    }

    /// What `job` makes of the vector of each of these eigenvalues, a batch on each thread.
    fn with_vectors<U: Send>(
        &self,
        indices: &[usize],
        job: impl Fn(Vec<T>) -> U + Sync,
    ) -> Result<Vec<U>, Error> {
        let Self { b, reduction, values, context, .. } = self;
        let batch = |indices: &[usize]| {
            let (tridiagonal, lanczos) = match reduction {
                Reduction::Given(tridiagonal) => (tridiagonal, None),
                Reduction::Kept(lanczos) | Reduction::Replayed(lanczos) => {
                    (&lanczos.tridiagonal, Some(lanczos))
                }
            };
            let may_stop = matches!(reduction, Reduction::Replayed(_));
            let mut vectors =
                Vec::from_iter(indices.iter().map(|&k| tridiagonal.vector(&values[k], may_stop).0));
            if let Some(lanczos) = lanczos {
                vectors = lanczos.combine(&vectors, &mut |x| Ok(b.apply(x)), context)?;
                vectors.iter_mut().for_each(|vector| drop(normalise(vector)));
            }
            context.advance(indices.len() as f64)?;
            Ok(Vec::from_iter(vectors.into_iter().map(&job)))
        };
        let size = indices.len().div_ceil(self.workers.0).max(1);
        Ok(context.map(indices.chunks(size), batch)?.into_iter().flatten().collect())
    }
}

impl<T: Float> Spectrum for Attempt<'_, T> {
    fn method(&self) -> Method {
        Method::Certify
    }

    fn enclosures(&self) -> &[Enclosure] {
        &self.enclosures
    }

    /// The vectors that were certified: each depends on nothing but its value and the reduction.
    fn vectors(&self, indices: Vec<usize>) -> Vectors<'_> {
        self.context.expect("vectors", indices.len() as f64);
        let batches =
            Vec::from_iter(indices.chunks(self.workers.0 * self.workers.1).map(<[usize]>::to_vec));
        Box::new(batches.into_iter().flat_map(|batch| {
            let (vectors, error) = match self.with_vectors(&batch, |vector| vector) {
                Ok(vectors) => (vectors, None),
                Err(error) => (Vec::new(), Some(Err(error))),
            };
            vectors
                .into_iter()
                .map(|vector| Ok(vector.iter().map(T::to_real).collect()))
                .chain(error)
        }))
    }
}
