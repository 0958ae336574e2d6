//! `linspace minpoly A` and `linspace charpoly A`: one coefficient a line, constant term first.

use std::path::PathBuf;

use linspace::{BigInt, Report, exact, modular};

use crate::failure::Failure;
use crate::input::Input;
use crate::modulus::Modulus;
use crate::options::Common;
use crate::output::{Output, field_of};

#[derive(clap::Args)]
pub(crate) struct Polynomial {
    /// The file of a square matrix, or - for standard input
    #[arg(value_name = "A")]
    matrix: PathBuf,
    #[command(flatten)]
    modulus: Modulus,
}

impl Polynomial {
    pub(super) fn run(
        &self,
        is_minimal: bool,
        common: &Common,
        output: Output,
    ) -> Result<Report, Failure> {
        let (Input { name, matrix: a }, options) =
            (Input::read_operand(&self.matrix, common)?, &common.options());
        let answer = match self.modulus.prime {
            None if is_minimal => exact::minimal_polynomial(&a, options),
            None => exact::characteristic_polynomial(&a, options),
            Some(prime) => {
                let find = if is_minimal {
                    modular::minimal_polynomial
                } else {
                    modular::characteristic_polynomial
                };
                find(&a, prime, options).map(|found| {
                    found.report.with(found.value.iter().map(|&c| BigInt::from(c).into()).collect())
                })
            }
        };
        let answer = answer.map_err(|error| Failure::of_matrix(&name, &error))?;
        output.write_column("coefficients", field_of(&answer.value), &answer.value, answer.report)
    }
}
