//! Determinants modulo 61-bit primes, by sparse Gaussian elimination.
//!
//! Each pivot lies in the sparsest column, in its shortest row. Time is O(n² + fill × n).

use anyhow::{Result, ensure};
use dashu_int::IBig;
use dashu_int::ops::RemEuclid;

use crate::fraction::Fraction;
use crate::system::System;

const PRIMES: [Prime; 3] = [Prime((1 << 61) - 1), Prime((1 << 61) - 31), Prime((1 << 61) - 45)];

/// Nonzero residues as (column, value), by ascending column.
type Row = Vec<(usize, u64)>;

/// The determinant of an integer system modulo each of the primes.
pub(crate) struct Residues([u64; PRIMES.len()]);

impl Residues {
    pub(crate) fn of(system: &System) -> Self {
        Self(PRIMES.map(|prime| eliminate(system, prime)))
    }

    pub(crate) fn are_zero(&self) -> bool {
        self.0.iter().all(|&residue| residue == 0)
    }

    /// Checks the determinant claimed for the matrix before its denominators were cleared.
    pub(crate) fn check(&self, system: &System, claimed: &Fraction) -> Result<()> {
        ensure!(claimed.common_factor().is_one(), "the determinant is not in lowest terms");
        ensure!(!self.are_zero() || claimed.numerator.is_zero(), "the determinant should be 0");
        for (prime, residue) in PRIMES.into_iter().zip(self.0) {
            let difference =
                &claimed.numerator * &system.scale - &claimed.denominator * IBig::from(residue);
            ensure!(prime.reduce(&difference) == 0, "the determinant is wrong modulo {}", prime.0);
        }
        Ok(())
    }
}

fn eliminate(system: &System, prime: Prime) -> u64 {
    let n = system.order();
    let mut rows = vec![Row::new(); n];
    // For each column that is not yet a pivot's, the rows that have ever had an entry in it.
    let mut occupants = vec![Vec::new(); n];
    for (row, entries) in system.rows.iter().enumerate() {
        for (column, value) in entries {
            rows[row].push((*column, prime.reduce(value)));
            occupants[*column].push(row);
        }
        rows[row].retain(|&(_, residue)| residue != 0);
    }

    let mut determinant = 1;
    let mut pivot_row_of = vec![0; n];
    let mut columns_left: Vec<usize> = (0..n).collect();
    let mut counts: Vec<usize> = occupants.iter().map(Vec::len).collect();
    while let Some(place) = (0..columns_left.len()).min_by_key(|&place| counts[columns_left[place]])
    {
        let column = columns_left.swap_remove(place);
        let candidates = std::mem::take(&mut occupants[column]);
        let live = candidates.iter().filter_map(|&row| Some((row, entry(&rows[row], column)?)));
        let Some((pivot_row, pivot)) = live.min_by_key(|&(row, _)| rows[row].len()) else {
            return 0;
        };
        determinant = prime.multiply(determinant, pivot);
        pivot_row_of[column] = pivot_row;

        let source = std::mem::take(&mut rows[pivot_row]);
        source.iter().for_each(|&(column, _)| counts[column] -= 1);
        let inverse = prime.power(pivot, prime.0 - 2);
        for row in candidates {
            let Some(value) = entry(&rows[row], column) else { continue };
            let factor = prime.multiply(prime.0 - value, inverse);
            rows[row] = add_multiple(&rows[row], factor, &source, prime, |filled| {
                occupants[filled].push(row);
                counts[filled] += 1;
            });
        }
    }
    if is_odd(pivot_row_of) { prime.0 - determinant } else { determinant }
}

fn entry(row: &Row, column: usize) -> Option<u64> {
    row.binary_search_by_key(&column, |entry| entry.0).ok().map(|place| row[place].1)
}

/// `target + factor × source`. Calls `on_fill` with each column that is new to `target`.
fn add_multiple(
    target: &Row,
    factor: u64,
    source: &Row,
    prime: Prime,
    mut on_fill: impl FnMut(usize),
) -> Row {
    let mut sum = Row::with_capacity(target.len() + source.len());
    let mut target = target.iter().copied().peekable();
    for &(column, value) in source {
        while let Some(earlier) = target.next_if(|entry| entry.0 < column) {
            sum.push(earlier);
        }
        let old = target.next_if(|entry| entry.0 == column).map_or(0, |entry| entry.1);
        if old == 0 {
            on_fill(column);
        }
        match prime.multiply_add(factor, value, old) {
            0 => {}
            new => sum.push((column, new)),
        }
    }
    sum.extend(target);
    sum
}

fn is_odd(mut permutation: Vec<usize>) -> bool {
    let mut odd = false;
    for place in 0..permutation.len() {
        while permutation[place] != place {
            let home = permutation[place];
            permutation.swap(place, home);
            odd = !odd;
        }
    }
    odd
}

#[derive(Clone, Copy)]
struct Prime(u64);

impl Prime {
    fn reduce(self, value: &IBig) -> u64 {
        value.rem_euclid(IBig::from(self.0)).try_into().expect("a remainder is below the modulus")
    }

    fn multiply_add(self, left: u64, right: u64, addend: u64) -> u64 {
        ((u128::from(left) * u128::from(right) + u128::from(addend)) % u128::from(self.0)) as u64
    }

    fn multiply(self, left: u64, right: u64) -> u64 {
        self.multiply_add(left, right, 0)
    }

    fn power(self, base: u64, exponent: u64) -> u64 {
        (0..u64::BITS).rev().fold(1, |power, bit| {
            let square = self.multiply(power, power);
            if exponent >> bit & 1 == 1 { self.multiply(square, base) } else { square }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn accepts(text: &str, claimed: &str) -> bool {
        let system = System::parse(text);
        Residues::of(&system).check(&system, &claimed.parse().unwrap()).is_ok()
    }

    #[test]
    fn the_moduli_pass_fermat_tests() {
        for prime in PRIMES {
            assert!((2..20).all(|base| prime.power(base, prime.0 - 1) == 1));
        }
    }

    #[test]
    fn only_the_right_determinant_is_accepted() {
        let swap = "2 2 2\n1 2 0.5\n2 1 3";
        let singular = "2 2 4\n1 1 1\n1 2 2\n2 1 2\n2 2 4";
        assert!(accepts(swap, "-3/2") && accepts(singular, "0") && accepts("0 0 0", "1"));
        for wrong in ["3/2", "-3", "0", "-6/4"] {
            assert!(!accepts(swap, wrong), "{wrong}");
        }
        assert!(!accepts(singular, "1"));
    }

    #[test]
    fn a_laplacian_with_fill_counts_spanning_trees() {
        // The 3 × 3 grid with its boundary joined to one more vertex has 100352 spanning trees.
        let system = System::from(workloads::Family::Grid.generate(9, 1));
        assert_eq!(Residues::of(&system).0, [100_352; 3]);
    }
}
