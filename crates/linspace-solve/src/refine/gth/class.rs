//! The matrices that can be eliminated without subtraction, recognised exactly.
//!
//! With its rows scaled, such a matrix M has a positive diagonal and no other positive entry, and
//! either no row or no column has a negative sum. One row may be of any kind, as the normalisation
//! of a stationary distribution is. It is then the *border*, and M lacks that row and that column.

use ff_lanes::LimbMatrix;
use matvec_core::engine::{Context, Held, lcm};
use matvec_core::{BigInt, Matrix, Operator};
use num_traits::{Signed, Zero};
use verified_float::sparse::Pattern;

use crate::problem::Problem;

pub(in crate::refine) struct Dominance<'a> {
    pub(super) matrix: &'a LimbMatrix,
    pub(super) border: Option<usize>,
    pub(super) is_by_columns: bool,
    /// The integers by which the rows of N are multiplied to give M.
    pub(super) weights: Vec<BigInt>,
    /// The sums of the rows or of the columns of M.
    pub(super) sums: Vec<BigInt>,
    pub(super) context: &'a Context,
    _held: Held<'a>,
}

impl<'a> Dominance<'a> {
    /// Returns the class of `a`, if it has one and there is room to tell.
    pub(in crate::refine) fn of(
        a: &'a Matrix,
        problem: &Problem<'_>,
        context: &'a Context,
    ) -> Option<Self> {
        let (matrix, n) = (a.numerators(), a.rows());
        let mut strays = (0..n).filter(|&i| diagonal_sign(matrix, i).is_none());
        let border = strays.next();
        if strays.next().is_some() {
            return None;
        }
        // The sums of the columns of A need a common denominator, which must be short.
        let bits = 2 * a.profile().entry_bits + 256;
        let extend =
            |common: BigInt, own| Some(lcm(common, own)).filter(|common| common.bits() <= bits);
        let bytes = 2 * n * (size_of::<BigInt>() + 32 + bits as usize / 8);
        if !problem.makes_room(bytes) {
            return None;
        }
        let signs = (0..n).map(|i| BigInt::from(diagonal_sign(matrix, i).unwrap_or(0)));
        let _held = context.hold(bytes);
        let mut class = Self {
            matrix,
            border,
            is_by_columns: false,
            weights: signs.collect(),
            sums: Vec::new(),
            context,
            _held,
        };
        if class.find_sums() {
            return Some(class);
        }
        let common = a.denominators().iter().try_fold(BigInt::ONE, extend)?;
        class
            .weights
            .iter_mut()
            .zip(a.denominators())
            .for_each(|(sign, own)| *sign *= &common / own);
        class.is_by_columns = true;
        class.find_sums().then_some(class)
    }

    /// Returns whether no sum is negative.
    fn find_sums(&mut self) -> bool {
        self.sums = vec![BigInt::ZERO; self.weights.len()];
        for (i, weight) in self.weights.iter().enumerate().filter(|row| Some(row.0) != self.border)
        {
            for (j, entry) in self.matrix.row(i).filter(|entry| Some(entry.0) != self.border) {
                self.sums[if self.is_by_columns { j } else { i }] += entry * weight;
            }
            if !self.is_by_columns && self.sums[i].is_negative() {
                return false;
            }
        }
        !self.sums.iter().any(Signed::is_negative)
    }

    /// Returns whether the entry of N at this place lies in M, off its diagonal.
    pub(super) fn is_transition(&self, row: usize, column: usize) -> bool {
        row != column && Some(row) != self.border && Some(column) != self.border
    }

    /// Returns the indices of the sums that stand in `row` of the pattern.
    pub(super) fn sums_in(&self, row: usize) -> impl Iterator<Item = usize> {
        let n = self.sums.len();
        let span = match self.is_by_columns {
            true if row == n => 0..n,
            false if row < n => row..row + 1,
            _ => 0..0,
        };
        span.filter(|&k| !self.sums[k].is_zero())
    }

    /// Returns a bound on the entries of the [pattern](Self::pattern).
    pub(super) fn entries(&self) -> usize {
        (0..self.sums.len()).map(|i| self.matrix.low_plane(i).limbs().len() + 1).sum()
    }

    /// Returns the pattern of M off its diagonal, with the sums in one more column or row.
    pub(super) fn pattern(&self) -> Pattern {
        let n = self.sums.len();
        Pattern::new(n + 1, self.entries(), |i, columns| {
            if i < n {
                columns.extend(
                    self.matrix.pattern(i).filter(|&j| self.is_transition(i, j)).map(|j| j as u32),
                );
            }
            columns.extend(self.sums_in(i).map(|k| if self.is_by_columns { k } else { n } as u32));
        })
    }
}

/// Returns the sign of the diagonal entry of a `row`, if all its other entries have the opposite
/// one.
fn diagonal_sign(matrix: &LimbMatrix, row: usize) -> Option<i8> {
    // Every limb has the sign of its entry.
    let limbs = || matrix.planes(row).flat_map(|plane| plane.columns().iter().zip(plane.limbs()));
    let diagonal = limbs().find(|&(&j, &limb)| j as usize == row && limb != 0.0)?.1.signum();
    limbs().all(|(&j, limb)| j as usize == row || limb * diagonal <= 0.0).then_some(diagonal as i8)
}
