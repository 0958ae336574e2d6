//! Inner solvers in doubles on trial, cheapest first, until one of them certifies the matrix.

use std::cell::OnceCell;
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use ff_plan::Price;
use matvec_core::engine::Held;
use matvec_core::{Error, Method, Prediction};
use verified_float::dense::Estimate;
use verified_float::krylov::{Krylov, Recurrence};
use verified_float::sparse::Symmetry;

use super::black_box::BlackBox;
use super::bound::{self, Bound, Probes};
use super::gth::{Dominance, GthSolver};
use super::inner::{Direct, FactorPlan, Inner, Iterative};
use super::ladder::Ladder;
use super::pace::Pace;
use super::rival::Rival;
use super::scaled::Scaled;
use super::system::System;
use super::workload::{Widths, Workload};
use crate::coefficients::Coefficients;
use crate::cost;
use crate::problem::Problem;

/// A Krylov solver that converges in so many iterations beats even the ordering for factors.
const QUICK_ITERATIONS: usize = 60;

/// A failed trial takes about this share of its rival's work at most.
const TRIAL_SHARE: f64 = 0.12;

/// An `auto` budget is widened for factors that are so many times as fast as their rival.
pub(super) const WIDENING_GAIN: f64 = 3.0;

/// An inner solver that has certified the matrix.
pub(super) struct Certified<'a> {
    pub(super) inner: Box<dyn Inner + 'a>,
    pub(super) bound: Bound,
    /// The work for each bit above which lifting is faster.
    pub(super) rival_per_bit: f64,
    pub(super) held: Held<'a>,
}

/// What has succeeded in its trial.
pub(super) enum Winner<'a> {
    Refinement(Certified<'a>),
    Gth(Box<dyn GthSolver + 'a>),
}

/// A matrix with the floating-point solvers that have been tried on it.
pub(crate) struct Refiner<'a> {
    pub(super) coefficients: Coefficients<'a>,
    pub(super) system: Arc<dyn System + 'a>,
    /// The equilibrated matrix with its entries, unless the system is a black box.
    pub(super) scaled: Option<Arc<Scaled<'a>>>,
    pub(super) widths: Widths,
    pub(super) plan: Option<(FactorPlan<'a>, Held<'a>)>,
    pub(super) dominance: OnceCell<Option<Dominance<'a>>>,
    pub(super) ladder: Ladder,
    pub(super) winner: Option<Winner<'a>>,
    /// Whether an earlier solve has counted the chance that the bound on the inverse is wrong.
    pub(super) is_bound_counted: bool,
    probes: Probes,
    held: Held<'a>,
}

/// The heap that is sure to do, with a Krylov solver.
pub(super) fn sufficient_bytes(problem: &Problem<'_>) -> usize {
    let workload = Workload::new(problem, Widths::bounding(problem));
    let own = if problem.a.entries().is_some() {
        Scaled::bytes(problem.n).1
    } else {
        BlackBox::bytes(problem.a)
    };
    own + Krylov::bytes(problem.n) + workload.least_bytes()
}

impl<'a> Refiner<'a> {
    /// Equilibrates the matrix, if there is room to refine at all.
    pub(crate) fn new(
        problem: &Problem<'_>,
        coefficients: Coefficients<'a>,
    ) -> Result<Option<Self>, Error> {
        let Coefficients { operand, form, context } = coefficients;
        if problem.n == 0 {
            return Ok(None);
        }
        let (system, scaled, bytes): (Arc<dyn System + 'a>, _, _) =
            if let Some(matrix) = operand.stored() {
                let (kept, peak) = Scaled::bytes(problem.n);
                if form.is_none() || !problem.admits(peak) {
                    return Ok(None);
                }
                let scaled = Arc::new(Scaled::new(matrix, context)?);
                (scaled.clone(), Some(scaled), kept)
            } else {
                let bytes = BlackBox::bytes(problem.a);
                let fits = problem.admits(bytes);
                let Some(own) = fits.then(|| BlackBox::new(operand.operator())).flatten() else {
                    return Ok(None);
                };
                (Arc::new(own), None, bytes)
            };
        let refiner = Self {
            coefficients,
            widths: Widths::of(&*system),
            system,
            scaled,
            plan: None,
            dominance: OnceCell::new(),
            ladder: Ladder::default(),
            winner: None,
            is_bound_counted: false,
            probes: Probes::new(problem.n, context.take_failure_share()),
            held: context.hold(bytes),
        };
        let fits =
            problem.admits(refiner.workload(problem).least_bytes() + Krylov::bytes(problem.n));
        Ok(fits.then_some(refiner))
    }

    pub(super) fn workload(&self, problem: &Problem<'_>) -> Workload {
        Workload::new(problem, self.widths)
    }

    /// Tries a few iterations of the Krylov solver that suits the matrix.
    pub(crate) fn quick(&mut self, problem: &Problem<'_>, rival: f64) -> Result<bool, Error> {
        let Some(recurrence) = self.system.suited_recurrence().filter(|_| self.scaled.is_some())
        else {
            return Ok(false);
        };
        // One that needs more iterations is left to compete with the factors.
        let step =
            QUICK_ITERATIONS as f64 * recurrence.work(&*self.system) + self.system.residual_work();
        let bar = step * self.workload(problem).bits(problem, problem.room()) / cost::STEP_BITS;
        self.try_krylov(problem, recurrence, 6..QUICK_ITERATIONS, bar.min(rival), rival)
    }

    /// Orders the matrix for floating factors, and prices refinement with them, whether or not they
    /// fit.
    pub(crate) fn plan_factors(
        &mut self,
        problem: &Problem<'_>,
        symmetry: Symmetry,
    ) -> Result<Option<Price>, Error> {
        let Some((scaled, form)) = self.scaled.as_ref().zip(self.coefficients.form) else {
            return Ok(None);
        };
        let reserved = self.coefficients.context.hold(self.workload(problem).least_bytes());
        let plan = FactorPlan::new(scaled, form, symmetry, problem)?;
        drop(reserved);
        self.plan = plan
            .map(|plan| (self.coefficients.context.hold(plan.bytes), plan))
            .map(|(held, plan)| (plan, held));
        Ok(self.factors_price(problem))
    }

    /// Returns the heap that is held for the matrix and its plan.
    pub(crate) fn held_bytes(&self) -> usize {
        self.held.bytes() + self.plan.as_ref().map_or(0, |plan| plan.1.bytes())
    }

    fn factors_price(&self, problem: &Problem<'_>) -> Option<Price> {
        let estimate = self.plan.as_ref()?.0.estimate::<f64, f64>();
        Some(self.price(problem, &self.workload(problem), estimate, cost::STEP_BITS))
    }

    /// Returns the price of a `workload` with an inner solver that gains so many `bits` in a solve.
    pub(super) fn price(
        &self,
        problem: &Problem<'_>,
        workload: &Workload,
        inner: Estimate,
        bits: f64,
    ) -> Price {
        let bytes = inner.bytes.saturating_add(workload.least_bytes());
        let room = if bytes <= problem.widest_room() {
            problem.widest_room() - inner.bytes
        } else {
            usize::MAX
        };
        // A long solve has about twice as many bits as it gains, and each digit takes a residual.
        let digits = (2.0 * bits / 47.0).floor().max(1.0);
        let solve = inner.solve_work + digits * self.system.residual_work();
        let work =
            inner.factor_work + (workload.bits(problem, room) / bits).ceil().max(4.0) * solve;
        Price { work: work + workload.finishing_work(problem), bytes }
    }

    /// Tries the solvers in doubles that may take less than `rival`.
    pub(crate) fn thorough(&mut self, problem: &Problem<'_>, rival: f64) -> Result<bool, Error> {
        // In exact arithmetic n iterations are enough.
        let iterations = 2 * QUICK_ITERATIONS..12 * problem.n + 200;
        let price = self.factors_price(problem);
        let fits = |price: &Price| {
            price.bytes <= problem.room()
                || price.bytes <= problem.widest_room() && WIDENING_GAIN * price.work <= rival
        };
        let hope = price.filter(fits).map_or(f64::INFINITY, |price| price.work);
        if hope.is_infinite() && self.scaled.is_some() {
            self.regret(problem, "floating-point factors", price, rival);
        }
        if hope.is_infinite() || hope > rival {
            self.plan = None;
        }
        if let Some(recurrence) = self.system.suited_recurrence() {
            let least = if self.scaled.is_some() { iterations.start } else { 6 };
            if self.try_krylov(
                problem,
                recurrence,
                least..iterations.end,
                hope.min(rival),
                rival,
            )? {
                return Ok(true);
            }
        }
        let Some((plan, _)) = &self.plan else {
            // On a matrix without structure it takes about 2n.
            let iterations = problem.n..iterations.end;
            return Ok(self.scaled.is_some()
                && self.try_krylov(problem, Recurrence::Normal, iterations, rival, rival)?);
        };
        let Some(held) = self.claim(problem, plan.estimate::<f64, f64>().bytes) else {
            return Ok(false);
        };
        problem.context.expect("factoring", hope);
        let inner = Box::new(Direct::new(plan, problem.context)?);
        // Factors that gain only a few bits in a step give way to longer ones.
        let bar = self.next_price(problem).map_or(rival, |price| rival.min(2.0 * price));
        self.certify(problem, inner, held, bar, rival)
    }

    /// Holds `bytes` for an inner solver, if they leave room for a pass. An `auto` budget is
    /// widened so that one pass takes a whole column.
    pub(super) fn claim(&self, problem: &Problem<'_>, bytes: usize) -> Option<Held<'a>> {
        let workload = self.workload(problem);
        let least = bytes.saturating_add(workload.least_bytes());
        let ample = bytes.saturating_add(workload.ample_bytes(problem)).min(problem.widest_room());
        let fits = if ample > problem.room() {
            least <= ample && problem.makes_room(ample)
        } else {
            problem.admits(least)
        };
        fits.then(|| self.coefficients.context.hold(bytes))
    }

    /// Tells the user, once, that `what` does not fit the budget, if the `rival` is far slower.
    pub(super) fn regret(
        &self,
        problem: &Problem<'_>,
        what: &str,
        price: Option<Price>,
        rival: f64,
    ) {
        /// Less time than this is not worth a note.
        const PATIENCE: Duration = Duration::from_secs(10);
        let time = Prediction::new(Method::Wiedemann, Some(rival), None).time;
        let Some(time) = time.filter(|&time| time > PATIENCE) else { return };
        let workload = self.workload(problem);
        let bytes = match price {
            Some(price) if WIDENING_GAIN * price.work > rival => return,
            Some(price) => price.bytes,
            // The fill is not known until the ordering fits. This allows for some tens of entries
            // for each one of the matrix.
            None => (256 * problem.a.profile().product_work as usize).max(2 * problem.room()),
        };
        let bytes = bytes.saturating_add(workload.ample_bytes(problem) - workload.least_bytes());
        let context = problem.context;
        let reason = format!(
            "{what} do not fit the memory budget, and iterations may not converge without them"
        );
        context.tell_of_slow_route(&format!("{reason}; lifting"), time, context.budget_for(bytes));
    }

    /// Tries a Krylov solver, if it can be given `iterations.start` and still beat `bar`.
    fn try_krylov(
        &mut self,
        problem: &Problem<'_>,
        recurrence: Recurrence,
        iterations: Range<usize>,
        bar: f64,
        rival: f64,
    ) -> Result<bool, Error> {
        let workload = self.workload(problem);
        let steps = workload.bits(problem, problem.room()) / cost::STEP_BITS;
        let step = (bar / steps).min(TRIAL_SHARE * rival) - self.system.residual_work();
        let limit = ((step / recurrence.work(&*self.system)) as usize).min(iterations.end);
        let bytes = Krylov::bytes(problem.n);
        if limit < iterations.start || !problem.admits(bytes + workload.least_bytes()) {
            return Ok(false);
        }
        // The copy must leave most of the room to the entries, or it would cost passes.
        let room = (problem.room() - bytes - workload.least_bytes()) / 4;
        let (sweeps, copy) = (recurrence == Recurrence::Conjugate)
            .then(|| self.system.gauss_seidel(room))
            .flatten()
            .unzip();
        let krylov = Krylov::new(&*self.system, recurrence, limit, sweeps);
        let inner = Box::new(Iterative::new(Arc::clone(&self.system), krylov));
        self.certify(
            problem,
            inner,
            self.coefficients.context.hold(bytes + copy.unwrap_or(0)),
            bar,
            rival,
        )
    }

    /// Looks for the bound on the inverse, at a pace that would finish within `bar`.
    pub(super) fn certify(
        &mut self,
        problem: &Problem<'_>,
        mut inner: Box<dyn Inner + 'a>,
        held: Held<'a>,
        bar: f64,
        rival: f64,
    ) -> Result<bool, Error> {
        let workload = self.workload(problem);
        problem.context.note(workload.least_bytes());
        let later = workload.bits(problem, problem.room()) - workload.bound_bits;
        let pace = &mut Pace::new(&mut *inner, Rival::fixed(bar), problem.context);
        let bound = bound::find(&*self.system, self.probes, pace, later)?;
        let bound = bound.filter(|_| pace.work_of(later) <= bar);
        let rival_per_bit = rival / later;
        self.winner =
            bound.map(|bound| Winner::Refinement(Certified { inner, bound, rival_per_bit, held }));
        Ok(bound.is_some())
    }
}
