//! `cargo xtask compat`: compares the libraries' public items with those of the released commit.
//!
//! cargo-semver-checks does the comparison. It looks at one crate at a time, and would take an item
//! that is re-exported from another crate for a missing one. So the libraries of each side are
//! first linked into one crate, in which an item that has moved is checked like any other.

mod checkout;
mod link;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::{process, project};
use checkout::Checkout;

/// The commit whose public items every later release must keep.
const RELEASED: &str = "bbbf07be0b642e5f003d2376458f822cff32acd6";
/// A version of cargo-semver-checks that reads the rustdoc JSON of the pinned toolchain.
const TOOL_VERSION: &str = "0.51.0";

pub(crate) fn run() -> Result<()> {
    process::output(project::cargo().args(["semver-checks", "--version"])).ok().with_context(
        || {
            format!(
                "cargo-semver-checks is missing; install it with\n    \
             cargo install --locked cargo-semver-checks@{TOOL_VERSION}"
            )
        },
    )?;
    let folder = project::build_directory("compat")?;
    let released = Checkout::of_commit(RELEASED, &folder)?;
    let current = Checkout::open(project::root())?;
    let names = released.crate_names();
    // No feature of a released library needs a C library. Only the command has one that does.
    let features = released.features();

    // Cargo would take the build of one checkout for a fresh build of the other in a shared folder.
    let describe = |checkout: &Checkout, side: &str| -> Result<Value> {
        link::link(&checkout.rustdoc(&features, &folder.join(side))?, &names)
    };
    compare(&describe(&released, "released")?, &describe(&current, "current")?, &folder)?;
    println!("ok: the {} libraries of {} keep their public items", names.len(), &RELEASED[..7]);
    Ok(())
}

/// Fails unless the crate `current` would be a valid minor release after the crate `released`.
fn compare(released: &Value, current: &Value, folder: &Path) -> Result<()> {
    let mut tool = project::cargo();
    tool.args(["semver-checks", "--release-type=minor"]);
    for (side, rustdoc) in [("baseline", released), ("current", current)] {
        let path = folder.join(format!("{side}.json"));
        fs::write(&path, rustdoc.to_string())?;
        tool.arg(format!("--{side}-rustdoc")).arg(path);
    }
    ensure!(tool.status()?.success(), "cargo-semver-checks does not accept the change");
    Ok(())
}
