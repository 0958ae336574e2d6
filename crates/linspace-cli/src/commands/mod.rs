//! The commands, one to a file.

mod check;
mod completions;
mod convert;
mod det;
mod eig;
mod info;
mod inverse;
mod lp;
mod lstsq;
mod nullspace;
mod poly;
mod polynomial;
mod rank;
mod regress;
mod rref;
mod smith;
mod solve;
mod stationary;
mod svd;

use linspace::Report;

use crate::console;
use crate::failure::Failure;
use crate::options::Common;
use crate::output::Output;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Solve A x = b and print x, one entry a line
    #[command(after_help = examples(&[
        "solve A.mtx b.mtx --digits 30",
        "solve A.mtx --exact --entries 1,3-4 -o x.mtx",
    ]))]
    Solve(solve::Solve),
    /// Count the correct digits in each entry of a given solution x of A x = b
    #[command(after_help = examples(&["check A.mtx b.mtx guess.mtx --digits 30"]))]
    Check(check::Check),
    /// Print the determinant of A: exactly, to some digits, or as a logarithm
    #[command(after_help = examples(&[
        "det A.mtx",
        "det A.mtx --log --digits 6",
        "det A.mtx --modulus 65521",
        "det A.mtx --checkpoint det.ckpt",
    ]))]
    Det(det::Det),
    /// Print the inverse of A, one row a line
    #[command(after_help = examples(&[
        "inverse A.mtx --exact",
        "inverse A.mtx --rows 1-2 -o rows.mtx",
    ]))]
    Inverse(inverse::Inverse),
    /// Print the rank of A
    #[command(after_help = examples(&["rank A.mtx --modulus 2"]))]
    Rank(rank::Rank),
    /// Print a basis of the nullspace of A in integers, one vector a line
    #[command(after_help = examples(&["nullspace A.mtx --count 1", "nullspace A.mtx --transpose"]))]
    Nullspace(nullspace::Nullspace),
    /// Print the reduced row echelon form of A, one row a line
    #[command(after_help = examples(&["rref A.mtx", "rref A.mtx --modulus 7 --pivots"]))]
    Rref(rref::Rref),
    /// Print the Smith normal form of A: each invariant factor and its multiplicity
    #[command(after_help = examples(&["smith A.mtx"]))]
    Smith(smith::Smith),
    /// Print the minimal polynomial of A, constant term first
    #[command(after_help = examples(&["minpoly A.mtx"]))]
    Minpoly(polynomial::Polynomial),
    /// Print the characteristic polynomial of A, constant term first
    #[command(after_help = examples(&["charpoly A.mtx --modulus 65521"]))]
    Charpoly(polynomial::Polynomial),
    /// Work on polynomials: gcd, lcm, resultant, Padé approximant, shortest recurrence
    #[command(after_help = examples(&["poly gcd f.txt g.txt", "poly pade exp.txt 4 4"]))]
    Poly(poly::Poly),
    /// Print the eigenvalues of a symmetric A, ascending
    #[command(after_help = examples(&["eig A.mtx --eps 1e-40 --vectors v.mtx", "eig A.mtx --mass M.mtx --lowest 10"]))]
    Eig(eig::Eig),
    /// Print the singular values of A, descending
    #[command(after_help = examples(&["svd A.mtx", "svd A.mtx --highest 5", "svd A.mtx --condition"]))]
    Svd(svd::Svd),
    /// Print the x that minimises ‖A x − b‖, one entry a line
    #[command(after_help = examples(&["lstsq A.mtx b.mtx --exact"]))]
    Lstsq(lstsq::Lstsq),
    /// Fit a linear model to the columns of a table
    #[command(after_help = examples(&["regress data.csv --response y --predictors x --degree 2"]))]
    Regress(regress::Regress),
    /// Solve the linear program in an MPS or CPLEX LP file
    #[command(after_help = examples(&["lp model.mps --exact --duals"]))]
    Lp(lp::Lp),
    /// Print the stationary distribution of a Markov chain, one state a line
    #[command(after_help = examples(&["stationary Q.mtx", "stationary Q.mtx --entries 1-2"]))]
    Stationary(stationary::Stationary),
    /// Describe A, and predict the time and memory of each route
    #[command(after_help = examples(&["info A.mtx --plot pattern.svg"]))]
    Info(info::Info),
    /// Write A as Matrix Market or SMS, without losing a digit
    #[command(after_help = examples(&["convert data.csv data.mtx", "convert A.mtx --to sms"]))]
    Convert(convert::Convert),
    /// Print a script that makes a shell complete commands and options
    #[command(after_help = examples(&["completions bash -o linspace.bash"]))]
    Completions(completions::Completions),
}

/// The end of a command's help. The tests run each of these lines.
fn examples(lines: &[&str]) -> String {
    lines.iter().fold("Examples:".into(), |text, line| format!("{text}\n  linspace {line}"))
}

impl Command {
    /// Whether it can be saved, and shared among processes.
    fn is_long_run(&self) -> bool {
        match self {
            Self::Solve(solve) => solve.is_long_run(),
            Self::Det(det) => det.is_long_run(),
            Self::Rank(rank) => rank.modulus.prime.is_some(),
            Self::Nullspace(nullspace) => nullspace.modulus.prime.is_some(),
            _ => false,
        }
    }

    pub(crate) fn run(&self, common: &Common) -> Result<Option<Report>, Failure> {
        let path = match self {
            Self::Convert(convert) => convert.target(common)?,
            _ => common.output.as_deref(),
        };
        if !self.is_long_run() {
            common.long_run.refuse("this command")?;
        }
        let has_no_matrix =
            matches!(self, Self::Poly(_) | Self::Regress(_) | Self::Lp(_) | Self::Completions(_));
        if common.transpose && has_no_matrix {
            return Err(Failure::bad_input(
                "this command has no matrix for --transpose to apply to",
            ));
        }
        common.long_run.check_apart_from(path)?;
        // First, so that no work is lost to a mistyped path.
        let output = Output::open(path, common.json)?;
        common.start_threads()?;
        if common.shows_progress() {
            console::watch();
        }
        match self {
            Self::Solve(solve) => solve.run(common, output).map(Some),
            Self::Check(check) => check.run(common, output).map(Some),
            Self::Det(det) => det.run(common, output).map(Some),
            Self::Inverse(inverse) => inverse.run(common, output).map(Some),
            Self::Rref(rref) => rref.run(common, output).map(Some),
            Self::Smith(smith) => smith.run(common, output).map(Some),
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
            Self::Stationary(stationary) => stationary.run(common, output).map(Some),
            Self::Info(info) => info.run(common, output).map(|()| None),
            Self::Convert(convert) => convert.run(common, output).map(|()| None),
            Self::Completions(completions) => completions.run(output).map(|()| None),
        }
    }
}
