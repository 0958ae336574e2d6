//! `linspace solve A [b]`: the solution, or which of its entries are not zero.

use matfile::Field;
use matvec_core::{Error, Matrix, Options, Report};

use crate::failure::Failure;
use crate::options::Common;
use crate::output::{Layout, Output, Table};
use crate::system::SystemArgs;

const NOT_UNIQUE: &str = "such a system has no solution or many, and choosing one of many (--any) \
                          is not available yet";
const NOT_SQUARE: &str =
    "choosing some solution of a rectangular system (--any) is not available yet";

#[derive(clap::Args)]
pub(crate) struct Solve {
    #[command(flatten)]
    system: SystemArgs,
    /// Print 1 for each entry that is not zero and 0 for each that is, which is much faster
    #[arg(long, conflicts_with_all = ["digits", "exact"])]
    support: bool,
}

impl Solve {
    pub(super) fn run(&self, common: &Common, output: Output) -> Result<Report, Failure> {
        let a = self.system.matrix()?;
        let failure = |error| explain(&a.name, &error);
        a.order().map_err(failure)?;
        let system = self.system.complete(&a, common)?;
        if self.support {
            let layout = Layout { name: "support", field: Field::Integer, shape: system.shape() };
            let (chosen, options) = (system.chosen.as_deref(), &system.options);
            output.write(layout, failure, |table| {
                support(&a.matrix, &system.b, chosen, options, table)
            })
        } else {
            system.write(output, failure, |b, options, sink| {
                linspace_solve::solve_into(&a.matrix, b, options, sink)
            })
        }
    }
}

fn support(
    a: &Matrix,
    b: &Matrix,
    chosen: Option<&[usize]>,
    options: &Options,
    table: &mut Table<'_>,
) -> Result<Report, Error> {
    let answer = linspace_solve::support(a, b, options)?;
    let (rows, columns) = (answer.value.rows(), answer.value.columns());
    for k in 0..rows * columns {
        let (i, column) =
            if table.is_column_major() { (k % rows, k / rows) } else { (k / columns, k % columns) };
        let is_nonzero = answer.value.get(i, column) == Some(&true);
        table.push(chosen.map_or(i, |chosen| chosen[i]), column, &u8::from(is_nonzero))?;
    }
    Ok(answer.report)
}

fn explain(name: &str, error: &Error) -> Failure {
    let failure = Failure::of_matrix(name, error);
    match error {
        Error::Singular(_) => failure.advise(NOT_UNIQUE),
        Error::NotSquare { .. } => failure.advise(NOT_SQUARE),
        _ => failure,
    }
}
