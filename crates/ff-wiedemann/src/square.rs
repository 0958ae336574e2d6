//! A square matrix over one field F_p, from its products alone: Theorems 6 to 8 and Algorithm 7 of
//! Liu, Nguyen and Yang. The random choices come from an extension, so every prime will do.

use ff_lanes::Prime;
use ff_ring::Ring;
use ff_ring::extension::{Element, Extension, ZERO};
use ff_ring::packed::InLanes;
use matvec_core::engine::{Context, Draw, MAX_ATTEMPTS, Route, square_order};
use matvec_core::{Answer, Certainty, Error, Method, Operator, Options};

use crate::scalar::{self, BlackBox, Preconditioned, RowScaled, determinant_zp, random_vector};
use crate::view::{OverExtension, View};
use crate::{Wiedemann, block};

/// The monic polynomial f of least degree with Σⱼ fⱼ·sᵢ₊ⱼ = 0 for all i, constant term first. It
/// is unique if the sequence has at least twice as many terms as its degree.
pub fn berlekamp_massey(sequence: &[u64], prime: Prime) -> Result<Vec<u64>, Error> {
    let context = Context::new(&Options::new().seed(0).threads(1))?;
    prime.minimal_polynomial(sequence.iter().map(|term| term % prime.get()).collect(), &context)
}

/// The minimal polynomial of A, constant term first. It is proven if its degree is n.
pub fn minimal_polynomial(
    a: &dyn Operator,
    prime: Prime,
    options: &Options,
) -> Result<Answer<Vec<u64>>, Error> {
    square_order(a)?;
    let context = &Context::new(options)?;
    let polynomial = minimal_of(&View::new(a, prime, context)?)?;
    Ok(context.conclude(Method::Wiedemann)?.with(polynomial))
}

/// Returns the minimal polynomial of a view of a square operator, and counts the chance that it is
/// only a factor of that.
pub fn minimal_of(view: &View<'_>) -> Result<Vec<u64>, Error> {
    let (n, context) = (view.columns.len(), view.context);
    let mut best = Vec::new();
    let log2_allowed = context.take_failure_share();
    // A small field is enough to prove that the degree is n.
    for failure_bits in [8.0, 4.0 - log2_allowed] {
        let (factor, log2_failure) = minimal_factor(view, failure_bits)?;
        best = std::cmp::max_by_key(best, factor, Vec::len);
        let log2_failure = if best.len() > n { f64::NEG_INFINITY } else { log2_failure };
        if log2_failure <= log2_allowed {
            context.add_failure(log2_failure);
            return Ok(best);
        }
    }
    Err(Error::Unlucky("the minimal polynomial"))
}

/// A factor of the minimal polynomial of A, and log₂ of a bound on the chance that it is not all of
/// it. That is about −`failure_bits` or less: see the argument in `scalar`.
pub(crate) fn minimal_factor(view: &View<'_>, failure_bits: f64) -> Result<(Vec<u64>, f64), Error> {
    let log2_bad = (3.0 * view.columns.len() as f64 + 1.0).log2();
    let field = &extension(view, log2_bad + failure_bits)?;
    let scales = Vec::from_iter(view.reciprocals().into_iter().map(|scale| field.constant(scale)));
    let context = view.context;
    context.expect("sequence", 2.0 * view.columns.len() as f64);
    let a = &mut OverExtension { view, field };
    let factor = scalar::minimal_factor(field, a, &scales, &mut context.words(), context)?;
    // A proper factor may have coefficients outside F_p.
    let in_base = field.coordinates(&factor, 0);
    let is_in_base = factor.iter().zip(&in_base).all(|(own, &value)| *own == field.constant(value));
    Ok((if is_in_base { in_base } else { vec![1] }, log2_bad + field.log2_chance()))
}

/// det A, proven.
pub fn determinant(
    a: &dyn Operator,
    prime: Prime,
    options: &Options,
) -> Result<Answer<u64>, Error> {
    proven(a, prime, options, determinant_of)
}

/// The same for a view of a square operator.
pub fn determinant_of(view: &View<'_>) -> Result<u64, Error> {
    let (route, n, context) = (Wiedemann::new(view.a)?, view.columns.len(), view.context);
    // A prime that is large enough itself makes eight attempts at once.
    let lanes = InLanes::new(view.prime).filter(|_| view.prime.get() >= (n as u64).pow(2) / 4);
    if let Some(InLanes { batch, .. }) = lanes.filter(|_| view.admits(route.cost().setup_bytes)) {
        context.expect("determinant", route.cost().determinant_work);
        let found = route.determinant(Draw { batch, words: context.words() }, context)?;
        if let Some(value) = found.into_iter().flatten().next() {
            return Ok(view.determinant_from(value));
        }
    }
    let field = &extension_for_diagonals(view)?;
    Ok(view.determinant_from(field.get(&precondition(view, field)?.determinant, 0)))
}

/// The solution of A·x = b for a nonsingular A, proven.
pub fn solve(
    a: &dyn Operator,
    b: &[u64],
    prime: Prime,
    options: &Options,
) -> Result<Answer<Vec<u64>>, Error> {
    proven(a, prime, options, |view| solution_of(view, &view.cleared(b)?))
}

/// The solution of N·x = `c`, for a view of a square operator.
pub fn solution_of(view: &View<'_>, c: &[u64]) -> Result<Vec<u64>, Error> {
    let (n, prime) = (view.columns.len(), view.prime);
    let found = block::search(view, Some(c), &|_, _| true)?;
    // A kernel vector of [N c] whose pivot is not its last entry is one of N.
    if found.iter().any(|found| found.pivots.iter().any(|&pivot| pivot != n)) {
        return Err(Error::Singular(Certainty::Proven));
    }
    // [N c] has rank n. If its one kernel vector has a last entry, c adds nothing to the rank of N.
    if let Some(found) = found.filter(|found| found.least_rank == n && found.pivots == [n]) {
        let mut x = (found.vector)(0);
        let scale = prime.sub(0, x.pop().and_then(|last| prime.inverse(last)).unwrap_or(0));
        return Ok(x.into_iter().map(|entry| prime.mul(entry, scale)).collect());
    }
    let field = &extension_for_diagonals(view)?;
    let Preconditioned { diagonal, polynomial: f, .. } = &precondition(view, field)?;
    if f[0] == ZERO {
        return Err(Error::Singular(Certainty::Proven));
    }
    let mut right = Vec::from_iter(c.iter().map(|&entry| field.constant(entry)));
    field.scale_each(diagonal, &mut right);
    let mut scaled = RowScaled { ring: field, diagonal, a: OverExtension { view, field } };
    Ok(field.coordinates(&scaled.solve(f, &right)?, 0))
}

/// Returns a nonzero x with A·x = 0, or `None` if there is none, proven: Algorithm 7 (FindKernel).
pub fn kernel_vector(
    a: &dyn Operator,
    prime: Prime,
    options: &Options,
) -> Result<Answer<Option<Vec<u64>>>, Error> {
    proven(a, prime, options, |view| {
        let field = &extension_for_diagonals(view)?;
        for _ in 0..MAX_ATTEMPTS {
            let Preconditioned { diagonal, polynomial: f, .. } = &precondition(view, field)?;
            // With f = xᶜ·g, the vector g(D·N)·z vanishes after at most c more products.
            let power = f.iter().take_while(|&&coefficient| coefficient == ZERO).count();
            if power == 0 {
                return Ok(None);
            }
            let mut scaled = RowScaled { ring: field, diagonal, a: OverExtension { view, field } };
            let z = random_vector(field, diagonal.len(), &mut view.context.words());
            let mut y = scaled.evaluate(&f[power..], &z)?;
            for _ in 0..power {
                let mut image = vec![ZERO; y.len()];
                scaled.apply(&y, &mut image)?;
                if image.iter().all(|&entry| entry == ZERO) {
                    let mut parts = (0..field.degree).map(|k| field.coordinates(&y, k));
                    if let Some(x) = parts.find(|x| x.iter().any(|&entry| entry != 0)) {
                        return Ok(Some(x));
                    }
                }
                y = image;
            }
        }
        Err(Error::Unlucky("a kernel vector"))
    })
}

fn proven<T>(
    a: &dyn Operator,
    prime: Prime,
    options: &Options,
    work: impl FnOnce(&View<'_>) -> Result<T, Error>,
) -> Result<Answer<T>, Error> {
    square_order(a)?;
    let context = &Context::new(options)?;
    let value = work(&View::new(a, prime, context)?)?;
    Ok(context.conclude(Method::Wiedemann)?.with(value))
}

/// Returns a field of at least 2^`log2_size` elements, and reserves the vectors for work over it.
fn extension(view: &View<'_>, log2_size: f64) -> Result<Extension, Error> {
    view.reserve_vectors(0, 12)?;
    Ok(Extension::new(view.prime, log2_size))
}

/// Returns a field in which a random diagonal fails less than once in 32 times.
fn extension_for_diagonals(view: &View<'_>) -> Result<Extension, Error> {
    extension(view, 2.0 * (view.columns.len() as f64 + 2.0).log2() + 5.0)
}

/// Repeats Algorithm 6 until it gives the characteristic polynomial or a factor that vanishes at
/// zero.
fn precondition(view: &View<'_>, field: &Extension) -> Result<Preconditioned<Element>, Error> {
    let context = view.context;
    for _ in 0..MAX_ATTEMPTS {
        context.expect("sequence", 2.0 * view.columns.len() as f64);
        let a = &mut OverExtension { view, field };
        let found = determinant_zp(field, a, &mut context.words(), context)?;
        if found.polynomial[0] == ZERO || found.polynomial.len() > found.diagonal.len() {
            return Ok(found);
        }
    }
    Err(Error::Unlucky("the determinant"))
}
