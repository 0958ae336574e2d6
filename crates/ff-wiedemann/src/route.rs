//! Wiedemann's method behind the [`Route`] seam.
//!
//! The minimal polynomial is found once for a batch of primes. After that a solve is n products
//! by Horner's rule, and one more that checks it. Block projections trade memory for fewer products.

use ff_lanes::{Batch, LANES, Lanes};
use matvec_core::engine::{Context, Cost, Draw, Inverse, Inversion, Route, Words, square_order};
use matvec_core::{Error, LaneProduct, Method, Operator, Profile};

use crate::projection::Projection;
use crate::sequence::Krylov;

/// The integer matrix of a square operator, worked on by products alone.
#[derive(Clone, Copy)]
pub struct Wiedemann<'a> {
    operator: &'a dyn Operator,
    profile: Profile,
    krylov: Krylov,
    method: Method,
    projection: Option<Projection>,
}

impl<'a> Wiedemann<'a> {
    /// The route for `operator`, if that is square.
    pub fn new(operator: &'a dyn Operator) -> Result<Self, Error> {
        let n = square_order(operator)?;
        let profile = operator.profile();
        let krylov = Krylov { n, symmetric: profile.symmetric, product_work: profile.product_work };
        Ok(Self { operator, profile, krylov, method: Method::Wiedemann, projection: None })
    }

    /// The same by block projections, with at most so many `blocks`. A solve takes twice as many
    /// products, and the memory is in inverse proportion. A `batch` is given if the primes are fixed.
    #[must_use]
    pub fn in_blocks(self, blocks: usize, batch: Option<&Batch>) -> Self {
        let projection = Projection::new(self.krylov.n, blocks, &self.profile, batch);
        Self { method: Method::Block, projection, ..self }
    }

    /// The numbers of blocks that are worth pricing. Powers of two waste nothing in transforms.
    pub fn block_counts(&self) -> impl Iterator<Item = usize> + use<> {
        let n = self.krylov.n.max(2);
        (n.ilog2() / 3..=(n - 1).ilog2().min(20)).map(|power| 1 << power)
    }

    /// [`Route::invert`], with a result that outlives the route.
    pub(crate) fn inversion(&self, draw: Draw, context: &Context) -> Result<Inversion<'a>, Error> {
        if let Some(projection) = &self.projection {
            return self.invert_by(projection, draw, context);
        }
        let Draw { batch, mut words } = draw;
        let mut a = self.operator.modulo(&batch);
        let polynomials = self.krylov.minimal_polynomials(&mut *a, None, &mut words, context)?;
        if polynomials.constant_terms().is_zero() {
            return Ok(Inversion::Singular);
        }
        if polynomials.constant_terms().zeros().contains(&true) {
            return Ok(Inversion::Unlucky);
        }
        // A short polynomial makes solves cheap, but it might have missed the eigenvalue zero.
        let mut is_regular = polynomials.degrees.map(|degree| degree == self.krylov.n);
        if !covers_every_prime(&batch, is_regular) {
            let determinants =
                self.krylov.precondition(&mut *a, &mut words, context)?.determinants(&batch);
            for (is_regular, determinant) in is_regular.iter_mut().zip(determinants) {
                *is_regular |= determinant.is_some_and(|determinant| determinant != 0);
            }
            if !covers_every_prime(&batch, is_regular) {
                return Ok(Inversion::Unlucky);
            }
        }
        let coefficients = polynomials.inverse_polynomial(&batch);
        let scratch = vec![Lanes::ZERO; self.krylov.n];
        Ok(Inversion::Ready(Box::new(Polynomial { a, krylov: self.krylov, coefficients, scratch })))
    }

    /// N⁻¹ by a `projection`. The scalar method tells a singular matrix from a poor preconditioner.
    fn invert_by(
        &self,
        projection: &Projection,
        draw: Draw,
        context: &Context,
    ) -> Result<Inversion<'a>, Error> {
        let Draw { batch, mut words } = draw;
        if let Some(inverse) =
            projection.invert(self.operator, (&batch, &mut words), false, context)?
        {
            return Ok(Inversion::Ready(inverse));
        }
        Ok(match self.scalar_determinant((&batch, &mut words), context)? {
            zeros if zeros == [Some(0); LANES] => Inversion::Singular,
            some if some.contains(&Some(0)) => Inversion::Unlucky,
            _ => projection
                .invert(self.operator, (&batch, &mut words), true, context)?
                .map_or(Inversion::Unlucky, Inversion::Ready),
        })
    }

    fn scalar_determinant(
        &self,
        (batch, words): (&Batch, &mut Words),
        context: &Context,
    ) -> Result<[Option<u64>; LANES], Error> {
        let mut a = self.operator.modulo(batch);
        Ok(self.krylov.precondition(&mut *a, words, context)?.determinants(batch))
    }
}

/// Returns whether each prime of `batch` is in one of the `marked` lanes. Lanes may share a prime.
fn covers_every_prime(batch: &Batch, marked: [bool; LANES]) -> bool {
    let primes = batch.primes();
    primes.iter().all(|&prime| (0..LANES).any(|lane| marked[lane] && primes[lane] == prime))
}

impl Route for Wiedemann<'_> {
    fn method(&self) -> Method {
        self.method
    }

    fn cost(&self) -> Cost {
        let n = self.krylov.n;
        let bytes = |vectors: usize| vectors * (n + 4) * Lanes::BYTES + self.profile.product_bytes;
        let mut cost = Cost::default();
        (cost.prime_bits, cost.prime_twos) = (self.profile.prime_bits, self.profile.prime_twos);
        cost.determinant_work = self.krylov.work();
        cost.invert_work = self.krylov.work();
        cost.solve_work = n as f64 * self.krylov.step_work();
        // `invert` may hold one polynomial while it looks for a second.
        cost.setup_bytes = bytes(Krylov::VECTORS + 1);
        cost.inverse_bytes = bytes(2);
        self.projection.map_or(cost, |projection| projection.cost(cost, &self.profile))
    }

    fn determinant(
        &self,
        mut draw: Draw,
        context: &Context,
    ) -> Result<[Option<u64>; LANES], Error> {
        if let Some(projection) = &self.projection
            && let Some(found) =
                projection.determinant(self.operator, (&draw.batch, &mut draw.words), context)?
        {
            return Ok(found.map(Some));
        }
        self.scalar_determinant((&draw.batch, &mut draw.words), context)
    }

    fn invert(&self, draw: Draw, context: &Context) -> Result<Inversion<'_>, Error> {
        self.inversion(draw, context)
    }
}

/// A⁻¹ as a polynomial in A.
struct Polynomial<'a> {
    a: Box<dyn LaneProduct + 'a>,
    krylov: Krylov,
    coefficients: Vec<Lanes>,
    scratch: Vec<Lanes>,
}

impl Inverse for Polynomial<'_> {
    fn solve(&mut self, b: &[Lanes], x: &mut [Lanes], context: &Context) -> Result<bool, Error> {
        self.krylov.horner(&mut *self.a, &self.coefficients, b, (x, &mut self.scratch), context)?;
        // An unlucky projection gives only a factor of the minimal polynomial.
        self.a.apply_plus(x, (-Lanes::ONE, b), &mut self.scratch);
        Ok(self.scratch.iter().all(|residual| residual.is_zero()))
    }
}
