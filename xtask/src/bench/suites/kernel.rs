//! The sparse product of `ff-lanes`, timed by Criterion, beside `benches/peers/roofline.c`.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use tempfile::TempDir;

use crate::bench::peers::Driver;
use crate::bench::report::{Report, Table};
use crate::bench::sweep::Sweep;
use crate::bench::timing::figure;
use crate::{process, project};

const ENTRIES_PER_ROW: usize = 10;

pub(super) fn run(sweep: &Sweep) -> Result<Report> {
    let mut table = Table::default();
    for n in [2000, 10000] {
        let name = format!("product {n}");
        if !sweep.selects(&name, n) {
            continue;
        }
        // The two take turns, so that a busy spell cannot fall on one alone.
        let (mut ours, mut roofline) = (f64::INFINITY, f64::INFINITY);
        for _ in 0..sweep.choose(5, 1) {
            ours = ours.min(criterion_nanoseconds(sweep, n)?);
            if let Some(mut command) = sweep.drivers.command(Driver::Roofline) {
                roofline = roofline
                    .min(1e9 * process::output(command.arg(n.to_string()))?.parse::<f64>()?);
            }
        }
        let per_entry =
            |nanoseconds| format!("{} ns", figure(nanoseconds / (n * ENTRIES_PER_ROW) as f64));
        eprintln!("{name}: {}", per_entry(ours));
        table.row(name).cell("linspace", per_entry(ours));
        if roofline.is_finite() {
            table.cell("Roofline", per_entry(roofline));
            table.cell("Share of its speed", format!("{:.0}%", 100.0 * roofline / ours));
        }
    }
    let mut report = Report::default();
    report.table(
        "One sparse product modulo eight primes on one core, per stored entry, with ten entries a \
         row:",
        &table,
    );
    Ok(report)
}

/// Criterion's median time for one product.
fn criterion_nanoseconds(sweep: &Sweep, n: usize) -> Result<f64> {
    let id = format!("product/narrow/{n}");
    let home = TempDir::new_in(sweep.scratch())?;
    let mut command = project::cargo();
    command.args([
        "bench",
        "--quiet",
        "--package",
        "ff-lanes",
        "--bench",
        "kernels",
        "--",
        &id,
        "--exact",
    ]);
    command.args(["--noplot", "--warm-up-time=0.2", "--measurement-time=0.5", "--nresamples=2000"]);
    process::output(command.env("CRITERION_HOME", home.path()))?;
    median_in(&home.path().join(&id))
        .with_context(|| format!("reading Criterion's result for {id}"))
}

fn median_in(directory: &Path) -> Result<f64> {
    let text = fs::read_to_string(directory.join("new/estimates.json"))?;
    let estimates: serde_json::Value = serde_json::from_str(&text)?;
    estimates["median"]["point_estimate"].as_f64().context("it has no median")
}
