//! What a checkpoint costs, and two MPI ranks beside two threads.

use std::fs;
use std::process::Command;
use std::str::FromStr;

use anyhow::{Context, Result, ensure};
use workloads::Family;

use crate::bench::report::{Report, Table};
use crate::bench::sweep::Sweep;
use crate::bench::timing::{Run, Timing, figure};
use crate::measure::measure;
use crate::system::System;
use crate::{process, project, workload};

const LINEAR: &str = "--method wiedemann --memory linear --seed 1";
const ROUNDS: usize = 5;

pub(super) fn run(sweep: &Sweep) -> Result<Report> {
    let (mut saved, mut shared) = (Table::default(), Table::default());
    let (small, large) = sweep.choose((2500, 40_000), (300, 1000));
    let launcher = process::output(Command::new("mpirun").arg("--version")).ok();
    let program = project::linspace_with(launcher.as_ref().map(|_| "mpi"))?;
    sweep.remark(match &launcher {
        Some(version) => format!("{}.", version.lines().next().unwrap_or_default()),
        None => "Open MPI is not installed.".into(),
    });
    for (words, n) in [("det", small), ("solve", small), ("solve --modulus 67108859", large)] {
        if !sweep.selects(&format!("random {n}"), n) {
            continue;
        }
        let files = System::from(Family::Random.generate(n, workload::SEED))
            .write(&sweep.scratch().join("a"))?;
        let mut commands = [Command::new(&program), Command::new(&program), Command::new("mpirun")];
        commands[2].args(["--allow-run-as-root", "-n", "2"]).arg(&program);
        for (command, threads) in commands.iter_mut().zip(["2", "2", "1"]) {
            command
                .args(words.split(' '))
                .arg(&files.matrix)
                .args(LINEAR.split(' '))
                .args(["--threads", threads]);
        }
        commands[1].arg("--checkpoint").arg(sweep.scratch().join("checkpoint"));
        let (timings, messages) =
            in_turns(sweep, &commands[..2 + usize::from(launcher.is_some())])?;

        let (name, seconds) = (format!("random {n}, `{words}`"), |k: usize| timings[k].cap(1.0));
        saved.row(&name).cell("Plain", &timings[0]).cell("With `--checkpoint`", &timings[1]);
        let saving: f64 = number_before(&messages[1], " s saving").context("nothing was saved")?;
        saved.cell("Spent on saving", format!("{} s", figure(saving)));
        saved.cell("Overhead", format!("{:.2}%", 100.0 * saving / seconds(0)));
        if launcher.is_some() {
            let count = |unit| {
                number_before::<u64>(&messages[2], unit).context("linspace was built without MPI")
            };
            let (exchanges, bytes) = (count(" exchanges")?, count(" bytes sent")?);
            shared.row(name).cell("Two ranks", format!("{} s", figure(seconds(2))));
            shared.cell("Share of the speed", format!("{:.0}%", 100.0 * seconds(0) / seconds(2)));
            shared.cell("Exchanges", exchanges).cell("Bytes sent by a rank", bytes);
            shared.cell("Bytes an exchange", bytes / exchanges);
        }
    }
    let mut report = Report::default();
    let caption = format!(
        "`{LINEAR}` on two threads, as the fastest of {ROUNDS} runs taken in turns. It saves \
         every second. The overhead is the time that it reports for that, since the runs differ \
         more by noise:"
    );
    report.table(&caption, &saved);
    report.table(
        "The same under `mpirun -n 2` with one thread a rank, launching included, beside the \
         plain run:",
        &shared,
    );
    Ok(report)
}

/// The fastest run of each command, and its last report. All must print the same.
fn in_turns(sweep: &Sweep, commands: &[Command]) -> Result<(Vec<Timing>, Vec<String>)> {
    let (mut timings, mut answer, mut messages) =
        (vec![Timing::NOT_RUN; commands.len()], None, vec![String::new(); commands.len()]);
    for k in (0..commands.len()).cycle().take(ROUNDS * commands.len()) {
        let (ended, megabytes) = measure(&commands[k], sweep.time_limit(), sweep.scratch())?;
        ensure!(ended.status == Some(0), "{}", ended.describe());
        let printed = fs::read(&ended.stdout)?;
        ensure!(
            *answer.get_or_insert_with(|| printed.clone()) == printed,
            "{:?} differs",
            commands[k]
        );
        let run = Run { seconds: ended.seconds, megabytes, solver: String::new() };
        (timings[k], messages[k]) =
            (timings[k].clone().faster(Timing::Finished(run)), ended.message());
    }
    Ok((timings, messages))
}

fn number_before<T: FromStr>(message: &str, unit: &str) -> Option<T> {
    message.split_once(unit)?.0.rsplit([' ', '(']).next()?.parse().ok()
}
