//! `linspace nullspace A`: a basis, one vector a line.

use std::path::PathBuf;

use linspace::files::Field;
use linspace::{Report, exact, modular};

use crate::failure::Failure;
use crate::input::Input;
use crate::modulus::Modulus;
use crate::options::Common;
use crate::output::{Layout, Output, Shape};
use crate::structured::AsOperator;

#[derive(clap::Args)]
pub(crate) struct Nullspace {
    /// The file of the matrix, or - for standard input
    #[arg(value_name = "A")]
    matrix: PathBuf,
    #[command(flatten)]
    pub(super) modulus: Modulus,
    /// Stop after K independent vectors
    #[arg(long, value_name = "K")]
    count: Option<usize>,
}

impl Nullspace {
    pub(super) fn run(&self, common: &Common, output: Output) -> Result<Report, Failure> {
        let (a, prime) = (Input::read_for(&self.matrix, common)?.matrix, self.modulus.prime);
        let a = a.operator();
        let (n, options) = (a.shape().1, common.options());
        // A matrix file has a vector in each column, and states their number first.
        let (rows, columns) = match output.is_matrix_file() {
            true => {
                (n, (n - super::rank::rank(a, prime, &options)?.value).min(self.count.unwrap_or(n)))
            }
            false => (0, n),
        };
        let layout = Layout {
            name: "nullspace",
            field: Field::Integer,
            shape: Shape::Matrix { rows, columns, chosen: None },
        };
        output.write(layout, Failure::from, |table| match prime {
            Some(prime) => modular::nullspace_into(
                a,
                prime,
                self.count,
                &common.long_run.apply(options),
                |x| table.push_line(x),
            ),
            None => exact::nullspace_into(a, self.count, &options, |x| table.push_line(x)),
        })
    }
}
