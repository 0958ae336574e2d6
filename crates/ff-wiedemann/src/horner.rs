//! A polynomial in a matrix, applied to a vector with one product for each coefficient.

use ff_lanes::Lanes;
use matvec_core::engine::Context;
use matvec_core::{Error, LaneProduct};

use crate::sequence::Krylov;

impl Krylov {
    /// x ← g(A)·b, for the coefficients of g from the highest down.
    pub(crate) fn horner<'v>(
        &self,
        a: &mut dyn LaneProduct,
        coefficients: &[Lanes],
        b: &[Lanes],
        (mut x, mut scratch): (&'v mut [Lanes], &'v mut [Lanes]),
        context: &Context,
    ) -> Result<(), Error> {
        // The two vectors trade places at each step, and the result must end in the caller's x.
        if coefficients.len() % 2 == 1 {
            std::mem::swap(&mut x, &mut scratch);
        }
        x.fill(Lanes::ZERO);
        for &coefficient in coefficients {
            a.apply_plus(x, (coefficient, b), scratch);
            std::mem::swap(&mut x, &mut scratch);
            context.advance(self.step_work())?;
        }
        Ok(())
    }
}
