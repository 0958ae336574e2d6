//! The ratio test in two passes (Harris, "Pivot Selection Methods of the Devex LP Code"), which
//! serves the primal and the dual method.

use crate::lp::vertex::scalar::Scalar;

/// Something that limits a step: it has a `slack` that the step uses up at a positive `rate`.
#[derive(Clone, Copy)]
pub(super) struct Breakpoint<T> {
    /// A position in the primal method, and a quantity in the dual.
    pub(super) index: usize,
    pub(super) slack: T,
    pub(super) rate: T,
}

impl<T: Scalar> Breakpoint<T> {
    /// Returns the step at which the slack is used up.
    pub(super) fn step(&self) -> T {
        self.slack.at_least(T::ZERO) / &self.rate
    }
}

/// Returns the longest step that overdraws no slack by more than the tolerance, with the place of
/// the point that ends it, unless all allow `reach`.
pub(super) fn longest_step<'a, T: Scalar>(
    points: impl Iterator<Item = &'a Breakpoint<T>>,
    reach: T,
) -> Option<(T, usize)> {
    let (mut limit, mut blocking) = (reach, None);
    for (place, point) in points.enumerate() {
        let allowed = (point.slack + &T::feasibility()).at_least(T::ZERO);
        if allowed < limit * &point.rate {
            (limit, blocking) = (allowed / &point.rate, Some(place));
        }
    }
    blocking.map(|place| (limit, place))
}

/// Returns the place of the point with the highest rate among those that end a step first, to
/// within the tolerance, unless all allow `reach`.
pub(super) fn harris<T: Scalar>(points: &[Breakpoint<T>], reach: T) -> Option<usize> {
    let (limit, mut best) = longest_step(points.iter(), reach)?;
    for (place, point) in points.iter().enumerate() {
        if point.rate > points[best].rate && point.slack <= limit * &point.rate {
            best = place;
        }
    }
    Some(best)
}
