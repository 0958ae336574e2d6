//! Steps modulo batches of primes, by any route, for a stored matrix with long entries.
//!
//! A residual in residues would take a product with N for each 400 bits of the longest entry, and
//! tables that grow with the square of that. In integers it takes one product.

use dashu_int::IBig;
use ff_lanes::{Batch, LANES, Lanes, LimbMatrix};
use ff_ring::rns::RnsBasis;
use matvec_core::Error;
use matvec_core::engine::{Context, Cost, Primes, Route, from_fast};

use super::rows::{IntegerRows, Sizes};
use crate::cost;
use crate::lifting::base::width_in_limbs;
use crate::lifting::plan::StepCost;
use crate::prepare::{Prepared, prepare};
use crate::problem::Problem;

/// The matrix N, and its inverse modulo one batch for each worker.
pub(super) struct BatchInverses<'a> {
    pub(super) basis: RnsBasis,
    inverses: Vec<Prepared<'a>>,
    matrix: IntegerRows,
}

impl<'a> BatchInverses<'a> {
    pub(super) fn new(
        problem: &Problem<'_>,
        matrix: &LimbMatrix,
        route: &'a dyn Route,
        workers: usize,
    ) -> Result<Self, Error> {
        let context = problem.context;
        let primes = &mut Primes::for_route(context, &route.cost());
        let (inverses, batches) =
            prepare(route, workers, context.team(), problem.log2_denominator(), primes, context)?;
        let matrix = IntegerRows::new(matrix, workers, 0.0, context)?;
        Ok(Self { basis: RnsBasis::new(batches), inverses, matrix })
    }

    /// Returns z, and replaces the `residual` r by (r − N·z)/M, unless the primes turn out unlucky.
    pub(super) fn step(
        &mut self,
        residual: &mut Vec<IBig>,
        modulus: &IBig,
        context: &Context,
    ) -> Result<Option<Vec<IBig>>, Error> {
        let low = self.matrix.by_rows(context, |i| Ok(from_fast(&(&residual[i] % modulus))))?;
        let weighted =
            context.map(self.inverses.iter_mut().zip(&self.basis.weights), |(own, &weight)| {
                let b = Vec::from_iter(low.iter().map(|r| own.batch.from_big(r)));
                let mut x = vec![Lanes::ZERO; b.len()];
                let is_solved = own.inverse.solve(&b, &mut x, context)?;
                own.batch.scale(weight, &mut x);
                Ok(is_solved.then_some(x))
            })?;
        drop(low);
        let Some(weighted) = weighted.into_iter().collect::<Option<Vec<_>>>() else {
            return Ok(None);
        };
        let z = self.matrix.by_rows(context, |i| {
            Ok(self.basis.integer(&Vec::from_iter(weighted.iter().map(|x| x[i]))))
        })?;
        *residual = self.matrix.next_residual(residual, &z, modulus, context)?;
        Ok(Some(z))
    }
}

/// Returns the cost of these steps by a route of this `cost`, if they may be the faster ones.
pub(in crate::lifting) fn step_cost(
    problem: &Problem<'_>,
    cost: &Cost,
    workers: usize,
) -> Option<StepCost> {
    /// A shorter residual takes at most two batches. The choice depends on the matrix alone, so a
    /// lifter that is kept suits any further right-hand side.
    const LEAST_BITS: f64 = 750.0;
    let is_long = problem.a.log2_norm() >= LEAST_BITS;
    let matrix = problem.a.entries().filter(|_| is_long && cost::is_alone(problem.context))?;
    let (sizes, bits) =
        (Sizes::of(matrix.numerators()), workers * LANES * Batch::MAX_BITS as usize);
    let width = width_in_limbs(bits);
    let shared =
        sizes.product_work(f64::INFINITY, bits as f64) + sizes.division_work(problem, bits);
    let rows = cost::POWER_ROW * (problem.n * (width + 2)) as f64;
    Some(StepCost {
        workers,
        width,
        is_in_integers: true,
        bits: (workers * LANES) as f64 * f64::from(cost.prime_bits - 1),
        setup_work: cost.invert_work,
        work: cost.solve_work + shared / workers as f64 + rows,
        solve_work: cost.solve_work,
        setup_bytes: workers * (cost.setup_bytes.max(cost.inverse_bytes) + 2048),
        running_bytes: workers * (cost.inverse_bytes + 2 * problem.n * Lanes::BYTES + 2048)
            + RnsBasis::bytes(workers, 0)
            + sizes.matrix_bytes()
            + sizes.vector_bytes(problem, bits, workers),
    })
}
