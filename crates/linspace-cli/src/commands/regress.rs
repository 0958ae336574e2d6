//! `linspace regress TABLE --response NAME`: coefficients, standard errors and the fit.

use std::io;
use std::path::PathBuf;

use linspace::files::{self, Table};
use linspace::regression::{self, Fit, Formula, Rows};
use linspace::{Answer, BigRational, Error, Number, Report};
use serde_json::{Map, Value, json};

use crate::console;
use crate::failure::Failure;
use crate::input::{is_standard_stream, name_of, pass_on};
use crate::names;
use crate::options::{Common, Precision};
use crate::output::{Output, report_fields};

#[derive(clap::Args)]
pub(crate) struct Regress {
    /// The file of a table, such as CSV, or - for standard input
    table: PathBuf,
    /// The column to explain, by its name or its number counted from 1
    #[arg(long, value_name = "NAME")]
    response: String,
    /// The columns that explain it, separated by commas [default: all others]
    #[arg(long, value_name = "NAMES")]
    predictors: Option<Vec<String>>,
    /// Take the powers of each predictor up to K
    #[arg(long, value_name = "K", default_value_t = 1)]
    degree: usize,
    /// Leave out the constant term
    #[arg(long)]
    no_intercept: bool,
    /// The column that weighs each squared residual
    #[arg(long, value_name = "NAME")]
    weights: Option<String>,
    /// Penalise the square of each coefficient but the intercept by L
    #[arg(long, value_name = "L", value_parser = files::parse_number)]
    #[arg(allow_negative_numbers = true)]
    ridge: Option<BigRational>,
    /// Leave out the rows in which a cell that is used is missing or no number
    #[arg(long)]
    drop_missing: bool,
    #[command(flatten)]
    precision: Precision,
}

impl Regress {
    pub(super) fn run(&self, common: &Common, output: Output) -> Result<Report, Failure> {
        let (output, name) = (output.for_description()?, name_of(&self.table));
        let table = match is_standard_stream(&self.table) {
            true => Table::from_reader(io::stdin(), &name)?,
            false => Table::open(&self.table)?,
        };
        let table = table.drop_incomplete(self.drop_missing).doubles(common.doubles);
        pass_on(&name, table.notes());
        let told = table.notes().len();
        let formula = self
            .formula(table.names())
            .map_err(|why| Failure::bad_input(format_args!("{name}: {why}")))?;
        let outcome =
            regression::regress(&table, &formula, &self.precision.apply(common.options()));
        pass_on(&name, &table.notes()[told..]);
        if table.dropped() > 0 {
            console::say(format_args!(
                "note: {name}: incomplete rows dropped: {}",
                table.dropped()
            ));
        }
        let Answer { value: fit, report, .. } =
            outcome.map_err(|error| explain(&name, &table, &error))?;
        let statistics = statistics(&fit, self.drop_missing.then(|| table.dropped()));
        output.describe(&text(&fit, &statistics), &json(&fit, &statistics, &report))?;
        Ok(report)
    }

    fn formula(&self, names: &[String]) -> Result<Formula, String> {
        let mut formula = Formula::new(column(names, &self.response)?)
            .degree(self.degree)
            .intercept(!self.no_intercept)
            .ridge(self.ridge.clone().unwrap_or_default());
        if let Some(lists) = &self.predictors {
            // A name may hold a comma itself.
            let wanted =
                lists.iter().flat_map(|list| list.split(|c| c == ',' && !names.contains(list)));
            formula = formula
                .predictors(wanted.map(|name| column(names, name)).collect::<Result<Vec<_>, _>>()?);
        }
        if let Some(weights) = &self.weights {
            formula = formula.weights(column(names, weights)?);
        }
        Ok(formula)
    }
}

/// The column with this name, or else with it in another letter case, or else with this number.
fn column(names: &[String], wanted: &str) -> Result<usize, String> {
    const SHOWN: usize = 30;
    let wanted = wanted.trim();
    let is_exact = names.iter().any(|name| name.trim() == wanted);
    let fold = |name: &str| if is_exact { name.to_owned() } else { name.to_lowercase() };
    let mut named = (0..names.len()).filter(|&column| fold(names[column].trim()) == fold(wanted));
    match (named.next(), named.next(), wanted.parse()) {
        (Some(column), None, _) => Ok(column),
        (Some(_), ..) => {
            Err(format!("several columns are called {wanted:?}; give the number of one"))
        }
        (None, _, Ok(number)) if (1..=names.len()).contains(&number) => Ok(number - 1),
        _ => {
            let shown =
                Vec::from_iter(names.iter().take(SHOWN).map(|name| format!("{name:?}"))).join(", ");
            let more = if names.len() > SHOWN { ", …" } else { "" };
            Err(format!("there is no column {wanted:?}; the columns are {shown}{more}"))
        }
    }
}

fn explain(name: &str, table: &Table, error: &Error) -> Failure {
    let failure = Failure::of_matrix(name, error);
    match error {
        Error::Collinear { .. } => failure.advise("leave it out with --predictors, or add --ridge"),
        Error::OverBudget { .. } if !table.is_repeatable() => {
            failure.advise("a file needs less than a stream, since it can be read again")
        }
        Error::Invalid(message) if message.contains(": column ") => failure
            .advise("--predictors chooses the columns, and --drop-missing leaves out such rows"),
        _ => failure,
    }
}

type Statistics = Vec<(&'static str, Option<String>)>;

fn statistics(fit: &Fit, dropped: Option<u64>) -> Statistics {
    let (count, number) = (|count: u64| count.to_string(), Number::to_string);
    let mut statistics = vec![
        ("observations", Some(count(fit.observations))),
        ("residual_sd", fit.residual_sd.as_ref().map(number)),
        ("r_squared", fit.r_squared.as_ref().map(number)),
        ("regression_df", fit.regression_df.map(count)),
        ("regression_sum_of_squares", Some(number(&fit.regression_sum_of_squares))),
        ("regression_mean_square", fit.regression_mean_square.as_ref().map(number)),
        ("residual_df", fit.residual_df.map(count)),
        ("residual_sum_of_squares", Some(number(&fit.residual_sum_of_squares))),
        ("residual_mean_square", fit.residual_mean_square.as_ref().map(number)),
        ("f_statistic", fit.f_statistic.as_ref().map(number)),
    ];
    statistics.extend(dropped.map(|dropped| ("dropped_rows", Some(count(dropped)))));
    statistics
}

fn text(fit: &Fit, statistics: &Statistics) -> String {
    let terms = fit.terms.iter().map(|term| {
        let error = term.std_error.as_ref().map_or("NA".into(), Number::to_string);
        format!("{}\t{}\t{error}\n", names::cell(&term.name), term.estimate)
    });
    let statistics = statistics
        .iter()
        .map(|(key, value)| format!("{key}\t{}\n", value.as_deref().unwrap_or("NA")));
    format!(
        "term\testimate\tstd_error\n{}\n{}",
        String::from_iter(terms),
        String::from_iter(statistics)
    )
}

fn json(fit: &Fit, statistics: &Statistics, report: &Report) -> Value {
    let terms = fit.terms.iter().map(|term| {
        let error = term.std_error.as_ref().map(Number::to_string);
        json!({"term": term.name, "estimate": term.estimate.to_string(), "std_error": error})
    });
    let statistics =
        Map::from_iter(statistics.iter().map(|(key, value)| (key.to_string(), json!(value))));
    let terms = Vec::from_iter(terms);
    json!({"terms": terms, "statistics": statistics, "report": report_fields(report)})
}
