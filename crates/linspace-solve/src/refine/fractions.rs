//! Refinement until each entry can be only one fraction.
//!
//! No denominator exceeds Hadamard's bound D, and two such fractions that differ do so by 1/D² at
//! least. So a fraction over at most D that lies within 1/(2D²) of an approximation as close to
//! the entry is the entry, however it was found. A shorter solution ends sooner: see `short`.

use dashu_int::IBig;
use dashu_int::ops::Abs;
use ff_ring::long::bytes_in_lanes;
use ff_ring::rational;
use matvec_core::Error;
use matvec_core::engine::to_fast;

use super::RefinementPass;
use super::short::{guess_bits, proof_bits};
use super::system::bit_length;
use super::workload::FRACTION_SPARE_BITS;
use crate::delivery::EntryBlock;
use crate::problem::Problem;
use crate::{Number, number};

/// Approximations to fractions: integers over 2^`depth`.
#[derive(Clone, Copy)]
struct Grid {
    depth: usize,
    /// ⌈log₂ D⌉.
    denominator_bits: i64,
    /// Whether the approximations are the fractions.
    is_exact: bool,
}

impl Grid {
    /// Extends `denominator` until it is one of the fraction that `value` stands for, and returns
    /// the numerator over it.
    fn numerator(&self, value: &IBig, denominator: &mut IBig) -> Option<IBig> {
        if self.is_exact {
            return Some(value.clone());
        }
        for _ in 0..2 {
            let scaled = value * &*denominator;
            let nearest = (&scaled + (IBig::ONE << (self.depth - 1))) >> self.depth;
            let offset = scaled - (&nearest << self.depth);
            // The distance is |offset|/(denominator·2^depth), and D ≥ denominator/2 will do, as the
            // approximation is closer than it need be.
            let log2_distance =
                bit_length(&offset) - (bit_length(denominator) - 1) - self.depth as i64;
            if log2_distance <= -2 * self.denominator_bits - 4 {
                return (bit_length(denominator) <= self.denominator_bits + 1).then_some(nearest);
            }
            let stop_bits = self.depth - self.denominator_bits as usize - 64;
            *denominator *= rational::denominator(offset.abs(), self.depth, stop_bits);
        }
        None
    }
}

impl RefinementPass<'_> {
    /// Finds the `wanted` entries, which may be all that are not zero if the column `is_whole`, and
    /// may have a `proven` common denominator. Returns `false` to give up.
    pub(super) fn find_fractions(
        &mut self,
        wanted: &[usize],
        is_whole: bool,
        proven: Option<&IBig>,
        block: &mut EntryBlock,
    ) -> Result<bool, Error> {
        let problem = self.problem;
        let tracked =
            |k: usize, entry: &dyn Fn(usize) -> IBig| entry(problem.layout.position(wanted[k]).0);
        let mut values = vec![IBig::ZERO; wanted.len()];
        let goal = match proven {
            Some(denominator) => proof_bits(problem, denominator),
            None => 2.0 * problem.log2_denominator() + FRACTION_SPARE_BITS,
        };
        let mut numbers = None;
        for bits in guess_bits(goal / 2.0).filter(|_| is_whole && proven.is_none()) {
            if !self.refine_to(bits, goal - bits, &tracked, &mut values)? {
                return Ok(false);
            }
            let guess = self.guess_from_entries(&values, bits);
            if let Some(guess) = guess.filter(|guess| proof_bits(problem, guess) <= bits) {
                numbers = self.over_denominator(&values, &guess)?;
            }
            if numbers.is_some() {
                break;
            }
        }
        if numbers.is_none() && self.refine_to(goal, 0.0, &tracked, &mut values)? {
            numbers = match proven {
                Some(denominator) => self.over_denominator(&values, denominator)?,
                None => self.only_fractions(&values)?,
            };
        }
        let Some(numbers) = numbers else { return Ok(false) };
        wanted
            .iter()
            .zip(numbers.into_iter().flatten())
            .for_each(|(&entry, x)| block.set(entry, x));
        Ok(true)
    }

    /// Returns the results in parts, if `denominator` times each of the `values` is near an integer.
    fn over_denominator(
        &self,
        values: &[IBig],
        denominator: &IBig,
    ) -> Result<Option<Vec<Vec<Number>>>, Error> {
        let (problem, grid) = (self.problem, self.near_integers(denominator));
        let in_lanes = self.has_room_for_lanes();
        let share = values.len().div_ceil(problem.context.threads()).max(1);
        let parts = problem.context.map(values.chunks(share), |values| {
            let mut numerators = Vec::with_capacity(values.len());
            for value in values {
                problem.context.advance(0.0)?;
                let Some(numerator) = grid(value) else { return Ok(None) };
                numerators.push(numerator);
            }
            results(problem, numerators, denominator, in_lanes).map(Some)
        })?;
        Ok(parts.into_iter().collect())
    }

    fn has_room_for_lanes(&self) -> bool {
        let Problem { rhs, context, .. } = self.problem;
        let bits = self.problem.log2_numerators() as usize + rhs.denominator.bits() as usize;
        self.problem.admits(context.threads() * bytes_in_lanes(bits + 64))
    }

    /// Returns in parts the only results that the `values` can stand for, once their error is far
    /// below 1/D² or is zero.
    fn only_fractions(&self, values: &[IBig]) -> Result<Option<Vec<Vec<Number>>>, Error> {
        let (problem, context) = (self.problem, self.problem.context);
        let grid = Grid {
            depth: self.iteration.depth as usize,
            denominator_bits: problem.log2_denominator().ceil() as i64,
            is_exact: self.log2_error().is_none(),
        };
        // A random sum of the entries has most of their common denominator.
        let mut common = if grid.is_exact { IBig::ONE << grid.depth } else { IBig::ONE };
        let mut words = context.words();
        let sum = values.iter().map(|value| value * (words.word() >> 40)).sum();
        if values.len() > 1 && grid.numerator(&sum, &mut common).is_none() {
            return Ok(None);
        }

        let in_lanes = self.has_room_for_lanes();
        let share = values.len().div_ceil(context.threads()).max(1);
        let parts = context.map(values.chunks(share), |values| {
            let mut numbers = Vec::with_capacity(values.len());
            let (mut denominator, mut group) = (common.clone(), Vec::with_capacity(values.len()));
            let mut finish = |group: Vec<IBig>, denominator: &IBig| {
                results(problem, group, denominator, in_lanes).map(|x| numbers.extend(x))
            };
            for value in values {
                context.advance(0.0)?;
                let before = denominator.clone();
                let Some(numerator) = grid.numerator(value, &mut denominator) else {
                    return Ok(None);
                };
                if denominator != before {
                    finish(group.split_off(0), &before)?;
                }
                group.push(numerator);
            }
            finish(group, &denominator)?;
            Ok(Some(numbers))
        })?;
        Ok(parts.into_iter().collect())
    }
}

/// Returns the results for entries of N⁻¹·c with these `numerators`.
fn results(
    problem: &Problem<'_>,
    numerators: Vec<IBig>,
    denominator: &IBig,
    in_lanes: bool,
) -> Result<Vec<Number>, Error> {
    let Problem { rhs, precision, context, .. } = problem;
    let denominator = denominator * to_fast(&rhs.denominator);
    number::from_fractions(numerators, &denominator, &|_| true, *precision, in_lanes, context)
}
