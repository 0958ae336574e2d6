//! The Schur complement of the structural pivots as an operator, for Wiedemann's method.

use ff_lanes::{Batch, Lanes, LimbMatrix, Prime, with_field};
use matvec_core::engine::{Context, Held, lane_product};
use matvec_core::{Error, LaneProduct, Operator, Profile, Transposable};

use super::Source;
use super::schur::Schur;

/// What is left of a matrix modulo one prime, beside its structural pivots. It has products modulo
/// that prime alone.
pub struct SchurComplement<'a> {
    prime: Prime,
    forward: Schur<u64>,
    transposed: Schur<u64>,
    _held: Held<'a>,
}

impl<'a> SchurComplement<'a> {
    /// Returns the complement, if it fits the `room`.
    pub fn new(
        matrix: &LimbMatrix,
        prime: Prime,
        room: usize,
        context: &'a Context,
    ) -> Result<Option<Self>, Error> {
        let source = Source::new(matrix, prime);
        if source.is_dense() || source.peeled_bytes() > room {
            return Ok(None);
        }
        let _held = context.hold(source.peeled_bytes());
        let (forward, ..) = source.complement(&source.structural_pivots(context)?);
        Ok(Some(Self { prime, transposed: forward.transposed(), forward, _held }))
    }

    /// Returns the number of structural pivots, by which the rank of the matrix exceeds its own.
    pub fn pivots(&self) -> usize {
        self.forward.pivots
    }

    fn apply(&self, schur: &Schur<u64>, x: &[u64], y: &mut [u64]) {
        let mut values = [&vec![0; schur.pivots][..], x].concat();
        let sum = |indices: &[u32], weights: &[u64], values: &[u64]| {
            let terms = indices.iter().zip(weights);
            let add = |sum, (&j, &weight)| self.prime.accumulate(sum, weight, values[j as usize]);
            self.prime.reduce_wide(terms.fold(0, add))
        };
        schur.run(&mut values, sum, |i, value| y[i] = value);
    }

    fn in_lanes<'s>(&self, schur: &'s Schur<u64>, batch: &Batch) -> Box<dyn LaneProduct + 's> {
        let prime = self.prime.get() as i64;
        let mut values = vec![Lanes::ZERO; schur.pivots + schur.inputs];
        lane_product(batch, move |batch, x, y| {
            values[schur.pivots..].copy_from_slice(x);
            with_field!(batch, |field| schur.run(
                &mut values,
                #[inline(always)]
                |indices, weights, values| field.dot(
                    Lanes::ZERO,
                    indices.len(),
                    #[inline(always)]
                    |k| {
                        let weight = weights[k] as i64;
                        let balanced = weight - if 2 * weight > prime { prime } else { 0 };
                        (field.splat(balanced as f64), values[indices[k] as usize])
                    },
                ),
                #[inline(always)]
                |i, value| y[i] = value,
            ));
        })
    }
}

impl Operator for SchurComplement<'_> {
    fn shape(&self) -> (usize, usize) {
        (self.forward.outputs(), self.forward.inputs)
    }

    /// It is that of a matrix of residues.
    fn log2_norm(&self) -> f64 {
        (self.prime.get() as f64 * self.forward.inputs.max(1) as f64).log2()
    }

    fn apply_mod(&self, _: Prime, x: &[u64], y: &mut [u64]) {
        self.apply(&self.forward, x, y);
    }

    fn profile(&self) -> Profile {
        let (rows, columns) = self.shape();
        let mut profile = Profile::new((rows, columns), self.log2_norm());
        profile.entry_bits = 63;
        profile.product_work = 3.0 * (self.forward.entry_count() + self.pivots()) as f64;
        profile.product_bytes += (self.pivots() + rows.max(columns)) * Lanes::BYTES;
        profile
    }

    fn modulo(&self, batch: &Batch) -> Box<dyn LaneProduct + '_> {
        self.in_lanes(&self.forward, batch)
    }
}

impl Transposable for SchurComplement<'_> {
    fn apply_transposed_mod(&self, _: Prime, x: &[u64], y: &mut [u64]) {
        self.apply(&self.transposed, x, y);
    }

    fn transposed_modulo(&self, batch: &Batch) -> Box<dyn LaneProduct + '_> {
        self.in_lanes(&self.transposed, batch)
    }
}
