//! The functions that Python calls, by subject. Each hands its input to the facade on a `Run`.

pub(crate) mod description;
pub(crate) mod files;
pub(crate) mod invariants;
pub(crate) mod polynomials;
pub(crate) mod programs;
pub(crate) mod regression;
pub(crate) mod spectra;
pub(crate) mod systems;

use linspace::Answer;

/// Returns the answer with its value converted.
fn mapped<T, U>(answer: Answer<T>, convert: impl FnOnce(T) -> U) -> Answer<U> {
    answer.report.with(convert(answer.value))
}
