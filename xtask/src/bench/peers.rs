//! The other solvers, and their drivers in `benches/peers`, built when first needed.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::{process, project};

/// A solver with its settings: one task of one driver.
#[derive(Clone, Copy)]
pub(super) struct Peer {
    pub(super) name: &'static str,
    pub(super) driver: Driver,
    pub(super) task: &'static str,
    /// The digits to which its answers are held. `None` is exact.
    pub(super) digits: Option<usize>,
}

impl Peer {
    pub(super) const FLINT: Self = Self::exact("FLINT", Driver::Flint, "solve");
    pub(super) const FLINT_DET: Self = Self::exact("FLINT", Driver::Flint, "det");
    pub(super) const LINBOX_DENSE: Self =
        Self::exact("LinBox dense", Driver::Linbox, "solve-dense");
    pub(super) const LINBOX_SPARSE: Self =
        Self::exact("LinBox sparse", Driver::Linbox, "solve-sparse");
    pub(super) const LINBOX_DET: Self = Self::exact("LinBox Wiedemann", Driver::Linbox, "det");
    pub(super) const IML: Self = Self::exact("IML", Driver::Iml, "solve");
    pub(super) const SLIP_LU: Self = Self::exact("SLIP_LU", Driver::SlipLu, "solve");
    /// A residual of 1e-12 and a condition number up to 1e6 leave six digits.
    pub(super) const SCIPY_CG: Self =
        Self { digits: Some(6), ..Self::exact("SciPy CG", Driver::Scipy, "solve") };

    const fn exact(name: &'static str, driver: Driver, task: &'static str) -> Self {
        Self { name, driver, task, digits: None }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Driver {
    Flint,
    FlintModular,
    M4ri,
    Linbox,
    Iml,
    SlipLu,
    Scipy,
    ScipyLu,
    Numpy,
    Roofline,
}

impl Driver {
    fn source(self) -> PathBuf {
        project::root().join("benches/peers").join(self.file_name())
    }

    fn file_name(self) -> &'static str {
        match self {
            Self::Flint => "flint_dense.py",
            Self::FlintModular => "flint_modular.py",
            Self::M4ri => "m4ri.c",
            Self::Linbox => "linbox.cpp",
            Self::Iml => "iml.cpp",
            Self::SlipLu => "slip_lu.cpp",
            Self::Scipy => "scipy_cg.py",
            Self::ScipyLu => "scipy_lu.py",
            Self::Numpy => "numpy_dense.py",
            Self::Roofline => "roofline.c",
        }
    }

    /// The compiler and its flags. `None` for a script.
    fn recipe(self) -> Result<Option<(&'static str, String)>> {
        // IML may be packaged against a slower BLAS. The first library loaded supplies the symbols.
        let cpp =
            |flags: String| ("c++", format!("-std=c++17 -Wl,--no-as-needed {flags} -lgmpxx -lgmp"));
        let query =
            |program, arguments: &[&str]| process::output(Command::new(program).args(arguments));
        Ok(Some(match self {
            Self::Flint | Self::FlintModular | Self::Scipy | Self::ScipyLu | Self::Numpy => {
                return Ok(None);
            }
            Self::M4ri => {
                let version = query("pkg-config", &["--modversion", "m4ri"])?;
                ("cc", format!("-DPACKAGE_VERSION={:?} -lm4ri", version.trim()))
            }
            Self::Linbox => cpp(format!(
                "-lopenblas {}",
                query("pkg-config", &["--cflags", "--libs", "linbox"])?
            )),
            Self::Iml => {
                let version =
                    query("dpkg-query", &["-W", "-f=${source:Upstream-Version}", "libiml-dev"]);
                let define = version.map(|version| format!("-DPACKAGE_VERSION={version:?}"));
                cpp(format!("{} -lopenblas -liml", define.unwrap_or_default()))
            }
            Self::SlipLu => cpp("-lsliplu".into()),
            Self::Roofline => {
                let width = if has_avx512() { "-mprefer-vector-width=512" } else { "" };
                ("cc", format!("-ffp-contract=fast {width}"))
            }
        }))
    }
}

/// The drivers asked for so far, each with its version, or `None` if it is not installed.
pub(super) struct Drivers {
    directory: PathBuf,
    prepared: RefCell<BTreeMap<Driver, Option<String>>>,
}

impl Drivers {
    pub(super) fn new(directory: PathBuf) -> Self {
        Self { directory, prepared: RefCell::default() }
    }

    /// The command that starts a driver. If that cannot be had, prints a hint the first time.
    pub(super) fn command(&self, driver: Driver) -> Option<Command> {
        let mut prepared = self.prepared.borrow_mut();
        let version = prepared.entry(driver).or_insert_with(|| {
            let hint = |error: &anyhow::Error| {
                eprintln!("skipping {}: {error:#}", driver.file_name());
                eprintln!("hint: benches/peers/install.sh installs the peers");
            };
            self.prepare(driver).inspect_err(hint).ok()
        });
        version.is_some().then(|| self.launcher(driver))
    }

    pub(super) fn versions(&self) -> Vec<String> {
        let describe = |(driver, version): (&Driver, &Option<String>)| {
            version
                .clone()
                .unwrap_or_else(|| format!("`{}` skipped, not installed", driver.file_name()))
        };
        self.prepared.borrow().iter().map(describe).collect()
    }

    fn prepare(&self, driver: Driver) -> Result<String> {
        let (source, binary) = (driver.source(), self.binary(driver));
        if let Some((compiler, flags)) = driver.recipe()?
            && !is_newer(&binary, &[&source, &source.with_file_name("driver.hpp")])
        {
            eprintln!("building {}", driver.file_name());
            let mut command = Command::new(compiler);
            command.args(["-O3", "-DNDEBUG", "-march=native", "-o"]).arg(&binary).arg(&source);
            process::output(command.args(flags.split_whitespace())).context("it does not build")?;
        }
        process::output(self.launcher(driver).arg("version"))
    }

    fn binary(&self, driver: Driver) -> PathBuf {
        self.directory.join(driver.file_name()).with_extension("")
    }

    fn launcher(&self, driver: Driver) -> Command {
        let is_script = driver.file_name().ends_with(".py");
        let mut command =
            Command::new(if is_script { "python3".into() } else { self.binary(driver) });
        // Inherited settings could hold OpenBLAS to slow kernels. The copy inside NumPy finds the
        // best by itself; a distribution's may be too old to know the processor.
        command.env_remove("OPENBLAS_CORETYPE").env_remove("OPENBLAS_L2_SIZE");
        if is_script {
            command.arg("-B").arg(driver.source());
        } else if has_avx512() {
            command.env("OPENBLAS_CORETYPE", "SkylakeX");
        }
        command
    }
}

pub(super) fn has_avx512() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx512vl");
    #[cfg(not(target_arch = "x86_64"))]
    false
}

fn is_newer(product: &Path, sources: &[&Path]) -> bool {
    let modified = |path: &Path| fs::metadata(path).and_then(|file| file.modified()).ok();
    sources.iter().all(|source| modified(product) > modified(source))
}
