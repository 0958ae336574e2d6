//! The first example of the README, run with an installed binary.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::{process, project};

/// Runs it in `folder`, on copies of its files, and compares with what the README shows.
pub(super) fn check_example(linspace: &Path, folder: &Path) -> Result<()> {
    let readme = fs::read_to_string(project::root().join("README.md"))?;
    let between = |start: &str, end: &str| {
        let found = readme.split_once(start).and_then(|(_, rest)| rest.split_once(end));
        found.map(|parts| parts.0).with_context(|| format!("the README has no {start:?}"))
    };
    let line = between("cargo run --release -- ", "\n")?;
    let arguments = Vec::from_iter(line.split_whitespace().take_while(|word| *word != "#"));
    fs::create_dir(folder.join("examples"))?;
    for file in arguments.iter().filter(|word| word.starts_with("examples/")) {
        fs::copy(project::root().join(file), folder.join(file))?;
    }
    let printed = process::output(Command::new(linspace).current_dir(folder).args(arguments))?;
    let (start, end) =
        between("```text\n", "\n```")?.split_once('…').context("the README's output has no gap")?;
    ensure!(
        printed.starts_with(start) && printed.ends_with(end),
        "the README's example prints {printed}"
    );
    Ok(())
}
