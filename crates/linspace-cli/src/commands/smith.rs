//! `linspace smith A`: each invariant factor beside its multiplicity.

use std::path::PathBuf;

use linspace::files::Field;
use linspace::{BigInt, Report, exact};

use crate::failure::Failure;
use crate::input::Input;
use crate::options::Common;
use crate::output::{Layout, Output, Shape};

#[derive(clap::Args)]
pub(crate) struct Smith {
    /// The file of an integer matrix, or - for standard input
    #[arg(value_name = "A")]
    matrix: PathBuf,
}

impl Smith {
    pub(super) fn run(&self, common: &Common, output: Output) -> Result<Report, Failure> {
        let a = Input::read_operand(&self.matrix, common)?;
        let answer = exact::smith_form(&a.matrix, &common.options())?;
        let (form, report) = (answer.value, answer.report);
        let shape = Shape::Matrix { rows: form.len(), columns: 2, chosen: None };
        output.write_all(
            Layout { name: "factors", field: Field::Integer, shape },
            report,
            |k, column| {
                if column == 0 { form[k].0.clone() } else { BigInt::from(form[k].1) }
            },
        )
    }
}
