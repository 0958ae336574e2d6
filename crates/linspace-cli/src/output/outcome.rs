//! Streams the outcome of a linear program, as lines of names and values or as one JSON object.

use std::fmt::Display;
use std::io::{self, Write};

use linspace::lp::{Bounded, Outcome, Point, Program, Status};
use linspace::{Accuracy, BigRational, Number, Report};
use serde_json::Value;

use super::report_fields;
use crate::names::printable;

/// What is to be written of an outcome, and how.
#[derive(Clone, Copy)]
pub(crate) struct OutcomeStyle {
    pub(crate) accuracy: Accuracy,
    pub(crate) is_json: bool,
    /// Whether the text has the prices and the errors. JSON always has them.
    pub(crate) has_duals: bool,
    pub(crate) has_basis: bool,
}

impl OutcomeStyle {
    pub(crate) fn write(
        self,
        output: &mut dyn Write,
        program: &Program,
        outcome: &Outcome,
        report: &Report,
    ) -> io::Result<()> {
        let mut page = Page { style: self, output };
        match outcome {
            Outcome::Optimal(point) => page.point("optimal", program, point)?,
            Outcome::Approximate(point) => page.point("approximate", program, point)?,
            Outcome::Infeasible { ray, .. } => {
                page.status("infeasible", None)?;
                page.values("ray", program.constraints(), ray)?;
            }
            Outcome::Unbounded { point, ray, .. } => {
                page.status("unbounded", None)?;
                page.values("ray", program.variables(), ray)?;
                page.blank_line()?;
                page.values("point", program.variables(), point)?;
            }
            _ => return Err(io::Error::other("this outcome cannot be printed")),
        }
        if self.is_json {
            let report = format!("{:#}", Value::from(report_fields(report)));
            writeln!(output, ",\n  \"report\": {}\n}}", report.replace('\n', "\n  "))?;
        }
        Ok(())
    }

    fn spell(self, value: &BigRational) -> io::Result<Number> {
        Number::from_lowest_terms(value, self.accuracy).map_err(io::Error::other)
    }
}

struct Page<'a> {
    style: OutcomeStyle,
    output: &'a mut dyn Write,
}

impl Page<'_> {
    fn point(&mut self, status: &str, program: &Program, point: &Point) -> io::Result<()> {
        self.status(status, Some(&point.value))?;
        self.values("primal", program.variables(), &point.primal)?;
        if self.style.has_duals || self.style.is_json {
            self.blank_line()?;
            self.values("dual", program.constraints(), &point.dual)?;
            self.blank_line()?;
            self.field("gap", &point.errors.gap)?;
            self.field("primal_residual", &point.errors.primal_residual)?;
            self.field("dual_residual", &point.errors.dual_residual)?;
        }
        if let Some(basis) = point.basis.as_ref().filter(|_| self.style.has_basis) {
            self.statuses("variable_basis", program.variables(), &basis.variables)?;
            self.statuses("constraint_basis", program.constraints(), &basis.constraints)?;
        }
        Ok(())
    }

    fn status(&mut self, status: &str, value: Option<&BigRational>) -> io::Result<()> {
        if self.style.is_json {
            write!(self.output, "{{\n  \"status\": \"{status}\"")?;
            return value.map_or(Ok(()), |value| self.field("value", value));
        }
        match value {
            Some(value) => self.field(status, value),
            None => writeln!(self.output, "{status}"),
        }
    }

    fn field(&mut self, key: &str, value: &BigRational) -> io::Result<()> {
        let value = self.style.spell(value)?;
        match self.style.is_json {
            true => write!(self.output, ",\n  \"{key}\": \"{value}\""),
            false => writeln!(self.output, "{key} {value}"),
        }
    }

    fn blank_line(&mut self) -> io::Result<()> {
        if self.style.is_json { Ok(()) } else { writeln!(self.output) }
    }

    fn values(&mut self, key: &str, names: &[Bounded], values: &[BigRational]) -> io::Result<()> {
        let style = self.style;
        self.list(key, names, values.iter().map(|value| style.spell(value)))
    }

    fn statuses(&mut self, key: &str, names: &[Bounded], statuses: &[Status]) -> io::Result<()> {
        self.blank_line()?;
        self.list(key, names, statuses.iter().map(Ok))
    }

    fn list(
        &mut self,
        key: &str,
        names: &[Bounded],
        values: impl Iterator<Item = io::Result<impl Display>>,
    ) -> io::Result<()> {
        let output = &mut *self.output;
        let mut entries = names.iter().map(|named| named.name.as_str()).zip(values);
        if !self.style.is_json {
            return entries
                .try_for_each(|(name, value)| writeln!(output, "{} {}", printable(name), value?));
        }
        write!(output, ",\n  \"{key}\": [")?;
        for (k, (name, value)) in entries.enumerate() {
            write!(output, "{}\n    {{\n", if k == 0 { "" } else { "," })?;
            writeln!(output, "      \"name\": {},", Value::from(name))?;
            write!(output, "      \"value\": \"{}\"\n    }}", value?)?;
        }
        write!(output, "{}]", if names.is_empty() { "" } else { "\n  " })
    }
}
