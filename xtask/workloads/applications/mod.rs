//! Sparse problems from applications, with decimal entries. Each lives on a grid of a given side.

mod fields;
mod markov;
mod nearly_singular;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

pub use nearly_singular::NearlySingular;

use crate::dice::Dice;

/// A kind of problem. Unless stated, the order is the side squared and b is uniform in [0, 1).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Application {
    /// −Δu − k²u at about ten points a wavelength: symmetric, indefinite and well conditioned.
    Helmholtz,
    /// A rotating wind with a diffusion of 10⁻⁶, in central differences: far from symmetric.
    Convection,
    /// Slow flow on a staggered grid: a saddle point, of about three times the square of the side.
    Stokes,
    /// Diffusion with 16 islands that conduct 10¹² times as well as their surroundings.
    Inclusions,
    /// The mean times until the second of two queues in tandem is full, which is a rare event.
    /// b is one for each state that is not full.
    Hitting,
    /// The balance equations of a genetic toggle switch. The first is replaced by a dense row of
    /// ones, and b is the first unit vector.
    Balance,
    /// The generator of the two queues. It is singular, and has no b.
    Chain,
    /// The fourth-order operator Δ² of a clamped plate.
    Plate,
    /// The Helmholtz operator on a cube. The order is the cube of the side.
    Helmholtz3d,
    /// Diffusion on a mesh whose cells shrink by nine decades towards two of the walls.
    Graded,
    /// Modified nodal analysis of resistors over twelve decades. One voltage source for every
    /// hundred nodes adds an unknown, with a zero on the diagonal.
    Circuit,
    /// The Laplacian minus a shift that agrees with an interior eigenvalue to twelve digits.
    Resonance,
    /// The Helmholtz matrix with its rows and its columns in two unrelated random orders.
    Shuffled,
}

impl Application {
    /// Every kind.
    pub const ALL: [Self; 13] = [
        Self::Helmholtz,
        Self::Convection,
        Self::Stokes,
        Self::Inclusions,
        Self::Hitting,
        Self::Balance,
        Self::Chain,
        Self::Plate,
        Self::Helmholtz3d,
        Self::Graded,
        Self::Circuit,
        Self::Resonance,
        Self::Shuffled,
    ];

    /// The name in tables and on the command line.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// The member that `seed` selects, on a grid whose `side` is at least 5.
    pub fn generate(self, side: usize, seed: u32) -> DecimalSystem {
        let dice = &mut Dice::new(seed);
        let matrix = match self {
            Self::Hitting => return markov::hitting(side),
            Self::Balance => return markov::balance(side),
            Self::Chain => return markov::chain(side),
            Self::Helmholtz => fields::helmholtz(&[side; 2]),
            Self::Convection => fields::convection(side),
            Self::Stokes => fields::stokes(side),
            Self::Inclusions => fields::inclusions(side, dice),
            Self::Plate => fields::plate(side),
            Self::Helmholtz3d => fields::helmholtz(&[side; 3]),
            Self::Graded => fields::graded(side),
            Self::Circuit => fields::circuit(side, dice),
            Self::Resonance => fields::resonance(side),
            Self::Shuffled => fields::helmholtz(&[side; 2]).shuffled(dice),
        };
        DecimalSystem::with_random_rhs(matrix, dice)
    }
}

/// A square matrix, usually with a right-hand side. Each `f64` in it stands for the shortest
/// decimal that rounds to it, which is what numerical programs print.
#[derive(Clone, Debug)]
pub struct DecimalSystem {
    matrix: Sparse,
    rhs: Option<Vec<f64>>,
    /// With `Some(k)`, the diagonal holds positive integers, and 10⁻ᵏ is added to each exactly.
    shift_decimals: Option<usize>,
}

impl DecimalSystem {
    fn new(matrix: Sparse, rhs: Option<Vec<f64>>) -> Self {
        Self { matrix, rhs, shift_decimals: None }
    }

    fn with_random_rhs(matrix: Sparse, dice: &mut Dice) -> Self {
        let rhs = matrix.rows.iter().map(|_| dice.uniform()).collect();
        Self::new(matrix, Some(rhs))
    }

    /// The number of rows.
    pub fn order(&self) -> usize {
        self.matrix.rows.len()
    }

    /// Writes the Matrix Market files `STEM.mtx` and, if there is a right-hand side, `STEM.b.mtx`.
    pub fn write(&self, stem: &Path) -> io::Result<()> {
        let n = self.order();
        let mut file = BufWriter::new(File::create(stem.with_added_extension("mtx"))?);
        writeln!(file, "%%MatrixMarket matrix coordinate real general")?;
        writeln!(file, "{n} {n} {}", self.matrix.nonzeros().count())?;
        for (row, column, value) in self.matrix.nonzeros() {
            write!(file, "{} {} ", row + 1, column + 1)?;
            match self.shift_decimals.filter(|_| row == column) {
                None => writeln!(file, "{value:?}"),
                Some(0) => writeln!(file, "{}", value + 1.0),
                Some(decimals) => writeln!(file, "{value}.{:0>decimals$}", 1),
            }?;
        }
        file.flush()?;

        let Some(rhs) = &self.rhs else { return Ok(()) };
        let mut file = BufWriter::new(File::create(stem.with_added_extension("b.mtx"))?);
        writeln!(file, "%%MatrixMarket matrix array real general\n{n} 1")?;
        rhs.iter().try_for_each(|value| writeln!(file, "{value:?}"))?;
        file.flush()
    }
}

/// A square matrix under assembly.
#[derive(Clone, Debug)]
struct Sparse {
    /// The entries of each row as (column, value), by ascending column.
    rows: Vec<Vec<(usize, f64)>>,
}

impl Sparse {
    fn zero(order: usize) -> Self {
        Self { rows: vec![Vec::new(); order] }
    }

    fn add(&mut self, row: usize, column: usize, value: f64) {
        let entries = &mut self.rows[row];
        match entries.binary_search_by_key(&column, |entry| entry.0) {
            Ok(index) => entries[index].1 += value,
            Err(index) => entries.insert(index, (column, value)),
        }
    }

    /// Adds an entry off the diagonal, and its mirror image.
    fn add_symmetric(&mut self, row: usize, column: usize, value: f64) {
        self.add(row, column, value);
        self.add(column, row, value);
    }

    /// Adds `weight`·g·gᵀ, for the vector g with the given (index, value) pairs.
    fn add_outer_product(&mut self, weight: f64, vector: &[(usize, f64)]) {
        for &(row, left) in vector {
            for &(column, right) in vector {
                self.add(row, column, weight * left * right);
            }
        }
    }

    /// Adds a conductance between two nodes. `None` is a node held at zero.
    fn connect(&mut self, ends: [Option<usize>; 2], conductance: f64) {
        let difference = ends.into_iter().zip([1.0, -1.0]);
        let difference = Vec::from_iter(difference.filter_map(|(end, sign)| Some((end?, sign))));
        self.add_outer_product(conductance, &difference);
    }

    /// The entries that are not zero as (row, column, value), by rows.
    fn nonzeros(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        let rows = self.rows.iter().enumerate();
        rows.flat_map(|(i, row)| row.iter().map(move |&(j, value)| (i, j, value)))
            .filter(|entry| entry.2 != 0.0)
    }

    fn shuffled(&self, dice: &mut Dice) -> Self {
        let order = self.rows.len();
        let [rows, columns] = [(); 2].map(|()| dice.permutation(order));
        let mut shuffled = Self::zero(order);
        self.nonzeros().for_each(|(i, j, value)| shuffled.add(rows[i], columns[j], value));
        shuffled
    }
}

/// The points of a rectangular grid, by rows.
fn points(height: usize, width: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..height).flat_map(move |i| (0..width).map(move |j| (i, j)))
}

/// The index of the point that is a `step` away on a square grid, unless that is outside.
fn neighbour(side: usize, (i, j): (usize, usize), step: (isize, isize)) -> Option<usize> {
    let moved = |from: usize, by| from.checked_add_signed(by).filter(|&to| to < side);
    Some(moved(i, step.0)? * side + moved(j, step.1)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_has_its_order_and_no_empty_row() {
        for kind in Application::ALL {
            let system = kind.generate(10, 1);
            let order = match kind {
                Application::Stokes => 279,
                Application::Helmholtz3d => 1000,
                Application::Circuit => 101,
                _ => 100,
            };
            assert_eq!(system.order(), order, "{kind:?}");
            assert!(system.matrix.rows.iter().all(|row| !row.is_empty()), "{kind:?}");
            assert!(system.matrix.nonzeros().all(|(_, j, value)| j < order && value.is_finite()));
        }
    }
}
