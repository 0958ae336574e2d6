//! An approximate solution of Â·x = R·c, made longer a digit at a time, with its exact residual.
//!
//! The approximation is X/2ˢ for an integer vector X, and the residual is r = 2ˢ·c − N·C·X. A step
//! takes any digit that the inner solver offers and updates r in integers, so nothing rests on
//! floating point. X is not kept here: each caller adds up the entries that it needs.

use dashu_int::IBig;
use matvec_core::Error;
use matvec_core::engine::Context;

use super::inner::{Inner, Residual};
use super::scaled::{exponent_above, power_of_two};
use super::system::{Step, System, level_of};

pub(super) struct Iteration<'a> {
    system: &'a dyn System,
    residual: Vec<IBig>,
    /// The exponent s.
    pub(super) depth: i64,
    /// ‖R·r‖∞ < 2^`level`; absent if r is zero.
    level: Option<i64>,
    /// The first value of [`Self::log2_residual`].
    start: i64,
    /// The last digit, below 2^(`width` + 1) in magnitude.
    pub(super) digits: Vec<i64>,
    pub(super) width: u32,
    /// X modulo 2⁶⁴.
    low_bits: Vec<i64>,
    solution: Vec<f64>,
    /// The scale of `solution`, if that holds what is left of the last solve.
    rest: Option<Offer>,
}

/// The inner solver offers to add its doubles times 2^(`origin` + `exponent`) to X.
struct Offer {
    /// The exponent by which its right-hand side was scaled.
    origin: i64,
    exponent: i64,
}

impl<'a> Iteration<'a> {
    /// The heap, if the level of the residual stays below `level` and the ρᵢ sum to `row_bits` and
    /// are at most `widest`.
    pub(super) fn bytes(n: usize, level: u64, row_bits: u64, widest: u64, threads: usize) -> usize {
        // A residual has ρᵢ bits, and those of its level. An integer may have a quarter to spare.
        let residuals = (row_bits + n as u64 * (level + 256)) / 6;
        n * (size_of::<IBig>() + 40)
            + residuals as usize
            + threads * 2 * (widest + level + 2048) as usize
    }

    /// Starts from X = 0, with cᵢ = `entry(i)`.
    pub(super) fn new(system: &'a dyn System, entry: impl FnMut(usize) -> IBig) -> Self {
        let n = system.order();
        let residual = Vec::from_iter((0..n).map(entry));
        let level =
            residual.iter().zip(system.row_exponents()).filter_map(|(r, &e)| level_of(r, e)).max();
        Self {
            system,
            residual,
            depth: 0,
            level,
            start: level.unwrap_or(0),
            digits: vec![0; n],
            width: system.digit_bits(),
            low_bits: vec![0; n],
            rest: None,
            solution: vec![0.0; n],
        }
    }

    /// An e with ‖R·c − Â·X/2ˢ‖∞ < 2ᵉ; absent if X/2ˢ is the solution.
    pub(super) fn log2_residual(&self) -> Option<i64> {
        self.level.map(|level| level - self.depth)
    }

    /// Returns whether the last solve had more digits than have been taken.
    pub(super) fn is_within_a_solve(&self) -> bool {
        self.rest.is_some()
    }

    /// Takes the next digit of the last solve, or else asks `inner` for a solution that gains
    /// `bits`. Returns nothing if it has none to offer.
    pub(super) fn step(
        &mut self,
        inner: &mut dyn Inner,
        bits: f64,
        context: &Context,
    ) -> Result<Option<Step>, Error> {
        let (system, Some(level)) = (self.system, self.level) else { return Ok(None) };
        let (Offer { origin, exponent }, work) = match self.rest.take() {
            Some(rest) => (rest, 0.0),
            None => {
                let b = Residual {
                    entries: &self.residual,
                    row_exponents: system.row_exponents(),
                    level,
                };
                let (exponent, work) = inner.solve(b, &mut self.solution, bits, context)?;
                (Offer { origin: level, exponent }, work)
            }
        };
        let largest = self.solution.iter().fold(0, |largest, x| x.abs().to_bits().max(largest));
        // An infinity or a NaN has the highest exponent, and zero the lowest.
        let own = exponent_above(f64::from_bits(largest));
        let range = inner.range_bits();
        if own.abs() > 1000
            || (exponent + own).abs() > range
            || level - self.depth > self.start + range
        {
            return Ok(None);
        }
        let factor = power_of_two(i64::from(self.width) - own);
        self.digits
            .iter_mut()
            .zip(&self.solution)
            .for_each(|(digit, x)| *digit = (x * factor) as i64);
        let place = exponent + own - i64::from(self.width);
        let unit = origin + place;
        let step = Step {
            deepen: (-unit).max(0) as usize,
            lift: unit.max(0) as usize,
            work: work + system.residual_work(),
        };
        self.snap(step);
        self.level = system.update(&mut self.residual, &self.digits, step, context)?;
        self.depth += step.deepen as i64;
        let origin = origin + step.deepen as i64;
        self.rest = inner
            .remainder(&self.digits, place, &mut self.solution)
            .map(|exponent| Offer { origin, exponent });
        context.advance(system.residual_work())?;
        Ok(Some(step))
    }

    /// If X is about to lie close to a multiple of a large power of two in every entry, moves it
    /// there. So a solution in integers or binary fractions leaves a residual of exactly zero.
    fn snap(&mut self, Step { deepen, lift, .. }: Step) {
        let shifted = |x: i64, bits: usize| if bits < 64 { x << bits } else { 0 };
        for (low, &digit) in self.low_bits.iter_mut().zip(&self.digits) {
            *low = shifted(*low, deepen).wrapping_add(shifted(digit, lift));
        }
        let (grid, near) = (self.width - 7, 1 << (self.width - 17));
        let offset = |low: i64| low << (64 - grid) >> (64 - grid);
        if lift == 0 && self.low_bits.iter().all(|&low| offset(low).abs() < near) {
            for (low, digit) in self.low_bits.iter_mut().zip(&mut self.digits) {
                *digit -= offset(*low);
                *low = low.wrapping_sub(offset(*low));
            }
        }
    }
}
