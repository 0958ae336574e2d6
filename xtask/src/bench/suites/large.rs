//! Systems beyond the exact peers: a large grid, a black box, and one entry of Trefethen's system.

use std::process::Command;

use anyhow::{Result, bail};
use dashu_int::ops::UnsignedAbs;
use workloads::Family;

use crate::bench::answers::Answer;
use crate::bench::case::{Case, Question};
use crate::bench::peers::Peer;
use crate::bench::report::{Report, Table};
use crate::bench::sweep::Sweep;
use crate::bench::timing::figure;
use crate::corpus::spectra::parse_all;
use crate::project;

const LINEAR: &str = "--memory linear";

/// Problem 7 of the SIAM 100-digit challenge asks for the first entry at this order.
const CHALLENGE_ORDER: usize = 20000;
/// Its published first 50 digits.
const CHALLENGE_VALUE: &str = "0.72507834626840116746868771925116096886918059447950";
/// The published length of its numerator, and of its denominator.
const CHALLENGE_DIGITS: usize = 97389;

pub(super) fn run(sweep: &Sweep) -> Result<Report> {
    let mut report = Report::default();
    if let Some(case) = sweep.generate(Family::Grid, sweep.choose(1_000_000, 900))? {
        let caption = format!(
            "`solve {LINEAR}` to 17 guaranteed digits, beside conjugate gradients in `f64` to a \
             residual of 1e-12:"
        );
        report.table(&caption, &grid(case)?);
    }
    if let Some(case) = sweep.generate(Family::Trefethen, sweep.choose(CHALLENGE_ORDER, 300))? {
        report.table(
            &format!("`solve --entries 1 {LINEAR}`:"),
            &trefethen(sweep, case.first_entry_only())?,
        );
    }
    let side = sweep.choose(316, 60);
    if sweep.selects("stencil", side * side) {
        let caption = "The five-point Laplacian to 17 digits in linear space, as the time of the \
                       call. It is solved by conjugate gradients in each case. The plain black box \
                       has only products modulo a prime:";
        report.table(caption, &stencil(sweep, side)?);
    }
    Ok(report)
}

/// Runs the example that solves one system stored and as two black boxes, and compares the answers.
fn stencil(sweep: &Sweep, side: usize) -> Result<Table> {
    let name = format!("stencil {}", side * side);
    let mut example = Command::new(project::example("linspace-solve", "stencil")?);
    let (_, printed) = sweep.time(&name, example.arg(side.to_string()), 0)?;
    let seconds = parse_all(printed.lines().filter_map(|line| line.split(' ').next()))?;
    let [stored, plain, with_doubles] = seconds[..] else { bail!("{name} did not finish") };
    let beside = |own: f64| format!("{} s, {}× stored", figure(own), figure(own / stored));
    let mut table = Table::default();
    table.row(name).cell("Stored", format!("{} s", figure(stored)));
    table.cell("Black box", beside(plain)).cell("With `apply_in_doubles`", beside(with_doubles));
    Ok(table)
}

fn grid(mut case: Case) -> Result<Table> {
    let ours = case.linspace(Question::DEFAULT, LINEAR)?;
    let scipy = case.peer(Peer::SCIPY_CG)?;
    let mut table = Table::default();
    table.row(&case.name).cell("linspace", ours.with_solver()).cell("SciPy CG", &scipy);
    table.cell("linspace / SciPy", ours.over(&scipy));
    Ok(table)
}

fn trefethen(sweep: &Sweep, mut case: Case) -> Result<Table> {
    let is_challenge = case.n == CHALLENGE_ORDER;
    if is_challenge {
        let values = vec![CHALLENGE_VALUE.parse()?];
        case.solutions.add(Answer { source: "the literature".into(), values, digits: Some(50) })?;
    } else {
        case.peer(Peer::FLINT)?;
    }

    let mut table = Table::default();
    table.row(&case.name);
    table.cell("`--digits 100`", case.linspace(Question::Digits(100), LINEAR)?.with_solver());
    let exact = case.linspace(Question::Exact, LINEAR)?;
    table.cell("`--exact`", exact.with_solver());
    if let (Some(_), Some(entry)) = (exact.run(), case.solutions.latest().first()) {
        let lengths = [&(&entry.numerator).unsigned_abs(), &entry.denominator]
            .map(|part| part.to_string().len());
        table.cell("Digits above / below the line", format!("{} / {}", lengths[0], lengths[1]));
        if is_challenge && lengths != [CHALLENGE_DIGITS; 2] {
            sweep.fault(format!(
                "{}: the fraction should have {CHALLENGE_DIGITS} digits",
                case.name
            ));
        }
    }
    Ok(table)
}
