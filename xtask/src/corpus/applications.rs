//! The checks of `rank`, `smith`, `lstsq`, `regress`, `lp`, `eig` and `svd`.

use std::ffi::OsStr;
use std::fs;
use std::process::Command;

use anyhow::{Result, ensure};
use dashu_int::IBig;

use super::catalogue::{Content, Listed};
use super::nist::Dataset;
use super::optima::Published;
use super::spectra::Reference;
use super::{ANSWERED, Checker, Verdict, solution};
use crate::fraction::{Fraction, common_denominator};
use crate::reader::Matrix;
use crate::system::Files;

impl Checker<'_> {
    pub(super) fn printed(&self, arguments: &[impl AsRef<OsStr>], status: i32) -> Result<String> {
        let ended = self.expect(Command::new(&self.linspace).args(arguments), status)?;
        Ok(fs::read_to_string(ended.stdout)?)
    }

    /// The exact solution must leave a residual that is orthogonal to every column.
    pub(super) fn check_least_squares(
        &self,
        files: &Files,
        a: &Matrix,
        b: &[Fraction],
    ) -> Result<Verdict> {
        let run = |flag: &str| {
            let paths = files.paths().map(|path| path.as_os_str());
            self.printed(
                &Vec::from_iter(["lstsq", flag].map(OsStr::new).into_iter().chain(paths)),
                ANSWERED,
            )
        };
        let x = run("--exact")?.lines().map(str::parse).collect::<Result<Vec<Fraction>>>()?;
        ensure!(x.len() == a.width, "{} entries for {} unknowns", x.len(), a.width);
        let scale = common_denominator(a.rows.iter().flat_map(|row| row.values()).chain(b));
        let denominator = common_denominator(&x);
        let numerators = Vec::from_iter(x.iter().map(|x| x.times_multiple(&denominator)));
        let mut gradient = vec![IBig::ZERO; a.width];
        for (row, b) in a.rows.iter().zip(b) {
            let entries = || row.iter().map(|(&j, value)| (j, value.times_multiple(&scale)));
            let fitted: IBig = entries().map(|(j, value)| value * &numerators[j]).sum();
            let residual = fitted - b.times_multiple(&scale) * &denominator;
            entries().for_each(|(j, value)| gradient[j] += value * &residual);
        }
        ensure!(
            gradient.iter().all(IBig::is_zero),
            "the residual is not orthogonal to the columns"
        );
        solution::check_rounded(&run("--digits=17")?, &x)?;
        Ok(Verdict::Passed(format!(
            "{} × {}: exact least squares, rounding",
            a.rows.len(),
            a.width
        )))
    }

    pub(super) fn check_rank(&self, file: &Listed) -> Result<Verdict> {
        if let Content::NoBanner = file.load()? {
            return Ok(Verdict::Skipped("it is not read".into()));
        }
        let rank = self
            .printed(&[OsStr::new("rank"), file.files.matrix.as_os_str()], ANSWERED)?
            .trim()
            .parse()?;
        ensure!(Some(rank) == file.rank, "the rank {rank} is not the published one");
        Ok(Verdict::Passed(format!("rank {rank}")))
    }

    pub(super) fn check_smith_form(&self, file: &Listed) -> Result<Verdict> {
        let printed =
            self.printed(&[OsStr::new("smith"), file.files.matrix.as_os_str()], ANSWERED)?;
        ensure!(
            file.smith_form().as_ref() == Some(&printed),
            "{printed:?} is not the published form"
        );
        Ok(Verdict::Passed("Smith form".into()))
    }

    pub(super) fn check_regression(&self, dataset: &Dataset) -> Result<Verdict> {
        let printed = self.printed(&dataset.arguments(&self.scratch.join("table"))?, ANSWERED)?;
        Ok(Verdict::Passed(format!("{} certified values", dataset.check(&printed)?)))
    }

    pub(super) fn check_program(&self, program: &Published) -> Result<Verdict> {
        let arguments = [OsStr::new("lp"), program.path.as_os_str(), OsStr::new("--exact")];
        program.check(&self.printed(&arguments, program.exit_status())?, None)?;
        Ok(Verdict::Passed(program.status.clone()))
    }

    pub(super) fn check_spectrum(&self, reference: &Reference) -> Result<Verdict> {
        let printed = self.printed(&reference.arguments(self.scratch)?, ANSWERED)?;
        Ok(Verdict::Passed(format!("a spectrum of {} values", reference.check(&printed)?)))
    }
}
