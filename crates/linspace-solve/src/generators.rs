//! The inverse of a Toeplitz-like matrix over Q, as generators.

use ff_structured::engine::InverseSystems;
use ff_structured::{Generators, Structured};
use matvec_core::engine::Context;
use matvec_core::{Answer, BigRational, Error, Method, Options};

use crate::{Number, Solver};

/// The inverse of a Toeplitz-like matrix as generators, whose entries are as accurate as those of a
/// solution. A Toeplitz or Hankel matrix takes two solves with it and two with its transpose.
///
/// ```
/// use linspace_solve::{Options, Structured, inverse_generators};
/// let a = Structured::toeplitz([2, 1], [2, 1])?;
/// let (first_column, _) = &inverse_generators(&a, &Options::new().exact())?.value.pairs[0];
/// assert_eq!(first_column[1].to_string(), "-1/3");
/// # Ok::<(), linspace_solve::Error>(())
/// ```
pub fn inverse_generators(
    a: &Structured,
    options: &Options,
) -> Result<Answer<Generators<Number>>, Error> {
    let context = &Context::new(options)?;
    let inverse = InverseSystems::new(a, context)?;
    let (mut solutions, mut method) = ([Vec::new(), Vec::new()], Method::Structured);
    for ((t, b), columns) in inverse.systems.iter().zip(&mut solutions) {
        columns.resize(b.columns(), Vec::new());
        let child = inverse.child().with(|options| options.column_major(true));
        let report = Solver::within(t, child)?.solve_into(b, |_, column, entry| {
            columns[column].push(entry);
            Ok(())
        });
        method = report?.method;
    }
    let one = Number::new(&BigRational::from_integer(1.into()), context.settings().accuracy)?;
    Ok(context.conclude(method)?.with(inverse.assemble(solutions, Number::ZERO, one)))
}
