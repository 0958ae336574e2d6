//! The heap stays within the report, and the report within the budget.

use std::fmt::{self, Write};
use std::io;

use linspace_solve::{BigInt, Budget, Error, Matrix, Method, Operator, Options, solve_into};
use test_support::black_box::Laplacian;
use test_support::heap::{PeakAlloc, peak};

#[allow(dead_code, reason = "only the inputs are used here")]
#[path = "solve/common.rs"]
mod common;
use common::{METHODS, grid, leaky, nearly_singular, ones, random_entry, scattered};

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// Solves and prints, and returns the bound in the report after checking it.
fn measure(a: &dyn Operator, b: &Matrix, options: &Options) -> Result<usize, Error> {
    let print = |_, _, x| write!(Discard, "{x}").map_err(io::Error::other);
    let (report, bytes) = peak(|| solve_into(a, b, options, print));
    let report = report?;
    assert!(bytes <= report.memory, "{bytes} bytes at {:?}, but {report}: {options:?}", a.shape());
    Ok(report.memory)
}

/// Unlike `io::sink`, it has each value formatted.
struct Discard;

impl Write for Discard {
    fn write_str(&mut self, _: &str) -> fmt::Result {
        Ok(())
    }
}

fn linear_holds_at_sizes_ten_times_apart() {
    for (n, threads) in [(100, 1), (100, 2), (1000, 2)] {
        let options = Options::new().seed(1).threads(threads).memory(Budget::Linear);
        let limit = (2 << 20) + 1024 * n * threads;
        let (a, b) = (scattered(n), ones(n));
        for options in [options.clone(), options.clone().exact()] {
            for method in [Method::Auto, Method::Wiedemann] {
                assert!(measure(&a, &b, &options.clone().method(method)).unwrap() <= limit);
            }
            assert!(measure(&Laplacian(n), &b, &options).unwrap() <= limit);
        }
    }
}

fn linear_holds_however_long_the_input_and_output() {
    let options = Options::new().seed(1).threads(1).memory(Budget::Linear);
    let (a, limit) = (scattered(100), (2 << 20) + 1024 * 100);
    let long = Matrix::from_fn(100, 1, |i, _| BigInt::from(200 + i).pow(100)).unwrap();
    let many = Matrix::from_fn(100, 200, |i, j| (i + j) % 9).unwrap();
    for method in [Method::Auto, Method::Wiedemann] {
        let options = options.clone().method(method);
        assert!(measure(&a, &long, &options).unwrap() <= limit);
        assert!(measure(&a, &many, &options.clone().exact()).unwrap() <= limit);
        assert!(measure(&a, &ones(100), &options.entries([0]).digits(9_000_000)).unwrap() <= limit);
    }
}

/// These budgets lie on both sides of that in which lifting keeps all its digits.
fn a_whole_exact_solution_keeps_its_budget() {
    let options = Options::new().seed(1).exact().method(Method::Wiedemann).threads(2);
    for budget in (4..12).map(|k| k << 16) {
        let options = options.clone().memory(Budget::Bytes(budget));
        assert!(measure(&scattered(200), &ones(200), &options).unwrap() <= budget);
    }
}

/// Between the ends of the ladder of budgets, it takes the rungs of one `parity`.
fn any_budget_from_the_least_upward_is_kept(a: &Matrix, parity: i32) {
    let b = ones(a.rows());
    let accuracies = [Options::new(), Options::new().exact().entries(0..40)];
    for (options, method) in accuracies.iter().flat_map(|o| METHODS.map(|m| (o.clone(), m))) {
        let options = options.seed(1).threads(2);
        let within = |method, bytes| {
            measure(a, &b, &options.clone().method(method).memory(Budget::Bytes(bytes)))
        };
        let Err(Error::OverBudget { needed, .. }) = within(Method::Auto, 0) else {
            panic!("0 does")
        };
        let mut has_fitted = false;
        let rungs = (0..16).filter(|k| k % 15 == 0 || k % 2 == parity);
        for budget in rungs.map(|k| needed + (4000.0 * (1.77f64.powi(k) - 1.0)) as usize) {
            match within(method, budget) {
                Ok(bytes) => {
                    assert!(bytes <= budget, "{bytes} of {budget} by {method}");
                    has_fitted = true;
                }
                Err(Error::OverBudget { .. } | Error::TooLarge(_))
                    if matches!(method, Method::Elimination | Method::Block) =>
                {
                    assert!(!has_fitted, "a larger budget, {budget}, does not do");
                }
                Err(error) => panic!("{error} within {budget} by {method}"),
            }
        }
        assert!(has_fitted);
    }
}

/// The budgets pass from too small for any floating factors to ample for the longest.
fn longer_numbers_keep_their_budget() {
    let m_matrix = Matrix::from_triplets(196, 196, leaky(14, 60)).unwrap();
    for a in [nearly_singular(14, 22), nearly_singular(14, 60), m_matrix] {
        let options = |budget| {
            Options::new().seed(1).threads(2).method(Method::Refine).memory(Budget::Bytes(budget))
        };
        for budget in [400_000, 600_000, 900_000, 1_400_000, 4_000_000] {
            assert!(measure(&a, &ones(196), &options(budget)).unwrap() <= budget);
        }
        let ample = linspace_solve::solve(&a, &ones(196), &options(4_000_000)).unwrap();
        assert_eq!(ample.report.method, Method::Refine);
    }
}

/// The budgets pass from too small for an inverse modulo one prime to ample for the lanes.
fn dense_matrices_and_long_entries_keep_their_budget() {
    // The entries of the last have a long run of zeros, which a stored matrix leaves out.
    for (n, bits, zeros) in
        [(200, 8, 0), (20, 4000, 0), (5, 20_000, 0), (2, 200_000, 0), (66, 8, 1900)]
    {
        let entry = |i, j| (random_entry(i * n + j, bits) << zeros) + i32::from(zeros > 0);
        let a = Matrix::from_fn(n, n, entry).unwrap();
        let b = Matrix::from_fn(n, 1, |i, _| random_entry(n * n + i, bits)).unwrap();
        let options =
            |budget| Options::new().seed(1).threads(2).exact().memory(Budget::Bytes(budget));
        let Err(Error::OverBudget { needed, .. }) = measure(&a, &b, &options(0)) else {
            panic!("0 does")
        };
        for budget in [needed, 3 * needed, 1 << 28] {
            assert!(measure(&a, &b, &options(budget)).unwrap() <= budget);
        }
        if n == 20 {
            measure(&a, &b, &options(1 << 28).method(Method::Wiedemann)).unwrap();
        }
        let (answer, bytes) = peak(|| linspace_solve::determinant(&a, &options(1 << 28)));
        assert!(bytes <= answer.unwrap().report.memory, "{bytes} bytes at order {n}");
    }
}

/// One test, because the allocator's count is shared between threads.
#[test]
fn memory_is_within_the_budget() {
    linear_holds_at_sizes_ten_times_apart();
    linear_holds_however_long_the_input_and_output();
    a_whole_exact_solution_keeps_its_budget();
    longer_numbers_keep_their_budget();
    dense_matrices_and_long_entries_keep_their_budget();
    let blocks = |i: usize, j: usize| {
        i32::from(j / 7 <= i / 7 && i < j + 12) * ((i * j + i) % 19) as i32 + i32::from(i == j) * 99
    };
    let dense = |i: usize, j: usize| (BigInt::from(61 * i + j).pow(9) % 1009 - 504) << (i * j % 90);
    let inputs = [
        scattered(130),
        grid(16, [4, -1, -1]),
        grid(16, [5, -2, -2]),
        grid(18, [8, -3, -1]),
        Matrix::from_fn(200, 200, blocks).unwrap(),
        Matrix::from_fn(40, 40, dense).unwrap(),
        test_support::matrix(&test_support::hard::hilbert(40)),
    ];
    for (a, parity) in inputs.iter().zip([0, 1].into_iter().cycle()) {
        any_budget_from_the_least_upward_is_kept(a, parity);
    }
}
