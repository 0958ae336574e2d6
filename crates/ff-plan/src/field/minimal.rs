//! The minimal polynomial modulo a prime, from the pattern or by Wiedemann's method.

use ff_ring::polynomial::IntegerPolynomial;
use ff_wiedemann::engine::{View, minimal_of};
use matvec_core::engine::Context;
use matvec_core::{Answer, Error, Method, Operator, Options, Prime};

use super::minimal_by_parts;
use super::similarity::modulo_by_parts;

/// Returns the minimal polynomial of A modulo `prime`, constant term first. It is proven if its
/// degree is n.
pub fn minimal_polynomial(
    a: &dyn Operator,
    prime: Prime,
    options: &Options,
) -> Result<Answer<Vec<u64>>, Error> {
    let whole = |a: &dyn Operator, context: &Context| {
        let polynomial = minimal_of(&View::new(a, prime, context)?)?;
        Ok((IntegerPolynomial::from_residues(polynomial), Method::Wiedemann))
    };
    modulo_by_parts(a, prime, options, minimal_by_parts, &whole)
}
