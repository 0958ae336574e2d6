//! The rank, determinant and inverse of any Toeplitz-like matrix modulo a batch.
//!
//! Pivots are taken down the diagonal. Where one vanishes too early, the matrix is replaced by
//! U·T·L for random unit triangular Toeplitz matrices. Its leading minors up to the rank ρ are then
//! nonzero except with a chance of about ρ(ρ + 1)/p (Theorem 2 of Kaltofen and Saunders, "On
//! Wiedemann's Method of Solving Sparse Linear Systems"). Nothing rests on that chance: a lane is
//! settled only if the Schur complement that is left is zero.

use ff_lanes::{Batch, LANES, Lanes, Transform};
use matvec_core::engine::{Context, Draw};
use matvec_core::{BigInt, Error};

use super::generator::lower;
use super::schur::{self, Eliminated};
use super::{Generator, ToeplitzLike};

pub(crate) struct Decomposition {
    /// The lanes for which the rest holds.
    pub(crate) settled: [bool; LANES],
    pub(crate) rank: usize,
    /// For a square matrix.
    pub(super) determinant: Lanes,
    /// If it was wanted and exists.
    pub(super) inverse: Option<Generator>,
}

impl Decomposition {
    /// The length of the transforms for any leading part of `t`.
    pub(crate) fn transform_length(t: &ToeplitzLike<BigInt>) -> usize {
        (2 * t.rows.max(t.columns)).next_power_of_two()
    }

    /// The work for `t`, if no leading minor vanishes.
    pub(crate) fn work(t: &ToeplitzLike<BigInt>) -> f64 {
        schur::work(t.rows.min(t.columns), t.inner_pair_count() + 2)
    }

    /// The heap for any leading part of `t`, where a spectrum has so many `parts`.
    pub(crate) fn bytes(t: &ToeplitzLike<BigInt>, parts: usize) -> usize {
        let (longer, length) = (t.rows.max(t.columns) + 1, Self::transform_length(t));
        // The roots, U and L.
        let kept = parts * length / 2 + 2 * longer;
        let multiplying = 2 * longer * (t.pair_count() + 7) + 2 * parts * length;
        let inner = t.inner_pair_count();
        let eliminating = (2..=inner + 4).map(|r| schur::bytes((t.rows, t.columns), r, parts));
        kept * Lanes::BYTES + eliminating.fold(multiplying * Lanes::BYTES, usize::max) + (16 << 10)
    }

    /// Decomposes the leading part of `t` that has this `shape`.
    pub(crate) fn new(
        t: &ToeplitzLike<BigInt>,
        shape: (usize, usize),
        wants_inverse: bool,
        Draw { batch, words }: &mut Draw,
        context: &Context,
    ) -> Result<Self, Error> {
        if shape.0.min(shape.1) == 0 {
            let inverse = Some(Generator { rows: 0, columns: 0, pairs: Vec::new() });
            return Ok(Self { settled: [true; LANES], rank: 0, determinant: Lanes::ONE, inverse });
        }
        let transform = &Transform::new(batch, Self::transform_length(t));
        let eliminate = |mut generator: Generator| {
            generator.normalise(batch);
            let eliminated = schur::eliminate(generator, wants_inverse, transform, context)?;
            Ok::<_, Error>(Self::of(eliminated, batch))
        };
        let plain = eliminate(Generator::leading(t, shape, batch))?;
        if plain.settled.contains(&true) {
            return Ok(plain);
        }
        drop(plain);

        let factors = [shape.0, shape.1].map(|length| {
            let mut column = words.vector(batch, length);
            column[0] = Lanes::ONE;
            column
        });
        let mut generator = Generator::leading(t, shape, batch);
        for column in &factors {
            generator.multiply_by_upper(column, transform, context)?;
            generator.transpose();
        }
        let mut found = eliminate(generator)?;
        // T⁻¹ = L·(U·T·L)⁻¹·U, and on those sides the factors pass into the generator.
        for [g, h] in found.inverse.iter_mut().flat_map(|inverse| &mut inverse.pairs) {
            *g = lower(transform, &factors[1], g, g.len());
            *h = lower(transform, &factors[0], h, h.len());
        }
        Ok(found)
    }

    fn of(eliminated: Eliminated, batch: &Batch) -> Self {
        let Eliminated { pivots, product, live, complement, inverse } = eliminated;
        let is_whole = complement.rows + complement.columns == 0;
        let zeros = complement.zeros(batch);
        Self {
            settled: std::array::from_fn(|lane| live[lane] && zeros[lane]),
            rank: pivots,
            determinant: if is_whole { product } else { Lanes::ZERO },
            inverse: inverse.filter(|_| is_whole),
        }
    }
}
