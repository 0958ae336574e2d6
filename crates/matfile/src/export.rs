//! Writes a stored matrix so that reading it back gives the same rationals.
//!
//! Values are integers if all are, else decimals if all can be, else fractions in lowest terms.

use std::io::{self, Write};

use matvec_core::engine::lowest_terms;
use matvec_core::{BigInt, Matrix, Operator};

use crate::limits::MAX_EXPONENT;
use crate::{CoordinateWriter, Field};

/// A decimal with more zeros than this before or after its digits gets an exponent.
const PLAIN_ZEROS: i64 = 6;

/// Writes `matrix` as general Matrix Market coordinates, by rows. Give it a buffered output.
pub fn write_matrix_market(matrix: &Matrix, output: impl Write) -> io::Result<()> {
    let field = field_of(matrix);
    let mut writer =
        CoordinateWriter::new(output, field, matrix.rows(), matrix.columns(), matrix.nonzeros())?;
    spell(matrix, field, |row, column, value| writer.push(row, column, value))?;
    writer.finish().map(drop)
}

/// Writes `matrix` as SMS, by rows. Give it a buffered output.
pub fn write_sms(matrix: &Matrix, mut output: impl Write) -> io::Result<()> {
    writeln!(output, "{} {} M", matrix.rows(), matrix.columns())?;
    spell(matrix, field_of(matrix), |row, column, value| {
        writeln!(output, "{} {} {value}", row + 1, column + 1)
    })?;
    writeln!(output, "0 0 0")?;
    output.flush()
}

fn field_of(matrix: &Matrix) -> Field {
    match matrix.denominators() {
        [] => Field::Integer,
        all if all.iter().all(|denominator| decimal_scale(denominator).is_some()) => Field::Real,
        _ => Field::Rational,
    }
}

fn spell(
    matrix: &Matrix,
    field: Field,
    mut write: impl FnMut(usize, usize, String) -> io::Result<()>,
) -> io::Result<()> {
    for row in 0..matrix.rows() {
        let denominator = matrix.denominators().get(row);
        let scale = denominator.filter(|_| field == Field::Real).and_then(decimal_scale);
        for (column, numerator) in matrix.numerators().row(row) {
            let value = match (&scale, denominator) {
                (Some((factor, places)), _) => decimal(&(numerator * factor), *places),
                (None, Some(denominator)) => {
                    lowest_terms(numerator, denominator.clone()).to_string()
                }
                (None, None) => numerator.to_string(),
            };
            write(row, column, value)?;
        }
    }
    Ok(())
}

/// The least factor that makes `denominator` a power of ten, and which power.
fn decimal_scale(denominator: &BigInt) -> Option<(BigInt, u32)> {
    let twos = denominator.trailing_zeros()?;
    let odd = denominator >> twos;
    // 5ᵏ has between k·log₂5 and one more bits, and 1/log₂5 is below a half.
    let fives = (odd.bits() as f64 / 5f64.log2()).round() as u32;
    let (twos, five) = (u32::try_from(twos).ok()?, BigInt::from(5));
    let places = twos.max(fives);
    (five.pow(fives) == odd).then(|| (five.pow(places - fives) << (places - twos), places))
}

/// `significand` / 10^`places`, which is not zero.
fn decimal(significand: &BigInt, places: u32) -> String {
    let sign = if *significand < BigInt::ZERO { "-" } else { "" };
    let all = significand.magnitude().to_string();
    let digits = all.trim_end_matches('0');
    // The value is 0.digits × 10^point.
    let (mut point, length) = (all.len() as i64 - i64::from(places), digits.len() as i64);
    let mut exponent = String::new();
    if !(-PLAIN_ZEROS..=length + PLAIN_ZEROS).contains(&point) {
        let power = (point - 1).clamp(-i64::from(MAX_EXPONENT), MAX_EXPONENT.into());
        (point, exponent) = (point - power, format!("e{power}"));
    }
    let zeros = |count: i64| "0".repeat(count as usize);
    match point {
        ..=0 => format!("{sign}0.{}{digits}{exponent}", zeros(-point)),
        _ if point >= length => format!("{sign}{digits}{}{exponent}", zeros(point - length)),
        _ => format!("{sign}{}.{}{exponent}", &digits[..point as usize], &digits[point as usize..]),
    }
}
