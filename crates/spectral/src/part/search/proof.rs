//! The proof at a cut: enclosures of so many eigenvalues, and a count that leaves room for no
//! other.

use super::Search;
use crate::dense::Refinement;
use crate::operand::{Spectrum, SymmetricOperand, Vectors};
use crate::part::count::Claim;
use crate::part::pencil::Pencil;
use crate::part::polish::{Enclosed, Polisher};
use crate::part::subspace::Cut;
use crate::products::DOUBLE_BITS;
use matvec_core::Error;
use matvec_core::engine::Held;
use verified_float::float::dot_roundings;
use verified_float::real::{self, Real};
use verified_float::{DoubleDouble, FixedFloat, Float, Wide};

/// The eigenvalues that were proven, ascending, with their indices among the enclosed pairs.
pub(super) struct Found<'a> {
    values: Vec<(Real, usize)>,
    enclosed: Enclosed,
    _held: Held<'a>,
}

impl Spectrum for Found<'_> {
    fn values(&self) -> Vec<Real> {
        self.values.iter().map(|own| own.0.clone()).collect()
    }

    fn vectors(&self, indices: Vec<usize>) -> Vectors<'_> {
        Box::new(indices.into_iter().map(|k| Ok((self.enclosed.vector)(self.values[k].1))))
    }
}

/// Returns about the bytes that the proof in doubles takes beside a subspace of this `size`.
pub(super) fn proof_bytes(operand: &SymmetricOperand<'_>, size: usize) -> usize {
    let own = operand.length().saturating_mul(20 * size + 160);
    own.saturating_add(
        Pencil::<f64>::bytes(operand, DOUBLE_BITS, 1) + Refinement::bytes(size, 2 * DOUBLE_BITS, 1),
    )
}

impl<'a> Search<'a> {
    /// Tries the proof, and again without the factors if it does not fit beside them.
    pub(super) fn prove_within_budget(&mut self, cut: Cut) -> Result<Option<Found<'a>>, Error> {
        match self.prove(cut) {
            Err(Error::OverBudget { .. }) if self.shifts.is_some() || self.reserve.is_some() => {
                let window = self.window;
                self.drop_factors();
                if window.centre == self.window.centre { self.prove(cut) } else { Ok(None) }
            }
            outcome => outcome,
        }
    }

    /// Returns the wanted eigenvalues, if they can be enclosed and counted at this `cut`.
    fn prove(&mut self, cut: Cut) -> Result<Option<Found<'a>>, Error> {
        let (n, window) = (self.pencil.order, self.window);
        let (count, log2_gap) = match cut {
            Cut::Gap { count, gap, .. } => (count, gap.log2()),
            Cut::WithinCluster => (window.count, self.log2_allowed(window.count)),
        };
        let log2_allowed = self.log2_allowed(count);
        let (enclosed, held) =
            self.enclose(count, log2_allowed.min(log2_gap - 4.0) - self.extra_bits)?;
        let bits = (self.given.log2_spread() - enclosed.log2_radius.max(log2_allowed - 200.0))
            .max(0.0) as usize
            + 64;
        let long = |value: f64| Real::from_real(&real::from_double(value), bits);
        let key = |value: &Real| {
            window
                .centre
                .map_or(value.clone(), |centre| (long(centre) - value).max(value - long(centre)))
        };
        let mut keys = Vec::from_iter(enclosed.values.iter().map(key));
        keys.sort();

        // The claim is that only the first `below` keys lie below the reach.
        let (below, reach, clearance) = match cut {
            Cut::Gap { edge, gap, .. } => (count, long(edge) + long(gap / 8.0), gap * 0.875),
            Cut::WithinCluster => widest_gap_below_last(&keys, log2_allowed, bits),
        };
        let is_inside =
            |key: &Real| *key < reach && real::log2(&(&reach - key)) > enclosed.log2_radius + 0.01;
        let is_covered = window.limit == f64::NEG_INFINITY || long(window.limit) < reach;
        // The radius that is allowed came from the guesses, and half of it is spare.
        let signed = |value: &Real| if self.pencil.is_negated { -value } else { value.clone() };
        let is_allowed = |value| self.tolerance.log2_radius(&signed(value)) >= log2_allowed - 0.5;
        if !is_covered
            || !enclosed.values.iter().all(is_allowed)
            || !keys[..below].iter().all(is_inside)
        {
            return Ok(None);
        }
        let is_trivial =
            self.given.form.is_gram() && !self.pencil.is_negated && reach <= Real::ZERO;
        let shift = self.shifted.take().map(|own| own.shift);
        let found = self.subspace.first(below, n);
        let claim = Claim {
            operand: &self.operand,
            is_negated: self.pencil.is_negated,
            window,
            found,
            reach,
            clearance,
        };
        let is_complete = is_trivial
            || match self
                .shifts
                .as_ref()
                .map(|shifts| claim.by_inertia(shifts))
                .transpose()?
                .flatten()
            {
                Some(verdict) => verdict,
                None => claim.by_products(self.ends)?,
            };
        if !is_complete {
            drop((enclosed, held));
            self.shifted = shift.map(|shift| self.factor(shift)).transpose()?.flatten();
            return Ok(None);
        }
        let mut values = Vec::from_iter(enclosed.values.iter().map(signed).zip(0..));
        values.sort();
        Ok(Some(Found { values, enclosed, _held: held }))
    }

    /// Encloses the first `count` pairs within a radius, in the shortest numbers that can.
    fn enclose(&self, count: usize, log2_radius: f64) -> Result<(Enclosed, Held<'a>), Error> {
        let pairs = self.subspace.pairs.iter().zip(&self.subspace.values).take(count);
        let (length, value) = pairs.fold((1f64, 0f64), |most, (pair, value)| {
            (most.0.max(pair.length), most.1.max(value.abs()))
        });
        let log2_units = self.pencil.log2_rounding() + DOUBLE_BITS as f64;
        let log2_count = (count.max(1) as f64).log2();
        let for_radius = log2_units
            + (length * (1.0 + value)).log2()
            + (self.given.log2_spread() + log2_count) / 2.0
            - log2_radius;
        let log2_overlap = self.tolerance.log2_overlap.unwrap_or(0.0).min(-4.0 - log2_count);
        let for_overlap = log2_units.max((dot_roundings(self.pencil.order) as f64).log2() + 1.0)
            + 2.0 * length.log2()
            - log2_overlap;
        let goal = (count, log2_radius, log2_overlap);
        match (for_radius.max(for_overlap) + 3.0) as usize {
            ..=53 => self.enclose_in::<f64>(DOUBLE_BITS, goal),
            54..=103 => self.enclose_in::<DoubleDouble>(DoubleDouble::BITS, goal),
            bits if bits <= Wide::<4>::BITS => self.enclose_in::<Wide<4>>(Wide::<4>::BITS, goal),
            bits => self.enclose_in::<Real>(bits + 8, goal),
        }
    }

    fn enclose_in<T: Float + 'static>(
        &self,
        bits: usize,
        (count, log2_radius, log2_overlap): (usize, f64, f64),
    ) -> Result<(Enclosed, Held<'a>), Error> {
        let (operand, n) = (&self.operand, self.pencil.order);
        // The vectors are kept, and one of them is on its way out in three forms.
        let kept = count * n * T::bytes(bits) + 3 * operand.length() * Real::bytes(bits);
        let bytes = |threads: usize| {
            let own =
                count * n * T::bytes(bits).max(16) + Refinement::bytes(count, 2 * bits, threads);
            kept + own
                + Pencil::<T>::bytes(operand, bits, threads)
                + threads * 2 * n * T::bytes(bits)
        };
        let workers = operand.claim(bits, bytes)?;
        let polisher = Polisher {
            pencil: Pencil::<T>::new(self.given, self.pencil.is_negated, bits),
            filter: &self.filter(self.subspace.first(count, n), count),
            bits,
            log2_spread: self.given.log2_spread(),
            log2_radius,
            log2_overlap,
            context: if workers.threads() < self.workers.threads() {
                &workers
            } else {
                &self.workers
            },
        };
        let enclosed = polisher.run(2 * self.degree)?;
        drop(polisher);
        drop(workers);
        Ok((enclosed, self.given.context.hold(kept)))
    }
}

/// Returns a reach in the widest gap among the ascending `keys` that is less than 2^`log2_allowed`
/// below the last, with the number of keys below it and its clearance.
///
/// The eigenvalues in the other places are then at least the reach, and at most their enclosures
/// allow. So each is as near to its key as is asked.
fn widest_gap_below_last(keys: &[Real], log2_allowed: f64, bits: usize) -> (usize, Real, f64) {
    let lowest =
        Real::from_real(&keys[keys.len() - 1], bits) - (Real::ONE << log2_allowed.floor() as isize);
    let start = |k: usize| {
        k.checked_sub(1).map_or(&lowest, |earlier| (&keys[earlier]).max(&lowest)).clone()
    };
    let below = (0..keys.len()).max_by_key(|&k| &keys[k] - start(k)).unwrap_or(0);
    let gap = Real::from_real(&keys[below], bits) - start(below);
    (below, start(below) + (gap.clone() >> 2), 0.5 * gap.leading())
}
