//! A place outside the checkout, with a git repository of the files as they are now.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use tempfile::TempDir;

use crate::{process, project};

/// Unoptimised, our own crates build in seconds.
const QUICK: [&str; 3] =
    ["profile.dev.opt-level=0", "profile.dev.debug=false", "build.incremental=false"];

pub(super) struct Site {
    pub(super) url: String,
    outside: TempDir,
    /// The workspace's own, where most dependencies have been built already.
    build_directory: PathBuf,
}

impl Site {
    pub(super) fn new() -> Result<Self> {
        let outside = TempDir::new()?;
        // Builds are reused only under the same profiles.
        let manifest = fs::read_to_string(project::root().join("Cargo.toml"))?;
        let profiles = manifest.find("[profile.").context("the workspace has no profiles")?;
        fs::create_dir(outside.path().join(".cargo"))?;
        fs::write(outside.path().join(".cargo/config.toml"), &manifest[profiles..])?;
        let url = format!("file://{}", snapshot()?.display());
        Ok(Self { url, outside, build_directory: project::target_directory()? })
    }

    pub(super) fn folder(&self, name: &str) -> Result<PathBuf> {
        let folder = self.outside.path().join(name);
        fs::create_dir(&folder)?;
        Ok(folder)
    }

    /// Cargo, run in `folder`. What it makes goes there, and leaves the workspace's binaries alone.
    pub(super) fn cargo(&self, folder: &Path) -> Command {
        let mut command = project::cargo();
        command
            .current_dir(folder)
            .args(QUICK.into_iter().flat_map(|setting| ["--config", setting]));
        command
            .env("CARGO_TARGET_DIR", folder.join("target"))
            .env("CARGO_BUILD_BUILD_DIR", &self.build_directory);
        command
    }
}

/// A repository whose one commit depends only on the files, so that a second run reuses the
/// libraries.
fn snapshot() -> Result<PathBuf> {
    const NAME: &str = "install/linspace.git";
    fs::remove_dir_all(project::build_directory(NAME)?)?;
    let repository = project::build_directory(NAME)?;
    let git = |arguments: &[&str]| {
        let mut command = Command::new("git");
        command
            .env("GIT_DIR", &repository)
            .env_remove("GIT_INDEX_FILE")
            .current_dir(project::root());
        for role in ["AUTHOR", "COMMITTER"] {
            for (key, value) in
                [("NAME", "xtask"), ("EMAIL", "xtask@invalid"), ("DATE", "2000-01-01T00:00:00Z")]
            {
                command.env(format!("GIT_{role}_{key}"), value);
            }
        }
        process::output(command.args(arguments))
    };
    git(&["init", "--bare"])?;
    git(&["--work-tree=.", "add", "--all"])?;
    let commit = git(&["commit-tree", "--no-gpg-sign", "-m", "Snapshot", &git(&["write-tree"])?])?;
    git(&["update-ref", "HEAD", &commit])?;
    Ok(repository)
}
