//! The inverse of a basis: sparse LU factors, followed by the exchanges since in product form.
//!
//! The rows and the columns of the basis are numbered by the steps of its elimination. A number of
//! a column is called a *position*.

use matvec_core::Error;

use super::markowitz::{Elimination, Watch};
use crate::lp::vertex::scalar::Scalar;
use crate::lp::vertex::scaled::Scaled;
use crate::lp::vertex::sparse::{Compressed, Scattered};

pub(super) struct Factors<T> {
    /// The basic quantity at each position.
    pub(super) heading: Vec<usize>,
    /// The constraint of each step, and the step of each constraint.
    pub(super) rows: Vec<usize>,
    steps: Vec<u32>,
    /// L and U of L·D·U without their diagonals, by columns and then by rows.
    lower: [Compressed<T>; 2],
    upper: [Compressed<T>; 2],
    reciprocals: Vec<T>,
    /// For each exchange its position and the reciprocal of its pivot, and the rest of its column.
    exchanges: Vec<(usize, T)>,
    etas: Compressed<T>,
    /// The work of factoring again, less what the exchanges have added to the solves.
    credit: f64,
}

impl<T: Scalar> Factors<T> {
    /// Factors as many of the `candidates` as have pivots above `floor`, and completes them to a
    /// basis with sums of constraints.
    pub(super) fn new(
        program: &Scaled<'_, T>,
        candidates: &[usize],
        floor: T,
        watch: Watch<'_>,
    ) -> Result<Self, Error> {
        let order = program.constraints();
        let entries = candidates.iter().map(|&j| program.columns.line(j).len()).sum();
        watch(entries)?;
        let mut columns = Compressed::with_capacity(candidates.len(), entries);
        candidates.iter().for_each(|&j| columns.push_line(program.columns.line(j).iter().copied()));
        let Elimination { pivots, lower, upper, work } =
            Elimination::new(&columns, order, floor, watch)?;

        let mut steps = vec![u32::MAX; order];
        let mut positions = vec![u32::MAX; candidates.len()];
        for (step, pivot) in (0..).zip(&pivots) {
            (steps[pivot.row], positions[pivot.column]) = (step, step);
        }
        let mut heading = Vec::from_iter(pivots.iter().map(|pivot| candidates[pivot.column]));
        let mut rows = Vec::from_iter(pivots.iter().map(|pivot| pivot.row));
        let mut reciprocals = Vec::from_iter(pivots.iter().map(|pivot| pivot.reciprocal));
        for (row, step) in steps.iter_mut().enumerate().filter(|(_, step)| **step == u32::MAX) {
            *step = rows.len() as u32;
            rows.push(row);
            heading.push(program.variables() + row);
        }
        reciprocals.resize(order, -T::one());
        let (lower, upper) =
            (renumbered(lower, &steps, order), renumbered(upper, &positions, order));
        let [lower_rows, upper_columns] = [&lower, &upper].map(|m| m.transposed(order, |&a| a));
        Ok(Self {
            heading,
            rows,
            steps,
            lower: [lower, lower_rows],
            upper: [upper_columns, upper],
            reciprocals,
            exchanges: Vec::new(),
            etas: Compressed::with_capacity(0, 0),
            credit: (2 * work + 4 * program.columns.entry_count() + 40 * order) as f64,
        })
    }

    pub(super) fn is_fresh(&self) -> bool {
        self.exchanges.is_empty()
    }

    /// Returns whether new factors would pay, or are due for the sake of accuracy.
    pub(super) fn is_stale(&self) -> bool {
        self.credit < 0.0 || self.exchanges.len() > 100 + self.rows.len() / 20
    }

    /// Returns how many entries are stored.
    pub(super) fn entry_count(&self) -> usize {
        self.lower[0].entry_count() + self.upper[0].entry_count() + self.etas.entry_count()
    }

    /// Adds `factor` times a `column` of the program to a vector that is numbered by steps.
    pub(super) fn add_column(&self, factor: T, column: &[(u32, T)], vector: &mut Scattered<T>) {
        for (row, entry) in column {
            let step = self.steps[*row as usize] as usize;
            vector.set(step, vector.get(step) + &(factor * entry));
        }
    }

    /// Replaces a vector that is numbered by steps with B⁻¹ times it, numbered by positions.
    pub(super) fn solve(&self, vector: &mut Scattered<T>) {
        vector.solve_lower(&self.lower[0]);
        vector.scale(&self.reciprocals);
        vector.solve_upper(&self.upper[0]);
        for ((position, reciprocal), eta) in self.exchanges.iter().zip(self.etas.lines()) {
            let value = vector.get(*position);
            if value != T::ZERO {
                let value = value * reciprocal;
                vector.set(*position, value);
                vector.add_scaled(-value, if value.is_noise() { &[] } else { eta });
            }
        }
    }

    /// Replaces a vector that is numbered by positions with B⁻ᵀ times it, numbered by steps.
    pub(super) fn solve_transposed(&self, vector: &mut Scattered<T>) {
        for ((position, reciprocal), eta) in self.exchanges.iter().zip(self.etas.lines()).rev() {
            let old = vector.get(*position);
            let rest = eta.iter().fold(old, |rest, (k, a)| rest - &(vector.get(*k as usize) * a));
            if rest != T::ZERO || old != T::ZERO {
                vector.set(*position, rest * reciprocal);
            }
        }
        vector.solve_lower(&self.upper[1]);
        vector.scale(&self.reciprocals);
        vector.solve_upper(&self.lower[1]);
    }

    /// Puts the quantity `entering`, for which B⁻¹ times its column is `column`, at `position`.
    pub(super) fn exchange(&mut self, position: usize, entering: usize, column: &Scattered<T>) {
        let rest = column.iter().filter(|(k, entry)| *k != position && !entry.is_noise());
        self.etas.push_line(rest.map(|(k, entry)| (k as u32, entry)));
        self.exchanges.push((position, T::one() / &column.get(position)));
        self.heading[position] = entering;
        self.credit -= (self.etas.entry_count() + 4 * self.exchanges.len()) as f64;
    }
}

/// Returns `order` lines with the indices replaced by their `numbers`, as far as they have one.
fn renumbered<T: Scalar>(lines: Compressed<T>, numbers: &[u32], order: usize) -> Compressed<T> {
    let mut result = Compressed::with_capacity(order, lines.entry_count());
    for line in lines.lines() {
        let entries = line.iter().map(|&(index, entry)| (numbers[index as usize], entry));
        result.push_line(entries.filter(|entry| entry.0 != u32::MAX));
    }
    (lines.line_count()..order).for_each(|_| result.push_line([]));
    result
}
