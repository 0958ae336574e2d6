//! The top of Algorithm 2 (LinSolve) of Liu, Nguyen and Yang.
//!
//! The paper takes Δ = det N before it lifts. Here Δ starts at one, and a pass that finds y to be
//! no integer vector yields the factor that Δ lacks, so no determinant is needed.

use matvec_core::Error;
use matvec_core::engine::MAX_ATTEMPTS;

use super::denominator::Shortfall;
use super::pass::DixonPass;
use super::passes::ColumnJob;

/// How a pass ends.
pub(super) enum Outcome {
    /// The residual is zero, so N·y = Δ·c.
    Solved,
    /// The entries of y are fractions with this common denominator.
    Fractions(Shortfall),
    UnluckyPrimes,
    UnluckyProjections,
}

/// Algorithm 2 (LinSolve): finds the missing entries of one column of N⁻¹·c.
pub(super) fn lin_solve(job: &mut ColumnJob<'_, '_, '_>) -> Result<(), Error> {
    let mut failures = 0;
    while failures < MAX_ATTEMPTS {
        // Lines 3 to 7: take primes modulo which N is invertible, and start from r = 0 and y = 0.
        let Some(mut pass) = job.begin_pass()? else { return Ok(()) };
        failures += 1;
        match lift(job, &mut pass)? {
            // Lines 14 and 15: the entries are y/Δ. Any that lie at a tie are left for a further
            // pass.
            Outcome::Solved if job.round(&mut pass)? => failures = 0,
            Outcome::Solved | Outcome::UnluckyProjections => {}
            // Line 2: multiply Δ by what it lacks.
            Outcome::Fractions(shortfall) => job.extend_denominator(shortfall, &mut pass)?,
            Outcome::UnluckyPrimes => continue,
        }
        job.keep_inverses(pass);
    }
    Err(Error::Unlucky("lifting"))
}

/// Lines 8 to 13: finds the digits of y = Δ·N⁻¹·c from the lowest up.
fn lift(job: &ColumnJob<'_, '_, '_>, pass: &mut DixonPass<'_, '_>) -> Result<Outcome, Error> {
    while !pass.is_complete() {
        if let Some(outcome) = job.reconstruct(pass) {
            return Ok(outcome);
        }
        // z ← N⁻¹·(r + e) modulo M for the next digit e of Δ·c, and r ← (r + e − N·z)/M.
        if !job.step(pass)? {
            return Ok(Outcome::UnluckyPrimes);
        }
    }
    Ok(Outcome::Solved)
}
