//! Exact solves by lifting, beside FLINT and beside the binary of `--baseline`.

use anyhow::Result;
use dashu_int::{IBig, UBig};
use workloads::Family;

use crate::bench::case::{Case, Question};
use crate::bench::peers::Peer;
use crate::bench::report::{Report, Table};
use crate::bench::sweep::Sweep;
use crate::bench::timing::{Ratio, Timing};
use crate::corpus::catalogue::{self, Content};
use crate::corpus::determinant::Residues;
use crate::system::System;

const LINEAR: &str = "--method wiedemann --memory linear";
const SPEED_UP: &str = "Baseline / linspace";
const OVER_FLINT: &str = "FLINT / linspace";
/// A command is repeated only while that takes no more seconds.
const REPEAT_SECONDS: f64 = 2.0;
/// The seconds that a command gets on a dense system.
const DENSE_SECONDS: f64 = 60.0;
/// On a dense matrix of more bits FLINT takes far longer than that.
const DENSE_BITS: usize = 100_000_000;

pub(super) fn run(sweep: &Sweep) -> Result<Report> {
    let mut report = Report::default();
    report.table(&format!("`solve {LINEAR}` to 17 digits:"), &linear(sweep)?);
    report.table("`solve --exact` with default options:", &exact(sweep)?);
    report.table("`solve --exact` within each budget:", &budgets(sweep)?);
    let caption = "Dense matrices. FLINT's time leaves out starting, reading and printing:";
    report.table(caption, &dense(sweep)?);
    report.table("A 3 × 3 with one long entry, within `--memory 256M`:", &one_long_entry(sweep)?);
    Ok(report)
}

/// Adds a row with `ours`, which has just been timed, and the baseline. Returns the speed-up.
fn beside_baseline(sweep: &Sweep, table: &mut Table, label: &str, ours: &Timing) -> Ratio {
    let baseline = sweep.latest_baseline();
    table.row(label).cell("linspace", ours.with_solver());
    if sweep.options.baseline.is_some() {
        table.cell("Baseline", &baseline).cell(SPEED_UP, baseline.over(ours));
    }
    baseline.over(ours)
}

fn random<'a>(sweep: &'a Sweep, n: usize) -> Result<Option<Case<'a>>> {
    Ok(sweep.generate(Family::Random, n)?.map(|case| case.repeated_for(REPEAT_SECONDS)))
}

fn linear(sweep: &Sweep) -> Result<Table> {
    let mut table = Table::default();
    for n in sweep.choose([2000, 4000], [200, 400]) {
        let Some(case) = random(sweep, n)? else { continue };
        let mut case = case.repeated_for(REPEAT_SECONDS * (n as f64 / 1000.0).powi(2));
        let ours = case.linspace(Question::DEFAULT, LINEAR)?;
        beside_baseline(sweep, &mut table, &case.name, &ours);
        let flint = case.peer(Peer::FLINT)?;
        table.cell("FLINT", &flint).cell(OVER_FLINT, flint.over(&ours));
    }
    Ok(table)
}

/// The public matrices end at order 6000, since the baseline takes minutes on a larger one.
fn exact(sweep: &Sweep) -> Result<Table> {
    let (mut table, mut speed_ups) = (Table::default(), Vec::new());
    let mut add = |mut case: Case| -> Result<()> {
        let ours = case.linspace(Question::Exact, "")?;
        speed_ups.push(beside_baseline(sweep, &mut table, &case.name, &ours));
        Ok(())
    };
    let orders = sweep.choose(400..=6000, 400..=500);
    for file in catalogue::list(sweep.data()?)? {
        let Content::Square(system) = file.load()? else { continue };
        let n = system.order();
        let is_singular = || file.is_singular.unwrap_or_else(|| Residues::of(&system).are_zero());
        if orders.contains(&n) && sweep.selects(&file.name, n) && !is_singular() {
            let case = Case::new(sweep, file.name, &system, Some(file.files))?;
            add(case.repeated_for(REPEAT_SECONDS))?;
        }
    }
    random(sweep, sweep.choose(4000, 400))?.map_or(Ok(()), &mut add)?;
    if sweep.options.baseline.is_some() && !speed_ups.is_empty() {
        table.row("**Geometric mean**").cell(SPEED_UP, Ratio::geometric_mean(&speed_ups));
    }
    Ok(table)
}

fn budgets(sweep: &Sweep) -> Result<Table> {
    let mut table = Table::default();
    let Some(mut case) = random(sweep, sweep.choose(4000, 400))? else { return Ok(table) };
    for flags in ["--memory 256M", "--memory 1G"] {
        let ours = case.linspace(Question::Exact, flags)?;
        beside_baseline(sweep, &mut table, &format!("{}, `{flags}`", case.name), &ours);
    }
    Ok(table)
}

fn dense(sweep: &Sweep) -> Result<Table> {
    let mut table = Table::default();
    let lengths = sweep.choose([8, 64, 1000, 20_000], [8, 64, 200, 3000]);
    for n in sweep.choose([20, 200, 1000], [5, 20, 100]) {
        for bits in
            lengths.into_iter().filter(|bits| n * n * bits <= sweep.choose(DENSE_BITS, 1 << 20))
        {
            let name = format!("dense {n}, {bits} bits");
            if !sweep.selects(&name, n) {
                continue;
            }
            let case = Case::new(sweep, name, &random_system(n, |_| bits), None)?;
            let mut case = case.repeated_for(REPEAT_SECONDS);
            for (command, question, peer) in [
                ("solve --exact", Question::Exact, Peer::FLINT),
                ("det", Question::Determinant, Peer::FLINT_DET),
            ] {
                let ours = case.linspace_within(question, "", DENSE_SECONDS)?;
                beside_baseline(sweep, &mut table, &format!("{}, `{command}`", case.name), &ours);
                let flint = case.peer_within(peer, ours.cap(10.0).clamp(5.0, DENSE_SECONDS))?;
                table.cell("FLINT", &flint).cell(OVER_FLINT, flint.over(&ours));
            }
        }
    }
    Ok(table)
}

fn one_long_entry(sweep: &Sweep) -> Result<Table> {
    let mut table = Table::default();
    for digits in sweep.choose([100_000, 1_000_000], [1000, 10_000]) {
        let name = format!("{digits} digits");
        if sweep.selects(&name, 3) {
            let system = random_system(3, |k| if k == 0 { digits * 33_219 / 10_000 } else { 8 });
            let mut case = Case::new(sweep, name, &system, None)?.repeated_for(REPEAT_SECONDS);
            let ours = case.linspace_within(Question::Exact, "--memory 256M", DENSE_SECONDS)?;
            beside_baseline(sweep, &mut table, &case.name, &ours);
        }
    }
    Ok(table)
}

/// Returns a dense system whose k-th entry is uniform among the signed integers of `bits(k)` bits.
/// The entries are counted by rows, and then along the right-hand side.
fn random_system(n: usize, bits: impl Fn(usize) -> usize) -> System {
    // Knuth's linear congruential generator, of which only the top byte is used.
    let mut state = 1u64;
    let mut byte = || {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 56) as u8
    };
    let mut entries = (0..).map(bits).map(|bits| {
        let bytes = Vec::from_iter((0..bits.div_ceil(8)).map(|_| byte()));
        IBig::from_le_bytes(&bytes) >> (8 * bytes.len() - bits)
    });
    let row = |_| (0..n).zip(&mut entries).filter(|(_, entry)| !entry.is_zero()).collect();
    let rows = (0..n).map(row).collect();
    System { rows, rhs: entries.take(n).collect(), scale: UBig::ONE }
}
