//! Products with the scaled operand B in floating point, whatever its form and whether it is stored
//! or not, with a bound on their rounding.

use verified_float::Float;
use verified_float::octet::{Octet, WIDTH};
use verified_float::real::log2_sum;

use crate::black_box::ResidueProducts;
use crate::operand::{Form, SymmetricOperand};
use crate::rows::Rows;

/// The precision of a double.
pub(crate) const DOUBLE_BITS: usize = f64::MANTISSA_DIGITS as usize;

enum Source<'a, T> {
    Stored(Rows<'a, T>, Form),
    BlackBox(ResidueProducts<'a, T>),
}

pub(crate) struct Products<'a, T> {
    source: Source<'a, T>,
    /// log₂ of a bound on the error in the computed B·v − θ·v, for ‖v‖ ≤ 2 and |θ| ≤ 2. The error
    /// of B·v alone is proportional to ‖v‖.
    pub(crate) log2_rounding: f64,
}

impl<'a, T: Float> Products<'a, T> {
    /// Returns a bound on the heap that a black box takes in one product, beside its result.
    pub(crate) fn scratch_bytes(operand: &SymmetricOperand<'_>, bits: usize) -> usize {
        match operand.stored() {
            Some(_) => 0,
            None => (40 + bits / 4) * operand.length() + operand.operator.profile().product_bytes,
        }
    }

    pub(crate) fn new(operand: &SymmetricOperand<'a>, bits: usize) -> Self {
        let (source, units) = match operand.stored() {
            // Each entry takes at most 2·terms + 8 operations, on terms whose vector has length at
            // most (1 + 2⁻⁴ + 2)·‖v‖, a small diagonal included. The rest of the factor covers
            // errors of second order, and underflow.
            Some(matrix) => {
                let norms = operand.source.1;
                let rows = Rows::new(matrix, norms, bits);
                (Source::Stored(rows, operand.form), (8.0 * (2 * norms.terms + 8) as f64).log2())
            }
            None => {
                let products = ResidueProducts::new(operand.operator, operand.exponent(), bits);
                let units = log2_sum(products.log2_units() + 1.0, 6.0);
                (Source::BlackBox(products), units)
            }
        };
        Self { source, log2_rounding: units - bits as f64 }
    }

    pub(crate) fn apply(&self, x: &[T]) -> Vec<T> {
        match &self.source {
            Source::BlackBox(products) => products.apply(x),
            Source::Stored(rows, Form::Itself) => rows.apply(x, x.len()),
            Source::Stored(rows, Form::GramOfColumns) => rows.apply_gram(x),
            Source::Stored(rows, Form::GramOfRows) => {
                rows.apply(&rows.apply_transposed(x), x.len())
            }
            Source::Stored(rows, Form::SymmetricPart) => {
                let mut y = rows.apply(x, x.len());
                y.iter_mut()
                    .zip(rows.apply_transposed(x))
                    .for_each(|(y, other)| *y = (other + &*y).times(0.5));
                y
            }
        }
    }
}

impl Products<'_, f64> {
    /// Sets the panel y to about B times the panel x. Nothing may rest on its accuracy.
    pub(crate) fn apply_to_panel(&self, x: &[Octet], y: &mut [Octet]) {
        match &self.source {
            Source::Stored(rows, Form::Itself) => rows.apply_to_panel(x, y),
            Source::Stored(rows, Form::SymmetricPart) => {
                rows.apply_to_panel(x, y);
                rows.add_transposed_to_panel(x, y);
                y.iter_mut().for_each(|y| *y = y.times(Octet::splat(0.5)));
            }
            Source::Stored(rows, Form::GramOfRows) => {
                let mut middle = vec![Octet::default(); rows.matrix.columns()];
                rows.add_transposed_to_panel(x, &mut middle);
                rows.apply_to_panel(&middle, y);
            }
            Source::Stored(rows, Form::GramOfColumns) => {
                let mut padded = x.to_vec();
                padded.resize(rows.matrix.columns(), Octet::default());
                let mut middle = vec![Octet::default(); rows.matrix.rows()];
                rows.apply_to_panel(&padded, &mut middle);
                padded.fill(Octet::default());
                rows.add_transposed_to_panel(&middle, &mut padded);
                y.copy_from_slice(&padded[..x.len()]);
            }
            Source::BlackBox(products) => {
                for k in 0..WIDTH {
                    let image = products.guess(&Vec::from_iter(x.iter().map(|x| x.0[k])));
                    y.iter_mut().zip(image).for_each(|(y, entry)| y.0[k] = entry);
                }
            }
        }
    }
}
