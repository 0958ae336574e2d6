//! The commands, one to a file.

mod det;
mod eig;
mod info;
mod lp;
mod lstsq;
mod nullspace;
mod poly;
mod polynomial;
mod rank;
mod regress;
mod solve;
mod svd;

use matvec_core::Report;

use crate::failure::Failure;
use crate::options::Common;
use crate::output::Output;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Solve A x = b and print x, one entry a line
    Solve(solve::Solve),
    /// Print the exact determinant of A
    Det(det::Det),
    /// Print the rank of A
    Rank(rank::Rank),
    /// Print a basis of the nullspace of A in integers, one vector a line
    Nullspace(nullspace::Nullspace),
    /// Print the minimal polynomial of A, constant term first
    Minpoly(polynomial::Polynomial),
    /// Print the characteristic polynomial of A, constant term first
    Charpoly(polynomial::Polynomial),
    /// Work on polynomials: gcd, lcm, resultant, Padé approximant, shortest recurrence
    Poly(poly::Poly),
    /// Print the eigenvalues of a symmetric A, ascending
    Eig(eig::Eig),
    /// Print the singular values of A, descending
    Svd(svd::Svd),
    /// Print the x that minimises ‖A x − b‖, one entry a line
    Lstsq(lstsq::Lstsq),
    /// Fit a linear model to the columns of a table
    Regress(regress::Regress),
    /// Solve the linear program in an MPS file
    Lp(lp::Lp),
    /// Describe A, and predict the time and memory of each route
    Info(info::Info),
}

impl Command {
    pub(crate) fn run(&self, common: &Common) -> Result<Option<Report>, Failure> {
        // First, so that no work is lost to a mistyped path.
        let output = Output::open(common.output.as_deref(), common.json)?;
        common.start_threads()?;
        match self {
            Self::Solve(solve) => solve.run(common, output).map(Some),
            Self::Det(det) => det.run(common, output).map(Some),
            Self::Rank(rank) => rank.run(common, output).map(Some),
            Self::Nullspace(nullspace) => nullspace.run(common, output).map(Some),
            Self::Minpoly(polynomial) => polynomial.run(true, common, output).map(Some),
            Self::Charpoly(polynomial) => polynomial.run(false, common, output).map(Some),
            Self::Poly(poly) => poly.run(common, output).map(Some),
            Self::Eig(eig) => eig.run(common, output).map(Some),
            Self::Svd(svd) => svd.run(common, output).map(Some),
            Self::Lstsq(lstsq) => lstsq.run(common, output).map(Some),
            Self::Regress(regress) => regress.run(common, output).map(Some),
            Self::Lp(lp) => lp.run(common, output).map(Some),
            Self::Info(info) => info.run(common, output).map(|()| None),
        }
    }
}
