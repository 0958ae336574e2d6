//! Matrices, tables and linear programs in files, read and written exactly.
//!
//! [`read_path`] recognises each [`Format`] by its content, [`Table`] streams the rows of a CSV
//! file, and [`read_program_path`] reads MPS and LP. The [`Error`] of this module names the file,
//! the line and the cause.

pub use matfile::*;
