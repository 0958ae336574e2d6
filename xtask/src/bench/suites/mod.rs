//! The suites, one module each.

mod applications;
mod auto;
mod blocks;
mod conditioning;
mod contest;
mod elimination;
mod files;
mod growth;
mod kernel;
mod large;
mod lifting;
mod linear;
mod long;
mod lp;
mod python;
mod ranks;
mod read;
mod regress;
mod spectra;
mod structured;

use anyhow::Result;

use super::report::Report;
use super::sweep::Sweep;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub(super) enum Suite {
    /// The sparse product beside a C kernel
    Kernel,
    /// The Wiedemann route in linear space beside each peer, and on two threads beside one
    Linear,
    /// Default options on generated systems, beside the fastest peer and every forced route
    Auto,
    /// The same on the public matrices of --data
    Files,
    /// A grid of a million points, a black box, and one entry of Trefethen's system of order 20000
    Large,
    /// Large sparse problems from applications, beside SciPy's sparse LU
    Applications,
    /// Condition numbers from 1e2 to 1e300: the time, and the digits that SciPy gets right
    Conditioning,
    /// Regression on NIST's files in --data and on a tall table, beside NumPy and nalgebra
    Regress,
    /// The linear programs of --data and generated ones, beside SoPlex and QSopt_ex
    Lp,
    /// Eigenvalues beside Arb and LAPACK, and on the matrices of --data
    Spectra,
    /// Work modulo one prime, and the ranks of matrices of --data, beside LinBox
    Ranks,
    /// Boundary matrices beside SpaSM, and dense ones modulo a prime beside FLINT and M4RI
    Elimination,
    /// Reading ten million entries, beside SciPy's mmread
    Read,
    /// Toeplitz and Hilbert systems beside FLINT, and the growth of the time up to order 50000
    Structured,
    /// Block projections beside FLINT, time against memory, and Smith forms
    Blocks,
    /// Exact sparse and dense solves, and long entries, beside FLINT and --baseline
    Lifting,
    /// The cost of checkpoints, and two MPI ranks beside two threads
    Long,
    /// Converting a matrix from NumPy or SciPy beside reading its file, and a tiny call from Python
    Python,
    /// Every command on easy matrices of up to a million rows; fails on a time or memory that
    /// outgrows the input and the output
    Growth,
}

impl Suite {
    pub(super) fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    pub(super) fn needs_data(self) -> bool {
        matches!(
            self,
            Self::Files | Self::Regress | Self::Lp | Self::Spectra | Self::Ranks | Self::Lifting
        )
    }

    pub(super) fn run(self, sweep: &Sweep) -> Result<Report> {
        match self {
            Self::Kernel => kernel::run(sweep),
            Self::Linear => linear::run(sweep),
            Self::Auto => auto::run(sweep),
            Self::Files => files::run(sweep),
            Self::Large => large::run(sweep),
            Self::Applications => applications::run(sweep),
            Self::Conditioning => conditioning::run(sweep),
            Self::Regress => regress::run(sweep),
            Self::Lp => lp::run(sweep),
            Self::Spectra => spectra::run(sweep),
            Self::Ranks => ranks::run(sweep),
            Self::Elimination => elimination::run(sweep),
            Self::Read => read::run(sweep),
            Self::Structured => structured::run(sweep),
            Self::Blocks => blocks::run(sweep),
            Self::Lifting => lifting::run(sweep),
            Self::Long => long::run(sweep),
            Self::Python => python::run(sweep),
            Self::Growth => growth::run(sweep),
        }
    }
}
