//! Certified refinement: solves in floating point, residuals in integers.
//!
//! With a bound on ‖Â⁻¹‖∞, an exact residual bounds the error of every entry. Steps go on until
//! each entry rounds one way only, or is known to be zero, or can be only one fraction. When they
//! stall, the inner solver climbs a ladder of precisions. When they are too slow, the entries
//! that remain are left to lifting.
//!
//! A step gains up to 47 bits for one inner solve and one product, in O(n) words beyond the
//! factors.

mod approximations;
mod black_box;
mod bound;
mod decimals;
mod determinant;
mod equilibrate;
mod fractions;
mod gth;
mod inner;
mod iteration;
mod ladder;
mod pace;
mod rival;
mod scaled;
mod short;
mod stored;
mod system;
mod trials;
mod workload;

use dashu_int::IBig;
use ff_plan::Price;
use matvec_core::Error;
use matvec_core::engine::to_fast;
use verified_float::sparse::Symmetry;

use self::decimals::ZeroRisk;
pub(crate) use self::determinant::{Enclosure, enclose_determinant};
use self::iteration::Iteration;
use self::pace::Pace;
pub(crate) use self::rival::Rival;
use self::system::System;
pub(crate) use self::trials::Refiner;
use self::trials::{Certified, Winner};
use self::workload::{Widths, Workload};
use crate::coefficients::Coefficients;
use crate::delivery::{EntryBlock, Passes, deliver};
use crate::problem::{Problem, Sink};
use crate::rhs::Column;
use crate::{Number, cost};

/// The work of refinement with the cheapest of inner solvers.
pub(crate) fn least_work(problem: &Problem<'_>) -> f64 {
    let workload = Workload::new(problem, Widths::least());
    let terms = problem.a.profile().product_work as usize;
    let step = cost::residual(terms, problem.n) + 3.0 * cost::FLOAT_TERM * terms as f64;
    let steps = workload.bits(problem, problem.room()) / cost::STEP_BITS;
    cost::SCALING_TERM * terms as f64 + steps * step + workload.finishing_work(problem)
}

/// The price with floating factors in doubles. Without them only a trial can tell the work.
pub(crate) fn price(problem: &Problem<'_>, coefficients: Coefficients<'_>) -> Result<Price, Error> {
    let krylov = Price { work: f64::INFINITY, bytes: trials::sufficient_bytes(problem) };
    let Some(mut refiner) = Refiner::new(problem, coefficients)? else { return Ok(krylov) };
    let price = refiner.plan_factors(problem, Symmetry::Symmetric)?;
    let price = price.filter(|price| problem.makes_room(price.bytes));
    Ok(price.map_or(krylov, |price| Price { bytes: price.bytes + refiner.held_bytes(), ..price }))
}

impl Refiner<'_> {
    pub(crate) fn least_bytes(&self, problem: &Problem<'_>) -> usize {
        self.workload(problem).least_bytes()
    }

    /// Sends entries to `sink` until it gives up, which it does once the `rival` is faster. Returns
    /// how many it sent.
    pub(crate) fn solve(
        &mut self,
        problem: &Problem<'_>,
        rival: &Rival<'_>,
        sink: &mut Sink<'_>,
    ) -> Result<usize, Error> {
        let mut start = 0;
        let mut log2_failure = f64::NEG_INFINITY;
        loop {
            let mut may_climb = true;
            // The winner is borrowed beside the refiner, and returns to it even after an error.
            let mut winner = self.winner.take();
            let sent = match &mut winner {
                Some(Winner::Refinement(certified)) => {
                    self.refine(problem, certified, rival, start, sink).map(
                        |(sent, has_stalled)| {
                            may_climb = has_stalled;
                            // All trials share one bound, so it counts once however many have sent
                            // entries.
                            if sent > start || problem.layout.len() == 0 {
                                log2_failure = log2_failure.max(certified.bound.log2_failure);
                            }
                            sent
                        },
                    )
                }
                Some(Winner::Gth(gth)) => gth.solve(problem, start, sink),
                None => Ok(start),
            };
            self.winner = winner;
            start = sent?;
            // A checkpoint accounts for the failure bound of one refinement only.
            may_climb &= start == 0 || !problem.context.saves().are_kept();
            if start == problem.layout.len() || !may_climb || !self.climb(problem, rival)? {
                break;
            }
        }
        if self.is_bound_counted {
            problem.context.add_failure_again(log2_failure);
        } else {
            problem.context.add_failure(log2_failure);
        }
        self.is_bound_counted |= log2_failure.is_finite();
        Ok(start)
    }

    /// Sends the entries from `start` on. Returns the first one that is not sent, and whether a
    /// more precise solver might find it.
    fn refine(
        &self,
        problem: &Problem<'_>,
        certified: &mut Certified<'_>,
        rival: &Rival<'_>,
        start: usize,
        sink: &mut Sink<'_>,
    ) -> Result<(usize, bool), Error> {
        let workload = self.workload(problem);
        let block_length = workload.block(problem, problem.room());
        let bytes = workload.pass_bytes + block_length * workload.entry_bytes;
        problem.reserve(bytes)?;
        let _passes = problem.context.hold(bytes);
        let freed = bytes + certified.held.bytes();
        let mut run = RefinementPasses {
            refiner: self,
            certified,
            problem,
            rival,
            workload,
            block_length,
            freed,
            zeros: ZeroRisk::default(),
            denominator: None,
            has_stalled: false,
        };
        run.shorten()?;
        let sent = deliver(problem, &mut run, start, sink)?;
        let RefinementPasses { zeros, has_stalled, .. } = run;
        if sent > start || problem.layout.len() == 0 {
            zeros.count(problem.context);
        }
        Ok((sent, has_stalled))
    }
}

/// The passes of one solve.
struct RefinementPasses<'r, 'a, 'c, 'v> {
    refiner: &'r Refiner<'a>,
    certified: &'r mut Certified<'c>,
    problem: &'r Problem<'r>,
    rival: &'r Rival<'v>,
    workload: Workload,
    block_length: usize,
    /// The bytes that giving up would free.
    freed: usize,
    zeros: ZeroRisk,
    /// A common denominator of the lone column, if a short one has been proven.
    denominator: Option<IBig>,
    has_stalled: bool,
}

/// The refinement of one column.
struct RefinementPass<'p> {
    problem: &'p Problem<'p>,
    system: &'p dyn System,
    iteration: Iteration<'p>,
    pace: Pace<'p>,
    log2_inverse: i64,
    /// The bits that later passes will take.
    later: f64,
}

impl RefinementPass<'_> {
    /// An e with |x̂ − X/2ˢ| < 2ᵉ in every entry; absent if they are equal.
    fn log2_error(&self) -> Option<i64> {
        self.iteration.log2_residual().map(|residual| residual + self.log2_inverse)
    }
}

impl Passes for RefinementPasses<'_, '_, '_, '_> {
    fn block_length(&self) -> usize {
        self.block_length
    }

    fn fill_column(&mut self, block: &mut EntryBlock, first: usize) -> Result<bool, Error> {
        let Self { refiner, problem, freed, .. } = *self;
        let (layout, digits) = (&problem.layout, self.workload.digits);
        let index = layout.position(first).1;
        let column = problem.rhs.column(index);
        let reached = match refiner.scaled.as_ref().zip(refiner.coefficients.form) {
            Some((scaled, form)) => form.reach(scaled.matrix, |row| column.get(row).bits() > 0)?,
            None => vec![true; problem.n],
        };
        let mut wanted = Vec::with_capacity(layout.column_from(first, block.end()).len());
        for entry in layout.column_from(first, block.end()) {
            match reached[layout.position(entry).0] {
                true => wanted.push(entry),
                false => block.set(entry, Number::ZERO),
            }
        }

        let is_whole =
            layout.has_all_rows() && layout.column_from(first, block.end()).len() == problem.n;
        let (mut risk, denominator) = (std::mem::take(&mut self.zeros), self.denominator.clone());
        let zeros = decimals::ZeroTest {
            coefficients: refiner.coefficients,
            column: index,
            risk: &mut risk,
            has_successor: &|| refiner.may_eliminate(problem, freed),
        };
        let is_filled = self.with_pass(&column, first, |pass| match digits {
            Some(digits) => pass.find_decimals(digits, &wanted, zeros, block),
            None => pass.find_fractions(&wanted, is_whole, denominator.as_ref(), block),
        });
        self.zeros = risk;
        is_filled
    }
}

impl RefinementPasses<'_, '_, '_, '_> {
    /// Does `work` with a new pass over a `column`, while the entries from `first` on are to come.
    fn with_pass<T>(
        &mut self,
        column: &Column<'_>,
        first: usize,
        work: impl FnOnce(&mut RefinementPass<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let Self { refiner, certified, problem, workload, .. } = self;
        let (layout, system) = (&problem.layout, &*refiner.system);
        let passes = layout.passes(layout.len() - first, self.block_length).max(1);
        let later = workload.pass_bits * (passes - 1) as f64;
        let rival = certified.rival_per_bit * (workload.pass_bits + later);
        let share = passes as f64 / layout.passes(layout.len(), self.block_length).max(1) as f64;
        let appeal = || Ok(share * self.rival.work()?);
        let mut pass = RefinementPass {
            problem,
            system,
            iteration: Iteration::new(system, |row| to_fast(&column.get(row))),
            pace: Pace::new(&mut *certified.inner, Rival::new(rival, &appeal), problem.context),
            log2_inverse: certified.bound.log2_inverse,
            later,
        };
        let outcome = work(&mut pass);
        self.has_stalled = pass.pace.has_stalled;
        outcome
    }
}
