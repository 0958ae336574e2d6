//! One version of the workspace on disk, and rustdoc's description of its libraries.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::{process, project};

/// Shows hidden items too, from which cargo-semver-checks can tell that a trait is sealed.
const RUSTDOC_FLAGS: &str = "-Zunstable-options --output-format=json --document-private-items \
                             --document-hidden-items --cap-lints=allow";

/// A folder that holds the workspace, with the libraries in it that are meant for users.
pub(super) struct Checkout {
    root: PathBuf,
    libraries: Vec<Library>,
}

struct Library {
    package: String,
    /// The name by which Rust code refers to the library.
    crate_name: String,
    features: Vec<String>,
}

impl Library {
    /// Reads a package of `cargo metadata`, unless it is unpublished or has no library.
    fn of_package(package: &Value) -> Option<Self> {
        let targets = package["targets"].as_array().filter(|_| package["publish"].is_null())?;
        let target = targets.iter().find(|target| target["kind"][0] == "lib")?;
        Some(Self {
            package: package["name"].as_str()?.to_owned(),
            crate_name: target["name"].as_str()?.to_owned(),
            features: package["features"].as_object()?.keys().cloned().collect(),
        })
    }
}

impl Checkout {
    pub(super) fn open(root: &Path) -> Result<Self> {
        let list = ["metadata", "--no-deps", "--format-version=1", "--manifest-path"];
        let text = process::output(project::cargo().args(list).arg(root.join("Cargo.toml")))?;
        let metadata: Value = serde_json::from_str(&text)?;
        let packages = metadata["packages"].as_array().into_iter().flatten();
        let libraries = Vec::from_iter(packages.filter_map(Library::of_package));
        ensure!(!libraries.is_empty(), "cargo lists no library in {}", root.display());
        Ok(Self { root: root.to_owned(), libraries })
    }

    /// Unpacks `commit` inside `folder`. The files keep the commit's date, so builds stay fresh.
    pub(super) fn of_commit(commit: &str, folder: &Path) -> Result<Self> {
        let root = folder.join(commit);
        let archive = root.with_extension("tar");
        let mut git = Command::new("git");
        git.current_dir(project::root()).args(["archive", commit, "--output"]).arg(&archive);
        process::output(&mut git).with_context(|| {
            format!("cannot read commit {commit}; a shallow clone needs `git fetch --unshallow`")
        })?;
        fs::create_dir_all(&root)?;
        process::output(Command::new("tar").current_dir(&root).arg("-xf").arg(&archive))?;
        Self::open(&root)
    }

    pub(super) fn crate_names(&self) -> Vec<&str> {
        self.libraries.iter().map(|library| library.crate_name.as_str()).collect()
    }

    /// Lists every feature of every library as `PACKAGE/FEATURE`.
    pub(super) fn features(&self) -> Vec<String> {
        let features = self.libraries.iter().flat_map(|library| {
            library.features.iter().map(|feature| format!("{}/{feature}", library.package))
        });
        features.collect()
    }

    /// Builds the rustdoc JSON of each library in the folder `target`, with `features` turned on.
    pub(super) fn rustdoc(&self, features: &[String], target: &Path) -> Result<Vec<Value>> {
        let mut doc = project::cargo();
        doc.args(["doc", "--locked", "--lib", "--no-deps", "--features", &features.join(",")]);
        doc.args(self.libraries.iter().map(|library| format!("--package={}", library.package)));
        doc.arg("--manifest-path").arg(self.root.join("Cargo.toml"));
        doc.arg("--target-dir").arg(target);
        // A stable toolchain writes JSON only when it is told to allow unstable options.
        doc.env("RUSTC_BOOTSTRAP", "1").env("RUSTDOCFLAGS", RUSTDOC_FLAGS);
        ensure!(doc.status()?.success(), "cannot document {}", self.root.display());

        let read = |name: &str| -> Result<Value> {
            let path = target.join(format!("doc/{name}.json"));
            let bytes =
                fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
            Ok(serde_json::from_slice(&bytes)?)
        };
        self.crate_names().into_iter().map(read).collect()
    }
}
