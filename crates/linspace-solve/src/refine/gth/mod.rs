//! Solves with an M-matrix to a proven relative error in every entry, at any condition number and
//! with no residual.
//!
//! The elimination of Grassmann, Taksar and Heyman gives M⁻¹·c within a relative ε if c has one
//! sign. Any other c is split in two. So each result has a *magnitude*, the sum of the magnitudes
//! of its parts, and errs by at most 8ε times that. An entry that cancels too far is left to other
//! routes.
//!
//! With a border r, let y and z solve M·y = −(column r) and M·z = c without their rows r. Then
//! xᵣ = (cᵣ − row·z)/(Nᵣᵣ + row·y), and x = z + xᵣ·y elsewhere. Since ε exceeds 2¹⁰·n units, both
//! parts of the fraction err by less than 1.5ε times their magnitudes. If that is under a quarter
//! of the denominator, xᵣ errs by less than 4ε times the magnitude given to it below. Any other
//! entry adds ε for z and ε for y to that, and a few units.

mod class;

use std::f64::consts::LOG2_10;

use matvec_core::engine::Held;
use matvec_core::{BigInt, Certainty, Error};
use verified_float::sparse::{GthAnalysis, GthFactors, Ordering, Pattern};
use verified_float::{FixedFloat, Float, Wide};

pub(super) use self::class::Dominance;
use super::Rival;
use super::ladder::on_rung;
use super::scaled::{entries_in, integer_in};
use super::trials::WIDENING_GAIN;
use crate::delivery::{EntryBlock, Passes, deliver};
use crate::number::{Precision, Rounder};
use crate::problem::{Problem, Sink};
use crate::{Number, cost};

/// Factors of some precision.
pub(super) trait GthSolver: Send {
    /// Sends the entries from `start` on to `sink`, until one is in doubt. Returns the first one
    /// that is not sent.
    fn solve(
        &self,
        problem: &Problem<'_>,
        start: usize,
        sink: &mut Sink<'_>,
    ) -> Result<usize, Error>;
}

/// Returns the factors in the least precision that is likely to do, or so many rungs higher as are
/// `skipped`. There are none if they do not fit, or are dearer than the `rival`.
pub(super) fn factor<'a>(
    class: &Dominance<'a>,
    problem: &Problem<'_>,
    mut skipped: usize,
    rival: &Rival<'_>,
) -> Result<Option<Box<dyn GthSolver + 'a>>, Error> {
    let Precision::Digits(digits) = problem.precision else { return Ok(None) };
    let entries = class.entries();
    let scratch = 4 * (entries + problem.n) + Ordering::scratch_bytes(problem.n + 1, entries);
    if entries >= Pattern::MAX_ENTRIES || !problem.makes_room(scratch) {
        return Ok(None);
    }
    problem.context.expect("ordering", 3.0 * cost::ORDERING_TERM * entries as f64);
    let analysis =
        GthAnalysis::new(&class.pattern(), class.is_by_columns, problem.widest_room() - scratch);
    let Some(analysis) = analysis.filter(|own| problem.makes_room(scratch + own.bytes())) else {
        return Ok(None);
    };
    // Beyond the digits, so many bits that no entry is likely to lie too close to a tie.
    let guard = Rounder::LEAST_GUARD_BITS + (problem.layout.len().max(1 << 12) as f64).log2();
    let needed = digits as f64 * LOG2_10 + guard + analysis.log2_units() + 3.0;
    for rung in 0.. {
        match on_rung!(rung, N => Wide::<N>::BITS as f64) {
            Some(bits) if bits < needed => {}
            Some(_) if skipped > 0 => skipped -= 1,
            _ => {
                return on_rung!(rung, N => Gth::<N>::boxed(class, &analysis, problem, rival))
                    .unwrap_or(Ok(None));
            }
        }
    }
    Ok(None)
}

/// A value, and the sum of the magnitudes of the terms that it is made of.
#[derive(Clone, Copy)]
struct Enclosed<const N: usize> {
    value: Wide<N>,
    magnitude: Wide<N>,
}

impl<const N: usize> Enclosed<N> {
    fn new(value: Wide<N>) -> Self {
        Self { value, magnitude: magnitude(value) }
    }

    /// Returns it plus `factor` times `other`.
    fn plus(self, factor: Wide<N>, other: Self) -> Self {
        Self {
            value: factor * &other.value + &self.value,
            magnitude: magnitude(factor) * &other.magnitude + &self.magnitude,
        }
    }
}

fn magnitude<const N: usize>(x: Wide<N>) -> Wide<N> {
    if x < Wide::ZERO { -x } else { x }
}

/// The row and the column that M lacks.
struct Border<const N: usize> {
    index: usize,
    row: Vec<(usize, Wide<N>)>,
    /// The vector y, which has no negative entry.
    response: Vec<Wide<N>>,
    /// Nᵣᵣ + row·y.
    pivot: Enclosed<N>,
}

struct Gth<'a, const N: usize> {
    factors: GthFactors<N>,
    weights: Vec<Wide<N>>,
    border: Option<Border<N>>,
    /// log₂ of 8ε.
    log2_error: f64,
    solve_work: f64,
    _held: Held<'a>,
}

impl<'a, const N: usize> Gth<'a, N> {
    fn boxed(
        class: &Dominance<'a>,
        analysis: &GthAnalysis,
        problem: &Problem<'_>,
        rival: &Rival<'_>,
    ) -> Result<Option<Box<dyn GthSolver + 'a>>, Error> {
        let (n, context) = (problem.n, problem.context);
        let estimate = analysis.estimate::<N>(context.threads());
        let columns = problem.layout.passes(problem.layout.len(), n).max(1);
        let work = estimate.factor_work + 2.0 * columns as f64 * estimate.solve_work;
        // There are the values, the weights, the border, a row of scratch and the vectors of a
        // solve.
        let numbers = class.entries() + 10 * (n + 1);
        let bytes =
            (analysis.bytes() + numbers * size_of::<Wide<N>>()).saturating_add(estimate.bytes);
        let ample = bytes.saturating_add(pass_bytes(problem, n.min(problem.layout.len())));
        let gain = if ample <= problem.room() { 1.0 } else { WIDENING_GAIN };
        if ample > problem.widest_room()
            || !rival.exceeds(gain * work)?
            || !problem.makes_room(ample)
        {
            return Ok(None);
        }
        let _held = class.context.hold(bytes);
        context.expect("eliminating without subtraction", work);

        let weights =
            Vec::from_iter(class.weights.iter().map(|weight| integer_in::<Wide<N>>(weight, 0)));
        let mut values = Vec::with_capacity(class.entries());
        let mut column = vec![Wide::ZERO; n + 1];
        let mut row = Vec::new();
        let mut scratch = Vec::new();
        for (i, in_column) in column.iter_mut().enumerate() {
            if let Some(weight) = weights.get(i) {
                entries_in(
                    class.matrix,
                    i,
                    |_| 0,
                    &mut scratch,
                    |j, entry: Wide<N>| {
                        if class.is_transition(i, j) {
                            values.push(entry * weight);
                        } else if class.border == Some(i) {
                            row.push((j, entry));
                        } else if class.border == Some(j) {
                            *in_column = -(entry * weight);
                        }
                    },
                );
            }
            values.extend(class.sums_in(i).map(|k| -integer_in::<Wide<N>>(&class.sums[k], 0)));
        }
        let factors = GthFactors::new(analysis, &values, context)?;
        // The absorbing state and the place of the border have no pivot.
        if factors.zero_pivots() > 1 + usize::from(class.border.is_some()) {
            return if class.border.is_none() {
                Err(Error::Singular(Certainty::Proven))
            } else {
                Ok(None)
            };
        }
        let log2_error = analysis.log2_units() + 3.0 - Wide::<N>::BITS as f64;
        let border = class.border.map(|index| {
            factors.solve(&mut column);
            column[index] = Wide::from_f64(1.0);
            let add = |sum: Enclosed<N>, &(j, entry): &(usize, Wide<N>)| {
                sum.plus(entry, Enclosed::new(column[j]))
            };
            let pivot = row.iter().fold(Enclosed::new(Wide::ZERO), add);
            Border { index, row, response: column, pivot }
        });
        // A pivot that cannot be told from zero leaves it open whether the matrix is singular.
        let is_clear = |Border { pivot, .. }: &Border<N>| {
            pivot.value.log2() > pivot.magnitude.log2() + log2_error + 1.0
        };
        let gth =
            Self { factors, weights, border, log2_error, solve_work: estimate.solve_work, _held };
        Ok(gth.border.as_ref().is_none_or(is_clear).then(|| Box::new(gth) as _))
    }

    /// Returns N⁻¹·c.
    fn solution(&self, c: impl Fn(usize) -> Wide<N>) -> Vec<Enclosed<N>> {
        let n = self.weights.len();
        let mut x = vec![Enclosed::new(Wide::ZERO); n];
        for sign in [1.0, -1.0].map(Wide::from_f64) {
            let part =
                |i: usize| Some(sign * &self.weights[i] * &c(i)).filter(|own| *own > Wide::ZERO);
            let mut z = Vec::with_capacity(n + 1);
            z.extend((0..n).map(|i| part(i).unwrap_or(Wide::ZERO)).chain([Wide::ZERO]));
            if z.iter().any(|z| *z != Wide::ZERO) {
                self.factors.solve(&mut z);
                x.iter_mut().zip(z).for_each(|(x, z)| *x = x.plus(sign, Enclosed::new(z)));
            }
        }
        if let Some(Border { index, row, response, pivot }) = &self.border {
            let above = row
                .iter()
                .fold(Enclosed::new(c(*index)), |sum, &(j, entry)| sum.plus(-entry, x[j]));
            let value = above.value / &pivot.value;
            let spread = magnitude(value) * &pivot.magnitude + &above.magnitude;
            let own = Enclosed { value, magnitude: spread / &magnitude(pivot.value) };
            x.iter_mut().zip(response).for_each(|(x, &y)| *x = x.plus(y, own));
        }
        x
    }

    /// Returns an entry of N⁻¹·c over the `rounder`'s denominator, if it can round only one way.
    fn round(&self, x: Enclosed<N>, digits: u64, rounder: &mut Rounder<'_>) -> Option<Number> {
        if x.magnitude == Wide::ZERO {
            return Some(Number::ZERO);
        }
        // The logarithms are good to a hundredth of a bit.
        let known_bits = x.value.log2() - x.magnitude.log2() - self.log2_error - 0.1;
        (known_bits >= digits as f64 * LOG2_10 + Rounder::LEAST_GUARD_BITS)
            .then(|| rounder.within(&x.value.to_real(), known_bits))?
    }
}

/// Returns the heap of a pass with so many `entries`.
fn pass_bytes(problem: &Problem<'_>, entries: usize) -> usize {
    let bits = problem.precision.bits() as usize;
    let entry = 3 * size_of::<Option<Number>>() + size_of::<BigInt>() + 48 + bits / 4;
    entries * entry + problem.rhs.bytes() + problem.context.threads() * (16 * bits + 32768)
}

impl<const N: usize> GthSolver for Gth<'_, N> {
    fn solve(
        &self,
        problem: &Problem<'_>,
        start: usize,
        sink: &mut Sink<'_>,
    ) -> Result<usize, Error> {
        let Precision::Digits(digits) = problem.precision else { return Ok(start) };
        let fixed = pass_bytes(problem, 0);
        let fitting = problem.room().saturating_sub(fixed) / (pass_bytes(problem, 1) - fixed);
        let block_length = fitting.min(problem.layout.len()).max(1);
        problem.reserve(pass_bytes(problem, block_length))?;
        deliver(problem, &mut GthPasses { gth: self, problem, digits, block_length }, start, sink)
    }
}

struct GthPasses<'r, const N: usize> {
    gth: &'r Gth<'r, N>,
    problem: &'r Problem<'r>,
    digits: u64,
    block_length: usize,
}

impl<const N: usize> Passes for GthPasses<'_, N> {
    fn block_length(&self) -> usize {
        self.block_length
    }

    fn fill_column(&mut self, block: &mut EntryBlock, first: usize) -> Result<bool, Error> {
        let Self { gth, problem, digits, .. } = *self;
        let Problem { layout, rhs, context, .. } = problem;
        let column = rhs.column(layout.position(first).1);
        let x = gth.solution(|i| integer_in(&column.get(i), 0));
        context.advance(gth.solve_work)?;
        let wanted = Vec::from_iter(layout.column_from(first, block.end()));
        let share = wanted.len().div_ceil(context.threads()).max(256);
        let parts = context.map(wanted.chunks(share), |entries| {
            let mut rounder = Rounder::new(digits, &rhs.denominator);
            let round =
                |&entry: &usize| gth.round(x[layout.position(entry).0], digits, &mut rounder);
            context.advance(0.0).map(|()| Vec::from_iter(entries.iter().map(round)))
        })?;
        for (&entry, result) in wanted.iter().zip(parts.into_iter().flatten()) {
            let Some(result) = result else { return Ok(false) };
            block.set(entry, result);
        }
        Ok(true)
    }
}
