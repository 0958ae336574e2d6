//! A run that one route has saved gives the right answer when any other resumes it.
//!
//! A checkpoint is bound to the option for the method, so the routes are reached through budgets.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use linspace_solve::{Answer, BigInt, BigRational, Budget, Checkpoint, Error, Method, Options};
use linspace_solve::{determinant, solve};
use tempfile::TempDir;
use test_support::rigged::Rigged;
use test_support::{Table, exact, integer, matrix, modular, noise, ratio, rational_table};

use crate::common::{ones, seeded};

type Job<'a> = dyn Fn(&Options) -> Result<Answer<Vec<BigRational>>, Error> + 'a;

fn long(i: usize, j: usize) -> BigRational {
    integer(BigInt::from(1000 + noise(i, j, 99)).pow(6))
}

/// A Toeplitz matrix whose last row has no fraction, so that its structured copy is another integer
/// matrix.
fn rational_toeplitz(n: usize) -> Table {
    rational_table(n, n, |i, j| match j as isize - i as isize {
        ..-1 => integer(0),
        1 => ratio(1, 2),
        _ => long(j + 1 - i, 0),
    })
}

/// Two sparse diagonal blocks, with other denominators in each row.
fn block_triangular(n: usize) -> Table {
    let half = n / 2;
    rational_table(n, n, |i, j| {
        let is_entry = i == j || (i + 1) % half == j % half || noise(i, j, 9) == 0;
        long(i, j) * ratio(u8::from(is_entry && j / half <= i / half), 1 + i % 7)
    })
}

/// Returns the options with a run that is cancelled after so many `polls`, and the count of those.
pub(crate) fn counting(options: Options, polls: usize) -> (Options, Arc<AtomicUsize>) {
    let count = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&count);
    (options.cancel_when(move || counter.fetch_add(1, Relaxed) >= polls), count)
}

/// Resumes `job` across every pair of the routes that some budget leads to, and returns those.
fn across_routes(job: &Job<'_>, check: &dyn Fn(&[BigRational])) -> BTreeSet<String> {
    let folder = TempDir::new().unwrap();
    let checkpoint = Checkpoint::new(folder.path().join("run"));
    let within = |bytes| seeded().memory(Budget::Bytes(bytes)).checkpoint(checkpoint.clone());
    let mut routes: Vec<(Method, usize, usize)> = Vec::new();
    for bytes in [150, 200, 260, 340, 450, 600, 1000, 2000, 1 << 16].map(|kib: usize| kib << 10) {
        let (options, polls) = counting(within(bytes), usize::MAX);
        match job(&options) {
            Ok(answer) if routes.iter().all(|route| route.0 != answer.report.method) => {
                routes.push((answer.report.method, bytes, polls.load(Relaxed)));
            }
            Ok(_) | Err(Error::OverBudget { .. }) => {}
            Err(error) => panic!("{error}"),
        }
        checkpoint.remove().unwrap();
    }
    for &(first, bytes, polls) in &routes {
        for &(second, other_bytes, _) in &routes {
            for share in [2, 3] {
                let stopped = job(&counting(within(bytes), polls * share / 4).0);
                assert!(matches!(stopped, Err(Error::Cancelled)), "{first}");
                let answer = job(&within(other_bytes));
                check(&answer.unwrap_or_else(|error| panic!("{first}, {second}: {error}")).value);
                checkpoint.remove().unwrap();
            }
        }
    }
    routes.iter().map(|route| route.0.to_string()).collect()
}

fn check_matrix(a: &Table, routes: &[&str]) {
    let stored = matrix(a);
    let n = a.len();
    let solving = |options: &Options| {
        let answer = solve(&stored, &ones(n), &options.clone().exact())?;
        Ok(answer.report.with(answer.value.iter().map(|x| x.to_rational()).collect()))
    };
    // The first answer is checked independently, and the others against it.
    let x: Vec<_> = solving(&seeded()).unwrap().value;
    let common = x.iter().map(BigRational::denom).max().unwrap();
    let numerators = Vec::from_iter(x.iter().map(|x| x * common));
    assert_eq!(exact::apply(a, &numerators), vec![integer(common.clone()); n]);
    let mut seen = across_routes(&solving, &|found| assert_eq!(found, x));

    let prime = modular::primes()[5];
    let expected = modular::determinant(&modular::reduce(a, prime).unwrap(), prime);
    let check = |found: &[BigRational]| {
        assert_eq!(modular::reduce(&vec![found.to_vec()], prime).unwrap(), [[expected]]);
    };
    for find in [determinant, intmat_det::determinant] {
        let job = |options: &Options| find(&stored, options).map(|x| x.report.with(vec![x.value]));
        seen.extend(across_routes(&job, &check));
    }
    assert!(routes.iter().all(|route| seen.contains(*route)), "{seen:?}");
}

#[test]
fn a_rational_structured_matrix() {
    check_matrix(&rational_toeplitz(64), &["wiedemann", "structured"]);
}

#[test]
fn a_rational_block_triangular_matrix() {
    check_matrix(&block_triangular(80), &["wiedemann", "elimination"]);
}

#[test]
fn work_that_starts_again_is_announced_and_other_work_is_kept() {
    let a = matrix(&rational_toeplitz(64));
    let folder = TempDir::new().unwrap();
    let [small, large] = [Budget::Bytes(450 << 10), Budget::Default];
    for (first, second, restarts) in [(large, small, 1), (small, large, 0)] {
        let checkpoint = Checkpoint::new(folder.path().join(first.to_string()));
        let options = seeded().exact().checkpoint(checkpoint.clone());
        let (whole, polls) = counting(options.clone().memory(first), usize::MAX);
        solve(&a, &ones(64), &whole).unwrap();
        // A run that stops outside its loops has saved nothing, so it is stopped at several points.
        let announcements = (1..32).map(|share| {
            checkpoint.remove().unwrap();
            let stopped =
                counting(options.clone().memory(first), polls.load(Relaxed) * share / 32).0;
            assert!(matches!(solve(&a, &ones(64), &stopped), Err(Error::Cancelled)));
            let notes = Arc::new(Mutex::new(Vec::new()));
            let heard = Arc::clone(&notes);
            let listening =
                options.clone().notes(move |note| heard.lock().unwrap().push(note.to_owned()));
            solve(&a, &ones(64), &listening.memory(second)).unwrap();
            notes.lock().unwrap().iter().filter(|note| note.contains("again")).count()
        });
        assert_eq!(announcements.max(), Some(restarts));
    }
}

#[test]
fn a_determinant_is_not_resumed_with_another_random_system() {
    let a = matrix(&rational_table(130, 130, |i, j| {
        long(i, j) * integer(u8::from(i == j || (i + 1) % 130 == j || noise(i, j, 20) == 0))
    }));
    let folder = TempDir::new().unwrap();
    let options = seeded().method(Method::Block);
    let (whole, polls) = counting(options.clone(), usize::MAX);
    determinant(&a, &whole).unwrap();
    let saved = options.checkpoint(Checkpoint::new(folder.path().join("run")));
    assert!(determinant(&a, &counting(saved.clone(), polls.load(Relaxed) / 2).0).is_err());
    assert!(matches!(determinant(&a, &saved.source(Rigged::new(2))), Err(Error::Checkpoint(_))));
}
