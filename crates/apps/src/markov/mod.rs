//! The stationary distribution of a Markov chain, with every entry right to every digit.
//!
//! With Q the generator, it is the π with π·Q = 0 whose entries sum to one. That is zero outside
//! the one closed class of states, and on the class it is the solution of one nonsingular system.
//! Time and memory are those of that solve, beside one transposed copy of the class's rows.

mod balance;
mod classes;
mod rates;

use std::io;

use ff_lanes::limb_count;
use linspace_solve::{Number, Solution, Solver};
use matvec_core::engine::{Context, square_order};
use matvec_core::{Answer, BigInt, Budget, Error, Matrix, Method, Operator, Options, Report};

use self::balance::BalanceEquations;
use self::classes::ClosedClass;

/// Returns the stationary distribution of a Markov chain, as a solution of one column.
///
/// Row i of `chain` holds the probabilities or the rates of leaving state i, so that every row sums
/// to one (a transition matrix) or every row sums to zero (a generator). The diagonal is built from
/// the other entries. If the given one is off by at most 10⁻⁴, of one or of the row's rates, a
/// [note](Options::notes) says so, and a larger error is refused.
///
/// Transient states get exactly zero. Several closed classes give [`Error::ClosedClasses`].
///
/// ```
/// use apps::{Matrix, Options, stationary};
/// let generator = Matrix::from_rows([[-1, 1], [2, -2]])?;
/// let pi = stationary(&generator, &Options::new().exact())?.value;
/// assert_eq!(pi[0].to_string(), "2/3");
/// # Ok::<(), apps::Error>(())
/// ```
pub fn stationary(chain: &Matrix, options: &Options) -> Result<Answer<Solution>, Error> {
    let mut entries = Vec::new();
    let report = stationary_into(chain, options, |_, probability| {
        entries.push(probability);
        Ok(())
    })?;
    Ok(report.with(Solution::new(entries.len(), 1, entries)))
}

/// Passes each entry of the [`stationary`] distribution to `sink` with its state, and keeps none.
pub fn stationary_into(
    chain: &Matrix,
    options: &Options,
    mut sink: impl FnMut(usize, Number) -> io::Result<()>,
) -> Result<Report, Error> {
    let context = &Context::new(options)?;
    let n = square_order(chain)?;
    let chosen = context.settings().entries.as_deref();
    check_request(n, context)?;
    let allowance = context.allowance(n, chain.profile().entry_bits);
    reserve(ClosedClass::peak_bytes(n) + rates::scratch_bytes(chain), chain, allowance, context)?;
    rates::check(chain, context)?;
    let class = ClosedClass::find(chain, context)?;
    let _class = context.hold(class.bytes() + 3 * chosen.map_or(0, size_of_val));

    let state = |k: usize| chosen.map_or(k, |chosen| chosen[k]);
    let mut wanted = (0..chosen.map_or(n, <[usize]>::len)).map(state);
    let zero = || Number::decimal(BigInt::ZERO, 0);
    // Reading zeros off the pattern is the simplest elimination.
    let mut method = Method::Elimination;
    if wanted.clone().any(|state| class.position(state).is_some()) {
        let equations = BalanceEquations::new(chain, &class, allowance, context)?;
        let child = context.child(context.room(allowance)).with(|options| match chosen {
            Some(chosen) => options.entries(chosen.iter().filter_map(|&i| class.position(i))),
            None => options,
        });
        let pass_on = |position: usize, _, probability| {
            let state = class.states[position] as usize;
            wanted.by_ref().take_while(|&i| i != state).try_for_each(|i| sink(i, zero()))?;
            sink(state, probability)
        };
        method = Solver::within(&equations.a, child)?.solve_into(&equations.b, pass_on)?.method;
    }
    wanted.try_for_each(|state| sink(state, zero()))?;
    context.conclude(method)
}

/// Notes that one stage takes so many `bytes`, or refuses with a budget that leaves room for the
/// equations and their solution too.
fn reserve(bytes: usize, chain: &Matrix, allowance: usize, context: &Context) -> Result<(), Error> {
    context.reserve(bytes, allowance).map_err(|_| {
        // The rows that meet in one equation share most factors of their denominators, as a rule.
        let below = chain.denominators().iter().map(BigInt::bits).max().unwrap_or(0);
        let bits = chain.profile().entry_bits + below;
        let equations = (4 + 20 * limb_count(bits)).saturating_mul(chain.nonzeros());
        let later = Budget::Linear.bytes(chain.rows(), bits, 1).saturating_add(equations);
        context.refusal(bytes.saturating_add(later), context.room(allowance))
    })
}

/// Refuses options that do not suit a chain of `n` states.
fn check_request(n: usize, context: &Context) -> Result<(), Error> {
    Number::digits(context.settings().accuracy)?;
    let chosen = context.settings().entries.as_deref().unwrap_or_default();
    match chosen.iter().find(|&&state| state >= n) {
        _ if n == 0 => Err(Error::Invalid("a Markov chain needs at least one state".into())),
        Some(state) => Err(Error::Invalid(format!(
            "there is no state {state}, counted from 0, in a chain of {n} states"
        ))),
        None => Ok(()),
    }
}
