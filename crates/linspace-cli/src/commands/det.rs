//! `linspace det A`: one integer or fraction, its leading digits, or its logarithm.

use std::path::PathBuf;

use clap::value_parser;
use linspace::exact::LogDeterminant;
use linspace::files::Field;
use linspace::{Answer, Report, exact, modular};
use serde_json::json;

use crate::failure::Failure;
use crate::input::Input;
use crate::modulus::Modulus;
use crate::options::Common;
use crate::output::{Output, field_of, report_fields};
use crate::structured::AsOperator;

#[derive(clap::Args)]
pub(crate) struct Det {
    /// The file of a square matrix, or - for standard input
    #[arg(value_name = "A")]
    matrix: PathBuf,
    /// Print an integer or a fraction in lowest terms, which is the default
    #[arg(long)]
    exact: bool,
    /// Print D significant digits, all of them correct, which can be much faster
    #[arg(long, value_name = "D", value_parser = value_parser!(u64).range(1..))]
    #[arg(conflicts_with_all = ["exact", "modulus"])]
    digits: Option<u64>,
    /// Print the sign, and the natural logarithm of the magnitude to 17 digits or to --digits
    #[arg(long, conflicts_with_all = ["exact", "modulus"])]
    log: bool,
    #[command(flatten)]
    modulus: Modulus,
}

impl Det {
    pub(super) fn is_long_run(&self) -> bool {
        self.modulus.prime.is_none() && self.digits.is_none() && !self.log
    }

    pub(super) fn run(&self, common: &Common, output: Output) -> Result<Report, Failure> {
        let output = if self.log { output.for_description()? } else { output };
        let a = Input::read_for(&self.matrix, common)?;
        let failure = |error| Failure::of_matrix(&a.name, &error);
        if let Some(prime) = self.modulus.prime {
            let answer = modular::determinant(a.matrix.operator(), prime, &common.options())
                .map_err(failure)?;
            return output.write_one("determinant", Field::Integer, &answer.value, answer.report);
        }
        if self.log || self.digits.is_some() {
            let options = common.options().digits(self.digits.unwrap_or(17));
            if self.log {
                let answer = exact::log_determinant(a.matrix.operator(), &options);
                return write_logarithm(answer.map_err(failure)?, output);
            }
            let answer =
                exact::rounded_determinant(a.matrix.operator(), &options).map_err(failure)?;
            return output.write_one("determinant", Field::Real, &answer.value, answer.report);
        }
        let options = common.long_run.apply(common.options());
        let answer = exact::determinant(a.matrix.operator(), &options).map_err(|error| {
            Failure::of_sufficient_budget(&error, common.method).unwrap_or_else(|| failure(error))
        })?;
        let field = field_of([&answer.value]);
        output.write_one("determinant", field, &answer.value, answer.report)
    }
}

fn write_logarithm(answer: Answer<LogDeterminant>, output: Output) -> Result<Report, Failure> {
    let sign = answer.value.sign.to_string();
    let log = answer.value.log.map_or("-inf".into(), |log| log.to_string());
    let json = json!({ "sign": sign, "log": log, "report": report_fields(&answer.report) });
    output.describe(&format!("sign\t{sign}\nlog\t{log}\n"), &json).map(|()| answer.report)
}
