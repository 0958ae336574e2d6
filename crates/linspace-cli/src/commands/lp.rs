//! `linspace lp MODEL`: the status of a linear program, and the values that prove it.

use std::fmt::Write;
use std::io;
use std::path::PathBuf;

use linspace::files::{self, Integers, ProgramReader};
use linspace::lp::{self, Bounded, Outcome, Point, Program, Sense};
use linspace::{Accuracy, Answer, BigRational, Error, Number, Report};
use serde_json::{Map, Value, json};

use crate::failure::Failure;
use crate::input::{is_standard_stream, name_of, pass_on};
use crate::names::printable;
use crate::options::{Common, Precision};
use crate::output::{Output, report_fields};

#[derive(clap::Args)]
pub(crate) struct Lp {
    /// The MPS file, fixed or free, or - for standard input
    model: PathBuf,
    #[command(flatten)]
    precision: Precision,
    /// Also print the price of each constraint, the gap and the residuals
    #[arg(long)]
    duals: bool,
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
        let reader = self.reader()?;
        let file = match is_standard_stream(&self.model) {
            true => reader.read(io::stdin().lock(), &name)?,
            false => reader.read_path(&self.model)?,
        };
        pass_on(&name, file.notes());
        let (program, accuracy) = (file.program(), self.precision.accuracy());
        Number::digits(accuracy)?;
        let Answer { value: outcome, report, .. } = match self.eps {
            Some(epsilon) => lp::approximate(program, epsilon, &common.options())?,
            None => lp::solve(program, &common.options())?,
        };

        let mut page = Page { accuracy, text: String::new(), json: Map::new(), is_shown: true };
        page.fill(program, &outcome, self.duals)?;
        page.json.insert("report".into(), report_fields(&report).into());
        output.describe(&page.text, &page.json.into())?;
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

/// A result as text and as JSON.
struct Page {
    accuracy: Accuracy,
    text: String,
    json: Map<String, Value>,
    /// Whether what comes next goes into the text too.
    is_shown: bool,
}

impl Page {
    fn fill(
        &mut self,
        program: &Program,
        outcome: &Outcome,
        shows_duals: bool,
    ) -> Result<(), Error> {
        let (variables, constraints) = (program.variables(), program.constraints());
        match outcome {
            Outcome::Optimal(point) => self.point("optimal", program, point, shows_duals),
            Outcome::Approximate(point) => self.point("approximate", program, point, shows_duals),
            Outcome::Infeasible { ray, .. } => {
                self.status("infeasible", None)?;
                self.values("ray", constraints, ray)
            }
            Outcome::Unbounded { point, ray, .. } => {
                self.status("unbounded", None)?;
                self.values("ray", variables, ray)?;
                self.show("");
                self.values("point", variables, point)
            }
            _ => Err(Error::Invalid("this outcome cannot be printed".into())),
        }
    }

    fn point(
        &mut self,
        status: &str,
        program: &Program,
        point: &Point,
        shows_duals: bool,
    ) -> Result<(), Error> {
        self.status(status, Some(&point.value))?;
        self.values("primal", program.variables(), &point.primal)?;
        self.is_shown = shows_duals;
        self.show("");
        self.values("dual", program.constraints(), &point.dual)?;
        self.show("");
        let errors = &point.errors;
        for (key, error) in [
            ("gap", &errors.gap),
            ("primal_residual", &errors.primal_residual),
            ("dual_residual", &errors.dual_residual),
        ] {
            let error = self.spell(error)?;
            self.show(&format!("{key} {error}"));
            self.json.insert(key.into(), error.into());
        }
        Ok(())
    }

    fn status(&mut self, status: &str, value: Option<&BigRational>) -> Result<(), Error> {
        self.json.insert("status".into(), status.into());
        let value = value.map(|value| self.spell(value)).transpose()?;
        self.show(&value.as_ref().map_or(status.into(), |value| format!("{status} {value}")));
        self.json.extend(value.map(|value| ("value".into(), value.into())));
        Ok(())
    }

    fn values(
        &mut self,
        key: &str,
        names: &[Bounded],
        values: &[BigRational],
    ) -> Result<(), Error> {
        let mut list = Vec::new();
        for (Bounded { name, .. }, value) in names.iter().zip(values) {
            let value = self.spell(value)?;
            self.show(&format!("{} {value}", printable(name)));
            list.push(json!({"name": name, "value": value}));
        }
        self.json.insert(key.into(), list.into());
        Ok(())
    }

    fn spell(&self, value: &BigRational) -> Result<String, Error> {
        Ok(Number::new(value, self.accuracy)?.to_string())
    }

    fn show(&mut self, line: &str) {
        if self.is_shown {
            let _ = writeln!(self.text, "{line}");
        }
    }
}
