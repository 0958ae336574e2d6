//! The workspace: where its files are, and its release binary.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

pub(crate) fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies inside the workspace")
}

/// A folder of the target directory, created if need be.
pub(crate) fn build_directory(name: &str) -> Result<PathBuf> {
    let directory = target_directory()?.join(name);
    std::fs::create_dir_all(&directory)?;
    Ok(directory)
}

/// A folder that is removed when dropped. Exact solutions can outgrow a `/tmp` held in memory.
pub(crate) fn scratch() -> Result<TempDir> {
    Ok(TempDir::new_in(build_directory("tmp")?)?)
}

/// Cargo, run in the workspace.
pub(crate) fn cargo() -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.current_dir(root());
    command
}

/// The binary that `LINSPACE` names, or else the release build, brought up to date.
pub(crate) fn linspace() -> Result<PathBuf> {
    linspace_with(None)
}

/// The same, built with an optional `feature`.
pub(crate) fn linspace_with(feature: Option<&str>) -> Result<PathBuf> {
    if let Some(path) = env::var_os("LINSPACE") {
        return Ok(path.into());
    }
    let build = ["build", "--release", "--package", "linspace-cli"];
    let status =
        cargo().args(build).args(feature.map(|name| format!("--features={name}"))).status()?;
    ensure!(status.success(), "linspace does not build");
    Ok(target_directory()?.join("release/linspace"))
}

pub(crate) fn target_directory() -> Result<PathBuf> {
    let text =
        crate::process::output(cargo().args(["metadata", "--no-deps", "--format-version=1"]))?;
    let metadata: serde_json::Value = serde_json::from_str(&text)?;
    Ok(metadata["target_directory"].as_str().context("cargo names no target directory")?.into())
}

/// Builds the example `name` of a `package` in the release profile, and returns its path.
pub(crate) fn example(package: &str, name: &str) -> Result<PathBuf> {
    let build = ["build", "--release", "--package", package, "--example", name];
    ensure!(cargo().args(build).status()?.success(), "the example {name} does not build");
    Ok(target_directory()?.join("release/examples").join(name))
}
