//! The matrix B, which is D·N or D·U·N·D for a random diagonal D and butterfly U, and its Krylov
//! matrices.
//!
//! N is padded with an identity. All lanes take the same random words, so that they agree where
//! their primes do.

use ff_lanes::{Batch, Lanes, with_field};
use matvec_core::engine::{Context, Words};
use matvec_core::{Error, LaneProduct};

use super::Projection;
use super::butterfly::Butterfly;

pub(super) struct Iterated<'a> {
    sizes: Projection,
    a: Box<dyn LaneProduct + 'a>,
    batch: Batch,
    diagonal: Vec<Lanes>,
    butterfly: Option<Butterfly>,
    /// The vector that is worked on, and room for the next.
    x: Vec<Lanes>,
    spare: Vec<Lanes>,
}

impl<'a> Iterated<'a> {
    pub(super) fn new(
        sizes: &Projection,
        a: Box<dyn LaneProduct + 'a>,
        is_sure: bool,
        words: &mut Words,
    ) -> Self {
        let (batch, order) = (*a.batch(), sizes.size * sizes.blocks);
        let nonzero =
            |word: u64| batch.from_words(batch.primes().map(|p| 1 + word % (p.get() - 1)));
        let diagonal = (0..order).map(|_| nonzero(words.word())).collect();
        let butterfly = is_sure.then(|| Butterfly::new(order, words));
        let x = vec![Lanes::ZERO; order];
        Self { sizes: *sizes, a, batch, diagonal, butterfly, spare: x.clone(), x }
    }

    /// det D.
    pub(super) fn scale(&self) -> Lanes {
        self.batch.product(&self.diagonal)
    }

    /// The s × s matrices uᵀ·Bⁱ⁺¹·u for i < 2m.
    pub(super) fn sequence(&mut self, context: &Context) -> Result<Vec<Lanes>, Error> {
        let (s, m) = (self.sizes.size, self.sizes.blocks);
        let (mut sequence, mut projection) =
            (vec![Lanes::ZERO; 2 * m * s * s], vec![Lanes::ZERO; s]);
        for column in 0..s {
            self.x.fill(Lanes::ZERO);
            self.x[column..].iter_mut().step_by(s).for_each(|x| *x = Lanes::ONE);
            for term in sequence.chunks_mut(s * s) {
                self.advance(context)?;
                self.scale_and_project(&mut projection);
                term[column..]
                    .iter_mut()
                    .step_by(s)
                    .zip(&projection)
                    .for_each(|(own, p)| *own = *p);
            }
        }
        Ok(sequence)
    }

    /// K_u times the right-hand side that `b` becomes for B, with its blocks in reverse order.
    pub(super) fn left_krylov(
        &mut self,
        b: &[Lanes],
        context: &Context,
    ) -> Result<Vec<Lanes>, Error> {
        self.x[..b.len()].copy_from_slice(b);
        self.x[b.len()..].fill(Lanes::ZERO);
        self.butterfly.iter().for_each(|u| u.apply(&self.batch, &mut self.x));
        let mut projections = vec![Lanes::ZERO; self.x.len()];
        for (power, projection) in projections.rchunks_mut(self.sizes.size).enumerate() {
            if power > 0 {
                self.advance(context)?;
            }
            self.scale_and_project(projection);
        }
        Ok(projections)
    }

    /// Sets `solution` to what K_v·y stands for, by Horner's rule.
    pub(super) fn right_krylov(
        &mut self,
        y: &[Lanes],
        solution: &mut [Lanes],
        context: &Context,
    ) -> Result<(), Error> {
        let s = self.sizes.size;
        self.x.fill(Lanes::ZERO);
        for (step, block) in y.rchunks(s).enumerate() {
            if step > 0 {
                self.advance(context)?;
            }
            let parts = self.x.chunks_mut(s).zip(self.diagonal.chunks(s));
            with_field!(self.batch, |field| for (x, diagonal) in parts {
                for ((x, &d), &y) in x.iter_mut().zip(diagonal).zip(block) {
                    *x = field.mul_add(d, *x, y);
                }
            });
        }
        if self.butterfly.is_some() {
            self.batch.scale_each(&self.diagonal, &mut self.x);
        }
        solution.copy_from_slice(&self.x[..self.sizes.n]);
        Ok(())
    }

    /// Whether N·x = b.
    pub(super) fn is_solution(&mut self, x: &[Lanes], b: &[Lanes]) -> bool {
        let residual = &mut self.spare[..b.len()];
        self.a.apply_plus(x, (-Lanes::ONE, b), residual);
        residual.iter().all(|entry| entry.is_zero())
    }

    /// x ← D⁻¹·B·x. The last factor D is left to the pass that follows.
    fn advance(&mut self, context: &Context) -> Result<(), Error> {
        let n = self.sizes.n;
        if self.butterfly.is_some() {
            self.batch.scale_each(&self.diagonal, &mut self.x);
        }
        self.a.apply(&self.x[..n], &mut self.spare[..n]);
        self.spare[n..].copy_from_slice(&self.x[n..]);
        std::mem::swap(&mut self.x, &mut self.spare);
        self.butterfly.iter().for_each(|u| u.apply(&self.batch, &mut self.x));
        context.advance(self.sizes.step_work)
    }

    /// x ← D·x, and `projection` ← uᵀ·x.
    fn scale_and_project(&mut self, projection: &mut [Lanes]) {
        let s = self.sizes.size;
        projection.fill(Lanes::ZERO);
        let parts = self.x.chunks_mut(s).zip(self.diagonal.chunks(s));
        with_field!(self.batch, |field| for (x, diagonal) in parts {
            for ((x, &d), sum) in x.iter_mut().zip(diagonal).zip(&mut *projection) {
                *x = field.mul(d, *x);
                *sum = field.add(*sum, *x);
            }
        });
    }
}
