//! `cargo xtask bench`: times `linspace` beside its peers and rewrites the performance page.
//!
//! A suite takes `Case`s from the `Sweep`, times solvers on them, and returns a `Report`. To add
//! one, write a module in `suites` and name it in `Suite`.

mod accuracy;
mod answers;
mod baseline;
mod case;
mod decimal_case;
mod page;
mod peers;
mod plot;
mod report;
mod suites;
mod sweep;
mod timing;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::ValueEnum;

use crate::{process, project};
use suites::Suite;
use sweep::Sweep;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// The suites to run [default: all, those of public files only with --data]
    suites: Vec<Suite>,
    /// The directory of public files, as for `cargo xtask corpus`
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// Use small inputs and few repeats, to try things out
    #[arg(long)]
    quick: bool,
    /// Leave out matrices of a greater order
    #[arg(long, value_name = "N")]
    max_n: Option<usize>,
    /// Keep only the inputs whose name contains TEXT, such as "random 2000"
    #[arg(long, value_name = "TEXT")]
    only: Option<String>,
    /// Stop a run that takes longer [default: 300, or 5 with --quick]
    #[arg(long, value_name = "SECONDS", value_parser = process::parse_limit)]
    time_limit: Option<f64>,
    /// Time each command of linspace with this binary too, and print the ratios
    #[arg(long, value_name = "PATH")]
    baseline: Option<PathBuf>,
    /// The page to rewrite; plots go beside it [default: docs/performance.md]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let mut suites = options.suites.clone();
    if suites.is_empty() {
        suites.extend(Suite::value_variants());
        suites.retain(|&suite| !suite.needs_data() || options.data.is_some());
    }
    for suite in &suites {
        ensure!(
            options.data.is_some() || !suite.needs_data(),
            "`{}` needs --data DIR",
            suite.name()
        );
    }
    let path =
        options.output.clone().unwrap_or_else(|| project::root().join("docs/performance.md"));

    let mut faults = Vec::new();
    let mut comparisons = Vec::new();
    for suite in suites {
        let sweep = Sweep::new(options)?;
        let mut report = suite.run(&sweep)?;
        if report.is_empty() {
            eprintln!("{}: no input is selected", suite.name());
            continue;
        }
        report.paragraph(&sweep.provenance(&options.command_for(suite)));
        println!("{}", report.markdown());
        comparisons.extend(sweep.take_comparisons());
        let found = sweep.into_faults();
        if found.is_empty() {
            page::publish(&path, &suite.name(), &report)?;
        }
        faults.extend(found);
    }
    print!("{}", baseline::report(&comparisons).markdown());
    ensure!(faults.is_empty(), "suites with these faults were not written:\n{}", faults.join("\n"));
    Ok(())
}

impl Options {
    /// The command that repeats one suite of this run, without local paths.
    fn command_for(&self, suite: Suite) -> String {
        let flags = [
            suite.needs_data().then(|| " --data DIR".to_owned()),
            self.quick.then(|| " --quick".to_owned()),
            self.max_n.map(|n| format!(" --max-n {n}")),
            self.only.as_ref().map(|text| format!(" --only {text:?}")),
            self.time_limit.map(|seconds| format!(" --time-limit {seconds}")),
        ];
        format!(
            "cargo xtask bench {}{}",
            suite.name(),
            String::from_iter(flags.into_iter().flatten())
        )
    }
}
