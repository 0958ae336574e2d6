//! `linspace rref A`: the reduced row echelon form, or its pivot columns.

use std::path::PathBuf;

use linspace::files::Field;
use linspace::{Answer, Report, exact, modular};

use crate::failure::Failure;
use crate::input::Input;
use crate::modulus::Modulus;
use crate::options::Common;
use crate::output::{Layout, Output, Shape};

#[derive(clap::Args)]
pub(crate) struct Rref {
    /// The file of the matrix, or - for standard input
    #[arg(value_name = "A")]
    matrix: PathBuf,
    #[command(flatten)]
    modulus: Modulus,
    /// Print only the pivot columns, counted from 1, which are the column rank profile
    #[arg(long)]
    pivots: bool,
}

impl Rref {
    pub(super) fn run(&self, common: &Common, output: Output) -> Result<Report, Failure> {
        let (a, options) = (Input::read_operand(&self.matrix, common)?.matrix, common.options());
        if self.pivots {
            let Answer { value, report, .. } = match self.modulus.prime {
                Some(prime) => modular::rank_profile(&a, prime, &options)?,
                None => exact::rank_profile(&a, &options)?,
            };
            let columns = Vec::from_iter(value.into_iter().map(|column| column + 1));
            return output.write_column("pivots", Field::Integer, &columns, report);
        }
        let Answer { value: form, report, .. } = match self.modulus.prime {
            Some(prime) => modular::rref(&a, prime, &options)?,
            None => exact::rref(&a, &options)?,
        };
        let is_integral = form.triplets().all(|entry| entry.2.is_integer());
        let layout = Layout {
            name: "rref",
            field: if is_integral { Field::Integer } else { Field::Rational },
            shape: Shape::Matrix { rows: form.rows(), columns: form.columns(), chosen: None },
        };
        output.write_all(layout, report, |row, column| form.get(row, column))
    }
}
