//! Ranks, kernels and singular systems over one field, on every route, against elimination.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use ff_plan::field::{self, Error, Matrix, Options, Prime, Report, Solved, Transposable};
use matvec_core::{Budget, Certainty, Method};
use test_support::black_box::Hidden;
use test_support::modular::{self, Rows, primes};
use test_support::{Table, exact, matrix, noise, planted, ratio, rational_table, table};

type Sink<'a> = dyn FnMut(&[u64]) -> std::io::Result<()> + 'a;

fn routes() -> [Options; 2] {
    [Method::Elimination, Method::Wiedemann]
        .map(|method| Options::new().seed(1).threads(1).method(method))
}

fn kernel(a: &dyn Transposable, p: Prime, limit: Option<usize>, options: &Options) -> Rows {
    let mut basis = Vec::new();
    field::kernel_basis(a, p, limit, options, |x| {
        basis.push(x.to_vec());
        Ok(())
    })
    .unwrap();
    basis
}

#[track_caller]
fn check(table: &Table, a: &dyn Transposable, p: Prime, options: &Options) {
    let (rows, (m, n)) = (modular::reduce(table, p).unwrap(), a.shape());
    let rank = modular::rank(rows.clone(), p);
    assert_eq!(field::rank(a, p, options).unwrap().value, rank, "modulo {p}");

    let basis = kernel(a, p, None, options);
    assert!(basis.iter().all(|x| modular::apply(&rows, x, p) == vec![0; m]));
    assert_eq!((basis.len(), modular::rank(basis, p)), (n - rank, n - rank));

    let some =
        |length, salt| Vec::from_iter((0..length).map(|k| p.reduce(noise(k, salt, 1000).into())));
    for b in [modular::apply(&rows, &some(n, 1), p), some(m, 2)] {
        match field::solve_any(a, &b, p, options).unwrap().value {
            Solved::Solution(x) => assert_eq!(modular::apply(&rows, &x, p), b),
            Solved::Inconsistent(u) => {
                let columns = modular::reduce(&exact::transpose(table), p).unwrap();
                assert!(
                    modular::apply(&columns, &u, p) == vec![0; n] && modular::dot(&u, &b, p) != 0
                );
            }
        }
        match field::solve(a, &b, p, options) {
            Ok(x) => assert_eq!((modular::apply(&rows, &x.value, p), rank), (b, n)),
            Err(Error::Singular(_)) => assert!(rank < n),
            Err(error) => assert!(m != n, "{error}"),
        }
    }
    if m == n {
        assert_eq!(
            field::determinant(a, p, options).unwrap().value,
            modular::determinant(&rows, p)
        );
    }
}

fn check_everywhere(table: &Table) {
    for (p, options) in primes().into_iter().flat_map(|p| routes().map(|options| (p, options))) {
        check(table, &matrix(table), p, &options);
    }
}

#[test]
fn planted_ranks() {
    for (salt, (m, n, rank)) in
        [(1, 1, 1), (6, 6, 6), (7, 7, 3), (9, 4, 4), (4, 9, 2), (5, 5, 0), (12, 11, 10)]
            .into_iter()
            .enumerate()
    {
        check_everywhere(&planted(m, n, rank, salt));
    }
    let fractions = rational_table(4, 5, |i, j| ratio(noise(i % 3, j, 9), [5, 11, 13, 17][i]));
    check_everywhere(&fractions);
    for p in primes() {
        check(&fractions, &Hidden(matrix(&fractions)), p, &Options::new().seed(2));
    }
}

#[test]
fn kinds_that_others_have_got_wrong() {
    check_everywhere(&table(1, 2, |_, j| j + 1));
    check_everywhere(&table(3, 3, |i, j| j * (i + j)));
    // Each row is orthogonal to itself and to the others modulo 2, 3 and 7.
    check_everywhere(&table(2, 84, |i, j| u8::from(j / 42 == i)));
    check_everywhere(&table(84, 2, |i, j| u8::from(i / 42 == j)));
    check_everywhere(&table(4, 4, |i, j| {
        matvec_core::BigInt::from(7 + i * j * j).pow(90 + i as u32)
    }));

    let wide = Matrix::from_triplets(20, 3000, (10..17).map(|k| (k, k, 1))).unwrap();
    for options in routes() {
        assert_eq!(field::rank(&wide, primes()[0], &options).unwrap().value, 7);
    }
    assert_eq!(field::rank(&Hidden(wide), primes()[0], &Options::new()).unwrap().value, 7);
}

/// About five entries in a row, and so many rows at the end that repeat others.
fn sparse(m: usize, n: usize, repeats: usize) -> Table {
    table(m, n, |i, j| {
        let i = i % (m - repeats);
        if i % n == j || noise(i, j, n as i64 / 8) == 0 { 1 + 2 * noise(j, i, 50) } else { 0 }
    })
}

/// These are large enough for blocks, whose answers are proven.
#[test]
fn blocks_settle_a_small_kernel() {
    let options = &routes()[1].clone().memory(Budget::Linear);
    for p in primes() {
        let n = if p.get() == 2 { 280 } else { 60 };
        for (m, n, repeats) in [(n, n, 0), (n, n, 2), (n, n + 2, 0), (n + 9, n, 0)] {
            let table = sparse(m, n, repeats);
            let (a, rows) = (matrix(&table), modular::reduce(&table, p).unwrap());
            let rank = modular::rank(rows.clone(), p);
            let found = field::rank(&a, p, options).unwrap();
            assert_eq!(found.value, rank);
            assert!(p.get() < 99 || found.report.certainty == Certainty::Proven);
            let basis = kernel(&a, p, Some(2), options);
            assert!(basis.iter().all(|x| modular::apply(&rows, x, p) == vec![0; m]));
            assert_eq!(modular::rank(basis, p), (n - rank).min(2));
            if p.get() > 3 {
                check(&table, &a, p, options);
            }
        }
    }
}

/// An extension field would take over 2n products, each with a poll.
#[test]
fn a_kernel_vector_of_the_block_shows_that_a_matrix_is_singular() {
    let (n, polls) = (200, AtomicUsize::new(0));
    let options = routes()[1].clone().cancel_when(move || polls.fetch_add(1, Relaxed) > n);
    let solved =
        field::solve(&matrix(&sparse(n, n, 2)), &vec![1; n], Prime::new(65521).unwrap(), &options);
    assert!(matches!(solved, Err(Error::Singular(Certainty::Proven))), "{solved:?}");
}

#[test]
fn projections_certify_a_large_kernel() {
    let options = Options::new().seed(1).threads(2).method(Method::Block);
    let zero_columns = table(30, 70, |i, j| if j < 35 { 0 } else { noise(i % 20, j, 9) });
    for table in [
        sparse(60, 90, 20),
        sparse(90, 60, 50),
        zero_columns,
        planted(9, 9, 9, 1),
        planted(3, 4, 0, 1),
    ] {
        for p in primes() {
            let (a, rows) = (Hidden(matrix(&table)), modular::reduce(&table, p).unwrap());
            let (rank, nullity) = (
                field::rank(&a, p, &options).unwrap(),
                table[0].len() - modular::rank(rows.clone(), p),
            );
            assert_eq!(
                (rank.value + nullity, rank.report.certainty),
                (table[0].len(), Certainty::Proven)
            );
            assert!(rank.report.method == Method::Block || !(99..1 << 50).contains(&p.get()));
            let basis = kernel(&a.0, p, None, &options);
            assert!(basis.iter().all(|x| modular::apply(&rows, x, p) == vec![0; table.len()]));
            assert_eq!((basis.len(), modular::rank(basis, p)), (nullity, nullity));
        }
    }
}

#[test]
fn inverses_and_their_products_on_every_route() {
    let fractions = rational_table(5, 5, |i, j| ratio(noise(i, j, 9), [5, 11, 13][(i + j) % 3]));
    let unimodular = table(21, 21, |i, j| (i + 1).min(j + 1) as i64 + i64::from(i == 20 && j == 0));
    for table in [fractions, unimodular, sparse(40, 40, 0), planted(9, 9, 8, 1)] {
        let (a, n) = (matrix(&table), table.len());
        let b = rational_table(n, 19, |i, j| ratio(noise(i, j, 99), 5));
        for (p, method) in primes()
            .into_iter()
            .flat_map(|p| [Method::Elimination, Method::Wiedemann, Method::Block].map(|m| (p, m)))
        {
            let (options, rows) = (
                Options::new().seed(1).threads(2).method(method),
                modular::reduce(&table, p).unwrap(),
            );
            let images = |of: &Rows, run: &dyn Fn(&mut Sink<'_>) -> Result<Report, Error>| {
                let mut images = Vec::new();
                let report = run(&mut |x| {
                    images.push(modular::apply(of, x, p));
                    Ok(())
                });
                report.map(|_| images)
            };
            let [table_t, b_t] =
                [&table, &b].map(|own| modular::reduce(&exact::transpose(own), p).unwrap());
            let solved =
                images(&rows, &|sink| field::solve_columns(&a, &matrix(&b), p, &options, sink));
            if modular::rank(rows.clone(), p) < n {
                assert!(matches!(solved, Err(Error::Singular(_))));
                continue;
            }
            assert_eq!(solved.unwrap(), b_t);
            let identity =
                Vec::from_iter((0..n).map(|i| Vec::from_iter((0..n).map(|j| u64::from(i == j)))));
            assert_eq!(
                images(&table_t, &|sink| field::inverse(&a, p, &options, sink)).unwrap(),
                identity
            );
            let options = options.column_major(true);
            assert_eq!(
                images(&rows, &|sink| field::inverse(&a, p, &options, sink)).unwrap(),
                identity
            );
        }
    }
}

/// Nine solutions, drawn 270 times. Pearson's statistic, with 8 degrees of freedom, exceeds 32 once
/// in ten thousand trials.
#[test]
fn solutions_over_three_elements_are_uniform() {
    let a = Matrix::from_rows([[1, 1, 1, 0], [0, 1, 2, 1], [1, 2, 0, 1]]).unwrap();
    for options in routes() {
        let mut counts = [0.0f64; 9];
        for seed in 0..270 {
            let solved =
                field::solve_any(&a, &[1, 2, 0], primes()[1], &options.clone().seed(seed)).unwrap();
            let Solved::Solution(x) = solved.value else { panic!("it is consistent") };
            counts[(3 * x[2] + x[3]) as usize] += 1.0;
        }
        assert!(
            counts.iter().map(|count| (count - 30.0).powi(2) / 30.0).sum::<f64>() < 32.0,
            "{counts:?}"
        );
    }
}

#[test]
fn a_denominator_that_the_prime_divides_is_an_error() {
    let a = Matrix::from_rows([[ratio(1, 6)]]).unwrap();
    assert!(matches!(field::rank(&a, primes()[1], &Options::new()), Err(Error::Invalid(_))));
}

/// A random basis depends on the width of the blocks, so the same one shows that eight were kept.
#[test]
fn a_small_budget_keeps_eight_vectors_below_two_to_the_32() {
    let n = 900;
    let entries = (0..n).flat_map(|i| {
        (0..7)
            .map(move |k| (i, (i + k * noise(i, k, 999).unsigned_abs() as usize) % (n + 3), k + 1))
    });
    let (a, [_, options]) = (Matrix::from_triplets(n, n + 3, entries).unwrap(), routes());
    for p in [5, 65521, (1 << 32) - 5].map(|p| Prime::new(p).unwrap()) {
        let ample = field::kernel_basis(&a, p, Some(2), &options, |_| Ok(())).unwrap().memory;
        let basis = kernel(&a, p, Some(2), &options.clone().memory(Budget::Bytes(ample * 3 / 4)));
        assert_eq!(basis, kernel(&a, p, Some(2), &options.clone().threads(2)));
        let mut image = vec![1; n];
        a.numerators().apply_mod(p, &basis[0], &mut image);
        assert_eq!((image, modular::rank(basis, p)), (vec![0; n], 2));
    }
}

/// A linear budget grows with the threads, and near the smaller ones the route changes.
#[test]
fn a_seed_gives_the_same_kernel_and_solution_on_any_threads() {
    let sparse = |n: usize| {
        let entry = move |k: usize| (k / 5, noise(k, 0, 99_999).unsigned_abs() as usize % n, 1);
        Matrix::from_triplets(n - 3, n, (0..5 * (n - 3)).map(entry)).unwrap()
    };
    let small = (12..20).map(|k| (300, Method::Auto, Budget::Bytes(k * k * k * 256)));
    for (n, method, budget) in small.chain([(4200, Method::Wiedemann, Budget::Linear)]) {
        let a = sparse(n);
        let p = Prime::new((1 << 50) - 27).unwrap();
        let on = |threads| {
            let options = Options::new().seed(1).method(method).memory(budget).threads(threads);
            let b = vec![0; n - 3];
            let any = (n < 1000).then(|| field::solve_any(&a, &b, p, &options).ok());
            let mut basis = Vec::new();
            let report = field::kernel_basis(&a, p, Some(2), &options, |x| {
                basis.push(x.to_vec());
                Ok(())
            });
            report.ok().map(|_| (basis, any.flatten().map(|answer| answer.value)))
        };
        let [one, two, three] = [1, 2, 3].map(on);
        assert!(one.is_some() && one == two && one == three, "{n} within {budget}");
    }
}
