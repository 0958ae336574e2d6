//! `cargo xtask corpus`: checks the commands on public files, by independent arithmetic and
//! against published values.

mod applications;
pub(crate) mod catalogue;
pub(crate) mod determinant;
mod formats;
pub(crate) mod nist;
pub(crate) mod optima;
mod samples;
mod solution;
pub(crate) mod spectra;

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::fraction::Fraction;
use crate::process::{self, Ended};
use crate::project;
use crate::system::{Files, System};
use catalogue::{Content, Listed};
use determinant::Residues;

/// Without `--all`, a nonsingular matrix of this order or more has its solution checked at so many
/// digits, and its determinant not at all.
const LARGE_ORDER: usize = 2000;
const LONG_DIGITS: usize = 200;
/// Refusing a file takes only reading it, so a run this long has gone on to solve it.
const REFUSAL_SECONDS: f64 = 10.0;

const ANSWERED: i32 = 0;
const NO_SUCH_ANSWER: i32 = 1;
const BAD_INPUT: i32 = 2;
const OVER_LIMIT: i32 = 3;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// The directory that holds MANIFEST.tsv and the folders that it lists
    directory: PathBuf,
    /// Check the determinants and exact solutions of large matrices too
    #[arg(long)]
    all: bool,
    /// Check only the files whose name contains TEXT
    #[arg(long, value_name = "TEXT")]
    only: Option<String>,
    /// Force this route
    #[arg(long)]
    method: Option<String>,
    /// Fail a run of linspace that takes longer
    #[arg(long, value_name = "SECONDS", default_value_t = 1800.0, value_parser = process::parse_limit)]
    time_limit: f64,
}

enum Verdict {
    Passed(String),
    Skipped(String),
}

type Check<'a> = Box<dyn Fn() -> Result<Verdict> + 'a>;

pub(crate) fn run(options: &Options) -> Result<()> {
    let (directory, scratch) = (&options.directory, project::scratch()?);
    let checker = &Checker { options, linspace: project::linspace()?, scratch: scratch.path() };
    let (matrices, datasets) = (catalogue::list(directory)?, nist::list(directory)?);
    let (programs, samples) = (optima::list(directory)?, catalogue::group(directory, "formats")?);

    let spectra = spectra::list(directory)?;
    let mut checks: Vec<(&str, Check<'_>)> = Vec::new();
    matrices.iter().for_each(|x| checks.push((&x.name, Box::new(|| checker.check(x)))));
    let ranked = matrices.iter().filter(|x| x.rank.is_some());
    ranked.for_each(|x| checks.push((&x.name, Box::new(|| checker.check_rank(x)))));
    let formed = matrices.iter().filter(|x| x.smith_form().is_some());
    formed.for_each(|x| checks.push((&x.name, Box::new(|| checker.check_smith_form(x)))));
    datasets.iter().for_each(|x| checks.push((&x.name, Box::new(|| checker.check_regression(x)))));
    programs.iter().for_each(|x| checks.push((&x.name, Box::new(|| checker.check_program(x)))));
    spectra.iter().for_each(|x| checks.push((&x.name, Box::new(|| checker.check_spectrum(x)))));
    samples.iter().for_each(|x| checks.push((&x.name, Box::new(|| checker.check_sample(x)))));
    checks.retain(|check| options.only.as_ref().is_none_or(|text| check.0.contains(text)));
    ensure!(!checks.is_empty(), "no file matches --only");

    let (mut passed, mut failed, mut skipped) = (0, 0, 0);
    for (name, check) in checks {
        let begun = Instant::now();
        let (count, word, detail) = match check() {
            Ok(Verdict::Passed(detail)) => (&mut passed, "ok", detail),
            Ok(Verdict::Skipped(reason)) => (&mut skipped, "skip", reason),
            Err(error) => (&mut failed, "FAIL", format!("{error:#}")),
        };
        *count += 1;
        println!("{word:4} {name:44} {:5.1} s  {detail}", begun.elapsed().as_secs_f64());
    }
    println!("{passed} passed, {failed} failed, {skipped} skipped");
    if failed > 0 {
        // Not an error, whose message would follow the count.
        let _ = fs::remove_dir_all(scratch.path());
        std::process::exit(1);
    }
    Ok(())
}

struct Checker<'a> {
    options: &'a Options,
    linspace: PathBuf,
    scratch: &'a Path,
}

impl Checker<'_> {
    fn check(&self, file: &Listed) -> Result<Verdict> {
        match file.load()? {
            Content::Square(system) => self.check_square(file, &system),
            Content::NotSquare(a, b) if file.files.rhs.is_some() => {
                self.check_least_squares(&file.files, &a, &b)
            }
            Content::NotSquare(..) => self.check_refused(&file.files, "not square"),
            Content::NoBanner => self.check_refused(&file.files, "%%MatrixMarket"),
            Content::HarwellBoeing => self.check_boeing(file),
        }
    }

    fn check_refused(&self, files: &Files, cause: &str) -> Result<Verdict> {
        for message in
            [self.solve(files, &[], BAD_INPUT)?.message(), self.det(files, BAD_INPUT)?.message()]
        {
            ensure!(message.contains(cause), "refused for another reason: {message}");
        }
        Ok(Verdict::Passed(format!("refused, naming `{cause}`")))
    }

    fn check_square(&self, file: &Listed, system: &System) -> Result<Verdict> {
        let (files, n) = (&file.files, system.order());
        if !self.options.all && n >= LARGE_ORDER && file.is_singular != Some(true) {
            self.check_solution(files, system, Some(LONG_DIGITS))?;
            return Ok(Verdict::Passed(format!(
                "n = {n}: residual at {LONG_DIGITS} digits, rounding"
            )));
        }
        let residues = Residues::of(system);
        let agrees = file.is_singular.is_none_or(|published| published == residues.are_zero());
        ensure!(agrees, "elimination contradicts the published rank");

        let printed = fs::read_to_string(self.det(files, ANSWERED)?.stdout)?;
        residues.check(system, &printed.trim().parse()?)?;
        if residues.are_zero() {
            self.solve(files, &["--exact"], NO_SUCH_ANSWER)?;
            self.solve(files, &[], NO_SUCH_ANSWER)?;
            return Ok(Verdict::Passed(format!("n = {n}: singular")));
        }

        self.check_solution(files, system, None)?;
        Ok(Verdict::Passed(format!("n = {n}: determinant, exact residual, rounding")))
    }

    /// Checks the solution, exact or at so many `digits`, and then the default digits against it.
    fn check_solution(&self, files: &Files, system: &System, digits: Option<usize>) -> Result<()> {
        let flag = digits.map_or("--exact".into(), |digits| format!("--digits={digits}"));
        let lines =
            BufReader::new(File::open(self.solve(files, &[&flag], ANSWERED)?.stdout)?).lines();
        let long = lines.map(|line| line?.parse()).collect::<Result<Vec<Fraction>>>()?;
        solution::check_residual(system, &long, digits)?;
        let printed = fs::read_to_string(self.solve(files, &[], ANSWERED)?.stdout)?;
        solution::check_rounded(&printed, &long)
    }

    fn solve(&self, files: &Files, flags: &[&str], status: i32) -> Result<Ended> {
        let mut command = Command::new(&self.linspace);
        let ended = self.expect(command.arg("solve").args(files.paths()).args(flags), status);
        ended.with_context(|| [&["solve"], flags].concat().join(" "))
    }

    fn det(&self, files: &Files, status: i32) -> Result<Ended> {
        self.expect(Command::new(&self.linspace).arg("det").arg(&files.matrix), status)
            .context("det")
    }

    fn expect(&self, command: &mut Command, status: i32) -> Result<Ended> {
        if let Some(method) = &self.options.method {
            command.args(["--method", method]);
        }
        let limit = if status == BAD_INPUT { REFUSAL_SECONDS } else { self.options.time_limit };
        let ended = process::run(command, limit, self.scratch)?;
        ensure!(
            ended.status == Some(status),
            "expected exit status {status}, got {}",
            ended.describe()
        );
        ensure!(status == ANSWERED || !ended.message().is_empty(), "refused without a message");
        Ok(ended)
    }
}
