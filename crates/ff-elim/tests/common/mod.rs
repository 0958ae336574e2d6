//! Matrices that take each path of an elimination, at any scale.

use ff_elim::{BlockForm, Structure};
use matvec_core::engine::Context;
use matvec_core::{BigInt, Matrix, Options};

/// The prime that guides the analysis.
const GUIDE: i64 = 3_141_592_661;

pub(crate) fn context() -> Context {
    Context::new(&Options::new().seed(1).threads(1)).unwrap()
}

/// The block form, unless the pattern is singular.
pub(crate) fn form_of(a: &Matrix) -> Option<BlockForm> {
    match BlockForm::find(a.numerators(), &context()).unwrap() {
        Structure::Blocks(form) => Some(form),
        Structure::Singular { .. } => None,
    }
}

/// A fixed scramble of two indices (the finaliser of SplitMix64).
fn hash(i: usize, j: usize) -> usize {
    let mut z = ((i as u64) << 32 | j as u64).wrapping_add(0x9e37_79b9_7f4a_7c15);
    z = (z ^ z >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    (z >> 33) as usize
}

/// A nonzero digit with a sign.
fn digit(i: usize, j: usize) -> i64 {
    [1, -1][hash(i, j + 1) % 2] * (1 + hash(j + 2, i) % 9) as i64
}

/// Named matrices of order `side`², singular ones among them. `side` is at least 8.
pub(crate) fn families(side: usize) -> Vec<(&'static str, Matrix)> {
    let n = side * side;
    let square = |entry: &dyn Fn(usize, usize) -> i64| Matrix::from_fn(n, n, entry).unwrap();
    let on = |pattern: &dyn Fn(usize, usize) -> bool| {
        square(&|i, j| if pattern(i, j) { digit(i, j) } else { 0 })
    };
    let distance =
        |i: usize, j: usize| (i / side).abs_diff(j / side) + (i % side).abs_diff(j % side);
    let grid = |i, j| [40, digit(i, j), 0][distance(i, j).min(2)];
    let degree = |i| (0..n).filter(|&j| distance(i, j) == 1).count() as i64;
    let laplacian = |i, j| if i == j { degree(i) } else { -i64::from(distance(i, j) == 1) };
    let scattered = |i, j, per_row| j == (i + 1) % n || i == j || hash(i, j) % n < per_row;
    let random = |i, j| if scattered(i, j, 4) { digit(i, j) } else { 0 };
    let cliques = |i: usize, j: usize| (i / 9).abs_diff(j / 9) <= 1;
    // Blocks of orders 1, 1, 2, 3 and 26 in turn.
    let block = |i: usize| i / 33 * 5 + [1, 2, 4, 7].partition_point(|&end| end <= i % 33);
    let blocks = |i, j| block(i) == block(j) || (j < i && hash(i, j).is_multiple_of(9));
    let shuffle = |salt| {
        let mut order = Vec::from_iter(0..n);
        order.sort_by_key(|&i| hash(salt, i));
        order
    };
    let (rows, columns) = (shuffle(1), shuffle(2));
    // Some entries have a lowest limb of zero, and some a limb of zero between others.
    let widened = |entry: &dyn Fn(usize, usize) -> i64| {
        let wide = |i, j| {
            let value = BigInt::from(entry(i, j));
            (&value << [0, 0, 45, 48, 100][hash(j, i) % 5]) + value * (hash(i + j, 0) % 2)
        };
        Matrix::from_fn(n, n, wide).unwrap()
    };
    vec![
        ("grid", square(&grid)),
        ("wide grid", widened(&grid)),
        ("singular grid", square(&laplacian)),
        ("grid with cancelling pivots", square(&|i, j| i64::from(distance(i, j) <= 1))),
        ("grid without a diagonal", on(&|i, j| distance(i, j) == 1)),
        ("grid times the guiding prime", square(&|i, j| GUIDE * grid(i, j))),
        ("tridiagonal", square(&|i, j| [2, -1, 0][i.abs_diff(j).min(2)])),
        ("chain of cliques", square(&|i, j| i64::from(cliques(i, j)) * (grid(i, j) + 10))),
        ("arrow", on(&|i, j| i == j || i == 0 || j == 0)),
        ("cycle with a full row", on(&|i, j| scattered(i, j, 0) || i == 3)),
        ("random", square(&random)),
        ("wide random", widened(&random)),
        ("shuffled random", square(&|i, j| random(rows[i], columns[j]))),
        ("random signs", square(&|i, j| i64::from(scattered(i, j, 1)) * digit(i, j).signum())),
        ("random with equal rows", square(&|i, j| random(if i < 3 { 0 } else { i }, j))),
        ("dense", on(&|_, _| true)),
        ("dense with zeros", on(&|i, j| i + j > 5 && !hash(i, j).is_multiple_of(4))),
        ("dense with dependent columns", square(&|i, j| digit(i, j % (n - 9)))),
        ("dense with dependent rows", square(&|i, j| digit(i.max(1), j))),
        ("shuffled triangle", on(&|i, j| columns[j] <= rows[i])),
        ("pairs", square(&|i, j| i64::from(i / 2 == j / 2 || i == j + 2) * (grid(i, j) + 10))),
        ("shuffled blocks", on(&|i, j| blocks(rows[i], columns[j]))),
        ("wide blocks", widened(&|i, j| i64::from(blocks(i, j)) * digit(i, j))),
        ("a singular block", square(&|i, j| i64::from(blocks(i, j)) * digit(i.max(3), j))),
        ("a major block", on(&|i, j| (i > 4 && scattered(i, j, 4)) || i == j || j == 0)),
    ]
}
