//! The linear regression files of NIST's Statistical Reference Datasets, and their certified
//! values.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use dashu_int::ops::UnsignedAbs;

use super::catalogue;
use crate::fraction::{Fraction, power_of_ten, split_decimal};

/// The digits of a certified value.
pub(crate) const DIGITS: usize = 15;
/// The certified values lie within these lines, counted from 0, and the data follow.
const CERTIFIED: std::ops::Range<usize> = 30..59;

pub(crate) struct Dataset {
    pub(crate) name: String,
    /// The response and then the predictors of each observation.
    pub(crate) rows: Vec<Vec<String>>,
    pub(crate) has_intercept: bool,
    pub(crate) degree: usize,
    /// Each estimate with its standard error.
    pub(crate) terms: Vec<[String; 2]>,
    /// The other values, by the keys that `regress` prints.
    statistics: Vec<(&'static str, String)>,
}

pub(crate) fn list(directory: &Path) -> Result<Vec<Dataset>> {
    let load = |name: String| {
        Dataset::parse(&name, &catalogue::read(&directory.join(&name))?).context(name)
    };
    catalogue::group(directory, "nist")?.into_iter().map(|record| load(record.name)).collect()
}

impl Dataset {
    fn parse(name: &str, text: &str) -> Result<Self> {
        let lines =
            Vec::from_iter(text.lines().map(|line| Vec::from_iter(line.split_whitespace())));
        ensure!(lines.len() > CERTIFIED.end + 1, "there are no data");
        let (mut terms, mut statistics, mut has_intercept) = (Vec::new(), Vec::new(), false);
        for line in &lines[CERTIFIED] {
            let mut add = |keys: &[&'static str], values: &[&str]| {
                statistics
                    .extend(keys.iter().zip(values).map(|(key, value)| (*key, value.to_string())));
            };
            match line[..] {
                [parameter, estimate, error] if parameter.starts_with('B') => {
                    has_intercept |= parameter == "B0";
                    terms.push([estimate.into(), error.into()]);
                }
                ["Standard", "Deviation", value] => add(&["residual_sd"], &[value]),
                ["R-Squared", value] => add(&["r_squared"], &[value]),
                ["Regression", ref values @ ..] => add(
                    &[
                        "regression_df",
                        "regression_sum_of_squares",
                        "regression_mean_square",
                        "f_statistic",
                    ],
                    values,
                ),
                ["Residual", ref values @ ..] => {
                    add(
                        &["residual_df", "residual_sum_of_squares", "residual_mean_square"],
                        values,
                    );
                }
                _ => {}
            }
        }
        ensure!(statistics.len() == 9, "{} of the 9 statistics were found", statistics.len());
        let data = lines[CERTIFIED.end + 1..].iter().filter(|line| !line.is_empty());
        let rows: Vec<Vec<_>> =
            data.map(|line| line.iter().map(|&cell| cell.into()).collect()).collect();
        let degree = (terms.len() - usize::from(has_intercept)) / (rows[0].len() - 1);
        Ok(Self { name: name.into(), rows, has_intercept, degree, terms, statistics })
    }

    /// Writes the table to `path`, and returns the arguments of linspace that fit it.
    pub(crate) fn arguments(&self, path: &Path) -> Result<Vec<String>> {
        fs::write(path, String::from_iter(self.rows.iter().map(|row| row.join(" ") + "\n")))?;
        let flags = format!("--response 1 --degree {} --digits {DIGITS}", self.degree);
        let flags = flags.split(' ').chain((!self.has_intercept).then_some("--no-intercept"));
        Ok(["regress", &path.to_string_lossy()].into_iter().chain(flags).map(Into::into).collect())
    }

    /// Checks that `printed` holds every certified value, digit for digit, and counts them.
    pub(crate) fn check(&self, printed: &str) -> Result<usize> {
        let lines = Vec::from_iter(printed.lines().map(|line| Vec::from_iter(line.split('\t'))));
        let cell = |line: Option<&Vec<&str>>, k| {
            line.and_then(|line| line.get(k)).map(|cell: &&str| cell.to_string())
        };
        let terms = (1..)
            .zip(&self.terms)
            .flat_map(|(i, term)| [1, 2].map(|k| (cell(lines.get(i), k), &term[k - 1])));
        let statistic = |key| cell(lines.iter().find(|line| line[0] == key), 1);
        let pairs = Vec::from_iter(
            terms.chain(self.statistics.iter().map(|(key, value)| (statistic(*key), value))),
        );
        for (ours, certified) in &pairs {
            let ours =
                ours.as_deref().with_context(|| format!("nothing is printed for {certified}"))?;
            let agrees = match certified.as_str() {
                "Infinity" => ours == "NA",
                _ => {
                    // One value is certified with a digit more.
                    let is_longer =
                        split_decimal(certified)?.0.unsigned_abs() >= power_of_ten(DIGITS);
                    ours.parse::<Fraction>()?
                        .agrees_with(&certified.parse()?, is_longer.then_some(DIGITS))
                }
            };
            ensure!(agrees, "{ours} is printed where {certified} is certified");
        }
        Ok(pairs.len())
    }
}
