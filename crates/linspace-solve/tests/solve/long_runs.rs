//! Runs that are stopped and resumed, or shared, give what an unbroken run of one process does.
//!
//! Work is counted in polls for cancellation, of which there is one for each product.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use ff_plan::field;
use linspace_solve::{BigInt, Budget, Checkpoint, Error, Matrix, Method, Options, Prime};
use linspace_solve::{determinant, solve_into};
use tempfile::TempDir;
use test_support::noise;
use test_support::threads::on_each;

use crate::common::{ones, scattered, seeded};

type Job = Box<dyn Fn(&Options) -> Result<Vec<String>, Error> + Sync>;

/// `scattered` with entries of some 90 bits more, so that there are many steps.
fn long(n: usize) -> Matrix {
    let a = scattered(n);
    Matrix::from_fn(n, n, |i, j| {
        a.get(i, j).to_integer() * BigInt::from(1000 + noise(i, j, 99)).pow(9)
    })
    .unwrap()
}

fn solving(a: Matrix, b: Matrix, adjust: fn(Options) -> Options) -> Job {
    Box::new(move |options| {
        let mut lines = Vec::new();
        solve_into(&a, &b, &adjust(options.clone()), |i, j, x| {
            lines.push(format!("{i} {j} {x}"));
            Ok(())
        })?;
        Ok(lines)
    })
}

fn kernel(n: usize, per_row: usize, prime: u64) -> Job {
    let entries = (0..n).flat_map(|i| {
        (0..per_row)
            .map(move |k| (i, (i + k * noise(i, k, 9999).unsigned_abs() as usize) % (n + 9), 1))
    });
    let a = Matrix::from_triplets(n, n + 9, entries).unwrap();
    Box::new(move |options| {
        let mut lines = Vec::new();
        field::kernel_basis(&a, Prime::new(prime).unwrap(), Some(9), options, |x| {
            lines.push(format!("{x:?}"));
            Ok(())
        })?;
        Ok(lines)
    })
}

fn jobs() -> Vec<(&'static str, Job)> {
    let (a, n) = (long(60), 60);
    let two_blocks =
        Matrix::from_fn(2 * n, 2 * n, |i, j| a.get(i % n, j % n) * BigInt::from(i / n + 1 - j / n))
            .unwrap();
    // The first entry of the solution is the tie 1.05.
    let tied = Matrix::from_fn(n, n, |i, j| {
        if i == 0 { (20 * u8::from(j == 0)).into() } else { a.get(i, j).to_integer() }
    });
    let columns =
        || Matrix::from_fn(n, 2, |i, j| BigInt::from(21 + i).pow(1 + 20 * j as u32)).unwrap();
    vec![
        (
            "residues",
            Box::new(move |options| {
                Ok(vec![intmat_det::determinant(&two_blocks, options)?.value.to_string()])
            }),
        ),
        ("denominator", {
            let a = long(130);
            Box::new(move |options| {
                Ok(vec![determinant(&a, &options.clone().method(Method::Block))?.value.to_string()])
            })
        }),
        ("digits", solving(a.clone(), ones(n), |options| options)),
        ("exact", solving(a.clone(), columns(), Options::exact)),
        (
            "blocks",
            solving(a, columns(), |options| {
                options.exact().column_major(true).entries((0..60).step_by(7))
            }),
        ),
        ("ties", solving(tied.unwrap(), columns(), |options| options.digits(2))),
        ("kernel", kernel(200, 5, 65521)),
    ]
}

/// It keeps the digits of the search for the denominator, unless the budget is tight.
fn one_pass() -> (&'static str, Job) {
    ("one pass", solving(long(60), ones(60), Options::exact))
}

fn options() -> Options {
    seeded().method(Method::Wiedemann)
}

/// The outcome of a job that is cancelled after so many `polls`, and the polls that it took.
fn within(job: &Job, options: Options, polls: usize) -> (Result<Vec<String>, Error>, usize) {
    let count = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&count);
    let outcome = job(&options.cancel_when(move || counter.fetch_add(1, Relaxed) >= polls));
    (outcome, count.load(Relaxed))
}

fn folder() -> (TempDir, PathBuf) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("run");
    (folder, path)
}

#[test]
fn a_cancelled_run_resumes_on_other_threads_processes_and_budgets() {
    for (name, job) in jobs().into_iter().chain([one_pass()]) {
        let (expected, total) = within(&job, options(), usize::MAX);
        let (_folder, path) = folder();
        let saved = options().checkpoint(Checkpoint::new(path));
        // No attempt has the polls for the whole, and only the last process is ever cancelled.
        let mut shapes = [(1, 1), (3, 1), (1, 2), (2, 2)].into_iter().cycle().take(80).enumerate();
        let (attempts, found) = loop {
            let (attempt, (size, threads)) =
                shapes.next().unwrap_or_else(|| panic!("{name} makes no progress"));
            let budget = if attempt % 3 == 0 && name != "denominator" {
                Budget::Bytes(420 << 10)
            } else {
                Budget::default()
            };
            let outcomes = on_each(size, |cluster| {
                let share = if name == "kernel" { 1 } else { size };
                let polls = if cluster.rank() + 1 == size {
                    total / 3 / share + attempt * total / 200
                } else {
                    usize::MAX
                };
                let budget = if name == "kernel" || size > 1 { Budget::default() } else { budget };
                within(&job, saved.clone().cluster(cluster).threads(threads).memory(budget), polls)
                    .0
            });
            if !outcomes.iter().all(|outcome| matches!(outcome, Err(Error::Cancelled))) {
                break (attempt, outcomes);
            }
        };
        assert!(attempts > 0, "{name}");
        found
            .into_iter()
            .for_each(|found| assert_eq!(&found.unwrap(), expected.as_ref().unwrap(), "{name}"));
    }
}

#[test]
fn the_digits_of_the_search_spare_a_pass() {
    let (found, polls) = within(&one_pass().1, options(), usize::MAX);
    let (expected, in_two) = within(&one_pass().1, options().entries(0..60), usize::MAX);
    assert_eq!(found.unwrap(), expected.unwrap());
    assert!(5 * polls < 4 * in_two, "{polls} of {in_two}");
}

/// A copy of the files at some poll is what a kill would leave.
#[test]
fn a_killed_run_loses_only_its_preparation_and_one_step() {
    let tight = |options: Options| options.exact().memory(Budget::Bytes(300 << 10));
    let in_blocks = ("in blocks", solving(long(60), ones(60), tight));
    for (name, job) in jobs().into_iter().chain([in_blocks, one_pass()]) {
        let (folder, path) = folder();
        let (count, root) = (Arc::new(AtomicUsize::new(0)), folder.path().to_owned());
        let every_step = |path| options().checkpoint(Checkpoint::new(path).every(Duration::ZERO));
        let total = within(&job, every_step(root.join("first")), usize::MAX).1;
        let moments = [3 * total / 8, 7 * total / 8];
        let (source, target) = (path.clone(), root.clone());
        let copying = every_step(path).cancel_when(move || {
            let poll = count.fetch_add(1, Relaxed);
            for ending in ["", "journal"].into_iter().filter(|_| moments.contains(&poll)) {
                let _ = fs::copy(
                    source.with_extension(ending),
                    target.join(poll.to_string()).with_extension(ending),
                );
            }
            false
        });
        let expected = job(&copying).unwrap();
        for moment in moments {
            let copy = Checkpoint::new(root.join(moment.to_string()));
            let (found, polls) = within(&job, options().checkpoint(copy), usize::MAX);
            assert_eq!(found.unwrap(), expected, "{name}");
            assert!(moment + polls <= total + total / 3, "{name}: {moment} and {polls} of {total}");
        }
    }
}

#[test]
fn processes_share_the_work() {
    for (name, job) in jobs().into_iter().chain([one_pass()]) {
        let (expected, total) = within(&job, options(), usize::MAX);
        for size in 2..=4 {
            for (found, polls) in
                on_each(size, |cluster| within(&job, options().cluster(cluster), usize::MAX))
            {
                assert_eq!(&found.unwrap(), expected.as_ref().unwrap(), "{name} on {size}");
                // Vector reconstruction is not shared, so it may repay one process and not two.
                let most =
                    if size == 2 && name != "residues" { 19 * total / 20 } else { 3 * total / 4 };
                assert!(
                    polls < most || name.contains("kernel") || name == "denominator",
                    "{name}: {polls} of {total}"
                );
            }
        }
    }
}

/// One prime for each way to hold a block, on a matrix whose rows are worth sharing too.
#[test]
fn processes_share_the_sequences_of_a_block() {
    for prime in [2, 3, 65521, (1 << 50) - 27, (1 << 61) - 1] {
        let job = kernel(320, 250, prime);
        let expected = job(&options().threads(1)).unwrap();
        assert_eq!(expected.len(), 9);
        for (size, threads) in [(1, 2), (2, 1), (3, 2), (4, 1), (5, 1)] {
            let found = on_each(size, |cluster| job(&options().cluster(cluster).threads(threads)));
            assert!(found.into_iter().all(|found| found.unwrap() == expected), "{prime} on {size}");
        }
    }
}

#[test]
fn a_failure_of_one_process_ends_all() {
    let (a, b) = (long(40), ones(40));
    let outcomes = on_each(3, |cluster| {
        let is_full = cluster.rank() == 1;
        solve_into(&a, &b, &options().cluster(cluster), |i, _, _| {
            if is_full && i == 9 { Err(std::io::Error::other("full")) } else { Ok(()) }
        })
    });
    assert!(
        matches!(&outcomes[..], [Err(Error::System(text)), Err(Error::Sink(_)), Err(Error::System(_))]
            if text.contains("process 1"))
    );
    let others = on_each(2, |cluster| {
        determinant(&scattered(5 + cluster.rank()), &options().cluster(cluster))
    });
    assert!(others.iter().all(
        |outcome| matches!(outcome, Err(Error::Invalid(text)) if text.contains("same input"))
    ));
    let singular = Matrix::from_fn(9, 9, |i, j| i + j).unwrap();
    let verdicts = on_each(3, |cluster| {
        linspace_solve::solve(&singular, &ones(9), &options().cluster(cluster))
    });
    assert!(verdicts.iter().all(|verdict| matches!(verdict, Err(Error::Singular(_)))));
}

#[test]
fn a_damaged_or_foreign_file_is_refused_and_left_alone() {
    let ((_folder, path), a) = (folder(), long(60));
    let saved = options().checkpoint(Checkpoint::new(&path).every(Duration::ZERO));
    let job = solving(a.clone(), Matrix::from_fn(60, 3, |i, j| i + j).unwrap(), |options| {
        options.exact().memory(Budget::Bytes(300 << 10))
    });
    let total = within(&job, options(), usize::MAX).1;
    assert!(matches!(within(&job, saved.clone(), total * 9 / 10).0, Err(Error::Cancelled)));
    let refused = |outcome: Result<Vec<String>, Error>, cause: &str, bytes: &[u8]| {
        assert!(
            matches!(&outcome, Err(Error::Checkpoint(text)) if text.contains(cause)),
            "{cause}: {outcome:?}"
        );
        assert_eq!(fs::read(&path).unwrap(), bytes);
    };
    let good = fs::read(&path).unwrap();
    refused(determinant(&a, &saved).map(|_| Vec::new()), "another command", &good);
    refused(solving(a, ones(60), Options::exact)(&saved), "another input", &good);
    refused(job(&saved.clone().seed(2)), "other options", &good);
    refused(job(&saved.clone().entries([1])), "other options", &good);

    let flipped =
        |bytes: &[u8], at: usize| [&bytes[..at], &[bytes[at] ^ 2], &bytes[at + 1..]].concat();
    let (journal, records) =
        (path.with_extension("journal"), fs::read(path.with_extension("journal")).unwrap());
    for damaged in [flipped(&records, 0), flipped(&records, 99), records[..64].to_vec()] {
        fs::write(&journal, damaged).unwrap();
        refused(job(&saved), "missing or damaged", &good);
    }
    let cases = [
        (flipped(&good, 3), "not a checkpoint"),
        (Vec::new(), "not a checkpoint"),
        (flipped(&good, 17), "version 515"),
    ];
    let damaged = [
        flipped(&good, 30),
        flipped(&good, good.len() / 2),
        good[..good.len() - 8].to_vec(),
        good[..40].to_vec(),
    ];
    for (bytes, cause) in cases.into_iter().chain(damaged.map(|bytes| (bytes, "damaged"))) {
        fs::write(&path, &bytes).unwrap();
        refused(job(&saved), cause, &bytes);
    }
}

/// These files were saved three quarters of the way through their jobs. They are never to be
/// written again.
#[test]
fn files_of_version_1_are_resumed() {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/checkpoints-v1");
    for (name, job) in jobs() {
        let ((expected, total), (folder, _)) = (within(&job, options(), usize::MAX), folder());
        for file in fs::read_dir(&fixtures).unwrap().map(Result::unwrap) {
            fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
        }
        let (found, polls) = within(
            &job,
            options().checkpoint(Checkpoint::new(folder.path().join(name))),
            usize::MAX,
        );
        assert_eq!(found.unwrap(), expected.unwrap(), "{name}");
        assert!(3 * polls < 2 * total, "{name}: {polls} of {total}");
    }
}
