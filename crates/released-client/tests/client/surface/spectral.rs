//! Uses each item of `spectral` with the types that it had in the release.
//!
//! This was generated from the documentation of the released commit.
//! Never edit this file to suit a change.

fn condition_number(
    a: &dyn matvec_core::Transposable,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<linspace_solve::Number>, matvec_core::Error> {
    spectral::condition_number(a, options)
}

fn eigendecompose(
    a: &dyn matvec_core::Operator,
    options: &matvec_core::Options,
    sink: impl FnMut(linspace_solve::Number, &[linspace_solve::Number]) -> std::io::Result<()>,
) -> Result<matvec_core::Report, matvec_core::Error> {
    spectral::eigendecompose(a, options, sink)
}

fn eigenvalues(
    a: &dyn matvec_core::Operator,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<Vec<linspace_solve::Number>>, matvec_core::Error> {
    spectral::eigenvalues(a, options)
}

fn nearest_eigenvalue(
    a: &dyn matvec_core::Operator,
    shift: impl matvec_core::Entry,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<linspace_solve::Number>, matvec_core::Error> {
    spectral::nearest_eigenvalue(a, shift, options)
}

fn paper_magnitude_variants(this: spectral::paper::Magnitude) {
    match this {
        spectral::paper::Magnitude::AtMostDelta => {}
        spectral::paper::Magnitude::About(field0) => {
            let _: linspace_solve::Number = field0;
        }
        _ => {}
    }
}

implements!(
    spectral::paper::Magnitude: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug
);

fn paper_eigendecompose(
    a: &dyn matvec_core::Operator,
    options: &matvec_core::Options,
    sink: impl FnMut(linspace_solve::Number, &[linspace_solve::Number]) -> std::io::Result<()>,
) -> Result<matvec_core::Report, matvec_core::Error> {
    spectral::paper::eigendecompose(a, options, sink)
}

fn paper_inv_power(
    a: &dyn matvec_core::Operator,
    epsilon: f64,
    delta: impl matvec_core::Entry,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<spectral::paper::Magnitude>, matvec_core::Error> {
    spectral::paper::inv_power(a, epsilon, delta, options)
}

fn paper_inv_power_gap(
    a: &dyn matvec_core::Operator,
    epsilon: f64,
    options: &matvec_core::Options,
) -> Result<
    matvec_core::Answer<(linspace_solve::Number, Vec<linspace_solve::Number>)>,
    matvec_core::Error,
> {
    spectral::paper::inv_power_gap(a, epsilon, options)
}

fn paper_perturb_spectrum<A: matvec_core::Operator>(
    a: A,
    options: &matvec_core::Options,
) -> Result<matvec_core::Shift<A>, matvec_core::Error> {
    spectral::paper::perturb_spectrum(a, options)
}

fn paper_shift_invert(
    a: &dyn matvec_core::Operator,
    left: impl matvec_core::Entry,
    right: impl matvec_core::Entry,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<bool>, matvec_core::Error> {
    spectral::paper::shift_invert(a, left, right, options)
}

fn paper_spectrum(
    a: &dyn matvec_core::Operator,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<Vec<linspace_solve::Number>>, matvec_core::Error> {
    spectral::paper::spectrum(a, options)
}

fn paper_svd(
    a: &dyn matvec_core::Transposable,
    options: &matvec_core::Options,
    sink: impl FnMut(
        linspace_solve::Number,
        &[linspace_solve::Number],
        &[linspace_solve::Number],
    ) -> std::io::Result<()>,
) -> Result<matvec_core::Report, matvec_core::Error> {
    spectral::paper::svd(a, options, sink)
}

fn singular_values(
    a: &dyn matvec_core::Transposable,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<Vec<linspace_solve::Number>>, matvec_core::Error> {
    spectral::singular_values(a, options)
}

fn smallest_singular_value(
    a: &dyn matvec_core::Transposable,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<linspace_solve::Number>, matvec_core::Error> {
    spectral::smallest_singular_value(a, options)
}

fn svd(
    a: &dyn matvec_core::Transposable,
    options: &matvec_core::Options,
    sink: impl FnMut(
        linspace_solve::Number,
        &[linspace_solve::Number],
        &[linspace_solve::Number],
    ) -> std::io::Result<()>,
) -> Result<matvec_core::Report, matvec_core::Error> {
    spectral::svd(a, options, sink)
}
