//! Dense elimination and structural pivots, at sizes that reach them, against plain elimination and
//! published ranks.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use ff_elim::engine::SchurComplement;
use ff_plan::field::{self, Error, Matrix, Options, Prime, Solved};
use matvec_core::engine::{Context, Words};
use matvec_core::{Budget, Certainty, Method, Operator};
use test_support::hard::chessboard;
use test_support::modular::{self, Rows};
use test_support::noise;
use test_support::rigged::Rigged;

/// Primes at both edges of each packing.
fn primes() -> impl Iterator<Item = Prime> {
    let around = |bits: u32| {
        let edge = 1u64 << bits;
        [(0..edge).rev().find_map(Prime::new), (edge..edge + 99).find_map(Prime::new)]
    };
    [[2, 3].map(Prime::new), around(22), around(42), around(63)].into_iter().flatten().flatten()
}

fn options() -> Options {
    Options::new().seed(1).method(Method::Elimination)
}

fn residue(i: usize, j: usize, p: Prime) -> u64 {
    p.reduce((i128::from(noise(i, j, 1 << 40)) * i128::from(noise(j, i + 1, 1 << 40) | 1)) >> 9)
}

fn table((m, n): (usize, usize), entry: impl Fn(usize, usize) -> u64) -> Rows {
    (0..m).map(|i| (0..n).map(|j| entry(i, j)).collect()).collect()
}

fn residues(a: &Matrix, p: Prime) -> Rows {
    let mut rows = vec![vec![0; a.columns()]; a.rows()];
    a.triplets().for_each(|(i, j, entry)| rows[i][j] = p.reduce_big(entry.numer()));
    rows
}

/// Gauss-Jordan elimination as in a textbook.
fn textbook_rref(mut rows: Rows, p: Prime) -> (Rows, Vec<usize>) {
    let mut pivots = Vec::new();
    for j in 0..rows[0].len() {
        let k = pivots.len();
        let Some(i) = (k..rows.len()).find(|&i| rows[i][j] != 0) else { continue };
        rows.swap(i, k);
        let reciprocal = p.inverse(rows[k][j]).unwrap();
        let pivot_row = Vec::from_iter(rows[k].iter().map(|&x| p.mul(x, reciprocal)));
        for row in rows.iter_mut().filter(|row| row[j] != 0) {
            let factor = row[j];
            (j..row.len()).for_each(|l| row[l] = p.sub(row[l], p.mul(factor, pivot_row[l])));
        }
        rows[k] = pivot_row;
        pivots.push(j);
    }
    (rows, pivots)
}

fn kernel(a: &Matrix, p: Prime, limit: Option<usize>, options: &Options) -> Rows {
    let mut basis = Vec::new();
    let report = field::kernel_basis(a, p, limit, options, |x| {
        basis.push(x.to_vec());
        Ok(())
    });
    assert_eq!(report.unwrap().certainty, Certainty::Proven);
    basis
}

fn times(a: &Matrix, x: &[u64], p: Prime) -> Vec<u64> {
    let mut y = vec![0; a.rows()];
    a.apply_mod(p, x, &mut y);
    y
}

#[track_caller]
fn check(rows: &Rows, p: Prime) {
    let (a, options) = (Matrix::from_rows(rows.clone()).unwrap(), &options());
    let ((m, n), (form, pivots)) = (a.shape(), textbook_rref(rows.clone(), p));
    assert_eq!(field::rank(&a, p, options).unwrap().value, pivots.len(), "modulo {p}");
    assert_eq!(field::rank_profile(&a, p, options).unwrap().value, pivots, "modulo {p}");
    assert!(residues(&field::rref(&a, p, options).unwrap().value, p) == form, "modulo {p}");

    let basis = kernel(&a, p, None, options);
    assert!(basis.iter().all(|x| times(&a, x, p) == vec![0; m]));
    assert_eq!((basis.len(), modular::rank(basis, p)), (n - pivots.len(), n - pivots.len()));
    let some = |length| Vec::from_iter((0..length).map(|k| residue(k, 9999, p)));
    for b in [times(&a, &some(n), p), some(m)] {
        match field::solve_any(&a, &b, p, options).unwrap().value {
            Solved::Solution(x) => assert_eq!(times(&a, &x, p), b),
            Solved::Inconsistent(u) => {
                let columns = table((n, m), |j, i| rows[i][j]);
                assert!(
                    modular::apply(&columns, &u, p) == vec![0; n] && modular::dot(&u, &b, p) != 0
                );
            }
        }
    }
    if m != n {
        return;
    }
    assert_eq!(field::determinant(&a, p, options).unwrap().value, modular::determinant(rows, p));
    for by_columns in [false, true] {
        let mut lines = Vec::new();
        let outcome = field::inverse(&a, p, &options.clone().column_major(by_columns), |line| {
            lines.push(line.to_vec());
            Ok(())
        });
        assert_eq!(matches!(outcome, Err(Error::Singular(Certainty::Proven))), pivots.len() < n);
        assert_eq!(lines.len(), if pivots.len() < n { 0 } else { n });
        for k in (0..lines.len()).step_by(7) {
            let column =
                Vec::from_iter((0..n).map(|i| if by_columns { lines[k][i] } else { lines[i][k] }));
            assert_eq!(times(&a, &column, p), Vec::from_iter((0..n).map(|i| u64::from(i == k))));
        }
    }
}

#[test]
fn dense_matrices_of_every_shape_and_rank() {
    for p in primes() {
        check(&table((70, 70), |i, j| residue(i, j, p)), p);
        // Rows and columns repeat, some vanish, and the pivots come in no order.
        let awkward = |i: usize, j: usize| match (i % 37, j / 2 % 45) {
            (i, j) if i % 9 == 0 || j % 11 == 0 || i + j < 25 => 0,
            (i, j) => residue(i, j, p),
        };
        for shape in [(300, 60), (50, 600), (100, 100)] {
            check(&table(shape, awkward), p);
        }
    }
}

/// These have several blocks of rows, and in the second the sums of products are near their bound.
#[test]
fn dense_matrices_of_several_blocks() {
    for p in primes() {
        let n = if p.get() == 2 { 600 } else { 290 };
        if p.get() < 5 || p.get() > 1 << 62 {
            check(&table((n, n), |i, j| residue(i, j, p)), p);
        }
        let digits = ((1 << 20) - 1) * (1 + (1 << 21) + (1 << 42));
        let extreme = if p.get() > 1 << 62 { digits } else { p.get() / 2 };
        let rows = table((280, 280), |i, j| match (i < 256, j < 256) {
            (true, true) => u64::from(i == j),
            (false, false) => residue(i, j, p),
            _ => extreme,
        });
        let found = field::determinant(&Matrix::from_rows(rows.clone()).unwrap(), p, &options());
        assert_eq!(found.unwrap().value, modular::determinant(&rows, p), "modulo {p}");
    }
}

/// The rank is planted: the first 2100 columns are triangular, and later rows are sums of two.
#[test]
fn several_blocks_over_two_elements() {
    let (two, rank) = (Prime::new(2).unwrap(), 2100);
    let basic = |i: usize, j: usize| if j > i { noise(i, j, 99) & 1 } else { i64::from(i == j) };
    let entry = |i: usize, j| {
        basic(i * 11 % rank, j) ^ if i > 0 { basic((i - 1) * 11 % rank, j) } else { 0 }
    };
    let a = Matrix::from_fn(2200, 2150, entry).unwrap();
    let basis = kernel(&a, two, None, &options());
    assert_eq!(basis.len(), 50);
    assert!(basis.iter().all(|x| times(&a, x, two) == vec![0; 2200]));
}

#[test]
fn sparse_matrices_of_every_shape_and_rank() {
    for p in primes().step_by(2).chain(Prime::new(3)) {
        for (m, n, distinct) in [(220, 220, 220), (220, 220, 200), (400, 180, 400), (190, 330, 170)]
        {
            let entry = |i: usize, j: usize| match i % distinct {
                i if i == j => 1,
                i if noise(i, j, n as i64 / 26) == 0 => residue(i, j, p).max(1),
                _ => 0,
            };
            check(&table((m, n), entry), p);
        }
    }
}

/// Many small blocks leave a large Schur complement, on which sparse elimination wins.
#[test]
fn a_sparse_complement() {
    let (p, blocks) = (Prime::new(65521).unwrap(), 3000);
    let block = table((4, 4), |i, j| residue(i, j, p));
    let entries = (0..4 * blocks).flat_map(|i| (0..4).map(move |j| (i, i / 4 * 4 + j)));
    let entries = entries.map(|(i, j)| (i, j, block[i % 4][j % 4]));
    let a = Matrix::from_triplets(4 * blocks, 4 * blocks, entries).unwrap();
    let options = options().memory(Budget::Bytes(40 << 20));
    let expected = p.pow(modular::determinant(&block, p), blocks as u64);
    assert_eq!(field::determinant(&a, p, &options).unwrap().value, expected);
    let b = Matrix::from_fn(4 * blocks, 3, |i, k| residue(i, k, p)).unwrap();
    let mut columns = (0..3).map(|k| b.column_mod(k, p).unwrap());
    let sink = |x: &[u64]| {
        assert_eq!(Some(times(&a, x, p)), columns.next());
        Ok(())
    };
    field::solve_columns(&a, &b, p, &options, sink).unwrap();
    assert_eq!(columns.next(), None);
}

/// Dumas, Heckenbach, Saunders and Welker give the Smith form: 8988 ones and a 3.
#[test]
fn a_boundary_matrix_in_any_order() {
    let a = chessboard((7, 6), 4);
    let ((m, n), entries) = (a.shape(), a.triplets());
    let shuffled = entries.map(|(i, j, entry)| (j * 4001 % n, i * 7001 % m, entry));
    for a in [&a, &Matrix::from_triplets(n, m, shuffled).unwrap()] {
        for p in primes() {
            let found = field::rank(a, p, &Options::new().seed(1)).unwrap();
            assert_eq!(found.value, 8989 - usize::from(p.get() == 3));
            assert_eq!(found.report.method, Method::Elimination);
            let vectors = [1, 2].map(|threads| kernel(a, p, Some(3), &options().threads(threads)));
            assert!(vectors[0].iter().all(|x| times(a, x, p).iter().all(|&y| y == 0)));
            assert_eq!((vectors[0].len(), &vectors[0]), (3, &vectors[1]));
        }
        let linear = Options::new().seed(1).threads(1).memory(Budget::Linear);
        assert_eq!(field::rank(a, Prime::new(42013).unwrap(), &linear).unwrap().value, 8989);
    }
}

#[test]
fn samples_that_miss_prove_nothing() {
    let (a, p) = (chessboard((7, 6), 4), Prime::new(42013).unwrap());
    let rigged = options().source(Rigged::new(1).zero_streams(u64::MAX));
    let doubled =
        a.triplets().flat_map(|(i, j, x)| (0..4).map(move |k| (4 * i + k, 4 * j + k, x.clone())));
    let a = Matrix::from_triplets(4 * a.rows(), 4 * a.columns(), doubled).unwrap();
    let found = field::rank(&a, p, &rigged).unwrap();
    assert!(found.value < 4 * 8989 && found.report.certainty != Certainty::Proven);
    let outcome = field::solve_any(
        &a,
        &vec![0; a.rows()],
        p,
        &options().source(Rigged::new(1).zero_streams(3)),
    );
    match outcome.map(|answer| answer.value) {
        Ok(Solved::Solution(x)) => assert!(times(&a, &x, p).iter().all(|&y| y == 0)),
        outcome => assert!(matches!(outcome, Err(Error::Unlucky(_))), "{outcome:?}"),
    }
}

/// Returns a square matrix with so many `empty` rows. The others have an entry on the diagonal, and
/// so many `others` at random.
fn scattered(n: usize, empty: usize, others: usize) -> Matrix {
    let mut words = Words::from_seed(1);
    let places = (0..n - empty).flat_map(|i| (0..=others).map(move |k| (i, k)));
    let entry =
        |(i, k): (usize, usize)| (i, if k == 0 { i } else { words.word() as usize % n }, 2 * k + 1);
    Matrix::from_triplets(n, n, places.map(entry)).unwrap()
}

/// The dense form of this complement does not fit, and the matrix is over three times its order.
#[test]
fn structural_pivots_shorten_wiedemanns_method() {
    let (p, n) = (Prime::new(65521).unwrap(), 12_000);
    let a = scattered(n, 3, 4);
    let expected = field::rank(&a, p, &options()).unwrap().value;
    let linear = Options::new().seed(1).threads(1).memory(Budget::Linear);
    let context = Context::new(&linear).unwrap();
    let complement = SchurComplement::new(a.numerators(), p, usize::MAX, &context).unwrap();
    assert!(complement.unwrap().pivots() > n - n / 3);
    let found = field::rank(&a, p, &linear).unwrap();
    assert_eq!((found.value, found.report.method), (expected, Method::Wiedemann));
}

#[test]
fn both_routes_give_one_characteristic_polynomial() {
    for p in primes() {
        let dense = table((30, 30), |i, j| residue(i, j, p));
        let derogatory = table((24, 24), |i, j| {
            if i / 6 == j / 6 || i + 13 == j { residue(i % 6, j % 6, p) } else { 0 }
        });
        for rows in [dense, derogatory, table((9, 9), |i, j| u64::from(j == i + 2))] {
            let a = Matrix::from_rows(rows.clone()).unwrap();
            let [first, second] = [Method::Elimination, Method::Wiedemann].map(|method| {
                field::characteristic_polynomial(&a, p, &options().method(method)).unwrap()
            });
            assert_eq!(
                (first.report.method, second.report.method),
                (Method::Elimination, Method::Wiedemann)
            );
            assert_eq!(first.value, second.value);
            let negated = table(a.shape(), |i, j| p.sub(0, rows[i][j]));
            assert_eq!(first.value[0], modular::determinant(&negated, p));
        }
    }
}

/// An extension would take over 2n products, each with a poll, and a block takes 3n/64.
#[test]
fn a_block_that_misses_is_followed_by_another() {
    let (two, n) = (Prime::new(2).unwrap(), 2000);
    let a = scattered(n, 38, 9);
    let expected = field::rank(&a, two, &options()).unwrap().value;
    for seed in 0..12 {
        let polls = AtomicUsize::new(0);
        let options = options().seed(seed).method(Method::Wiedemann);
        let options = options.cancel_when(move || polls.fetch_add(1, Relaxed) > 2 * n);
        assert_eq!(ff_wiedemann::rank(&a, two, &options).unwrap().value, expected, "{seed}");
    }
}
