//! Square roots rounded to nearest: the residual standard deviation, and the standard errors.

use dashu_int::ops::{BitTest, SquareRoot, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use linspace_solve::{Number, Solver};
use matvec_core::{Accuracy, Error, Matrix, Method};

use super::normal::Normal;
use crate::exact::{power_of_ten, public, rational};

/// The diagonal of the inverse is found with so many digits beyond those printed.
const GUARD_DIGITS: u64 = 8;

/// √`square` at so many `digits`.
pub(super) fn root(square: &RBig, digits: u64) -> Result<Number, Error> {
    // The integer below the root times 10ᵏ has more digits than are wanted, so no boundary between
    // roundings lies between it and the next integer.
    let (above, below) = (square.numerator().unsigned_abs(), square.denominator());
    let k = digits as usize + 2 + (below.bit_len() + 1).saturating_sub(above.bit_len()) / 6;
    let scaled = above * power_of_ten(2 * k);
    let floor = (&scaled / below).sqrt();
    let is_inexact = floor.sqr() * below != scaled;
    let doubled = IBig::from(floor * 2u8 + UBig::from(is_inexact));
    let stand_in = RBig::from_parts(doubled, power_of_ten(k) * 2u8);
    Number::new(&public(&stand_in), Accuracy::Digits(digits))
}

/// √(`variance`·(XᵀWX)⁻¹ⱼⱼ) for each term j.
pub(super) fn standard_errors(
    normal: &Normal<'_>,
    variance: &RBig,
    digits: u64,
) -> Result<Vec<Number>, Error> {
    let terms = normal.design.terms();
    let square = |j: usize, inverse: &Number| {
        rational(&inverse.to_rational())
            * variance
            * (normal.scale(j).sqr() * normal.weight_scale())
    };
    let mut errors = vec![None; terms];
    // Rounding at D digits errs by less than 10^(1 − D) of the result.
    let slack = RBig::from_parts(IBig::ONE, power_of_ten((digits + GUARD_DIGITS - 1) as usize));
    let identity = Matrix::diagonal(vec![1; terms])?;
    let child = normal.child().with(|own| own.digits(digits + GUARD_DIGITS).column_major(true));
    normal.with_matrix(|g| {
        Solver::within(g, child)?.solve_into(&identity, |i, j, inverse| {
            if i == j {
                let middle = square(j, &inverse);
                let ends = [RBig::ONE - &slack, RBig::ONE + &slack].map(|end| end * &middle);
                if let [Ok(low), Ok(high)] = ends.map(|end| root(&end, digits)) {
                    errors[j] = (low.to_string() == high.to_string()).then_some(low);
                }
            }
            Ok(())
        })
    })?;

    // An error next to a tie is found from the exact entry of the inverse.
    let exactly = |j: usize| {
        let (unit, mut squares) = (Matrix::from_triplets(terms, 1, [(j, 0, 1)])?, RBig::ZERO);
        let child = normal.child().with(|own| own.exact().entries([j]).method(Method::Wiedemann));
        normal.with_matrix(|g| {
            let answer = Solver::within(g, child)?.solve(&unit)?;
            squares = square(j, &answer.value[0]);
            Ok(answer.report)
        })?;
        root(&squares, digits)
    };
    errors.into_iter().enumerate().map(|(j, error)| error.map_or_else(|| exactly(j), Ok)).collect()
}
