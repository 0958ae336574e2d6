//! Reference answers, inputs and rigged randomness for the tests of the workspace.
//!
//! ```
//! use test_support::{exact, integer, table};
//! let a = table(2, 2, |i, j| [[2, 1], [1, 3]][i][j]);
//! assert_eq!(exact::determinant(&a), integer(5));
//! ```

pub mod black_box;
pub mod exact;
pub mod hard;
pub mod heap;
pub mod modular;
pub mod rigged;
pub mod strategies;
pub mod threads;

use matvec_core::Matrix;
use num_bigint::BigInt;
use num_rational::BigRational;

/// A matrix as plain rows.
pub type Table = Vec<Vec<BigRational>>;

/// An integer as a rational.
pub fn integer(value: impl Into<BigInt>) -> BigRational {
    BigRational::from_integer(value.into())
}

/// A fraction in lowest terms.
pub fn ratio(numerator: impl Into<BigInt>, denominator: impl Into<BigInt>) -> BigRational {
    BigRational::new(numerator.into(), denominator.into())
}

/// A fixed integer in −`size`..=`size` that looks random.
pub fn noise(i: usize, j: usize, size: i64) -> i64 {
    let mixed = ((i as u64) << 32 | j as u64).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = (mixed ^ mixed >> 31).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 20;
    mixed as i64 % (2 * size + 1) - size
}

/// The table of the integers `entry(row, column)`.
pub fn table<T: Into<BigInt>>(
    rows: usize,
    columns: usize,
    entry: impl Fn(usize, usize) -> T,
) -> Table {
    rational_table(rows, columns, |i, j| integer(entry(i, j)))
}

/// The table of the rationals `entry(row, column)`.
pub fn rational_table(
    rows: usize,
    columns: usize,
    entry: impl Fn(usize, usize) -> BigRational,
) -> Table {
    (0..rows).map(|i| (0..columns).map(|j| entry(i, j)).collect()).collect()
}

/// A table of at most this rank, and as a rule just that: a product of two with small entries.
pub fn planted(rows: usize, columns: usize, rank: usize, salt: usize) -> Table {
    let term = |i, j, k| noise(i + 1000 * salt, k, 9) * noise(k + 1000 * salt + 500, j, 9);
    table(rows, columns, |i, j| (0..rank).map(|k| term(i, j, k)).sum::<i64>())
}

/// Returns the numbers below `count` in a fixed order that looks random.
pub fn shuffled(count: usize, salt: usize) -> Vec<usize> {
    let mut order = Vec::from_iter(0..count);
    order.sort_by_key(|&k| noise(k, salt, 1 << 40));
    order
}

/// Returns the block diagonal table of these `blocks`, with its rows and its columns [`shuffled`].
/// For equal `salts` and square blocks that is a similarity.
pub fn direct_sum(blocks: &[Table], salts: [usize; 2]) -> Table {
    let width = |block: &Table| block.first().map_or(0, Vec::len);
    let (height, total) = (blocks.iter().map(Vec::len).sum(), blocks.iter().map(width).sum());
    let (mut rows, columns) = (shuffled(height, salts[0]).into_iter(), shuffled(total, salts[1]));
    let (mut sum, mut first) = (table(height, total, |_, _| 0), 0);
    for block in blocks {
        for (own, i) in block.iter().zip(rows.by_ref()) {
            own.iter().zip(&columns[first..]).for_each(|(entry, &j)| sum[i][j] = entry.clone());
        }
        first += width(block);
    }
    sum
}

/// A table as the product stores it.
pub fn matrix(table: &Table) -> Matrix {
    Matrix::from_rows(table).expect("the rows have one length")
}

/// Returns a sparse symmetric matrix of order `n` that is diagonally dominant. Its pattern is far
/// from banded, so that elimination fills it in.
pub fn sparse_symmetric(n: usize) -> Matrix {
    let links = (0..n).flat_map(|i| {
        (1..=4).flat_map(move |k| {
            let j = (noise(i, k, n as i64).unsigned_abs() as usize) % n;
            let weight = noise(k, i, 9);
            [(i, j, weight), (j, i, weight), (i, i, weight.abs() + 1), (j, j, weight.abs())]
        })
    });
    Matrix::from_triplets(n, n, links).expect("the positions lie within the matrix")
}
