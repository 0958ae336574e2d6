//! `linspace check A b x`: how many digits of each entry of a given solution are right.

use std::path::PathBuf;

use clap::value_parser;
use linspace::files::Field;
use linspace::systems::{self, CorrectDigits};
use linspace::{Answer, Report};
use serde_json::{Map, Value};

use crate::failure::Failure;
use crate::input::{Input, is_standard_stream};
use crate::options::Common;
use crate::output::{Layout, Output, Shape, report_fields};
use crate::structured::AsOperator;

#[derive(clap::Args)]
pub(crate) struct Check {
    /// The file of a square matrix, or - for standard input
    #[arg(value_name = "A")]
    matrix: PathBuf,
    /// The file of the right-hand sides, one to a column, or -
    #[arg(value_name = "b")]
    right_hand_side: PathBuf,
    /// The file of the solution to check, or -
    #[arg(value_name = "x")]
    solution: PathBuf,
    /// Count up to D digits of each entry
    #[arg(long, value_name = "D", default_value_t = 17)]
    #[arg(value_parser = value_parser!(u64).range(1..))]
    digits: u64,
}

impl Check {
    pub(super) fn run(&self, common: &Common, output: Output) -> Result<Report, Failure> {
        let paths = [&self.matrix, &self.right_hand_side, &self.solution];
        if paths.iter().filter(|path| is_standard_stream(path)).count() > 1 {
            return Err(Failure::bad_input("only one of A, b and x can come from standard input"));
        }
        let a = Input::read_for(&self.matrix, common)?;
        let failure = |error| Failure::of_matrix(&a.name, &error);
        a.order().map_err(failure)?;
        let b = a.right_hand_side(Some(&self.right_hand_side))?;
        let x = a.vectors(&self.solution, "solution")?;
        let options = common.options().digits(self.digits);
        let Answer { value, report, .. } =
            systems::check(a.matrix.operator(), &b, &x, &options).map_err(failure)?;
        let counts = &value.counts;
        if output.is_matrix_file() {
            let shape = Shape::Matrix { rows: x.rows(), columns: x.columns(), chosen: None };
            let layout = Layout { name: "digits", field: Field::Integer, shape };
            return output.write_all(layout, report, |row, column| counts[(row, column)]);
        }
        let rows = counts.row_iter().map(|row| Vec::from_iter(row.iter().map(u64::to_string)));
        let summary = summary(&value);
        if common.json {
            let mut json = Map::from_iter([("digits".into(), rows.collect::<Value>())]);
            json.extend(summary.into_iter().map(|(name, value)| (name.into(), value.into())));
            json.insert("report".into(), report_fields(&report).into());
            return output.describe("", &json.into()).map(|()| report);
        }
        output.write_with(|output| {
            rows.into_iter().try_for_each(|row| writeln!(output, "{}", row.join("\t")))?;
            writeln!(output)?;
            summary.iter().try_for_each(|(name, value)| writeln!(output, "{name}\t{value}"))
        })?;
        Ok(report)
    }
}

/// Returns the worst count, its position counted from 1, and the median, each under its name.
fn summary(digits: &CorrectDigits) -> Vec<(&'static str, String)> {
    let Some(((row, column), median)) = digits.worst().zip(digits.median()) else {
        return Vec::new();
    };
    let mut lines = vec![
        ("worst", digits.counts[(row, column)].to_string()),
        ("worst_row", (row + 1).to_string()),
    ];
    if digits.counts.columns() > 1 {
        lines.push(("worst_column", (column + 1).to_string()));
    }
    lines.push(("median", median.to_string()));
    lines
}
