//! The determinant from floating-point factors, with a bound on its relative error.
//!
//! Let the factors multiply to Â − E. Their determinant is det Â times det(I − Â⁻¹·E), and that is
//! within e^δ − 1 of one if δ bounds the nuclear norm of Â⁻¹·E. A column of Â⁻¹ is no longer than
//! √n·‖Â⁻¹‖∞, so δ = √n·‖Â⁻¹‖∞·Σ|Eᵢⱼ| will do. Refinement's trials give the bound on the inverse.

use matvec_core::engine::{Context, log2_sum};
use matvec_core::{Error, Matrix, Operator};
use verified_float::real::Real;
use verified_float::sparse::Symmetry;
use verified_float::{FixedFloat, Float, Wide};

use super::Rival;
use super::inner::{BlockFactors, FactorPlan};
use super::ladder::on_rung;
use super::scaled::integer_in;
use super::trials::{Refiner, WIDENING_GAIN, Winner};
use crate::coefficients::Coefficients;
use crate::problem::Problem;

/// A number that is not zero, within a relative 2^−`known_bits`.
pub(crate) struct Enclosure {
    pub(crate) value: Real,
    pub(crate) known_bits: f64,
}

/// Returns what `decide` makes of an enclosure of det A, which as a rule needs so many `bits`.
/// There is no result if the `rival` is faster, or if a few precisions leave it undecided.
pub(crate) fn enclose_determinant<T>(
    problem: &Problem<'_>,
    coefficients: Coefficients<'_>,
    bits: f64,
    rival: &Rival<'_>,
    decide: impl Fn(&Enclosure) -> Option<T>,
) -> Result<Option<T>, Error> {
    let Some(mut refiner) = Refiner::new(problem, coefficients)? else { return Ok(None) };
    refiner.plan_factors(problem, Symmetry::General)?;
    let Some(least) = refiner.plan.as_ref().map(|plan| plan.0.estimate::<Wide<4>, Wide<4>>())
    else {
        return Ok(None);
    };
    // The trials must end in a bound, which elimination without subtraction does not give.
    refiner.dominance.get_or_init(|| None);
    if least.bytes > problem.widest_room()
        || !rival.exceeds(2.0 * least.factor_work)?
        || !(refiner.thorough(problem, rival.known().max(8.0 * least.factor_work))?
            || refiner.climb(problem, rival)?)
    {
        return Ok(None);
    }
    let bound = match refiner.winner.take() {
        Some(Winner::Refinement(certified)) => certified.bound,
        _ => return Ok(None),
    };
    let Some((plan, _)) = &refiner.plan else { return Ok(None) };
    let log2_order = (problem.n as f64).log2();
    let log2_gain = bound.log2_inverse as f64 + log2_order / 2.0;
    let needed = bits + log2_gain + 2.0 * log2_order + 16.0;
    let is_likely = |rung: &usize| on_rung!(*rung, N => Wide::<N>::BITS as f64 >= needed);
    let first = (0..).find(|rung| is_likely(rung) != Some(false)).unwrap_or(0);
    for rung in first..first + 2 {
        let enclosure = on_rung!(rung, N => enclose::<N>(plan, log2_gain, problem, rival)?);
        let Some(enclosure) = enclosure.flatten() else { break };
        if let Some(result) = Some(&enclosure).filter(|own| own.known_bits > 16.0).and_then(&decide)
        {
            problem.context.add_failure(bound.log2_failure);
            return Ok(Some(result));
        }
    }
    Ok(None)
}

/// Returns the enclosure from factors of N words, given log₂ of √n·‖Â⁻¹‖∞.
fn enclose<const N: usize>(
    plan: &FactorPlan<'_>,
    log2_gain: f64,
    problem: &Problem<'_>,
    rival: &Rival<'_>,
) -> Result<Option<Enclosure>, Error> {
    let context: &Context = problem.context;
    let estimate = plan.estimate::<Wide<N>, Wide<N>>();
    let gain = if estimate.bytes <= problem.room() { 1.0 } else { WIDENING_GAIN };
    if !rival.exceeds(gain * estimate.factor_work)? || !problem.makes_room(estimate.bytes) {
        return Ok(None);
    }
    context.expect("factoring in higher precision", estimate.factor_work);
    let census = BlockFactors::<Wide<N>, Wide<N>>::new(plan, context)?.census();
    let a: &Matrix = plan.scaled.a;
    let below = a
        .denominators()
        .iter()
        .fold(census.reciprocal, |product, own| product * &integer_in(own, 0));
    let columns: i64 = plan.scaled.column_exponents.iter().map(|&own| i64::from(own)).sum();
    let exponent = plan.scaled.row_exponents.iter().sum::<i64>() - columns;
    let value = (Wide::<N>::from_f64(1.0) / &below).scaled(exponent).to_real();
    // Each pivot and each denominator costs fewer than 2⁹ units. One more bit covers e^δ − 1.
    let log2_products = 9.0 + (problem.n as f64 + 1.0).log2() - Wide::<N>::BITS as f64;
    let known_bits = -log2_sum(log2_gain + census.log2_backward_error(), log2_products) - 1.0;
    Ok(Some(Enclosure { value, known_bits }))
}
