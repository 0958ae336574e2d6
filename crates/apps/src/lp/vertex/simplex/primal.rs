//! The primal simplex method, with the Devex weights of Harris.

use matvec_core::Error;

use super::ratio::{Breakpoint, harris};
use super::{Ending, STALLED_STEPS, Simplex};
use crate::lp::Status;
use crate::lp::vertex::model::Side;
use crate::lp::vertex::scalar::Scalar;

/// The weights start again from one when one has grown beyond two to this power.
const MAX_WEIGHT_BITS: i64 = 24;

/// What ends the move of a quantity that is not basic.
#[derive(Clone, Copy)]
pub(super) enum Stop<T> {
    /// A basic quantity reaches its bound on this side.
    Blocked(Breakpoint<T>, Side),
    OwnBound,
    Never,
}

impl<T: Scalar> Simplex<'_, T> {
    /// Pivots until the basis is optimal, or returns why it cannot. The bounds may be left widened.
    pub(super) fn primal(&mut self) -> Result<Option<Ending>, Error> {
        self.weights.fill(T::one());
        self.suspect_all_quantities();
        let mut stalled = 0;
        while let Some((entering, side)) = self.steepest_edge() {
            if self.is_exhausted() {
                return Ok(Some(Ending::Unfinished));
            }
            self.compute_column(entering);
            let stop = self.ratio_test(entering, side);
            let is_sound = match stop {
                Stop::Never if self.factors.is_fresh() => {
                    return Ok(Some(Ending::Unbounded(entering, side)));
                }
                Stop::Never => false,
                Stop::OwnBound => true,
                Stop::Blocked(point, _) => {
                    stalled = if point.slack < T::feasibility() { stalled + 1 } else { 0 };
                    self.compute_row(point.index);
                    let is_sound = self.is_pivot_sound(point.index, entering);
                    if is_sound {
                        self.update_prices(point.index, entering);
                    }
                    is_sound
                }
            };
            if is_sound {
                self.advance(entering, side, stop)?;
            }
            if stalled > STALLED_STEPS {
                stalled = 0;
                self.perturb_bounds();
            }
            if !is_sound || self.factors.is_stale() {
                self.refresh()?;
                self.suspect_all_quantities();
            }
        }
        Ok(None)
    }

    fn suspect_all_quantities(&mut self) {
        (0..self.statuses.len()).for_each(|j| self.suspects.insert(j));
    }

    /// Returns the side to which quantity j can move so that the objective falls, if there is one.
    #[inline(always)]
    pub(super) fn wanted_side(&self, j: usize) -> Option<Side> {
        let (reduced, status) = (self.reduced[j], self.statuses[j]);
        let side = Side::Lower.flipped_if(reduced < T::ZERO);
        let can_move = (status == Status::Free || status == side.opposite().status())
            && self.bounds[j][0] != self.bounds[j][1];
        (reduced.magnitude() > T::feasibility() && can_move).then_some(side)
    }

    /// Returns the quantity along whose edge the objective falls fastest, and where it is to move.
    fn steepest_edge(&mut self) -> Option<(usize, Side)> {
        let (mut steepest, mut merit) = (None, T::ZERO);
        let mut suspects = std::mem::take(&mut self.suspects);
        let mut visited = 0;
        suspects.retain(|j| {
            visited += 1;
            let Some(side) = self.wanted_side(j) else { return false };
            let square = self.reduced[j] * &self.reduced[j];
            if square > merit * &self.weights[j] {
                (steepest, merit) = (Some((j, side)), square / &self.weights[j]);
            }
            true
        });
        self.suspects = suspects;
        self.work_left -= 6.0 * f64::from(visited);
        steepest
    }

    /// Returns what stops `entering`, whose column is the pivot column, on its way to `side`.
    pub(super) fn ratio_test(&mut self, entering: usize, side: Side) -> Stop<T> {
        let side_of = |entry: T| side.flipped_if(entry > T::ZERO);
        let distance = |j: usize, side: Side| {
            (self.bounds[j][side as usize] - &self.values[j]).negated_if(side == Side::Lower)
        };
        self.breakpoints.clear();
        for (index, entry) in self.column.iter().filter(|e| e.1.magnitude() > self.least_pivot) {
            let slack = distance(self.factors.heading[index], side_of(entry));
            if slack.is_bounded() {
                self.breakpoints.push(Breakpoint { index, slack, rate: entry.magnitude() });
            }
        }
        let reach = distance(entering, side);
        match harris(&self.breakpoints, reach).map(|place| self.breakpoints[place]) {
            Some(point) => Stop::Blocked(point, side_of(self.column.get(point.index))),
            None if reach.is_bounded() => Stop::OwnBound,
            None => Stop::Never,
        }
    }

    /// Moves `entering`, whose column is the pivot column, towards `side` until the `stop`.
    pub(super) fn advance(
        &mut self,
        entering: usize,
        side: Side,
        stop: Stop<T>,
    ) -> Result<(), Error> {
        let step = match stop {
            Stop::Blocked(point, _) => point.step().negated_if(side == Side::Lower),
            Stop::OwnBound => self.bounds[entering][side as usize] - &self.values[entering],
            Stop::Never => return Ok(()),
        };
        self.move_basic_values(step);
        let Stop::Blocked(point, end) = stop else {
            self.statuses[entering] = side.status();
            self.values[entering] = self.bounds[entering][side as usize];
            return self.count_step();
        };
        self.values[entering] = self.values[entering] + &step;
        let leaving = self.factors.heading[point.index];
        let (bounds, value) = (&mut self.bounds[leaving], &mut self.values[leaving]);
        match point.slack < T::ZERO {
            // The tolerance has let it pass its bound, which is moved there. Fixed ones stay fixed.
            true if bounds[0] == bounds[1] => *bounds = [*value; 2],
            true => bounds[end as usize] = *value,
            false => *value = bounds[end as usize],
        }
        self.exchange(point.index, entering, end)
    }

    /// Updates the reduced costs and the weights for a pivot.
    fn update_prices(&mut self, position: usize, entering: usize) {
        let leaving = self.factors.heading[position];
        let reciprocal = T::one() / &self.column.get(position);
        let step = self.reduced[entering] * &reciprocal;
        self.move_reduced_costs(step);
        self.reduced[leaving] = -step;

        let has_drifted = self.weights[entering] > T::one().scaled(MAX_WEIGHT_BITS);
        let weight = self.weights[entering] * &reciprocal * &reciprocal;
        for (j, entry) in self.row.iter() {
            self.weights[j] = (entry * &entry * &weight).at_least(self.weights[j]);
            self.suspects.insert(j);
        }
        self.weights[leaving] = weight.at_least(T::one());
        if has_drifted {
            self.weights.fill(T::one());
        }
    }

    /// Moves away the bounds that basic quantities are about at.
    fn perturb_bounds(&mut self) {
        for &j in &self.factors.heading {
            for side in Side::BOTH {
                let is_lower = side == Side::Lower;
                let slack = (self.bounds[j][side as usize] - &self.values[j]).negated_if(is_lower);
                if slack < self.perturbation {
                    let margin = self.perturbation_of(j, self.values[j]).negated_if(is_lower);
                    self.bounds[j][side as usize] = self.values[j] + &margin;
                }
            }
        }
    }
}
