//! Inner solvers in more than double precision, whose solutions are taken a digit at a time.

use dashu_int::Word;
use matvec_core::Error;
use matvec_core::engine::Context;
use verified_float::dense::Estimate;
use verified_float::krylov::{Convergence, gmres, gmres_length};
use verified_float::{FixedFloat, Holds, from_words};

use super::{BlockFactors, FactorPlan, Inner, RANGE_BITS, Residual};
use crate::cost;

/// A solver for Â in the numbers `T`.
pub(in crate::refine) trait Solves<T>: Send {
    /// Sets x so that it may gain `bits` on b, which it may overwrite. Returns log₂ of the residual
    /// if it knows, and the work done.
    fn solve(
        &mut self,
        b: &mut [T],
        x: &mut [T],
        bits: f64,
        context: &Context,
    ) -> Result<(f64, f64), Error>;
}

impl<T: FixedFloat> Solves<T> for BlockFactors<'_, T, T> {
    fn solve(
        &mut self,
        b: &mut [T],
        x: &mut [T],
        _: f64,
        context: &Context,
    ) -> Result<(f64, f64), Error> {
        Self::solve(self, b, x, context).map(|()| (f64::NEG_INFINITY, self.work))
    }
}

/// GMRES in the numbers `T`, with factors in doubles as its preconditioner.
pub(in crate::refine) struct Preconditioned<'a, T> {
    factors: BlockFactors<'a, f64, T>,
    /// The most iterations, and the work of each.
    limit: usize,
    work: f64,
}

impl<'a, T: Holds<f64>> Preconditioned<'a, T> {
    /// Returns what it takes if every solve uses all of a `limit` on the iterations.
    pub(in crate::refine) fn estimate(plan: &FactorPlan<'_>, limit: usize) -> Estimate {
        let factors = plan.estimate::<f64, T>();
        let terms = 2 * plan.scaled.terms + limit * plan.order();
        let iteration = factors.solve_work + Estimate::solve_term::<T>() * terms as f64;
        let bytes =
            factors.bytes.saturating_add(gmres_length(plan.order(), limit) * size_of::<T>());
        Estimate { solve_work: limit as f64 * iteration, bytes, ..factors }
    }

    pub(in crate::refine) fn new(
        plan: &FactorPlan<'a>,
        limit: usize,
        context: &Context,
    ) -> Result<Self, Error> {
        let work = Self::estimate(plan, limit).solve_work / limit as f64;
        Ok(Self { factors: BlockFactors::new(plan, context)?, limit, work })
    }
}

impl<T: Holds<f64>> Solves<T> for Preconditioned<'_, T> {
    fn solve(
        &mut self,
        b: &mut [T],
        x: &mut [T],
        bits: f64,
        context: &Context,
    ) -> Result<(f64, f64), Error> {
        let mut product = |v: &[T], y: &mut [T]| {
            self.factors.solve(v, x, context)?;
            y.iter_mut().enumerate().for_each(|(i, y)| *y = self.factors.scaled.row_times_in(i, x));
            Ok(())
        };
        // Each solve finds the small singular values anew, so it had better gain much.
        let log2_goal = -bits.max(96.0).min(T::BITS as f64 / 2.0);
        let Convergence { iterations, log2_residual } =
            gmres(&mut product, b, self.limit, log2_goal)?;
        self.factors.solve(b, x, context)?;
        Ok((log2_residual, (iterations + 1) as f64 * self.work))
    }
}

/// A solver in the numbers `T`, with what is left of its last solution.
pub(in crate::refine) struct Long<'a, T> {
    solver: Box<dyn Solves<T> + 'a>,
    right: Vec<T>,
    solution: Vec<T>,
    /// What lies below 2 to this power in the solution is noise.
    noise: i64,
    solve_work: f64,
}

impl<'a, T: FixedFloat> Long<'a, T> {
    /// Returns the [range](Inner::range_bits) of such a solver.
    pub(in crate::refine) fn range() -> i64 {
        RANGE_BITS + T::BITS as i64
    }

    pub(in crate::refine) fn new(
        solver: Box<dyn Solves<T> + 'a>,
        n: usize,
        solve_work: f64,
    ) -> Self {
        Self { solver, right: vec![T::ZERO; n], solution: vec![T::ZERO; n], noise: 0, solve_work }
    }

    /// Sets x·2ᵉ to the leading part of the solution and returns e, unless that is zero.
    fn lead(&self, x: &mut [f64]) -> Option<i64> {
        let exponent = self.solution.iter().map(|x| x.exponent()).max().flatten()?;
        x.iter_mut().zip(&self.solution).for_each(|(x, own)| *x = own.scaled(-exponent).to_f64());
        Some(exponent)
    }
}

impl<T: FixedFloat> Inner for Long<'_, T> {
    fn solve(
        &mut self,
        b: Residual<'_>,
        x: &mut [f64],
        bits: f64,
        context: &Context,
    ) -> Result<(i64, f64), Error> {
        b.write(&mut self.right, |words, exponent| {
            let joined = |words: &[Word]| {
                words.iter().rev().fold(0, |high, &word| high << Word::BITS | u128::from(word))
                    as u64
            };
            from_words(words.chunks(8 / size_of::<Word>()).map(joined), exponent)
        });
        let (log2_residual, work) =
            self.solver.solve(&mut self.right, &mut self.solution, bits, context)?;
        x.fill(0.0);
        let exponent = self.lead(x).unwrap_or(0);
        self.noise = (exponent - T::BITS as i64 + 12).max((log2_residual - 12.0) as i64);
        Ok((exponent, work))
    }

    fn remainder(&mut self, digits: &[i64], place: i64, x: &mut [f64]) -> Option<i64> {
        for (own, &digit) in self.solution.iter_mut().zip(digits) {
            *own = *own - &T::from_f64(digit as f64).scaled(place);
        }
        self.lead(x).filter(|&exponent| exponent > self.noise)
    }

    fn range_bits(&self) -> i64 {
        Self::range()
    }

    fn likely_work(&self) -> f64 {
        self.solve_work * cost::STEP_BITS / (T::BITS / 2) as f64
    }
}
