//! Ranks, kernels, singular systems, inverses and Smith forms keep to their reports and budgets.

use ff_plan::field;
use linspace_solve::{BigInt, Budget, Matrix, Method, Operator, Options};
use linspace_solve::{determinant, inverse_into, nullspace, rank, smith_form, solve_any_into};
use test_support::heap::{PeakAlloc, keeps_every_budget, measure, peak};
use test_support::threads::on_each;
use test_support::{direct_sum, matrix, modular, noise, planted};

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// One test, because the allocator's count is shared between threads.
#[test]
fn memory_is_within_the_budget() {
    let (n, options) = (2500, Options::new().seed(1).threads(1));
    let entries = (0..n - 2).flat_map(|i| {
        (0..7).map(move |k| (i, (i + k * (n + noise(i, k, 999) as usize % n)) % n, 2 * k + 1))
    });
    let (sparse, blocks) =
        (Matrix::from_triplets(n, n, entries).unwrap(), options.clone().method(Method::Wiedemann));
    for p in [0, 3].map(|k| modular::primes()[k]) {
        let job = |options: &Options| field::kernel_basis(&sparse, p, Some(1), options, |_| Ok(()));
        assert!(measure(&blocks, &job, Budget::Linear).unwrap() <= (2 << 20) + 1024 * n);
        for budget in [Budget::Linear, Budget::Bytes(1500 * n)] {
            measure(&blocks.clone().threads(2), &job, budget).unwrap();
        }
        let shared =
            |cluster| job(&blocks.clone().memory(Budget::Linear).cluster(cluster)).unwrap();
        let (reports, bytes) = peak(|| on_each(2, shared));
        assert!(bytes <= reports[0].memory + reports[1].memory, "{bytes} bytes, but {reports:?}");
    }

    let (a, p) = (matrix(&planted(40, 45, 30, 1)), modular::primes()[3]);
    let b = Matrix::column((0..40).map(|i| a.get(i, 0))).unwrap();
    keeps_every_budget(&options, &|options| Ok(rank(&a, options)?.report));
    keeps_every_budget(&options, &|options| nullspace(&a, None, options, |_| Ok(())));
    keeps_every_budget(&options, &|options| solve_any_into(&a, &b, options, |_, _, _| Ok(())));
    keeps_every_budget(&options, &|options| Ok(field::solve_any(&a, &[1; 40], p, options)?.report));
    let square = matrix(&planted(40, 40, 30, 2));
    keeps_every_budget(&options, &|options| {
        Ok(field::characteristic_polynomial(&square, p, options)?.report)
    });

    // Many components, of which one is too large to be tiny.
    let blocks = (0..700).map(|k| planted(2, 2, 1 + k % 2, k % 3)).chain([planted(20, 20, 15, 1)]);
    let parts = matrix(&direct_sum(&Vec::from_iter(blocks), [1, 1]));
    assert!(!parts.profile().symmetric);
    for budget in [Budget::Bytes(4 << 20), Budget::Default] {
        measure(&options, &|options| Ok(rank(&parts, options)?.report), budget).unwrap();
        measure(&options, &|options| Ok(smith_form(&parts, options)?.report), budget).unwrap();
        measure(&options, &|options| nullspace(&parts, Some(1), options, |_| Ok(())), budget)
            .unwrap();
    }

    // Dense elimination and structural pivots, in each packing.
    let dense = Matrix::from_fn(300, 280, |i, j| noise(i % 270, j, 99)).unwrap();
    let boundary = test_support::hard::chessboard((6, 6), 4);
    // A matrix works out its profile once, as a part of the input.
    assert!([&dense, &boundary].iter().all(|a| !a.profile().symmetric));
    let forced = options.clone().method(Method::Elimination);
    for (a, p) in
        [0, 3, 5].into_iter().flat_map(|k| [&dense, &boundary].map(|a| (a, modular::primes()[k])))
    {
        let job = |options: &Options| field::kernel_basis(a, p, Some(2), options, |_| Ok(()));
        keeps_every_budget(&forced, &job);
        keeps_every_budget(&forced, &|options| Ok(field::rank(a, p, options)?.report));
        measure(&forced.clone().threads(2), &job, Budget::Default).unwrap();
    }
    keeps_every_budget(&options, &|options| {
        Ok(linspace_solve::rank_profile(&dense, options)?.report)
    });
    measure(&options, &|options| Ok(smith_form(&boundary, options)?.report), Budget::Default)
        .unwrap();

    let full = Matrix::from_fn(40, 40, |i, j| BigInt::from(2 * noise(i, j, 99)).pow(19)).unwrap();
    let wide = Matrix::from_fn(30, 45, |i, j| noise(i, j, 99) << (i / 27 * 50)).unwrap();
    for options in [options.clone(), options.clone().method(Method::Block)] {
        keeps_every_budget(&options, &|options| Ok(determinant(&full, options)?.report));
        keeps_every_budget(&options, &|options| Ok(smith_form(&wide, options)?.report));
        keeps_every_budget(&options, &|options| {
            inverse_into(&full, &options.clone().entries([3]), |_, _, _| Ok(()))
        });
        keeps_every_budget(&options, &|options| field::inverse(&full, p, options, |_| Ok(())));
        keeps_every_budget(&options, &|options| {
            field::kernel_basis(&a, p, None, options, |_| Ok(()))
        });
    }
}
