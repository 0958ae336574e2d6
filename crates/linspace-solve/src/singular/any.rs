//! Some solution of a system of any shape and rank, or a proof that it has none.

use std::io;

use ff_plan::field;
use ff_structured::engine::StructuredCopy;
use matvec_core::engine::{Context, MAX_ATTEMPTS, lcm};
use matvec_core::{
    Answer, BigInt, BigRational, Certainty, Error, Matrix, Operator, Options, Report,
};
use num_traits::Zero;

use super::Modular;
use super::explicit::Explicit;
use super::reduced::Reduced;
use crate::layout::Layout;
use crate::problem::Sink;
use crate::rhs::RightHandSides;
use crate::{Number, Solution, Solver};

/// A solution of A·x = b for each column of b, as accurate as one from [`solve`](crate::solve). It
/// is zero outside a basis of the columns of A, and the basis may depend on the route.
///
/// ```
/// use linspace_solve::{Matrix, Options, solve_any};
/// let (a, b) = (Matrix::from_rows([[0, 2], [0, 4]])?, Matrix::column([1, 2])?);
/// assert_eq!(solve_any(&a, &b, &Options::new().exact())?.value[1].to_string(), "1/2");
/// # Ok::<(), linspace_solve::Error>(())
/// ```
pub fn solve_any(
    a: &dyn Operator,
    b: &Matrix,
    options: &Options,
) -> Result<Answer<Solution>, Error> {
    solve_any_within(a, b, &Context::new(&options.clone().column_major(false))?)
}

/// Returns the same as [`solve_any`], within a run that has begun and takes its entries by rows.
pub fn solve_any_within(
    a: &dyn Operator,
    b: &Matrix,
    context: &Context,
) -> Result<Answer<Solution>, Error> {
    let mut entries = Vec::new();
    let report = run(a, b, context, &mut |_, _, entry| {
        entries.push(entry);
        Ok(())
    })?;
    let rows = Layout::new(a.shape().1, b.columns(), context.settings())?.rows;
    Ok(report.with(Solution::new(rows, b.columns(), entries)))
}

/// Like [`solve_any`], but passes each entry to `sink` with its row and column, and keeps none.
pub fn solve_any_into(
    a: &dyn Operator,
    b: &Matrix,
    options: &Options,
    mut sink: impl FnMut(usize, usize, Number) -> io::Result<()>,
) -> Result<Report, Error> {
    run(a, b, &Context::new(options)?, &mut sink)
}

fn run(
    a: &dyn Operator,
    b: &Matrix,
    context: &Context,
    sink: &mut Sink<'_>,
) -> Result<Report, Error> {
    let copy = context.reproducibly(|| true, |context| StructuredCopy::new(a, context))?;
    let given = Explicit::new(copy.operand(a), context)?;
    let a = given.operator();
    let (layout, mut modular) =
        (Layout::new(a.shape().1, b.columns(), context.settings())?, Modular::new(a, context));
    let bits = RightHandSides::new(a, b)?.bits();
    let (basis, _) = modular.basis()?;
    if given.is_stored() && a.shape() == (basis.columns.len(), basis.columns.len()) {
        drop(basis);
        let child = context.child(modular.room()).with_entries_of(context);
        return context.conclude(Solver::within(a, child)?.solve_into(b, sink)?.method);
    }
    if basis.columns.len() < a.shape().0 {
        check_consistent(&mut modular, b, bits)?;
    }
    let reduced = Reduced::new(given, basis, &modular)?;
    let place = |row: usize| reduced.columns.binary_search(&row).ok();
    let chosen = (0..layout.rows).filter_map(|k| place(layout.row(k)));
    let child = reduced.child(context, modular.room());
    let child = child.with(|options| options.entries(chosen).column_major(layout.column_major));

    // The zeros go between the entries of the reduced system.
    let mut positions = (0..layout.len()).map(|entry| layout.position(entry));
    let mut send = |mut entry: Option<Number>| {
        for (row, column) in positions.by_ref() {
            match place(row).and_then(|_| entry.take()) {
                Some(entry) => return sink(row, column, entry),
                None => sink(row, column, Number::ZERO)?,
            }
        }
        Ok(())
    };
    let right = reduced.right_hand_sides(b.columns(), &|i, column| b.get(i, column))?;
    let solved = Solver::within(&*reduced.operator, child)?
        .solve_into(&right, |_, _, entry| send(Some(entry)))?;
    send(None)?;
    context.conclude(solved.method)
}

/// A verdict modulo a prime is wrong only if the prime divides a fixed minor of [N c], where the
/// entries of c have so many `bits`. So enough primes in a row that agree settle each column.
fn check_consistent(modular: &mut Modular<'_>, b: &Matrix, bits: u64) -> Result<(), Error> {
    let log2_minor = modular.a.profile().log2_minors + bits as f64 + (b.rows() as f64 + 1.0).log2();
    let log2_allowed = modular.context.take_failure_share();
    // A run of wrong verdicts may start at any attempt for any column.
    let log2_runs = ((MAX_ATTEMPTS * b.columns().max(1)) as f64).log2();
    let mut worst = f64::NEG_INFINITY;
    'columns: for column in 0..b.columns() {
        let mut verdicts = Vec::new();
        while verdicts.len() < MAX_ATTEMPTS {
            let prime = modular.prime(b.denominators())?;
            let residues = b.column_mod(column, prime).unwrap_or_default();
            let is_consistent =
                field::is_consistent_within(modular.a, &residues, prime, &modular.child())?;
            verdicts.push(is_consistent);
            let run =
                verdicts.iter().rev().take_while(|&&verdict| verdict == is_consistent).count();
            let log2_failure = modular.primes.log2_chance_all_divide(run, log2_minor) + log2_runs;
            if let Some(certainty) =
                Certainty::from_log2_failure(log2_failure).filter(|_| log2_failure <= log2_allowed)
            {
                if !is_consistent {
                    modular.context.add_failure(log2_failure);
                    return Err(Error::Inconsistent(certainty));
                }
                worst = worst.max(log2_failure);
                continue 'columns;
            }
        }
        return Err(Error::Unlucky("the test of consistency"));
    }
    modular.context.add_failure(worst);
    Ok(())
}

/// A proof that A·x = b has no solution: integers u with uᵀA = 0 and uᵀb ≠ 0 for some column of b,
/// checked exactly. There is none if the system is consistent. A transposed copy of A must fit the
/// budget.
pub fn inconsistency(
    a: &Matrix,
    b: &Matrix,
    options: &Options,
) -> Result<Answer<Option<Vec<BigInt>>>, Error> {
    let context = &Context::new(options)?;
    let (modular, bits) =
        (Modular::new(a, context), RightHandSides::new(a, b)?.bits() + a.profile().entry_bits);
    let (m, n, bytes) =
        (a.rows(), a.columns(), (a.nonzeros() + 2 * a.rows()) * (256 + bits as usize));
    let refusal = || context.refusal(2 * bytes, modular.room());
    let _copy = context.hold_copy(bytes, modular.room()).ok_or_else(refusal)?;
    let last = Matrix::from_triplets(n + 1, 1, [(n, 0, 1)])?;
    for column in 0..b.columns() {
        // Aᵀ·u = 0 and bᵀu = 1.
        let entries = |i| {
            a.numerators().pattern(i).map(move |j| (j, i, a.get(i, j))).chain([(
                n,
                i,
                b.get(i, column),
            )])
        };
        let transposed = Matrix::from_triplets(n + 1, m, (0..m).flat_map(entries))?;
        let Answer { value, report, .. } =
            match solve_any_within(&transposed, &last, &modular.child().with(Options::exact)) {
                Err(Error::Inconsistent(_)) => continue,
                answer => answer?,
            };
        let fractions = Vec::from_iter(value.iter().map(Number::to_rational));
        let common = fractions.iter().fold(BigInt::ONE, |common, entry| lcm(common, entry.denom()));
        let u = Vec::from_iter(
            fractions
                .into_iter()
                .map(BigRational::into_raw)
                .map(|(above, below)| &common / below * above),
        );
        let vanishes = |j| {
            transposed.numerators().row(j).map(|(i, value)| value * &u[i]).sum::<BigInt>().is_zero()
        };
        if !(0..=n).all(|j| vanishes(j) == (j < n)) {
            return Err(Error::Unlucky("the proof of inconsistency"));
        }
        return Ok(context.conclude_checked(report.method).with(Some(u)));
    }
    Ok(context.conclude(context.settings().method)?.with(None))
}
