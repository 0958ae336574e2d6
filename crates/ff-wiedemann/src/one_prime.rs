//! The problems over one field F_p. Each lane makes an independent attempt.

use ff_lanes::{Batch, LANES, Lanes, Prime};
use matvec_core::engine::{Context, MAX_ATTEMPTS, Route, lane_product};
use matvec_core::{Answer, Certainty, Error, LaneProduct, Method, Operator, Options};

use crate::Wiedemann;
use crate::berlekamp_massey::minimal_polynomials;
use crate::sequence::{Krylov, Preconditioned};

/// The monic polynomial f of least degree with Σⱼ fⱼ·sᵢ₊ⱼ = 0 for all i, constant term first. It
/// is unique if the sequence has at least twice as many terms as its degree.
pub fn berlekamp_massey(sequence: &[u64], prime: Prime) -> Result<Vec<u64>, Error> {
    let batch = same_in_each_lane(prime)?;
    let context = Context::new(&Options::new().seed(0).threads(1))?;
    Ok(minimal_polynomials(&batch, broadcast(&batch, sequence), &context)?.coefficients(&batch, 0))
}

/// The minimal polynomial of A, constant term first (Theorem 6 of Liu, Nguyen and Yang).
///
/// It is proven if its degree is n. The prime must exceed 8n.
pub fn minimal_polynomial(
    a: &dyn Operator,
    prime: Prime,
    options: &Options,
) -> Result<Answer<Vec<u64>>, Error> {
    let mut problem = Problem::new(a, prime, options)?;
    let n = problem.krylov.n;
    if prime.get() <= 8 * n as u64 {
        return Err(problem.field_too_small());
    }
    // An attempt fails with probability 2n/p, times a bias of 1 + 2⁻¹⁴ in the random residues.
    let log2_round_failure = LANES as f64 * (2.001 * n as f64 / prime.get() as f64).log2();
    let (mut best, mut log2_failure) = (Vec::new(), 0.0);
    loop {
        best = std::cmp::max_by_key(best, problem.factor_of_minimal_polynomial()?, Vec::len);
        log2_failure += if best.len() > n { f64::NEG_INFINITY } else { log2_round_failure };
        if let Some(certainty) = Certainty::from_log2_failure(log2_failure) {
            return Ok(problem.context.report(Method::Wiedemann, certainty).with(best));
        }
    }
}

/// det A, proven (Theorem 8). A prime below n² may be too small for the method; that is an error.
pub fn determinant(
    a: &dyn Operator,
    prime: Prime,
    options: &Options,
) -> Result<Answer<u64>, Error> {
    let mut problem = Problem::new(a, prime, options)?;
    let (determinant, ..) = problem.determinant()?;
    Ok(problem.proven(determinant))
}

/// The solution of A·x = b for a nonsingular A, proven (Theorem 7). Primes as for [`determinant`].
pub fn solve(
    a: &dyn Operator,
    b: &[u64],
    prime: Prime,
    options: &Options,
) -> Result<Answer<Vec<u64>>, Error> {
    let mut problem = Problem::new(a, prime, options)?;
    let (batch, n) = (problem.batch, problem.krylov.n);
    if b.len() != n {
        return Err(Error::Invalid(format!("the matrix has {n} rows, but b has {}", b.len())));
    }
    let (determinant, lane, Preconditioned { diagonal, polynomials }) = problem.determinant()?;
    if determinant == 0 {
        return Err(Error::Singular(Certainty::Proven));
    }
    // In that lane the polynomial is the characteristic one of D·A, and x = (D·A)⁻¹·D·b.
    let (mut b, mut x) = (broadcast(&batch, b), vec![Lanes::ZERO; n]);
    batch.scale_each(&diagonal, &mut b);
    let mut scaled = lane_product(&batch, |batch, x, y| {
        problem.a.apply(x, y);
        batch.scale_each(&diagonal, y);
    });
    let (inverse, mut scratch) = (polynomials.inverse_polynomial(&batch), x.clone());
    problem.krylov.horner(&mut *scaled, &inverse, &b, (&mut x, &mut scratch), &problem.context)?;
    drop(scaled);
    Ok(problem.proven(one_lane(&batch, &x, lane)))
}

/// A nonzero x with A·x = 0, or `None` if there is none, proven: Algorithm 7 (FindKernel). Primes
/// as for [`determinant`].
pub fn kernel_vector(
    a: &dyn Operator,
    prime: Prime,
    options: &Options,
) -> Result<Answer<Option<Vec<u64>>>, Error> {
    let mut problem = Problem::new(a, prime, options)?;
    if problem.determinant()?.0 != 0 {
        return Ok(problem.proven(None));
    }
    let (batch, krylov) = (problem.batch, problem.krylov);
    for _ in 0..MAX_ATTEMPTS {
        // With f = xᶜ·g, the vector g(A)·z vanishes after at most c more products.
        let f = problem.factor_of_minimal_polynomial()?;
        let power = f.iter().take_while(|&&coefficient| coefficient == 0).count();
        let mut g = broadcast(&batch, &f[power..]);
        g.reverse();
        let z = problem.context.words().vector(&batch, krylov.n);
        let (mut y, mut image) = (z.clone(), z.clone());
        krylov.horner(&mut *problem.a, &g, &z, (&mut y, &mut image), &problem.context)?;
        for _ in 0..power {
            problem.a.apply(&y, &mut image);
            problem.context.advance(krylov.step_work())?;
            let vanishes = |vector: &[Lanes], lane| vector.iter().all(|v| v.lane(lane) == 0.0);
            if let Some(lane) = (0..LANES).find(|&l| vanishes(&image, l) && !vanishes(&y, l)) {
                return Ok(problem.proven(Some(one_lane(&batch, &y, lane))));
            }
            std::mem::swap(&mut y, &mut image);
        }
    }
    Err(Error::Unlucky("a kernel vector"))
}

/// A square operator modulo one prime, denominators included.
struct Problem<'a> {
    a: Box<dyn LaneProduct + 'a>,
    batch: Batch,
    krylov: Krylov,
    context: Context,
}

impl<'a> Problem<'a> {
    fn new(operator: &'a dyn Operator, prime: Prime, options: &Options) -> Result<Self, Error> {
        let (batch, context) = (same_in_each_lane(prime)?, Context::new(options)?);
        let route = Wiedemann::new(operator)?;
        let mut krylov = route.krylov();
        let bytes = route.cost().setup_bytes + krylov.n * Lanes::BYTES;
        context.reserve(bytes, context.allowance(krylov.n, operator.profile().entry_bits))?;

        let mut a = operator.modulo(&batch);
        if !operator.denominators().is_empty() {
            let reciprocal = |denominator| batch.inverse(batch.from_big(denominator));
            let reciprocals = Vec::from_iter(operator.denominators().iter().map(reciprocal));
            if let Some(row) = reciprocals.iter().position(|r| r.is_zero()) {
                return Err(Error::Invalid(format!("{prime} divides a denominator in row {row}")));
            }
            krylov.symmetric = false;
            a = lane_product(&batch, move |batch, x, y| {
                a.apply(x, y);
                batch.scale_each(&reciprocals, y);
            });
        }
        context.expect("sequence", krylov.work() + route.cost().solve_work);
        Ok(Self { a, batch, krylov, context })
    }

    /// The best of eight attempts.
    fn factor_of_minimal_polynomial(&mut self) -> Result<Vec<u64>, Error> {
        let found = self.krylov.minimal_polynomials(
            &mut *self.a,
            None,
            &mut self.context.words(),
            &self.context,
        )?;
        let lane = (0..LANES).max_by_key(|&lane| found.degrees[lane]).unwrap_or_default();
        Ok(found.coefficients(&self.batch, lane))
    }

    /// det A, with the lane and the attempt that proved it.
    fn determinant(&mut self) -> Result<(u64, usize, Preconditioned), Error> {
        for _ in 0..MAX_ATTEMPTS {
            let attempt =
                self.krylov.precondition(&mut *self.a, &mut self.context.words(), &self.context)?;
            let lanes = attempt.determinants(&self.batch);
            if let Some((determinant, lane)) = (0..LANES).find_map(|l| Some((lanes[l]?, l))) {
                return Ok((determinant, lane, attempt));
            }
        }
        let small = self.batch.primes()[0].get() < (self.krylov.n as u64).pow(2);
        Err(if small { self.field_too_small() } else { Error::Unlucky("the determinant") })
    }

    fn field_too_small(&self) -> Error {
        let (prime, n) = (self.batch.primes()[0], self.krylov.n);
        Error::TooLarge(format!(
            "a matrix of order {n} is too large for Wiedemann's method modulo {prime}"
        ))
    }

    fn proven<T>(&self, value: T) -> Answer<T> {
        self.context.report(Method::Wiedemann, Certainty::Proven).with(value)
    }
}

fn same_in_each_lane(prime: Prime) -> Result<Batch, Error> {
    Batch::new([prime; LANES])
        .ok_or_else(|| Error::Invalid(format!("the prime {prime} does not lie between 5 and 2^50")))
}

fn broadcast(batch: &Batch, words: &[u64]) -> Vec<Lanes> {
    words.iter().map(|&word| batch.from_words([word; LANES])).collect()
}

fn one_lane(batch: &Batch, vector: &[Lanes], lane: usize) -> Vec<u64> {
    vector.iter().map(|value| batch.residue(value, lane)).collect()
}
