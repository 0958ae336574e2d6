//! A square matrix over one field F_p, from its products alone: Theorems 6 to 8 and Algorithm 7 of
//! Liu, Nguyen and Yang. The random choices come from an extension, so every prime will do.

use ff_lanes::Prime;
use matvec_core::engine::{Context, Draw, MAX_ATTEMPTS, Route, square_order};
use matvec_core::{Answer, Certainty, Error, Method, Operator, Options};

use crate::extension::{Element, Extension, ONE, ZERO, recurrence};
use crate::packed::InLanes;
use crate::view::View;
use crate::{Wiedemann, block};

/// The monic polynomial f of least degree with Σⱼ fⱼ·sᵢ₊ⱼ = 0 for all i, constant term first. It
/// is unique if the sequence has at least twice as many terms as its degree.
pub fn berlekamp_massey(sequence: &[u64], prime: Prime) -> Result<Vec<u64>, Error> {
    let (field, context) =
        (Extension::new(prime, 0.0), Context::new(&Options::new().seed(0).threads(1))?);
    let sequence = Vec::from_iter(sequence.iter().map(|term| field.constant(term % prime.get())));
    Ok(coordinates(&field, &recurrence(&field, &sequence, &context)?, 0))
}

/// The minimal polynomial of A, constant term first. It is proven if its degree is n.
pub fn minimal_polynomial(
    a: &dyn Operator,
    prime: Prime,
    options: &Options,
) -> Result<Answer<Vec<u64>>, Error> {
    let (n, context) = (square_order(a)?, &Context::new(options)?);
    let view = View::new(a, prime, context)?;
    let mut best = Vec::new();
    let log2_allowed = context.take_failure_share();
    // A small field is enough to prove that the degree is n.
    for luck_bits in [8.0, 4.0 - log2_allowed] {
        let (factor, log2_failure) = minimal_factor(&view, luck_bits)?;
        best = std::cmp::max_by_key(best, factor, Vec::len);
        let log2_failure = if best.len() > n { f64::NEG_INFINITY } else { log2_failure };
        if log2_failure <= log2_allowed {
            context.add_failure(log2_failure);
            return Ok(context.conclude(Method::Wiedemann)?.with(best));
        }
    }
    Err(Error::Unlucky("the minimal polynomial"))
}

/// A factor of the minimal polynomial of A, and log₂ of a bound on the chance that it is not all of
/// it. That is about −`luck_bits` or less: see the argument in `sequence`.
pub fn minimal_factor(view: &View<'_>, luck_bits: f64) -> Result<(Vec<u64>, f64), Error> {
    let log2_bad = (2.0 * view.columns.len() as f64 + 1.0).log2();
    let square = Square::new(view, log2_bad + luck_bits)?;
    let scales =
        Vec::from_iter(view.reciprocals().into_iter().map(|scale| square.field.constant(scale)));
    let factor = square.polynomial(&scales)?;
    // A proper factor may have coefficients outside F_p.
    let in_base = coordinates(&square.field, &factor, 0);
    let is_in_base =
        factor.iter().zip(&in_base).all(|(own, &value)| *own == square.field.constant(value));
    Ok((if is_in_base { in_base } else { vec![1] }, log2_bad + square.field.log2_chance()))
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
    if let Some(InLanes(batch, ..)) = lanes.filter(|_| view.admits(route.cost().setup_bytes)) {
        context.expect("determinant", route.cost().determinant_work);
        let found = route.determinant(Draw { batch, words: context.words() }, context)?;
        if let Some(value) = found.into_iter().flatten().next() {
            return Ok(view.determinant_from(value));
        }
    }
    let square = Square::for_diagonals(view)?;
    let (field, (diagonal, f)) = (&square.field, square.precondition()?);
    // The constant term of the characteristic polynomial is (−1)ⁿ·det D·det N.
    let below =
        diagonal.iter().fold(ONE, |product, entry| field.mul(&product, &field.negative(entry)));
    Ok(view.determinant_from(field.get(&field.mul(&f[0], &field.inverse(&below)), 0)))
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
    let square = Square::for_diagonals(view)?;
    let (field, (diagonal, f)) = (&square.field, square.precondition()?);
    if f[0] == ZERO {
        return Err(Error::Singular(Certainty::Proven));
    }
    let mut right = Vec::from_iter(c.iter().map(|&entry| field.constant(entry)));
    field.scale_each(&diagonal, &mut right);
    Ok(coordinates(field, &apply_inverse(field, &f, &right, &|x| square.step(&diagonal, x))?, 0))
}

/// A nonzero x with A·x = 0, or `None` if there is none, proven: FindKernel.
pub fn kernel_vector(
    a: &dyn Operator,
    prime: Prime,
    options: &Options,
) -> Result<Answer<Option<Vec<u64>>>, Error> {
    proven(a, prime, options, |view| {
        let square = Square::for_diagonals(view)?;
        for _ in 0..MAX_ATTEMPTS {
            let (field, (diagonal, f)) = (&square.field, square.precondition()?);
            // With f = xᶜ·g, the vector g(D·N)·z vanishes after at most c more products.
            let power = f.iter().take_while(|&&coefficient| coefficient == ZERO).count();
            if power == 0 {
                return Ok(None);
            }
            let mut y =
                evaluate(field, &f[power..], &square.random(), &|x| square.step(&diagonal, x))?;
            for _ in 0..power {
                let image = square.step(&diagonal, &y)?;
                if image.iter().all(|&entry| entry == ZERO) {
                    let mut parts = (0..field.degree).map(|k| coordinates(field, &y, k));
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

/// A square operator over an extension.
struct Square<'a> {
    view: &'a View<'a>,
    field: Extension,
}

impl<'a> Square<'a> {
    fn new(view: &'a View<'a>, log2_size: f64) -> Result<Self, Error> {
        view.reserve_vectors(0, 12)?;
        Ok(Self { view, field: Extension::new(view.prime, log2_size) })
    }

    /// With a field in which a random diagonal fails less than once in 32 times.
    fn for_diagonals(view: &'a View<'a>) -> Result<Self, Error> {
        Self::new(view, 2.0 * (view.columns.len() as f64 + 2.0).log2() + 5.0)
    }

    fn random(&self) -> Vec<Element> {
        let mut words = self.view.context.words();
        self.view.columns.iter().map(|_| self.field.random(&mut words)).collect()
    }

    /// D·N·x, or N·x if there is no `diagonal`.
    fn step(&self, diagonal: &[Element], x: &[Element]) -> Result<Vec<Element>, Error> {
        let mut y = self.view.apply(&self.field, x)?;
        self.field.scale_each(diagonal, &mut y);
        Ok(y)
    }

    /// A factor, most likely all, of the minimal polynomial of D·N.
    fn polynomial(&self, diagonal: &[Element]) -> Result<Vec<Element>, Error> {
        let (u, mut v, context) = (self.random(), self.random(), self.view.context);
        context.expect("sequence", 2.0 * u.len() as f64);
        let mut sequence = Vec::with_capacity(2 * u.len());
        for _ in 0..2 * u.len() {
            sequence.push(self.field.dot(&ZERO, u.iter().zip(&v)));
            v = self.step(diagonal, &v)?;
        }
        drop((u, v));
        recurrence(&self.field, &sequence, context)
    }

    /// A nonsingular D, with the characteristic polynomial of D·N or a factor that vanishes at zero.
    fn precondition(&self) -> Result<(Vec<Element>, Vec<Element>), Error> {
        for _ in 0..MAX_ATTEMPTS {
            let diagonal = Vec::from_iter(
                self.random().into_iter().map(|entry| if entry == ZERO { ONE } else { entry }),
            );
            let f = self.polynomial(&diagonal)?;
            if f[0] == ZERO || f.len() > diagonal.len() {
                return Ok((diagonal, f));
            }
        }
        Err(Error::Unlucky("the determinant"))
    }
}

/// The product with a matrix B.
pub(crate) type Step<'a> = dyn Fn(&[Element]) -> Result<Vec<Element>, Error> + 'a;

/// f(B)·z, by Horner's rule.
pub(crate) fn evaluate(
    field: &Extension,
    f: &[Element],
    z: &[Element],
    step: &Step<'_>,
) -> Result<Vec<Element>, Error> {
    f.iter().rev().try_fold(vec![ZERO; z.len()], |sum, coefficient| {
        let mut sum = step(&sum)?;
        field.add_scaled(coefficient, z, &mut sum);
        Ok(sum)
    })
}

/// The x with B·x = z, if f(B)·z = 0 and f(0) ≠ 0.
pub(crate) fn apply_inverse(
    field: &Extension,
    f: &[Element],
    z: &[Element],
    step: &Step<'_>,
) -> Result<Vec<Element>, Error> {
    let scale = field.negative(&field.inverse(&f[0]));
    Ok(evaluate(field, &f[1..], z, step)?.iter().map(|entry| field.mul(entry, &scale)).collect())
}

/// One coordinate of each element.
pub(crate) fn coordinates(field: &Extension, vector: &[Element], index: usize) -> Vec<u64> {
    vector.iter().map(|element| field.get(element, index)).collect()
}
