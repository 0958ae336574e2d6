//! Inner solvers on trial, cheapest first, until one of them certifies the matrix.

use ff_plan::{BlockForm, Price};
use matvec_core::engine::{Context, Held};
use matvec_core::{Error, Method};

use verified_float::krylov::{FloatOperator, GaussSeidel, Krylov, Recurrence};

use super::Refiner;
use super::bound::{self, Bound, Probes};
use super::inner::{FactorPlan, Inner};
use super::iteration::Iteration;
use super::pace::Pace;
use super::scaled::Scaled;
use super::workload::{Widths, Workload};
use crate::coefficients::Coefficients;
use crate::cost;
use crate::problem::Problem;

/// A Krylov solver that converges in so many iterations beats even the ordering for factors.
const QUICK_ITERATIONS: usize = 60;

/// A failed trial takes about this share of its rival's work at most.
const TRIAL_SHARE: f64 = 0.12;

/// An inner solver that has certified the matrix.
pub(super) struct Certified<'a> {
    pub(super) inner: Box<dyn Inner + 'a>,
    pub(super) bound: Bound,
    /// The work for each bit above which lifting is faster.
    pub(super) rival_per_bit: f64,
    _held: Held<'a>,
}

pub(crate) struct Trials<'a> {
    scaled: Scaled<'a>,
    form: &'a BlockForm,
    workload: Workload,
    plan: Option<(FactorPlan<'a>, Held<'a>)>,
    probes: Probes,
    certified: Option<Certified<'a>>,
    context: &'a Context,
    held: Held<'a>,
}

/// The heap that is sure to do, with a Krylov solver.
pub(super) fn sufficient_bytes(problem: &Problem<'_>) -> usize {
    let workload = Workload::new(problem, Widths::bounding(problem));
    Scaled::bytes(problem.n).1 + Krylov::bytes(problem.n) + workload.least_bytes()
}

impl<'a> Trials<'a> {
    /// Equilibrates the matrix, if there is room to refine at all.
    pub(crate) fn new(
        problem: &Problem<'_>,
        coefficients: Coefficients<'a>,
    ) -> Result<Option<Self>, Error> {
        let Coefficients { operand, form, context } = coefficients;
        let matrix = operand.stored().ok_or(Method::Refine.needs_entries())?;
        let (kept, peak) = Scaled::bytes(problem.n);
        let Some(form) = form.filter(|_| problem.admits(peak)) else { return Ok(None) };
        let scaled = Scaled::new(matrix, context)?;
        let (workload, held) = (Workload::new(problem, Widths::of(&scaled)), context.hold(kept));
        let fits = problem.admits(workload.least_bytes() + Krylov::bytes(problem.n));
        Ok(fits.then_some(Self {
            scaled,
            form,
            workload,
            plan: None,
            probes: Probes::new(problem.n, context.take_failure_share()),
            certified: None,
            context,
            held,
        }))
    }

    /// Tries a few iterations of the Krylov solver that suits the matrix.
    pub(crate) fn quick(&mut self, problem: &Problem<'_>, rival: f64) -> Result<bool, Error> {
        let Some(recurrence) = self.scaled.suited_recurrence() else { return Ok(false) };
        // One that needs more iterations is left to compete with the factors.
        let step = QUICK_ITERATIONS as f64 * recurrence.work(&self.scaled) + self.residual_work();
        let bar = step * self.workload.bits(problem, problem.room()) / cost::STEP_BITS;
        self.try_krylov(problem, recurrence, 6..QUICK_ITERATIONS, bar.min(rival), rival)
    }

    /// Orders the matrix for floating factors, and prices refinement with them if they fit.
    pub(crate) fn plan_factors(&mut self, problem: &Problem<'_>) -> Result<Option<Price>, Error> {
        let room = problem.room().saturating_sub(self.workload.least_bytes());
        let plan = FactorPlan::new(&self.scaled, self.form, room, self.context)?;
        self.plan =
            plan.map(|plan| (self.context.hold(plan.bytes), plan)).map(|(held, plan)| (plan, held));
        Ok(self.factors_price(problem))
    }

    fn factors_price(&self, problem: &Problem<'_>) -> Option<Price> {
        let (FactorPlan { estimate, .. }, own) = self.plan.as_ref()?;
        let steps = self.workload.bits(problem, problem.room().saturating_sub(estimate.bytes))
            / cost::STEP_BITS;
        let work =
            estimate.factor_work + steps.ceil() * (estimate.solve_work + self.residual_work());
        let bytes = self.held.bytes() + own.bytes() + estimate.bytes + self.workload.least_bytes();
        Some(Price { work: work + self.workload.finishing_work(problem), bytes })
    }

    /// Tries every solver that may take less than `rival`.
    pub(crate) fn thorough(&mut self, problem: &Problem<'_>, rival: f64) -> Result<bool, Error> {
        // In exact arithmetic n iterations are enough.
        let iterations = 2 * QUICK_ITERATIONS..12 * problem.n + 200;
        let hope = self.factors_price(problem).map_or(f64::INFINITY, |price| price.work);
        if let Some(recurrence) = self.scaled.suited_recurrence()
            && self.try_krylov(problem, recurrence, iterations.clone(), hope.min(rival), rival)?
        {
            return Ok(true);
        }
        if self.plan.is_none() || hope > rival {
            self.plan = None;
            // On a matrix without structure it takes about 2n.
            let iterations = problem.n..iterations.end;
            return self.try_krylov(problem, Recurrence::Normal, iterations, rival, rival);
        }
        let Some((plan, own)) = self.plan.take() else { return Ok(false) };
        if !problem.admits(plan.estimate.bytes + self.workload.least_bytes()) {
            return Ok(false);
        }
        drop(own);
        let held = self.context.hold(plan.bytes + plan.estimate.bytes);
        self.context.expect("factoring", hope);
        let inner = plan.factor(&self.scaled, self.context)?;
        self.certify(problem, inner, held, rival, rival)
    }

    /// Tries a Krylov solver, if it can be given `iterations.start` and still beat `bar`.
    fn try_krylov(
        &mut self,
        problem: &Problem<'_>,
        recurrence: Recurrence,
        iterations: std::ops::Range<usize>,
        bar: f64,
        rival: f64,
    ) -> Result<bool, Error> {
        let steps = self.workload.bits(problem, problem.room()) / cost::STEP_BITS;
        let step = (bar / steps).min(TRIAL_SHARE * rival) - self.residual_work();
        let limit = ((step / recurrence.work(&self.scaled)) as usize).min(iterations.end);
        let mut bytes = Krylov::bytes(problem.n);
        if limit < iterations.start || !problem.admits(bytes + self.workload.least_bytes()) {
            return Ok(false);
        }
        // The copy must leave most of the room to the entries, or it would cost passes.
        let copy = GaussSeidel::bytes(problem.n, self.scaled.lower_terms());
        let mut sweeps = None;
        if recurrence == Recurrence::Conjugate
            && 4 * copy <= problem.room() - bytes - self.workload.least_bytes()
        {
            sweeps = self.scaled.gauss_seidel();
            bytes += copy;
        }
        let krylov = Box::new(Krylov::new(&self.scaled, recurrence, limit, sweeps));
        self.certify(problem, krylov, self.context.hold(bytes), bar, rival)
    }

    /// Looks for the bound on the inverse, at a pace that would finish within `bar`.
    fn certify(
        &mut self,
        problem: &Problem<'_>,
        mut inner: Box<dyn Inner + 'a>,
        held: Held<'a>,
        bar: f64,
        rival: f64,
    ) -> Result<bool, Error> {
        self.context.note(self.workload.least_bytes());
        let bits = self.workload.bits(problem, problem.room());
        let pace = &mut Pace::new(&mut *inner, bar, self.context);
        let bound = bound::find(&self.scaled, self.probes, pace, bits - self.workload.bound_bits)?;
        let bound = bound.filter(|_| pace.work_of(bits - self.workload.bound_bits) <= bar);
        let rival_per_bit = rival / (bits - self.workload.bound_bits);
        self.certified = bound.map(|bound| Certified { inner, bound, rival_per_bit, _held: held });
        Ok(bound.is_some())
    }

    fn residual_work(&self) -> f64 {
        Iteration::work(self.scaled.terms, self.scaled.order())
    }

    /// The refiner, if a trial has succeeded.
    pub(crate) fn finish(self) -> Option<Refiner<'a>> {
        let Self { scaled, form, certified, held, .. } = self;
        Some(Refiner {
            widths: Widths::of(&scaled),
            scaled,
            form,
            certified: certified?,
            is_bound_counted: false,
            _held: held,
        })
    }
}
