//! Differential operators on the unit square or cube with zero boundary values, and a circuit.

use std::f64::consts::PI;

use super::{Sparse, neighbour, points};
use crate::dice::Dice;

/// The wave number of the Helmholtz problems, times the mesh width.
const RADIANS_PER_CELL: f64 = 0.6;

/// One over the mesh width, for `side` interior points.
fn cells(side: usize) -> f64 {
    (side + 1) as f64
}

/// Adds `weight` times the negated second differences along each axis of a box, whose unknowns
/// are numbered from `first`.
fn add_laplacian(matrix: &mut Sparse, first: usize, shape: &[usize], weight: f64) {
    for point in 0..shape.iter().product() {
        let row = first + point;
        matrix.add(row, row, 2.0 * shape.len() as f64 * weight);
        let mut stride = 1;
        for &length in shape.iter().rev() {
            if point / stride % length > 0 {
                matrix.add_symmetric(row, row - stride, -weight);
            }
            stride *= length;
        }
    }
}

/// −Δ − `shift`/h² on a square or cube with mesh width h.
fn shifted_laplacian(shape: &[usize], shift: f64) -> Sparse {
    let order = shape.iter().product();
    let scale = cells(shape[0]).powi(2);
    let mut matrix = Sparse::zero(order);
    add_laplacian(&mut matrix, 0, shape, scale);
    (0..order).for_each(|row| matrix.add(row, row, -shift * scale));
    matrix
}

pub(super) fn helmholtz(shape: &[usize]) -> Sparse {
    shifted_laplacian(shape, RADIANS_PER_CELL.powi(2))
}

pub(super) fn resonance(side: usize) -> Sparse {
    let half_waves = side.div_ceil(10) as f64;
    let eigenvalue = 8.0 * (half_waves * PI / (2.0 * cells(side))).sin().powi(2);
    shifted_laplacian(&[side; 2], eigenvalue * (1.0 + 1e-12))
}

pub(super) fn convection(side: usize) -> Sparse {
    let mut matrix = Sparse::zero(side * side);
    add_laplacian(&mut matrix, 0, &[side; 2], 1e-6 * cells(side).powi(2));
    for (row, (i, j)) in points(side, side).enumerate() {
        let [x, y] = [i, j].map(|index| 2.0 * (index + 1) as f64 / cells(side) - 1.0);
        let wind = [2.0 * y * (1.0 - x * x), -2.0 * x * (1.0 - y * y)];
        for step in [(-1, 0), (1, 0), (0, -1), (0, 1)] {
            if let Some(column) = neighbour(side, (i, j), step) {
                let speed = wind[0] * step.0 as f64 + wind[1] * step.1 as f64;
                matrix.add(row, column, speed * cells(side) / 2.0);
            }
        }
    }
    matrix
}

/// The unknowns are the velocities across the inner faces of the cells, one direction after the
/// other, and then the pressures. That of the first cell is held at zero.
pub(super) fn stokes(side: usize) -> Sparse {
    const VISCOSITY: f64 = 0.013;
    let faces = side * (side - 1);
    let mut matrix = Sparse::zero(2 * faces + side * side - 1);
    for (first, shape, stride) in [(0, [side - 1, side], side), (faces, [side, side - 1], 1)] {
        add_laplacian(&mut matrix, first, &shape, VISCOSITY * cells(side).powi(2));
        for (face, (i, j)) in (first..).zip(points(shape[0], shape[1])) {
            let behind = i * side + j;
            for (cell, sign) in [(behind, 1.0), (behind + stride, -1.0)] {
                if cell > 0 {
                    matrix.add_symmetric(face, 2 * faces + cell - 1, sign * cells(side));
                }
            }
        }
    }
    matrix
}

/// Joins each pair of adjacent points by a `conductance`. Coordinates include the boundary, so the
/// unknowns are at 1 to `side`.
fn diffusion(side: usize, conductance: impl Fn([(usize, usize); 2]) -> f64) -> Sparse {
    let mut matrix = Sparse::zero(side * side);
    for (along, across) in points(side + 1, side) {
        let line = across + 1;
        for ends in [[(along, line), (along + 1, line)], [(line, along), (line, along + 1)]] {
            matrix.connect(ends.map(|end| neighbour(side, end, (-1, -1))), conductance(ends));
        }
    }
    matrix
}

pub(super) fn inclusions(side: usize, dice: &mut Dice) -> Sparse {
    let width = side + 2;
    let in_odd_ninth = |index: usize| 9 * index / width % 2 == 1;
    let conductivities = Vec::from_iter(points(width, width).map(|(i, j)| {
        let material = if in_odd_ninth(i) && in_odd_ninth(j) { 1e12 } else { 1.0 };
        material * (1.0 + dice.uniform())
    }));
    diffusion(side, |ends| {
        let resistance: f64 = ends.iter().map(|(i, j)| 0.5 / conductivities[i * width + j]).sum();
        cells(side).powi(2) / resistance
    })
}

/// Finite volumes: a conductance is the length of a face over the distance across it.
pub(super) fn graded(side: usize) -> Sparse {
    let gap_after = |index: usize| 1e-9_f64.powf(index as f64 / side as f64);
    diffusion(side, |[(i, j), (next_i, _)]| {
        let (along, line) = if next_i > i { (i, j) } else { (j, i) };
        (gap_after(line - 1) + gap_after(line)) / (2.0 * gap_after(along))
    })
}

/// The 13-point stencil. Clamping mirrors each point next to a wall onto the one beyond it.
pub(super) fn plate(side: usize) -> Sparse {
    const STENCIL: [((isize, isize), f64); 3] = [((0, 1), -8.0), ((1, 1), 2.0), ((0, 2), 1.0)];
    let scale = cells(side).powi(4);
    let mut matrix = Sparse::zero(side * side);
    for (row, (i, j)) in points(side, side).enumerate() {
        let walls = [i, j].iter().filter(|&&index| index == 0 || index == side - 1).count();
        matrix.add(row, row, (20 + walls) as f64 * scale);
        for ((a, b), weight) in STENCIL {
            let rotations = [(a, b), (-b, a), (-a, -b), (b, -a)];
            for column in rotations.into_iter().filter_map(|step| neighbour(side, (i, j), step)) {
                matrix.add(row, column, weight * scale);
            }
        }
    }
    matrix
}

/// A grid of conductances from 10⁻⁹ to 10³. Every tenth voltage source is grounded, and each of the
/// others joins two consecutive nodes. No two share a node, so they form no loop.
pub(super) fn circuit(side: usize, dice: &mut Dice) -> Sparse {
    let nodes = side * side;
    let sources = nodes.div_ceil(100);
    let mut matrix = Sparse::zero(nodes + sources);
    for (node, point) in points(side, side).enumerate() {
        for other in [(0, 1), (1, 0)].into_iter().filter_map(|step| neighbour(side, point, step)) {
            matrix.connect([Some(node), Some(other)], 10_f64.powf(12.0 * dice.uniform() - 9.0));
        }
    }
    let spacing = nodes / sources;
    for source in 0..sources {
        let node = source * spacing + dice.below(spacing - 1);
        matrix.add_symmetric(nodes + source, node, 1.0);
        if source % 10 != 0 {
            matrix.add_symmetric(nodes + source, node + 1, -1.0);
        }
    }
    matrix
}
