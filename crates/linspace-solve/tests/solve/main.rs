//! The solver against an independent elimination, nalgebra and closed forms.

mod black_boxes;
mod common;
mod dense;
mod determinants;
mod inverse;
mod long_runs;
mod luck;
mod numbers;
mod options;
mod precisions;
mod proofs;
mod resuming;
mod routes;
mod singular;
mod smith;
mod values;
