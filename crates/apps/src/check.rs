//! How many digits of a given solution of a linear system are right.
//!
//! The system is solved to a few more digits than are counted, which encloses each error in an
//! interval. An entry whose interval holds the boundary between two counts is solved for again,
//! with more digits and at last exactly. So every count is exact, as a rule for one solve.

use std::cmp::Ordering;
use std::f64::consts::LOG10_2;

use dashu_int::UBig;
use dashu_int::ops::{BitTest, UnsignedAbs};
use linspace_solve::{Number, Solution, Solver};
use matvec_core::engine::{Context, square_order, to_fast};
use matvec_core::{Answer, Error, Matrix, Method, Operator, Options};

use crate::exact::{denominator, power_of_ten};

/// The first solve has so many digits more than are counted.
const GUARD_DIGITS: u64 = 12;

/// The number of correct digits in each entry of a given solution.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CorrectDigits {
    /// The counts, in the shape of the solution.
    pub counts: Solution<u64>,
}

impl CorrectDigits {
    /// Returns the row and column of the first entry with the fewest correct digits, if any.
    pub fn worst(&self) -> Option<(usize, usize)> {
        let (index, _) = self.counts.iter().enumerate().min_by_key(|entry| entry.1)?;
        Some((index / self.counts.columns(), index % self.counts.columns()))
    }

    /// Returns the median count, or the lower of the two middle ones, unless there are no entries.
    pub fn median(&self) -> Option<u64> {
        let mut counts = Vec::from_iter(self.counts.iter().copied());
        let middle = counts.len().checked_sub(1)? / 2;
        Some(*counts.select_nth_unstable(middle).1)
    }
}

/// Counts the correct digits in each entry of `x` as a solution of A·x = b, up to
/// [`Options::digits`].
///
/// An entry has d correct digits if its error is at most half a unit in its d-th significant
/// digit. A zero has all its digits if the true entry is zero, and otherwise none. The counts are
/// held outside the memory budget.
///
/// Every entry is checked, whatever [`Options::entries`] says.
///
/// ```
/// use apps::{Matrix, Options, check};
/// let (a, b) = (Matrix::diagonal([3, 7])?, Matrix::column([1, 22])?);
/// let digits = check(&a, &b, &Matrix::column([0.33333, 3.1416])?, &Options::new())?.value;
/// assert_eq!((digits.counts[0], digits.counts[1]), (5, 3));
/// assert_eq!(digits.worst(), Some((1, 0)));
/// # Ok::<(), apps::Error>(())
/// ```
pub fn check(
    a: &dyn Operator,
    b: &Matrix,
    x: &Matrix,
    options: &Options,
) -> Result<Answer<CorrectDigits>, Error> {
    const UNDECIDED: u64 = u64::MAX;
    let context = &Context::new(options)?;
    let (n, columns) = (square_order(a)?, b.columns());
    if x.shape() != (n, columns) {
        return Err(Error::Invalid(format!(
            "the solution to check is {} × {}, but that of the system is {n} × {columns}",
            x.rows(),
            x.columns()
        )));
    }
    let most = Number::digits(context.settings().accuracy)?
        .ok_or_else(|| Error::Invalid("a check needs a number of digits to count up to".into()))?;
    let allowance = context.allowance(n, a.profile().entry_bits.max(x.profile().entry_bits));
    // This is for the list of rows to solve for again, and the integers of one comparison.
    let _held = context.hold(24 * n + 4 * x.profile().entry_bits as usize + 32 * most as usize);

    let mut counts = Vec::new();
    let length = n.saturating_mul(columns);
    let too_large = |_| Error::TooLarge("the counts do not fit the memory".into());
    counts.try_reserve_exact(length).map_err(too_large)?;
    counts.resize(length, UNDECIDED);
    let mut method = None;
    for digits in [Some(most + GUARD_DIGITS), Some(4 * (most + GUARD_DIGITS)), None] {
        let is_open = |row: &usize| counts[row * columns..][..columns].contains(&UNDECIDED);
        let child = context.child(context.room(allowance)).with(|options| {
            let options =
                if method.is_some() { options.entries((0..n).filter(is_open)) } else { options };
            match digits {
                Some(digits) => options.digits(digits),
                None => options.exact(),
            }
        });
        let report = Solver::within(a, child)?.solve_into(b, |row, column, solved| {
            let count = &mut counts[row * columns + column];
            if *count == UNDECIDED {
                *count =
                    correct_digits(x, (row, column), &solved, digits, most).unwrap_or(UNDECIDED);
            }
            Ok(())
        })?;
        method.get_or_insert(report.method);
        if !counts.contains(&UNDECIDED) {
            break;
        }
    }
    let counts = Solution::new(n, columns, counts);
    Ok(context.conclude(method.unwrap_or(Method::Auto))?.with(CorrectDigits { counts }))
}

/// Returns the correct digits of an entry of `x`, up to `most`, if the `solved` entry settles that.
/// It is rounded to so many `digits`, or else exact.
fn correct_digits(
    x: &Matrix,
    (row, column): (usize, usize),
    solved: &Number,
    digits: Option<u64>,
    most: u64,
) -> Option<u64> {
    let given = to_fast(&x.numerators().get(row, column));
    if given.is_zero() || solved.is_zero() {
        return Some(if given.is_zero() && solved.is_zero() { most } else { 0 });
    }
    let given_denominator = denominator(x, row);
    let exponent = floor_log10(&(&given).unsigned_abs(), &given_denominator);
    let (numerator, own_denominator) = solved.to_parts();
    let own_denominator = to_fast(&own_denominator).unsigned_abs();
    // The solved value, its distance from the given one and its own error share one denominator.
    let value = to_fast(&numerator) * &given_denominator;
    let scale = digits.map_or(UBig::ONE, |digits| power_of_ten(digits as usize - 1));
    let distance = (given * &own_denominator - &value).unsigned_abs() * &scale;
    let slack = digits.map_or(UBig::ZERO, |_| value.unsigned_abs());
    let common = given_denominator * own_denominator * scale;
    // The count is the largest d with 2·error ≤ 10^(exponent + 1 − d).
    let count = |error: UBig| match error.is_zero() {
        true => most,
        false => (exponent + 1 + floor_log10(&common, &(error << 1))).clamp(0, most as i64) as u64,
    };
    let fewest = count(&distance + &slack);
    let least_error = if distance > slack { distance - slack } else { UBig::ZERO };
    (fewest == most || fewest == count(least_error)).then_some(fewest)
}

/// Returns ⌊log₁₀(`numerator` / `denominator`)⌋ for positive integers.
fn floor_log10(numerator: &UBig, denominator: &UBig) -> i64 {
    let against_power = |exponent: i64| {
        let power = power_of_ten(exponent.unsigned_abs() as usize);
        match exponent < 0 {
            true => (numerator * power).cmp(denominator),
            false => numerator.cmp(&(denominator * power)),
        }
    };
    // The ratio is below 2^bits, and the further half covers the rounding of the product.
    let bits = numerator.bit_len() as f64 - denominator.bit_len() as f64 + 1.0;
    let mut exponent = ((bits + 0.5) * LOG10_2).floor() as i64;
    while against_power(exponent) == Ordering::Less {
        exponent -= 1;
    }
    exponent
}
