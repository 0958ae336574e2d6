//! Which entries of a solution are not zero, from one modular solve: section 8 of Liu, Nguyen and
//! Yang.

use ff_lanes::{LANES, Lanes};
use ff_wiedemann::Wiedemann;
use matvec_core::engine::{Context, MAX_ATTEMPTS, Primes, Route};
use matvec_core::{Answer, Certainty, Error, Matrix, Operator, Options};

use crate::prepare::{Prepared, prepare};
use crate::{Problem, Solution};

/// Whether each entry of A⁻¹·b is other than zero.
///
/// `true` is always right. Some `false` is wrong with at most the probability in the report.
///
/// ```
/// use linspace_solve::{Matrix, Options, support};
/// let (a, b) = (Matrix::from_rows([[2, 1], [1, 3]])?, Matrix::column([2, 1])?);
/// assert!(support(&a, &b, &Options::new())?.value.into_iter().eq([true, false]));
/// # Ok::<(), linspace_solve::Error>(())
/// ```
pub fn support(
    a: &dyn Operator,
    b: &Matrix,
    options: &Options,
) -> Result<Answer<Solution<bool>>, Error> {
    let context = Context::new(options)?;
    let route = Wiedemann::new(a)?;
    let problem = Problem::new(a, b, &context)?;
    let Problem { n, layout, rhs, .. } = &problem;
    let cost = route.cost();
    let bytes = cost.setup_bytes.max(cost.inverse_bytes + 2 * n * Lanes::BYTES) + rhs.bytes();
    context.reserve(bytes, problem.allowance)?;

    let mut nonzero = Vec::new();
    nonzero
        .try_reserve_exact(layout.len())
        .map_err(|_| Error::TooLarge("there is not enough memory to hold the support".into()))?;
    nonzero.resize(layout.len(), false);
    let mut primes = Primes::new(&context, cost.prime_bits);
    let mut solved = 0;
    for _ in 0..MAX_ATTEMPTS {
        context.expect("solving", cost.invert_work + layout.columns as f64 * cost.solve_work);
        for mut prepared in prepare(&route, 1, a.profile().log2_minors, &mut primes, &context)? {
            solved += usize::from(mark_nonzero(&problem, &mut prepared, &mut nonzero)?);
        }
        // A nonzero entry is missed only if all the primes divide its numerator in Cramer's rule.
        // The union is over the entries, and over which of the batches drawn were used.
        let zeros = nonzero.iter().filter(|&&nonzero| !nonzero).count() as f64;
        let choices = solved as f64 * (MAX_ATTEMPTS.pow(2) as f64).log2();
        let each = primes.log2_chance_all_divide(solved * LANES, problem.log2_numerators());
        if let Some(certainty) = Certainty::from_log2_failure(each + zeros.log2() + choices) {
            let support = Solution::new(layout.rows, layout.columns, nonzero);
            return Ok(context.report(route.method(), certainty).with(support));
        }
    }
    Err(Error::Unlucky("the support"))
}

/// Marks the entries that are not zero modulo some prime. Returns `false` if the draw was unlucky.
fn mark_nonzero(
    problem: &Problem<'_>,
    Prepared { batch, inverse }: &mut Prepared<'_>,
    nonzero: &mut [bool],
) -> Result<bool, Error> {
    let Problem { n, layout, rhs, context, .. } = problem;
    let mut x = vec![Lanes::ZERO; *n];
    for column in 0..layout.columns {
        let c = Vec::from_iter((0..*n).map(|row| batch.from_big(&rhs.entry(row, column))));
        if !inverse.solve(&c, &mut x, context)? {
            return Ok(false);
        }
        for k in 0..layout.rows {
            nonzero[k * layout.columns + column] |= !x[layout.row(k)].is_zero();
        }
    }
    Ok(true)
}
