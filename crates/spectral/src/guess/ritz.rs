//! Picks the eigenvalues of B from those of a Lanczos process that has lost orthogonality, where
//! some are copies and some are spurious.

use matvec_core::Error;
use matvec_core::engine::Context;

use crate::tridiagonal::Tridiagonal;
use verified_float::float::Float;

/// A value has converged when its residual is within so many bits of the unit.
const CONVERGED_BITS: f64 = 14.0;
/// Values within so many bits of the unit of each other are copies.
const COPY_BITS: f64 = 6.0;

/// The converged values of a process.
pub(super) struct Converged<T> {
    /// They ascend, and no two may be the same eigenvalue of B.
    pub(super) values: Vec<T>,
    /// The square of the part of the start that lies outside their eigenspaces.
    pub(super) unexplained: f64,
}

pub(super) fn distinct<T: Float>(
    tridiagonal: &Tridiagonal<T>,
    threads: usize,
    context: &Context,
) -> Result<Converged<T>, Error> {
    let log2_unit = -(tridiagonal.bits as f64);
    let log2_distance = |a: &T, b: &T| (a.clone() - b).log2();
    let mut values = tridiagonal.eigenvalues(context)?;
    values.dedup_by(|later, kept| log2_distance(later, kept) < log2_unit + COPY_BITS);

    let residuals = |part: &[T]| {
        let residual = |value| {
            let (vector, log2_residual) = tridiagonal.vector(value, true);
            context.advance(0.0).map(|()| (log2_residual, vector[0].leading()))
        };
        part.iter().map(residual).collect::<Result<Vec<_>, _>>()
    };
    let found = context.map(values.chunks(values.len().div_ceil(threads).max(1)), residuals)?;
    let (residuals, shares): (Vec<f64>, Vec<f64>) = found.into_iter().flatten().unzip();
    let mut converged =
        Vec::from_iter((0..values.len()).filter(|&k| residuals[k] < log2_unit + CONVERGED_BITS));
    converged.sort_by(|&a, &b| residuals[a].total_cmp(&residuals[b]));

    let mut chosen: Vec<usize> = Vec::new();
    for k in converged {
        let place = chosen.partition_point(|&other| other < k);
        let mut neighbours =
            [place.wrapping_sub(1), place].into_iter().filter_map(|at| chosen.get(at));
        let reach = residuals[k].max(log2_unit + COPY_BITS) + 2.0;
        if neighbours.all(|&other| log2_distance(&values[k], &values[other]) > reach) {
            chosen.insert(place, k);
        }
    }
    let unexplained = 1.0 - chosen.iter().map(|&k| shares[k].powi(2)).sum::<f64>();
    Ok(Converged { values: chosen.into_iter().map(|k| values[k].clone()).collect(), unexplained })
}
