//! Toeplitz and Hilbert systems beside FLINT, and the growth of the time from defining vectors.

use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};
use dashu_int::{IBig, UBig};
use workloads::Family;

use crate::bench::case::{Case, Question};
use crate::bench::peers::Peer;
use crate::bench::plot::exponent;
use crate::bench::report::{Report, Table};
use crate::bench::sweep::Sweep;
use crate::bench::timing::Timing;
use crate::corpus::spectra::parse_all;
use crate::fraction::{Fraction, common_denominator};
use crate::system::{Files, System};
use crate::workload;

/// FLINT is stopped a little beyond these multiples of our time: for 17 digits, for fractions, and
/// for a determinant.
const MULTIPLES: [f64; 3] = [30.0, 10.0, 30.0];
const MARGIN: f64 = 1.05;
/// On the Hilbert system it is stopped after so many seconds.
const HILBERT_SECONDS: f64 = 40.0;

pub(super) fn run(sweep: &Sweep) -> Result<Report> {
    let mut report = Report::default();
    if let Some(case) = sweep.generate(Family::Toeplitz, sweep.choose(4000, 200))? {
        let caption = format!(
            "A file of all the entries, with default options. FLINT is stopped once it has taken \
             {} times as long, or {} times as long as `--exact` if that is later:",
            MULTIPLES[0], MULTIPLES[1]
        );
        report.table(&caption, &stored(case)?);
    }

    let (mut table, mut points) = (Table::default(), Vec::new());
    let largest = sweep.choose(50_000, 1600);
    for n in (0..5).rev().map(|halvings| largest >> halvings) {
        if sweep.selects(&format!("vectors {n}"), n) {
            let timing = from_vectors(sweep, n)?;
            points.extend(timing.run().map(|run| (n, run.seconds)));
            table.row(format!("toeplitz {n}")).cell("linspace", timing);
        }
    }
    if let Some(exponent) = exponent(&points) {
        table.row("**Fitted exponent**").cell("linspace", format!("{exponent:.2}"));
    }
    report.table("`solve toeplitz:COLUMN,ROW b` to 17 digits, within the default budget:", &table);

    let n = sweep.choose(1000, 60);
    if sweep.selects(&format!("hilbert {n}"), n) {
        report.table(
            "`solve --exact` with b all ones. FLINT has the rows cleared of denominators:",
            &hilbert(sweep, n)?,
        );
    }
    Ok(report)
}

fn stored(mut case: Case) -> Result<Table> {
    let questions = [
        ("17 digits", Question::DEFAULT),
        ("exact", Question::Exact),
        ("det", Question::Determinant),
    ];
    let ours: Vec<_> = questions
        .iter()
        .map(|(_, question)| case.linspace(*question, ""))
        .collect::<Result<_>>()?;
    let cap = |k: usize| ours[k].cap(MARGIN * MULTIPLES[k]);
    let solve = case.peer_within(Peer::FLINT, cap(0).max(cap(1)))?;
    let determinant = case.peer_within(Peer::FLINT_DET, cap(2))?;
    let mut table = Table::default();
    for (((label, _), ours), flint) in
        questions.iter().zip(&ours).zip([&solve, &solve, &determinant])
    {
        table.row(format!("{}, {label}", case.name)).cell("linspace", ours.with_solver());
        table.cell("FLINT", flint).cell("FLINT / linspace", flint.over(ours));
    }
    Ok(table)
}

fn write_lines(path: &Path, values: impl Iterator<Item: std::fmt::Display>) -> Result<()> {
    Ok(fs::write(path, String::from_iter(values.map(|value| format!("{value}\n"))))?)
}

/// No peer reaches these orders, so the answer is checked by its residual in some of the rows.
fn from_vectors(sweep: &Sweep, n: usize) -> Result<Timing> {
    // That family's right-hand side is uniform in [−100, 100], as the entries of `toeplitz` are.
    let values = Family::Random.generate(3 * n, workload::SEED).rhs;
    let (diagonals, b) = (&values[..2 * n - 1], &values[2 * n..]);
    let [column, row, rhs] = ["column", "row", "b"].map(|name| sweep.scratch().join(name));
    write_lines(&column, diagonals[n - 1..].iter())?;
    write_lines(&row, diagonals[..n].iter().rev())?;
    write_lines(&rhs, b.iter())?;

    let mut command = sweep.linspace()?;
    command.arg("solve").arg(format!("toeplitz:{},{}", column.display(), row.display())).arg(rhs);
    let (timing, printed) = sweep.time(&format!("vectors {n}"), &command, 0)?;
    if timing.run().is_some() {
        let x = parse_all(printed.lines())?;
        ensure!(x.len() == n, "it printed {} lines, not {n}", x.len());
        for i in (0..n).step_by(n.div_ceil(100)) {
            let terms = || diagonals[i..i + n].iter().rev().zip(&x).map(|(&t, x)| t as f64 * x);
            let (residual, size) =
                (terms().sum::<f64>() - b[i] as f64, terms().map(f64::abs).sum::<f64>());
            ensure!(residual.abs() <= 1e-13 * size, "row {i} has the residual {residual}");
        }
    }
    Ok(timing)
}

fn hilbert(sweep: &Sweep, n: usize) -> Result<Table> {
    let reciprocal = |k: usize| Fraction { numerator: IBig::ONE, denominator: UBig::from(k) };
    let mut system = System { rows: Vec::new(), rhs: Vec::new(), scale: UBig::ONE };
    for i in 1..=n {
        let row = Vec::from_iter((i..i + n).map(reciprocal));
        let factor = common_denominator(&row);
        system
            .rows
            .push(row.iter().map(|entry| entry.times_multiple(&factor)).enumerate().collect());
        system.rhs.push(factor.into());
    }
    let sequence = sweep.scratch().join("reciprocals");
    write_lines(&sequence, (1..2 * n).map(|k| format!("1/{k}")))?;
    let ours = Files { matrix: format!("hankel:{}", sequence.display()).into(), rhs: None };
    let mut case = Case::new(sweep, format!("hilbert {n}"), &system, Some(ours))?;
    drop(system);

    let ours = case.linspace(Question::Exact, "")?;
    // By the closed form of the inverse, the first entry is ±n.
    let first = Fraction::from(IBig::from(n) * [-1, 1][n % 2]);
    let is_right = case.solutions.latest().first().is_none_or(|x| x.agrees_with(&first, None));
    ensure!(is_right, "the first entry of the Hilbert system is not ±{n}");
    let flint = case.peer_within(Peer::FLINT, HILBERT_SECONDS)?;
    let mut table = Table::default();
    table.row(&case.name).cell("linspace, from `hankel:SEQUENCE`", &ours).cell("FLINT", &flint);
    table.cell("FLINT / linspace", flint.over(&ours));
    Ok(table)
}
