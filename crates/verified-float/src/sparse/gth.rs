//! Elimination without subtraction, by the method of Grassmann, Taksar and Heyman ("Regenerative
//! Analysis and Steady State Distributions for Markov Chains").
//!
//! A has no positive entry off its diagonal and no negative row sum. Minus the row sums are given
//! as one more column, that of an absorbing state, and the diagonal is not given. Each pivot is
//! then a sum of the rest of its row, and every operation joins terms of one sign.
//!
//! *The bound* follows O'Cinneide, "Entrywise Perturbation Theory and Error Analysis for Markov
//! Chains". By the matrix-tree theorem an entry of A⁻¹·b is a ratio of polynomials with positive
//! coefficients, each term of which has one factor from each row of [A b]. So if the entries of one
//! row change by factors within e^±δ, every entry of A⁻¹ changes by one within e^±2δ. Take the
//! matrix that remains after each step as the exact sum of all that is stored or still owed. In a
//! front of order f, a step changes, in units of rounding:
//!
//! - each of f rows by f + 9 through its multiplier, and by 2 through its update;
//! - the pivot row by 2 for each earlier pivot of its panel, at most 50;
//! - each of f rows by 1, if its front is then added to another.
//!
//! The two substitutions add at most 6f + 20 for that step to the error of any entry. In all that
//! is below 3·(f + 16)² units. The bound holds for each entry of A⁻¹, so it holds for Aᵀ too.

use std::sync::Arc;

use matvec_core::Error;
use matvec_core::engine::Context;

use super::tree::Supernode;
use super::{Analysis, Ordering, Pattern, SparseFactors, Symmetry};
use crate::dense::{Estimate, Pivoting, subtract_scaled};
use crate::{FixedFloat, Wide};

/// The order of an elimination without subtraction.
pub struct GthAnalysis {
    analysis: Arc<Analysis>,
    is_by_columns: bool,
}

impl GthAnalysis {
    /// Analyses the `pattern` off the diagonal of a matrix whose last unknown is the absorbing
    /// state, unless the result would pass `room` bytes. If it `is_by_columns`, the last row holds
    /// minus the column sums. Otherwise the last column holds minus the row sums.
    pub fn new(pattern: &Pattern, is_by_columns: bool, room: usize) -> Option<Self> {
        let ordering = Ordering::of_leading(pattern, pattern.order() - 1, &[])?;
        let mut analysis = Analysis::new(pattern, ordering, Symmetry::General, room)?;
        if is_by_columns {
            analysis
                .entries
                .iter_mut()
                .for_each(|entry| std::mem::swap(&mut entry.row, &mut entry.column));
        }
        Some(Self { analysis: Arc::new(analysis), is_by_columns })
    }

    /// Returns the heap that it keeps.
    pub fn bytes(&self) -> usize {
        self.analysis.bytes()
    }

    /// Returns what the factors take.
    pub fn estimate<const N: usize>(&self, threads: usize) -> Estimate {
        self.analysis.estimate::<Wide<N>>(threads)
    }

    /// Returns log₂ of the relative error of a solve in units of rounding, if the entries of the
    /// matrix are each within 2⁹ units, those of the right-hand side within 2¹⁰, and that error is
    /// below 2⁻²⁰.
    pub fn log2_units(&self) -> f64 {
        let step =
            |node: &Supernode| f64::from(node.pivots) * 3.0 * (node.order() as f64 + 16.0).powi(2);
        let steps: f64 = self.analysis.supernodes().iter().map(step).sum();
        // The hundredth of a bit covers the step from e^δ to 1 + δ.
        (steps + 1024.0 * (self.analysis.order() + 1) as f64).log2() + 0.01
    }
}

/// The factors of an M-matrix that is diagonally dominant by rows or by columns.
pub struct GthFactors<const N: usize> {
    factors: SparseFactors<Wide<N>>,
    is_by_columns: bool,
}

impl<const N: usize> GthFactors<N> {
    /// Factors the matrix with these `values` in the pattern of the `analysis`. None may be
    /// positive.
    pub fn new(
        analysis: &GthAnalysis,
        values: &[Wide<N>],
        context: &Context,
    ) -> Result<Self, Error> {
        let GthAnalysis { analysis, is_by_columns } = analysis;
        let factors = SparseFactors::with_pivoting(
            Arc::clone(analysis),
            values,
            Pivoting::ByRowSum,
            context,
        )?;
        Ok(Self { factors, is_by_columns: *is_by_columns })
    }

    /// Returns the number of pivots that are zero, that of the absorbing state among them. Nothing
    /// underflows or cancels, so exact arithmetic would find the same.
    pub fn zero_pivots(&self) -> usize {
        let zeros = |node: &Supernode| {
            let diagonal =
                self.factors.values[node.factor_start..].iter().step_by(node.order() + 1);
            diagonal.take(node.pivots as usize).filter(|pivot| pivot.exponent().is_none()).count()
        };
        self.factors.analysis.supernodes().iter().map(zeros).sum()
    }

    /// Replaces x, which has no negative entry, by A⁻¹·x. Each zero pivot gives a zero.
    pub fn solve(&self, x: &mut [Wide<N>]) {
        if !self.is_by_columns {
            return self.factors.solve(x);
        }
        let parts = |node: &Supernode| {
            self.factors.values[node.factor_start..].split_at(node.pivots as usize * node.order())
        };
        let with_upper = |node: &Supernode, x: &mut [Wide<N>]| {
            for (i, row) in parts(node).0.chunks(node.order()).enumerate() {
                let value = x[i] * &row[i];
                x[i] = value;
                subtract_scaled(&mut x[i + 1..], value, &row[i + 1..]);
            }
        };
        let with_lower = |node: &Supernode, x: &mut [Wide<N>]| {
            let (upper, lower) = parts(node);
            let (own, border) = x.split_at_mut(node.pivots as usize);
            for (&value, row) in border.iter().zip(lower.chunks(node.pivots as usize)) {
                subtract_scaled(own, value, row);
            }
            for (i, row) in upper.chunks(node.order()).enumerate().rev() {
                let value = own[i];
                subtract_scaled(&mut own[..i], value, row);
            }
        };
        self.factors.sweep(x, with_upper, with_lower);
    }
}
