//! Continuous-time Markov chains whose states are pairs of counts below `side`.
//!
//! Rates are whole multiples of 10⁻⁹ with at most 15 digits. So they are printed exactly, and each
//! row of a generator sums to exactly zero.

use super::{DecimalSystem, Sparse, neighbour, points};

/// A rate of one, in units of 10⁻⁹.
const ONE: u64 = 1_000_000_000;

/// A change of the two counts, and its rate in units of 10⁻⁹.
type Transition = ((isize, isize), u64);

/// The generator of a chain. Transitions that would leave the grid do not happen.
fn generator<const N: usize>(
    side: usize,
    transitions: impl Fn(usize, usize) -> [Transition; N],
) -> Sparse {
    let mut matrix = Sparse::zero(side * side);
    for (state, (i, j)) in points(side, side).enumerate() {
        let mut total = 0;
        for (step, rate) in transitions(i, j) {
            if let Some(target) = neighbour(side, (i, j), step) {
                matrix.add(state, target, rate as f64 / ONE as f64);
                total += rate;
            }
        }
        matrix.add(state, state, -(total as f64) / ONE as f64);
    }
    matrix
}

/// Jobs arrive at rate 1, pass to the second queue at rate 1000, and leave it at rate 2. At rate
/// 10⁻⁹ one arrives at the second queue directly.
fn tandem_queues(side: usize) -> Sparse {
    generator(side, |_, _| [((1, 0), ONE), ((-1, 1), 1000 * ONE), ((0, -1), 2 * ONE), ((0, 1), 1)])
}

/// Each of two proteins decays, and represses the making of the other by a Hill function. Two
/// rates of 10⁻⁹ break the symmetry.
fn toggle_switch(side: usize) -> Sparse {
    let production = |repressors: usize| {
        let repression = 1.0 + (repressors as f64 / (side / 5) as f64).powi(3);
        ((ONE * side as u64) as f64 * (0.05 + 0.6 / repression)) as u64
    };
    generator(side, |i, j| {
        [
            ((1, 0), production(j)),
            ((0, 1), production(i) + 1),
            ((-1, 0), i as u64 * ONE),
            ((0, -1), j as u64 * ONE),
            ((1, 1), 1),
        ]
    })
}

pub(super) fn chain(side: usize) -> DecimalSystem {
    DecimalSystem::new(tandem_queues(side), None)
}

pub(super) fn hitting(side: usize) -> DecimalSystem {
    let mut matrix = tandem_queues(side);
    let mut rhs = vec![1.0; side * side];
    matrix.rows.iter_mut().flatten().for_each(|entry| entry.1 = -entry.1);
    for full in (side - 1..side * side).step_by(side) {
        matrix.rows[full] = vec![(full, 1.0)];
        rhs[full] = 0.0;
    }
    DecimalSystem::new(matrix, Some(rhs))
}

pub(super) fn balance(side: usize) -> DecimalSystem {
    let states = side * side;
    let mut matrix = Sparse::zero(states);
    toggle_switch(side).nonzeros().for_each(|(from, to, rate)| matrix.add(to, from, -rate));
    matrix.rows[0] = (0..states).map(|state| (state, 1.0)).collect();
    let rhs = (0..states).map(|state| f64::from(state == 0)).collect();
    DecimalSystem::new(matrix, Some(rhs))
}
