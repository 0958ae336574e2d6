//! `linspace rank A`: one integer.

use std::path::PathBuf;

use linspace::files::Field;
use linspace::{Answer, Error, Options, Prime, Report, Transposable, exact, modular};

use crate::failure::Failure;
use crate::input::Input;
use crate::modulus::Modulus;
use crate::options::Common;
use crate::output::Output;
use crate::structured::AsOperator;

#[derive(clap::Args)]
pub(crate) struct Rank {
    /// The file of the matrix, or - for standard input
    #[arg(value_name = "A")]
    matrix: PathBuf,
    #[command(flatten)]
    pub(super) modulus: Modulus,
}

impl Rank {
    pub(super) fn run(&self, common: &Common, output: Output) -> Result<Report, Failure> {
        let a = Input::read_for(&self.matrix, common)?.matrix;
        let answer =
            rank(a.operator(), self.modulus.prime, &common.long_run.apply(common.options()))?;
        output.write_one("rank", Field::Integer, &answer.value, answer.report)
    }
}

pub(super) fn rank(
    a: &dyn Transposable,
    prime: Option<Prime>,
    options: &Options,
) -> Result<Answer<usize>, Error> {
    prime.map_or_else(|| exact::rank(a, options), |prime| modular::rank(a, prime, options))
}
