//! The recursive Schur decomposition behind the [`Route`] seam.
//!
//! The inverse is kept as a compressed generator, so a solve is one Toeplitz-like product: six
//! transforms for a Toeplitz matrix.

use ff_lanes::{Batch, LANES, Lanes, Transform};
use matvec_core::engine::{Context, Cost, Draw, Inverse, Inversion, Route};
use matvec_core::{BigInt, Error, Method};

use super::product::{kept_bytes, transform_work};
use super::{Decomposition, MAX_TWOS, Product, ToeplitzLike};

/// A square matrix T, or T with its rows reversed.
pub(crate) struct Recursion<'a> {
    t: &'a ToeplitzLike<BigInt>,
    is_reversed: bool,
    /// Its memory is stated for spectra of so many parts. Primes that need more are unlucky.
    parts: usize,
    /// The pairs of the normal generator. The inverse is a Schur complement in a matrix with as
    /// many, and so needs no more.
    pairs: usize,
}

impl<'a> Recursion<'a> {
    pub(crate) fn new(t: &'a ToeplitzLike<BigInt>, is_reversed: bool, parts: usize) -> Self {
        Self { t, is_reversed, parts, pairs: t.inner_pair_count() + 2 }
    }

    fn decompose(
        &self,
        draw: &mut Draw,
        wants_inverse: bool,
        context: &Context,
    ) -> Result<Option<Decomposition>, Error> {
        let Self { t, parts, .. } = *self;
        let suits = Transform::parts(&draw.batch, Decomposition::transform_length(t)) <= parts;
        let decompose = || Decomposition::new(t, (t.rows, t.columns), wants_inverse, draw, context);
        suits.then(decompose).transpose()
    }

    fn solve_work(&self) -> f64 {
        (2 * self.pairs + 2) as f64 * transform_work(self.t.transform_length())
    }
}

/// For each lane, a settled one with the same prime.
fn stand_ins(batch: &Batch, settled: [bool; LANES]) -> Option<Vec<usize>> {
    let primes = batch.primes();
    primes.iter().map(|&p| (0..LANES).find(|&lane| settled[lane] && primes[lane] == p)).collect()
}

impl Route for Recursion<'_> {
    fn method(&self) -> Method {
        Method::Structured
    }

    fn cost(&self) -> Cost {
        let Self { t, parts, pairs, .. } = *self;
        let mut cost = Cost::default();
        cost.prime_bits = Batch::MAX_BITS;
        cost.prime_twos = Decomposition::transform_length(t).ilog2().min(MAX_TWOS);
        cost.determinant_work = Decomposition::work(t);
        cost.invert_work = cost.determinant_work + self.solve_work();
        cost.solve_work = self.solve_work();
        cost.inverse_bytes = kept_bytes(Some(pairs), t.transform_length(), parts);
        cost.setup_bytes = Decomposition::bytes(t, parts).max(cost.inverse_bytes);
        cost
    }

    fn determinant(
        &self,
        mut draw: Draw,
        context: &Context,
    ) -> Result<[Option<u64>; LANES], Error> {
        let Some(found) = self.decompose(&mut draw, false, context)? else {
            return Ok([None; LANES]);
        };
        let is_odd = self.is_reversed && self.t.rows / 2 % 2 == 1;
        let residues =
            draw.batch.residues(if is_odd { -found.determinant } else { found.determinant });
        Ok(std::array::from_fn(|lane| found.settled[lane].then_some(residues[lane])))
    }

    fn invert(&self, mut draw: Draw, context: &Context) -> Result<Inversion<'_>, Error> {
        let (found, batch) = (self.decompose(&mut draw, true, context)?, &draw.batch);
        let found = found.and_then(|found| Some((stand_ins(batch, found.settled)?, found.inverse)));
        let Some((stand_ins, inverse)) = found else { return Ok(Inversion::Unlucky) };
        let Some(mut inverse) = inverse else { return Ok(Inversion::Singular) };
        if stand_ins.iter().copied().ne(0..LANES) {
            for value in inverse.pairs.iter_mut().flatten().flatten() {
                *value =
                    batch.from_words(std::array::from_fn(|k| batch.residue(value, stand_ins[k])));
            }
        }
        inverse.compress(batch);
        // The lanes may disagree on which pairs vanish.
        if inverse.pairs.len() > self.pairs {
            return Ok(Inversion::Unlucky);
        }
        let product = Product::new(batch, inverse.into_matrix(), [self.is_reversed, false]);
        Ok(Inversion::Ready(Box::new(Generated { product, work: self.solve_work() })))
    }
}

struct Generated {
    product: Product,
    work: f64,
}

impl Inverse for Generated {
    fn solve(&mut self, b: &[Lanes], x: &mut [Lanes], context: &Context) -> Result<bool, Error> {
        self.product.apply(b, x);
        context.advance(self.work).map(|()| true)
    }
}
