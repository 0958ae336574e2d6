//! Elimination modulo one prime: sparse matrices beside SpaSM, and dense ones beside FLINT and M4RI.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use workloads::{Family, Sparse};

use crate::bench::peers::Driver;
use crate::bench::report::{Report, Table};
use crate::bench::sweep::{Sweep, Trial};
use crate::bench::timing::{Ratio, Timing, figure};
use crate::workload::SEED;

const MODULO: &str = "rank --modulus 42013";
/// The seconds after which SpaSM is stopped, and those for all the repeats of one command.
const PEER_LIMIT: f64 = 30.0;
const REPEAT_SECONDS: f64 = 1.0;

/// A matching complex has two parameters, and a chessboard complex three.
const BOUNDARIES: [&[usize]; 7] =
    [&[11, 4], &[7, 6, 4], &[12, 3], &[7, 7, 4], &[12, 4], &[7, 7, 5], &[8, 8, 4]];
const LARGER: [&[usize]; 2] = [&[7, 8, 5], &[13, 5]];

const BOUNDARY_CAPTION: &str = "`rank --modulus 42013` of boundary matrices beside SpaSM, each as \
    a whole process; and linspace on the same matrix with its rows and columns shuffled, over other \
    fields, and for its Smith form. The mean and the least are of the rows above them:";
const OTHER_CAPTION: &str = "The same rank of other kinds of matrices:";
const DENSE_CAPTION: &str = "Dense random matrices from `.npy` files, and polynomials with 16-bit \
    factors. The peer is FLINT, or M4RI modulo 2. The solver's time is the one that linspace \
    reports, which for an inverse includes writing it. The last column is the rate of the 2n³/3 \
    operations of a rank or a determinant, or the 2n³ of an inverse, as a share of `dgemm`'s:";

pub(super) fn run(sweep: &Sweep) -> Result<Report> {
    let mut report = Report::default();
    report.table(BOUNDARY_CAPTION, &boundaries(sweep)?);
    report.table(OTHER_CAPTION, &other_kinds(sweep)?);
    report.table(DENSE_CAPTION, &dense(sweep)?);
    Ok(report)
}

fn boundaries(sweep: &Sweep) -> Result<Table> {
    let (mut table, mut ratios) = (Table::default(), Vec::new());
    for size in sweep.choose(&BOUNDARIES[..], &BOUNDARIES[..1]) {
        ratios.extend(boundary(sweep, size, &mut table)?);
    }
    if !ratios.is_empty() {
        table.row("**Geometric mean**").cell("SpaSM / linspace", Ratio::geometric_mean(&ratios));
        table.row("**Least**").cell("SpaSM / linspace", Ratio::least(&ratios));
    }
    for size in sweep.choose(&LARGER[..], &[]) {
        boundary(sweep, size, &mut table)?;
    }
    Ok(table)
}

fn boundary(sweep: &Sweep, size: &[usize], table: &mut Table) -> Result<Option<Ratio>> {
    let kind = if size.len() == 2 { "matching" } else { "chessboard" };
    let name = format!("{kind} {}", Vec::from_iter(size.iter().map(usize::to_string)).join(","));
    if !sweep.selects(&name, 0) {
        return Ok(None);
    }
    let matrix = match *size {
        [m, n, k] => Sparse::chessboard(m, n, k),
        _ => Sparse::matching(size[0], size[1]),
    };
    let path = write(sweep, "a.sms", |file| matrix.write_sms(file))?;
    let (ratio, rank) = beside_spasm(sweep, &name, &path, table)?;
    let shuffled = write(sweep, "shuffled.sms", |file| matrix.shuffled(SEED).write_sms(file))?;
    for (column, words, path) in [
        ("Shuffled", MODULO, &shuffled),
        ("Over Q", "rank", &path),
        ("Modulo 2", "rank --modulus 2", &path),
        ("Modulo 3", "rank --modulus 3", &path),
        ("`smith`", "smith", &path),
    ] {
        let (timing, printed) = linspace(sweep, &name, words, &[path])?;
        if ["Shuffled", "Over Q"].contains(&column) && printed != rank {
            sweep.fault(format!("{name}: `{words}` gives another rank"));
        }
        table.cell(
            column,
            timing.run().map_or(timing.to_string(), |run| figure(run.seconds) + " s"),
        );
    }
    Ok(Some(ratio))
}

/// A function from a size to a matrix.
type Generator<'a> = &'a dyn Fn(usize) -> Sparse;

fn other_kinds(sweep: &Sweep) -> Result<Table> {
    let square = |family: Family, n| Sparse { rows: family.generate(n, SEED).rows, columns: n };
    let one = Sparse { rows: vec![vec![(0, 1)]], columns: 1 };
    let scale = sweep.choose(1, 100);
    let mut table = Table::default();
    let kinds: [(&str, usize, Generator<'_>); 5] = [
        ("random", 10_000, &|n| square(Family::Random, n)),
        ("shuffled grid", 250_000, &|n| square(Family::Grid, n).shuffled(SEED)),
        ("trefethen", 5000, &|n| square(Family::Trefethen, n)),
        ("copies of chessboard 5,5,3:", 300, &|n| Sparse::chessboard(5, 5, 3).repeated(n)),
        ("identity", 1_000_000, &|n| one.repeated(n)),
    ];
    for (kind, n, generate) in kinds {
        let name = format!("{kind} {}", n / scale);
        if sweep.selects(&name, n / scale) {
            let path = write(sweep, "a.sms", |file| generate(n / scale).write_sms(file))?;
            beside_spasm(sweep, &name, &path, &mut table)?;
        }
    }
    Ok(table)
}

/// Starts a row with the times of both, and returns their ratio and what linspace has printed.
fn beside_spasm(
    sweep: &Sweep,
    name: &str,
    path: &Path,
    table: &mut Table,
) -> Result<(Ratio, String)> {
    let (ours, rank) = linspace(sweep, name, MODULO, &[path])?;
    let mut theirs = Timing::NOT_RUN;
    if let Some(program) = std::env::var_os("SPASM_RANK") {
        // It reports on standard error.
        let mut command = Command::new("sh");
        command
            .args(["-c", r#"exec "$0" --modulus 42013 --matrix "$1" 2>&1"#])
            .arg(program)
            .arg(path);
        let (label, limit) = (format!("{name}, SpaSM"), sweep.time_limit().min(PEER_LIMIT));
        let trial =
            Trial { label: &label, command: &command, limit, repeat_seconds: REPEAT_SECONDS };
        let log;
        (theirs, log) =
            sweep.time_trial(trial, 0).unwrap_or((Timing::Absent("failed"), String::new()));
        if theirs.run().is_some() && !log.contains(&format!("rank = {rank}")) {
            sweep.fault(format!("{name}: SpaSM has another rank"));
        }
    }
    let ratio = theirs.over(&ours);
    table.row(name).cell("linspace", &ours).cell("SpaSM", &theirs).cell("SpaSM / linspace", ratio);
    Ok((ratio, rank))
}

fn dense(sweep: &Sweep) -> Result<Table> {
    let mut table = Table::default();
    let array = |order, range: Range<i64>, seed| {
        write(sweep, "a.npy", |file| workloads::write_npy(file, order, range, seed))
    };
    let n = sweep.choose(2000, 100);
    for prime in [3, 65521, (1 << 61) - 1] {
        let name = format!("{n} modulo {prime}");
        if !sweep.selects(&name, n) {
            continue;
        }
        // Modulo 3 nearly half of all matrices are singular.
        let mut seeds = SEED..;
        let path = loop {
            let path = array(n, 0..prime, seeds.next().context("no seed is left")?)?;
            let determinant = sweep
                .linspace()?
                .args(["det", "--modulus", &prime.to_string()])
                .arg(&path)
                .output()?;
            if determinant.stdout != b"0\n" {
                break path;
            }
        };
        let (product, _) =
            sweep.time_driver_text(Driver::FlintModular, "dgemm", [&path, &path], 0)?;
        for (task, share) in [("rank", 1.0 / 3.0), ("det", 1.0 / 3.0), ("inverse", 1.0)] {
            let (words, peer) = (format!("{task} --modulus {prime}"), format!("{task}:{prime}"));
            let solver = beside(
                sweep,
                (&name, &words),
                &[&path],
                (Driver::FlintModular, &peer),
                &mut table,
            )?;
            let rate = product.run().map(|product| 100.0 * share * product.seconds / solver);
            table.optional_cell("Of `dgemm`", rate.map(|rate| format!("{rate:.0}%")));
        }
    }
    let n = sweep.choose(16384, 500);
    if sweep.selects(&format!("{n} modulo 2"), n) {
        let (name, path) = (format!("{n} modulo 2"), array(n, 0..2, SEED)?);
        beside(sweep, (&name, "rank --modulus 2"), &[&path], (Driver::M4ri, "rank"), &mut table)?;
    }
    let n = sweep.choose(200, 20);
    if sweep.selects(&format!("{n} of 8 bits"), n) {
        let (name, path) = (format!("{n} of 8 bits"), array(n, -128..128, SEED)?);
        beside(
            sweep,
            (&name, "charpoly"),
            &[&path],
            (Driver::FlintModular, "charpoly"),
            &mut table,
        )?;
    }
    let n = sweep.choose(10_000, 200);
    if sweep.selects(&format!("degree {n}"), n) {
        let [f, g] = [1, 2].map(|salt| {
            write(sweep, &format!("{salt}.txt"), |file| write_product(file, n / 2, salt))
        });
        let (name, f, g) = (format!("degree {n}"), f?, g?);
        beside(sweep, (&name, "poly gcd"), &[&f, &g], (Driver::FlintModular, "gcd"), &mut table)?;
    }
    Ok(table)
}

/// Writes the product of two monic polynomials of this `degree`, of which one depends on the `salt`.
fn write_product(output: &mut dyn Write, degree: usize, salt: u32) -> io::Result<()> {
    let [common, own] = [0, salt].map(|salt| {
        let mut generator = rand_mt::Mt::new(SEED + salt);
        Vec::from_iter((0..degree).map(|_| i64::from(generator.next_u32() as i16)).chain([1]))
    });
    (0..=2 * degree).try_for_each(|k| {
        let terms = (k.saturating_sub(degree)..=k.min(degree)).map(|i| common[i] * own[k - i]);
        writeln!(output, "{}", terms.sum::<i64>())
    })
}

/// Adds a row for a command beside a driver's task, compares the first numbers of their answers,
/// and returns the solver's own seconds.
fn beside(
    sweep: &Sweep,
    (name, words): (&str, &str),
    files: &[&Path],
    (driver, task): (Driver, &str),
    table: &mut Table,
) -> Result<f64> {
    let (ours, printed) = linspace(sweep, name, &format!("{words} --json"), files)?;
    let answer: serde_json::Value = serde_json::from_str(&printed)?;
    let solver: f64 =
        answer["report"]["seconds"].as_str().context("the report has no time")?.parse()?;
    let (theirs, first) =
        sweep.time_driver_text(driver, task, [files[0], files[files.len() - 1]], 0)?;
    // The first string of the object is a key, and the second is the first number.
    if theirs.run().is_some() && printed.split('"').nth(3) != Some(first.trim()) {
        sweep.fault(format!("{name}, {words}: the peer has another answer"));
    }
    let command = words.split(" --").next().unwrap_or(words);
    table
        .row(format!("{name}, `{command}`"))
        .cell("linspace", &ours)
        .cell("Solver", figure(solver) + " s");
    table.cell("Peer", &theirs).cell("Peer / linspace", theirs.over(&ours));
    table
        .optional_cell("Peer / solver", theirs.run().map(|run| figure(run.seconds / solver) + "×"));
    Ok(solver)
}

fn linspace(sweep: &Sweep, name: &str, words: &str, files: &[&Path]) -> Result<(Timing, String)> {
    let (mut command, label) = (sweep.linspace()?, format!("{name}, {words}"));
    command.args(words.split(' ')).args(files);
    let trial = Trial::new(&label, &command, sweep.time_limit());
    sweep.time_trial(Trial { repeat_seconds: REPEAT_SECONDS, ..trial }, 0)
}

/// Writes a file of this `name` in the scratch folder, and returns its path.
fn write(
    sweep: &Sweep,
    name: &str,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<PathBuf> {
    let path = sweep.scratch().join(name);
    let mut file = BufWriter::new(File::create(&path)?);
    content(&mut file)?;
    file.flush()?;
    Ok(path)
}
