//! The dual simplex method, with the steepest edges of Forrest and Goldfarb and a ratio test that
//! flips bounds, as in Koberstein, "The Dual Simplex Method, Techniques for a Fast and Stable
//! Implementation".

use std::cmp::Ordering;

use matvec_core::Error;

use super::ratio::{Breakpoint, harris, longest_step};
use super::{Ending, STALLED_STEPS, Simplex};
use crate::lp::Status;
use crate::lp::vertex::model::Side;
use crate::lp::vertex::scalar::Scalar;

/// A basic quantity that lies beyond a bound.
#[derive(Clone, Copy)]
struct Violation<T> {
    position: usize,
    side: Side,
    amount: T,
}

impl<T: Scalar> Simplex<'_, T> {
    /// Pivots until the basis is feasible, or returns why it cannot. The costs may be left shifted.
    pub(super) fn dual(&mut self) -> Result<Option<Ending>, Error> {
        self.suspect_all_positions();
        if self.worst_violation().is_none() {
            return Ok(None);
        }
        self.count_step()?;
        self.weights.fill(T::one());
        self.make_dual_feasible();
        let mut stalled = 0;
        while let Some(violation) = self.worst_violation() {
            if self.is_exhausted() {
                return Ok(Some(Ending::Unfinished));
            }
            let Violation { position, side, .. } = violation;
            self.compute_row(position);
            let chosen = self.long_step(violation);
            if chosen.is_none() && self.factors.is_fresh() {
                return Ok(Some(Ending::Infeasible(self.factors.heading[position], side)));
            }
            let mut is_sound = false;
            if let Some(entering) = chosen {
                self.compute_column(entering);
                is_sound = self.is_pivot_sound(position, entering);
                if is_sound {
                    let is_degenerate = self.reduced[entering].magnitude() < T::feasibility();
                    stalled = if is_degenerate { stalled + 1 } else { 0 };
                    self.dual_pivot(violation, entering)?;
                }
            }
            if stalled > STALLED_STEPS {
                stalled = 0;
                self.perturb_costs();
            }
            if !is_sound || self.factors.is_stale() {
                self.refresh()?;
                self.make_dual_feasible();
            }
        }
        Ok(None)
    }

    fn suspect_all_positions(&mut self) {
        self.suspects.retain(|_| false);
        (0..self.program.constraints()).for_each(|position| self.suspects.insert(position));
    }

    /// Returns the violation that is greatest for the length of its edge.
    fn worst_violation(&mut self) -> Option<Violation<T>> {
        let (mut worst, mut merit) = (None, T::ZERO);
        let mut visited = 0;
        self.suspects.retain(|position| {
            let j = self.factors.heading[position];
            let [lower, upper] = self.bounds[j];
            let (below, above) = (lower - &self.values[j], self.values[j] - &upper);
            let amount = below.at_least(above);
            let is_violated = amount > T::feasibility();
            if is_violated && amount * &amount > merit * &self.weights[j] {
                merit = amount * &amount / &self.weights[j];
                worst = Some(Violation {
                    position,
                    side: Side::Lower.flipped_if(above > below),
                    amount,
                });
            }
            visited += 1;
            is_violated
        });
        self.work_left -= 6.0 * f64::from(visited);
        worst
    }

    /// Gives each reduced cost the right sign: by the other bound if it is far off and there is
    /// one, and otherwise by a shift of the cost.
    fn make_dual_feasible(&mut self) {
        let mut has_flipped = false;
        for j in 0..self.statuses.len() {
            let Some(wanted) = self.wanted_side(j) else { continue };
            let is_far_off = self.reduced[j].magnitude() > self.perturbation.scaled(6);
            if is_far_off && self.bounds[j][wanted as usize].is_bounded() {
                self.statuses[j] = wanted.status();
                has_flipped = true;
            } else {
                self.shift_cost(j, self.perturbed_zero(j));
            }
        }
        if has_flipped {
            self.compute_values();
        }
        self.suspect_all_positions();
    }

    /// Moves the reduced costs that are about zero away from it.
    fn perturb_costs(&mut self) {
        for j in 0..self.statuses.len() {
            if self.statuses[j] != Status::Basic && self.reduced[j].magnitude() < self.perturbation
            {
                self.shift_cost(j, self.perturbed_zero(j));
            }
        }
    }

    /// Returns a small reduced cost of the sign that the status of quantity j asks for.
    fn perturbed_zero(&self, j: usize) -> T {
        let size = self.perturbation_of(j, self.program.costs[j]);
        Side::of(self.statuses[j]).map_or(T::ZERO, |side| size.negated_if(side == Side::Upper))
    }

    /// Changes the cost of quantity j so that its reduced cost is `reduced`.
    fn shift_cost(&mut self, j: usize, reduced: T) {
        self.costs[j] = self.costs[j] + &(reduced - &self.reduced[j]);
        self.reduced[j] = reduced;
    }

    /// Lists where reduced costs change sign as a multiple of the pivot row is subtracted from
    /// them, or added if the step `is_negative`.
    pub(super) fn list_dual_breakpoints(&mut self, is_negative: bool) {
        self.breakpoints.clear();
        for (index, entry) in self.row.iter() {
            let falls = (entry > T::ZERO) != is_negative;
            let status = self.statuses[index];
            let blocks = status == Status::Free || status == Side::Upper.flipped_if(falls).status();
            let rate = entry.magnitude();
            if blocks && rate > self.least_pivot && self.bounds[index][0] != self.bounds[index][1] {
                let slack = self.reduced[index].negated_if(!falls);
                self.breakpoints.push(Breakpoint { index, slack, rate });
            }
        }
    }

    /// Returns the quantity that is to enter, and leaves in `breakpoints` those that are to take
    /// their other bound. The step passes them as long as that does not remove the `violation`.
    fn long_step(&mut self, violation: Violation<T>) -> Option<usize> {
        self.list_dual_breakpoints(violation.side == Side::Lower);
        let Self { breakpoints: points, bounds, statuses, .. } = self;
        let relief = |point: &Breakpoint<T>| match statuses[point.index] {
            Status::Free => T::infinity(),
            _ => (bounds[point.index][1] - &bounds[point.index][0]) * &point.rate,
        };
        let impassable = points.iter().filter(|point| relief(point) >= violation.amount);
        let limit = longest_step(impassable, T::infinity()).map_or(T::infinity(), |step| step.0);
        // The factor keeps the point that set the limit, whichever way that was rounded.
        points.retain(|point| point.slack <= (limit * &point.rate).scaled(1));
        let mut sorted = Vec::from_iter(points.drain(..).map(|point| (point.step(), point)));
        sorted.retain(|(step, _)| step.is_bounded());
        sorted.sort_unstable_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(Ordering::Equal));
        points.extend(sorted.into_iter().map(|(_, point)| point));

        let mut left = violation.amount;
        let last = points.iter().position(|point| {
            left = left - &relief(point);
            left <= T::feasibility()
        })?;
        let mut chosen = last + harris(&points[last..], T::infinity())?;
        // A shorter step is better than a much smaller pivot.
        let floor = points[..last].iter().fold(T::ZERO, |most, p| p.rate.at_least(most));
        let floor = floor.at_most(T::one()).times(0.1);
        if points[chosen].rate < floor {
            chosen = points[..last].iter().rposition(|point| point.rate >= floor)?;
        }
        let entering = points[chosen].index;
        points.truncate(last.min(chosen));
        Some(entering)
    }

    fn dual_pivot(&mut self, violation: Violation<T>, entering: usize) -> Result<(), Error> {
        let Violation { position, side, .. } = violation;
        let leaving = self.factors.heading[position];
        let pivot = self.column.get(position);

        // The tolerance may have let the reduced cost pass zero, and a step must not go back.
        let mut dual_step = self.reduced[entering] / &pivot;
        if (dual_step < T::ZERO) != (side == Side::Lower) {
            self.shift_cost(entering, T::ZERO);
            dual_step = T::ZERO;
        }
        self.move_reduced_costs(dual_step);
        self.reduced[leaving] = -dual_step;
        self.update_dual_weights(position, entering);
        self.flip_bounds();

        let bound = self.bounds[leaving][side as usize];
        let step = (self.values[leaving] - &bound) / &pivot;
        self.move_basic_values(step);
        self.values[entering] = self.values[entering] + &step;
        self.values[leaving] = bound;
        self.column.iter().for_each(|(position, _)| self.suspects.insert(position));
        self.exchange(position, entering, side)
    }

    /// Updates the squared lengths of the rows of B⁻¹, and uses up `inverse_row`.
    fn update_dual_weights(&mut self, position: usize, entering: usize) {
        let length = self.inverse_row.iter().fold(T::ZERO, |sum, (_, x)| sum + &(x * &x));
        self.factors.solve(&mut self.inverse_row);
        let reciprocal = T::one() / &self.column.get(position);
        let floor = T::one().scaled(-14);
        for (other, entry) in self.column.iter() {
            let ratio = entry * &reciprocal;
            let change = ratio * &(ratio * &length - &self.inverse_row.get(other).scaled(1));
            let weight = &mut self.weights[self.factors.heading[other]];
            *weight = (*weight + &change).at_least(floor);
        }
        self.weights[entering] = (length * &reciprocal * &reciprocal).at_least(floor);
    }

    /// Moves the quantities in `breakpoints` to their other bounds, with `inverse_row` as scratch.
    fn flip_bounds(&mut self) {
        if self.breakpoints.is_empty() {
            return;
        }
        let change = &mut self.inverse_row;
        change.clear();
        for &Breakpoint { index: j, .. } in &self.breakpoints {
            let side = Side::Lower.flipped_if(self.statuses[j] == Status::Lower);
            let bound = self.bounds[j][side as usize];
            self.factors.add_column(bound - &self.values[j], self.program.columns.line(j), change);
            (self.statuses[j], self.values[j]) = (side.status(), bound);
        }
        self.factors.solve(change);
        for (position, change) in change.iter() {
            let value = &mut self.values[self.factors.heading[position]];
            *value = *value - &change;
            self.suspects.insert(position);
        }
    }
}
