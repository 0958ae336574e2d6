//! Checks of a printed solution: exact by its residual, decimal by its rounding.

use anyhow::{Context, Result, ensure};
use dashu_int::ops::UnsignedAbs;
use dashu_int::{IBig, UBig};

use crate::fraction::{Fraction, common_denominator, power_of_ten, split_decimal};
use crate::system::System;

const DIGITS: usize = 17;
/// About this many entries are checked for lowest terms, since each costs a gcd.
const GCD_SAMPLE: usize = 32;

/// Checks that A·`solution` = b, exactly or as nearly as rounding to `digits` allows.
pub(crate) fn check_residual(
    system: &System,
    solution: &[Fraction],
    digits: Option<usize>,
) -> Result<()> {
    let n = system.order();
    ensure!(solution.len() == n, "{} entries for {n} unknowns", solution.len());
    let denominator = common_denominator(solution);
    let numerators: Vec<_> = solution.iter().map(|x| x.times_multiple(&denominator)).collect();
    for (index, (row, right)) in system.rows.iter().zip(&system.rhs).enumerate() {
        let terms = row.iter().map(|(column, value)| value * &numerators[*column]);
        let residual = (terms.clone().sum::<IBig>() - right * &denominator).unsigned_abs();
        let size =
            |digits| terms.map(UnsignedAbs::unsigned_abs).sum::<UBig>() / power_of_ten(digits - 1);
        ensure!(residual <= digits.map_or(UBig::ZERO, size), "row {} has a residual", index + 1);
    }
    if digits.is_some() {
        return Ok(());
    }
    for (index, entry) in solution.iter().enumerate().step_by(1 + n / GCD_SAMPLE) {
        ensure!(entry.common_factor().is_one(), "entry {} is not in lowest terms", index + 1);
    }
    Ok(())
}

/// Checks that each line is its entry of `solution`, rounded to the nearest 17-digit decimal.
pub(crate) fn check_rounded(printed: &str, solution: &[Fraction]) -> Result<()> {
    let count = printed.lines().count();
    ensure!(count == solution.len(), "{count} rounded entries for {} unknowns", solution.len());
    for (index, (line, exact)) in printed.lines().zip(solution).enumerate() {
        check_entry(line, exact).with_context(|| format!("entry {} is `{line:.40}`", index + 1))?;
    }
    Ok(())
}

/// A tie may go either way.
fn check_entry(text: &str, exact: &Fraction) -> Result<()> {
    if exact.numerator.is_zero() {
        ensure!(text == "0", "it should be `0`");
        return Ok(());
    }
    let (mantissa, exponent) = split_decimal(text)?;
    let size = (&mantissa).unsigned_abs();
    let least = power_of_ten(DIGITS - 1);
    ensure!(least <= size && size < power_of_ten(DIGITS), "it should have {DIGITS} digits");
    ensure!(mantissa.sign() == exact.numerator.sign(), "its sign is wrong");

    // What rounds to the mantissa lies within 50 hundredths of a unit. Just below a power of ten
    // the decimals are ten times as dense.
    let below = if size == least { 5_u8 } else { 50 };
    let hundredth = Fraction::decimal(IBig::ONE, exponent - 2);
    let unit = hundredth.numerator.unsigned_abs() * &exact.denominator;
    let centre = size * 100_u8;
    let allowed = (&centre - below) * &unit..=(centre + 50_u8) * unit;
    let actual = (&exact.numerator).unsigned_abs() * hundredth.denominator;
    ensure!(allowed.contains(&actual), "it is not the nearest to the exact entry");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fractions(text: &str) -> Vec<Fraction> {
        text.split(' ').map(|word| word.parse().unwrap()).collect()
    }

    #[test]
    fn only_the_solution_passes_the_residual() {
        let system = System::parse("3 3 4\n1 1 3\n2 1 1\n2 2 -0.8\n3 3 0.5");
        assert!(check_residual(&system, &fractions("1/3 -5/6 2"), None).is_ok());
        for wrong in ["1/3 5/6 2", "1/3 -5/6 3", "1/3 -5/6", "1/3 -5/6 2 0", "2/6 -5/6 2"] {
            assert!(check_residual(&system, &fractions(wrong), None).is_err(), "{wrong}");
        }
        let rounded = fractions("3.3333e-1 -8.3333e-1 2.0000e0");
        assert!(check_residual(&system, &rounded, Some(5)).is_ok());
        assert!(check_residual(&system, &rounded, Some(7)).is_err());
    }

    #[test]
    fn only_the_nearest_decimal_passes() {
        for (exact, printed, is_right) in [
            ("2/3", "6.6666666666666667e-1", true),
            ("2/3", "6.6666666666666666e-1", false),
            ("2/3", "6.6666666666666668e-1", false),
            ("2/3", "6.666666666666667e-1", false),
            ("2/3", "-6.6666666666666667e-1", false),
            ("2/3", "6.6666666666666667e-1\n0", false),
            ("-1e400", "-1.0000000000000000e+400", true),
            ("9.99999999999999996", "1.0000000000000000e+1", true),
            ("9.9999999999999999", "1.0000000000000000e+1", false),
            ("0", "0", true),
            ("0", "1.0000000000000000e-400", false),
            ("1e-400", "0", false),
        ] {
            assert_eq!(check_rounded(printed, &fractions(exact)).is_ok(), is_right, "{printed}");
        }
    }
}
