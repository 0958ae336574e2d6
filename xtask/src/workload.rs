//! `cargo xtask workload`: writes a generated system, to profile or try by hand.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use workloads::{Application, Family, NearlySingular};

use crate::system::System;

/// The seed of every system that the benchmarks generate.
pub(crate) const SEED: u32 = 1;

#[derive(clap::Args)]
pub(crate) struct Options {
    #[arg(help = format!("One of {}", family_names().join(", ")))]
    family: String,
    /// The order of the matrix; for `helmholtz` and the families after it, the side of the grid
    size: usize,
    /// The files are STEM.mtx and STEM.b.mtx
    stem: PathBuf,
    /// Selects the member of a random family
    #[arg(long, default_value_t = SEED)]
    seed: u32,
    /// Gives `signed` and `leaky` a condition number near 10^K
    #[arg(long, value_name = "K", default_value_t = 20)]
    log_condition: usize,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let &Options { family: ref name, size, ref stem, seed, log_condition } = options;
    if let Some(family) = Family::ALL.into_iter().find(|family| family.name() == *name) {
        return System::from(family.generate(size, seed)).write(stem).map(drop);
    }
    ensure!(size >= 5, "the side of the grid must be at least 5");
    ensure!(log_condition >= 2, "--log-condition must be at least 2");
    let application = Application::ALL.into_iter().find(|kind| kind.name() == *name);
    let shifted = NearlySingular::ALL.into_iter().find(|kind| kind.name() == *name);
    let system = application
        .map(|kind| kind.generate(size, seed))
        .or_else(|| shifted.map(|kind| kind.generate(size, log_condition, seed)))
        .with_context(|| format!("the families are {}", family_names().join(", ")))?;
    system.write(stem).with_context(|| format!("writing {}.mtx", stem.display()))
}

fn family_names() -> Vec<String> {
    let families = Family::ALL.map(Family::name);
    let applications = Application::ALL.map(Application::name);
    [&families[..], &applications, &NearlySingular::ALL.map(NearlySingular::name)].concat()
}
