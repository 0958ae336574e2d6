//! Compiles only while every released path, signature, field, variant and trait impl is in place.
//!
//! Never edit this folder to suit a change.

// Nothing here runs. An item may be deprecated, and its signature is not ours to tidy.
#![allow(dead_code, deprecated, unused_imports, clippy::all)]

/// Fails to compile unless a type implements each of some traits.
macro_rules! implements {
    ($type:ty: $($traits:tt)+) => {
        const _: fn($type) = |value| {
            use std::fmt::{Debug, Display};
            use std::panic::{RefUnwindSafe, UnwindSafe};
            fn check(_: impl $($traits)+) {}
            check(value);
        };
    };
}

mod apps;
mod ff_elim;
mod ff_lanes;
mod ff_plan;
mod ff_structured;
mod ff_wiedemann;
mod intmat_det;
mod linspace_poly;
mod linspace_solve;
mod matfile;
mod matvec_core;
mod paths;
mod spectral;
