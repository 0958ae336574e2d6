//! Seeded families of square systems for the benchmarks.
//!
//! ```
//! let system = workloads::Family::Grid.generate(100, 1);
//! assert_eq!((system.rhs.len(), system.rows[0].len()), (100, 3));
//! ```

mod applications;
mod boundaries;
mod dice;
mod easy;
mod matrices;
mod programs;
mod table;

pub use applications::{Application, DecimalSystem, NearlySingular};
pub use boundaries::{Sparse, write_npy};
pub use easy::{Easy, EasyMatrix};
pub use programs::ProgramFamily;
pub use table::{Listing, write_relations, write_table};

use dice::Dice;

/// The nonzero entries of a row as (column, value), by ascending column, counted from 0.
pub type Row = Vec<(usize, i64)>;

/// A square system Ax = b.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct System {
    /// The rows of A.
    pub rows: Vec<Row>,
    /// The vector b.
    pub rhs: Vec<i64>,
}

/// A kind of system. Unless stated, b is uniform in [−100, 100].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// Ten entries a row in ±[1, 100], one on the diagonal and the others anywhere.
    Random,
    /// Symmetric, with a diagonal and about ten more entries a row in [−100, 100].
    Symmetric,
    /// Trefethen's matrix: successive primes down the diagonal, ones at distances 1, 2, 4, …
    /// from it. b is the first unit vector.
    Trefethen,
    /// The five-point Laplacian of the largest square grid with at most n points.
    Grid,
    /// The expected times for a Markov chain to leave by its last state, against a drift towards
    /// its first. The condition number is exponential in n. b is all ones.
    Escape,
    /// Dense, with each diagonal constant and in [−100, 100].
    Toeplitz,
    /// The Laplacian of random points in a square, which are joined when near: about ten neighbours
    /// each. It is singular, and has multiple eigenvalues.
    Network,
    /// The Heisenberg ring of as many spins as n has bits after its first. Nearly all its
    /// eigenvalues are multiple.
    Spins,
}

impl Family {
    /// Every family that gives nonsingular systems of any order.
    pub const ALL: [Self; 6] =
        [Self::Random, Self::Symmetric, Self::Trefethen, Self::Grid, Self::Escape, Self::Toeplitz];

    /// The name in tables and on the command line.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// The member of order `n` that `seed` selects.
    pub fn generate(self, n: usize, seed: u32) -> System {
        let dice = &mut Dice::new(seed);
        let mut rows = match self {
            Self::Random => matrices::random(n, dice),
            Self::Symmetric => matrices::symmetric(n, dice),
            Self::Trefethen => matrices::trefethen(n),
            Self::Grid => matrices::grid(n.isqrt()),
            Self::Escape => matrices::escape(n, dice),
            Self::Toeplitz => matrices::toeplitz(n, dice),
            Self::Network => matrices::network(n, dice),
            Self::Spins => matrices::spins(n.max(1).ilog2() as usize),
        };
        for row in &mut rows {
            row.retain(|&(_, value)| value != 0);
            row.sort_unstable();
        }
        let rhs = (0..rows.len()).map(|row| match self {
            Self::Trefethen => i64::from(row == 0),
            Self::Escape => 1,
            _ => dice.between(-100, 100),
        });
        System { rhs: rhs.collect(), rows }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_order_gives_a_well_formed_system() {
        for family in Family::ALL {
            for n in [0, 1, 4, 49] {
                let System { rows, rhs } = family.generate(n, 7);
                assert_eq!((rows.len(), rhs.len()), (n, n), "{family:?}");
                for row in rows {
                    assert!(row.is_sorted_by(|left, right| left.0 < right.0));
                    assert!(row.iter().all(|&(column, value)| column < n && value != 0));
                }
            }
        }
    }

    #[test]
    fn trefethen_500_has_its_published_shape() {
        let rows = Family::Trefethen.generate(500, 1).rows;
        assert_eq!(rows.iter().map(Vec::len).sum::<usize>(), 8478);
        assert_eq!(rows[499].last(), Some(&(499, 3571)));
    }

    #[test]
    fn only_the_last_state_of_the_chain_leaks() {
        let rows = Family::Escape.generate(30, 1).rows;
        let leaks = rows.iter().map(|row| row.iter().map(|entry| entry.1).sum::<i64>() > 0);
        assert!(leaks.eq((0..30).map(|state| state == 29)));
    }
}
