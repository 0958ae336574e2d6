//! Default options on generated systems.

use anyhow::Result;
use workloads::Family;

use super::contest::Contest;
use crate::bench::plot::Curves;
use crate::bench::report::Report;
use crate::bench::sweep::Sweep;

/// Each family with an order, and the order under `--quick`.
const INPUTS: [(Family, usize, usize); 8] = [
    (Family::Random, 500, 100),
    (Family::Random, 1000, 200),
    (Family::Random, 2000, 400),
    (Family::Symmetric, 1000, 200),
    (Family::Escape, 2000, 200),
    (Family::Grid, 2500, 225),
    (Family::Trefethen, 2000, 200),
    (Family::Toeplitz, 500, 100),
];

pub(super) fn run(sweep: &Sweep) -> Result<Report> {
    let mut contest = Contest::default();
    let mut curves = Curves::default();
    for (family, full, quick) in INPUTS {
        let Some(mut case) = sweep.generate(family, sweep.choose(full, quick))? else { continue };
        let timings = contest.add(&mut case)?;
        if family == Family::Random {
            timings.iter().for_each(|(label, timing)| curves.add(label, case.n, timing));
        }
    }
    let mut report = contest.report();
    report.plots("auto-solve", "solve with default options, random", &curves);
    Ok(report)
}
