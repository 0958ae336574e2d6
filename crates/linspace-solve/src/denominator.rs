//! The common denominator of a solution, which tells of the invariant factors of the matrix.

use std::sync::Arc;

use ff_structured::engine::Operand;
use matvec_core::engine::{
    Context, Cost, Digest, Held, Route, Settings, fingerprint, lcm, malformed,
};
use matvec_core::{Accuracy, BigInt, BigRational, Error, Matrix, Operator};

use crate::coefficients::{Coefficients, block_form, hold_form};
use crate::lifting::{self, Choice, Lifting};
use crate::problem::Problem;

/// The common denominator of some `rows` of A⁻¹·b, or of all. It comes from lifting, and so is
/// proven.
pub(crate) struct Denominator<'a> {
    pub(crate) a: &'a dyn Operator,
    pub(crate) b: &'a Matrix,
    pub(crate) rows: Option<Arc<[usize]>>,
    pub(crate) context: &'a Context,
}

impl Denominator<'_> {
    /// Whether the checkpoint has one, or a part of one.
    pub(crate) fn is_begun(context: &Context) -> bool {
        context.saves().have(key()) || Lifting::is_begun(context)
    }

    pub(crate) fn find(self) -> Result<BigInt, Error> {
        Ok(self.find_if(&|_, _| Ok(true), |_, found| Ok(found))?.unwrap_or(BigInt::ONE))
    }

    /// Goes on `then` with a route for determinants and the denominator, if lifting `is_worthwhile`
    /// beside the cost of that route.
    pub(crate) fn find_if<T>(
        self,
        is_worthwhile: &dyn Fn(&Choice<'_>, Cost) -> Result<bool, Error>,
        then: impl FnOnce(&dyn Route, BigInt) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        let (Self { a, b, rows, context }, mut settings) = (self, Settings::default());
        (settings.accuracy, settings.entries, settings.column_major) =
            (Accuracy::Exact, rows, true);
        let problem = Problem::asking(a, b, &settings, context)?;
        // The denominator, and the forms of one entry.
        let _held = (hold_form(&problem), context.hold(problem.log2_numerators() as usize));
        let form = block_form(&problem)?;
        let matrix = Coefficients { operand: Operand::of(a), form: form.as_ref(), context };
        let choice = lifting::choose(&problem, matrix, matrix.method(), f64::INFINITY)?;
        if !is_worthwhile(
            &choice,
            choice.with_determinant_route(&problem, matrix, |route| Ok(route.cost()))?,
        )? {
            return Ok(None);
        }
        if context.saves().are_kept() {
            // A random b is no part of the task, and another source of randomness gives another.
            let own = Digest::of(|to| fingerprint(b, to));
            if context.saves().once(Digest::named("right-hand side", |_| ()), || Ok(own))? != own {
                return Err(malformed());
            }
        }
        if let Some(mut saved) = context.saves().recall(key())? {
            let common = Some(saved.read()?).filter(|common| *common >= BigInt::ONE);
            let common = common.ok_or_else(malformed)?;
            return choice
                .with_determinant_route(&problem, matrix, |route| then(route, common))
                .map(Some);
        }
        let (mut lifting, mut common) = (Lifting::new(matrix, choice), BigInt::ONE);
        lifting.solve(&problem, 0, &mut |_, _, entry| {
            common = lcm(std::mem::take(&mut common), &entry.to_parts().1);
            Ok(())
        })?;
        context.saves().keep(key(), &common)?;
        lifting
            .into_choice()
            .with_determinant_route(&problem, matrix, |route| then(route, common))
            .map(Some)
    }
}

fn key() -> u64 {
    Digest::named("denominator", |_| ())
}

/// A b with A⁻¹·b = N⁻¹·c for random integers c, some random rows, and their share of the budget.
pub(crate) fn random_system<'a>(
    a: &dyn Operator,
    context: &'a Context,
) -> Result<(Matrix, Arc<[usize]>, Held<'a>), Error> {
    const ROWS: usize = 8;
    let (n, mut words, bits) = (a.shape().0, context.words(), a.profile().entry_bits);
    let kept = n * (80 + bits as usize / 8);
    context.reserve(3 * kept, context.allowance(n, bits))?;
    let below = |i: usize| a.denominators().get(i).cloned().unwrap_or(BigInt::ONE);
    let b = Matrix::from_fn(n, 1, |i, _| BigRational::new((words.word() >> 48).into(), below(i)))?;
    let rows = (0..ROWS.min(n)).map(|_| words.word() as usize % n).collect();
    Ok((b, rows, context.hold(kept)))
}
