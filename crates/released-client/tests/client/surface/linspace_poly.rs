//! Uses each item of `linspace_poly` with the types that it had in the release.
//!
//! This was generated from the documentation of the released commit.
//! Never edit this file to suit a change.

fn pade_fields(this: linspace_poly::Pade) {
    let _: linspace_poly::Polynomial = this.numerator;
    let _: linspace_poly::Polynomial = this.denominator;
    let _: usize = this.matching_terms;
}

implements!(
    linspace_poly::Pade: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug
        + PartialEq + Eq
);

fn polynomial_new(
    coefficients: impl IntoIterator<Item: matvec_core::Entry>,
) -> Result<linspace_poly::Polynomial, matvec_core::Error> {
    linspace_poly::Polynomial::new(coefficients)
}

fn polynomial_coefficients<'s>(
    this: &'s linspace_poly::Polynomial,
) -> &'s [num_rational::BigRational] {
    linspace_poly::Polynomial::coefficients(this)
}

fn polynomial_degree(this: &linspace_poly::Polynomial) -> Option<usize> {
    linspace_poly::Polynomial::degree(this)
}

fn polynomial_monic(this: &linspace_poly::Polynomial) -> linspace_poly::Polynomial {
    linspace_poly::Polynomial::monic(this)
}

implements!(
    linspace_poly::Polynomial: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug
        + Default + PartialEq + Eq
);

fn gcd(
    f: &linspace_poly::Polynomial,
    g: &linspace_poly::Polynomial,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<linspace_poly::Polynomial>, matvec_core::Error> {
    linspace_poly::gcd(f, g, options)
}

fn lcm(
    f: &linspace_poly::Polynomial,
    g: &linspace_poly::Polynomial,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<linspace_poly::Polynomial>, matvec_core::Error> {
    linspace_poly::lcm(f, g, options)
}

fn pade(
    series: impl IntoIterator<Item: matvec_core::Entry>,
    argument1: (usize, usize),
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<linspace_poly::Pade>, matvec_core::Error> {
    linspace_poly::pade(series, argument1, options)
}

fn resultant(
    f: &linspace_poly::Polynomial,
    g: &linspace_poly::Polynomial,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<num_rational::BigRational>, matvec_core::Error> {
    linspace_poly::resultant(f, g, options)
}

fn shortest_recurrence(
    sequence: impl IntoIterator<Item: matvec_core::Entry>,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<linspace_poly::Polynomial>, matvec_core::Error> {
    linspace_poly::shortest_recurrence(sequence, options)
}
