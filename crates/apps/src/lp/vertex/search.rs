//! The search for a basis in floating point.

use matvec_core::Error;
use verified_float::Float;
use verified_float::real::Real;

use super::interior::InteriorPoint;
use super::memory::Memory;
use super::model::Model;
use super::presolve::Presolve;
use super::scalar::Scalar;
use super::scaled::{Scaled, Scales};
use super::simplex::{Ending, Simplex};
use crate::lp::Status;
use crate::lp::gauge::Gauge;

/// A program with fewer variables and constraints is left to the simplex method.
const FEW_QUANTITIES: usize = 300;
/// The simplex method may first take this share of the work of the interior point method.
const HEAD_START: f64 = 0.25;

/// A basis with what it seems to show, and its values in the units of the model.
pub(super) struct Guess {
    pub(super) ending: Ending,
    pub(super) statuses: Vec<Status>,
    pub(super) primal: Vec<Real>,
    pub(super) prices: Vec<Real>,
}

impl Guess {
    fn new<T: Scalar>(ending: Ending, simplex: Simplex<'_, T>) -> Self {
        let (primal, prices) = (simplex.primal_values().collect(), simplex.prices().collect());
        Self { ending, primal, prices, statuses: simplex.statuses }
    }

    /// Returns a bound on its memory.
    pub(super) fn kept_bytes(&self) -> usize {
        let bits = self.primal.iter().chain(&self.prices).map(Real::precision).max().unwrap_or(0);
        self.statuses.len() * (1 + Real::bytes(bits))
    }

    /// Returns a bound on the memory of a guess in `T`, and of the scales that it needs.
    fn bytes_for<T: Scalar>(model: &Model) -> usize {
        16 * model.rows.entry_count() + model.ranges.len() * (48 + Real::bytes(T::BITS))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Search<'a> {
    pub(super) memory: Memory<'a>,
    pub(super) gauge: &'a Gauge<'a>,
}

impl Search<'_> {
    /// Returns a basis of `model` that is likely to be the last one or close to it.
    pub(super) fn first_basis(
        self,
        model: &Model,
        model_bytes: usize,
    ) -> Result<Vec<Status>, Error> {
        let _claim = self.memory.claim(Presolve::bytes_for(model) + 2 * model_bytes)?;
        let presolve = Presolve::new(model);
        let guess = self.in_doubles(&presolve.reduced())?;
        let prices = guess.prices.iter().map(|price| Float::from_real(price, 0));
        Ok(presolve.restore(&guess.statuses, &Vec::from_iter(prices)))
    }

    /// Solves `model` from nothing. Many programs are easy for the simplex method, so that has a
    /// head start on the interior point method.
    pub(super) fn in_doubles(self, model: &Model) -> Result<Guess, Error> {
        let Self { memory, gauge } = self;
        let bytes = Scaled::<f64>::bytes_for(model) + Guess::bytes_for::<f64>(model);
        let _claim = memory.claim(bytes)?;
        let scales = Scales::new(model);
        let program = Scaled::new(model, &scales);
        let mut simplex = Simplex::new(&program, &model.slack_basis(), memory, gauge)?;
        let interior = (model.constraints() > 0 && model.ranges.len() >= FEW_QUANTITIES)
            .then(|| InteriorPoint::new(&program, memory));
        let interior = match interior.transpose() {
            Err(Error::OverBudget { .. }) => None,
            interior => interior?,
        };
        if let Some(interior) = interior {
            gauge.begin("simplex method", 0.1)?;
            match simplex.optimise(HEAD_START * interior.work()) {
                Ok(Ending::Unfinished) => {}
                ending => return Ok(Guess::new(ending?, simplex)),
            }
            gauge.begin("interior point", 0.5)?;
            let estimate = interior.estimate(gauge)?;
            drop(interior);
            if let Some(estimate) = estimate {
                gauge.begin("crossover", 0.2)?;
                simplex.cross_over(estimate)?;
            }
        }
        gauge.begin("simplex method", 0.4)?;
        Ok(Guess::new(simplex.optimise(f64::INFINITY)?, simplex))
    }

    /// Runs the simplex method in `T` from a basis.
    pub(super) fn improve<T: Scalar>(
        self,
        model: &Model,
        start: &[Status],
    ) -> Result<Guess, Error> {
        let Self { memory, gauge } = self;
        let _claim = memory.claim(Scaled::<T>::bytes_for(model) + Guess::bytes_for::<T>(model))?;
        gauge.begin("simplex method", 0.2)?;
        let scales = Scales::new(model);
        let program = Scaled::<T>::new(model, &scales);
        let mut simplex = Simplex::new(&program, start, memory, gauge)?;
        Ok(Guess::new(simplex.optimise(f64::INFINITY)?, simplex))
    }
}
