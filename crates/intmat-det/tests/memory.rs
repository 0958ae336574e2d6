//! The heap stays within the report, and the report within the `linear` promise.

use intmat_det::{Error, Matrix, Method, Operator, Options, determinant};
use matvec_core::{BigInt, Budget, Shift};
use test_support::black_box::Laplacian;
use test_support::heap::{PeakAlloc, peak};
use test_support::integer;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// Checks the determinant of `a`, whose entries have at most 64 bits, and its memory.
fn check(a: &dyn Operator, expected: BigInt, threads: usize) {
    let options =
        Options::new().seed(1).threads(threads).memory(Budget::Linear).method(Method::Wiedemann);
    let (answer, bytes) = peak(|| determinant(a, &options).unwrap());
    let n = a.shape().0;
    assert_eq!(answer.value, integer(expected));
    assert!(bytes <= answer.report.memory, "order {n}: {bytes} bytes, but {}", answer.report);
    assert!(answer.report.memory <= (2 << 20) + 1024 * n * threads);
    // Without the 2 MiB, which would hide a dense matrix at these sizes.
    assert!(bytes <= (64 << 10) + 1024 * n * threads, "order {n}: {bytes} bytes");
}

/// One irreducible block, whose determinant is `diagonal`ⁿ − 1 for an even n.
fn cyclic(n: usize, diagonal: u64) -> Matrix {
    let entries = (0..n).flat_map(|i| [(i, i, diagonal), ((i + 1) % n, i, 1)]);
    Matrix::from_triplets(n, n, entries).unwrap()
}

/// Each route keeps every budget that it accepts, and `auto` accepts all from the least upward.
fn check_budgets(a: &Matrix) {
    let expected = determinant(&Shift::implicit(a, 0).unwrap(), &Options::new()).unwrap().value;
    let within = |method, bytes| {
        let options = Options::new().seed(1).threads(2).method(method).memory(Budget::Bytes(bytes));
        peak(|| determinant(a, &options))
    };
    let Err(Error::OverBudget { needed, .. }) = within(Method::Auto, 0).0 else { panic!("0 does") };
    for method in [Method::Auto, Method::Wiedemann, Method::Elimination] {
        for budget in (0..20).map(|k| needed + (3000.0 * (1.5f64.powi(k) - 1.0)) as usize) {
            let (answer, bytes) = within(method, budget);
            assert!(bytes <= budget, "{bytes} of {budget} by {method}");
            match answer {
                Ok(answer) => assert!(answer.value == expected && bytes <= answer.report.memory),
                Err(error) => assert!(method == Method::Elimination && budget < 4 << 20, "{error}"),
            }
        }
    }
}

/// One test, because the allocator's count is shared between threads.
#[test]
fn memory_is_linear() {
    let entry = |i: usize, j: usize| ((131 * i + j) as i64).pow(3) % 1009 - 504;
    for is_stored in [
        |_, _| true,
        |i, j| (i * j + i + j) % 17 == 0 || i == j,
        |i, j| j / 9 <= i / 9 && i < j + 20,
    ] {
        let is_stored: fn(usize, usize) -> bool = is_stored;
        check_budgets(
            &Matrix::from_fn(90, 90, |i, j| entry(i, j) * i64::from(is_stored(i, j))).unwrap(),
        );
    }
    for threads in [1, 2] {
        for n in [300, 3000] {
            check(&cyclic(n, 2), (BigInt::ONE << n) - 1, threads);
        }
        for n in [150, 1500] {
            check(&Laplacian(n), BigInt::from(n + 1), threads);
        }
        for n in [50, 500] {
            check(&cyclic(n, u64::MAX), BigInt::from(u64::MAX).pow(n as u32) - 1, threads);
        }
    }
}
