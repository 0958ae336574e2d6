//! Steps for a matrix with long entries, by its inverse modulo a long power M of a prime.
//!
//! Newton's iteration doubles the exponent of the inverse. With M about as long as the entries, a
//! solution takes O(n) steps of O(n²) multiplications, which is softly linear in their length.

use dashu_int::IBig;
use dashu_int::ops::RemEuclid;
use ff_lanes::Prime;
use matvec_core::Error;
use matvec_core::engine::Context;

use super::power_route::PowerRoute;
use super::rows::{IntegerRows, LONG_PRODUCT_BITS, dot, multiply};
use crate::collect::collect_exact;
use crate::cost;

/// The matrix N, and its inverse modulo M.
pub(super) struct LongInverse {
    matrix: IntegerRows,
    inverse: Vec<Vec<IBig>>,
}

impl LongInverse {
    /// Returns the inverse, unless N is singular modulo `prime`.
    pub(super) fn new(
        route: &PowerRoute<'_>,
        prime: Prime,
        context: &Context,
    ) -> Result<Option<Self>, Error> {
        let PowerRoute { matrix, workers, .. } = *route;
        let mut inverse = vec![Vec::new(); matrix.rows()];
        let mut keep = |i: usize, row: &[u64]| inverse[i] = row.iter().map(|&x| x.into()).collect();
        if !route.dense.for_inverse_rows(prime, context, &mut keep)? {
            return Ok(None);
        }
        let bits = route.modulus_bits();
        let each = if 2 * bits > LONG_PRODUCT_BITS {
            0.0
        } else {
            cost::product(bits as f64, bits as f64)
        };
        let matrix = IntegerRows::new(matrix, workers, each * matrix.rows() as f64, context)?;
        let mut own = Self { matrix, inverse };
        own.raise(&prime.get().into(), route.exponent, context)?;
        Ok(Some(own))
    }

    /// Takes the inverse C modulo p to one modulo p^`exponent`.
    ///
    /// If C·N = I − m·E, then (C + m·E·C)·N = I − m²·E². So E·C is needed only modulo m.
    fn raise(&mut self, p: &IBig, exponent: usize, context: &Context) -> Result<(), Error> {
        if exponent == 1 {
            return Ok(());
        }
        self.raise(p, exponent.div_ceil(2), context)?;
        let (known, further) = (p.pow(exponent.div_ceil(2)), p.pow(exponent / 2));
        let (whole, n) = (&known * &further, self.matrix.rows.len());
        let reduced = self.matrix.by_rows(context, |i| {
            Ok(Vec::from_iter(self.matrix.rows[i].iter().map(|(j, entry)| (*j, entry % &whole))))
        })?;
        self.inverse = self.matrix.by_rows(context, |i| {
            let mut errors = vec![IBig::ZERO; n];
            errors[i] = IBig::ONE;
            for (factor, row) in self.inverse[i].iter().zip(&reduced) {
                for (j, entry) in row {
                    errors[*j] -= multiply(factor, entry, context)?;
                }
            }
            errors.iter_mut().for_each(|error| *error = &*error / &known % &further);
            collect_exact(self.inverse[i].iter().enumerate().map(|(j, old)| {
                let column = self.inverse.iter().map(|row| &row[j]);
                Ok(dot(errors.iter().zip(column), context)? % &further * &known + old)
            }))
        })?;
        Ok(())
    }

    /// Returns the balanced z, and replaces the `residual` r by (r − N·z)/M.
    pub(super) fn step(
        &self,
        residual: &mut Vec<IBig>,
        modulus: &IBig,
        context: &Context,
    ) -> Result<Vec<IBig>, Error> {
        let half = modulus >> 1;
        let low = self.matrix.by_rows(context, |i| Ok(&residual[i] % modulus))?;
        let z = self.matrix.by_rows(context, |i| {
            let sum = dot(self.inverse[i].iter().zip(&low), context)?;
            Ok(IBig::from((sum + &half).rem_euclid(modulus)) - &half)
        })?;
        *residual = self.matrix.next_residual(residual, &z, modulus, context)?;
        Ok(z)
    }
}
