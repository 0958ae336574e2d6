//! The Smith normal form of an integer matrix of rank r, without factoring any long integer.
//!
//! A matrix is first split into its connected components: see `components`. A sparse one then loses
//! its structural pivots of ±1: see `units`.
//!
//! Take a nonsingular square S of order r. Only primes that divide det S divide an invariant
//! factor. A solve gives a divisor Δ of the largest invariant factor of S. At a prime that does not
//! divide the cofactor det S/Δ the cokernel of S is cyclic, so only the last invariant factor of A
//! has that prime: see `last`. The few other primes are settled by a rank or by elimination modulo
//! a power: see `local`.

mod components;
mod last;
mod local;
mod merge;
mod units;

use matvec_core::engine::{Context, Held, gcd};
use matvec_core::{Answer, BigInt, Error, Matrix, Method, Operator, Options};
use num_traits::{One, Signed, Zero};

use self::local::{InvariantFactors, Minor};
use crate::denominator::{Denominator, random_system};
use crate::determinant::with_divisor;
use crate::singular::Modular;

/// The primes below this are found by trial division.
const SMALL: u64 = 1024;

/// The diagonal of the Smith normal form of an integer matrix of any shape: each invariant factor
/// with its multiplicity, ascending, and then the zeros.
///
/// ```
/// use linspace_solve::{Matrix, Options, smith_form};
/// let a = Matrix::from_rows([[2, 0, 0], [0, 3, 0], [0, 0, 0]])?;
/// let form = smith_form(&a, &Options::new())?.value;
/// assert_eq!(form, [(1.into(), 1), (6.into(), 1), (0.into(), 1)]);
/// # Ok::<(), linspace_solve::Error>(())
/// ```
pub fn smith_form(a: &Matrix, options: &Options) -> Result<Answer<Vec<(BigInt, usize)>>, Error> {
    let context = &Context::new(options)?;
    let routes = [Method::Wiedemann, Method::Block, Method::Elimination];
    context.settings().method.check_for("a Smith form", &routes)?;
    if let Some(row) = a.denominators().iter().position(|own| !own.is_one()) {
        let row = row + 1;
        return Err(Error::Invalid(format!(
            "a Smith form needs integers, but row {row}, counted from 1, has a fraction"
        )));
    }
    let NonzeroFactors { factors: mut form, method } = match components::by_components(a, context)?
    {
        Some(found) => found,
        None => unsplit(a, 1, context)?,
    };
    let zeros = a.rows().min(a.columns()) - form.iter().map(|factor| factor.1).sum::<usize>();
    form.extend((zeros > 0).then_some((BigInt::ZERO, zeros)));
    Ok(context.conclude(method)?.with(form))
}

/// The nonzero invariant factors with their multiplicities, and the route of the rank.
struct NonzeroFactors {
    factors: Vec<(BigInt, usize)>,
    method: Method,
}

/// Returns the nonzero invariant factors of `a`, which is one of so many `peers` in its run. The
/// constant failure bounds are shared among those.
fn unsplit(a: &Matrix, peers: usize, context: &Context) -> Result<NonzeroFactors, Error> {
    units::by_unit_pivots(a, peers, context)?.map_or_else(|| by_minors(a, peers, context), Ok)
}

fn by_minors(a: &Matrix, peers: usize, context: &Context) -> Result<NonzeroFactors, Error> {
    let mut modular = Modular::new(a, context);
    let (rows, columns, method) = modular.square()?;
    let _lists =
        context.hold(8 * (a.rows() + a.columns()) + 2 * a.profile().log2_minors.max(0.0) as usize);
    let mut run = SmithProblem { a, peers, rows, columns, modular, context };
    Ok(NonzeroFactors { factors: run.factors()?.multiplicities(), method })
}

struct SmithProblem<'a> {
    a: &'a Matrix,
    /// The number of such problems in the run.
    peers: usize,
    /// Those of S, ascending.
    rows: Vec<usize>,
    columns: Vec<usize>,
    modular: Modular<'a>,
    context: &'a Context,
}

impl<'a> SmithProblem<'a> {
    fn factors(&mut self) -> Result<InvariantFactors, Error> {
        let (determinant, divisor) = self.determinant()?;
        let known = Minor { determinant: &determinant, divisor: &divisor };
        let cofactor = &determinant / &divisor;
        let mut last = self.last_factor(without(determinant.clone(), &cofactor))?;
        let (mut factors, mut rest) = (InvariantFactors::new(self.rows.len()), cofactor);
        for prime in (2..SMALL).filter_map(matvec_core::Prime::new) {
            let base = &BigInt::from(prime.get());
            let divides = |integer: &BigInt| prime.reduce_big(integer) == 0;
            if divides(&rest) || last.is_sampled && divides(&last.value) {
                self.settle(base.clone(), known, &mut factors)?;
                (rest, last.value) = (without(rest, base), without(last.value, base));
            }
        }
        while !rest.is_one() {
            // This is often far shorter, with the same primes.
            let base = Some(gcd(&rest, &divisor))
                .filter(|common| !common.is_one())
                .unwrap_or(rest.clone());
            rest = without(rest, &self.settle(base, known, &mut factors)?);
        }
        factors.multiply_last(1, &last.value);
        Ok(factors)
    }

    /// |det S| and Δ, which is 1 if det S has only small primes.
    fn determinant(&mut self) -> Result<(BigInt, BigInt), Error> {
        let copy = if self.is_nonsingular() { None } else { Some(self.square(false)?) };
        let square = copy.as_ref().map_or(self.a, |copy| &copy.0);
        self.in_part(|context| {
            let (found, mut divisor) = with_divisor(square, context)?;
            if found.value.is_zero() {
                return Err(Error::Unlucky("the Smith form"));
            }
            if divisor.is_none() && !is_smooth(&found.value) {
                let (b, rows, _held) = random_system(square, context)?;
                divisor = Some(Denominator { a: square, b: &b, rows: Some(rows), context }.find()?);
            }
            Ok((found.value.abs(), divisor.unwrap_or(BigInt::ONE)))
        })
    }

    fn is_nonsingular(&self) -> bool {
        (self.rows.len(), self.rows.len()) == self.a.shape()
    }

    /// A copy of S or of its transpose, with its share of the budget.
    fn square(&self, is_transposed: bool) -> Result<(Matrix, Held<'a>), Error> {
        let (matrix, r, bits) =
            (self.a.numerators(), self.rows.len(), self.a.profile().entry_bits as usize);
        let count: usize = self.rows.iter().map(|&i| matrix.pattern(i).count()).sum();
        let (kept, building) = (32 * r + count * (24 + bits / 2), count * (136 + bits / 2));
        self.reserve(kept + building)?;
        let row = |(k, &i): (usize, &usize)| {
            matrix.row(i).filter_map(move |(j, value)| {
                let place = self.columns.binary_search(&j).ok()?;
                Some(if is_transposed { (place, k, value) } else { (k, place, value) })
            })
        };
        Ok((
            Matrix::from_triplets(r, r, self.rows.iter().enumerate().flat_map(row))?,
            self.context.hold(kept),
        ))
    }

    fn reserve(&self, bytes: usize) -> Result<(), Error> {
        self.context.make_room(bytes, self.modular.room())
    }

    /// Does `work` in a child that has the room that is left.
    fn in_part<T>(&self, work: impl FnOnce(&Context) -> Result<T, Error>) -> Result<T, Error> {
        work(&self.context.child(self.modular.room()))
    }
}

/// Returns whether an `integer` other than zero has no prime from [`SMALL`] on.
fn is_smooth(integer: &BigInt) -> bool {
    (2..SMALL).fold(integer.abs(), |rest, k| without(rest, &k.into())).is_one()
}

/// A positive `integer` without the primes of `other`.
fn without(mut integer: BigInt, other: &BigInt) -> BigInt {
    let mut common = gcd(&integer, other);
    while !common.is_one() {
        integer /= &common;
        common = gcd(&integer, &(&common * &common));
    }
    integer
}
