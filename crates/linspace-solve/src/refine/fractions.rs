//! Refinement until each entry can be only one fraction.
//!
//! No denominator exceeds Hadamard's bound D, and two such fractions that differ do so by 1/D² at
//! least. So a fraction over at most D that lies within 1/(2D²) of an approximation as close to
//! the entry is the entry, however it was found.

use dashu_int::IBig;
use dashu_int::ops::Abs;
use ff_ring::long::bytes_in_lanes;
use ff_ring::rational;
use matvec_core::Error;
use matvec_core::engine::to_fast;

use super::RefinementPass;
use super::system::{Step, bit_length};
use super::workload::FRACTION_SPARE_BITS;
use crate::delivery::EntryBlock;
use crate::number;

/// Digits are gathered in runs of so many bits, so that the long sums are touched seldom.
const RUN_BITS: usize = 2048;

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
    /// Returns `false` to give up.
    pub(super) fn find_fractions(
        &mut self,
        wanted: &[usize],
        block: &mut EntryBlock,
    ) -> Result<bool, Error> {
        let (problem, context) = (self.problem, self.problem.context);
        let Some(values) = self.refine_fully(wanted)? else { return Ok(false) };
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
            return Ok(false);
        }

        let bits = problem.log2_numerators() as usize + problem.rhs.denominator.bits() as usize;
        let in_lanes = problem.admits(context.threads() * bytes_in_lanes(bits + 64));
        let share = values.len().div_ceil(context.threads()).max(1);
        let parts = context.map(values.chunks(share), |values| {
            let mut numbers = Vec::with_capacity(values.len());
            let (mut denominator, mut group) = (common.clone(), Vec::with_capacity(values.len()));
            let mut finish = |group: Vec<IBig>, denominator: &IBig| {
                let denominator = denominator * to_fast(&problem.rhs.denominator);
                number::from_fractions(
                    group,
                    &denominator,
                    &|_| true,
                    problem.precision,
                    in_lanes,
                    context,
                )
                .map(|x| numbers.extend(x))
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
        let Some(parts) = parts.into_iter().collect::<Option<Vec<_>>>() else { return Ok(false) };
        wanted.iter().zip(parts.into_iter().flatten()).for_each(|(&entry, x)| block.set(entry, x));
        Ok(true)
    }

    /// The wanted entries of C·X, once the error is far below 1/D² or is zero.
    fn refine_fully(&mut self, wanted: &[usize]) -> Result<Option<Vec<IBig>>, Error> {
        let (problem, system) = (self.problem, self.system);
        let row = |entry: usize| problem.layout.position(entry).0;
        let goal = 2.0 * problem.log2_denominator()
            + FRACTION_SPARE_BITS
            + f64::from(system.column_exponents().iter().copied().max().unwrap_or(0));
        let (mut values, mut runs) =
            (vec![IBig::ZERO; wanted.len()], vec![IBig::ZERO; wanted.len()]);
        let mut run_bits = 0;
        loop {
            // The grid must be as fine as the error, which a tiny residual need not make it.
            let missing = self
                .log2_error()
                .map_or(0.0, |error| goal + error.max(-self.iteration.depth) as f64);
            let is_done = missing <= 0.0 || wanted.is_empty();
            if is_done || run_bits >= RUN_BITS {
                for (value, run) in values.iter_mut().zip(&mut runs) {
                    *value = (std::mem::take(value) << run_bits) + std::mem::take(run);
                }
                run_bits = 0;
            }
            if is_done {
                let widen = |(value, &entry): (IBig, &usize)| {
                    value << usize::from(system.column_exponents()[row(entry)])
                };
                return Ok(Some(values.into_iter().zip(wanted).map(widen).collect()));
            }
            let Some(Step { deepen, lift, .. }) =
                self.pace.step(&mut self.iteration, missing + 8.0, self.later)?
            else {
                return Ok(None);
            };
            for (run, &entry) in runs.iter_mut().zip(wanted) {
                *run <<= deepen;
                *run += IBig::from(self.iteration.digits[row(entry)]) << lift;
            }
            run_bits += deepen;
        }
    }
}
