//! The commands, one to a file.

mod det;
mod solve;

use matvec_core::Report;

use crate::failure::Failure;
use crate::options::Common;
use crate::output::Output;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Solve A x = b and print x, one entry a line
    Solve(solve::Solve),
    /// Print the exact determinant of A
    Det(det::Det),
}

impl Command {
    pub(crate) fn run(&self, common: &Common) -> Result<Report, Failure> {
        // First, so that no work is lost to a mistyped path.
        let output = Output::open(common.output.as_deref(), common.json)?;
        match self {
            Self::Solve(solve) => solve.run(common, output),
            Self::Det(det) => det.run(common, output),
        }
    }
}
