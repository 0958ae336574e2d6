//! When approximate eigenpairs are a proof of the whole spectrum.
//!
//! Let B be symmetric and v a unit vector with ‖B·v − θ·v‖ ≤ r. Then B has an eigenvalue within r
//! of θ, so n such intervals that are disjoint hold all its eigenvalues, one each and in order. And
//! (θᵢ − θⱼ)·vᵢᵀvⱼ is a difference of two products with residuals, so |vᵢᵀvⱼ| ≤ (rᵢ +
//! rⱼ)/|θᵢ − θⱼ|.
//!
//! B may be A plus a small random diagonal, which parts multiple eigenvalues. By Weyl's inequality
//! that moves no eigenvalue, and no residual, by more than its largest entry.

use verified_float::real::{self, Real};

/// An interval that holds an eigenvalue of B.
#[derive(Clone, Debug)]
pub(crate) struct Enclosure {
    pub(crate) centre: Real,
    pub(crate) log2_radius: f64,
}

impl Enclosure {
    /// The interval of a guess that proves nothing.
    pub(crate) const UNBOUNDED: Self = Self { centre: Real::ZERO, log2_radius: f64::INFINITY };
}

/// What is asked of each eigenpair of A, as logarithms.
#[derive(Clone, Copy)]
pub(crate) struct Tolerance {
    /// The error that any value may have, and the residual of any vector.
    pub(crate) log2_error: f64,
    /// A value θ > 0 may instead have this times √θ.
    pub(crate) log2_slope: f64,
    /// The product of two different vectors, if vectors are wanted.
    pub(crate) log2_overlap: Option<f64>,
}

impl Tolerance {
    pub(crate) fn absolute(log2_error: f64, log2_overlap: Option<f64>) -> Self {
        Self { log2_error, log2_slope: f64::NEG_INFINITY, log2_overlap }
    }

    /// For square roots within an error, since |√θ − √λ| is at most √|θ − λ| and |θ − λ|/√θ.
    pub(crate) fn for_roots(log2_error: f64) -> Self {
        Self { log2_error: 2.0 * log2_error, log2_slope: log2_error, log2_overlap: None }
    }

    /// Returns the tolerance for A over 2^`exponent`, which has norm at most one. No error above
    /// 2⁻⁴ is allowed.
    pub(crate) fn over(self, exponent: isize) -> Self {
        let log2_error = (self.log2_error - exponent as f64).min(-4.0);
        Self { log2_error, log2_slope: self.log2_slope - exponent as f64 / 2.0, ..self }
    }

    /// The perturbation is below 2 to this power, which is half of the error at most.
    pub(crate) fn perturbation(&self) -> isize {
        self.log2_error.floor() as isize - 1
    }

    /// log₂ of the radius that will do at `centre`, whatever the neighbours are.
    pub(crate) fn log2_radius(&self, centre: &Real) -> f64 {
        let log2_root =
            if *centre > Real::ZERO { real::log2(centre) / 2.0 } else { f64::NEG_INFINITY };
        self.log2_error.max(self.log2_slope + log2_root) - 1.0
    }

    /// Whether `enclosures`, which should ascend, prove what is asked of a matrix that has so many
    /// eigenvalues or clusters of them.
    pub(crate) fn is_met(&self, enclosures: &[Enclosure], count: usize) -> bool {
        let is_narrow = |(i, enclosure): (usize, &Enclosure)| {
            // A quarter of the gap is more than disjointness needs, and covers the logarithms.
            let log2_share = self.log2_overlap.map_or(0.0, |overlap| overlap.min(0.0)) - 2.0;
            let radius = enclosure.log2_radius;
            radius <= self.log2_radius(&enclosure.centre)
                && radius <= log2_gap(enclosures, i) + log2_share
        };
        enclosures.len() == count
            && enclosures.is_sorted_by(|a, b| a.centre < b.centre)
            && enclosures.iter().enumerate().all(is_narrow)
    }
}

/// log₂ of the distance from one centre to the nearest beside it.
pub(crate) fn log2_gap(enclosures: &[Enclosure], i: usize) -> f64 {
    let neighbours = [i.wrapping_sub(1), i + 1].into_iter().filter_map(|k| enclosures.get(k));
    neighbours
        .map(|other| real::log2(&(&other.centre - &enclosures[i].centre)))
        .fold(f64::INFINITY, f64::min)
}
