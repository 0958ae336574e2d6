//! From a point that is optimal but no vertex to an optimal basis (Megiddo, "On Finding Primal- and
//! Dual-Optimal Bases").
//!
//! The quantities between their bounds are taken as the basis, as far as they make one. Then the
//! reduced costs of basic quantities are pushed to zero, and the other quantities to a bound. Each
//! push keeps the point optimal, and takes at most one pivot.

use matvec_core::Error;

use super::Simplex;
use super::primal::Stop;
use super::ratio::harris;
use crate::lp::Status;
use crate::lp::vertex::interior::Estimate;
use crate::lp::vertex::model::Side;
use crate::lp::vertex::scalar::Scalar;

/// The least pivots of the first basis and of the pushes. What they leave undone, the simplex
/// method does later.
const FIRST_PIVOT: f64 = 1e-3;
const PUSH_PIVOT: f64 = 1e-6;

impl Simplex<'_, f64> {
    /// Replaces the basis by one near an `estimate` of an optimum.
    pub(in crate::lp::vertex) fn cross_over(&mut self, estimate: Estimate) -> Result<(), Error> {
        self.bounds.clone_from(&self.program.bounds);
        Estimate { statuses: self.statuses, values: self.values, reduced: self.reduced } = estimate;
        let sides = Vec::from_iter(self.statuses.iter().map(|&status| Side::of(status)));
        let usual = std::mem::replace(&mut self.least_pivot, PUSH_PIVOT);
        self.steps = 0;
        self.factor(FIRST_PIVOT)?;
        self.push_dual(&sides)?;
        self.push_primal()?;
        self.least_pivot = usual;
        Ok(())
    }

    /// Makes the reduced cost of each basic quantity zero, or sends the quantity to its side.
    fn push_dual(&mut self, sides: &[Option<Side>]) -> Result<(), Error> {
        let mut position = 0;
        while let Some(&j) = self.factors.heading.get(position) {
            let reduced = self.reduced[j];
            let Some(side) = sides[j].filter(|_| reduced != 0.0) else {
                position += 1;
                continue;
            };
            self.compute_row(position);
            self.list_dual_breakpoints(reduced < 0.0);
            let blocking = harris(&self.breakpoints, reduced.abs()).map(|k| self.breakpoints[k]);
            let step = blocking.map_or(reduced, |point| point.step().copysign(reduced));
            self.move_reduced_costs(step);
            self.reduced[j] = 0.0;
            let Some(entering) = blocking.map(|point| point.index) else {
                self.count_step()?;
                continue;
            };
            self.compute_column(entering);
            let is_sound = self.column.get(position).abs() > PUSH_PIVOT / 2.0;
            if is_sound {
                self.reduced[j] = reduced - step;
                self.exchange(position, entering, side)?;
            }
            if !is_sound || self.factors.is_stale() {
                self.factor(f64::tolerance(70))?;
                position = 0;
            }
        }
        Ok(())
    }
}

impl<T: Scalar> Simplex<'_, T> {
    /// Brings each quantity that is neither basic nor at a bound to one or the other, unless it
    /// can move without end both ways. The reduced costs are not kept up.
    pub(super) fn push_primal(&mut self) -> Result<(), Error> {
        for j in 0..self.statuses.len() {
            if self.statuses[j] != Status::Free {
                continue;
            }
            let ([lower, upper], value) = (self.bounds[j], self.values[j]);
            let nearer = Side::Lower.flipped_if(upper - &value < value - &lower);
            let first = self.wanted_side(j).unwrap_or(nearer);
            self.compute_column(j);
            for side in [first, first.opposite()] {
                let stop = self.ratio_test(j, side);
                if !matches!(stop, Stop::Never) {
                    self.advance(j, side, stop)?;
                    break;
                }
            }
            if self.statuses[j] == Status::Free && value != T::ZERO {
                self.move_basic_values(-value);
                self.values[j] = T::ZERO;
            }
            if self.factors.is_stale() {
                self.factor(T::tolerance(70))?;
            }
        }
        Ok(())
    }
}
