//! When a search uses factors, and where it puts their shift.

use super::{Search, unless_stalled};
use crate::factoring::Factoring;
use crate::operand::SymmetricOperand;
use crate::part::shifted::{Shifted, Shifts};
use crate::part::{LIKELY_COUNT, STALLED, Window};
use matvec_core::Error;
use matvec_core::engine::PROOF_WORK;
use verified_float::Float;
use verified_float::octet::WIDTH;
use verified_float::real::Real;

/// A shift this far below zero lies below the spectrum of a semidefinite matrix, rounding included.
const BELOW_ZERO: f64 = -1.0 / (1u64 << 30) as f64;

impl<'a> Search<'a> {
    /// Returns about the work of one step of a filter without factors, on so many vectors.
    pub(super) fn step_work(&self, size: usize) -> f64 {
        let sides =
            [Some(self.given), self.given.mass.map(|mass| mass.operand)].into_iter().flatten();
        let work = |side: &SymmetricOperand<'_>| {
            2.0 * side.operator.profile().product_work + 12.0 * side.length() as f64
        };
        sides.map(work).sum::<f64>() * (size / WIDTH) as f64
    }

    /// Puts the factors in reserve to use, if they take no more work than so many `steps` on a
    /// subspace of this `size`, or hardly any.
    pub(super) fn call_up_factors(&mut self, steps: usize, size: usize) -> bool {
        let limit = (steps as f64 * self.step_work(size)).max(10.0 * PROOF_WORK);
        let called = self.reserve.take_if(|shifts| shifts.work() <= limit);
        called.map(|shifts| self.shifts = Some(shifts)).is_some()
    }

    /// Prepares factors, if they may fit and take at most this work.
    pub(super) fn analyse(&self, work_limit: f64) -> Result<Option<Shifts<'a>>, Error> {
        let context = self.given.context;
        let allowance = self
            .operand
            .allowance(&context.sequential(), 0)
            .min(self.operand.allowance(context, 0));
        let factoring = Factoring { work_limit, allowance: allowance / self.given.shares, context };
        unless_stalled(Shifts::new(self.given, factoring))
    }

    /// Goes on with products alone, which serve a mass matrix only at an end of the spectrum.
    pub(super) fn drop_factors(&mut self) {
        (self.shifted, self.shifts, self.reserve) = (None, None, None);
        if let (Some(centre), Some(_)) = (self.window.centre, &self.pencil.mass) {
            self.window = Window::below((centre + self.window.limit).next_up());
        }
    }

    /// Returns the factors at a `shift`, unless they turn out not to fit.
    pub(super) fn factor(&mut self, shift: f64) -> Result<Option<Shifted<'a, f64>>, Error> {
        self.shifted = None;
        let Some(shifts) = &self.shifts else { return Ok(None) };
        let shifted = unless_stalled(shifts.in_doubles(self.pencil.sign(), shift))?;
        if shifted.is_none() {
            self.drop_factors();
        }
        Ok(shifted)
    }

    /// Returns factors at `point` + `offset`, or so much further out that they are accurate beside
    /// that distance. Without pivoting they are not, close to an eigenvalue of a leading block.
    fn factor_beside(
        &mut self,
        point: f64,
        mut offset: f64,
    ) -> Result<Option<Shifted<'a, f64>>, Error> {
        loop {
            match self.factor(point + offset)? {
                Some(shifted) if shifted.error > offset.abs() && offset.abs() < 1e-3 => {
                    offset *= (shifted.error / offset.abs()).sqrt().clamp(4.0, 1e4);
                }
                shifted => return Ok(shifted),
            }
        }
    }

    /// Chooses the window for an interval with these `ends`, and returns about how many values it
    /// has. An interval near an end of the spectrum is searched from that end.
    pub(super) fn aim_between(&mut self, ends: [Real; 2]) -> Result<usize, Error> {
        let (n, bound) = (self.pencil.order, 1.5 * self.given.log2_spread().exp2());
        let [low, high] =
            ends.map(|end| (end >> self.given.value_exponent()).leading().clamp(-bound, bound));
        // The margin covers the rounding of the ends.
        let margin = 1e-13 * (1.0 + low.abs() + high.abs());
        let (low, high) = (low - margin, high + margin);
        let mut count_beside =
            |end, offset| self.factor_beside(end, offset).map(|own| own.map(|own| own.below));
        let counts = [count_beside(low, -1e-8)?, count_beside(high, 1e-8)?];
        let (is_lowest, is_highest, count) = match counts {
            [Some(under), Some(up_to)] => {
                let inside = up_to.saturating_sub(under);
                let is_near = |outside: usize| outside <= inside / 2 + 2;
                let (is_lowest, is_highest) = (is_near(under), is_near(n - up_to));
                (
                    is_lowest,
                    is_highest,
                    if is_lowest {
                        up_to
                    } else if is_highest {
                        n - under
                    } else {
                        inside
                    },
                )
            }
            _ if self.pencil.mass.is_some() => (true, false, LIKELY_COUNT),
            _ => (low <= self.ends.inner[0], high >= self.ends.inner[1], LIKELY_COUNT),
        };
        self.window = if is_lowest {
            Window::below(high)
        } else if is_highest {
            (self.pencil.is_negated, self.ends) = (true, self.ends.negated());
            Window::below(-low)
        } else {
            Window::around(low, high)
        };
        Ok(count)
    }

    /// Factors the pencil just below the first pair after the `locked` ones, or near the centre.
    pub(super) fn place_shift(&mut self, locked: usize) -> Result<(), Error> {
        if self.shifts.is_none() {
            return Ok(());
        }
        self.degree = 4;
        if let Some(centre) = self.window.centre {
            // A centre is often an eigenvalue, or a value on the diagonal.
            self.shifted = self.factor_beside(centre, (0.0371 * self.window.limit).max(1e-7))?;
            return Ok(());
        }
        let (value, mut distance) = (self.subspace.values[locked], self.useful_distance(locked));
        let earlier = self.shifted.as_ref().map(|own| own.shift);
        let mut may_be_semidefinite = earlier.is_none() && value > 0.0;
        loop {
            let shift = match earlier {
                Some(earlier) if value - 2.0 * distance < earlier => earlier,
                _ if value < 8.0 * distance && std::mem::take(&mut may_be_semidefinite) => {
                    BELOW_ZERO
                }
                _ => value - distance,
            };
            let shifted = self.factor(shift)?;
            if shifted.as_ref().is_none_or(|own| own.below <= locked) || earlier == Some(shift) {
                self.shifted = shifted;
                return Ok(());
            }
            distance *= 6.0;
            if distance.is_nan() || distance > 100.0 * self.given.log2_spread().exp2() {
                return Err(STALLED);
            }
        }
    }

    /// Returns how far below the first value after the `locked` ones a shift should lie.
    pub(super) fn useful_distance(&self, locked: usize) -> f64 {
        let (first, last) =
            (self.subspace.pairs[locked], self.subspace.pairs[self.subspace.pairs.len() - 1]);
        ((last.key - first.key) / 4.0).max(2.0 * first.error).max(1024.0 * first.noise)
    }
}
