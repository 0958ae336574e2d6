//! Certified eigenvalues beside Arb's and LAPACK's, on public matrices, and by the paper's search.

use std::path::Path;

use anyhow::{Result, ensure};
use workloads::Family;

use crate::bench::peers::Driver;
use crate::bench::report::{Report, Table};
use crate::bench::sweep::Sweep;
use crate::bench::timing::Timing;
use crate::corpus::spectra::{self, parse_all};
use crate::system::{Files, System};
use crate::workload;

const LINEAR: &str = "--eps 1e-9 --memory linear";
const BISECT: &str = "--eps 1e-6 --method bisect";
/// Arb takes minutes beyond this order.
const ARB_UP_TO: usize = 400;

pub(super) fn run(sweep: &Sweep) -> Result<Report> {
    let [mut linear, mut default, mut bisect] = <[Table; 3]>::default();
    for n in sweep.choose([400, 1000, 2000, 4000], [20, 40, 80, 160]) {
        add_generated(sweep, (Family::Symmetric, n), (LINEAR, 1e-9), &mut linear)?;
    }
    add_generated(sweep, (Family::Grid, sweep.choose(900, 100)), ("", 1e-8), &mut default)?;
    for reference in
        spectra::list(sweep.data()?)?.iter().filter(|file| sweep.selects(&file.name, 0))
    {
        let mut command = sweep.linspace()?;
        let (timing, printed) =
            sweep.time(&reference.name, command.args(reference.arguments(sweep.scratch())?), 0)?;
        let count = timing.run().map(|_| reference.check(&printed)).transpose()?;
        default.row(&reference.name).cell("n", count.unwrap_or(0)).cell("linspace", timing);
    }
    for n in sweep.choose([10, 20, 40], [2, 3, 4]) {
        add_generated(sweep, (Family::Symmetric, n), (BISECT, 1e-6), &mut bisect)?;
    }

    let mut report = Report::default();
    let caption = format!(
        "`eig {LINEAR}`, beside Arb's certified eigenvalues at 64 bits and LAPACK's, which are \
         not certified:"
    );
    report.table(&caption, &linear);
    report.table("`eig` with default options, and `svd` for the bidiagonal matrix:", &default);
    report.table(&format!("`eig {BISECT}`:"), &bisect);
    Ok(report)
}

/// Times `eig` with some flags, whose error is given, and compares its values with those of LAPACK.
fn add_generated(
    sweep: &Sweep,
    (family, n): (Family, usize),
    (flags, error): (&str, f64),
    table: &mut Table,
) -> Result<()> {
    let name = format!("{} {n}", family.name());
    if !sweep.selects(&name, n) {
        return Ok(());
    }
    let Files { matrix, .. } =
        System::from(family.generate(n, workload::SEED)).write(&sweep.scratch().join("a"))?;
    let mut command = sweep.linspace()?;
    let (ours, printed) =
        sweep.time(&name, command.arg("eig").arg(&matrix).args(flags.split_whitespace()), 0)?;
    let values = parse_all(printed.lines())?;
    let peer = |driver, matrix: &Path| {
        let (timing, theirs) = sweep.time_driver(driver, "eig", [matrix; 2], n)?;
        let agree = values.iter().zip(&theirs).all(|(ours, theirs)| (ours - theirs).abs() <= error);
        ensure!(
            agree && (ours.run().is_none() || values.len() == n),
            "{name}: the eigenvalues differ"
        );
        Ok::<Timing, _>(timing)
    };
    let lapack = peer(Driver::Numpy, &matrix)?;
    table.row(&name).cell("n", n).cell("linspace", &ours);
    if flags == LINEAR {
        table.cell("LAPACK", lapack);
        if n <= ARB_UP_TO {
            let arb = peer(Driver::Flint, &matrix)?;
            table.cell("Arb", &arb).cell("Arb / linspace", arb.over(&ours));
        }
    }
    Ok(())
}
