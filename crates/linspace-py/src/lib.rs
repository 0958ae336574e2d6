//! The native module of the Python package. It converts, calls the facade and waits.
//!
//! The package in `python/linspace` checks the arguments and shapes the results, and
//! `python/_linspace/native.pyi` gives the types of what is here. None of it is public.

#![cfg(feature = "python")]

mod black_box;
mod failure;
mod import;
mod job;
mod numbers;
mod operand;
mod pools;
mod problems;
mod run;
mod scalars;

use pyo3::prelude::*;

/// Runs the `linspace` command in this process, and returns its exit status.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<std::ffi::OsString>) -> u8 {
    /// The status with which a panic ends the command's own executable.
    const PANICKED: u8 = 101;
    py.detach(|| std::panic::catch_unwind(|| linspace_cli::run(arguments)).unwrap_or(PANICKED))
}

#[pymodule]
mod native {
    #[pymodule_export]
    use crate::black_box::black_box;
    #[pymodule_export]
    use crate::command;
    #[pymodule_export]
    use crate::import::{
        from_compressed, from_coordinates, from_dense, from_generators, from_rows, structured,
    };
    #[pymodule_export]
    use crate::job::Stream;
    #[pymodule_export]
    use crate::numbers::Numbers;
    #[pymodule_export]
    use crate::operand::Operand;
    #[pymodule_export]
    use crate::problems::description::{describe, plot_pattern, plot_values};
    #[pymodule_export]
    use crate::problems::files::{read, write};
    #[pymodule_export]
    use crate::problems::invariants::{
        determinant, log_determinant, matrix_polynomial, nullspace, rank, rank_profile,
        rounded_determinant, rref, smith_form,
    };
    #[pymodule_export]
    use crate::problems::polynomials::{gcd_or_lcm, pade, recurrence, resultant};
    #[pymodule_export]
    use crate::problems::programs::{Program, optimize, optimize_vertex};
    #[pymodule_export]
    use crate::problems::regression::{Table, regress};
    #[pymodule_export]
    use crate::problems::spectra::{spectral_value, spectral_values, spectral_vectors};
    #[pymodule_export]
    use crate::problems::systems::{
        Solver, check, inconsistency, solution, solution_rows, solve_modulo, support,
    };
    #[pymodule_export]
    use crate::run::Run;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
