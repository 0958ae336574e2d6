//! The error ε that is asked for, and the decimals that results are rounded to.

use std::f64::consts::{LOG2_10, LOG10_2};

use dashu_int::UBig;
use dashu_ratio::RBig;
use linspace_solve::Number;
use matvec_core::engine::{Context, from_fast, log2_magnitude, to_fast};
use matvec_core::{BigInt, Error};
use verified_float::Float;
use verified_float::real::{self, Real};

use crate::norms::Norms;

/// The default ε as a share of the norm, and the most by which vectors may be off orthonormal.
const LOG2_DEFAULT: f64 = -9.0 * LOG2_10;
/// ε may lie so many bits below the norm.
const MAX_BITS: f64 = 1e7;

/// The multiples of a power of ten.
pub(crate) struct Grid {
    exponent: i64,
    /// One over the unit, with bits enough for every value.
    scale: Real,
    /// One over the unit as a double, if a double holds it exactly.
    short_scale: Option<f64>,
}

impl Grid {
    /// The coarsest with a unit of at most 2^`log2_unit`, for values up to 2^`log2_largest`.
    fn within(log2_unit: f64, log2_largest: f64) -> Self {
        Self::new((log2_unit * LOG10_2 - 1e-6).floor() as i64, log2_largest)
    }

    fn new(exponent: i64, log2_largest: f64) -> Self {
        let bits = (log2_largest - exponent as f64 * LOG2_10).max(0.0) as usize + 40;
        let short_scale =
            (0..=22).contains(&-exponent).then(|| 10u128.pow(-exponent as u32) as f64);
        Self { exponent, scale: real::from_rational(&power_of_ten(-exponent), bits), short_scale }
    }

    /// Returns the same grid for values up to 2^`log2_largest`.
    pub(crate) fn reaching(&self, log2_largest: f64) -> Self {
        Self::new(self.exponent, log2_largest)
    }

    /// The grid of the values of a matrix: its unit is the largest power of ten within ε.
    pub(crate) fn for_values(norms: Norms, context: &Context) -> Result<Self, Error> {
        let log2_largest = norms.exponent as f64 + 1.0;
        let Some(epsilon) = &context.settings().tolerance else {
            return Ok(Self::within(norms.log2_size + LOG2_DEFAULT, log2_largest));
        };
        let (above, below) = epsilon.to_parts();
        let log2_epsilon = log2_magnitude(&above) - log2_magnitude(&below);
        let epsilon = RBig::from_parts_signed(to_fast(&above), to_fast(&below));
        if epsilon <= RBig::ZERO {
            return Err(Error::Invalid("the absolute error must be above 0 and finite".into()));
        }
        if log2_largest - log2_epsilon > MAX_BITS {
            return Err(Error::TooLarge(format!(
                "the absolute error is below 2^-{MAX_BITS} of the norm"
            )));
        }
        let guess = (log2_epsilon * LOG10_2).floor() as i64;
        let exponent = [guess + 1, guess].into_iter().find(|&k| power_of_ten(k) <= epsilon);
        Ok(Self::new(exponent.unwrap_or(guess - 1), log2_largest))
    }

    /// The grid of unit vectors of this `length`, on which each moves by at most 2^`log2_move`.
    pub(crate) fn for_vectors(length: usize, log2_move: f64) -> Self {
        Self::within(log2_move - (length.max(1) as f64).log2() / 2.0, 1.0)
    }

    /// A lower bound on log₂ of the unit.
    pub(crate) fn log2_unit(&self) -> f64 {
        self.exponent as f64 * LOG2_10 - 1e-3
    }

    /// The error that a value may have before it is rounded. At a quarter of the unit, a value
    /// that lies on the grid comes out exactly.
    pub(crate) fn log2_error(&self) -> f64 {
        self.log2_unit() - 2.0
    }

    /// How far vectors may be off orthonormal.
    pub(crate) fn log2_overlap(&self) -> f64 {
        self.log2_unit().min(LOG2_DEFAULT)
    }

    pub(crate) fn round(&self, value: &Real) -> Number {
        Number::decimal(from_fast(&(value * &self.scale).to_int().value()), self.exponent)
    }

    pub(crate) fn round_all(&self, values: &[Real]) -> Vec<Number> {
        values.iter().map(|value| self.round(value)).collect()
    }

    /// Rounds `values` of magnitude at most two.
    pub(crate) fn round_doubles(&self, values: &[f64]) -> Vec<Number> {
        let Some(scale) = self.short_scale else {
            return values.iter().map(|&value| self.round(&real::from_double(value))).collect();
        };
        let round = |value: &f64| {
            let leading = (value * scale).round();
            let rest = value.mul_add(scale, -leading).round();
            let integer = match leading.abs() < 1e18 {
                true => BigInt::from(leading as i64 + rest as i64),
                false => BigInt::from(leading as i128 + rest as i128),
            };
            Number::decimal(integer, self.exponent)
        };
        f64::run(
            #[inline(always)]
            || values.iter().map(round).collect(),
        )
    }
}

fn power_of_ten(exponent: i64) -> RBig {
    let [above, below] = [exponent, -exponent].map(|k| UBig::from(10u8).pow(k.max(0) as usize));
    RBig::from_parts(above.into(), below)
}
