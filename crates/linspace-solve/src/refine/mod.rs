//! Certified refinement: solves in floating point, residuals in integers.
//!
//! With a bound on ‖Â⁻¹‖∞, an exact residual bounds the error of every entry. Steps go on until
//! each entry rounds one way only, or is known to be zero, or can be only one fraction. When they
//! are too slow, the entries that remain are left to lifting.
//!
//! A step gains up to 47 bits for one inner solve and one product, in O(n) words beyond the
//! factors.

mod bound;
mod decimals;
mod equilibrate;
mod fractions;
mod inner;
mod iteration;
mod pace;
mod scaled;
mod trials;
mod workload;

use ff_plan::{BlockForm, Price};
use matvec_core::Error;
use matvec_core::engine::{Held, to_fast};

use self::decimals::ZeroRisk;
use self::iteration::Iteration;
use self::pace::Pace;
use self::scaled::Scaled;
use self::trials::Certified;
pub(crate) use self::trials::Trials;
use self::workload::{Widths, Workload};
use crate::coefficients::Coefficients;
use crate::delivery::{EntryBlock, Passes, deliver};
use crate::problem::{Problem, Sink};
use crate::{Number, cost};

/// Returns the work that lifting would take, in the unit of refinement.
pub(crate) type Rival<'a> = dyn Fn() -> Result<f64, Error> + 'a;

/// The work of refinement with the cheapest of inner solvers.
pub(crate) fn least_work(problem: &Problem<'_>) -> f64 {
    let workload = Workload::new(problem, Widths::least());
    let terms = problem.a.profile().product_work as usize;
    let step = Iteration::work(terms, problem.n) + 3.0 * cost::FLOAT_TERM * terms as f64;
    let steps = workload.bits(problem, problem.room()) / cost::STEP_BITS;
    cost::SCALING_TERM * terms as f64 + steps * step + workload.finishing_work(problem)
}

/// The price with floating factors. Without them only a trial can tell the work.
pub(crate) fn price(problem: &Problem<'_>, coefficients: Coefficients<'_>) -> Result<Price, Error> {
    let krylov = Price { work: f64::INFINITY, bytes: trials::sufficient_bytes(problem) };
    let Some(mut trials) = Trials::new(problem, coefficients)? else { return Ok(krylov) };
    Ok(trials.plan_factors(problem)?.unwrap_or(krylov))
}

/// A matrix with an inner solver and a bound on its inverse.
pub(crate) struct Refiner<'a> {
    scaled: Scaled<'a>,
    widths: Widths,
    form: &'a BlockForm,
    certified: Certified<'a>,
    /// Whether an earlier solve has counted the chance that the bound on the inverse is wrong.
    is_bound_counted: bool,
    _held: Held<'a>,
}

impl Refiner<'_> {
    pub(crate) fn least_bytes(&self, problem: &Problem<'_>) -> usize {
        Workload::new(problem, self.widths).least_bytes()
    }

    /// Sends entries to `sink` until it gives up, which it does once the `rival` is faster.
    /// Returns how many it sent.
    pub(crate) fn solve(
        &mut self,
        problem: &Problem<'_>,
        coefficients: Coefficients<'_>,
        rival: &Rival<'_>,
        sink: &mut Sink<'_>,
    ) -> Result<usize, Error> {
        let workload = Workload::new(problem, self.widths);
        let block_length = workload.block(problem, problem.room());
        let bytes = workload.pass_bytes + block_length * workload.entry_bytes;
        problem.reserve(bytes)?;
        let _passes = problem.context.hold(bytes);
        let zeros = ZeroRisk::default();
        let mut run = RefinementPasses {
            refiner: self,
            problem,
            coefficients,
            rival,
            workload,
            block_length,
            zeros,
        };
        let sent = deliver(problem, &mut run, 0, sink)?;
        if sent > 0 || problem.layout.len() == 0 {
            run.zeros.count(problem.context);
            let log2_failure = self.certified.bound.log2_failure;
            if std::mem::replace(&mut self.is_bound_counted, true) {
                problem.context.add_failure_again(log2_failure);
            } else {
                problem.context.add_failure(log2_failure);
            }
        }
        Ok(sent)
    }
}

/// The passes of one solve.
struct RefinementPasses<'r, 'a> {
    refiner: &'r mut Refiner<'a>,
    problem: &'r Problem<'r>,
    coefficients: Coefficients<'r>,
    rival: &'r Rival<'r>,
    workload: Workload,
    block_length: usize,
    zeros: ZeroRisk,
}

/// The refinement of one column.
struct RefinementPass<'p> {
    problem: &'p Problem<'p>,
    scaled: &'p Scaled<'p>,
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

impl Passes for RefinementPasses<'_, '_> {
    fn block_length(&self) -> usize {
        self.block_length
    }

    fn fill_column(&mut self, block: &mut EntryBlock, first: usize) -> Result<bool, Error> {
        let Self { problem, workload, .. } = self;
        let (Refiner { scaled, form, certified, .. }, layout) =
            (&mut *self.refiner, &problem.layout);
        let index = layout.position(first).1;
        let column = problem.rhs.column(index);
        let reached = form.reach(scaled.matrix, |row| column.get(row).bits() > 0)?;
        let mut wanted = Vec::with_capacity(layout.column_from(first, block.end()).len());
        for entry in layout.column_from(first, block.end()) {
            match reached[layout.position(entry).0] {
                true => wanted.push(entry),
                false => block.set(entry, Number::ZERO),
            }
        }

        let passes = layout.passes(layout.len() - first, self.block_length).max(1);
        let later = workload.pass_bits * (passes - 1) as f64;
        let rival = certified.rival_per_bit * (workload.pass_bits + later);
        let share = passes as f64 / layout.passes(layout.len(), self.block_length).max(1) as f64;
        let appeal = || Ok(share * (self.rival)()?);
        let mut pass = RefinementPass {
            problem,
            scaled,
            iteration: Iteration::new(scaled, |row| to_fast(&column.get(row))),
            pace: Pace::new(&mut *certified.inner, rival, problem.context).with_appeal(&appeal),
            log2_inverse: certified.bound.log2_inverse,
            later,
        };
        let Some(digits) = workload.digits else { return pass.find_fractions(&wanted, block) };
        let zeros = decimals::ZeroTest {
            coefficients: self.coefficients,
            column: index,
            risk: &mut self.zeros,
        };
        pass.find_decimals(digits, &wanted, zeros, block)
    }
}
