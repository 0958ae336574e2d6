//! `linspace det A`: one integer or fraction.

use std::path::PathBuf;

use linspace::files::Field;
use linspace::{Report, exact, modular};

use crate::failure::Failure;
use crate::input::Input;
use crate::modulus::Modulus;
use crate::options::Common;
use crate::output::{Output, field_of};
use crate::structured::AsOperator;

#[derive(clap::Args)]
pub(crate) struct Det {
    /// The file of a square matrix, or - for standard input
    #[arg(value_name = "A")]
    matrix: PathBuf,
    /// Changes nothing: a determinant is always exact
    #[arg(long)]
    exact: bool,
    #[command(flatten)]
    pub(super) modulus: Modulus,
}

impl Det {
    pub(super) fn run(&self, common: &Common, output: Output) -> Result<Report, Failure> {
        let a = Input::read_for(&self.matrix, common.method)?;
        let failure = |error| Failure::of_matrix(&a.name, &error);
        if let Some(prime) = self.modulus.prime {
            let answer = modular::determinant(a.matrix.operator(), prime, &common.options())
                .map_err(failure)?;
            return output.write_one("determinant", Field::Integer, &answer.value, answer.report);
        }
        let options = common.long_run.apply(common.options());
        let answer = exact::determinant(a.matrix.operator(), &options).map_err(failure)?;
        let field = field_of([&answer.value]);
        output.write_one("determinant", field, &answer.value, answer.report)
    }
}
