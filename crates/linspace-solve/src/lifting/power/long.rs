//! Steps for a matrix with long entries, by its inverse modulo a long power M of a prime.
//!
//! Newton's iteration doubles the exponent of the inverse. With M about as long as the entries, a
//! solution takes O(n) steps of O(n²) multiplications, which is softly linear in their length.

use dashu_int::IBig;
use dashu_int::ops::{BitTest, RemEuclid};
use ff_lanes::Prime;
use matvec_core::Error;
use matvec_core::engine::{Context, to_fast};

use super::route::PowerRoute;
use crate::collect::collect_exact;
use crate::cost;

/// The nonzero entries of a row, with their columns.
type SparseRow = Vec<(usize, IBig)>;

/// The matrix N, and its inverse modulo M.
pub(super) struct LongInverse {
    rows: Vec<SparseRow>,
    inverse: Vec<Vec<IBig>>,
    workers: usize,
    /// The progress that each row of a job stands for.
    row_work: f64,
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
        let row = |i: usize| {
            let mut row = Vec::with_capacity(matrix.low_plane(i).columns().len());
            row.extend(matrix.row(i).map(|(j, entry)| (j, to_fast(&entry))));
            context.advance(0.0).map(|()| row)
        };
        let bits = (route.exponent * route.prime_bits() as usize) as f64;
        let each = Some(cost::product(bits, bits)).filter(|&work| work < cost::PARALLEL);
        let row_work = each.unwrap_or(0.0) * matrix.rows() as f64;
        let mut own =
            Self { rows: collect_exact((0..matrix.rows()).map(row))?, inverse, workers, row_work };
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
        let (whole, n) = (&known * &further, self.rows.len());
        let reduced = self.by_rows(context, |i| {
            Ok(Vec::from_iter(self.rows[i].iter().map(|(j, entry)| (*j, entry % &whole))))
        })?;
        self.inverse = self.by_rows(context, |i| {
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
        let low = self.by_rows(context, |i| Ok(&residual[i] % modulus))?;
        let z = self.by_rows(context, |i| {
            let sum = dot(self.inverse[i].iter().zip(&low), context)?;
            Ok(IBig::from((sum + &half).rem_euclid(modulus)) - &half)
        })?;
        *residual = self.by_rows(context, |i| {
            let sum = dot(self.rows[i].iter().map(|(j, entry)| (entry, &z[*j])), context)?;
            Ok((&residual[i] - sum) / modulus)
        })?;
        Ok(z)
    }

    /// Returns the result of a `job` for each row. The workers share the rows.
    fn by_rows<T: Send>(
        &self,
        context: &Context,
        job: impl Fn(usize) -> Result<T, Error> + Sync,
    ) -> Result<Vec<T>, Error> {
        let (n, workers) = (self.rows.len(), self.workers);
        let job = |i: usize| context.advance(self.row_work).and_then(|()| job(i));
        let share = |k: usize| collect_exact((k * n / workers..(k + 1) * n / workers).map(job));
        let mut results = Vec::with_capacity(n);
        results.extend(context.map(0..workers, share)?.into_iter().flatten());
        Ok(results)
    }
}

fn dot<'x>(
    terms: impl Iterator<Item = (&'x IBig, &'x IBig)>,
    context: &Context,
) -> Result<IBig, Error> {
    terms.map(|(x, y)| multiply(x, y, context)).sum()
}

/// Returns x·y, and reports its work if it is long. Short products are reported by the row.
fn multiply(x: &IBig, y: &IBig, context: &Context) -> Result<IBig, Error> {
    let work = cost::product(x.bit_len() as f64, y.bit_len() as f64);
    if work >= cost::PARALLEL {
        context.advance(work)?;
    }
    Ok(x * y)
}
