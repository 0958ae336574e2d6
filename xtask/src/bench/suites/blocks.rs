//! Block projections beside FLINT, the trade of memory for time, and Smith forms.

use anyhow::{Result, ensure};
use workloads::Family;

use crate::bench::case::{Case, Question};
use crate::bench::peers::{Driver, Peer};
use crate::bench::plot::{Plot, exponent};
use crate::bench::report::{Report, Table};
use crate::bench::sweep::Sweep;
use crate::bench::timing::Timing;
use crate::system::System;
use crate::workload;

const BUDGETS: [&str; 5] = ["linear", "32M", "64M", "256M", "1G"];
const AMPLE: &str = "--method block --memory 8G";
/// FLINT is stopped a little beyond these multiples of our time: for the Markov chain, and for a
/// determinant.
const MULTIPLES: [f64; 2] = [15.0, 30.0];
const MARGIN: f64 = 1.05;

pub(super) fn run(sweep: &Sweep) -> Result<Report> {
    let (mut report, mut table, n) = (Report::default(), Table::default(), sweep.choose(4000, 300));
    let mut beside = |name: String, ours: Timing, flint: Timing| {
        table.row(name).cell("linspace", ours.with_solver()).cell("FLINT", &flint);
        table.cell("FLINT / linspace", flint.over(&ours));
    };
    if let Some(mut case) = sweep.generate(Family::Random, n)? {
        let (ours, flint) = trade(&mut case, &mut report)?;
        beside(format!("{}, `solve --exact --memory 256M`", case.name), ours, flint);
        let ours = case.linspace(Question::Determinant, "")?;
        let flint = case.peer_within(Peer::FLINT_DET, ours.cap(MARGIN * MULTIPLES[1]))?;
        beside(format!("{}, `det`", case.name), ours, flint);
    }
    if let Some(mut case) = sweep.generate(Family::Escape, n)? {
        let ours = case.linspace(Question::DEFAULT, "")?;
        let flint = case.peer_within(Peer::FLINT, ours.cap(MARGIN * MULTIPLES[0]))?;
        beside(format!("{}, `solve`", case.name), ours, flint);
    }
    let caption = format!(
        "Beside FLINT, which is stopped once it has taken {} times as long on `det`, and {} times \
         on `escape`:",
        MULTIPLES[1], MULTIPLES[0]
    );
    report.table(&caption, &table);
    report.table(&format!("`solve {AMPLE}` to 17 digits:"), &growth(sweep)?);
    report.table("`smith`, with every invariant factor compared:", &smith_forms(sweep)?);
    Ok(report)
}

/// Adds the table and the plot of time against memory. Returns our time in 256M, and FLINT's.
fn trade(case: &mut Case, report: &mut Report) -> Result<(Timing, Timing)> {
    let (mut table, mut ours) = (Table::default(), Vec::new());
    for budget in BUDGETS {
        let timing = case.linspace(Question::Exact, &format!("--memory {budget}"))?;
        table.row(format!("linspace, `--memory {budget}`")).cell(&case.name, timing.with_solver());
        ours.push(timing);
    }
    let flint = case.peer(Peer::FLINT)?;
    let (usual, mut lines) =
        (ours[3].clone(), vec![("linspace", ours), ("FLINT", vec![flint.clone()])]);
    for peer in [Peer::LINBOX_DENSE, Peer::IML] {
        lines.push((peer.name, vec![case.peer(peer)?]));
    }
    for (name, timings) in &lines[1..] {
        table.row(name).cell(&case.name, &timings[0]);
    }
    report.table(
        "`solve --exact` within each budget, printing included, beside the dense peers:",
        &table,
    );
    report.plot(Plot::trade("time-memory.svg", &format!("exact solve, {}", case.name), &lines));
    Ok((usual, flint))
}

fn growth(sweep: &Sweep) -> Result<Table> {
    let (mut table, mut points) = (Table::default(), Vec::new());
    for n in sweep.choose([2000, 4000, 8000, 16_000], [200, 400, 800, 1600]) {
        let Some(mut case) = sweep.generate(Family::Random, n)? else { continue };
        let timing = case.linspace(Question::DEFAULT, AMPLE)?;
        // No peer reaches these orders. Refinement, which shares no route with it, checks the
        // digits.
        case.linspace_within(Question::DEFAULT, "--method refine --memory 8G", timing.cap(1.0))?;
        points.extend(timing.run().map(|run| (n, run.seconds)));
        table.row(&case.name).cell("linspace", timing);
    }
    if let Some(exponent) = exponent(&points) {
        table.row("**Fitted exponent**").cell("linspace", format!("{exponent:.2}"));
    }
    Ok(table)
}

fn smith_forms(sweep: &Sweep) -> Result<Table> {
    let mut table = Table::default();
    for (family, n) in
        [(Family::Random, sweep.choose(100, 30)), (Family::Grid, sweep.choose(144, 36))]
    {
        let name = format!("{} {n}", family.name());
        if !sweep.selects(&name, n) {
            continue;
        }
        let files = System::from(family.generate(n, workload::SEED))
            .write(&sweep.scratch().join("smith"))?;
        let (ours, printed) =
            sweep.time(&name, sweep.linspace()?.arg("smith").arg(&files.matrix), 0)?;
        let (flint, theirs) =
            sweep.time_driver_text(Driver::Flint, "smith", [&files.matrix; 2], 0)?;
        ensure!(flint.run().is_none() || printed == theirs, "{name}: FLINT has another Smith form");
        table
            .row(name)
            .cell("linspace", &ours)
            .cell("FLINT", &flint)
            .cell("FLINT / linspace", flint.over(&ours));
    }
    Ok(table)
}
