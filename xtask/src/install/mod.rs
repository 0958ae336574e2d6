//! `cargo xtask install`: uses the project as a newcomer would, from outside the checkout.
//!
//! It installs the command from git and from the packaged archives, and runs the first example of
//! each library in a new project that depends on that library alone.

mod members;
mod readme;
mod site;

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::{process, project};
use members::{COMMAND, Member, Members};
use site::Site;

pub(crate) fn run() -> Result<()> {
    let (members, site) = (Members::find()?, Site::new()?);
    let mut failed = 0;
    let mut check = |name: &str, work: &dyn Fn() -> Result<()>| {
        let (begun, outcome) = (Instant::now(), work());
        let word = if outcome.is_ok() { "ok" } else { "FAIL" };
        println!("{word:4} {name:28} {:5.1} s", begun.elapsed().as_secs_f64());
        if let Err(error) = outcome {
            println!("{error:#}");
            failed += 1;
        }
    };
    check("install from git", &|| from_git(&site));
    check("install from archives", &|| from_archives(&site, &members));
    for library in members.libraries() {
        check(&format!("{} alone", library.name), &|| alone(&site, &members, library));
    }
    ensure!(failed == 0, "{failed} of the checks failed");
    Ok(())
}

fn from_git(site: &Site) -> Result<()> {
    let folder = site.folder("git")?;
    install(site, &folder, &["--git", &site.url, COMMAND])
}

/// The archives name each other by version alone, so a patch stands in for a registry of them.
fn from_archives(site: &Site, members: &Members) -> Result<()> {
    let folder = site.folder("archives")?;
    let mut package = project::cargo();
    package.args(["package", "--workspace", "--locked", "--no-verify", "--allow-dirty"]);
    process::output(package.arg("--target-dir").arg(&folder))?;
    let mut patch = String::from("[patch.crates-io]\n");
    for member in &members.published {
        let stem = member.archive_stem();
        process::output(
            Command::new("tar")
                .current_dir(&folder)
                .arg("-xmf")
                .arg(format!("package/{stem}.crate")),
        )?;
        if member.name != COMMAND {
            patch += &format!("{} = {{ path = {stem:?} }}\n", member.name);
        }
    }
    fs::create_dir(folder.join(".cargo"))?;
    fs::write(folder.join(".cargo/config.toml"), patch)?;

    let command = members.command()?.archive_stem();
    let packages = resolved(site, &folder.join(&command))?;
    members.check_origin(&packages, &folder.canonicalize()?.to_string_lossy())?;
    install(site, &folder, &["--path", &command])
}

fn install(site: &Site, folder: &Path, source: &[&str]) -> Result<()> {
    // Cargo takes the build of another checkout of the repository for fresh. A wrapper of the
    // compiler at a new path gives our own crates new builds, and shows that there were some.
    let (wrapper, log) = (folder.join("compile"), folder.join("compile.log"));
    fs::write(&wrapper, "#!/bin/sh\necho \"$CARGO_PKG_NAME\" >> \"$0.log\"\nexec \"$@\"\n")?;
    fs::set_permissions(&wrapper, Permissions::from_mode(0o755))?;
    let mut install = site.cargo(folder);
    install.env("RUSTC_WORKSPACE_WRAPPER", &wrapper);
    process::output(
        install.args(["install", "--locked", "--debug", "--root"]).arg(folder).args(source),
    )?;
    ensure!(fs::read_to_string(log)?.contains(COMMAND), "an earlier build was installed");
    readme::check_example(&folder.join("bin/linspace"), folder)
}

fn alone(site: &Site, members: &Members, library: &Member) -> Result<()> {
    let (name, folder) = (&library.name, site.folder(&library.name)?);
    let manifest = format!(
        "[package]\nname = \"uses-{name}\"\nedition = \"2024\"\n\n[dependencies]\n{name} = {{ \
         git = {:?} }}\n",
        site.url
    );
    fs::write(folder.join("Cargo.toml"), manifest)?;
    // For the same versions of other people's crates, so that their releases cannot fail the check.
    fs::copy(project::root().join("Cargo.lock"), folder.join("Cargo.lock"))?;
    fs::create_dir(folder.join("src"))?;
    fs::write(folder.join("src/main.rs"), library.first_example()?)?;

    let packages = resolved(site, &folder)?;
    members.check_origin(&packages, &site.url)?;
    members.check_lean(&packages)?;
    process::output(site.cargo(&folder).arg("run")).map(drop).context("its first example")
}

/// All that the project in `folder` is built from, as `NAME VERSION (ORIGIN)` lines.
fn resolved(site: &Site, folder: &Path) -> Result<String> {
    process::output(site.cargo(folder).args(["tree", "--edges=no-dev", "--prefix=none"]))
}
