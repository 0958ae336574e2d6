//! `linspace svd A`: the singular values, the least of them, or the condition number.

use clap::{ArgGroup, value_parser};
use linspace::files::Field;
use linspace::spectra::SvdProblem;
use linspace::{Error, Options, Report, spectra};

use crate::failure::Failure;
use crate::input::Input;
use crate::options::Common;
use crate::output::Output;
use crate::spectrum::SpectrumArgs;

#[derive(clap::Args)]
#[command(group(ArgGroup::new("single").conflicts_with_all(["eps", "vectors", "plot", "part"])))]
pub(crate) struct Svd {
    #[command(flatten)]
    spectrum: SpectrumArgs,
    /// Print only the least singular value, accurate relative to itself
    #[arg(long, group = "single")]
    smallest: bool,
    /// Print only the greatest singular value over the least
    #[arg(long, group = "single")]
    condition: bool,
    /// The significant digits of --smallest or --condition [default: 17]
    #[arg(long, value_name = "D", requires = "single")]
    #[arg(value_parser = value_parser!(u64).range(1..=1_000_000))]
    digits: Option<u64>,
}

impl Svd {
    pub(super) fn run(&self, common: &Common, output: Output) -> Result<Report, Failure> {
        let spectrum = self.spectrum.open(common, output)?;
        let (a, explain) =
            (&spectrum.a, |a: &Input, error: Error| Failure::of_matrix(&a.name, &error));
        let options = self.digits.into_iter().fold(spectrum.options.clone(), Options::digits);
        let (name, answer) = if self.smallest {
            ("singular_value", spectra::smallest_singular_value(&a.matrix, &options))
        } else if self.condition {
            ("condition_number", spectra::condition_number(&a.matrix, &options))
        } else {
            let (rows, columns) = (a.matrix.rows(), a.matrix.columns());
            return spectrum.write(
                ("singular_values", self.spectrum.count(rows.min(columns)), rows + columns),
                explain,
                |a, options| self.problem(a).values(options),
                |a, options, sink| {
                    self.problem(a).triplets_into(options, |value, u, v| sink(value, &[u, v]))
                },
            );
        };
        let answer = answer.map_err(|error| explain(a, error))?;
        spectrum.output.write_one(name, Field::Real, &answer.value, answer.report)
    }

    fn problem<'a>(&self, a: &'a Input) -> SvdProblem<'a> {
        let problem =
            self.spectrum.lowest.into_iter().fold(SvdProblem::new(&a.matrix), SvdProblem::lowest);
        self.spectrum.highest.into_iter().fold(problem, SvdProblem::highest)
    }
}
