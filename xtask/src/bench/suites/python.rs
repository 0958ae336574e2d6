//! The Python package's own costs, as `benches/crossing.py` measures them on a release build.

use std::process::Command;

use anyhow::Result;

use crate::bench::report::Report;
use crate::bench::sweep::Sweep;
use crate::{process, project};

pub(super) fn run(sweep: &Sweep) -> Result<Report> {
    let mut report = Report::default();
    let entries = sweep.choose(1_000_000, 10_000);
    if !sweep.selects("python", entries / 10) {
        return Ok(report);
    }
    let site = sweep.scratch().join("site");
    let mut install = Command::new("python3");
    install.args(["-m", "pip", "install", "--no-deps", "--target"]).arg(&site).arg(project::root());
    process::output(&mut install)?;

    let mut script = Command::new("python3");
    script.arg(project::root().join("benches/crossing.py")).arg(entries.to_string());
    report.paragraph(&process::output(script.env("PYTHONPATH", site))?);
    Ok(report)
}
