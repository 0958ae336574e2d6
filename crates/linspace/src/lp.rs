//! Linear programs, with a proof of each answer.
//!
//! A [`Program`] comes from a [`ProgramBuilder`] or from an
//! [file](crate::files::read_program_path). The module [`check`] confirms an [`Outcome`] in
//! exact arithmetic.

pub use apps::lp::{
    Basis, Bounded, Outcome, Point, Program, ProgramBuilder, Sense, Status, approximate, check,
    solve, solve_vertex,
};
