//! Linear programs with their published statuses and optima, from the `optima.tsv` of two folders.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::{ANSWERED, NO_SUCH_ANSWER, catalogue};
use crate::fraction::Fraction;

/// The digits of a published optimum, of which trailing zeros are left out.
const DIGITS: usize = 32;

pub(crate) struct Published {
    pub(crate) name: String,
    pub(crate) path: PathBuf,
    pub(crate) status: String,
    /// The optimum without the constant of the objective, and that constant.
    optimum: Option<(Fraction, Fraction)>,
}

pub(crate) fn list(directory: &Path) -> Result<Vec<Published>> {
    let mut programs = list_folder(directory, "lp")?;
    if directory.join("netlib").is_dir() {
        programs.extend(list_folder(directory, "netlib")?);
    }
    Ok(programs)
}

fn list_folder(directory: &Path, folder: &str) -> Result<Vec<Published>> {
    let text = catalogue::read(&directory.join(folder).join("optima.tsv"))?;
    let parse = |line: &str| {
        let [file, status, value, _, note] = Vec::from_iter(line.split('\t'))[..] else {
            anyhow::bail!("`{line}` does not have five cells");
        };
        let constant =
            note.split_once("objective row means ").and_then(|note| note.1.split(',').next());
        let optimum = match value {
            "" => None,
            _ => Some((value.parse()?, constant.unwrap_or("0").parse()?)),
        };
        let name = format!("{folder}/{file}");
        Ok(Published { path: directory.join(&name), name, status: status.into(), optimum })
    };
    text.lines().skip(1).map(parse).collect()
}

impl Published {
    pub(crate) fn exit_status(&self) -> i32 {
        if self.optimum.is_some() { ANSWERED } else { NO_SUCH_ANSWER }
    }

    /// Checks the first line of `printed`, whose value has so many `digits` or is exact.
    pub(crate) fn check(&self, printed: &str, digits: Option<usize>) -> Result<()> {
        let line = printed.lines().next().context("nothing is printed")?;
        let (status, value) = line.split_once(' ').unwrap_or((line, ""));
        ensure!(
            status == self.status,
            "`{status}` is printed where `{}` is published",
            self.status
        );
        let Some((optimum, constant)) = &self.optimum else { return Ok(()) };
        let value: Fraction = value.parse()?;
        let without_constant = Fraction {
            numerator: value.numerator * &constant.denominator
                - &constant.numerator * &value.denominator,
            denominator: value.denominator * &constant.denominator,
        };
        let agrees = optimum.agrees_with(&without_constant, Some(digits.unwrap_or(DIGITS)));
        ensure!(agrees, "`{line:.60}` is not the published optimum");
        Ok(())
    }
}
