//! `--baseline`: the time of each command of linspace beside that of another binary.

use std::path::Path;
use std::process::Command;

use anyhow::Result;

use super::report::{Report, Table};
use super::timing::{Ratio, Run, Timing};
use crate::measure::measure;

/// The exit statuses that come with an answer: success, and a proof that there is no solution.
const ANSWERED: [i32; 2] = [0, 1];

/// One command, timed with both binaries.
pub(super) struct Comparison {
    pub(super) label: String,
    pub(super) ours: Timing,
    pub(super) baseline: Timing,
}

/// Runs the arguments of `command` once with another `program`. Its answer is not checked.
pub(super) fn rerun(
    program: &Path,
    command: &Command,
    limit: f64,
    directory: &Path,
) -> Result<Timing> {
    let (ended, megabytes) =
        measure(Command::new(program).args(command.get_args()), limit, directory)?;
    Ok(match ended.status {
        None => Timing::Over(limit),
        Some(status) if ANSWERED.contains(&status) => {
            Timing::Finished(Run { seconds: ended.seconds, megabytes, solver: ended.route() })
        }
        Some(_) => Timing::Absent("failed"),
    })
}

/// A table of the commands that either binary finished. The summary is over those that both did.
pub(super) fn report(comparisons: &[Comparison]) -> Report {
    const RATIO: &str = "linspace / baseline";
    let mut table = Table::default();
    let mut ratios = Vec::new();
    for Comparison { label, ours, baseline } in comparisons {
        if ours.run().or(baseline.run()).is_some() {
            let ratio = ours.over(baseline);
            table.row(label).cell("linspace", ours).cell("Baseline", baseline.with_solver());
            table.cell(RATIO, ratio);
            ratios.extend(matches!(ratio, Ratio::Is(_)).then_some(ratio));
        }
    }
    if !ratios.is_empty() {
        table.row("**Geometric mean**").cell(RATIO, Ratio::geometric_mean(&ratios));
        table.row("**Greatest**").cell(RATIO, Ratio::greatest(&ratios));
    }
    let mut report = Report::default();
    report.table("Beside the baseline. The summary is over the commands that both finish:", &table);
    report
}
