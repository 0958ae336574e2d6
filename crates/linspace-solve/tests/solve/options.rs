//! What the options select, and what they must leave alone.

use std::io;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use linspace_solve::{Budget, Error, Matrix, Method, Options, predict, solve, solve_into};
use test_support::{exact, matrix, ratio, rational_table};

use crate::common::*;

/// The least budget that the solver says would do.
fn least_budget(a: &Matrix, b: &Matrix, options: &Options) -> usize {
    match solve(a, b, &options.clone().memory(Budget::Bytes(0))) {
        Err(Error::OverBudget { needed, .. }) => needed,
        Err(Error::TooLarge(_)) => predict(a, b, options).unwrap()[1].memory.unwrap(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn columns_entries_and_blocks_in_any_order() {
    let n = 40;
    let a = scattered(n);
    let b = rational_table(n, 3, |i, j| ratio((i * j) % 7, 1 + j * j));
    let columns = exact::transpose(&b);
    let x = Vec::from_iter(columns.iter().map(|b| exact::solve(&entries(&a), b).unwrap()));
    let b = matrix(&b);
    for rows in [Vec::from_iter(0..n), vec![39, 0, 7, 7], vec![]] {
        for (method, column_major) in METHODS.into_iter().flat_map(|m| [(m, false), (m, true)]) {
            let mut expected = Vec::new();
            for (i, j) in rows.iter().flat_map(|&i| (0..3).map(move |j| (i, j))) {
                expected.push((i, j, x[j][i].to_string()));
            }
            if column_major {
                expected.sort_by_key(|entry| entry.1);
            }
            let options = seeded().exact().method(method).entries(rows.clone());
            let options = options.column_major(column_major);
            let least = least_budget(&a, &b, &options);
            for budget in [Budget::Default, Budget::Bytes(least), Budget::Bytes(least + 5000)] {
                let mut found = Vec::new();
                let sink = |i, j, x: linspace_solve::Number| {
                    found.push((i, j, x.to_string()));
                    Ok(())
                };
                solve_into(&a, &b, &options.clone().memory(budget), sink).unwrap();
                assert_eq!(found, expected, "{method} within {budget}");
            }
        }
    }
}

#[test]
fn a_solution_has_a_row_for_each_chosen_entry() {
    let (a, none) = (scattered(9), Matrix::from_fn(9, 0, |_, _| 1).unwrap());
    let shape = |b: &Matrix, options: Options| {
        let x = solve(&a, b, &options).unwrap().value;
        (x.rows(), x.columns())
    };
    assert_eq!(shape(&none, seeded()), (9, 0));
    assert_eq!(shape(&none, seeded().entries([1, 2])), (2, 0));
    assert_eq!(shape(&a, seeded().entries([4])), (1, 9));
}

#[test]
fn the_digits_depend_on_no_seed_thread_count_or_route() {
    let (a, b) = (scattered(300), ones(300));
    for options in [Options::new(), Options::new().exact()] {
        let expected = shown(&a, &b, &options).unwrap();
        for (threads, method) in [1, 2, 5].into_iter().flat_map(|k| METHODS.map(|m| (k, m))) {
            let options = options.clone().method(method).threads(threads).seed(threads as u64);
            assert_eq!(shown(&a, &b, &options).unwrap(), expected, "{options:?}");
        }
    }
}

#[test]
fn bad_arguments_are_named() {
    let a = scattered(5);
    let message = |a: &Matrix, b: &Matrix, options| solve(a, b, &options).unwrap_err().to_string();
    assert!(message(&ones(5), &ones(5), seeded()).contains("5 × 1, not square"));
    assert!(message(&a, &ones(4), seeded()).contains("has 4 rows"));
    assert!(message(&a, &ones(5), seeded().entries([5])).contains("no entry 5"));
    assert!(message(&a, &ones(5), seeded().digits(0)).contains("one digit"));
    assert!(message(&a, &ones(5), seeded().digits(u64::MAX)).contains("limit"));
    assert!(message(&a, &ones(5), seeded().epsilon(f64::NAN)).contains("above 0"));
}

#[test]
fn a_failing_sink_stops_the_run() {
    for method in METHODS {
        let mut calls = 0;
        let outcome = solve_into(&scattered(9), &ones(9), &seeded().method(method), |_, _, _| {
            calls += 1;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert!(matches!(outcome, Err(Error::Sink(_))));
        assert_eq!(calls, 1);
    }
}

#[test]
fn a_run_can_be_cancelled_at_any_time() {
    for (patience, method) in [0, 3, 40].into_iter().flat_map(|k| METHODS.map(|m| (k, m))) {
        let asked = AtomicUsize::new(0);
        let options =
            seeded().method(method).cancel_when(move || asked.fetch_add(1, Relaxed) >= patience);
        assert!(matches!(solve(&scattered(60), &ones(60), &options), Err(Error::Cancelled)));
    }
}

#[test]
fn progress_reaches_the_end() {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let log = seen.clone();
    let options = seeded().method(Method::Wiedemann);
    let options = options.progress(move |progress| log.lock().unwrap().push(progress.fraction));
    solve(&scattered(200), &ones(200), &options).unwrap();
    let seen = seen.lock().unwrap();
    assert!(seen.iter().all(|fraction| (0.0..=1.0).contains(fraction)));
    assert!(seen[0] < 0.1 && seen[seen.len() - 1] > 0.9, "{seen:?}");
}
