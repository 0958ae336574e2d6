//! `linspace solve A [b]`: the solution, or which of its entries are not zero.

use std::path::PathBuf;

use matfile::Field;
use matvec_core::{Error, Matrix, Options, Report};

use crate::entries::Entries;
use crate::failure::Failure;
use crate::input::{Input, is_standard_stream};
use crate::options::{Common, Precision};
use crate::output::{Layout, Output, Shape, Speller, Table};

const NOT_UNIQUE: &str = "such a system has no solution or many, and choosing one of many (--any) \
                          is not available yet";
const NOT_SQUARE: &str =
    "choosing some solution of a rectangular system (--any) is not available yet";

#[derive(clap::Args)]
pub(crate) struct Solve {
    /// The file of a square matrix, or - for standard input
    #[arg(value_name = "A")]
    matrix: PathBuf,
    /// The file of the right-hand sides, one to a column, or - [default: all ones]
    #[arg(value_name = "b")]
    right_hand_side: Option<PathBuf>,
    #[command(flatten)]
    precision: Precision,
    /// Print only these entries, counted from 1, in this order: 1,5-9
    #[arg(long, value_name = "LIST")]
    entries: Option<Entries>,
    /// Print 1 for each entry that is not zero and 0 for each that is, which is much faster
    #[arg(long, conflicts_with_all = ["digits", "exact"])]
    support: bool,
}

impl Solve {
    pub(super) fn run(&self, common: &Common, output: Output) -> Result<Report, Failure> {
        let b_path = self.right_hand_side.as_deref();
        if is_standard_stream(&self.matrix) && b_path.is_some_and(is_standard_stream) {
            return Err(Failure::bad_input("only one of A and b can come from standard input"));
        }
        let a = Input::read(&self.matrix)?;
        let failure = |error| explain(&a.name, &error);
        let n = a.order().map_err(failure)?;
        let chosen = self.entries.as_ref().map(|entries| entries.rows(n)).transpose()?;
        let chosen = chosen.as_deref();
        let b = a.right_hand_side(b_path)?;

        let mut options = self.precision.apply(common.options());
        if let Some(rows) = chosen {
            options = options.entries(rows.iter().copied());
        }
        let shape = Shape::Matrix { rows: n, columns: b.columns(), chosen };
        if self.support {
            let layout = Layout { name: "support", field: Field::Integer, shape };
            output.write(layout, failure, |table| support(&a.matrix, &b, chosen, &options, table))
        } else {
            let layout = Layout { name: "solution", field: self.precision.field(), shape };
            output.write(layout, failure, |table| {
                let options = options.column_major(table.is_column_major());
                let threads = if self.precision.is_exact() { common.spelling_threads() } else { 1 };
                let mut speller = Speller::new(table, threads);
                let sink = |row, column, number| speller.push(row, column, number);
                let report = linspace_solve::solve_into(&a.matrix, &b, &options, sink)?;
                Ok(speller.flush().map(|()| report)?)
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
