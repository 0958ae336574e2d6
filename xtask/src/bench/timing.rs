//! The outcome of timing a solver, and ratios of outcomes that may be only bounds.

use std::fmt::{self, Display};

use anyhow::Result;

/// So many runs at most, or else more while they take under a second in all: short runs vary most.
const MOST_RUNS: usize = 5;
const MOST_SHORT_RUNS: usize = 40;

#[derive(Clone, Debug)]
pub(super) enum Timing {
    Finished(Run),
    /// Stopped after this many seconds.
    Over(f64),
    /// No figure, for the reason given.
    Absent(&'static str),
}

#[derive(Clone, Debug)]
pub(super) struct Run {
    pub(super) seconds: f64,
    /// The peak resident memory of the whole process.
    pub(super) megabytes: f64,
    /// The peer's name, or the route that linspace reported.
    pub(super) solver: String,
}

impl Timing {
    pub(super) const NOT_RUN: Self = Self::Absent("–");

    /// The fastest of as many attempts as fit in `budget` seconds: at least one, at most five.
    pub(super) fn best_of(budget: f64, mut attempt: impl FnMut() -> Result<Self>) -> Result<Self> {
        let begun = std::time::Instant::now();
        let mut best = attempt()?;
        for done in 1..MOST_SHORT_RUNS {
            let with_another = begun.elapsed().as_secs_f64() * (done + 1) as f64 / done as f64;
            let budget = if done < MOST_RUNS { budget } else { budget.min(1.0) };
            if best.run().is_none() || with_another > budget {
                break;
            }
            best = best.faster(attempt()?);
        }
        Ok(best)
    }

    /// What is known of the lesser of two times.
    pub(super) fn faster(self, other: Self) -> Self {
        let rank = |timing: &Self| match timing {
            Self::Finished(run) => (0, run.seconds),
            Self::Over(seconds) => (1, *seconds),
            Self::Absent(_) => (2, 0.0),
        };
        if rank(&other) < rank(&self) { other } else { self }
    }

    pub(super) fn run(&self) -> Option<&Run> {
        if let Self::Finished(run) = self { Some(run) } else { None }
    }

    /// `factor` times the time taken, as a limit for a rival. Infinite if there is no such time.
    pub(super) fn cap(&self, factor: f64) -> f64 {
        self.run().map_or(f64::INFINITY, |run| factor * run.seconds)
    }

    /// The table cell, followed by who gave the figure.
    pub(super) fn with_solver(&self) -> String {
        self.run().map_or_else(|| self.to_string(), |run| format!("{self} {}", run.solver))
    }

    /// This time divided by another.
    pub(super) fn over(&self, other: &Self) -> Ratio {
        match (self, other) {
            (Self::Finished(top), Self::Finished(bottom)) => {
                Ratio::Is(top.seconds / bottom.seconds)
            }
            (Self::Over(top), Self::Finished(bottom)) => Ratio::Above(top / bottom.seconds),
            (Self::Finished(top), Self::Over(bottom)) => Ratio::Below(top.seconds / bottom),
            _ => Ratio::Unknown,
        }
    }

    /// This peak of memory divided by another.
    pub(super) fn memory_over(&self, other: &Self) -> Ratio {
        match (self.run(), other.run()) {
            (Some(top), Some(bottom)) if bottom.megabytes > 0.0 => {
                Ratio::Is(top.megabytes / bottom.megabytes)
            }
            _ => Ratio::Unknown,
        }
    }
}

impl Display for Timing {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Finished(run) => {
                write!(out, "{} s ({:.0} MB)", figure(run.seconds), run.megabytes)
            }
            Self::Over(seconds) => write!(out, "> {} s", figure(*seconds)),
            Self::Absent(reason) => out.write_str(reason),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Ratio {
    Is(f64),
    Above(f64),
    Below(f64),
    Unknown,
}

impl Ratio {
    pub(super) fn geometric_mean(ratios: &[Self]) -> Self {
        Self::combine(ratios, |values| {
            (values.iter().map(|x| x.ln()).sum::<f64>() / values.len() as f64).exp()
        })
    }

    pub(super) fn least(ratios: &[Self]) -> Self {
        Self::combine(ratios, |values| values.iter().copied().fold(f64::INFINITY, f64::min))
    }

    pub(super) fn greatest(ratios: &[Self]) -> Self {
        Self::combine(ratios, |values| values.iter().copied().fold(0.0, f64::max))
    }

    /// Applies an increasing function to both ends of the ranges that the ratios may lie in.
    fn combine(ratios: &[Self], function: fn(&[f64]) -> f64) -> Self {
        let ranges = ratios.iter().map(|&ratio| match ratio {
            Self::Is(value) => (value, value),
            Self::Above(value) => (value, f64::INFINITY),
            Self::Below(value) => (0.0, value),
            Self::Unknown => (0.0, f64::INFINITY),
        });
        let (lows, highs): (Vec<_>, Vec<_>) = ranges.unzip();
        match (function(&lows), function(&highs)) {
            _ if ratios.is_empty() => Self::Unknown,
            (low, high) if low.is_normal() && low == high => Self::Is(low),
            (low, _) if low.is_normal() => Self::Above(low),
            (_, high) if high.is_normal() => Self::Below(high),
            _ => Self::Unknown,
        }
    }
}

impl Display for Ratio {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Is(value) => write!(out, "{}×", figure(value)),
            Self::Above(value) => write!(out, "> {}×", figure(value)),
            Self::Below(value) => write!(out, "< {}×", figure(value)),
            Self::Unknown => out.write_str("–"),
        }
    }
}

/// Three significant digits, or more if the whole part has more.
pub(super) fn figure(value: f64) -> String {
    let decimals = (2.0 - value.log10().floor()).clamp(0.0, 6.0) as usize;
    format!("{value:.decimals$}")
}

#[cfg(test)]
mod tests {
    use super::Ratio::{Above, Below, Is, Unknown};
    use super::*;

    fn finished(seconds: f64) -> Timing {
        Timing::Finished(Run { seconds, megabytes: 1.0, solver: String::new() })
    }

    #[test]
    fn a_timeout_gives_only_a_bound() {
        let over = Timing::Over(30.0);
        let ratios = [
            finished(3.0).over(&finished(2.0)),
            over.over(&finished(2.0)),
            finished(3.0).over(&over),
            over.over(&over),
        ];
        assert_eq!(ratios.map(|ratio| ratio.to_string()), ["1.50×", "> 15.0×", "< 0.100×", "–"]);
    }

    #[test]
    fn summaries_claim_no_more_than_is_known() {
        for (ratios, mean, least) in [
            ([Is(2.0), Is(8.0)], "4.00×", "2.00×"),
            ([Is(2.0), Above(8.0)], "> 4.00×", "2.00×"),
            ([Above(2.0), Is(8.0)], "> 4.00×", "> 2.00×"),
            ([Is(2.0), Below(8.0)], "< 4.00×", "< 2.00×"),
            ([Above(2.0), Below(8.0)], "–", "< 8.00×"),
            ([Is(2.0), Unknown], "–", "< 2.00×"),
        ] {
            assert_eq!(Ratio::geometric_mean(&ratios).to_string(), mean);
            assert_eq!(Ratio::least(&ratios).to_string(), least);
        }
    }

    #[test]
    fn the_best_attempt_is_kept() {
        let mut attempts =
            [finished(3.0), finished(2.0), Timing::Over(1.0), finished(4.0), finished(5.0)]
                .into_iter();
        let best = Timing::best_of(f64::INFINITY, || Ok(attempts.next().unwrap_or(finished(6.0))))
            .unwrap();
        assert_eq!(best.to_string(), "2.00 s (1 MB)");
    }
}
