//! Work modulo one prime in linear space, and ranks of public matrices, beside LinBox.

use std::fs::{self, File};
use std::io::BufWriter;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use workloads::Family;

use crate::bench::peers::Driver;
use crate::bench::report::{Report, Table};
use crate::bench::sweep::Sweep;
use crate::bench::timing::{Timing, figure};
use crate::corpus::catalogue;
use crate::system::System;
use crate::{reader, workload};

const MODULO: &str = "--modulus 67108859 --memory linear";
const KERNEL: &str = "nullspace --modulus 2 --count 32 --memory linear";
const FILES: [&str; 3] = ["wikivote", "Franz6", "bibd"];
const ROW_ENTRIES: usize = 40;

pub(super) fn run(sweep: &Sweep) -> Result<Report> {
    let [mut modular, mut binary, mut public] = <[Table; 3]>::default();
    let n = sweep.choose(20_000, 300);
    if sweep.selects(&format!("random {n}"), n) {
        let files = System::from(Family::Random.generate(n, workload::SEED))
            .write(&sweep.scratch().join("a"))?;
        let paths = Vec::from_iter(files.paths().map(|path| path.as_path()));
        for (command, ours) in [("solve", &paths[..]), ("rank", &paths[..1])] {
            let task = (&format!("{command}-modulo")[..], [paths[0], paths[1]]);
            compare(
                sweep,
                (&format!("{command} {MODULO}"), ours),
                task,
                modular.row(format!("random {n}, `{command}`")),
            )?;
        }
    }
    let n = sweep.choose(200_000, 2000);
    if sweep.selects(&format!("relations {n}"), n) {
        kernel(sweep, n, binary.row(format!("{n} × {}", n + 100)))?;
    }
    for file in catalogue::list(sweep.data()?)? {
        if FILES.iter().any(|part| file.name.contains(part)) && sweep.selects(&file.name, 0) {
            let copy = sweep.scratch().join("plain.mtx");
            write_plain(&reader::matrix(&catalogue::read(&file.files.matrix)?)?, &copy)?;
            let linbox = compare(
                sweep,
                ("rank", &[&file.files.matrix]),
                ("rank", [&copy, Path::new("-")]),
                public.row(&file.name),
            )?;
            let alone = solver_seconds(sweep, &file.files.matrix)?;
            public.cell("linspace, solver alone", figure(alone) + " s");
            public.cell("LinBox / solver", figure(linbox.cap(1.0) / alone) + "×");
        }
    }

    let mut report = Report::default();
    report.table(&format!("With `{MODULO}`, beside LinBox's Wiedemann method:"), &modular);
    report.table(
        &format!(
            "`{KERNEL}` with {ROW_ENTRIES} entries in a row. The last column is the whole time \
             over the entries and over the 3n/64 products, each with 64 vectors:"
        ),
        &binary,
    );
    report.table(
        "`rank` with default options, beside LinBox's sparse elimination modulo one prime of 26 \
         bits:",
        &public,
    );
    Ok(report)
}

/// The time that `rank` reports, which like a peer's leaves out starting and reading.
fn solver_seconds(sweep: &Sweep, matrix: &Path) -> Result<f64> {
    let (_, printed) =
        sweep.time("rank", sweep.linspace()?.args(["rank", "--json"]).arg(matrix), 0)?;
    let answer: serde_json::Value = serde_json::from_str(&printed)?;
    Ok(answer["report"]["seconds"].as_str().context("the report has no time")?.parse()?)
}

/// Times both, compares the first number that each prints, and returns LinBox's time.
fn compare(
    sweep: &Sweep,
    (words, files): (&str, &[&Path]),
    (task, theirs): (&str, [&Path; 2]),
    table: &mut Table,
) -> Result<Timing> {
    let (ours, printed) =
        sweep.time(words, sweep.linspace()?.args(words.split(' ')).args(files), 0)?;
    let (linbox, values) = sweep.time_driver(Driver::Linbox, task, theirs, 1)?;
    let agree = printed.lines().zip(values).all(|(ours, theirs)| ours.parse() == Ok(theirs));
    ensure!(agree, "{words}: LinBox has another answer");
    table
        .cell("linspace", &ours)
        .cell("LinBox", &linbox)
        .cell("LinBox / linspace", linbox.over(&ours));
    Ok(linbox)
}

fn kernel(sweep: &Sweep, n: usize, table: &mut Table) -> Result<()> {
    let path = sweep.scratch().join("relations.mtx");
    workloads::write_relations(
        &mut BufWriter::new(File::create(&path)?),
        (n, n + 100),
        ROW_ENTRIES,
        workload::SEED,
    )?;
    let (timing, printed) =
        sweep.time(KERNEL, sweep.linspace()?.args(KERNEL.split(' ')).arg(&path), 0)?;
    table.cell("linspace", &timing);
    let Some(run) = timing.run() else { return Ok(()) };
    let products = 3.0 * n as f64 / 64.0;
    table.cell(
        "Per entry and product",
        figure(run.seconds * 1e9 / products / (n * ROW_ENTRIES) as f64) + " ns",
    );

    // One word holds an entry of every vector.
    let (mut words, mut sums) = (vec![0u64; n + 100], vec![0; n]);
    for (k, line) in printed.lines().enumerate() {
        words
            .iter_mut()
            .zip(line.split('\t'))
            .for_each(|(word, entry)| *word |= u64::from(entry == "1") << k);
    }
    for (row, column) in
        fs::read_to_string(path)?.lines().skip(2).filter_map(|line| line.split_once(' '))
    {
        sums[row.parse::<usize>()? - 1] ^= words[column.parse::<usize>()? - 1];
    }
    let mut basis = Vec::<u64>::new();
    for word in words {
        let rest = basis.iter().fold(word, |rest, other| rest.min(rest ^ other));
        basis.extend(Some(rest).filter(|&rest| rest != 0));
    }
    ensure!(
        sums.iter().all(|&sum| sum == 0) && basis.len() == 32,
        "these are not 32 independent vectors of the kernel"
    );
    Ok(())
}

/// As the drivers read it. The entries must be integers.
fn write_plain(matrix: &reader::Matrix, path: &Path) -> Result<()> {
    let entries = (1..).zip(&matrix.rows).flat_map(|(i, row)| {
        row.iter().map(move |(j, x)| format!("{i} {} {}\n", j + 1, x.numerator))
    });
    let entries = Vec::from_iter(entries);
    let head = format!(
        "{} matrix coordinate integer general\n{} {} {}\n",
        reader::BANNER,
        matrix.rows.len(),
        matrix.width,
        entries.len()
    );
    Ok(fs::write(path, head + &entries.concat())?)
}
