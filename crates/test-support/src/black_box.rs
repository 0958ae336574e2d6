//! Operators that show no entries.

use matvec_core::{Matrix, Operator, Prime, Transposable};
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use crate::{Table, table};

/// A square table of integers, hidden behind its products.
pub struct Opaque(Vec<Vec<BigInt>>);

impl Opaque {
    /// Hides `table`.
    pub fn new(table: &Table) -> Self {
        assert!(table.iter().flatten().all(|entry| entry.is_integer()));
        Self(table.iter().map(|row| row.iter().map(|entry| entry.to_integer()).collect()).collect())
    }
}

impl Operator for Opaque {
    fn shape(&self) -> (usize, usize) {
        (self.0.len(), self.0.len())
    }

    fn log2_norm(&self) -> f64 {
        let sums = self.0.iter().map(|row| row.iter().map(Signed::abs).sum::<BigInt>());
        sums.max().unwrap_or_default().bits() as f64
    }

    fn apply_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        for (y, row) in y.iter_mut().zip(&self.0) {
            let sum: BigInt = row.iter().zip(x).map(|(entry, x)| entry * x).sum();
            let remainder = (sum % prime.get() + prime.get()) % prime.get();
            *y = remainder.to_u64().expect("a residue fits a word");
        }
    }
}

/// The matrix of the given order with 2 on the diagonal and −1 beside it, never stored.
///
/// Its determinant is n + 1. With b all ones, xᵢ = (i + 1)(n − i)/2, counted from 0.
pub struct Laplacian(pub usize);

impl Laplacian {
    /// Its entries.
    pub fn table(&self) -> Table {
        table(self.0, self.0, |i, j| *[2, -1].get(i.abs_diff(j)).unwrap_or(&0))
    }
}

impl Operator for Laplacian {
    fn shape(&self) -> (usize, usize) {
        (self.0, self.0)
    }

    fn log2_norm(&self) -> f64 {
        2.0
    }

    fn apply_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        let p = prime.get();
        let sub = |a: u64, b: u64| if a >= b { a - b } else { a + p - b };
        let at = |i: usize| x.get(i).copied().unwrap_or(0);
        for (i, y) in y.iter_mut().enumerate() {
            *y = sub(sub(at(i), at(i + 1)), sub(at(i.wrapping_sub(1)), at(i)));
        }
    }
}

/// A matrix of any shape that shows nothing but its products.
pub struct Hidden(pub Matrix);

impl Operator for Hidden {
    fn shape(&self) -> (usize, usize) {
        self.0.shape()
    }

    fn log2_norm(&self) -> f64 {
        self.0.log2_norm()
    }

    fn apply_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        self.0.apply_mod(prime, x, y);
    }

    fn denominators(&self) -> &[BigInt] {
        self.0.denominators()
    }
}

impl Transposable for Hidden {
    fn apply_transposed_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        self.0.apply_transposed_mod(prime, x, y);
    }
}
