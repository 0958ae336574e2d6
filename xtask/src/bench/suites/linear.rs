//! The Wiedemann route in linear space: beside each peer, and on two threads beside one.

use anyhow::Result;
use workloads::Family;

use crate::bench::case::{Case, Question};
use crate::bench::peers::Peer;
use crate::bench::plot::Curves;
use crate::bench::report::{Report, Table};
use crate::bench::sweep::Sweep;
use crate::bench::timing::Timing;

const LINEAR: &str = "--method wiedemann --memory linear";
/// Peers other than FLINT run up to this order,
const OTHERS_UP_TO: usize = 1000;
/// and for at most this many times as long as FLINT.
const OTHERS_CAP: f64 = 10.0;

pub(super) fn run(sweep: &Sweep) -> Result<Report> {
    let sizes = sweep.choose([500, 1000, 2000, 4000], [50, 100, 200, 400]);
    let main_size = sizes[2];
    let mut solves = Comparison::default();
    let mut determinants = Comparison::default();
    let (mut exact, mut threads) = (Table::default(), Table::default());

    for n in sizes {
        let Some(mut case) = sweep.generate(Family::Random, n)? else { continue };
        let others = [Peer::LINBOX_DENSE, Peer::LINBOX_SPARSE, Peer::IML, Peer::SLIP_LU];
        let flint = solves.add(&mut case, Question::DEFAULT, Peer::FLINT, &others)?;
        if n <= main_size {
            determinants.add(
                &mut case,
                Question::Determinant,
                Peer::FLINT_DET,
                &[Peer::LINBOX_DET],
            )?;
        }
        if n == main_size {
            let ours = case.linspace(Question::Exact, "--method wiedemann")?;
            exact.row(&case.name).cell("linspace", &ours).cell("FLINT", &flint);
            exact.cell("FLINT / linspace", flint.over(&ours));
            compare_threads(&mut case, &mut threads)?;
        }
    }
    // Only `random` is plotted.
    let solve_curves = std::mem::take(&mut solves.curves);
    if let Some(mut case) = sweep.generate(Family::Escape, main_size)? {
        solves.add(&mut case, Question::DEFAULT, Peer::FLINT, &[])?;
    }

    let mut report = Report::default();
    let caption =
        format!("`solve` to 17 digits. Linear is `{LINEAR}`. The peers return exact solutions.");
    report.table(&caption, &solves.table);
    report.plots("linear-solve", "solve, random", &solve_curves);
    report.table(
        "`solve --exact --method wiedemann` with the default memory, printing included:",
        &exact,
    );
    report.table("`det`:", &determinants.table);
    report.plots("linear-det", "det, random", &determinants.curves);
    report.table(&format!("Threads, with `{LINEAR}`:"), &threads);
    Ok(report)
}

#[derive(Default)]
struct Comparison {
    table: Table,
    curves: Curves,
}

impl Comparison {
    /// Adds a row, and returns FLINT's time.
    fn add(
        &mut self,
        case: &mut Case,
        question: Question,
        flint: Peer,
        others: &[Peer],
    ) -> Result<Timing> {
        let n = case.n;
        self.table.row(&case.name);
        let linear = self.record("linspace, linear", n, case.linspace(question, LINEAR)?);
        self.record("linspace, default", n, case.linspace(question, "")?);
        let flint = self.record(flint.name, n, case.peer(flint)?);
        self.table.cell("FLINT / linear", flint.over(&linear));
        for &peer in others.iter().filter(|_| n <= OTHERS_UP_TO) {
            self.record(peer.name, n, case.peer_within(peer, flint.cap(OTHERS_CAP))?);
        }
        Ok(flint)
    }

    fn record(&mut self, label: &str, n: usize, timing: Timing) -> Timing {
        self.table.cell(label, &timing);
        self.curves.add(label, n, &timing);
        timing
    }
}

fn compare_threads(case: &mut Case, table: &mut Table) -> Result<()> {
    for (command, question) in [("solve", Question::DEFAULT), ("det", Question::Determinant)] {
        let one = case.linspace(question, &format!("{LINEAR} --threads 1"))?;
        let two = case.linspace(question, &format!("{LINEAR} --threads 2"))?;
        table.row(format!("{}, `{command}`", case.name));
        table.cell("One thread", &one).cell("Two threads", &two).cell("One / two", one.over(&two));
    }
    Ok(())
}
