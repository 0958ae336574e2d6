//! The heap stays within the report, and the report within the budget.

use spectral::{Budget, Eigenproblem, Error, Matrix, Method, Options, Report};
use test_support::black_box::Hidden;
use test_support::heap::{PeakAlloc, keeps_every_budget, peak};
use test_support::noise;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// Symmetric, with about five entries in a row.
fn sparse(n: usize) -> Matrix {
    let entries =
        (0..n).flat_map(|i| [i, (i + 1) % n, (7 * i + 3) % n].map(|j| (i, j, noise(i, j, 99))));
    Matrix::from_triplets(n, n, entries.flat_map(|(i, j, x)| [(i, j, x), (j, i, x)])).unwrap()
}

fn all_vectors(a: &Matrix, options: &Options) -> Result<Report, Error> {
    let mut entries = 0;
    let report = spectral::eigendecompose(a, options, |_, vector| {
        entries += vector.len();
        Ok(())
    })?;
    assert_eq!(entries, a.rows() * a.rows());
    Ok(report)
}

/// One test, because the allocator's count is shared between threads.
#[test]
fn memory_is_within_the_budget() {
    // The vectors alone, as doubles, would take 2.9 MB.
    let (n, options) = (600, Options::new().seed(1).threads(1).tolerance(1e-6));
    let a = sparse(n);
    let (report, bytes) =
        peak(|| all_vectors(&a, &options.clone().memory(Budget::Linear)).unwrap());
    assert!(bytes <= report.memory && bytes <= (2 << 20) + 1024 * n, "{bytes} bytes, {report}");

    let (a, small, options) = (sparse(50), sparse(4), options.threads(2));
    let wide = Matrix::from_fn(6, 20, |i, j| noise(i % 4, j, 9)).unwrap();
    keeps_every_budget(&options, &|options| all_vectors(&a, options));
    let (large, mass) = (sparse(400), Matrix::diagonal((0..400).map(|i| 1 + i % 3)).unwrap());
    let (small_mass, hidden) = (Matrix::diagonal(1..=50).unwrap(), Hidden(a.clone()));
    for (problem, epsilon) in [
        (Eigenproblem::new(&a), 1e-40),
        (Eigenproblem::new(&hidden), 1e-6),
        (Eigenproblem::new(&a).mass(&small_mass), 1e-6),
        (Eigenproblem::new(&large).lowest(3), 1e-20),
        (Eigenproblem::new(&large).mass(&mass).between(10, 12).unwrap(), 1e-6),
    ] {
        keeps_every_budget(&options, &|options| {
            problem.pairs_into(&options.clone().tolerance(epsilon), |_, _| Ok(()))
        });
    }
    for (rows, columns) in [(300, 300), (400, 200), (200, 400)] {
        let places = (0..rows.max(columns)).flat_map(|k| [(k, k), (k, k + 1), (k + 3, k)]);
        let entries = places.map(|(i, j)| (i % rows, j % columns, 2 * noise(i, j, 9) + 1));
        let band = Matrix::from_triplets(rows, columns, entries).unwrap();
        keeps_every_budget(&options, &|options| {
            Ok(spectral::condition_number(&band, &options.clone().digits(2))?.report)
        });
    }
    keeps_every_budget(&options, &|options| {
        all_vectors(&small, &options.clone().method(Method::Bisect).tolerance(1))
    });
    keeps_every_budget(&options, &|options| spectral::svd(&wide, options, |_, _, _| Ok(())));
    keeps_every_budget(
        &options,
        &|options| Ok(spectral::condition_number(&small, options)?.report),
    );
}
