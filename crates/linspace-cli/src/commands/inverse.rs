//! `linspace inverse A`: the inverse, streamed a row at a time.

use std::path::PathBuf;

use linspace::files::Field;
use linspace::{Report, modular, systems};

use crate::entries::Entries;
use crate::failure::Failure;
use crate::input::Input;
use crate::modulus::Modulus;
use crate::options::{Common, Precision};
use crate::output::{Layout, Output, Shape, Speller};
use crate::structured::AsOperator;

#[derive(clap::Args)]
#[command(group(clap::ArgGroup::new("rounding").args(["digits", "modulus"])))]
pub(crate) struct Inverse {
    /// The file of a square matrix, or - for standard input
    #[arg(value_name = "A")]
    matrix: PathBuf,
    #[command(flatten)]
    precision: Precision,
    /// Print only these rows, counted from 1, in this order: 1,5-9
    #[arg(long, value_name = "LIST", conflicts_with = "modulus")]
    rows: Option<Entries>,
    #[command(flatten)]
    modulus: Modulus,
}

impl Inverse {
    pub(super) fn run(&self, common: &Common, output: Output) -> Result<Report, Failure> {
        let input = Input::read_for(&self.matrix, common)?;
        let failure = |error| Failure::of_matrix(&input.name, &error);
        let (a, n) = (input.matrix.operator(), input.order().map_err(failure)?);
        let chosen = self.rows.as_ref().map(|rows| rows.of_inverse(n)).transpose()?;
        let layout = Layout {
            name: "inverse",
            field: self.modulus.prime.map_or(self.precision.field(), |_| Field::Integer),
            shape: Shape::Matrix { rows: n, columns: n, chosen: chosen.as_deref() },
        };
        output.write(layout, failure, |table| {
            let mut options = common.options().column_major(table.is_column_major());
            if let Some(prime) = self.modulus.prime {
                return modular::inverse_into(a, prime, &options, |line| table.push_line(line));
            }
            if let Some(rows) = &chosen {
                options = options.entries(rows.iter().copied());
            }
            let mut speller = Speller::new(table, self.precision.spelling_threads(common));
            let report =
                systems::inverse_into(a, &self.precision.apply(options), |row, column, x| {
                    speller.push(row, column, x)
                })?;
            Ok(speller.flush().map(|()| report)?)
        })
    }
}
