//! The heap stays within the report, and the report within the budget.

use apps::{Answer, Budget, Formula, Matrix, Options, Report, lp, lstsq_into, regress};
use apps::{check, stationary_into};
use test_support::heap::{PeakAlloc, keeps_every_budget, measure};
use test_support::noise;

#[allow(dead_code, reason = "only the inputs are used here")]
#[path = "apps/common.rs"]
mod common;
use common::packing;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

fn report<T>(answer: Answer<T>) -> Report {
    answer.report
}

/// One test, because the allocator's count is shared between threads.
#[test]
fn memory_is_within_the_budget() {
    let options = Options::new().seed(1).threads(1).digits(5);
    let table = |rows, columns| {
        Matrix::from_fn(rows, columns, |i, j| noise(i, j, 99) as f64 / 8.0).unwrap()
    };
    let [short, tall] = [2000, 20_000].map(|rows| {
        let table = table(rows, 8);
        measure(
            &options,
            &|options| regress(&table, &Formula::new(0), options).map(report),
            Budget::Linear,
        )
        .unwrap()
    });
    assert!(tall <= short + short / 20, "{tall} bytes for ten times the rows of {short}");

    // The Gram matrix alone would take 8 MB.
    let (a, b) =
        (Matrix::from_fn(301, 300, |i, j| i64::from(i == 300 || i == j)).unwrap(), table(301, 1));
    let bytes =
        measure(&options, &|options| lstsq_into(&a, &b, options, |_, _, _| Ok(())), Budget::Linear);
    assert!(bytes.unwrap() <= (2 << 20) + 1024 * 300);

    // These take augmented systems, the second with bases of its rows and columns.
    let singular = Matrix::from_triplets(200, 200, (0..400).map(|k| (k / 2, k % 150, 1 + k % 7)));
    for a in [table(3, 400), singular.unwrap()] {
        let b = table(a.rows(), 1);
        let job = |options: &Options| lstsq_into(&a, &b, options, |_, _, _| Ok(()));
        measure(&options, &job, Budget::Linear).unwrap();
    }

    let (a, b, data, program) = (table(60, 40), table(60, 2), table(24, 10), packing(20, 14));
    let polynomial = Formula::new(0).degree(2);
    keeps_every_budget(&options, &|options| lstsq_into(&a, &b, options, |_, _, _| Ok(())));
    keeps_every_budget(&options, &|options| regress(&data, &polynomial, options).map(report));
    keeps_every_budget(&options, &|options| lp::solve(&program, options).map(report));
    keeps_every_budget(&options, &|options| lp::approximate(&program, 1e-3, options).map(report));

    // The interior point method runs on the first, and the second ends in longer numbers.
    let mut close = packing(12, 12);
    close.set_variable_range(0, 1e-200..=2e-200).unwrap();
    for program in [packing(100, 220), close] {
        keeps_every_budget(&options, &|options| {
            lp::solve_vertex(&program, None, options).map(report)
        });
    }

    let (square, x) = (table(40, 40), table(40, 1));
    keeps_every_budget(&options, &|options| check(&square, &x, &x, options).map(report));
    // A sparse chain with wide rates, and a dense one.
    for (n, reach, rate) in [(1500, 2, 1e-30), (90, 89, 0.5)] {
        let steps = (0..n).flat_map(|i| (1..=reach).map(move |k| (i, (i + k) % n)));
        let rates = steps.flat_map(|(i, j)| [(i, j, rate), (i, i, -rate)]);
        let chain = Matrix::from_triplets(n, n, rates).unwrap();
        keeps_every_budget(&options, &|options| stationary_into(&chain, options, |_, _| Ok(())));
        let within = |bytes| {
            stationary_into(&chain, &options.clone().memory(Budget::Bytes(bytes)), |_, _| Ok(()))
        };
        let Err(apps::Error::OverBudget { needed, .. }) = within(0) else { panic!("no refusal") };
        within(needed).expect("the first refusal names a budget that is enough");
    }
}
