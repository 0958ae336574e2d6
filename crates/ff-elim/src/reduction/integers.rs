//! Structural pivots of ±1 over the integers, which each take a one out of the Smith form.
//!
//! Their Schur complement S has the other invariant factors. Let it have rank s. If it is large,
//! Uᵀ·S·V stands for it, where U and V have s + e columns of random zeros and ones.
//!
//! Write S = P·D·Q with the Smith form D of order s, so that P and Q have rank s modulo every
//! prime. If Uᵀ·P and Q·V have that rank modulo p too, then the powers of p in the Smith form are
//! unchanged. A random row of Uᵀ·P lies in a subspace of codimension j with a chance of at most
//! 2⁻ʲ, since j of its weights are determined by the others. That is the chance for a uniform
//! vector over GF(2), so the rank falls short with a chance of at most 2⁻ᵉ, as it does there. In
//! any case each invariant factor of Uᵀ·S·V is a multiple of that of S. Each column of V is expanded
//! from a seed of its own, by the generator that every seeded run relies on.

use ff_lanes::LimbMatrix;
use matvec_core::engine::{Context, Held, Words};
use matvec_core::{Error, Matrix};

use super::peel::{peel, peel_bytes};
use super::schur::Schur;

/// The e above, for a matrix that is the only one in its run.
const EXTRA: usize = 80;

/// An integer matrix without its structural pivots of ±1.
pub struct UnitPivots<'a> {
    schur: Schur<i64>,
    /// The e above.
    extra: usize,
    context: &'a Context,
    _held: Held<'a>,
}

impl<'a> UnitPivots<'a> {
    /// Returns log₂ of a bound on the chance that a [sample](Self::is_sampled) has other powers of
    /// one given prime in its Smith form. It is at most 2⁻⁷⁹ over the number of peers.
    pub fn log2_failure(&self) -> f64 {
        1.0 - self.extra as f64
    }

    /// Finds the pivots, unless an entry is wide or the `room` is too small. The matrix is one of
    /// so many `peers` in its run.
    pub fn new(
        matrix: &LimbMatrix,
        peers: usize,
        room: usize,
        context: &'a Context,
    ) -> Result<Option<Self>, Error> {
        let shape = (matrix.rows(), matrix.columns());
        let count = (0..shape.0).map(|i| matrix.low_plane(i).columns().len()).sum();
        let bytes = Schur::<i64>::bytes_for(shape, count) + 16 * shape.1;
        let most = bytes.max(peel_bytes(shape, count));
        if most > room || (0..shape.0).any(|i| matrix.upper_planes(i).next().is_some()) {
            return Ok(None);
        }
        context.note(most);
        let entries = |i, row: &mut Vec<(u32, i64)>| {
            let plane = matrix.low_plane(i);
            let terms = plane.columns().iter().zip(plane.limbs()).map(|(&j, &a)| (j, a as i64));
            row.clear();
            row.extend(terms.filter(|term| term.1 != 0));
        };
        let pivots = peel(shape, &entries, |entry| entry.abs() == 1, context)?;
        let divide =
            |unit: i64, rest: &mut [i64]| rest.iter_mut().for_each(|entry| *entry *= -unit);
        let (schur, _) = Schur::new(shape, (&entries, count), &pivots, divide);
        let extra = EXTRA + peers.next_power_of_two().ilog2() as usize;
        Ok(Some(Self { schur, extra, context, _held: context.hold(bytes) }))
    }

    /// Returns their number.
    pub fn count(&self) -> usize {
        self.schur.pivots
    }

    /// Returns whether a complement of this `rank` is replaced by random combinations.
    pub fn is_sampled(&self, rank: usize) -> bool {
        self.schur.inputs.max(self.schur.outputs()) > rank + self.extra
    }

    /// Returns the transpose of the complement, which has this `rank`, or of what stands for it.
    /// There is none if its entries do not fit a word, or it does not fit the `room`.
    pub fn complement(
        &self,
        rank: usize,
        room: usize,
    ) -> Result<Option<(Matrix, Held<'a>)>, Error> {
        let Self { schur, context, .. } = self;
        let [count, length] =
            [schur.inputs, schur.outputs()].map(|side| side.min(rank + self.extra));
        // One byte has the weights of eight outputs in one combination.
        let weight_count =
            if length < schur.outputs() { length * schur.outputs().div_ceil(8) } else { 0 };
        let kept = count * (24 * length + 64);
        let for_thread = 8 * (schur.pivots + schur.inputs + schur.outputs()) + 48 * length;
        let bytes =
            |threads: usize| 2 * kept + 16 * count * length + weight_count + threads * for_thread;
        if bytes(1) > room {
            return Ok(None);
        }
        let alone = context.sequential();
        let workers = if bytes(context.threads()) <= room { context } else { &alone };
        context.note(bytes(workers.threads()));
        let mut words = context.words();
        let weights = Vec::from_iter((0..weight_count).map(|_| words.word() as u8));
        let image = |(k, seed)| {
            let input = if count < schur.inputs { Input::Random(seed) } else { Input::Unit(k) };
            let overflow = || Error::TooLarge(String::new());
            context.advance(1.0)?;
            self.image(input).map(|y| combinations(y, &weights, length)).ok_or_else(overflow)
        };
        context.expect("Schur complement", count as f64);
        let images = match workers.map((0..count).map(|k| (k, words.word())), image) {
            Err(Error::TooLarge(_)) => return Ok(None),
            images => images?,
        };
        let mut matrix = LimbMatrix::new(length);
        let is_whole = matrix.try_reserve(count, count * length)
            && images.into_iter().all(|row| {
                matrix.push_narrow_row(&Vec::from_iter((0..).zip(row).filter(|entry| entry.1 != 0)))
            });
        Ok(is_whole.then(|| (Matrix::from_numerators(matrix), context.hold(2 * kept))))
    }

    /// Returns the product of the complement with a vector, unless a value overflows.
    fn image(&self, input: Input) -> Option<Vec<i64>> {
        let schur = &self.schur;
        let mut values = vec![0; schur.pivots + schur.inputs];
        match input {
            Input::Unit(k) => values[schur.pivots + k] = 1,
            Input::Random(seed) => {
                let mut words = Words::from_seed(seed);
                for values in values[schur.pivots..].chunks_mut(64) {
                    let word = words.word();
                    (0..).zip(values).for_each(|(bit, value)| *value = (word >> bit & 1) as i64);
                }
            }
        }
        let (mut y, mut fits) = (vec![0; schur.outputs()], true);
        let sum = |indices: &[u32], weights: &[i64], values: &[i64]| {
            let add = |sum: i64, (&j, weight): (&u32, &i64)| {
                sum.checked_add(weight.checked_mul(values[j as usize])?)
            };
            let sum = indices.iter().zip(weights).try_fold(0, add);
            fits &= sum.is_some();
            sum.unwrap_or(0)
        };
        schur.run(&mut values, sum, |i, value| y[i] = value);
        fits.then_some(y)
    }
}

#[derive(Clone, Copy)]
enum Input {
    Unit(usize),
    /// Zeros and ones from this seed.
    Random(u64),
}

/// Returns `length` sums of entries of y, which the bits of the `weights` pick, or y itself if there
/// are none. Fewer than 2³² terms below 2⁶³ do not overflow.
fn combinations(y: Vec<i64>, weights: &[u8], length: usize) -> Vec<i128> {
    if weights.is_empty() {
        return y.into_iter().map(i128::from).collect();
    }
    let (mut sums, mut table) = (vec![0; length], [0i128; 256]);
    for (eight, weights) in y.chunks(8).zip(weights.chunks(length)) {
        if eight.iter().any(|&entry| entry != 0) {
            for bit in 0..8 {
                let entry = i128::from(eight.get(bit).copied().unwrap_or(0));
                (0..1 << bit).for_each(|k| table[1 << bit | k] = table[k] + entry);
            }
            sums.iter_mut().zip(weights).for_each(|(sum, &byte)| *sum += table[usize::from(byte)]);
        }
    }
    sums
}
