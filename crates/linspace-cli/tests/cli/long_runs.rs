//! Real signals for `--checkpoint`, and with the feature `mpi` real jobs on this host.

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use test_support::noise;

use crate::harness::{Folder, Run};

const WORK: [&str; 3] = [
    "det wide --method wiedemann",
    "solve wide --method wiedemann --exact",
    "nullspace long --modulus 65521 --count 4 --method wiedemann --seed 1",
];
const SAVED: &str = "--checkpoint saved --checkpoint-interval 0.002";

/// With matrices that take many steps: `wide` has wide entries, and `long` many rows.
fn folder() -> Folder {
    let folder = Folder::new();
    for (name, n, columns, power) in [("wide", 260, 260, 2), ("long", 2500, 2504, 1)] {
        let entry = |(i, k): (usize, usize)| {
            let j = (i + k * noise(i, k, 9999).unsigned_abs() as usize) % columns;
            format!("\n{} {} {}", i + 1, j + 1, (40_000 + noise(k, i, 9999)).pow(power))
        };
        let entries =
            String::from_iter((0..n).flat_map(|i| (0..5).map(move |k| (i, k))).map(entry));
        folder.matrix(name, "coordinate", &format!("{n} {columns} {}{entries}", 5 * n));
    }
    folder
}

fn send(process: u32, signal: Signal) {
    kill(Pid::from_raw(process as i32), signal).unwrap();
}

/// Starts it, and returns once it has replaced the checkpoint so many `times`, or has ended.
fn after_saves(folder: &Folder, mut command: Command, times: usize) -> Child {
    let read = || fs::read(folder.path("saved")).ok();
    let mut last = read();
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    for _ in 0..times {
        while read() == last && child.try_wait().unwrap().is_none() {
            thread::sleep(Duration::from_micros(200));
        }
        last = read();
    }
    child
}

/// Each attempt is killed a seeded time after its first save. Nothing but the answer may end one,
/// so each resumes from what the one before has left.
#[test]
fn a_run_survives_sigkill_at_fifty_moments() {
    let (folder, mut kills) = (folder(), 0);
    let expected = WORK.map(|work| folder.answer(work));
    for (round, (work, expected)) in WORK.iter().zip(&expected).cycle().enumerate() {
        if round >= WORK.len() && kills >= 50 {
            break;
        }
        assert!(round < 150, "the runs end before they can be killed");
        for attempt in 0.. {
            assert!(attempt < 500, "{work} makes no progress");
            let command =
                folder.command(&format!("{work} {SAVED} -o x --threads {}", 1 + attempt % 3));
            let mut child = after_saves(&folder, command, 1);
            let moment = Duration::from_micros((15_000 + noise(round, attempt, 15_000)) as u64);
            // Later and later, since on a busy machine what is never saved may take longer than
            // that.
            thread::sleep(moment * (1 + attempt as u32 / 4));
            child.kill().unwrap();
            let ended = child.wait_with_output().unwrap();
            if ended.status.signal().is_none() {
                Run::from(ended).answer();
                break;
            }
            kills += 1;
        }
        assert!(folder.read("x") == *expected, "{work}");
        assert!(!folder.path("saved").exists() && !folder.path("saved.journal").exists());
    }
}

/// With no interval in reach, only the signal can have saved a state.
#[test]
fn a_signal_saves_the_state() {
    let folder = folder();
    for (work, signal) in WORK.into_iter().zip([Signal::SIGINT, Signal::SIGTERM, Signal::SIGTERM]) {
        let (expected, arguments) =
            (folder.answer(work), format!("{work} --checkpoint saved --checkpoint-interval 1e6"));
        // The first save holds no state. A signal may come before there is any, or after the end.
        let has_state = || fs::metadata(folder.path("saved")).is_ok_and(|file| file.len() > 96);
        let stopped = (0..200).find_map(|attempt| {
            let _ = fs::remove_file(folder.path("saved"));
            let (mut child, begun) =
                (after_saves(&folder, folder.command(&arguments), 1), Instant::now());
            while begun.elapsed() < Duration::from_millis(10 + 5 * attempt) {
                thread::sleep(Duration::from_millis(1));
            }
            if child.try_wait().unwrap().is_none() {
                send(child.id(), signal);
            }
            Some(Run::from(child.wait_with_output().unwrap())).filter(|_| has_state())
        });
        stopped.unwrap().fails(128 + signal as i32, &["the same command resumes from saved"]);
        let resumed = Run::from(folder.command(&arguments).output().unwrap());
        assert!(resumed.stderr.contains(" s saving)"), "{}", resumed.stderr);
        assert!(resumed.answer() == expected, "{work}");
    }
}

#[test]
fn a_checkpoint_that_is_in_use_foreign_or_damaged_is_left_alone() {
    let (folder, slow) = (folder(), "solve long --any --modulus 65521");
    folder.write(
        "square",
        &folder
            .read("long")
            .replace("2500 2504", "2504 2504")
            .replace("12500\n", "12504\n2501 2501 1\n2502 2502 1\n2503 2503 1\n2504 2504 1\n"),
    );
    let work = "solve square --method wiedemann --memory linear --threads 1";
    let run = |work: &str| folder.run(&format!("{work} {SAVED}"));
    let mut child = after_saves(&folder, folder.command(&format!("{work} {SAVED}")), 1);
    send(child.id(), Signal::SIGSTOP);
    run(work).fails(2, &["saved is in use by another run"]);
    child.kill().unwrap();
    child.wait().unwrap();

    let mut bytes = fs::read(folder.path("saved")).unwrap();
    run(slow).fails(2, &["another command"]);
    run(&work.replace("square", "wide")).fails(2, &["another input"]);
    run(&format!("{work} --exact")).fails(2, &["other options"]);
    assert_eq!(fs::read(folder.path("saved")).unwrap(), bytes);
    bytes[50] ^= 1;
    fs::write(folder.path("saved"), &bytes).unwrap();
    run(work).fails(2, &["saved is damaged"]);
    assert_eq!(fs::read(folder.path("saved")).unwrap(), bytes);
}

#[test]
fn what_cannot_be_saved_is_refused() {
    let folder = Folder::new();
    for (arguments, cause) in [
        ("eig hilbert.mtx --checkpoint c", "cannot be saved"),
        ("det hilbert.mtx --checkpoint x -o ./x", "a file of its own"),
        ("det hilbert.mtx --checkpoint hilbert.mtx", "not a checkpoint"),
        ("det hilbert.mtx --checkpoint no/folder", "cannot write the checkpoint"),
        ("det hilbert.mtx --checkpoint-interval 5", "needs --checkpoint"),
        ("det hilbert.mtx --checkpoint c --checkpoint-interval soon", "number of seconds"),
    ] {
        let files = folder.file_count();
        folder.run(arguments).fails(2, &[cause]);
        assert_eq!(folder.file_count(), files, "{arguments}");
    }
}

#[cfg(feature = "mpi")]
mod jobs {
    use super::*;

    /// Open MPI's launcher, kept to the loopback interface. Each rank leaves its process id in
    /// `pid.RANK`.
    fn job(folder: &Folder, ranks: usize, arguments: &str) -> Command {
        let mut command = Command::new("mpirun");
        command.current_dir(folder.path(".")).stdin(Stdio::null());
        command.args(["--allow-run-as-root", "--oversubscribe", "-n", &ranks.to_string()]);
        let settings = "pml=ob1 btl=self,tcp btl_tcp_if_include=lo \
             oob_tcp_if_include=lo mpi_yield_when_idle=1";
        for (name, value) in settings.split(' ').filter_map(|setting| setting.split_once('=')) {
            command.env(format!("OMPI_MCA_{name}"), value);
        }
        let script =
            format!("echo $$ > pid.$OMPI_COMM_WORLD_RANK; exec \"$0\" {arguments} --threads 1");
        command.args(["sh", "-c", &script, env!("CARGO_BIN_EXE_linspace")]);
        command
    }

    fn run(folder: &Folder, ranks: usize, arguments: &str) -> Run {
        job(folder, ranks, arguments).output().unwrap().into()
    }

    #[test]
    fn any_number_of_ranks_prints_what_one_process_does() {
        let folder = folder();
        for work in WORK.into_iter().chain(["solve wide --method block"]) {
            let expected = folder.answer(work);
            for ranks in 1..=4 {
                let run = run(&folder, ranks, work);
                assert_eq!(
                    run.stderr.contains(&format!("{ranks} processes, ")),
                    ranks > 1,
                    "{}",
                    run.stderr
                );
                assert!(run.answer() == expected, "{work} on {ranks}");
            }
        }
    }

    #[test]
    fn a_job_that_loses_a_rank_resumes_on_other_ranks() {
        let folder = folder();
        for (work, (before, after)) in WORK.into_iter().zip([(3, 2), (2, 3), (2, 1)]) {
            let (expected, arguments) = (folder.answer(work), format!("{work} {SAVED}"));
            let child = after_saves(&folder, job(&folder, before, &arguments), 3);
            send(folder.read("pid.1").trim().parse().unwrap(), Signal::SIGKILL);
            assert!(!child.wait_with_output().unwrap().status.success());
            assert!(folder.path("saved").exists());
            assert!(run(&folder, after, &arguments).answer() == expected, "{work}");
        }
    }

    #[test]
    fn a_failure_ends_the_job_and_is_told_once() {
        let folder = Folder::new();
        for (arguments, status, cause) in [
            ("solve singular.mtx", 1, "is singular"),
            ("eig hilbert.mtx", 2, "cannot be shared"),
            ("det -", 2, "must be a file"),
            ("det hilbert.mtx -o no/folder", 2, "cannot write"),
        ] {
            let run = run(&folder, 2, arguments);
            run.fails(status, &[cause]);
            assert_eq!(run.stderr.matches(cause).count(), 1, "{run:?}");
        }
    }
}
