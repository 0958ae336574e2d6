//! Dense exact linear algebra that shares no code with the product, by Bareiss's elimination.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::Zero;

use crate::{Table, integer, rational_table};

/// det A.
pub fn determinant(a: &Table) -> BigRational {
    triangulate(a).map_or_else(BigRational::zero, |(_, determinant)| determinant)
}

/// The x with A·x = b, unless A is singular.
pub fn solve(a: &Table, b: &[BigRational]) -> Option<Vec<BigRational>> {
    let n = a.len();
    assert_eq!(b.len(), n);
    let (rows, _) =
        triangulate(&rational_table(n, n + 1, |i, j| a[i].get(j).unwrap_or(&b[i]).clone()))?;
    // By Cramer's rule the last pivot is a common denominator.
    let denominator = rows.last().map_or(BigInt::ONE, |row| row[n - 1].clone());
    let mut numerators = vec![BigInt::ZERO; n];
    for (i, row) in rows.iter().enumerate().rev() {
        let known: BigInt = (i + 1..n).map(|j| &row[j] * &numerators[j]).sum();
        numerators[i] = (&row[n] * &denominator - known) / &row[i];
    }
    Some(numerators.into_iter().map(|x| BigRational::new(x, denominator.clone())).collect())
}

/// A·x.
pub fn apply(a: &Table, x: &[BigRational]) -> Vec<BigRational> {
    a.iter().map(|row| row.iter().zip(x).map(|(a, x)| a * x).sum()).collect()
}

/// A·B.
pub fn product(a: &Table, b: &Table) -> Table {
    let columns = transpose(b);
    a.iter().map(|row| apply(&columns, row)).collect()
}

/// Aᵀ.
pub fn transpose(a: &Table) -> Table {
    rational_table(a.first().map_or(0, Vec::len), a.len(), |i, j| a[j][i].clone())
}

/// Integer rows, upper triangular in the leading square, and the determinant of that square of
/// `a`; nothing if it is singular.
fn triangulate(a: &Table) -> Option<(Vec<Vec<BigInt>>, BigRational)> {
    let mut scale = BigInt::ONE;
    let mut rows = Vec::new();
    for row in a {
        let common = row.iter().fold(BigInt::ONE, |common, entry| common.lcm(entry.denom()));
        rows.push(Vec::from_iter(row.iter().map(|entry| &common / entry.denom() * entry.numer())));
        scale *= common;
    }
    let mut previous = BigInt::ONE;
    for k in 0..rows.len() {
        let chosen = (k..rows.len()).find(|&i| !rows[i][k].is_zero())?;
        if chosen != k {
            rows.swap(chosen, k);
            scale = -scale;
        }
        let pivot = rows[k].clone();
        for row in &mut rows[k + 1..] {
            let factor = row[k].clone();
            for (entry, above) in row.iter_mut().zip(&pivot).skip(k) {
                *entry = (&*entry * &pivot[k] - &factor * above) / &previous;
            }
        }
        previous = pivot[k].clone();
    }
    Some((rows, integer(previous) / scale))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{hard, ratio};

    #[test]
    fn known_determinants() {
        assert_eq!(determinant(&hard::hilbert(4)), ratio(1, 6_048_000));
        assert_eq!(determinant(&hard::pascal(9)), integer(1));
        assert_eq!(determinant(&hard::cycle(4)), integer(-1));
        assert_eq!(determinant(&hard::nilpotent(&[2, 1])), integer(0));
    }

    #[test]
    fn solutions_have_no_residual() {
        for (name, a, b) in hard::systems() {
            assert_eq!(apply(&a, &solve(&a, &b).expect(name)), b, "{name}");
        }
    }
}
