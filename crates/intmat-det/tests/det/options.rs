//! Seeds, threads, budgets, progress and cancellation.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use intmat_det::{Error, Matrix, Method, Options, determinant};
use matvec_core::{Budget, Scalar};
use test_support::{hard, integer, matrix, table};

/// A matrix whose determinant takes many batches.
fn scrambled() -> Matrix {
    matrix(&table(60, 60, |i, j| ((61 * i + j) as i64).pow(5) % 1_000_000_007 - 500_000_000))
}

#[test]
fn a_seed_gives_the_same_answer_on_any_number_of_threads() {
    for a in [scrambled(), matrix(&hard::pascal(50)), matrix(&hard::counting(200))] {
        let run = |options: Options| {
            let answer = determinant(&a, &options).unwrap();
            (answer.value, answer.report.certainty, answer.report.seed)
        };
        let first = run(Options::new().seed(9).threads(1));
        for threads in [0, 2, 3] {
            assert_eq!(run(Options::new().seed(9).threads(threads)), first);
        }
        assert_eq!(first.2, 9);
    }
}

#[test]
fn the_seed_comes_from_the_system() {
    let a = matrix(&hard::cycle(3));
    let seed = || determinant(&a, &Options::new()).unwrap().report.seed;
    assert_ne!(seed(), seed());
}

#[test]
fn a_refusal_comes_before_the_work_and_names_a_budget_that_does() {
    let (a, options) = (scrambled(), Options::new().seed(1).threads(3));
    let within = |bytes| options.clone().memory(Budget::Bytes(bytes));
    let refusal = determinant(&a, &within(1000).progress(|_| panic!("work has begun")));
    let Err(Error::OverBudget { allowed: 1000, needed }) = refusal else { panic!("{refusal:?}") };
    assert!(matches!(determinant(&a, &within(needed - 1)), Err(Error::OverBudget { .. })));
    let answer = determinant(&a, &within(needed)).unwrap();
    assert_eq!(answer.report.memory, needed);
    assert_eq!(answer.value, determinant(&a, &options).unwrap().value);
}

#[test]
fn wide_denominators_scale_the_linear_budget() {
    let a = Matrix::diagonal(vec![Scalar::decimal(1, -8000); 100]).unwrap();
    let options = Options::new().seed(1).threads(1).memory(Budget::Linear);
    let found = determinant(&a, &options).unwrap().value;
    assert_eq!(found.into_raw(), (1.into(), integer(10).numer().pow(800_000)));
}

#[test]
fn cancellation_stops_the_work_at_once() {
    for threads in [1, 3] {
        let asked = Arc::new(AtomicUsize::new(0));
        let counter = Arc::clone(&asked);
        let options = Options::new().seed(1).threads(threads).method(Method::Wiedemann);
        let options = options.cancel_when(move || counter.fetch_add(1, Relaxed) >= 50);
        assert!(matches!(determinant(&scrambled(), &options), Err(Error::Cancelled)));
        assert!(asked.load(Relaxed) <= 50 + threads);
    }
}

#[test]
fn progress_runs_from_start_to_end() {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&seen);
    let options = Options::new().seed(1).threads(1).method(Method::Wiedemann);
    let options = options.progress(move |progress| log.lock().unwrap().push(progress.fraction));
    determinant(&scrambled(), &options).unwrap();
    let seen = seen.lock().unwrap();
    assert!(seen[0] < 0.01 && (0.95..=1.0).contains(seen.last().unwrap()));
    assert!(seen.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 0.05));
}
