//! `linspace solve A [b]`: the solution, some solution, or which of its entries are not zero.

use std::path::PathBuf;

use clap::ArgGroup;
use linspace::files::Field;
use linspace::modular::{self, Solved};
use linspace::{Answer, Certainty, Error, Prime, Report, Transposable, systems};

use crate::failure::Failure;
use crate::input::Input;
use crate::modulus::Modulus;
use crate::options::Common;
use crate::output::{Layout, Output};
use crate::structured::{AsOperator, Operand};
use crate::system::{System, SystemArgs};

#[derive(clap::Args)]
// A residue has no digits to choose. It is exact, so `--exact` may be given.
#[command(group(ArgGroup::new("rounding").args(["digits", "modulus"])))]
pub(crate) struct Solve {
    #[command(flatten)]
    system: SystemArgs,
    /// Print 1 for each entry that is not zero and 0 for each that is, which is much faster
    #[arg(long, conflicts_with_all = ["digits", "exact", "any", "modulus"])]
    support: bool,
    /// Print some solution of a system of any shape and rank
    #[arg(long)]
    any: bool,
    /// If there is no solution, write to FILE a vector u with uᵀA = 0 and uᵀb ≠ 0
    #[arg(long, value_name = "FILE", requires = "any")]
    proof: Option<PathBuf>,
    #[command(flatten)]
    modulus: Modulus,
}

impl Solve {
    pub(super) fn is_long_run(&self) -> bool {
        self.modulus.prime.is_some() || !(self.any || self.support)
    }

    pub(super) fn run(&self, common: &Common, output: Output) -> Result<Report, Failure> {
        let proof =
            self.proof.as_deref().map(|path| Output::open(Some(path), false)).transpose()?;
        let a = self.system.matrix(common)?;
        let failure = |error| explain(&a.name, &error);
        if !self.any {
            a.order().map_err(failure)?;
        }
        let system = self.system.complete(&a, common)?;
        if let Some(prime) = self.modulus.prime {
            if self.any && system.b.columns() > 1 {
                common.long_run.refuse("--any with several right-hand sides")?;
            }
            return self.modulo(prime, &a, &system, (output, proof));
        }
        if self.support {
            let answer = systems::support(a.matrix.operator(), &system.b, &system.options)
                .map_err(failure)?;
            let entry = |k, column| u8::from(answer.value[(k, column)]);
            return output.write_all(integers("support", &system), answer.report, entry);
        }
        let failure = |error| {
            let sufficient = Failure::of_sufficient_budget(&error, common.method);
            sufficient.filter(|_| !self.any).unwrap_or_else(|| failure(error))
        };
        let mut is_inconsistent = false;
        let written = system.write(output, failure, |b, options, sink| match self.any {
            true => systems::solve_any_into(a.matrix.operator(), b, options, sink)
                .inspect_err(|error| is_inconsistent = matches!(error, Error::Inconsistent(_))),
            false => systems::solve_into(a.matrix.operator(), b, options, sink),
        });
        if let Some(file) = proof.filter(|_| is_inconsistent) {
            let answer = systems::inconsistency(&*a.matrix.stored()?, &system.b, &system.options)?;
            file.write_column(
                "proof",
                Field::Integer,
                &answer.value.unwrap_or_default(),
                answer.report,
            )?;
        }
        written
    }

    fn modulo(
        &self,
        prime: Prime,
        a: &Input<Operand>,
        system: &System,
        (output, proof): (Output, Option<Output>),
    ) -> Result<Report, Failure> {
        let (mut columns, mut total) = (Vec::new(), None::<Report>);
        if !self.any && system.b.columns() > 1 {
            let keep = |x: &[u64]| {
                columns.push(x.to_vec());
                Ok(())
            };
            let solved =
                modular::solve_into(a.matrix.operator(), &system.b, prime, &system.options, keep);
            total = Some(solved.map_err(|error| explain(&a.name, &error))?);
        }
        for column in columns.len()..system.b.columns() {
            let Answer { value, mut report, .. } = self
                .column(a.matrix.operator(), prime, system, column)
                .map_err(|error| explain(&a.name, &error))?;
            match value {
                Solved::Solution(x) => columns.push(x),
                Solved::Inconsistent(u) => {
                    proof
                        .map(|file| file.write_column("proof", Field::Integer, &u, report))
                        .transpose()?;
                    return Err(explain(&a.name, &Error::Inconsistent(Certainty::Proven)));
                }
            }
            if let Some(earlier) = total {
                (report.elapsed, report.memory) =
                    (report.elapsed + earlier.elapsed, report.memory.max(earlier.memory));
                report.saving = report.saving.map(|own| own + earlier.saving.unwrap_or_default());
            }
            total = Some(report);
        }
        let report = total.ok_or(Failure::bad_input("the right-hand side has no columns"))?;
        let row = |k: usize| system.chosen.as_ref().map_or(k, |chosen| chosen[k]);
        output.write_all(integers("solution", system), report, |k, column| columns[column][row(k)])
    }

    fn column(
        &self,
        a: &dyn Transposable,
        prime: Prime,
        system: &System,
        column: usize,
    ) -> Result<Answer<Solved>, Error> {
        let no_residue =
            || Error::Invalid(format!("{prime} divides a denominator of the right-hand side"));
        let b = system.b.column_mod(column, prime).ok_or_else(no_residue)?;
        if self.any {
            return modular::solve_any(a, &b, prime, &system.options);
        }
        modular::solve(a, &b, prime, &system.options)
            .map(|x| x.report.with(Solved::Solution(x.value)))
    }
}

fn integers<'a>(name: &'static str, system: &'a System) -> Layout<'a> {
    Layout { name, field: Field::Integer, shape: system.shape() }
}

fn explain(name: &str, error: &Error) -> Failure {
    let failure = Failure::of_matrix(name, error);
    match error {
        Error::Singular(_) | Error::NotSquare { .. } => {
            failure.advise("--any gives some solution, if there is one")
        }
        Error::Inconsistent(_) => {
            failure.advise("--proof FILE shows why, and `linspace lstsq` gives the nearest")
        }
        _ => failure,
    }
}
