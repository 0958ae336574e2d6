//! Linear programs: exact optima beside SoPlex and QSopt_ex, and the route in linear space.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::Command;

use anyhow::Result;
use flate2::read::GzDecoder;
use workloads::ProgramFamily::{self, *};

use crate::bench::report::{Report, Table};
use crate::bench::sweep::{Sweep, Trial};
use crate::bench::timing::{Ratio, Timing};
use crate::corpus::optima::{self, Published};
use crate::fraction::Fraction;
use crate::workload::SEED;

const LINEAR: &str = "--memory linear";
/// The route in linear space is timed on the feasible programs with plain files up to this size.
const SMALL_BYTES: u64 = 25_000;
/// The seconds after which a peer is stopped, and those for all the repeats of one command.
const PEER_LIMIT: f64 = 30.0;
const REPEAT_SECONDS: f64 = 0.5;

/// The settings with which SoPlex reads, solves and checks in exact arithmetic.
const SOPLEX_EXACT: [&str; 6] = [
    "--int:readmode=1",
    "--int:solvemode=2",
    "--int:syncmode=1",
    "--int:checkmode=2",
    "--real:feastol=0",
    "--real:opttol=0",
];

/// Each family with its size, and its size under `--quick`.
const GENERATED: [(ProgramFamily, usize, usize); 7] = [
    (L1Fit, 500, 20),
    (L1Fit, 5000, 200),
    (Assignment, 200, 20),
    (Flow, 100, 10),
    (Wild, 300, 30),
    (Dense, 200, 20),
    (Separable, 50_000, 500),
];

const PUBLISHED_CAPTION: &str = "`lp --exact` beside the exact modes of SoPlex and QSopt_ex, each \
    as a whole process. Only linspace prints its solution. Each of its statuses and optima is \
    checked against the published one, to all its digits:";
const GENERATED_CAPTION: &str = "The same for generated programs, where the optimum is compared \
    with the digits that SoPlex prints:";

pub(super) fn run(sweep: &Sweep) -> Result<Report> {
    let peers = Peers::find(sweep);
    let mut published = Table::default();
    let mut ratios = [Vec::new(), Vec::new()];
    for program in optima::list(sweep.data()?)? {
        if !sweep.selects(&program.name, 0) {
            continue;
        }
        let ours = checked(sweep, &program, "--exact", None)?;
        let (theirs, _) = peers.time(&program.name, &program.path, &program.status)?;
        add_row(&mut published, &program.name, &ours, &theirs);
        for (ratios, theirs) in ratios.iter_mut().zip(&theirs) {
            ratios.extend(Some(ours.over(theirs)).filter(|ratio| !matches!(ratio, Ratio::Unknown)));
        }
        let is_small =
            program.name.ends_with(".mps") && program.path.metadata()?.len() <= SMALL_BYTES;
        if program.exit_status() == 0 && is_small {
            published.cell(&format!("`{LINEAR}`"), checked(sweep, &program, LINEAR, Some(17))?);
        }
    }
    for (name, summary) in [
        ("**Geometric mean**", Ratio::geometric_mean as fn(&[Ratio]) -> Ratio),
        ("**Greatest**", Ratio::greatest),
    ] {
        published.row(name);
        for (peer, ratios) in PEERS.iter().zip(&ratios).filter(|(_, ratios)| !ratios.is_empty()) {
            published.cell(&format!("Over {peer}"), summary(ratios));
        }
    }
    let mut report = Report::default();
    report.table(PUBLISHED_CAPTION, &published);
    report.table(GENERATED_CAPTION, &generated(sweep, &peers)?);
    Ok(report)
}

fn generated(sweep: &Sweep, peers: &Peers<'_>) -> Result<Table> {
    let mut table = Table::default();
    let path = sweep.scratch().join("generated.mps");
    for (family, full, quick) in GENERATED {
        let size = sweep.choose(full, quick);
        let name = format!("{} {size}", family.name());
        if !sweep.selects(&name, size) {
            continue;
        }
        let mut file = BufWriter::new(File::create(&path)?);
        family.write(&mut file, size, SEED)?;
        file.flush()?;
        let (ours, printed) = linspace(sweep, &name, &path, "--exact", 0)?;
        let (theirs, value) = peers.time(&name, &path, "optimal")?;
        if let (Some(value), Some(own)) = (value, printed.split_whitespace().nth(1))
            && !value.agrees_with(&own.parse()?, Some(8))
        {
            sweep.fault(format!("{name}: the optimum is not that of SoPlex"));
        }
        add_row(&mut table, &name, &ours, &theirs);
    }
    Ok(table)
}

fn add_row(table: &mut Table, name: &str, ours: &Timing, theirs: &[Timing; 2]) {
    table.row(name).cell("linspace", ours);
    for (peer, theirs) in PEERS.iter().zip(theirs) {
        table.cell(peer, theirs).cell(&format!("Over {peer}"), ours.over(theirs));
    }
}

fn linspace(
    sweep: &Sweep,
    name: &str,
    path: &Path,
    flags: &str,
    status: i32,
) -> Result<(Timing, String)> {
    let mut command = sweep.linspace()?;
    command.arg("lp").arg(path).args(flags.split(' '));
    let label = format!("{name}, {flags}");
    let trial = Trial::new(&label, &command, sweep.time_limit());
    sweep.time_trial(Trial { repeat_seconds: REPEAT_SECONDS, ..trial }, status)
}

/// Times linspace on a published program, and checks so many `digits` of its answer, or all.
fn checked(
    sweep: &Sweep,
    program: &Published,
    flags: &str,
    digits: Option<usize>,
) -> Result<Timing> {
    let (timing, printed) =
        linspace(sweep, &program.name, &program.path, flags, program.exit_status())?;
    if let (Some(_), Err(error)) = (timing.run(), program.check(&printed, digits)) {
        sweep.fault(format!("{}, {flags}: {error:#}", program.name));
    }
    Ok(timing)
}

const PEERS: [&str; 2] = ["SoPlex", "QSopt_ex"];

/// The peers, with whether each is installed.
struct Peers<'a> {
    sweep: &'a Sweep<'a>,
    are_installed: [bool; 2],
}

impl<'a> Peers<'a> {
    fn find(sweep: &'a Sweep<'a>) -> Self {
        let version = |program: &str, flag: &str, peer: &str| {
            let output = Command::new(program).arg(flag).output().ok()?;
            let text = String::from_utf8([output.stdout, output.stderr].concat()).ok()?;
            let mut words = text.split_once(peer)?.1.split_whitespace();
            words.find(|word| word.starts_with(|c: char| c.is_ascii_digit())).map(String::from)
        };
        let peers = [("soplex", "--version", PEERS[0]), ("esolver", "-v", PEERS[1])];
        let are_installed = peers.map(|(program, flag, peer)| {
            let version = version(program, flag, peer);
            sweep.remark(format!("{peer} {}.", version.as_deref().unwrap_or("is not installed")));
            version.is_some()
        });
        Self { sweep, are_installed }
    }

    /// Times both on a program that has this `status`, and returns SoPlex's optimum too.
    fn time(
        &self,
        name: &str,
        path: &Path,
        status: &str,
    ) -> Result<([Timing; 2], Option<Fraction>)> {
        // Debian's QSopt_ex reads no compressed files.
        let plain = self.sweep.scratch().join("plain.mps");
        let path = if path.extension().is_some_and(|extension| extension == "gz") {
            io::copy(&mut GzDecoder::new(File::open(path)?), &mut File::create(&plain)?)?;
            &plain
        } else {
            path
        };
        let mut soplex = Command::new("soplex");
        soplex.args(SOPLEX_EXACT).arg(path);
        let (soplex, log) = self.run(0, name, &soplex);
        let field = |key: &str| {
            log.lines().find_map(|line| Some(line.strip_prefix(key)?.split_once(':')?.1.trim()))
        };
        let soplex = confirmed(soplex, field("SoPlex status").unwrap_or_default(), status);
        let value = soplex.run().and(field("Objective value")).and_then(|value| value.parse().ok());

        let solution = self.sweep.scratch().join("solution");
        File::create(&solution)?;
        let mut qsopt = Command::new("esolver");
        qsopt.arg("-O").arg(&solution).arg(path);
        let (qsopt, _) = self.run(1, name, &qsopt);
        let qsopt = confirmed(qsopt, &fs::read_to_string(solution)?.to_lowercase(), status);
        Ok(([soplex, qsopt], value))
    }

    fn run(&self, peer: usize, name: &str, command: &Command) -> (Timing, String) {
        if !self.are_installed[peer] {
            return (Timing::NOT_RUN, String::new());
        }
        let label = format!("{name}, {}", PEERS[peer]);
        let limit = self.sweep.time_limit().min(PEER_LIMIT);
        let trial = Trial { label: &label, command, limit, repeat_seconds: REPEAT_SECONDS };
        self.sweep.time_trial(trial, 0).unwrap_or((Timing::Absent("failed"), String::new()))
    }
}

/// Returns the `timing` of a peer, unless it has finished and its `log` lacks the right `status`.
fn confirmed(timing: Timing, log: &str, status: &str) -> Timing {
    match timing.run() {
        Some(_) if !log.contains(status) => Timing::Absent("another status"),
        _ => timing,
    }
}
