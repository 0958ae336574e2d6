//! The exact multiplicities of eigenvalues that are simple fractions: from a rank, or from traces
//! if the matrix has no other eigenvalue.

use dashu_ratio::RBig;
use ff_lanes::LANES;
use linspace_solve::engine::rank_within;
use matvec_core::engine::{Context, Primes, from_fast, log2_sum};
use matvec_core::{
    BigInt, BigRational, Error, Method, Operator, Prime, Profile, Shift, Transposable,
};
use verified_float::real::{self, Real};

use crate::operand::{Form, SymmetricOperand};
use crate::tolerance::Enclosure;

/// Any interval holds a fraction whose denominator is about one over the root of its width. One
/// that is so many bits shorter is hardly there by chance.
const SURPRISE_BITS: f64 = 6.0;

/// A symmetric operator whose rows have one denominator, so that its numerators are symmetric too.
struct SelfAdjoint<'a>(&'a dyn Operator);

impl Operator for SelfAdjoint<'_> {
    fn shape(&self) -> (usize, usize) {
        self.0.shape()
    }

    fn log2_norm(&self) -> f64 {
        self.0.log2_norm()
    }

    fn apply_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        self.0.apply_mod(prime, x, y);
    }

    fn denominators(&self) -> &[BigInt] {
        self.0.denominators()
    }

    fn profile(&self) -> Profile {
        self.0.profile()
    }
}

impl Transposable for SelfAdjoint<'_> {
    fn apply_transposed_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        self.0.apply_mod(prime, x, y);
    }

    fn log2_transposed_norm(&self) -> f64 {
        self.0.log2_norm()
    }
}

/// Returns an interval of the radius of `guess` with the multiplicity of its centre, if `guess`
/// holds a simple fraction that is an eigenvalue and the rank by this `method` fits in `bytes`.
pub(super) fn at_fraction(
    operand: &SymmetricOperand<'_>,
    guess: &Enclosure,
    method: Method,
    bytes: usize,
) -> Result<Option<(Enclosure, usize)>, Error> {
    let Some((fraction, enclosure)) = simple_fraction(operand, guess) else { return Ok(None) };
    let adjoint = SelfAdjoint(operand.operator);
    let a: &dyn Transposable = match operand.stored().filter(|_| operand.form == Form::Itself) {
        Some(matrix) => matrix,
        None if adjoint.denominators().windows(2).all(|pair| pair[0] == pair[1]) => &adjoint,
        None => return Ok(None),
    };
    // The shifted operator has a denominator and a term for each row.
    let bits = (a.profile().entry_bits + fraction.denom().bits()) as usize;
    let shifted_bytes = 4 * operand.order() * (48 + bits / 4);
    // A stored copy lets the rank come from elimination.
    let copy_bytes = a.entries().map(|matrix| (matrix.nonzeros() + matrix.rows()) * (96 + bits));
    let copy_bytes = copy_bytes.filter(|&own| own <= bytes / 2);
    if method == Method::Elimination && copy_bytes.is_none() {
        return Ok(None);
    }
    let shifted_bytes = shifted_bytes + copy_bytes.unwrap_or(0);
    let Some(rest) = bytes.checked_sub(shifted_bytes) else { return Ok(None) };
    let _held = operand.context.hold(shifted_bytes);
    let shift = -fraction;
    let shifted =
        if copy_bytes.is_some() { Shift::new(a, shift)? } else { Shift::implicit(a, shift)? };
    let child = operand.context.child(rest).with(|options| options.quiet().method(method));
    let nullity = match rank_within(&shifted, &child) {
        Err(Error::OverBudget { .. }) => 0,
        rank => operand.order() - rank?.value,
    };
    Ok((nullity > 0).then_some((enclosure, nullity)))
}

/// Returns the simple fraction in a `guess` without its scale, if there is one, and an interval of
/// the same radius around it.
fn simple_fraction(
    operand: &SymmetricOperand<'_>,
    guess: &Enclosure,
) -> Option<(BigRational, Enclosure)> {
    let (exponent, log2_radius) = (operand.exponent(), guess.log2_radius.ceil() as isize);
    let [centre, radius] = [guess.centre.clone(), Real::ONE << log2_radius]
        .map(|own| real::to_rational(&(own << exponent)));
    let fraction = RBig::simplest_in(&centre - &radius, centre + radius);
    let denominator = from_fast(fraction.denominator().as_ibig());
    let is_short =
        denominator.bits() as f64 + SURPRISE_BITS <= -(log2_radius + exponent) as f64 / 2.0;
    (is_short || fraction == RBig::ZERO).then(|| {
        let centre = real::from_rational(&fraction, log2_radius.unsigned_abs() + 8) >> exponent;
        (
            BigRational::new_raw(from_fast(fraction.numerator()), denominator),
            Enclosure { centre, ..*guess },
        )
    })
}

/// Returns the whole spectrum with its multiplicities, if it consists of simple fractions in the
/// `guesses`. For d of those it takes n·d products modulo a prime.
///
/// Let qₖ be the product of x − c over the first k fractions c. If q_d(A) is zero, A has no other
/// eigenvalue. The traces of the qₖ(A) are then a triangular system for the multiplicities, which
/// are below the prime.
pub(super) fn by_traces(
    operand: &SymmetricOperand<'_>,
    guesses: &[Enclosure],
    context: &Context,
) -> Result<Option<Vec<(Enclosure, usize)>>, Error> {
    let found: Option<Vec<_>> =
        guesses.iter().map(|guess| simple_fraction(operand, guess)).collect();
    let Some((fractions, enclosures)): Option<(Vec<_>, Vec<_>)> =
        found.map(|own| own.into_iter().unzip())
    else {
        return Ok(None);
    };
    let (a, n, d) = (operand.operator, operand.order(), fractions.len());
    let mut primes = Primes::new(context, 50);
    let mut draw = primes.draw()?;
    for prime in draw.batch.primes() {
        let Some(own) = Reduced::new(a, &fractions, prime) else { return Ok(None) };
        let mut x = Vec::from_iter((0..n).map(|_| draw.words.residue(own.prime)));
        own.roots.iter().for_each(|&root| own.step(root, &mut x));
        if x.iter().any(|&entry| entry != 0) {
            return Ok(None);
        }
    }
    // A factor adds the bits of the norm, of its fraction and of a common denominator to the
    // numerators of q_d(A). If one of those is not zero, each prime divides it or meets an unlucky
    // vector.
    let denominators: u64 = a.denominators().iter().map(BigInt::bits).sum();
    let bits = |c: &BigRational| {
        a.log2_norm().max(0.0) + (denominators + c.numer().bits() + c.denom().bits() + 1) as f64
    };
    let log2_chance =
        log2_sum(primes.log2_chance_all_divide(1, fractions.iter().map(bits).sum()), -49.0);
    context.add_failure(LANES as f64 * log2_chance);

    let Some(own) = Reduced::new(a, &fractions, draw.batch.primes()[0]) else { return Ok(None) };
    let Reduced { prime, roots, .. } = &own;
    context.expect("multiplicities", n as f64);
    let diagonals = |first: usize| {
        let mut traces = vec![0; d];
        for i in (first..n).step_by(context.threads()) {
            let mut x = Vec::from_iter((0..n).map(|j| u64::from(i == j)));
            for (k, trace) in traces.iter_mut().enumerate() {
                roots[..k].last().into_iter().for_each(|&root| own.step(root, &mut x));
                *trace = prime.add(*trace, x[i]);
            }
            context.advance(1.0)?;
        }
        Ok(traces)
    };
    let parts = context.map(0..context.threads(), diagonals)?;
    let mut counts = vec![0; d];
    for k in (0..d).rev() {
        let at = |i: usize| {
            roots[..k]
                .iter()
                .fold(1, |product, &root| prime.mul(product, prime.sub(roots[i], root)))
        };
        let trace = parts.iter().fold(0, |sum, part| prime.add(sum, part[k]));
        let rest = (k + 1..d).fold(trace, |rest, i| prime.sub(rest, prime.mul(counts[i], at(i))));
        let Some(inverse) = prime.inverse(at(k)) else { return Ok(None) };
        counts[k] = prime.mul(rest, inverse);
    }
    Ok(Some(enclosures.into_iter().zip(counts.into_iter().map(|count| count as usize)).collect()))
}

/// A rational operator and some fractions modulo a prime that divides none of their denominators.
struct Reduced<'a> {
    a: &'a dyn Operator,
    prime: Prime,
    /// One over the denominator of each row, if the rows have any.
    scales: Vec<u64>,
    roots: Vec<u64>,
}

impl<'a> Reduced<'a> {
    fn new(a: &'a dyn Operator, fractions: &[BigRational], prime: Prime) -> Option<Self> {
        let inverse = |integer: &BigInt| prime.inverse(prime.reduce_big(integer));
        let root =
            |c: &BigRational| Some(prime.mul(prime.reduce_big(c.numer()), inverse(c.denom())?));
        let scales = a.denominators().iter().map(inverse).collect::<Option<_>>()?;
        Some(Self { a, prime, scales, roots: fractions.iter().map(root).collect::<Option<_>>()? })
    }

    /// Replaces x by (A − `root`)·x.
    fn step(&self, root: u64, x: &mut [u64]) {
        let (prime, mut y) = (self.prime, vec![0; x.len()]);
        self.a.apply_mod(prime, x, &mut y);
        y.iter_mut().zip(&self.scales).for_each(|(y, &scale)| *y = prime.mul(*y, scale));
        x.iter_mut().zip(y).for_each(|(x, y)| *x = prime.sub(y, prime.mul(root, *x)));
    }
}
