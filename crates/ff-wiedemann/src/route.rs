//! Wiedemann's method behind the [`Route`] seam.
//!
//! The minimal polynomial is found once for a batch of primes. After that a solve is n products
//! by Horner's rule, and one more that checks it. Block projections trade memory for fewer
//! products.

use ff_lanes::{Batch, LANES, Lanes};
use ff_ring::polynomial::TERM_WORK;
use matvec_core::engine::{Context, Cost, Draw, Inverse, Inversion, Route, Words, square_order};
use matvec_core::{Error, LaneProduct, Method, Operator, Profile};

use crate::projection::Projection;
use crate::scalar::{self, BlackBox, determinant_zp, horner, inverse_polynomial, wiedemann};

/// The integer matrix of a square operator, worked on by products alone.
#[derive(Clone, Copy)]
pub struct Wiedemann<'a> {
    operator: &'a dyn Operator,
    profile: Profile,
    n: usize,
    method: Method,
    projection: Option<Projection>,
}

impl<'a> Wiedemann<'a> {
    /// The route for `operator`, if that is square.
    pub fn new(operator: &'a dyn Operator) -> Result<Self, Error> {
        let n = square_order(operator)?;
        let profile = operator.profile();
        Ok(Self { operator, profile, n, method: Method::Wiedemann, projection: None })
    }

    /// The same by block projections, with at most so many `blocks`. A solve takes twice as many
    /// products, and the memory is in inverse proportion. A `batch` is given if the primes are
    /// fixed.
    #[must_use]
    pub fn in_blocks(self, blocks: usize, batch: Option<&Batch>) -> Self {
        let projection = Projection::new(self.n, blocks, &self.profile, batch);
        Self { method: Method::Block, projection, ..self }
    }

    /// The numbers of blocks that are worth pricing. Powers of two waste nothing in transforms.
    pub fn block_counts(&self) -> impl Iterator<Item = usize> + use<> {
        let n = self.n.max(2);
        (n.ilog2() / 3..=(n - 1).ilog2().min(20)).map(|power| 1 << power)
    }

    /// Returns in each lane a factor of the minimal polynomial of the operator with its
    /// denominators, unless the prime divides one. It is all of it except with probability 3n/p,
    /// and has zeros above its degree.
    #[doc(hidden)]
    pub fn minimal_factors(
        &self,
        batch: &Batch,
        words: &mut Words,
        context: &Context,
    ) -> Result<Vec<Lanes>, Error> {
        let denominators = self.operator.denominators().iter();
        let scales = Vec::from_iter(denominators.map(|own| batch.inverse(batch.from_big(own))));
        let mut product = self.operator.modulo(batch);
        let a = &mut self.sizes().black_box(&mut *product, context);
        scalar::minimal_factor(batch, a, &scales, words, context)
    }

    /// [`Route::invert`], with a result that outlives the route.
    pub(crate) fn inversion(&self, draw: Draw, context: &Context) -> Result<Inversion<'a>, Error> {
        if let Some(projection) = &self.projection {
            return self.invert_by(projection, draw, context);
        }
        let Draw { batch, mut words } = draw;
        let mut product = self.operator.modulo(&batch);
        let a = &mut self.sizes().black_box(&mut *product, context);
        let f = wiedemann(&batch, a, None, &mut words, context)?;
        if f[0].is_zero() {
            return Ok(Inversion::Singular);
        }
        let Some(coefficients) = inverse_polynomial(&batch, &f) else {
            return Ok(Inversion::Unlucky);
        };
        // A short polynomial makes solves cheap, but it might have missed the eigenvalue zero.
        let mut is_regular = has_degree(&f, self.n);
        drop(f);
        if !covers_every_prime(&batch, is_regular) {
            let determinants = determinants(&batch, a, &mut words, context)?;
            for (is_regular, determinant) in is_regular.iter_mut().zip(determinants) {
                *is_regular |= determinant.is_some_and(|determinant| determinant != 0);
            }
            if !covers_every_prime(&batch, is_regular) {
                return Ok(Inversion::Unlucky);
            }
        }
        let scratch = vec![Lanes::ZERO; self.n];
        let inverse = PolynomialInverse { product, sizes: self.sizes(), coefficients, scratch };
        Ok(Inversion::Ready(Box::new(inverse)))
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
            projection.invert(self.operator, &batch, &mut words, false, context)?
        {
            return Ok(Inversion::Ready(inverse));
        }
        Ok(match self.scalar_determinant(&batch, &mut words, context)? {
            zeros if zeros == [Some(0); LANES] => Inversion::Singular,
            some if some.contains(&Some(0)) => Inversion::Unlucky,
            _ => projection
                .invert(self.operator, &batch, &mut words, true, context)?
                .map_or(Inversion::Unlucky, Inversion::Ready),
        })
    }

    fn scalar_determinant(
        &self,
        batch: &Batch,
        words: &mut Words,
        context: &Context,
    ) -> Result<[Option<u64>; LANES], Error> {
        let mut product = self.operator.modulo(batch);
        determinants(batch, &mut self.sizes().black_box(&mut *product, context), words, context)
    }

    fn sizes(&self) -> Sizes {
        // A step is one product, with the passes over a vector that go with it.
        let step_work = self.profile.product_work + 2.0 * self.n as f64;
        Sizes { n: self.n, is_symmetric: self.profile.symmetric, step_work }
    }
}

/// Returns det A in the lanes where one run of Algorithm 6 proves it.
fn determinants(
    batch: &Batch,
    a: &mut ModuloBatch<'_, '_>,
    words: &mut Words,
    context: &Context,
) -> Result<[Option<u64>; LANES], Error> {
    let found = determinant_zp(batch, a, words, context)?;
    let is_whole = has_degree(&found.polynomial, a.order());
    let residues = batch.residues(found.determinant);
    Ok(std::array::from_fn(|lane| Some(residues[lane]).filter(|&det| det == 0 || is_whole[lane])))
}

/// Returns the lanes in which `f`, whose degree is at most `n`, has that degree.
fn has_degree(f: &[Lanes], n: usize) -> [bool; LANES] {
    f.get(n).unwrap_or(&Lanes::ZERO).zeros().map(|is_zero| !is_zero)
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
        let n = self.n;
        let bytes = |vectors: usize| vectors * (n + 4) * Lanes::BYTES + self.profile.product_bytes;
        let mut cost = Cost::default();
        (cost.prime_bits, cost.prime_twos) = (self.profile.prime_bits, self.profile.prime_twos);
        cost.solve_work = n as f64 * self.sizes().step_work;
        let passes = if self.profile.symmetric { 1.0 } else { 2.0 };
        cost.determinant_work = passes * cost.solve_work + TERM_WORK * (n as f64).powi(2);
        cost.invert_work = cost.determinant_work;
        // `invert` may hold one polynomial while it looks for a second.
        cost.setup_bytes = bytes(scalar::VECTORS + 1);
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
                projection.determinant(self.operator, &draw.batch, &mut draw.words, context)?
        {
            return Ok(found.map(Some));
        }
        self.scalar_determinant(&draw.batch, &mut draw.words, context)
    }

    fn invert(&self, draw: Draw, context: &Context) -> Result<Inversion<'_>, Error> {
        self.inversion(draw, context)
    }
}

/// What the scalar method needs to know of the matrix beside its products.
#[derive(Clone, Copy)]
struct Sizes {
    n: usize,
    is_symmetric: bool,
    step_work: f64,
}

impl Sizes {
    fn black_box<'a, 'p>(
        self,
        product: &'a mut (dyn LaneProduct + 'p),
        context: &'a Context,
    ) -> ModuloBatch<'a, 'p> {
        ModuloBatch { product, sizes: self, context }
    }
}

/// The matrix modulo a batch of primes.
struct ModuloBatch<'a, 'p> {
    product: &'a mut (dyn LaneProduct + 'p),
    sizes: Sizes,
    context: &'a Context,
}

impl BlackBox<Batch> for ModuloBatch<'_, '_> {
    fn order(&self) -> usize {
        self.sizes.n
    }

    fn is_symmetric(&self) -> bool {
        self.sizes.is_symmetric
    }

    fn apply(&mut self, x: &[Lanes], y: &mut [Lanes]) -> Result<(), Error> {
        self.product.apply(x, y);
        self.context.advance(self.sizes.step_work)
    }

    fn apply_plus(
        &mut self,
        _: &Batch,
        x: &[Lanes],
        factor: &Lanes,
        b: &[Lanes],
        y: &mut [Lanes],
    ) -> Result<(), Error> {
        self.product.apply_plus(x, (*factor, b), y);
        self.context.advance(self.sizes.step_work)
    }
}

/// A⁻¹ as a polynomial in A: LinSolveZp, Theorem 7 of Liu, Nguyen and Yang.
struct PolynomialInverse<'a> {
    product: Box<dyn LaneProduct + 'a>,
    sizes: Sizes,
    coefficients: Vec<Lanes>,
    scratch: Vec<Lanes>,
}

impl Inverse for PolynomialInverse<'_> {
    fn solve(&mut self, b: &[Lanes], x: &mut [Lanes], context: &Context) -> Result<bool, Error> {
        let batch = *self.product.batch();
        let a = &mut self.sizes.black_box(&mut *self.product, context);
        horner(&batch, a, &self.coefficients, b, x, &mut self.scratch)?;
        // An unlucky projection gives only a factor of the minimal polynomial.
        self.product.apply_plus(x, (-Lanes::ONE, b), &mut self.scratch);
        Ok(self.scratch.iter().all(|residual| residual.is_zero()))
    }
}
