//! The solver against an independent elimination, nalgebra and closed forms.

mod common;
mod inverse;
mod long_runs;
mod luck;
mod numbers;
mod options;
mod proofs;
mod resuming;
mod routes;
mod singular;
mod smith;
mod values;
