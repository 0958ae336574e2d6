//! Efficient block projections: Eberly, Giesbrecht, Giorgi, Storjohann and Villard, "Faster
//! Inversion and Other Black Box Matrix Computations Using Efficient Block Projections".
//!
//! Let u be m copies of the identity of order s, stacked, and let B be N preconditioned and padded
//! to order m·s. With K_v = [u B·u … Bᵐ⁻¹·u] and K_u likewise from the left, H = K_u·B·K_v is block
//! Hankel. If H is invertible, which is proven as it is inverted, then B⁻¹ = K_v·H⁻¹·K_u. So a
//! solve takes 2m products where Horner's rule takes n, in O(n·s) words.

mod butterfly;
mod dense;
mod generator;
mod hankel;
mod iterated;

use ff_lanes::{Batch, LANES, Lanes, Transform};
use matvec_core::engine::{Context, Cost, Inverse, Words};
use matvec_core::{Error, Operator, Profile};

use self::hankel::{Fundamental, HankelInverse};
use self::iterated::Iterated;

/// The sizes of a projection.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Projection {
    n: usize,
    /// The block size s, and the number of blocks m.
    size: usize,
    blocks: usize,
    /// See [`Transform::parts`].
    parts: usize,
    /// The work of a product with B.
    step_work: f64,
}

impl Projection {
    /// With at most so many `blocks`, if that is fewer than `n`. A `batch` is given if the primes
    /// are not drawn to suit.
    pub(crate) fn new(
        n: usize,
        blocks: usize,
        profile: &Profile,
        batch: Option<&Batch>,
    ) -> Option<Self> {
        let size = Some(n.div_ceil(blocks.max(1))).filter(|&size| size > 1)?;
        let step_work = profile.product_work + 3.0 * n as f64;
        let own = Self { n, size, blocks: n.div_ceil(size), parts: 1, step_work };
        Some(Self { parts: batch.map_or(1, |batch| Transform::parts(batch, own.length())), ..own })
    }

    /// The longest transform.
    fn length(&self) -> usize {
        generator::transform_length(2 * self.blocks)
    }

    /// The work of one σ-basis: its leaves, and at each level the products and the transforms.
    fn basis_work(&self) -> f64 {
        let (s, levels) = (self.size as f64, f64::from(self.length().ilog2() - 2));
        let each_level = s * (20.0 + 12.0 * (levels + 4.0) / s) * self.parts as f64;
        s * self.length() as f64 * (s * (40.0 * s + levels * each_level) + 1500.0)
    }

    /// The work of applying H⁻¹, whose spectra stream from memory.
    fn hankel_work(&self) -> f64 {
        let (s, length) = (self.size as f64, self.length() as f64);
        self.parts as f64 * s * length * (16.0 * s + 12.0 * length.log2())
    }

    /// Turns the `cost` of the scalar method into that by blocks.
    pub(crate) fn cost(&self, mut cost: Cost, profile: &Profile) -> Cost {
        let (s, m) = (self.size, self.blocks);
        let sequence_work = (2 * m * s) as f64 * self.step_work;
        cost.prime_twos = cost.prime_twos.max(self.length().ilog2());
        cost.determinant_work = sequence_work + self.basis_work();
        cost.invert_work = sequence_work + 2.0 * self.basis_work();
        cost.solve_work = (2 * m) as f64 * self.step_work + self.hankel_work();

        // In units of a series: the sequence takes 1, a basis being built 5 with the other side's
        // result, and its spectra 4. The last blocks of an even basis may run over.
        let series = (s * s).saturating_mul(self.length() + 32).saturating_mul(Lanes::BYTES);
        let spectra = series.saturating_mul(4 * self.parts);
        let small = (8 * m * s + self.parts * (4 * s + 1) * self.length()) * Lanes::BYTES;
        let shared = small + butterfly::bytes(m * s) + profile.product_bytes + 4096;
        cost.inverse_bytes = spectra.saturating_add(shared);
        let setup = cost.inverse_bytes.saturating_add(series.saturating_mul(6));
        cost.setup_bytes = cost.setup_bytes.max(setup);
        cost
    }

    /// det N, unless H is singular. B is similar to the companion matrix of its generator.
    pub(crate) fn determinant(
        &self,
        a: &dyn Operator,
        batch: &Batch,
        words: &mut Words,
        context: &Context,
    ) -> Result<Option<[u64; LANES]>, Error> {
        let Some(transform) = self.transform(batch) else { return Ok(None) };
        let mut b = Iterated::new(self, a.modulo(batch), false, words);
        let sequence = b.sequence(context)?;
        let found = Fundamental::new(&transform, &sequence, self.size, context)?;
        context.advance(self.basis_work())?;
        Ok(found.and_then(|found| found.constant_determinant(batch)).map(|constant| {
            let signed = if self.size * self.blocks % 2 == 1 { -constant } else { constant };
            batch.residues(batch.mul(signed, batch.inverse(b.scale())))
        }))
    }

    /// N⁻¹, unless H is singular. If it `is_sure` it takes the paper's preconditioner, with which
    /// that is unlikely for a nonsingular N. Otherwise it takes one diagonal, which as a rule does
    /// as well.
    pub(crate) fn invert<'a>(
        &self,
        a: &'a dyn Operator,
        batch: &Batch,
        words: &mut Words,
        is_sure: bool,
        context: &Context,
    ) -> Result<Option<Box<dyn Inverse + 'a>>, Error> {
        let Some(transform) = self.transform(batch) else { return Ok(None) };
        let mut b = Iterated::new(self, a.modulo(batch), is_sure, words);
        let hankel = HankelInverse::new(transform, b.sequence(context)?, self.size, context)?;
        context.advance(2.0 * self.basis_work())?;
        let work = self.hankel_work();
        Ok(hankel.map(|hankel| Box::new(Factored { b, hankel, work }) as _))
    }

    /// Absent if the primes would take more memory than was stated.
    fn transform(&self, batch: &Batch) -> Option<Transform> {
        let suits = Transform::parts(batch, self.length()) <= self.parts;
        suits.then(|| Transform::new(batch, self.length()))
    }
}

/// B⁻¹ = K_v·H⁻¹·K_u.
struct Factored<'a> {
    b: Iterated<'a>,
    hankel: HankelInverse,
    work: f64,
}

impl Inverse for Factored<'_> {
    fn solve(&mut self, b: &[Lanes], x: &mut [Lanes], context: &Context) -> Result<bool, Error> {
        let projections = self.b.left_krylov(b, context)?;
        self.b.right_krylov(&self.hankel.apply(&projections), x, context)?;
        context.advance(self.work)?;
        Ok(self.b.is_solution(x, b))
    }
}
