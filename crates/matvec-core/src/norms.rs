//! Upper bounds on the norms and minors of an integer matrix, as logarithms, in one pass.

use ff_lanes::LimbMatrix;

use crate::integers::split_float;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Norms {
    pub(crate) log2_row_sum: f64,
    pub(crate) log2_column_sum: f64,
    /// Hadamard's bound, by rows or by columns, whichever is smaller.
    pub(crate) log2_minors: f64,
    pub(crate) entry_bits: u64,
}

/// Covers the roundings in a sum of up to 2³¹ terms (a relative 2⁻²⁰) and in its logarithm.
const MARGIN: f64 = 1e-4;

/// The 1-norm and the 2-norm of a row or column: `sum`·2ᵉ and √`squares`·2ᵉ.
#[derive(Clone, Copy, Default)]
struct Line {
    sum: f64,
    squares: f64,
    exponent: u64,
}

impl Line {
    fn add(&mut self, (mut magnitude, exponent): (f64, u64)) {
        // Whatever underflows here is far below the margin.
        if exponent > self.exponent {
            let shrink = (-((exponent - self.exponent) as f64)).exp2();
            *self =
                Self { sum: self.sum * shrink, squares: self.squares * shrink * shrink, exponent };
        } else if exponent < self.exponent {
            magnitude *= (-((self.exponent - exponent) as f64)).exp2();
        }
        self.sum += magnitude;
        self.squares += magnitude * magnitude;
    }
}

/// The largest 1-norm and the product of the 2-norms of some lines. A line of zeros counts as
/// one, so that the product bounds the minors of every order.
fn summarise(lines: impl Iterator<Item = Line>) -> (f64, f64) {
    lines.fold((0.0, 0.0), |(largest, product), line| {
        let log2 = |norm: f64| norm.max(1.0).log2() + line.exponent as f64 + MARGIN;
        (log2(line.sum).max(largest), product + log2(line.squares.sqrt()))
    })
}

impl Norms {
    pub(crate) fn of(matrix: &LimbMatrix) -> Self {
        let mut columns = vec![Line::default(); matrix.columns()];
        let mut entry_bits = 0;
        let rows = (0..matrix.rows()).map(|i| {
            let mut row = Line::default();
            for (j, value) in matrix.row(i) {
                let (mantissa, exponent) = split_float(&value);
                row.add((mantissa.abs(), exponent));
                columns[j].add((mantissa.abs(), exponent));
                entry_bits = value.bits().max(entry_bits);
            }
            row
        });
        let (log2_row_sum, by_rows) = summarise(rows);
        let (log2_column_sum, by_columns) = summarise(columns.into_iter());
        Self { log2_row_sum, log2_column_sum, log2_minors: by_rows.min(by_columns), entry_bits }
    }
}
