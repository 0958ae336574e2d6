//! The crates of the workspace that are meant for users, as cargo lists them.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::{process, project};

pub(super) const COMMAND: &str = "linspace-cli";
/// What the command depends on and libraries may too.
const SHARED: [&str; 1] = ["rayon"];

pub(super) struct Member {
    pub(super) name: String,
    version: String,
    /// Its `lib.rs`, if it has one.
    library: Option<PathBuf>,
    /// Those from outside the workspace, without those of its tests.
    dependencies: Vec<String>,
}

impl Member {
    fn new(package: &Value) -> Self {
        let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
        let list = |key: &str| package[key].as_array().into_iter().flatten();
        let library = list("targets").find(|target| target["kind"][0] == "lib");
        let foreign = list("dependencies")
            .filter(|dependency| dependency["kind"].is_null() && dependency["path"].is_null());
        Self {
            name: text(&package["name"]),
            version: text(&package["version"]),
            library: library.map(|target| text(&target["src_path"]).into()),
            dependencies: foreign.map(|dependency| text(&dependency["name"])).collect(),
        }
    }

    pub(super) fn archive_stem(&self) -> String {
        format!("{}-{}", self.name, self.version)
    }

    /// The first example of the crate's documentation, as a program.
    pub(super) fn first_example(&self) -> Result<String> {
        program(&fs::read_to_string(self.library.as_ref().context("it is no library")?)?)
    }
}

fn program(source: &str) -> Result<String> {
    let docs = source.lines().filter_map(|line| line.strip_prefix("//!")).map(str::trim);
    let code = docs
        .skip_while(|line| !["```", "```rust"].contains(line))
        .skip(1)
        .take_while(|line| *line != "```");
    let code = Vec::from_iter(code.map(|line| line.strip_prefix("# ").unwrap_or(line))).join("\n");
    ensure!(!code.is_empty(), "its documentation has no example");
    let result = if code.ends_with("(())") { " -> Result<(), impl std::fmt::Debug>" } else { "" };
    Ok(format!("fn main(){result} {{\n{code}\n}}\n"))
}

pub(super) struct Members {
    pub(super) published: Vec<Member>,
}

impl Members {
    pub(super) fn find() -> Result<Self> {
        let text = process::output(project::cargo().args([
            "metadata",
            "--no-deps",
            "--format-version=1",
        ]))?;
        let metadata: Value = serde_json::from_str(&text)?;
        let packages = metadata["packages"].as_array().context("cargo lists no packages")?;
        let published = packages.iter().filter(|package| package["publish"].is_null());
        let members = Self { published: published.map(Member::new).collect() };
        ensure!(members.libraries().next().is_some(), "cargo lists no library");
        Ok(members)
    }

    pub(super) fn libraries(&self) -> impl Iterator<Item = &Member> {
        self.published.iter().filter(|member| member.library.is_some() && member.name != COMMAND)
    }

    pub(super) fn command(&self) -> Result<&Member> {
        self.published
            .iter()
            .find(|member| member.name == COMMAND)
            .context("the command is not published")
    }

    /// Each of the `packages` with a name of ours must come from `origin`. Strangers have
    /// published some of these names, such as `spectral`.
    pub(super) fn check_origin(&self, packages: &str, origin: &str) -> Result<()> {
        for line in packages.lines() {
            let is_ours = self.published.iter().any(|member| member.name == name(line));
            ensure!(!is_ours || line.contains(&format!("({origin}")), "`{line}` is not ours");
        }
        Ok(())
    }

    /// None of the `packages` may be there for the command's sake.
    pub(super) fn check_lean(&self, packages: &str) -> Result<()> {
        let unwanted = &self.command()?.dependencies;
        for name in packages.lines().map(name).filter(|name| !SHARED.contains(name)) {
            ensure!(
                !unwanted.iter().any(|other| other == name),
                "it pulls in {name}, which is the command's"
            );
        }
        Ok(())
    }
}

fn name(line: &str) -> &str {
    line.split(' ').next().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_namesake_and_the_command_line_are_noticed() {
        let members = Members::find().unwrap();
        assert!(
            members.check_origin("spectral v0.1.0 (/ours/spectral)\nrand v1.0.0", "/ours").is_ok()
        );
        assert!(members.check_origin("spectral v0.1.0", "/ours").is_err());
        assert!(members.check_lean("rayon v1.12.0\nrand v1.0.0").is_ok());
        assert!(members.check_lean("clap v4.6.0").is_err());
    }

    #[test]
    fn hidden_lines_are_part_of_an_example() {
        let source = "//! Title\n//! ```\n//! f()?;\n//! # Ok::<(), E>(())\n//! ```\n//! Prose";
        assert!(program(source).unwrap().ends_with("Debug> {\nf()?;\nOk::<(), E>(())\n}\n"));
        assert!(program("//! Title").is_err());
    }
}
