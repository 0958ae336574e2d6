//! Certified eigenvalues beside those of LAPACK, ARPACK and Arb, on public matrices, and by the
//! paper's search.

use anyhow::{Result, ensure};
use workloads::Family::{self, Grid, Network, Random, Spins, Symmetric, Toeplitz, Trefethen};

use crate::bench::peers::Driver;
use crate::bench::report::{Report, Table};
use crate::bench::sweep::Sweep;
use crate::corpus::spectra::{self, parse_all};
use crate::system::{Files, System};
use crate::workload;

/// A command of ours, and the peer's task that does the same.
#[derive(Clone, Copy)]
struct Contest {
    /// The subcommand and its flags. A last `--vectors` is given a file.
    arguments: &'static str,
    peer: (&'static str, Driver, &'static str),
}

const EIGVALSH: (&str, Driver, &str) = ("LAPACK", Driver::Numpy, "eig");
const VALUES: Contest = Contest { arguments: "eig", peer: EIGVALSH };
const VECTORS: Contest =
    Contest { arguments: "eig --vectors", peer: ("LAPACK", Driver::Numpy, "eig-vectors") };
const SINGULAR: Contest = Contest { arguments: "svd", peer: ("LAPACK", Driver::Numpy, "svd") };
const TRIPLETS: Contest =
    Contest { arguments: "svd --vectors", peer: ("LAPACK", Driver::Numpy, "svd-vectors") };
const LINEAR: Contest = Contest { arguments: "eig --memory linear", peer: EIGVALSH };
const BISECT: Contest = Contest { arguments: "eig --eps 1e-6 --method bisect", peer: EIGVALSH };
const DIGITS: Contest =
    Contest { arguments: "eig --eps 1e-40", peer: ("Arb", Driver::Flint, "eig") };
const LOWEST: Contest =
    Contest { arguments: "eig --lowest 10 --vectors", peer: ("ARPACK", Driver::ScipyLu, "lowest") };
const LOWEST_BY_PRODUCTS: Contest =
    Contest { peer: ("ARPACK", Driver::ScipyLu, "lowest-products"), ..LOWEST };
const HIGHEST_BY_PRODUCTS: Contest = Contest {
    arguments: "eig --highest 10 --vectors",
    peer: ("ARPACK", Driver::ScipyLu, "highest-products"),
};

pub(super) fn run(sweep: &Sweep) -> Result<Report> {
    let whole = [(Network, 2000), (Spins, 2048), (Spins, 4096), (Grid, 2500), (Symmetric, 2000)];
    let general = [(Random, 2000), (Toeplitz, 1000)];
    let linear = [(Grid, 900), (Spins, 2048), (Network, 2000), (Symmetric, 2000)];
    let mut report = Report::default();
    let mut add = |caption: &str, contests: &[(Contest, &[(Family, usize)])]| {
        let mut table = Table::default();
        for &(contest, inputs) in contests {
            inputs
                .iter()
                .try_for_each(|&input| add_generated(sweep, input, contest, &mut table))?;
        }
        report.table(caption, &table);
        anyhow::Ok(())
    };
    add(
        "Whole spectra beside LAPACK's, which are not certified. Our time includes writing the vectors as `.npy`:",
        &[
            (VALUES, &whole),
            (VECTORS, &whole),
            (SINGULAR, &general),
            (TRIPLETS, &general),
            (VALUES, &[(Grid, 900)]),
            (LINEAR, &linear),
        ],
    )?;
    add(
        "Ten eigenvalues beside ARPACK's, which may miss some. It shifts and inverts for `network` and `grid`, and uses products alone for the others:",
        &[
            (LOWEST, &[(Network, 100_000), (Grid, 100_000)]),
            (LOWEST_BY_PRODUCTS, &[(Spins, 65_536), (Symmetric, 100_000)]),
            (HIGHEST_BY_PRODUCTS, &[(Trefethen, 20_000)]),
        ],
    )?;
    add(
        "Many digits, beside Arb's certified eigenvalues at that radius:",
        &[(DIGITS, &[(Symmetric, 400)])],
    )?;
    add("The paper's search:", &[(BISECT, &[(Symmetric, 10), (Symmetric, 20)])])?;

    let mut public = Table::default();
    for reference in
        spectra::list(sweep.data()?)?.iter().filter(|file| sweep.selects(&file.name, 0))
    {
        let mut command = sweep.linspace()?;
        let (timing, printed) =
            sweep.time(&reference.name, command.args(reference.arguments(sweep.scratch())?), 0)?;
        let count = timing.run().map(|_| reference.check(&printed)).transpose()?;
        public.row(&reference.name).cell("n", count.unwrap_or(0)).cell("linspace", timing);
    }
    report.table("Public matrices with default options, by `svd` for the bidiagonal one:", &public);
    Ok(report)
}

/// Times a contest on one input, and compares the values.
fn add_generated(
    sweep: &Sweep,
    (family, n): (Family, usize),
    contest: Contest,
    table: &mut Table,
) -> Result<()> {
    let n = sweep.choose(n, n.isqrt());
    let input =
        format!("{} {}", family.name(), if family == Spins { n.ilog2() as usize } else { n });
    if !sweep.selects(&input, n) {
        return Ok(());
    }
    let name = format!("{input}, `{}`", contest.arguments);
    let Files { matrix, .. } =
        System::from(family.generate(n, workload::SEED)).write(&sweep.scratch().join("a"))?;
    let mut command = sweep.linspace()?;
    command.args(contest.arguments.split_whitespace());
    command.args(
        contest.arguments.ends_with("--vectors").then(|| sweep.scratch().join("vectors.npy")),
    );
    let (ours, printed) = sweep.time(&name, command.arg(&matrix), 0)?;
    let values = parse_all(printed.lines())?;
    let (peer, driver, task) = contest.peer;
    let (theirs, expected) = sweep.time_driver(driver, task, [&matrix; 2], values.len())?;
    let largest = values.iter().fold(100.0, |most, value| value.abs().max(most));
    let agree =
        values.iter().zip(&expected).all(|(ours, theirs)| (ours - theirs).abs() <= 1e-8 * largest);
    // Only ARPACK can lose a copy of a multiple eigenvalue.
    ensure!(agree || peer == "ARPACK", "{name}: the values differ");
    if !agree {
        sweep.remark(format!("On {input} ARPACK's ten values are not ours."));
    }
    table
        .row(&name)
        .cell("linspace", &ours)
        .cell(peer, &theirs)
        .cell(&format!("linspace / {peer}"), ours.over(&theirs));
    Ok(())
}
