//! The heap stays within the report, and the report within the `linear` promise.

use intmat_det::{Matrix, Operator, Options, determinant};
use matvec_core::{BigInt, Budget};
use test_support::black_box::Laplacian;
use test_support::heap::{PeakAlloc, peak};
use test_support::integer;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// Checks the determinant of `a`, whose entries have at most 64 bits, and its memory.
fn check(a: &dyn Operator, expected: BigInt, threads: usize) {
    let options = Options::new().seed(1).threads(threads).memory(Budget::Linear);
    let (answer, bytes) = peak(|| determinant(a, &options).unwrap());
    let n = a.shape().0;
    assert_eq!(answer.value, integer(expected));
    assert!(bytes <= answer.report.memory, "order {n}: {bytes} bytes, but {}", answer.report);
    assert!(answer.report.memory <= (2 << 20) + 1024 * n * threads);
    // Without the 2 MiB, which would hide a dense matrix at these sizes.
    assert!(bytes <= (64 << 10) + 1024 * n * threads, "order {n}: {bytes} bytes");
}

fn bidiagonal(n: usize, diagonal: u64) -> Matrix {
    let entries = (0..n).map(|i| (i, i, diagonal)).chain((1..n).map(|i| (i, i - 1, 1)));
    Matrix::from_triplets(n, n, entries).unwrap()
}

/// One test, because the allocator's count is shared between threads.
#[test]
fn memory_is_linear() {
    for threads in [1, 2] {
        for n in [300, 3000] {
            check(&bidiagonal(n, 2), BigInt::ONE << n, threads);
        }
        for n in [150, 1500] {
            check(&Laplacian(n), BigInt::from(n + 1), threads);
        }
        for n in [50, 500] {
            check(&bidiagonal(n, u64::MAX), BigInt::from(u64::MAX).pow(n as u32), threads);
        }
    }
}
