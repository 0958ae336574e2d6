//! Kinds of input that exact solvers tend to get wrong.

use matvec_core::Prime;
use num_bigint::BigInt;
use num_integer::binomial;
use num_rational::BigRational;

use crate::{Table, exact, integer, ratio, rational_table, table};

/// Named square matrices, singular ones among them.
pub fn matrices() -> Vec<(&'static str, Table)> {
    let power_of_two = |exponent: u32| table(1, 1, |_, _| BigInt::ONE << exponent);
    vec![
        ("0 × 0", Vec::new()),
        ("2^26", power_of_two(26)),
        ("2^31", power_of_two(31)),
        ("2^2000", power_of_two(2000)),
        ("zero of order 1", table(1, 1, |_, _| 0)),
        ("zero of order 6", table(6, 6, |_, _| 0)),
        ("2·I", twice_identity(17)),
        ("cycle of odd order", cycle(7)),
        ("cycle of even order", cycle(8)),
        ("reversal of odd order", table(7, 7, |i, j| u8::from(i + j == 6))),
        ("reversal of even order", table(8, 8, |i, j| u8::from(i + j == 7))),
        ("nilpotent", nilpotent(&[4, 3, 3, 1])),
        ("counting of order 2", counting(2)),
        ("counting of order 9", counting(9)),
        ("Hilbert", hilbert(14)),
        ("Pascal", pascal(30)),
    ]
}

/// Named systems A·x = b with a nonsingular A.
pub fn systems() -> Vec<(&'static str, Table, Vec<BigRational>)> {
    let small = table(5, 5, |i, j| if i == j { 11 } else { (2 * i + j) as i64 % 5 - 2 });
    let huge = integer(BigInt::from(10).pow(400));
    let mixed = [integer(0), huge.recip(), huge.clone(), integer(0), -huge.recip()];
    let mut systems = vec![
        ("b = 0", small.clone(), vec![integer(0); 5]),
        (
            "b far larger than A",
            small.clone(),
            (-2..3).map(|i| &huge * integer(i) + integer(1)).collect(),
        ),
        ("zeros, 1e-400 and 1e+400", small.clone(), exact::apply(&small, &mixed)),
    ];
    for (name, a) in matrices() {
        if exact::determinant(&a) != integer(0) {
            let b = (1..=a.len()).map(integer).collect();
            systems.push((name, a, b));
        }
    }
    systems
}

/// 2·I.
pub fn twice_identity(n: usize) -> Table {
    table(n, n, |i, j| 2 * u8::from(i == j))
}

/// The permutation that is one cycle.
pub fn cycle(n: usize) -> Table {
    table(n, n, |i, j| u8::from((i + 1) % n == j))
}

/// Jordan blocks of the given orders, for the eigenvalue zero.
pub fn nilpotent(orders: &[usize]) -> Table {
    let block_of = Vec::from_iter(orders.iter().enumerate().flat_map(|(k, &n)| vec![k; n]));
    let n = block_of.len();
    table(n, n, |i, j| u8::from(j == i + 1 && block_of[i] == block_of[j]))
}

/// Entry (i, j) is i·n + j: rank two.
pub fn counting(n: usize) -> Table {
    table(n, n, |i, j| i * n + j)
}

/// Entry (i, j) is 1/(i + j + 1).
pub fn hilbert(n: usize) -> Table {
    rational_table(n, n, |i, j| ratio(1, i + j + 1))
}

/// Entry (i, j) is (i + j choose i): determinant one.
pub fn pascal(n: usize) -> Table {
    table(n, n, |i, j| binomial(BigInt::from(i + j), BigInt::from(i)))
}

/// A dense matrix whose determinant is the product of `primes`.
pub fn divisible_by(primes: &[Prime]) -> Table {
    let n = primes.len();
    let lower = table(n, n, |i, j| u8::from(j <= i));
    let upper = table(n, n, |i, j| if i == j { primes[i].get() } else { u64::from(i < j) });
    exact::product(&lower, &upper)
}

/// Returns the boundary matrix of the chessboard complex: a row for each placement of k + 1 rooks on
/// a board of this `size`, and a column for each placement of k.
pub fn chessboard(size: (u8, u8), k: usize) -> matvec_core::Matrix {
    let extended = |faces: Vec<Vec<(u8, u8)>>| {
        let squares = (0..size.0).flat_map(|i| (0..size.1).map(move |j| (i, j)));
        let longer = faces.iter().flat_map(|face| {
            let is_safe = |&(i, j): &(u8, u8)| face.iter().all(|rook| rook.0 < i && rook.1 != j);
            squares.clone().filter(is_safe).map(|square| [&face[..], &[square]].concat())
        });
        Vec::from_iter(longer)
    };
    let columns = (0..k).fold(vec![Vec::new()], |faces, _| extended(faces));
    let rows = extended(columns.clone());
    let entries = (0..rows.len()).flat_map(|i| (0..=k).map(move |t| (i, t))).map(|(i, t)| {
        let face = [&rows[i][..t], &rows[i][t + 1..]].concat();
        (i, columns.binary_search(&face).expect("the faces ascend"), 1 - 2 * (t as i64 % 2))
    });
    matvec_core::Matrix::from_triplets(rows.len(), columns.len(), entries).expect("it is small")
}
