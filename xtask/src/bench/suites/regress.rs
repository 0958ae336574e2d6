//! Regression: correct digits on NIST's files, and the time and memory of a tall table.

use std::fs::{self, File};
use std::io::BufWriter;

use anyhow::{Context, Result, ensure};
use nalgebra::{DMatrix, DVector};

use crate::bench::peers::Driver;
use crate::bench::report::{Report, Table};
use crate::bench::sweep::Sweep;
use crate::bench::timing::Timing;
use crate::corpus::nist::{self, Dataset};
use crate::corpus::spectra::parse_all;
use crate::workload;

const COLUMNS: usize = 20;
/// The tall table is well conditioned, so NumPy has at least so many digits of each coefficient.
const AGREED_DIGITS: f64 = 9.0;

pub(super) fn run(sweep: &Sweep) -> Result<Report> {
    let (mut report, mut digits, mut times) =
        (Report::default(), Table::default(), Table::default());
    for dataset in nist::list(sweep.data()?)? {
        if sweep.selects(&dataset.name, dataset.terms.len()) {
            add_digits(sweep, &dataset, &mut digits)?;
        }
    }
    report.table(
        "The correct digits of the worst coefficient, of the 15 that NIST certifies. The peers \
         solve by SVD in `f64`, with no singular value cut off. linspace also has every digit of \
         the standard errors and the analysis of variance:",
        &digits,
    );
    for rows in sweep.choose([1_000_000, 10_000_000], [1000, 10_000]) {
        let name = format!("{rows} × {COLUMNS}");
        if sweep.selects(&name, rows) {
            add_times(sweep, rows, times.row(name))?;
        }
    }
    report.table(
        "`regress` on a CSV file of numbers with six decimals, beside NumPy's `loadtxt` and \
         `lstsq` together:",
        &times,
    );
    Ok(report)
}

fn add_digits(sweep: &Sweep, dataset: &Dataset, table: &mut Table) -> Result<()> {
    let path = sweep.scratch().join("table");
    let mut command = sweep.linspace()?;
    command.args(dataset.arguments(&path)?);
    let (_, printed) = sweep.time(&dataset.name, &command, 0)?;
    dataset.check(&printed).with_context(|| dataset.name.clone())?;
    let certified = parse_all(dataset.terms.iter().map(|term| &term[0][..]))?;
    let cell = |found: &[f64]| format!("{:.1}", correct_digits(found, &certified));
    table
        .row(&dataset.name)
        .cell("Terms", certified.len())
        .cell("linspace", cell(&estimates(&printed)?));

    let mut rows = Vec::new();
    for row in &dataset.rows {
        let row = parse_all(row.iter().map(String::as_str))?;
        let powers = row[1..].iter().flat_map(|x| (1..=dataset.degree).map(|k| x.powf(k as f64)));
        rows.push(Vec::from_iter(
            [row[0]].into_iter().chain(dataset.has_intercept.then_some(1.0)).chain(powers),
        ));
    }
    let line =
        |row: &Vec<f64>| Vec::from_iter(row.iter().map(|x| format!("{x:e}"))).join(",") + "\n";
    fs::write(&path, String::from_iter(rows.iter().map(line)))?;
    if let (Timing::Finished(_), found) =
        sweep.time_driver(Driver::Numpy, "regress", [&path; 2], certified.len())?
    {
        table.cell("NumPy `lstsq`", cell(&found));
    }
    let a = DMatrix::from_fn(rows.len(), certified.len(), |i, j| rows[i][j + 1]);
    let found = a.svd(true, true).solve(&DVector::from_fn(rows.len(), |i, _| rows[i][0]), 0.0);
    table.cell("nalgebra SVD", cell(found.map_err(anyhow::Error::msg)?.as_slice()));
    Ok(())
}

fn add_times(sweep: &Sweep, rows: usize, table: &mut Table) -> Result<()> {
    let path = sweep.scratch().join("tall.csv");
    workloads::write_table(
        &mut BufWriter::new(File::create(&path)?),
        rows,
        COLUMNS,
        workload::SEED,
    )?;
    let mut command = sweep.linspace()?;
    command.arg("regress").arg(&path).args(["--response", "1", "--no-intercept"]);
    let (ours, printed) = sweep.time("linspace regress", &command, 0)?;
    let (theirs, found) = sweep.time_driver(Driver::Numpy, "regress", [&path; 2], COLUMNS - 1)?;
    if ours.run().and(theirs.run()).is_some() {
        ensure!(correct_digits(&found, &estimates(&printed)?) >= AGREED_DIGITS, "NumPy disagrees");
    }
    table
        .cell("linspace", &ours)
        .cell("NumPy", &theirs)
        .cell("NumPy / linspace", theirs.over(&ours));
    Ok(())
}

fn estimates(printed: &str) -> Result<Vec<f64>> {
    parse_all(printed.lines().skip(1).map_while(|line| line.split('\t').nth(1)))
}

/// The least of −log₁₀ of the relative errors, held between 0 and 15.
fn correct_digits(found: &[f64], right: &[f64]) -> f64 {
    let digits =
        found.iter().zip(right).map(|(found, right)| -((found - right) / right).abs().log10());
    digits.fold(nist::DIGITS as f64, f64::min).max(0.0)
}
