//! Upper bounds on the norms and minors of an integer matrix, as logarithms, in one pass.

use ff_lanes::{LIMB_BITS, LimbMatrix};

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

/// 2^−`times`, or an upper bound where that is far below the margin.
fn halved(times: u64) -> f64 {
    const BIAS: u64 = 1023;
    f64::from_bits((BIAS - times.min(256)) << (f64::MANTISSA_DIGITS - 1))
}

/// The 1-norm and the 2-norm of a row or column: `sum`·2ᵉ and √`squares`·2ᵉ.
#[derive(Clone, Copy, Default)]
struct Line {
    sum: f64,
    squares: f64,
    exponent: u64,
}

impl Line {
    fn add(&mut self, (mut magnitude, exponent): (f64, u64)) {
        if exponent > self.exponent {
            let shrink = halved(exponent - self.exponent);
            *self =
                Self { sum: self.sum * shrink, squares: self.squares * shrink * shrink, exponent };
        } else if exponent < self.exponent {
            magnitude *= halved(self.exponent - exponent);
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

/// The width of the widest entry of a row.
fn widest_bits(matrix: &LimbMatrix, row: usize) -> u64 {
    let top = matrix.planes(row).next_back().map_or(&[][..], |plane| plane.limbs());
    let top_bits = top.iter().fold(0, |bits, limb| bits | limb.abs() as i64);
    let below = matrix.upper_planes(row).len() as u64 * u64::from(LIMB_BITS);
    below + u64::from(i64::BITS - top_bits.leading_zeros())
}

impl Norms {
    pub(crate) fn of(matrix: &LimbMatrix) -> Self {
        let mut columns = vec![Line::default(); matrix.columns()];
        let (mut entry_bits, mut values) = (0, Vec::new());
        let rows = (0..matrix.rows()).map(|i| {
            entry_bits = widest_bits(matrix, i).max(entry_bits);
            matrix.approximate_row(i, &mut values);
            let mut row = Line::default();
            for (&j, &(mantissa, exponent)) in matrix.low_plane(i).columns().iter().zip(&values) {
                row.add((mantissa.abs(), exponent));
                columns[j as usize].add((mantissa.abs(), exponent));
            }
            row
        });
        let (log2_row_sum, by_rows) = summarise(rows);
        let (log2_column_sum, by_columns) = summarise(columns.into_iter());
        Self { log2_row_sum, log2_column_sum, log2_minors: by_rows.min(by_columns), entry_bits }
    }
}
