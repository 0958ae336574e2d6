//! The time of linspace and the correct digits of SciPy, as the condition number grows.

use anyhow::Result;
use workloads::NearlySingular;

use crate::bench::decimal_case::{DecimalCase, USUAL_LIMIT};
use crate::bench::plot::Plot;
use crate::bench::report::{Report, Table};
use crate::bench::sweep::Sweep;
use crate::workload::SEED;

/// The decimal logarithms of the condition numbers.
const LOG_CONDITIONS: [usize; 8] = [2, 8, 14, 20, 50, 100, 200, 300];

pub(super) fn run(sweep: &Sweep) -> Result<Report> {
    let side = sweep.choose(100, 12);
    let mut table = Table::default();
    let mut plot = Plot::seconds_against(
        "log₁₀ of the condition number",
        "conditioning.svg",
        &format!("solve, n = {}, with SciPy's correct digits", side * side),
    );
    for kind in NearlySingular::ALL {
        for log_condition in LOG_CONDITIONS {
            let name = format!("{} 1e{log_condition}", kind.name());
            let generate = || kind.generate(side, log_condition, SEED);
            let Some(case) = DecimalCase::new(sweep, name, USUAL_LIMIT, generate)? else {
                continue;
            };
            let ours = case.linspace("solve")?;
            let scipy = case.scipy("solve")?;
            let digits = scipy.accuracy(&ours).map(|accuracy| accuracy.worst);
            table.row(&case.name).cell("linspace, 17 digits", ours.timing.with_solver());
            table.cell("SciPy", &scipy.timing).optional_cell("SciPy's digits", digits);
            table.cell("Time / SciPy's", ours.timing.over(&scipy.timing));

            let across = log_condition as f64;
            plot.add_time(&format!("linspace, {}", kind.name()), across, &ours.timing, None);
            if kind == NearlySingular::Signed {
                let note = digits.map(|digits| digits.to_string());
                plot.add_time("SciPy, signed", across, &scipy.timing, note);
            }
        }
    }

    let caption = format!(
        "`solve` with default options beside SciPy's `spsolve`, at order {}. Each matrix is a \
        singular grid operator plus a small multiple of the identity, in exact decimals, and its \
        condition number is within a factor of two of that in its name. `signed` has a null vector \
        of mixed signs and is no M-matrix, whatever signs its rows and columns are given; `leaky` \
        is one. SciPy rounds the entries to `f64`, and its digits are those of its worst entry:",
        side * side
    );
    let mut report = Report::default();
    report.table(&caption, &table);
    report.plot(plot);
    Ok(report)
}
