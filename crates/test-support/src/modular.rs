//! Dense linear algebra modulo a prime, by elimination.

use matvec_core::Prime;

use crate::Table;

/// Primes at the edges of each way of working.
pub fn primes() -> [Prime; 6] {
    [2, 3, 7, 65521, (1 << 31) - 1, (1 << 61) - 1].map(|p| Prime::new(p).expect("each is a prime"))
}

/// A matrix of residues.
pub type Rows = Vec<Vec<u64>>;

/// The residues of `table`, unless the prime divides a denominator.
pub fn reduce(table: &Table, p: Prime) -> Option<Rows> {
    let residue = |x: &matvec_core::BigRational| {
        Some(p.mul(p.reduce_big(x.numer()), p.inverse(p.reduce_big(x.denom()))?))
    };
    table.iter().map(|row| row.iter().map(residue).collect()).collect()
}

/// Σ xᵢ·yᵢ.
pub fn dot(x: &[u64], y: &[u64], p: Prime) -> u64 {
    x.iter().zip(y).fold(0, |sum, (&x, &y)| p.add(sum, p.mul(x, y)))
}

/// A·x.
pub fn apply(a: &Rows, x: &[u64], p: Prime) -> Vec<u64> {
    a.iter().map(|row| dot(row, x, p)).collect()
}

/// The rank, and the signed product of the pivots.
fn eliminate(mut rows: Rows, p: Prime) -> (usize, u64) {
    let (mut rank, mut product) = (0, 1);
    for column in 0..rows.first().map_or(0, Vec::len) {
        let Some(chosen) = (rank..rows.len()).find(|&i| rows[i][column] != 0) else { continue };
        rows.swap(rank, chosen);
        let pivot = rows[rank].clone();
        product = p.mul(if chosen == rank { product } else { p.sub(0, product) }, pivot[column]);
        let reciprocal = p.inverse(pivot[column]).unwrap();
        rank += 1;
        for row in &mut rows[rank..] {
            let factor = p.mul(row[column], reciprocal);
            row.iter_mut().zip(&pivot).for_each(|(x, &y)| *x = p.sub(*x, p.mul(factor, y)));
        }
    }
    (rank, product)
}

/// The rank.
pub fn rank(rows: Rows, p: Prime) -> usize {
    eliminate(rows, p).0
}

/// det A.
pub fn determinant(a: &Rows, p: Prime) -> u64 {
    let (rank, product) = eliminate(a.clone(), p);
    if rank == a.len() { product } else { 0 }
}

/// I, A, …, Aⁿ, each as one long row.
pub fn powers(a: &Rows, p: Prime) -> Rows {
    let n = a.len();
    let identity = Vec::from_iter((0..n * n).map(|k| u64::from(k / n == k % n)));
    let next =
        |power: &Vec<u64>| Some(power.chunks(n.max(1)).flat_map(|x| apply(a, x, p)).collect());
    std::iter::successors(Some(identity), next).take(n + 1).collect()
}
