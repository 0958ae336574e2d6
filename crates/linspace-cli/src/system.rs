//! What `solve` and `lstsq` share: a matrix, right-hand sides, and a solution that is streamed.

use std::io;
use std::path::PathBuf;

use linspace::files::Field;
use linspace::{Error, Matrix, Number, Options, Report};

use crate::entries::Entries;
use crate::failure::Failure;
use crate::input::{Input, is_standard_stream};
use crate::options::{Common, Precision};
use crate::output::{Layout, Output, Shape, Speller};
use crate::structured::{AsOperator, Operand};

type Sink<'a> = dyn FnMut(usize, usize, Number) -> io::Result<()> + 'a;

#[derive(clap::Args)]
pub(crate) struct SystemArgs {
    /// The file of the matrix, or - for standard input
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
}

/// All but the matrix.
pub(crate) struct System {
    pub(crate) b: Matrix,
    pub(crate) chosen: Option<Vec<usize>>,
    pub(crate) options: Options,
    pub(crate) unknowns: usize,
    field: Field,
    spelling_threads: usize,
}

impl SystemArgs {
    pub(crate) fn matrix(&self, common: &Common) -> Result<Input<Operand>, Failure> {
        let b = self.right_hand_side.as_deref();
        if is_standard_stream(&self.matrix) && b.is_some_and(is_standard_stream) {
            return Err(Failure::bad_input("only one of A and b can come from standard input"));
        }
        Input::read_for(&self.matrix, common)
    }

    pub(crate) fn complete(&self, a: &Input<Operand>, common: &Common) -> Result<System, Failure> {
        let unknowns = a.matrix.operator().shape().1;
        let chosen =
            self.entries.as_ref().map(|entries| entries.of_solution(unknowns)).transpose()?;
        let b = a.right_hand_side(self.right_hand_side.as_deref())?;
        let mut options = self.precision.apply(common.long_run.apply(common.options()));
        if let Some(rows) = &chosen {
            options = options.entries(rows.iter().copied());
        }
        let spelling_threads = self.precision.spelling_threads(common);
        Ok(System { b, chosen, options, unknowns, field: self.precision.field(), spelling_threads })
    }
}

impl System {
    pub(crate) fn shape(&self) -> Shape<'_> {
        Shape::Matrix {
            rows: self.unknowns,
            columns: self.b.columns(),
            chosen: self.chosen.as_deref(),
        }
    }

    /// Writes the solution that `solve` finds from b and the options. `explain` words its errors.
    pub(crate) fn write(
        &self,
        output: Output,
        explain: impl FnOnce(Error) -> Failure,
        solve: impl FnOnce(&Matrix, &Options, &mut Sink<'_>) -> Result<Report, Error>,
    ) -> Result<Report, Failure> {
        let layout = Layout { name: "solution", field: self.field, shape: self.shape() };
        output.write(layout, explain, |table| {
            let options = self.options.clone().column_major(table.is_column_major());
            let mut speller = Speller::new(table, self.spelling_threads);
            let report =
                solve(&self.b, &options, &mut |row, column, x| speller.push(row, column, x))?;
            Ok(speller.flush().map(|()| report)?)
        })
    }
}
