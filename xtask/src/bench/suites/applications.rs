//! Large sparse problems from applications, with default options, beside SciPy's sparse LU.

use anyhow::Result;
use workloads::Application::{self, *};

use crate::bench::decimal_case::{DecimalCase, Outcome, USUAL_LIMIT};
use crate::bench::report::{Report, Table};
use crate::bench::sweep::Sweep;
use crate::workload::SEED;

/// A kind of problem with the side of its grid, and the side under `--quick`.
type Input = (Application, usize, usize);

const SYSTEMS: [Input; 15] = [
    (Helmholtz, 316, 24),
    (Convection, 316, 24),
    (Stokes, 183, 14),
    (Inclusions, 100, 12),
    (Inclusions, 316, 24),
    (Hitting, 100, 12),
    (Hitting, 316, 24),
    (Balance, 100, 12),
    (Balance, 316, 24),
    (Plate, 316, 24),
    (Helmholtz3d, 30, 8),
    (Graded, 316, 24),
    (Circuit, 316, 24),
    (Resonance, 316, 24),
    (Shuffled, 316, 24),
];
const CHAIN: Input = (Chain, 316, 24);
/// SciPy is not run on this one.
const LONG_CHAIN: Input = (Chain, 1000, 40);
const LONG_CHAIN_LIMIT: f64 = 240.0;
const SCALARS: Input = (Helmholtz, 100, 8);

const SYSTEMS_CAPTION: &str = "`solve` with default options, to 17 guaranteed digits, beside the \
    call of SciPy's `spsolve`. The number after a name is the side of the grid. SciPy's memory is \
    the peak of its process beyond the imports. Its correct digits, of at most 15, are those of \
    its worst and its median entry, exact zeros aside. They refer to the decimals in the file, \
    which linspace takes exactly and SciPy rounds to `f64`:";
const CHAINS_CAPTION: &str =
    "`stationary`, beside `spsolve` on the balance equations with one replaced by a row of ones:";
const SCALARS_CAPTION: &str = "The condition number and the logarithm of the determinant, beside \
    `splu` and two calls of `svds` with `tol=1e-2`. SciPy's determinant needs only `splu`:";

pub(super) fn run(sweep: &Sweep) -> Result<Report> {
    let [mut systems, mut chains, mut scalars] = <[Table; 3]>::default();
    for input in SYSTEMS {
        if let Some(case) = generate(sweep, input, USUAL_LIMIT)? {
            add_solution(&mut systems, &case, &case.linspace("solve")?, &case.scipy("solve")?);
        }
    }
    if let Some(case) = generate(sweep, CHAIN, USUAL_LIMIT)? {
        add_solution(&mut chains, &case, &case.linspace("stationary")?, &case.scipy("stationary")?);
    }
    if let Some(case) = generate(sweep, LONG_CHAIN, LONG_CHAIN_LIMIT)? {
        add_solution(&mut chains, &case, &case.linspace("stationary")?, &Outcome::NOT_RUN);
    }
    if let Some(case) = generate(sweep, SCALARS, USUAL_LIMIT)? {
        add_scalars(&mut scalars, &case)?;
    }

    let mut report = Report::default();
    report.table(SYSTEMS_CAPTION, &systems);
    report.table(CHAINS_CAPTION, &chains);
    report.table(SCALARS_CAPTION, &scalars);
    Ok(report)
}

fn generate<'a>(sweep: &'a Sweep, input: Input, limit: f64) -> Result<Option<DecimalCase<'a>>> {
    let (kind, full, quick) = input;
    let side = sweep.choose(full, quick);
    DecimalCase::new(sweep, format!("{} {side}", kind.name()), limit, || kind.generate(side, SEED))
}

fn add_solution(table: &mut Table, case: &DecimalCase, ours: &Outcome, scipy: &Outcome) {
    table.row(&case.name).cell("n", case.n);
    table.cell("linspace", ours.timing.with_solver()).cell("SciPy", &scipy.timing);
    table.cell("Time / SciPy's", ours.timing.over(&scipy.timing));
    table.cell("Memory / SciPy's", ours.timing.memory_over(&scipy.timing));
    table.optional_cell("SciPy's digits", scipy.accuracy(ours));
}

fn add_scalars(table: &mut Table, case: &DecimalCase) -> Result<()> {
    let condition = case.scipy("condition")?;
    let logarithm = case.scipy("log-det")?;
    let one_line = |outcome: &Outcome| outcome.printed.trim().replace(['\n', '\t'], " ");
    for (words, scipy) in [
        ("svd --condition --digits 2", &condition),
        ("svd --condition", &condition),
        ("det --log", &logarithm),
    ] {
        let ours = case.linspace(words)?;
        table.row(format!("{}, `{words}`", case.name));
        table.cell("linspace", ours.timing.with_solver()).cell("SciPy", &scipy.timing);
        table.cell("Time / SciPy's", ours.timing.over(&scipy.timing));
        table.cell("Time / `splu` with `svds`", ours.timing.over(&condition.timing));
        table.cell("Answer", one_line(&ours)).cell("SciPy's answer", one_line(scipy));
    }
    Ok(())
}
