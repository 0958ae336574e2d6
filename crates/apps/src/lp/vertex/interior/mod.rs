//! An estimate of an optimum in doubles, by the predictor and corrector of Mehrotra ("On the
//! Implementation of a Primal-Dual Interior Point Method").
//!
//! Each finite bound has a slack and a multiplier, which stay positive. Neither the constraints nor
//! the bounds need hold on the way. If there is no optimum, the method gives up.

mod newton;

use matvec_core::Error;

use self::newton::{Step, Structure, System, dot, norm};
use super::memory::Memory;
use super::model::Side;
use super::scaled::Scaled;
use crate::lp::Status;
use crate::lp::gauge::Gauge;

/// The relative gap and residuals at which the method stops, and the greatest that are of any use.
const GOAL: f64 = 1e-9;
const USEFUL: f64 = 1e-3;
/// The method stops after so many iterations, or so many in a row that gain nothing.
const MAX_ITERATIONS: usize = 200;
const MAX_IDLE: usize = 12;
const TYPICAL_ITERATIONS: f64 = 25.0;
/// The share of the way to the boundary that a step goes.
const STEP_SHARE: f64 = 0.9995;
/// The least entry of G, which bounds the weight of a quantity far from its bounds.
const LEAST_DIAGONAL: f64 = 1e-12;

/// A point that is nearly optimal, and in which each quantity is either at a bound or has no
/// reduced cost. The latter have the status `Basic`, though they need not make a basis.
pub(super) struct Estimate {
    pub(super) statuses: Vec<Status>,
    pub(super) values: Vec<f64>,
    pub(super) reduced: Vec<f64>,
}

/// A finite bound of a quantity that is not fixed.
struct Barrier {
    quantity: usize,
    side: Side,
    bound: f64,
}

impl Barrier {
    /// Returns the rate at which the slack grows with the quantity.
    fn sign(&self) -> f64 {
        if self.side == Side::Lower { 1.0 } else { -1.0 }
    }

    fn distance(&self, values: &[f64]) -> f64 {
        self.sign() * (values[self.quantity] - self.bound)
    }
}

/// A point or a direction: the quantities and the prices, and two numbers for each barrier.
#[derive(Clone)]
struct Iterate {
    values: Vec<f64>,
    prices: Vec<f64>,
    slacks: Vec<f64>,
    multipliers: Vec<f64>,
}

/// What a point lacks in the constraints, in the reduced costs, and in the slacks.
struct Residuals {
    primal: Vec<f64>,
    dual: Vec<f64>,
    slacks: Vec<f64>,
}

pub(super) struct InteriorPoint<'a> {
    program: &'a Scaled<'a, f64>,
    structure: Structure<'a>,
    barriers: Vec<Barrier>,
}

impl<'a> InteriorPoint<'a> {
    pub(super) fn new(program: &'a Scaled<'a, f64>, memory: Memory<'a>) -> Result<Self, Error> {
        // Each quantity has two barriers at most, and a place in five iterates and a few vectors.
        let structure = Structure::new(program, 500 * program.quantities(), memory)?;
        let ranges = program.bounds.iter().enumerate().filter(|(_, range)| range[0] != range[1]);
        let barriers = ranges.flat_map(|(quantity, range)| {
            Side::BOTH.map(|side| Barrier { quantity, side, bound: range[side as usize] })
        });
        let barriers = barriers.filter(|barrier| barrier.bound.is_finite()).collect();
        Ok(Self { program, structure, barriers })
    }

    /// Returns the work that [`estimate`](Self::estimate) is expected to take.
    pub(super) fn work(&self) -> f64 {
        TYPICAL_ITERATIONS * self.structure.work
    }

    /// Follows the central path, and returns where it ends if that seems to be an optimum.
    pub(super) fn estimate(&self, gauge: &Gauge<'_>) -> Result<Option<Estimate>, Error> {
        let mut point = self.start()?;
        let (mut best, mut least_error) = (None, USEFUL);
        let (mut least_defect, mut idle) = (f64::INFINITY, 0);
        for _ in 0..MAX_ITERATIONS {
            let residuals = self.residuals(&point);
            let (error, defect) = self.error(&point, &residuals);
            gauge.reach(error.ln() / GOAL.ln())?;
            // Near the end, a lack of progress means that the precision is used up.
            idle += if best.is_some() { 3 } else { 1 };
            if defect < 0.9 * least_defect {
                (least_defect, idle) = (defect, 0);
            }
            if error < least_error && defect.is_finite() {
                (best, least_error) = (Some(point.clone()), error);
            }
            if error < GOAL || idle >= MAX_IDLE || !defect.is_finite() {
                break;
            }
            self.step(&mut point, &residuals)?;
        }
        Ok(best.map(|point| self.round(point)))
    }

    /// Returns Mehrotra's start: the least squares of the primal and of the dual, made positive.
    fn start(&self) -> Result<Iterate, Error> {
        let Scaled { rows, columns, costs, bounds, .. } = self.program;
        let system = self.structure.factor(vec![1.0; costs.len()])?;
        let mut values = Vec::from_iter(bounds.iter().map(|b| b[0].max(0.0).min(b[1])));
        let lack = Vec::from_iter(rows.lines().map(|row| -dot(row, &values)));
        add_scaled(&mut values, 1.0, &system.solve(&lack, &vec![0.0; costs.len()]).values);
        let prices = system.solve(&vec![0.0; lack.len()], costs).prices;

        let mut slacks = Vec::from_iter(self.barriers.iter().map(|b| b.distance(&values)));
        let multiplier = |barrier: &Barrier| {
            let j = barrier.quantity;
            let reduced = barrier.sign() * (costs[j] - dot(columns.line(j), &prices));
            if bounds[j].iter().all(|bound| bound.is_finite()) { reduced.max(0.0) } else { reduced }
        };
        let mut multipliers = Vec::from_iter(self.barriers.iter().map(multiplier));
        let [slack_shift, shift] = [&slacks, &multipliers]
            .map(|numbers| 1.0 - 1.5 * numbers.iter().fold(0.0, |least: f64, &x| least.min(x)));
        for (slack, multiplier) in slacks.iter_mut().zip(&mut multipliers) {
            *slack += slack_shift;
            // A bound that is far away must not set the scale of all the products.
            *multiplier = (*multiplier + shift) * (100.0 * slack_shift / *slack).min(1.0);
        }
        Ok(Iterate { values, prices, slacks, multipliers })
    }

    fn residuals(&self, point: &Iterate) -> Residuals {
        let Scaled { rows, columns, costs, bounds, .. } = self.program;
        let reduced = |(j, column): (usize, &[_])| match bounds[j][0] == bounds[j][1] {
            true => 0.0,
            false => costs[j] - dot(column, &point.prices),
        };
        let mut dual = Vec::from_iter(columns.lines().enumerate().map(reduced));
        for (barrier, multiplier) in self.barriers.iter().zip(&point.multipliers) {
            dual[barrier.quantity] -= barrier.sign() * multiplier;
        }
        let slacks = self.barriers.iter().zip(&point.slacks);
        Residuals {
            primal: rows.lines().map(|row| -dot(row, &point.values)).collect(),
            dual,
            slacks: slacks
                .map(|(barrier, slack)| barrier.distance(&point.values) - slack)
                .collect(),
        }
    }

    /// Returns the greatest of the relative gap and residuals, and an absolute measure of the same
    /// that falls in every good iteration.
    fn error(&self, point: &Iterate, residuals: &Residuals) -> (f64, f64) {
        let Scaled { costs, .. } = self.program;
        let objective: f64 = costs.iter().zip(&point.values).map(|(c, v)| c * v).sum();
        let gap = mean_product(point) * self.barriers.len() as f64;
        let slacks = residuals.slacks.iter().zip(&point.slacks);
        let primal =
            slacks.fold(norm(&residuals.primal), |most, (r, s)| most.max(r.abs() / (1.0 + s)));
        let dual = norm(&residuals.dual);
        let error = (gap / (1.0 + objective.abs()))
            .max(primal / (1.0 + norm(&point.values)))
            .max(dual / (1.0 + norm(costs)));
        (error, if objective.is_finite() { gap + primal + dual } else { f64::NAN })
    }

    fn step(&self, point: &mut Iterate, residuals: &Residuals) -> Result<(), Error> {
        let mean = mean_product(point);
        let system = self.structure.factor(self.diagonal(point, mean))?;
        let products = point.slacks.iter().zip(&point.multipliers);
        let mut targets = Vec::from_iter(products.map(|(s, z)| -s * z));
        let predictor = self.direction(&system, point, residuals, &targets);

        let [primal, dual] = step_lengths(point, &predictor, 1.0);
        let mut reached = 0.0;
        for (k, target) in targets.iter_mut().enumerate() {
            let (slack, multiplier) = (predictor.slacks[k], predictor.multipliers[k]);
            reached +=
                (point.slacks[k] + primal * slack) * (point.multipliers[k] + dual * multiplier);
            *target -= slack * multiplier;
        }
        let centring = (reached / targets.len() as f64 / mean).powi(3).min(1.0);
        targets.iter_mut().for_each(|target| *target += centring * mean);
        let direction = self.direction(&system, point, residuals, &targets);

        // A point that has trouble to advance keeps further from the boundary.
        let share = STEP_SHARE.min(0.9 + 0.1 * primal.min(dual));
        let [primal, dual] = step_lengths(point, &direction, share);
        add_scaled(&mut point.values, primal, &direction.values);
        add_scaled(&mut point.slacks, primal, &direction.slacks);
        add_scaled(&mut point.prices, dual, &direction.prices);
        add_scaled(&mut point.multipliers, dual, &direction.multipliers);
        Ok(())
    }

    /// Returns G. A quantity that is free, or nearly so, is weighted as if it had a bound some way
    /// off.
    fn diagonal(&self, point: &Iterate, mean: f64) -> Vec<f64> {
        let floor = |value: &f64| LEAST_DIAGONAL + 1e-4 * mean / (1.0 + value * value);
        let mut diagonal = Vec::from_iter(point.values.iter().map(floor));
        for (k, barrier) in self.barriers.iter().enumerate() {
            diagonal[barrier.quantity] += point.multipliers[k] / point.slacks[k];
        }
        diagonal
    }

    /// Returns the direction that removes the `residuals`, and changes each product of a slack and
    /// its multiplier by its target.
    fn direction(
        &self,
        system: &System<'_>,
        point: &Iterate,
        residuals: &Residuals,
        targets: &[f64],
    ) -> Iterate {
        let change =
            |k: usize, slack: f64| (targets[k] - point.multipliers[k] * slack) / point.slacks[k];
        let mut h = residuals.dual.clone();
        for (k, barrier) in self.barriers.iter().enumerate() {
            h[barrier.quantity] -= barrier.sign() * change(k, residuals.slacks[k]);
        }
        let Step { values, prices } = system.solve(&residuals.primal, &h);
        let slacks = self.barriers.iter().zip(&residuals.slacks);
        let slacks = Vec::from_iter(slacks.map(|(b, r)| b.sign() * values[b.quantity] + r));
        let multipliers = slacks.iter().enumerate().map(|(k, &slack)| change(k, slack)).collect();
        Iterate { values, prices, slacks, multipliers }
    }

    /// Takes the smaller of each slack and its multiplier as zero.
    fn round(&self, point: Iterate) -> Estimate {
        let Scaled { columns, costs, bounds, .. } = self.program;
        let clamped = point.values.iter().zip(bounds).map(|(v, b)| v.max(b[0]).min(b[1]));
        let mut values = Vec::from_iter(clamped);
        let mut statuses = vec![Status::Basic; values.len()];
        let mut reduced = vec![0.0; values.len()];
        for j in (0..values.len()).filter(|&j| bounds[j][0] == bounds[j][1]) {
            statuses[j] = Status::Lower;
            reduced[j] = costs[j] - dot(columns.line(j), &point.prices);
        }
        for (k, barrier) in self.barriers.iter().enumerate() {
            let (j, multiplier) = (barrier.quantity, point.multipliers[k]);
            if multiplier > point.slacks[k].max(reduced[j].abs()) {
                (statuses[j], values[j]) = (barrier.side.status(), barrier.bound);
                reduced[j] = barrier.sign() * multiplier;
            }
        }
        Estimate { statuses, values, reduced }
    }
}

fn mean_product(point: &Iterate) -> f64 {
    let products = point.slacks.iter().zip(&point.multipliers).map(|(s, z)| s * z);
    products.sum::<f64>() / point.slacks.len().max(1) as f64
}

/// Returns the primal and the dual step, at most one, that go this `share` of the way to the
/// boundary.
fn step_lengths(point: &Iterate, direction: &Iterate, share: f64) -> [f64; 2] {
    [(&point.slacks, &direction.slacks), (&point.multipliers, &direction.multipliers)].map(
        |(numbers, changes)| {
            let rates = numbers.iter().zip(changes).map(|(x, change)| -change / x);
            share / rates.fold(share, f64::max)
        },
    )
}

fn add_scaled(vector: &mut [f64], factor: f64, change: &[f64]) {
    verified_float::float::add_scaled(&factor, change, vector);
}
