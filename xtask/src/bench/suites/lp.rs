//! Linear programs: exact optima beside QSopt_ex, and the route in linear space.

use std::process::Command;

use anyhow::Result;

use crate::bench::report::{Report, Table};
use crate::bench::sweep::Sweep;
use crate::bench::timing::Timing;
use crate::corpus::optima::{self, Published};

const LINEAR: &str = "--method wiedemann --memory linear";
/// The route in linear space is timed on the feasible programs with files up to this size.
const SMALL_BYTES: u64 = 25_000;

pub(super) fn run(sweep: &Sweep) -> Result<Report> {
    let version = Command::new("esolver").arg("-v").output().ok().and_then(|output| {
        let text = String::from_utf8([output.stdout, output.stderr].concat()).ok()?;
        Some(text.lines().find_map(|line| line.strip_prefix("Using "))?.to_owned())
    });
    sweep.remark(version.clone().unwrap_or("QSopt_ex is not installed".into()) + ".");

    let mut table = Table::default();
    for program in optima::list(sweep.data()?)? {
        if !sweep.selects(&program.name, 0) {
            continue;
        }
        let ours = linspace(sweep, &program, "--exact", None)?;
        let theirs = if version.is_some() { qsopt(sweep, &program)? } else { Timing::NOT_RUN };
        table.row(&program.name).cell("Status", &program.status).cell("`--exact`", &ours);
        table.cell("QSopt_ex", &theirs).cell("linspace / QSopt_ex", ours.over(&theirs));
        if program.exit_status() == 0 && program.path.metadata()?.len() <= SMALL_BYTES {
            table.cell(&format!("`{LINEAR}`"), linspace(sweep, &program, LINEAR, Some(17))?);
        }
    }
    let mut report = Report::default();
    report.table(
        "`lp` beside `esolver`, the exact simplex method of QSopt_ex, each as a whole process. \
         Every status and optimum of linspace is checked against the published one:",
        &table,
    );
    Ok(report)
}

fn linspace(
    sweep: &Sweep,
    program: &Published,
    flags: &str,
    digits: Option<usize>,
) -> Result<Timing> {
    let (mut command, source) = (sweep.linspace()?, format!("{}, {flags}", program.name));
    command.arg("lp").arg(&program.path).args(flags.split(' '));
    let (timing, printed) = sweep.time(&source, &command, program.exit_status())?;
    if let (Some(_), Err(error)) = (timing.run(), program.check(&printed, digits)) {
        sweep.fault(format!("{source}: {error:#}"));
    }
    Ok(timing)
}

fn qsopt(sweep: &Sweep, program: &Published) -> Result<Timing> {
    let (mut command, solution) = (Command::new("esolver"), sweep.scratch().join("solution"));
    command.arg("-O").arg(&solution).arg(&program.path);
    Ok(match sweep.time(&format!("{}, QSopt_ex", program.name), &command, 0) {
        Ok((timing, _))
            if std::fs::read_to_string(solution)?.to_lowercase().contains(&program.status) =>
        {
            timing
        }
        Ok(_) => Timing::Absent("another status"),
        Err(_) => Timing::Absent("failed"),
    })
}
