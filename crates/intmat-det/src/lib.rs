//! The exact determinant of an integer or rational matrix, in working memory linear in n.
//!
//! ```
//! use intmat_det::{Matrix, Options, determinant};
//! let a = Matrix::from_rows([[2.0, 1.0], [1.0, 0.75]])?;
//! assert_eq!(determinant(&a, &Options::new())?.value.to_string(), "1/2");
//! # Ok::<(), intmat_det::Error>(())
//! ```

mod crt;

use ff_wiedemann::Wiedemann;
use matvec_core::engine::{Context, Route, lowest_terms};
pub use matvec_core::{Answer, BigRational, Error, Matrix, Operator, Options};
use num_bigint::BigInt;

#[doc(hidden)]
pub use crate::crt::integer_determinant;

/// det A: Algorithm 1 and Theorem 11 of Liu, Nguyen and Yang.
///
/// The result is proven when the primes reach Hadamard's bound. A determinant far below that
/// bound, such as zero, is accepted earlier if that saves time, with the failure bound that the
/// report gives.
pub fn determinant(a: &dyn Operator, options: &Options) -> Result<Answer<BigRational>, Error> {
    let context = Context::new(options)?;
    let route = Wiedemann::new(a)?;
    let allowance = context.allowance(a.shape().0, a.profile().entry_bits);
    let (numerator, certainty) = integer_determinant(a, &route, allowance, &context)?;
    let value = lowest_terms(numerator, product(a.denominators()));
    Ok(context.report(route.method(), certainty).with(value))
}

/// By halves, so that the factors of each multiplication are of like size.
fn product(factors: &[BigInt]) -> BigInt {
    match factors {
        [] => BigInt::ONE,
        [only] => only.clone(),
        _ => {
            let (left, right) = factors.split_at(factors.len() / 2);
            product(left) * product(right)
        }
    }
}
