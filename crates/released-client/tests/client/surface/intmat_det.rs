//! Uses each item of `intmat_det` with the types that it had in the release.
//!
//! This was generated from the documentation of the released commit.
//! Never edit this file to suit a change.

fn characteristic_polynomial(
    a: &dyn matvec_core::Operator,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<Vec<num_rational::BigRational>>, matvec_core::Error> {
    intmat_det::characteristic_polynomial(a, options)
}

fn determinant(
    a: &dyn matvec_core::Operator,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<num_rational::BigRational>, matvec_core::Error> {
    intmat_det::determinant(a, options)
}

fn minimal_polynomial(
    a: &dyn matvec_core::Operator,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<Vec<num_rational::BigRational>>, matvec_core::Error> {
    intmat_det::minimal_polynomial(a, options)
}

fn predict(
    a: &dyn matvec_core::Operator,
    options: &matvec_core::Options,
) -> Result<Vec<matvec_core::Prediction>, matvec_core::Error> {
    intmat_det::predict(a, options)
}
