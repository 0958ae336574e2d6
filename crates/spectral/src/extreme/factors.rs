//! Sparse floating factors that solve with the Gram matrix of a tall T.
//!
//! They promise nothing, and their user checks each solution by its residuals.

use std::sync::Arc;

use matvec_core::engine::{Context, Held};
use matvec_core::{Error, Matrix};
use verified_float::float::add_scaled;
use verified_float::sparse::{SparseFactors, Symmetry};
use verified_float::{FixedFloat, convert};

use super::bracket::unit;
use crate::factoring::{Factoring, Triplet, place};
use crate::rows::Rows;

/// Factors may take so much work for each entry. Beyond that, exact solves are as a rule faster.
const WORK_PER_ENTRY: f64 = 1e6;

/// The matrix that is factored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum System {
    /// A square T, and Tᵀ unless that is the same.
    Square,
    /// TᵀT, which has more fill and the square of the condition number, but needs no pivoting.
    Normal,
}

/// The products with T and with Tᵀ.
pub(super) struct TallRows<'a, T>(pub(super) Rows<'a, T>);

impl<T: FixedFloat> TallRows<'_, T> {
    fn is_transposed(&self) -> bool {
        self.0.matrix.rows() < self.0.matrix.columns()
    }

    fn product(&self, x: &[T], transposes: bool) -> Vec<T> {
        if transposes { self.0.apply_transposed(x) } else { self.0.apply(x, self.0.matrix.rows()) }
    }

    pub(super) fn apply(&self, x: &[T]) -> Vec<T> {
        self.product(x, self.is_transposed())
    }

    pub(super) fn apply_transposed(&self, y: &[T]) -> Vec<T> {
        self.product(y, !self.is_transposed())
    }
}

/// The factors of one matrix, with the claim on their memory.
struct HeldFactors<'a, T> {
    factors: SparseFactors<T>,
    _held: [Held<'a>; 2],
}

/// The factors of a [`System`].
pub(super) struct GramFactors<'a, T> {
    system: System,
    direct: HeldFactors<'a, T>,
    transposed: Option<HeldFactors<'a, T>>,
}

impl<F: FixedFloat> HeldFactors<'_, F> {
    /// Replaces x by the solution, to the precision of the factors.
    fn solve<T: FixedFloat>(&self, x: &mut [T]) {
        let mut rounded = Vec::from_iter(x.iter().map(|&entry| convert::<T, F>(entry)));
        self.factors.solve(&mut rounded);
        x.iter_mut().zip(rounded).for_each(|(entry, own)| *entry = convert(own));
    }
}

impl<F: FixedFloat> GramFactors<'_, F> {
    /// Replaces r and s by the x and y that have Tᵀy ≈ r and T·x − y ≈ s.
    pub(super) fn solve<T: FixedFloat>(&self, tall: &TallRows<'_, T>, r: &mut [T], s: &mut [T]) {
        if self.system == System::Normal {
            add_scaled(&T::from_f64(1.0), &tall.apply_transposed(s), r);
            self.direct.solve(r);
            s.iter_mut().zip(tall.apply(r)).for_each(|(own, image)| *own = image - &*own);
        } else {
            self.transposed.as_ref().unwrap_or(&self.direct).solve(r);
            add_scaled(&T::from_f64(1.0), r, s);
            self.direct.solve(s);
            r.swap_with_slice(s);
        }
    }
}

impl<'a> Factoring<'a> {
    /// Returns the limits for a single value of `matrix`.
    pub(super) fn for_single_value(
        matrix: &Matrix,
        allowance: usize,
        context: &'a Context,
    ) -> Self {
        Self { work_limit: WORK_PER_ENTRY * matrix.nonzeros() as f64, allowance, context }
    }

    /// Factors a `system` in the numbers `F`, or returns [`Error::Stalled`] if that would pass the
    /// limits.
    pub(super) fn factors<T: FixedFloat, F: FixedFloat>(
        &self,
        tall: &TallRows<'_, T>,
        system: System,
    ) -> Result<GramFactors<'a, F>, Error> {
        let matrix = tall.0.matrix;
        let order = matrix.rows().min(matrix.columns());
        let (mut entries, mut _held) = self.list(matrix.nonzeros())?;
        tall.0.for_each_entry(|i, j, value| {
            let (i, j) = if tall.is_transposed() { (j, i) } else { (i, j) };
            entries.push((i as u32, j as u32, convert::<T, F>(value)));
        });
        if system == System::Normal {
            (entries, _held) = self.gram_entries(order, entries)?;
        }
        entries.sort_unstable_by_key(place);
        let is_symmetric = system == System::Normal || is_symmetric(&entries);
        let symmetry = if is_symmetric { Symmetry::Symmetric } else { Symmetry::General };
        let direct = self.factor(order, &entries, symmetry)?;
        let mut transposed = None;
        if !is_symmetric {
            entries.iter_mut().for_each(|(i, j, _)| std::mem::swap(i, j));
            entries.sort_unstable_by_key(place);
            transposed = Some(self.factor(order, &entries, symmetry)?);
        }
        Ok(GramFactors { system, direct, transposed })
    }

    /// Factors the matrix of these sorted `entries`.
    fn factor<T: FixedFloat>(
        &self,
        order: usize,
        entries: &[Triplet<T>],
        symmetry: Symmetry,
    ) -> Result<HeldFactors<'a, T>, Error> {
        let analysis = self.analyse(order, entries, symmetry)?;
        let held = [self.hold(analysis.bytes())?, self.hold_factors::<T>(&analysis)?];
        let _values_held = self.hold(entries.len() * size_of::<T>())?;
        let values = Vec::from_iter(entries.iter().map(|entry| entry.2));
        let factors = SparseFactors::new(Arc::new(analysis), &values, self.context)?;
        Ok(HeldFactors { factors, _held: held })
    }
}

/// Returns whether sorted `entries` are symmetric but for their rounding.
fn is_symmetric<T: FixedFloat>(entries: &[Triplet<T>]) -> bool {
    entries.iter().all(|&(i, j, value)| {
        entries.binary_search_by_key(&(j, i), place).is_ok_and(|image| {
            (value - &entries[image].2).to_f64().abs() <= 16.0 * unit::<T>() * value.to_f64().abs()
        })
    })
}
