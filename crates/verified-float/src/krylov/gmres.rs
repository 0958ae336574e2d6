//! GMRES (Saad and Schultz) in any precision, preconditioned from the right and never restarted.
//!
//! With factors of a lower precision as the preconditioner, each singular value that they miss
//! costs a few iterations (Carson and Higham, "A New Analysis of Iterative Refinement and Its
//! Application to Accurate Solution of Ill-Conditioned Sparse Linear Systems").

use matvec_core::Error;

use crate::FixedFloat;
use crate::float::{add_scaled, dot, normalise};

/// A function that sets its second argument to a matrix times its first.
type Product<'a, T> = dyn FnMut(&[T], &mut [T]) -> Result<(), Error> + 'a;

/// How far a run of [`gmres`] has come.
pub struct Convergence {
    pub iterations: usize,
    /// log₂ of the length of the residual, as the recurrence has it.
    pub log2_residual: f64,
}

/// Returns how many numbers [`gmres`] takes for order `n` and a `limit` on the iterations.
pub fn gmres_length(n: usize, limit: usize) -> usize {
    (limit + 2) * (n + limit + 8)
}

/// Replaces b by a y with B·y ≈ b, for the `product` with B. It stops after `limit` iterations, or
/// once log₂ of the residual is below `log2_goal`.
pub fn gmres<T: FixedFloat>(
    product: &mut Product<'_, T>,
    b: &mut [T],
    limit: usize,
    log2_goal: f64,
) -> Result<Convergence, Error> {
    let mut basis = vec![b.to_vec()];
    // The least squares problem is kept triangular by Givens rotations.
    let mut right = vec![normalise(&mut basis[0])];
    let mut columns: Vec<Vec<T>> = Vec::new();
    let mut rotations: Vec<[T; 2]> = Vec::new();
    while columns.len() < limit && right[columns.len()].log2() > log2_goal {
        let k = columns.len();
        let mut next = vec![T::ZERO; b.len()];
        product(&basis[k], &mut next)?;
        let mut column = Vec::with_capacity(k + 2);
        for earlier in &basis {
            let share = dot(earlier, &next);
            add_scaled(&-share, earlier, &mut next);
            column.push(share);
        }
        column.push(normalise(&mut next));
        basis.push(next);
        for (i, [cosine, sine]) in rotations.iter().enumerate() {
            let [upper, lower] = [column[i], column[i + 1]];
            column[i] = upper * cosine + &(lower * sine);
            column[i + 1] = lower * cosine - &(upper * sine);
        }
        let mut rotation = [column[k], column[k + 1]];
        column[k] = normalise(&mut rotation);
        right.push(-right[k] * &rotation[1]);
        right[k] = right[k] * &rotation[0];
        rotations.push(rotation);
        columns.push(column);
    }
    b.fill(T::ZERO);
    for (k, column) in columns.iter().enumerate().rev() {
        let weight = right[k] / &column[k];
        add_scaled(&-weight, &column[..k], &mut right[..k]);
        add_scaled(&weight, &basis[k], b);
    }
    Ok(Convergence { iterations: columns.len(), log2_residual: right[columns.len()].log2() })
}
