//! Proofs that a window holds no more eigenvalues than were found.
//!
//! With factors, Sylvester's law of inertia counts the eigenvalues below each of its ends. From
//! products alone, let F be A − s·M for the keys below s, or (A − c)² − s² for those within s of a
//! centre c. It has as many negative eigenvalues as the window has eigenvalues. If F plus some
//! matrix of rank j is positive definite, those are at most j. That matrix lifts the vectors that
//! were found, and Lanczos's process from random starts bounds what is left.

use matvec_core::Error;
use verified_float::float::{add_scaled, dot, dot_roundings};
use verified_float::real::{self, Real};
use verified_float::{DoubleDouble, FixedFloat, Float, Wide};

use super::Window;
use super::filter::Locked;
use super::pencil::{Ends, Pencil};
use super::shifted::Shifts;
use crate::extreme::bracket::{Bracket, unit};
use crate::operand::SymmetricOperand;

/// The claim that no more eigenvalues than were `found` have a key below the `reach`.
pub(super) struct Claim<'a> {
    pub(super) operand: &'a SymmetricOperand<'a>,
    pub(super) is_negated: bool,
    pub(super) window: Window,
    pub(super) found: Locked<'a>,
    pub(super) reach: Real,
    /// The next key is thought to lie so far beyond the reach.
    pub(super) clearance: f64,
}

impl Claim<'_> {
    /// Returns whether the inertia proves it, unless no factors are accurate enough to tell.
    pub(super) fn by_inertia(&self, shifts: &Shifts<'_>) -> Result<Option<bool>, Error> {
        for attempt in [
            Self::count::<f64>,
            Self::count::<DoubleDouble>,
            Self::count::<Wide<4>>,
            Self::count::<Wide<16>>,
        ] {
            match attempt(self, shifts) {
                Ok(Some(count)) => return Ok(Some(count <= self.found.values.len())),
                Ok(None) => {}
                Err(Error::Stalled(_)) => break,
                Err(error) => return Err(error),
            }
        }
        Ok(None)
    }

    /// Returns a bound on the number of keys below the reach, if factors in `T` give one.
    fn count<T: FixedFloat>(&self, shifts: &Shifts<'_>) -> Result<Option<usize>, Error> {
        let slack = self.clearance / 2.0;
        if slack < 2048.0 * unit::<T>() * self.operand.log2_spread().exp2() {
            return Ok(None);
        }
        // The rounding of the shifts is far below that of `T`, which their errors cover.
        let long = |value: f64| Real::from_real(&real::from_double(value), T::BITS + 64);
        let point = long(slack) + &self.reach;
        let below = |shift: Real| {
            let shifted = shifts.at::<T>(if self.is_negated { -1.0 } else { 1.0 }, &shift)?;
            Ok::<_, Error>((shifted.error < 0.99 * slack).then_some(shifted.below))
        };
        let Some(centre) = self.window.centre else { return below(point) };
        let Some(upper) = below(long(centre) + &point)? else { return Ok(None) };
        Ok(below(long(centre) - &point)?.map(|lower| upper.saturating_sub(lower)))
    }

    /// Returns whether products prove it, except with a probability of 2⁻⁷⁰.
    pub(super) fn by_products(&self, ends: Ends) -> Result<bool, Error> {
        if self.window.centre.is_some() && self.operand.mass.is_some() {
            return Ok(false);
        }
        for attempt in [Self::is_definite::<f64>, Self::is_definite::<DoubleDouble>] {
            if let Some(verdict) = attempt(self, ends)? {
                return Ok(verdict);
            }
        }
        Ok(false)
    }

    /// Returns whether F plus the lifts is shown to be positive definite, unless `T` is too short.
    fn is_definite<T: FixedFloat>(&self, ends: Ends) -> Result<Option<bool>, Error> {
        let Self { operand, window, found, .. } = *self;
        let (n, reach) = (operand.order(), self.reach.leading());
        // This is the eigenvalue of F for a key, and the clearance and the spread in those terms.
        let image = |key: f64| {
            if window.centre.is_some() { (key - reach) * (key + reach) } else { key - reach }
        };
        let (clearance, spread) = match (window.centre, operand.mass) {
            (Some(_), _) => (
                self.clearance * (2.0 * reach + self.clearance),
                image(window.key(ends.outer[0]).max(window.key(ends.outer[1]))),
            ),
            (None, Some(mass)) => {
                (self.clearance * mass.log2_least.exp2(), ends.outer[1] - reach.min(0.0))
            }
            (None, None) => (self.clearance, image(ends.outer[1])),
        };
        let lift = |&value: &f64| {
            2.0 * (-image(window.key(value))).max(0.0)
                + 4.0 * clearance * operand.log2_spread().exp2()
        };
        let lifts = Vec::from_iter(found.values.iter().map(lift));
        let limit = lifts.iter().fold(spread.max(clearance), |most, lift| lift.max(most));

        let steps = operand.steady_room(0) / (24 * size_of::<T>());
        let bracket = Bracket::new(n, (clearance / (3.3 * limit)).min(1.0 / 256.0)).within(steps);
        let bytes = |threads| {
            Pencil::<T>::bytes(operand, T::BITS, threads)
                + found.masses.len() * size_of::<T>()
                + threads * bracket.bytes::<T>()
        };
        let workers = operand.claim(0, bytes)?;
        let pencil = Pencil::<T>::new(operand, self.is_negated, T::BITS);
        // The products of the pencil take the first term, two in a row included. A lift errs by the
        // rounding of its product with the vector, and each sum by the unit of all its terms.
        let weights: f64 =
            found.masses.chunks(n).zip(&lifts).map(|(z, lift)| lift * dot(z, z)).sum();
        let sums = 2.0
            * (lifts.len() + 8) as f64
            * (limit + weights + 1.0 + reach.abs() + image(0.0).abs());
        let error = 8.0 * (1.0 + reach.abs()) * pencil.log2_rounding().exp2()
            + (sums + 2.0 * dot_roundings(n) as f64 * weights) * unit::<T>();
        let is_within_range = window.centre.is_none_or(|centre| centre.abs() <= 2.0);
        if bracket.starts::<T>(error / limit).is_none() || !is_within_range {
            return Ok(None);
        }
        let lifted = Vec::from_iter(found.masses.iter().map(|&entry| T::from_f64(entry)));
        let reach = T::from_real(&self.reach, T::BITS);
        // C is the limit less F and the lifts, so its eigenvalues must stay below the limit.
        let product = |v: &[T]| {
            let mut y = pencil.apply_stiffness(v);
            if let Some(centre) = window.centre.map(T::from_f64) {
                add_scaled(&-centre, v, &mut y);
                let inner = std::mem::take(&mut y);
                y = pencil.apply_stiffness(&inner);
                add_scaled(&-centre, &inner, &mut y);
                add_scaled(&-(reach * &reach), v, &mut y);
            } else if pencil.mass.is_some() {
                add_scaled(&-reach, &pencil.apply_mass(v), &mut y);
            } else {
                add_scaled(&-reach, v, &mut y);
            }
            for (z, &lift) in lifted.chunks(n).zip(&lifts) {
                add_scaled(&dot(z, v).times(lift), z, &mut y);
            }
            y.iter_mut().zip(v).for_each(|(y, v)| *y = v.times(limit) - &*y);
            y
        };
        bracket.is_below(limit, error / limit, &product, &workers).map(Some)
    }
}
