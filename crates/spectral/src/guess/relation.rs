//! Enclosures from Lanczos's relation alone, for when no vectors are wanted. Each takes time in
//! proportion to the steps, and not to the steps times n.
//!
//! The computed vectors satisfy B·V = V·T + F, with T's further row, where each column of F is
//! rounding. So y = V·s has (B − θ)·y = V·(T − θ)·s + F·s, however far V is from orthogonal. And
//! ‖y‖ is at least its product with the first vector, which is a sum over s too. That loses a
//! factor of up to about n², which pairs of doubles can afford.

use verified_float::real;

use crate::lanczos::Lanczos;
use crate::tolerance::Enclosure;
use verified_float::float::{Float, dot};

/// The interval that the coefficients `s` of unit length prove around `value`, for a process on a
/// matrix of this `order` that keeps no basis. A product with B errs by at most 2^`log2_rounding`.
pub(super) fn enclose<T: Float>(
    lanczos: &Lanczos<T>,
    (order, log2_rounding): (usize, f64),
    value: &T,
    s: &[T],
) -> Enclosure {
    let (diagonal, below, k) = (&lanczos.tridiagonal.diagonal, &lanczos.tridiagonal.below, s.len());
    let mut residual = vec![T::ZERO; k + 1];
    T::run(
        #[inline(always)]
        || {
            for j in 0..k {
                residual[j] = T::fused(&(diagonal[j].clone() - value), &s[j], residual[j].clone());
                residual[j + 1] = below[j].clone() * &s[j];
                if j > 0 {
                    residual[j - 1] = T::fused(&below[j - 1], &s[j], residual[j - 1].clone());
                }
            }
        },
    );
    // A 1-norm is at most √(k + 1) times the 2-norm. With T, θ and all vectors within 2, the rest
    // of a step rounds by no more than the product does, and so does this residual.
    let log2_root = ((k + 1) as f64).log2() / 2.0;
    let log2_above = log2_root
        + 2.0
        + real::log2_sum(dot(&residual, &residual).log2() / 2.0, log2_rounding + 1.0);
    // The share errs by at most 8·(n + k) units times the 1-norm. Then half of it is a lower bound.
    let log2_share = dot(&lanczos.shares[..k], s).log2();
    let log2_error =
        log2_root + (8.0 * (order + k) as f64).log2() - lanczos.tridiagonal.bits as f64;
    let is_sound = lanczos.is_tame && value.log2() <= 1.0 && dot(s, s).log2().abs() < 0.5;
    if is_sound && log2_share > log2_error + 3.0 && log2_above.is_finite() {
        Enclosure { centre: value.to_real(), log2_radius: log2_above - (log2_share - 1.0) }
    } else {
        Enclosure::UNBOUNDED
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// B is diagonal with the eigenvalues j/32, and the process runs on long after it has lost
    /// orthogonality.
    #[test]
    fn every_interval_holds_an_eigenvalue() {
        let mut lanczos = Lanczos::new(vec![1.0; 20], false, 53);
        lanczos.extend(70, &mut |x| Ok((0..20).map(|j| x[j] * j as f64 / 32.0).collect())).unwrap();
        for guess in (0..200).map(|k| f64::from(k) / 320.0) {
            let s = lanczos.tridiagonal.vector(&guess, true).0;
            let distance = (guess - (guess * 32.0).round().min(19.0) / 32.0).abs();
            let log2_radius = enclose(&lanczos, (20, -46.0), &guess, &s).log2_radius;
            assert!(distance <= log2_radius.exp2(), "{guess}");
            assert!(distance > 1e-9 || log2_radius < -30.0, "{guess}");
        }
    }
}
