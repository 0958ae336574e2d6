//! `linspace eig A`: the eigenvalues of a symmetric matrix.

use linspace::files::{self, Field};
use linspace::{BigRational, Error, Report, spectra};

use crate::failure::Failure;
use crate::input::Input;
use crate::options::Common;
use crate::output::Output;
use crate::spectrum::SpectrumArgs;

const TRY_SVD: &str = "`linspace svd` gives the singular values of any matrix";

#[derive(clap::Args)]
pub(crate) struct Eig {
    #[command(flatten)]
    spectrum: SpectrumArgs,
    /// Print only the eigenvalue that is nearest to X
    #[arg(long, value_name = "X", value_parser = files::parse_number, allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["vectors", "plot"])]
    nearest: Option<BigRational>,
}

impl Eig {
    pub(super) fn run(&self, common: &Common, output: Output) -> Result<Report, Failure> {
        let spectrum = self.spectrum.open(common, output)?;
        if let Some(shift) = &self.nearest {
            let answer = spectra::nearest_eigenvalue(&spectrum.a.matrix, shift, &spectrum.options);
            let answer = answer.map_err(|error| explain(&spectrum.a, error))?;
            return spectrum.output.write_one(
                "eigenvalue",
                Field::Real,
                &answer.value,
                answer.report,
            );
        }
        let n = spectrum.a.matrix.rows();
        spectrum.write(
            ("eigenvalues", n, n),
            explain,
            |a, options| spectra::eigenvalues(&a.matrix, options),
            |a, options, sink| {
                spectra::eigenpairs_into(&a.matrix, options, |value, v| sink(value, &[v]))
            },
        )
    }
}

fn explain(a: &Input, error: Error) -> Failure {
    match error {
        Error::NotSymmetric { row, column, .. } => {
            let entry = |i: usize, j: usize| {
                format!("entry ({}, {}) is {:.60}", i + 1, j + 1, a.matrix.get(i, j).to_string())
            };
            let (one, other) = (entry(row, column), entry(column, row));
            Failure::bad_input(format_args!(
                "{}: the matrix is not symmetric: {one}, but {other}",
                a.name
            ))
            .advise(TRY_SVD)
        }
        Error::NotSquare { .. } => Failure::of_matrix(&a.name, &error).advise(TRY_SVD),
        error => error.into(),
    }
}
