//! `linspace lp MODEL`: the status of a linear program, and the values that prove it.

use std::io;
use std::path::PathBuf;

use linspace::files::{self, Integers, ProgramReader};
use linspace::lp::{self, Outcome, Sense};
use linspace::{Answer, BigRational, Error, Number, Report};

use crate::failure::Failure;
use crate::input::{is_standard_stream, name_of, pass_on};
use crate::options::{Common, Precision};
use crate::output::{OutcomeStyle, Output};

#[derive(clap::Args)]
pub(crate) struct Lp {
    /// The MPS or CPLEX LP file, or - for standard input
    model: PathBuf,
    #[command(flatten)]
    precision: Precision,
    /// Also print the price of each constraint, the gap and the residuals
    #[arg(long)]
    duals: bool,
    /// Give an optimum that is a basic solution, and also print its basis
    #[arg(long, conflicts_with = "eps")]
    vertex: bool,
    /// Let integer variables take any value between their bounds
    #[arg(long)]
    relax: bool,
    /// Maximise the objective, whatever the file says
    #[arg(long, conflicts_with = "minimize")]
    maximize: bool,
    /// Minimise the objective, whatever the file says
    #[arg(long)]
    minimize: bool,
    /// Take bounds, right-hand sides and ranges of magnitude X or more as infinite [default: 1e30]
    #[arg(long, value_name = "X", value_parser = files::parse_number, allow_hyphen_values = true)]
    infinity: Option<BigRational>,
    /// Stop at a point whose gap and residuals are at most E, without proving an optimum
    #[arg(long, value_name = "E", conflicts_with = "exact", allow_negative_numbers = true)]
    eps: Option<f64>,
}

impl Lp {
    pub(super) fn run(&self, common: &Common, output: Output) -> Result<Report, Failure> {
        let output = output.for_description()?;
        let name = name_of(&self.model);
        let reader = self.reader()?.doubles(common.doubles);
        let file = match is_standard_stream(&self.model) {
            true => reader.read(io::stdin().lock(), &name)?,
            false => reader.read_path(&self.model)?,
        };
        pass_on(&name, file.notes());
        let (program, accuracy) = (file.program(), self.precision.accuracy());
        Number::digits(accuracy)?;
        let Answer { value: outcome, report, .. } = match self.eps {
            Some(epsilon) => lp::approximate(program, epsilon, &common.options())?,
            None if self.vertex => lp::solve_vertex(program, None, &common.options())?,
            None => lp::solve(program, &common.options())?,
        };

        let style = OutcomeStyle {
            accuracy,
            is_json: output.is_json(),
            has_duals: self.duals,
            has_basis: self.vertex,
        };
        output.write_with(|output| style.write(output, program, &outcome, &report))?;
        match outcome {
            Outcome::Optimal(_) | Outcome::Approximate(_) => Ok(report),
            _ => Err(Failure::Negative(report)),
        }
    }

    fn reader(&self) -> Result<ProgramReader, Error> {
        let integers = if self.relax { Integers::Relax } else { Integers::Refuse };
        let mut reader = ProgramReader::new(integers);
        if self.maximize || self.minimize {
            reader = reader.sense(if self.maximize { Sense::Maximize } else { Sense::Minimize });
        }
        match &self.infinity {
            Some(threshold) => reader.infinity(threshold.clone()),
            None => Ok(reader),
        }
    }
}
