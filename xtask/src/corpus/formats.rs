//! The checks of reading: a file gives the entries that it holds, or is refused for its fault.

use std::ffi::OsStr;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use nalgebra::DMatrix;

use super::catalogue::{self, Listed, Record};
use super::samples::{self, Outcome};
use super::{ANSWERED, BAD_INPUT, Checker, NO_SUCH_ANSWER, OVER_LIMIT, Verdict};
use crate::reader::{self, Matrix};

/// The published norms have seven digits.
const NORM_ERROR: f64 = 1e-6;
/// Two files of one matrix spell the same doubles, with more or fewer digits.
const TWIN_DIGITS: usize = 16;

impl Checker<'_> {
    /// The matrix as linspace reads it.
    fn converted(&self, path: &Path) -> Result<Matrix> {
        reader::matrix(&self.printed(&[OsStr::new("convert"), path.as_os_str()], ANSWERED)?)
    }

    /// It must have its published count, and the entries of a Matrix Market file of its name or
    /// else its published norm.
    pub(super) fn check_boeing(&self, file: &Listed) -> Result<Verdict> {
        let (matrix, twin) =
            (self.converted(&file.files.matrix)?, file.files.matrix.with_extension("mtx"));
        let published = |key| -> Result<f64> {
            let (_, rest) =
                file.note.split_once(key).with_context(|| format!("the note has no {key}"))?;
            Ok(rest.split(',').next().unwrap_or_default().parse()?)
        };
        ensure!(
            matrix.nonzeros().count() as f64 == published("nonzeros=")?,
            "the count is not the published one"
        );
        if twin.exists() {
            check_same(&matrix, &twin, Some(TWIN_DIGITS))?;
            return Ok(Verdict::Passed("published count, and every entry".into()));
        }
        let mut dense = DMatrix::zeros(matrix.rows.len(), matrix.width);
        for (position, x) in matrix.nonzeros() {
            dense[position] = x.numerator.to_f64().value() / x.denominator.to_f64().value();
        }
        let norm = dense.singular_values().max();
        ensure!(
            (norm / published("norm2=")? - 1.0).abs() < NORM_ERROR,
            "the norm {norm} is not the published one"
        );
        Ok(Verdict::Passed("published count and norm".into()))
    }

    /// A file of another reader's test suite.
    pub(super) fn check_sample(&self, record: &Record) -> Result<Verdict> {
        let path = self.options.directory.join(&record.name);
        let is_program = record.name.starts_with("formats/mps_");
        let mut command = Command::new(&self.linspace);
        command
            .args(if is_program { &["lp", "--relax", "--exact"][..] } else { &["convert"] })
            .arg(&path);
        match samples::outcome(record.cell("file")) {
            Some(Outcome::Refused(line, words)) => {
                let status = if words.contains("limit") { OVER_LIMIT } else { BAD_INPUT };
                let (message, place) = (
                    self.expect(&mut command, status)?.message(),
                    format!("{}, line {line}: ", record.name),
                );
                let cause = message.split_once(&place).map(|parts| parts.1);
                ensure!(
                    cause.is_some_and(|cause| cause.contains(words)),
                    "refused for another reason: {message}"
                );
                Ok(Verdict::Passed(format!("refused on line {line}: {words}")))
            }
            _ if record.cell("note").starts_with("INVALID") => bail!("its fault is not on record"),
            Some(Outcome::Solved(status)) => {
                let exit = if status.starts_with("optimal") { ANSWERED } else { NO_SUCH_ANSWER };
                let printed = catalogue::read(&self.expect(&mut command, exit)?.stdout)?;
                ensure!(printed.lines().next() == Some(status), "it prints {printed:.60}");
                check_shape(&self.converted(&path)?, record)?;
                Ok(Verdict::Passed(status.into()))
            }
            None if is_program => bail!("its optimum is not on record"),
            None => {
                let matrix = self.converted(&path)?;
                check_shape(&matrix, record)?;
                check_same(&matrix, &path, None)?;
                Ok(Verdict::Passed("every entry".into()))
            }
        }
    }
}

fn check_shape(matrix: &Matrix, record: &Record) -> Result<()> {
    let shape = [matrix.rows.len(), matrix.width];
    ensure!(
        shape == [record.cell("rows").parse::<usize>()?, record.cell("cols").parse()?],
        "the shape {shape:?} is not the manifest's"
    );
    Ok(())
}

/// Compares with a file as the reader here finds it, exactly or to so many `digits`.
fn check_same(matrix: &Matrix, path: &Path, digits: Option<usize>) -> Result<()> {
    let own = reader::matrix(&catalogue::read(path)?)?;
    let is_same = (own.rows.len(), own.width) == (matrix.rows.len(), matrix.width)
        && own.nonzeros().count() == matrix.nonzeros().count()
        && own
            .nonzeros()
            .zip(matrix.nonzeros())
            .all(|(a, b)| a.0 == b.0 && a.1.agrees_with(b.1, digits));
    ensure!(is_same, "the entries differ from those of {}", path.display());
    Ok(())
}
