//! `linspace poly`: problems on polynomials, each a file with one coefficient a line, constant term
//! first.

use std::path::PathBuf;

use linspace::polynomials::{self, Polynomial};
use linspace::{Answer, BigInt, BigRational, Report};

use crate::console;
use crate::failure::Failure;
use crate::options::Common;
use crate::output::{Layout, Output, Shape, field_of};
use crate::structured::{check_streams, read_vector};

#[derive(clap::Args)]
pub(crate) struct Poly {
    #[command(subcommand)]
    problem: Problem,
}

#[derive(clap::Subcommand)]
enum Problem {
    /// Print the greatest common divisor: over Z if all coefficients are integers, or else monic
    Gcd(Divisibility),
    /// Print the least common multiple: over Z if all coefficients are integers, or else monic
    Lcm(Divisibility),
    /// Print the resultant
    Resultant(Pair),
    /// Print the [M/N] Padé approximant in lowest terms: numerator and denominator side by side
    Pade {
        /// The file of at least M + N + 1 coefficients of the series, or - for standard input
        series: PathBuf,
        /// The most that the degree of the numerator may be
        m: usize,
        /// The same for the denominator
        n: usize,
    },
    /// Print the monic characteristic polynomial of the shortest linear recurrence of a sequence
    Recurrence {
        /// The file of its terms, one a line, or - for standard input
        sequence: PathBuf,
    },
}

#[derive(clap::Args)]
struct Pair {
    /// The file of a polynomial, one coefficient a line and constant term first, or -
    f: PathBuf,
    /// The file of another
    g: PathBuf,
}

#[derive(clap::Args)]
struct Divisibility {
    #[command(flatten)]
    pair: Pair,
    /// Work over Q even if the coefficients are integers
    #[arg(long)]
    monic: bool,
}

impl Pair {
    fn read(&self) -> Result<[Polynomial; 2], Failure> {
        check_streams([&*self.f, &*self.g])?;
        Ok([Polynomial::new(read_vector(&self.f)?)?, Polynomial::new(read_vector(&self.g)?)?])
    }
}

impl Poly {
    pub(super) fn run(&self, common: &Common, output: Output) -> Result<Report, Failure> {
        match &self.problem {
            Problem::Gcd(args) | Problem::Lcm(args) => {
                let is_gcd = matches!(self.problem, Problem::Gcd(_));
                let find = if is_gcd { polynomials::gcd } else { polynomials::lcm };
                let [f, g] = args.pair.read()?;
                let Answer { value, report, .. } = find(&f, &g, &common.options())?;
                write(output, &[if args.monic { value.monic() } else { value }], report)
            }
            Problem::Resultant(pair) => {
                let [f, g] = pair.read()?;
                let answer = polynomials::resultant(&f, &g, &common.options())?;
                output.write_one(
                    "resultant",
                    field_of([&answer.value]),
                    &answer.value,
                    answer.report,
                )
            }
            &Problem::Pade { ref series, m, n } => {
                let Answer { value, report, .. } =
                    polynomials::pade(read_vector(series)?, (m, n), &common.options())?;
                if value.matching_terms <= m + n {
                    note(format_args!(
                        "the table is degenerate here: the fraction has only the first {} of the \
                         {} terms",
                        value.matching_terms,
                        m + n + 1
                    ));
                }
                write(output, &[value.numerator, value.denominator], report)
            }
            Problem::Recurrence { sequence } => {
                let terms = read_vector(sequence)?;
                let answer = polynomials::shortest_recurrence(&terms, &common.options())?;
                if let Some(order) = answer.value.degree().filter(|order| 2 * order > terms.len()) {
                    note(format_args!(
                        "this is one of many: it takes {} terms to fix a recurrence of order \
                         {order}",
                        2 * order
                    ));
                }
                write(output, &[answer.value], answer.report)
            }
        }
    }
}

fn note(text: std::fmt::Arguments<'_>) {
    console::end_progress();
    console::say(format_args!("note: {text}"));
}

/// Each polynomial as a column, with zeros up to the length of the longest. Zero itself has one.
fn write(output: Output, polynomials: &[Polynomial], report: Report) -> Result<Report, Failure> {
    let (zero, columns) = (BigRational::from_integer(BigInt::ZERO), polynomials.len());
    let rows = polynomials.iter().map(|p| p.coefficients().len()).fold(1, usize::max);
    let field = field_of(polynomials.iter().flat_map(Polynomial::coefficients));
    let shape = Shape::Matrix { rows, columns, chosen: None };
    output.write_all(Layout { name: "coefficients", field, shape }, report, |row, column| {
        polynomials[column].coefficients().get(row).unwrap_or(&zero)
    })
}
