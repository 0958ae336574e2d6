//! Grid operators with a chosen condition number, which no diagonal scaling improves much.
//!
//! Each is an integer matrix, positive semidefinite with one known null vector and a norm near 100,
//! plus 10²⁻ᵏ times the identity. So the condition number is within a factor of two of 10ᵏ.

use super::{DecimalSystem, Sparse, neighbour, points};
use crate::dice::Dice;

/// A kind of singular operator to shift. b is uniform in [0, 1).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NearlySingular {
    /// A nine-point operator whose null vector has entries ±1 and ±½ at random. No change of the
    /// signs of rows and columns makes it an M-matrix.
    Signed,
    /// The Laplacian of a grid with random weights: an M-matrix with a constant null vector.
    Leaky,
}

impl NearlySingular {
    /// Every kind.
    pub const ALL: [Self; 2] = [Self::Signed, Self::Leaky];

    /// The name in tables and on the command line.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// The member of order `side`² that `seed` selects, with a condition number near 10 to the
    /// power `log_condition`. That power is at least 2.
    pub fn generate(self, side: usize, log_condition: usize, seed: u32) -> DecimalSystem {
        let dice = &mut Dice::new(seed);
        let matrix = match self {
            Self::Signed => signed(side, dice),
            Self::Leaky => weighted_laplacian(side, 18, dice),
        };
        let shift_decimals = Some(log_condition.saturating_sub(2));
        DecimalSystem { shift_decimals, ..DecimalSystem::with_random_rhs(matrix, dice) }
    }
}

fn weighted_laplacian(side: usize, greatest_weight: i64, dice: &mut Dice) -> Sparse {
    let mut matrix = Sparse::zero(side * side);
    for (node, point) in points(side, side).enumerate() {
        for other in [(1, 0), (0, 1)].into_iter().filter_map(|step| neighbour(side, point, step)) {
            matrix.connect([Some(node), Some(other)], dice.between(1, greatest_weight) as f64);
        }
    }
    matrix
}

/// D·B·D, where B is a Laplacian plus the squared mixed difference of each cell, and D is diagonal.
/// B couples opposite corners of a cell positively and adjacent ones negatively, so the product
/// around a triangle is positive, whatever D is. In an M-matrix it would be negative.
fn signed(side: usize, dice: &mut Dice) -> Sparse {
    let mut matrix = weighted_laplacian(side, 3, dice);
    for corner in points(side - 1, side - 1).map(|(i, j)| i * side + j) {
        let below = corner + side;
        let difference = [(corner, 1.0), (corner + 1, -1.0), (below, -1.0), (below + 1, 1.0)];
        matrix.add_outer_product(1.0, &difference);
    }
    let scales = Vec::from_iter((0..side * side).map(|_| [-2.0, -1.0, 1.0, 2.0][dice.below(4)]));
    for (row, entries) in matrix.rows.iter_mut().enumerate() {
        entries.iter_mut().for_each(|(column, value)| *value *= scales[row] * scales[*column]);
    }
    matrix
}
