//! Default options beside the fastest exact peer and beside every forced route, over many inputs.

use anyhow::Result;

use crate::bench::case::{Case, Question};
use crate::bench::peers::Peer;
use crate::bench::report::{Report, Table};
use crate::bench::sweep::Sweep;
use crate::bench::timing::{Ratio, Timing};

const QUESTIONS: [(&str, Question); 2] =
    [("17 digits", Question::DEFAULT), ("exact", Question::Exact)];
/// A forced route is stopped at this multiple of the time with default options, or so many seconds
/// after it if that is sooner.
const ROUTE_CAP: (f64, f64) = (3.0, 15.0);
/// A peer is stopped at this multiple of the time of `--exact`, or after so many seconds if that
/// is later.
const PATIENCE: (f64, f64) = (5.0, 30.0);
/// A peer is stopped at this multiple of the best peer so far. The margin is for noise.
const PEER_CAP: f64 = 1.2;
/// Each peer first gets this many seconds, in case the input is easy for it.
const SPRINT_SECONDS: f64 = 1.0;
/// Above this order the sparse peers are the likelier winners.
const DENSE_FIRST_UP_TO: usize = 4000;
/// Above this order LinBox's dense matrix of GMP integers takes gigabytes.
const LINBOX_DENSE_UP_TO: usize = 6000;

pub(super) struct Contest {
    routes: Vec<&'static str>,
    peer_table: Table,
    route_table: Table,
    /// For each question, the fastest peer's time over ours.
    speedups: [Vec<Ratio>; QUESTIONS.len()],
    /// The time with default options over that of the best forced route.
    regrets: Vec<Ratio>,
}

impl Contest {
    pub(super) fn new(sweep: &Sweep) -> Result<Self> {
        Ok(Self {
            routes: sweep.routes()?,
            peer_table: Table::default(),
            route_table: Table::default(),
            speedups: Default::default(),
            regrets: Vec::new(),
        })
    }

    /// Runs one input, and returns the times that the first table shows, with labels.
    pub(super) fn add(&mut self, case: &mut Case) -> Result<Vec<(String, Timing)>> {
        let ours = [case.linspace(QUESTIONS[0].1, "")?, case.linspace(QUESTIONS[1].1, "")?];
        let peer = fastest_peer(case, ours[1].cap(PATIENCE.0).max(PATIENCE.1))?;
        self.peer_table.row(&case.name).cell("n", case.n).cell("Fastest peer", peer.with_solver());
        let mut timings = Vec::new();
        for (index, ((label, question), auto)) in QUESTIONS.into_iter().zip(ours).enumerate() {
            let (column, speedup) = (format!("linspace, {label}"), peer.over(&auto));
            self.peer_table.cell(&column, &auto).cell(&speedup_column(label), speedup);
            self.speedups[index].push(speedup);
            self.route_table.row(format!("{}, {label}", case.name));
            self.force_routes(case, question, &auto)?;
            timings.push((column, auto));
        }
        timings.push(("fastest peer".into(), peer));
        Ok(timings)
    }

    fn force_routes(&mut self, case: &mut Case, question: Question, auto: &Timing) -> Result<()> {
        self.route_table.cell("auto", auto.with_solver());
        let mut best = Timing::NOT_RUN;
        for route in &self.routes {
            let forced = case.linspace_within(
                question,
                &format!("--method {route}"),
                auto.cap(ROUTE_CAP.0).min(auto.cap(1.0) + ROUTE_CAP.1),
            )?;
            self.route_table.cell(route, &forced);
            best = best.faster(forced);
        }
        self.route_table.cell("auto / best", auto.over(&best));
        self.regrets.push(auto.over(&best));
        Ok(())
    }

    pub(super) fn report(mut self) -> Report {
        let mut report = Report::default();
        if self.regrets.is_empty() {
            return report;
        }
        let mean: fn(&[Ratio]) -> Ratio = Ratio::geometric_mean;
        for (name, summarise) in [("**Geometric mean**", mean), ("**Least**", Ratio::least)] {
            self.peer_table.row(name);
            for ((label, _), speedups) in QUESTIONS.iter().zip(&self.speedups) {
                self.peer_table.cell(&speedup_column(label), summarise(speedups));
            }
        }
        self.route_table.row("**Greatest**").cell("auto / best", Ratio::greatest(&self.regrets));

        let caption = format!(
            "`solve` with default options, beside the fastest of FLINT, LinBox and SLIP_LU, which return exact solutions. A peer is stopped at {} times the time of `--exact`, but not before {} s:",
            PATIENCE.0, PATIENCE.1
        );
        report.table(&caption, &self.peer_table);
        let caption = format!(
            "The route that `auto` takes, beside each `--method`, stopped at {} times as long or {} s later:",
            ROUTE_CAP.0, ROUTE_CAP.1
        );
        report.table(&caption, &self.route_table);
        report
    }
}

fn speedup_column(label: &str) -> String {
    format!("Peer / {label}")
}

fn fastest_peer(case: &mut Case, patience: f64) -> Result<Timing> {
    let mut peers = vec![Peer::FLINT];
    peers.extend((case.n <= LINBOX_DENSE_UP_TO).then_some(Peer::LINBOX_DENSE));
    let place = if case.n <= DENSE_FIRST_UP_TO { peers.len() } else { 0 };
    peers.splice(place..place, [Peer::LINBOX_SPARSE, Peer::SLIP_LU]);

    let mut race = |limit: f64| {
        peers.iter().try_fold(Timing::NOT_RUN, |best, &peer| {
            let timing = case.peer_within(peer, limit.min(best.cap(PEER_CAP)))?;
            anyhow::Ok(best.faster(timing))
        })
    };
    match race(SPRINT_SECONDS)? {
        Timing::Over(_) => race(patience),
        settled => Ok(settled),
    }
}
