//! Default options beside the fastest exact peer and beside every forced route, over many inputs.

use anyhow::Result;

use crate::bench::case::{Case, Question};
use crate::bench::peers::Peer;
use crate::bench::report::{Report, Table};
use crate::bench::timing::{Ratio, Timing};

/// The values of `--method` that serve any matrix.
const ROUTES: [&str; 4] = ["wiedemann", "block", "elimination", "refine"];
const QUESTIONS: [(&str, Question); 2] =
    [("17 digits", Question::DEFAULT), ("exact", Question::Exact)];
/// A forced route is stopped at this multiple of the time with default options, or so many seconds
/// after it if that is sooner.
const ROUTE_CAP: (f64, f64) = (3.0, 15.0);
/// A peer is stopped at this multiple of the time of `--exact`, or after so many seconds if that
/// is later.
const PATIENCE: (f64, f64) = (5.0, 30.0);
/// No peer runs longer than this unless `--exact` does, and no route is forced where default
/// options do.
const LONGEST: f64 = 60.0;
/// A peer is stopped at this multiple of the best peer so far. The margin is for noise.
const PEER_CAP: f64 = 1.2;
/// Each peer first gets this many seconds, in case the input is easy for it.
const SPRINT_SECONDS: f64 = 1.0;
/// Above this order the sparse peers are the likelier winners.
const DENSE_FIRST_UP_TO: usize = 4000;
/// Above this order LinBox's dense matrix of GMP integers takes gigabytes.
const LINBOX_DENSE_UP_TO: usize = 6000;

#[derive(Default)]
pub(super) struct Contest {
    peer_table: Table,
    route_table: Table,
    /// For each question, the fastest peer's time over ours.
    speedups: [Vec<Ratio>; QUESTIONS.len()],
    /// The time with default options over that of the best forced route.
    regrets: Vec<Ratio>,
}

impl Contest {
    /// Runs one input, and returns the times that the first table shows, with labels.
    pub(super) fn add(&mut self, case: &mut Case) -> Result<Vec<(String, Timing)>> {
        let ours = [case.linspace(QUESTIONS[0].1, "")?, case.linspace(QUESTIONS[1].1, "")?];
        let own = ours[1].run().map_or(0.0, |run| run.seconds);
        let patience = ours[1].cap(PATIENCE.0).clamp(PATIENCE.1, LONGEST).max(own);
        let peer = fastest_peer(case, patience)?;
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
        if auto.cap(1.0) > LONGEST {
            return Ok(());
        }
        let mut routes = Vec::new();
        let is_structured = case.name.starts_with("toeplitz");
        for route in ROUTES.into_iter().chain(is_structured.then_some("structured")) {
            let forced = case.linspace_within(
                question,
                &format!("--method {route}"),
                auto.cap(ROUTE_CAP.0).min(auto.cap(1.0) + ROUTE_CAP.1),
            )?;
            routes.push((route, forced));
        }
        let best = routes.iter().map(|route| route.1.clone()).fold(Timing::NOT_RUN, Timing::faster);
        self.route_table.cell("auto / best", auto.over(&best));
        for (route, forced) in routes {
            self.route_table.cell(route, forced);
        }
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
            "`solve` with default options, beside the fastest of FLINT, LinBox and SLIP_LU, which \
             return exact solutions. A peer is stopped at {} times the time of `--exact`, but not \
             before {} s, nor after {LONGEST} s unless `--exact` takes longer:",
            PATIENCE.0, PATIENCE.1
        );
        report.table(&caption, &self.peer_table);
        let caption = format!(
            "The route that `auto` takes, beside each `--method`, stopped at {} times as long or \
             {} s later. None is forced where `auto` takes over {LONGEST} s:",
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
