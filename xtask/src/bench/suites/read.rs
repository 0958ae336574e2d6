//! Reading Matrix Market coordinates, beside SciPy.

use std::fs::File;
use std::io::BufWriter;
use std::process::Command;

use anyhow::{Result, ensure};
use workloads::Listing;

use crate::bench::peers::Driver;
use crate::bench::report::{Report, Table};
use crate::bench::sweep::Sweep;
use crate::bench::timing::Timing;
use crate::corpus::spectra::parse_all;
use crate::{project, workload};

const EACH: usize = 10;

pub(super) fn run(sweep: &Sweep) -> Result<Report> {
    let (mut report, mut table) = (Report::default(), Table::default());
    let (n, path, reader) = (
        sweep.choose(1_000_000, 20_000),
        sweep.scratch().join("a.mtx"),
        project::example("matfile", "read")?,
    );
    for (is_real, values) in [(false, "integers"), (true, "doubles")] {
        for (is_by_columns, order) in [(false, "rows"), (true, "columns")] {
            let name = format!("{values} by {order}");
            if !sweep.selects(&name, n) {
                continue;
            }
            let listing = Listing { n, each: EACH, is_real, is_by_columns };
            listing.write(&mut BufWriter::new(File::create(&path)?), workload::SEED)?;
            let (mut ours, printed) = sweep.time(&name, Command::new(&reader).arg(&path), 0)?;
            let printed = parse_all(printed.lines())?;
            if let (Timing::Finished(run), [seconds, ..]) = (&mut ours, &printed[..]) {
                run.seconds = *seconds;
            }
            let peer = |task| sweep.time_driver(Driver::Scipy, task, [&path; 2], 0);
            let ((listed, first), (sorted, second)) = (peer("read")?, peer("read-rows")?);
            let mut counts = printed.iter().skip(1).chain(&first).chain(&second);
            ensure!(counts.all(|&count| count == (n * EACH) as f64), "{name}: entries are missing");
            table
                .row(name)
                .cell("`matfile`", &ours)
                .cell("`mmread`", &listed)
                .cell("`mmread` / `matfile`", listed.over(&ours))
                .cell("`mmread`, then CSR", &sorted);
        }
    }
    let caption = format!(
        "Reading {} entries of a random matrix of order {n}, as the time of the call alone. \
         `matfile` gives exact rows, sorted and with duplicates summed; `mmread` gives the \
         entries as listed, in 64 bits:",
        n * EACH
    );
    report.table(&caption, &table);
    Ok(report)
}
