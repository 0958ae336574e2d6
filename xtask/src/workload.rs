//! `cargo xtask workload`: writes a generated system, to profile or try by hand.

use std::path::PathBuf;

use anyhow::Result;
use workloads::Family;

use crate::system::System;

/// The seed of every system that the benchmarks generate.
pub(crate) const SEED: u32 = 1;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// random, symmetric, trefethen, grid, escape or toeplitz
    #[arg(value_parser = family_named)]
    family: Family,
    /// The order of the matrix
    n: usize,
    /// The files are STEM.mtx and STEM.b.mtx
    stem: PathBuf,
    /// Selects the member of a random family
    #[arg(long, default_value_t = SEED)]
    seed: u32,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    System::from(options.family.generate(options.n, options.seed)).write(&options.stem)?;
    Ok(())
}

fn family_named(name: &str) -> Result<Family, String> {
    let found = Family::ALL.into_iter().find(|family| family.name() == name);
    found.ok_or_else(|| format!("the families are {}", Family::ALL.map(Family::name).join(", ")))
}
