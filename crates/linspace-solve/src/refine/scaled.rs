//! The equilibrated matrix Â = R·N·C and its products in floating point, without a copy of N.
//!
//! Refinement's answers depend on nothing here but the pattern of signs.

use ff_lanes::{LIMB_BITS, LimbMatrix, Plane};
use matvec_core::engine::{Context, split_float};
use matvec_core::{BigInt, Error, Matrix, Operator};

use num_traits::Signed;
use verified_float::krylov::FloatOperator;
use verified_float::{FixedFloat, from_words};

use super::equilibrate::{ROW_BYTES, column_exponents, lengths};
use crate::cost;

pub(super) struct Scaled<'a> {
    /// A, and its integer matrix N.
    pub(super) a: &'a Matrix,
    pub(super) matrix: &'a LimbMatrix,
    /// ρ.
    pub(super) row_exponents: Vec<i64>,
    /// γ, and its largest.
    pub(super) column_exponents: Vec<u16>,
    pub(super) widest_column: u16,
    /// The diagonal of Â.
    pub(super) diagonal: Vec<f64>,
    /// Positive weights of the rows that seem to make Â symmetric, with a diagonal of one sign.
    pub(super) symmetriser: Option<Vec<f64>>,
    /// Whether each row has a diagonal entry, with the sign opposite to that of all its others.
    pub(super) has_m_pattern: bool,
    /// Whether no row's diagonal entry is far outweighed by its others.
    pub(super) is_dominant: bool,
    /// The stored terms in all planes, and in the low ones.
    pub(super) terms: usize,
    pub(super) entries: usize,
}

/// 2ᵉ, or zero where that underflows.
#[inline]
pub(super) fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023).clamp(0, 2046) as u64) << 52)
}

/// The least e with |x| < 2ᵉ, for a normal x.
#[inline]
pub(super) fn exponent_above(x: f64) -> i64 {
    (x.abs().to_bits() >> 52) as i64 - 1022
}

impl<'a> Scaled<'a> {
    /// The heap that it keeps, and that with its scratch.
    pub(super) fn bytes(n: usize) -> (usize, usize) {
        (26 * n, ROW_BYTES * n + 256)
    }

    pub(super) fn new(a: &'a Matrix, context: &Context) -> Result<Self, Error> {
        let matrix = a.numerators();
        let n = matrix.rows();
        let column_exponents = column_exponents(matrix, context)?;
        let mut scaled = Self {
            matrix,
            a,
            row_exponents: Vec::with_capacity(n),
            widest_column: column_exponents.iter().copied().max().unwrap_or(0),
            column_exponents,
            diagonal: vec![0.0; n],
            symmetriser: None,
            has_m_pattern: true,
            is_dominant: true,
            terms: (0..n).flat_map(|i| matrix.planes(i)).map(|plane| plane.limbs().len()).sum(),
            entries: (0..n).map(|i| matrix.low_plane(i).limbs().len()).sum(),
        };
        let mut scratch = Vec::new();
        for i in 0..n {
            let exponents = lengths(matrix, i, &mut scratch);
            let largest = exponents.map(|(j, e)| e + i64::from(scaled.column_exponents[j])).max();
            scaled.row_exponents.push(largest.unwrap_or(0));
            let (mut diagonal, mut others, mut positive, mut count) = (0.0, 0.0, 0, 0);
            for ((j, value), &(mantissa, _)) in scaled.scale_row(i, &scratch).zip(&scratch) {
                if j == i {
                    diagonal = value;
                } else if mantissa != 0.0 {
                    // The mantissa has the true sign, even where the value underflows.
                    positive += usize::from(mantissa > 0.0);
                    (others, count) = (others + value.abs(), count + 1);
                }
            }
            scaled.diagonal[i] = diagonal;
            scaled.has_m_pattern &=
                diagonal > 0.0 && positive == 0 || diagonal < 0.0 && positive == count;
            scaled.is_dominant &= others < 2.0 * f64::abs(diagonal);
        }
        context.advance(cost::SCALING_TERM * scaled.terms as f64)?;
        scaled.symmetriser = scaled.find_symmetriser(a, &mut scratch);
        Ok(scaled)
    }

    /// If A is symmetric, so is C·A·C. A test on two vectors tells, as well as floating point can.
    fn find_symmetriser(&self, a: &Matrix, scratch: &mut Vec<(f64, u64)>) -> Option<Vec<f64>> {
        let n = self.order();
        let weight = |i: usize| {
            let (mantissa, shift) = a.denominators().get(i).map_or((1.0, 0), split_float);
            let exponent = self.row_exponents[i] + i64::from(self.column_exponents[i]);
            (mantissa.recip(), exponent - shift as i64)
        };
        let top = (0..n).map(|i| weight(i).1 + exponent_above(weight(i).0)).max()?;
        let weights = Vec::from_iter((0..n).map(weight).map(|(m, e)| m * power_of_two(e - top)));
        let sign = self.diagonal[0].signum();
        if weights.iter().zip(&self.diagonal).any(|(w, d)| w * d * sign < 1e-200) {
            return None;
        }
        let lengths = Vec::from_iter((0..n).map(|i| (weights[i] * self.diagonal[i]).abs().sqrt()));
        let vector = |step: f64, i: usize| (1.0 + (step * i as f64).fract()) / lengths[i];
        let (mut asymmetry, mut size) = (0.0, 0.0);
        for (i, weight) in weights.iter().enumerate() {
            for (j, value) in self.row(i, scratch) {
                let forth = vector(0.618_034, i) * vector(0.414_214, j);
                asymmetry += weight * value * (forth - vector(0.618_034, j) * vector(0.414_214, i));
                size += (weight * value * forth).abs();
            }
        }
        (f64::abs(asymmetry) <= 1e-13 * size).then_some(weights)
    }

    /// The stored terms of a row of Â, as (column, value).
    pub(super) fn row<'s>(
        &'s self,
        row: usize,
        scratch: &'s mut Vec<(f64, u64)>,
    ) -> impl Iterator<Item = (usize, f64)> + 's {
        self.matrix.approximate_row(row, scratch);
        self.scale_row(row, scratch)
    }

    /// Returns the terms of a row of Â from the `values` of its terms in N.
    pub(super) fn scale_row<'s>(
        &'s self,
        row: usize,
        values: &'s [(f64, u64)],
    ) -> impl Iterator<Item = (usize, f64)> + 's {
        let columns = self.matrix.low_plane(row).columns().iter().map(|&j| j as usize);
        columns.zip(values).map(move |(j, &(mantissa, exponent))| {
            let scale = i64::from(self.column_exponents[j]) - self.row_exponents[row];
            (j, mantissa * power_of_two(exponent as i64 + scale))
        })
    }

    /// xⱼ·2^γⱼ.
    #[inline]
    pub(super) fn widen(&self, column: usize, x: f64) -> f64 {
        x * power_of_two(self.column_exponents[column].into())
    }

    /// One entry of Â·x, from C·x.
    #[inline]
    pub(super) fn row_times(&self, row: usize, widened: &[f64]) -> f64 {
        let mut exponent = -self.row_exponents[row];
        let mut total = dot(self.matrix.low_plane(row), widened) * power_of_two(exponent);
        if self.terms > self.entries {
            for plane in self.matrix.upper_planes(row) {
                exponent += i64::from(LIMB_BITS);
                total += dot(plane, widened) * power_of_two(exponent);
            }
        }
        total
    }

    /// Returns one entry of Â·x in any precision.
    #[inline]
    pub(super) fn row_times_in<T: FixedFloat>(&self, row: usize, x: &[T]) -> T {
        let mut total = T::ZERO;
        for (plane, exponent) in
            self.matrix.planes(row).zip((-self.row_exponents[row]..).step_by(LIMB_BITS as usize))
        {
            for (&j, &limb) in plane.columns().iter().zip(plane.limbs()) {
                let entry = T::from_f64(limb)
                    .scaled(exponent + i64::from(self.column_exponents[j as usize]));
                total = T::fused(&entry, &x[j as usize], total);
            }
        }
        total
    }

    /// How many rows each thread takes of a pass that has so much work.
    pub(super) fn share(&self, work: f64, context: &Context) -> usize {
        let threads = ((work / (4.0 * cost::PARALLEL)) as usize).clamp(1, context.threads());
        self.order().div_ceil(threads).max(1)
    }
}

impl FloatOperator for Scaled<'_> {
    fn order(&self) -> usize {
        self.diagonal.len()
    }

    fn product_work(&self) -> f64 {
        cost::FLOAT_TERM * (self.terms + 2 * self.order()) as f64
    }

    fn diagonal(&self) -> &[f64] {
        &self.diagonal
    }

    fn symmetriser(&self) -> Option<&[f64]> {
        self.symmetriser.as_deref()
    }

    fn apply(
        &self,
        x: &[f64],
        y: &mut [f64],
        scratch: &mut [f64],
        context: &Context,
    ) -> Result<(), Error> {
        let mut widened = x;
        if self.widest_column > 0 {
            (0..x.len()).for_each(|j| scratch[j] = self.widen(j, x[j]));
            widened = scratch;
        }
        let share = self.share(self.product_work(), context);
        context.map(y.chunks_mut(share).enumerate(), |(k, y)| {
            (k * share..).zip(y).for_each(|(row, y)| *y = self.row_times(row, widened));
            Ok(())
        })?;
        Ok(())
    }

    fn apply_transposed(&self, x: &[f64], y: &mut [f64]) -> bool {
        y.fill(0.0);
        for (row, &x) in x.iter().enumerate() {
            let mut exponent = -self.row_exponents[row];
            for plane in self.matrix.planes(row) {
                let weight = x * power_of_two(exponent);
                plane
                    .columns()
                    .iter()
                    .zip(plane.limbs())
                    .for_each(|(&j, limb)| y[j as usize] += limb * weight);
                exponent += i64::from(LIMB_BITS);
            }
        }
        (0..y.len()).for_each(|j| y[j] = self.widen(j, y[j]));
        true
    }
}

/// Passes each nonzero entry in a `row` of the `matrix` to `take`, with its column j and times 2 to
/// the `exponent` of j. Its limbs have one sign and are added from the lowest, so it errs by less
/// than eight units.
pub(super) fn entries_in<T: FixedFloat>(
    matrix: &LimbMatrix,
    row: usize,
    exponent: impl Fn(usize) -> i64,
    scratch: &mut Vec<T>,
    mut take: impl FnMut(usize, T),
) {
    let columns = matrix.low_plane(row).columns();
    scratch.clear();
    scratch.resize(columns.len(), T::ZERO);
    for (plane, weight) in matrix.planes(row).zip((0..).step_by(LIMB_BITS as usize)) {
        let mut entries = columns.iter().zip(scratch.iter_mut());
        for (&j, &limb) in plane.columns().iter().zip(plane.limbs()) {
            if let Some((_, sum)) = entries.find(|entry| *entry.0 == j) {
                *sum = T::from_f64(limb).scaled(weight + exponent(j as usize)) + sum;
            }
        }
    }
    let mut entries = columns.iter().zip(&*scratch);
    for j in matrix.pattern(row) {
        entries
            .find(|entry| *entry.0 as usize == j)
            .into_iter()
            .for_each(|entry| take(j, *entry.1));
    }
}

/// Returns an integer in floating point, within 2⁸ units.
pub(super) fn integer_in<T: FixedFloat>(integer: &BigInt, exponent: i64) -> T {
    let magnitude: T = from_words(integer.iter_u64_digits(), exponent);
    if integer.is_negative() { -magnitude } else { magnitude }
}

#[inline]
fn dot(plane: Plane<'_>, x: &[f64]) -> f64 {
    let ((columns, last_column), (limbs, last_limb)) =
        (plane.columns().as_chunks::<2>(), plane.limbs().as_chunks::<2>());
    let mut sums = [0.0; 2];
    for (columns, limbs) in columns.iter().zip(limbs) {
        sums = [0, 1].map(|k| sums[k] + limbs[k] * x[columns[k] as usize]);
    }
    if let ([column], [limb]) = (last_column, last_limb) {
        sums[0] += limb * x[*column as usize];
    }
    sums[0] + sums[1]
}
