//! `linspace eig A`: the eigenvalues of a symmetric matrix, or of a pencil with a mass matrix.

use std::path::PathBuf;

use linspace::files::{self, Field};
use linspace::spectra::{self, Eigenproblem};
use linspace::{Accuracy, BigRational, Error, Number, Report};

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
    /// Print only the eigenvalues from A to B, both included
    #[arg(long, value_name = "A,B", group = "part", value_parser = parse_interval, allow_hyphen_values = true)]
    between: Option<[BigRational; 2]>,
    /// Solve A x = λ M x for the positive definite matrix in this file
    #[arg(long, value_name = "M")]
    mass: Option<PathBuf>,
    /// Print only the eigenvalue that is nearest to X
    #[arg(long, value_name = "X", value_parser = files::parse_number, allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["vectors", "plot", "part", "mass"])]
    nearest: Option<BigRational>,
}

fn parse_interval(text: &str) -> Result<[BigRational; 2], String> {
    let (low, high) =
        text.split_once(',').ok_or("give two numbers with a comma between them, such as 0,1.5")?;
    let [low, high] =
        [low, high].map(|end| files::parse_number(end.trim()).map_err(|error| error.to_string()));
    let (low, high) = (low?, high?);
    if low <= high { Ok([low, high]) } else { Err("the first number exceeds the second".into()) }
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
        let mass = self.mass.as_deref().map(Input::read).transpose()?;
        let (mass, n) = (mass.as_ref(), spectrum.a.matrix.rows());
        // The number of values in an interval is known only when they have been found.
        let collect = || self.problem(&spectrum.a, mass)?.pairs(&spectrum.options);
        let found = (self.between.is_some() && spectrum.needs_count()).then(collect).transpose();
        let found = found.map_err(|error| explain(&spectrum.a, error))?;
        let count = found.as_ref().map_or(self.spectrum.count(n), |found| found.value.values.len());
        spectrum.write(
            ("eigenvalues", count, n),
            explain,
            |a, options| self.problem(a, mass)?.values(options),
            |a, options, sink| {
                let Some(found) = found else {
                    return self
                        .problem(a, mass)?
                        .pairs_into(options, |value, v| sink(value, &[v]));
                };
                for (k, value) in found.value.values.into_iter().enumerate() {
                    sink(
                        value,
                        &[&Vec::from_iter((0..n).map(|i| found.value.vectors[(i, k)].clone()))],
                    )?;
                }
                Ok(found.report)
            },
        )
    }

    fn problem<'a>(
        &self,
        a: &'a Input,
        mass: Option<&'a Input>,
    ) -> Result<Eigenproblem<'a>, Error> {
        let problem = Eigenproblem::new(&a.matrix);
        let problem = mass.into_iter().fold(problem, |problem, mass| problem.mass(&mass.matrix));
        match (self.spectrum.lowest, self.spectrum.highest, &self.between) {
            (Some(count), ..) => Ok(problem.lowest(count)),
            (_, Some(count), _) => Ok(problem.highest(count)),
            (.., Some([low, high])) => problem.between(low, high),
            _ => Ok(problem),
        }
    }
}

fn explain(a: &Input, error: Error) -> Failure {
    match error {
        Error::NotSymmetric { row, column, .. } => {
            let [one, other] =
                short_decimals([a.matrix.get(row, column), a.matrix.get(column, row)]);
            let (i, j) = (row + 1, column + 1);
            Failure::bad_input(format_args!(
                "{}: the matrix is not symmetric: entry ({i}, {j}) is {one}, but entry ({j}, {i}) is {other}",
                a.name
            ))
            .advise(TRY_SVD)
        }
        Error::NotSquare { .. } => Failure::of_matrix(&a.name, &error).advise(TRY_SVD),
        error => error.into(),
    }
}

/// Spells two different `values` with six digits, or with as many more as it takes to tell them
/// apart.
fn short_decimals(values: [BigRational; 2]) -> [String; 2] {
    const MOST_DIGITS: u64 = 60;
    let spell = |value: &BigRational, digits| {
        let rounded = Number::new(value, Accuracy::Digits(digits));
        rounded.map_or_else(
            |_| value.to_string(),
            |number| match number.to_f64() {
                double if digits <= 15 && (1e-5..1e6).contains(&double.abs()) => double.to_string(),
                _ => number.to_string(),
            },
        )
    };
    let spellings = |digits| values.each_ref().map(|value| spell(value, digits));
    (6..MOST_DIGITS)
        .map(spellings)
        .find(|[one, other]| one != other)
        .unwrap_or_else(|| spellings(MOST_DIGITS))
}
