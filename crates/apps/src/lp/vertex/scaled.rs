//! A program in floating point, scaled by powers of two to numbers near one.
//!
//! The scales minimise the squares of the logarithms of the entries (Curtis and Reid, "On the
//! Automatic Scaling of Matrices for Gaussian Elimination"). They are found from those logarithms
//! alone, so the program may lie beyond the range of doubles.

use std::collections::BTreeMap;

use dashu_int::ops::EstimatedLog2;
use dashu_ratio::RBig;
use verified_float::real::Real;

use super::model::{Model, Side};
use super::scalar::Scalar;
use super::sparse::Compressed;

/// The least squares are relaxed at most so often, until no logarithm moves by this much.
const MAX_SWEEPS: usize = 60;
const SETTLED_BITS: f32 = 0.2;

/// The units in which a model is measured.
pub(super) struct Scales {
    /// log₂ of the unit of each quantity.
    quantities: Vec<i64>,
    /// log₂ of the unit of the objective.
    objective: i64,
}

impl Scales {
    pub(super) fn new(model: &Model) -> Self {
        let variables = model.variables();
        let columns = model.rows.transposed(variables, log2);
        let rows = columns.transposed(model.constraints(), |&size| size);
        let mut units = vec![0.0; model.ranges.len()];
        let (column_units, row_units) = units.split_at_mut(variables);
        for _ in 0..MAX_SWEEPS {
            relax(row_units, &rows, |j, size| column_units[j] + size);
            if relax(column_units, &columns, |i, size| row_units[i] - size) < SETTLED_BITS {
                break;
            }
        }
        // The largest entry of each column becomes about one.
        for (unit, column) in column_units.iter_mut().zip(columns.lines()) {
            let wishes = column.iter().map(|&(i, size)| row_units[i as usize].round() - size);
            *unit = wishes.reduce(f32::min).unwrap_or(0.0);
        }

        // A common factor of all units leaves the matrix as it is, and scales the bounds.
        let size = |value: &RBig, shift: f32| (!value.is_zero()).then(|| (log2(value), shift));
        let bounds = model.ranges.iter().zip(&units).flat_map(|(range, &unit)| {
            range.iter().flatten().filter_map(move |bound| size(bound, -unit))
        });
        let common = typical(bounds);
        let costs = model.costs.iter().zip(&units).filter_map(|(cost, &unit)| size(cost, unit));
        Self {
            objective: typical(costs) + common,
            quantities: units.iter().map(|unit| unit.round() as i64 + common).collect(),
        }
    }
}

fn log2(value: &RBig) -> f32 {
    value.numerator().log2_est() - value.denominator().log2_est()
}

/// Sets the unit of each line to the mean of what its entries `wish`, and returns the greatest
/// change.
fn relax(units: &mut [f32], lines: &Compressed<f32>, wish: impl Fn(usize, f32) -> f32) -> f32 {
    let mut greatest: f32 = 0.0;
    for (unit, line) in units.iter_mut().zip(lines.lines()).filter(|(_, line)| !line.is_empty()) {
        let sum: f32 = line.iter().map(|&(k, size)| wish(k as usize, size)).sum();
        let mean = sum / line.len() as f32;
        greatest = greatest.max((mean - std::mem::replace(unit, mean)).abs());
    }
    greatest
}

/// Returns a typical exponent of numbers, which are given by their log₂ and what scaling adds to
/// it. Those of one exponent count once, so that a huge bound on every variable matters little.
fn typical(sizes: impl Iterator<Item = (f32, f32)>) -> i64 {
    let mut groups = BTreeMap::<i64, (f32, f32)>::new();
    for (size, shift) in sizes {
        let (sum, count) = groups.entry(size.round() as i64).or_default();
        (*sum, *count) = (*sum + size + shift, *count + 1.0);
    }
    let mut means =
        Vec::from_iter(groups.values().map(|(sum, count)| (sum / count).round() as i64));
    means.sort_unstable();
    means.get(means.len().saturating_sub(1) / 2).copied().unwrap_or(0)
}

/// The matrix [A −I] with the costs and the bounds of all quantities.
pub(super) struct Scaled<'a, T> {
    pub(super) rows: Compressed<T>,
    pub(super) columns: Compressed<T>,
    pub(super) costs: Vec<T>,
    /// The lower and the upper bounds, which are infinite where there are none.
    pub(super) bounds: Vec<[T; 2]>,
    scales: &'a Scales,
}

impl<'a, T: Scalar> Scaled<'a, T> {
    /// Returns a bound on the memory of `model` in this form.
    pub(super) fn bytes_for(model: &Model) -> usize {
        2 * (model.rows.entry_count() + model.constraints()) * Compressed::<T>::ENTRY_BYTES
            + (model.ranges.len() + 2) * (3 * size_of::<T>() + 16)
    }

    pub(super) fn new(model: &Model, scales: &'a Scales) -> Self {
        let units = &scales.quantities;
        let entries = model.rows.entry_count() + model.constraints();
        let mut rows = Compressed::with_capacity(model.constraints(), entries);
        for (sum, row) in (model.variables()..).zip(model.rows.lines()) {
            let entry =
                |(j, a): &(u32, RBig)| (*j, T::from_rational(a, units[*j as usize] - units[sum]));
            rows.push_line(row.iter().map(entry).chain([(sum as u32, -T::one())]));
        }
        let cost = |j: usize| match model.costs.get(j) {
            Some(cost) => T::from_rational(cost, units[j] - scales.objective),
            None => T::ZERO,
        };
        let bound = |j: usize, side: Side| match &model.ranges[j][side as usize] {
            Some(bound) => T::from_rational(bound, -units[j]),
            None => T::infinity().negated_if(side == Side::Lower),
        };
        Self {
            columns: rows.transposed(units.len(), |&entry| entry),
            rows,
            costs: (0..units.len()).map(cost).collect(),
            bounds: (0..units.len()).map(|j| Side::BOTH.map(|side| bound(j, side))).collect(),
            scales,
        }
    }

    pub(super) fn constraints(&self) -> usize {
        self.rows.line_count()
    }

    pub(super) fn quantities(&self) -> usize {
        self.costs.len()
    }

    pub(super) fn variables(&self) -> usize {
        self.quantities() - self.constraints()
    }

    /// Returns a `value` of quantity j in the units of the model.
    pub(super) fn true_value(&self, j: usize, value: T) -> Real {
        value.to_real() << self.scales.quantities[j] as isize
    }

    /// Returns a `reduced` cost of quantity j in the units of the model.
    pub(super) fn true_cost(&self, j: usize, reduced: T) -> Real {
        reduced.to_real() << (self.scales.objective - self.scales.quantities[j]) as isize
    }
}
