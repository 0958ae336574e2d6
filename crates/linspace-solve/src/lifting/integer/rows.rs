//! A copy of a stored matrix in long integers, for exact residuals.

use dashu_int::IBig;
use dashu_int::ops::DivRem;
use ff_lanes::{LIMB_BITS, Lanes, LimbMatrix};
use ff_ring::long::magnitude_bits;
use matvec_core::Error;
use matvec_core::engine::{Context, to_fast};

use crate::collect::collect_exact;
use crate::cost;
use crate::lifting::base::width_in_limbs;
use crate::problem::Problem;

/// The nonzero entries of each row of N with their columns, and the threads that share the rows.
pub(super) struct IntegerRows {
    pub(super) rows: Vec<Vec<(usize, IBig)>>,
    workers: usize,
    /// The progress that each row of a job stands for.
    row_work: f64,
}

impl IntegerRows {
    pub(super) fn new(
        matrix: &LimbMatrix,
        workers: usize,
        row_work: f64,
        context: &Context,
    ) -> Result<Self, Error> {
        let row = |i: usize| {
            let mut row = Vec::with_capacity(matrix.low_plane(i).columns().len());
            row.extend(matrix.row(i).map(|(j, entry)| (j, to_fast(&entry))));
            context.advance(0.0).map(|()| row)
        };
        Ok(Self { rows: collect_exact((0..matrix.rows()).map(row))?, workers, row_work })
    }

    /// Returns (r − N·z)/M for the `residual` r.
    pub(super) fn next_residual(
        &self,
        residual: &[IBig],
        z: &[IBig],
        modulus: &IBig,
        context: &Context,
    ) -> Result<Vec<IBig>, Error> {
        self.by_rows(context, |i| {
            let sum = dot(self.rows[i].iter().map(|(j, entry)| (entry, &z[*j])), context)?;
            // The proof of the result rests on this division being exact, and not on the inverse.
            let (quotient, remainder) = (&residual[i] - sum).div_rem(modulus);
            remainder.is_zero().then_some(quotient).ok_or(Error::Unlucky("lifting"))
        })
    }

    /// Returns the result of a `job` for each row. The workers share the rows.
    pub(super) fn by_rows<T: Send>(
        &self,
        context: &Context,
        job: impl Fn(usize) -> Result<T, Error> + Sync,
    ) -> Result<Vec<T>, Error> {
        let (n, workers) = (self.rows.len(), self.workers);
        let job = |i: usize| context.advance(self.row_work).and_then(|()| job(i));
        let share = |k: usize| collect_exact((k * n / workers..(k + 1) * n / workers).map(job));
        let mut results = Vec::with_capacity(n);
        results.extend(context.map(0..workers, share)?.into_iter().flatten());
        Ok(results)
    }
}

pub(super) fn dot<'x>(
    terms: impl Iterator<Item = (&'x IBig, &'x IBig)>,
    context: &Context,
) -> Result<IBig, Error> {
    terms.map(|(x, y)| multiply(x, y, context)).sum()
}

/// Returns x·y, and reports its work if it is long. Short products are reported by the row.
pub(super) fn multiply(x: &IBig, y: &IBig, context: &Context) -> Result<IBig, Error> {
    let [first, second] = [x, y].map(magnitude_bits);
    if first + second > LONG_PRODUCT_BITS {
        context.advance(cost::product(first as f64, second as f64))?;
    }
    Ok(x * y)
}

/// A product of more bits takes far longer than a report of progress.
pub(super) const LONG_PRODUCT_BITS: usize = 16_000;

/// The sizes of a stored matrix, from which the cost of its exact residuals follows.
#[derive(Clone, Copy)]
pub(super) struct Sizes {
    /// How many entries are stored, and the bits of each up to its highest limb, zeros included.
    entries: usize,
    entry_bits: usize,
    /// The sum over the rows of the bits of their longest entries.
    row_bits: usize,
}

impl Sizes {
    pub(super) fn of(matrix: &LimbMatrix) -> Self {
        let planes = || (0..matrix.rows()).flat_map(|i| matrix.planes(i));
        let mut values = Vec::new();
        let bits_of_row = |i: usize| {
            matrix.approximate_row(i, &mut values);
            values.iter().map(|value| value.1 as usize + LIMB_BITS as usize).sum::<usize>()
        };
        Self {
            entries: (0..matrix.rows()).map(|i| matrix.low_plane(i).columns().len()).sum(),
            entry_bits: (0..matrix.rows()).map(bits_of_row).sum(),
            row_bits: planes().count() * LIMB_BITS as usize,
        }
    }

    /// Returns the heap of the [`IntegerRows`]. An integer has an eighth of spare capacity.
    pub(super) fn matrix_bytes(&self) -> usize {
        88 * self.entries + self.entry_bits / 7
    }

    /// Returns the work of a product of N, with its entries cut to `entry_bits`, and a vector with
    /// entries of so many `bits`.
    pub(super) fn product_work(&self, entry_bits: f64, bits: f64) -> f64 {
        let entries = self.entries.max(1) as f64;
        entries * cost::product(entry_bits.min(self.entry_bits as f64 / entries), bits)
    }

    /// Returns a bound on the bits of all entries of a residual. Each is at most twice the sum of the
    /// norm of its row and its entry of c.
    fn residual_bits(&self, problem: &Problem<'_>) -> usize {
        self.row_bits + problem.n * (problem.rhs.bits() as usize + 34)
    }

    /// Returns the work of dividing a residual by a base of so many `bits`.
    pub(super) fn division_work(&self, problem: &Problem<'_>, bits: usize) -> f64 {
        let n = problem.n as f64;
        3.0 * n * cost::product(self.residual_bits(problem) as f64 / n, bits as f64)
    }

    /// Returns the heap of the vectors of a step in a base of so many `bits`. A residual is held in
    /// two forms, one of them times a digit, and each worker has the scratch of one product.
    pub(super) fn vector_bytes(&self, problem: &Problem<'_>, bits: usize, workers: usize) -> usize {
        let longest = problem.a.log2_norm().max(problem.rhs.bits() as f64) as usize + 2 * bits;
        3 * self.residual_bits(problem) / 7
            + problem.n * (bits + width_in_limbs(bits) * Lanes::BYTES + 256)
            + workers * cost::PRODUCT_SCRATCH * longest / 7
            + 4096
    }
}
