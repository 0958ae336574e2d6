//! The characteristic and the minimal polynomial of a stored matrix, over Q or F_p, from the parts
//! that its pattern gives it.
//!
//! The first is the product of those of the strong components of its graph. The second is the least
//! common multiple of those of the weak components. Equal components are taken once. A cycle of
//! length n whose weights have the product c ≠ 0 has xⁿ − c for both, and so has a single entry.

use ff_elim::engine::Partition;
use ff_lanes::LimbMatrix;
use ff_ring::polynomial::{Binomial, IntegerPolynomial};
use ff_wiedemann::engine::View;
use matvec_core::engine::{Context, square_order};
use matvec_core::{Answer, BigInt, Error, Matrix, Method, Operator, Options, Prime};

/// A polynomial, and the route that found it.
pub type Found = (IntegerPolynomial, Method);
/// Finds the polynomial of an operator as a whole, within the run that it is given.
type Whole<'a> = &'a dyn Fn(&dyn Operator, &Context) -> Result<Found, Error>;
/// Finds a polynomial from the parts of a matrix, and from the whole where they do not serve.
type ByParts = fn(&dyn Operator, Option<Prime>, Whole<'_>, &Context) -> Result<Found, Error>;

/// Checks `a`, and returns what `by_parts` finds of it modulo `prime` in a run of its own.
pub(super) fn modulo_by_parts(
    a: &dyn Operator,
    prime: Prime,
    options: &Options,
    by_parts: ByParts,
    whole: Whole<'_>,
) -> Result<Answer<Vec<u64>>, Error> {
    square_order(a)?;
    let context = &Context::new(options)?;
    // This names the row of a denominator that the prime divides.
    drop(View::new(a, prime, context)?);
    let (polynomial, method) = by_parts(a, Some(prime), whole, context)?;
    Ok(context.conclude(method)?.with(polynomial.into_residues()))
}

/// Returns the characteristic polynomial of a square `a`, over Q or modulo a prime that divides no
/// denominator.
pub fn characteristic_by_parts(
    a: &dyn Operator,
    modulus: Option<Prime>,
    whole: Whole<'_>,
    context: &Context,
) -> Result<Found, Error> {
    let by_parts = |parts: &Parts<'_>| {
        if parts.partition.count() == 1 {
            let cycle = parts.cycle(0, modulus);
            return Ok(cycle.map(|binomial| (binomial.expanded(modulus), Method::Elimination)));
        }
        let sizes = parts.distinct.iter().map(|&(part, _)| parts.bytes([part].into_iter()));
        let Some(_copy) = context.hold_copy(sizes.max().unwrap_or(0), parts.room()) else {
            return Ok(None);
        };
        let child = context.child(parts.room());
        let mut factors = Vec::with_capacity(parts.distinct.len());
        let (mut largest, mut route) = (0, Method::Elimination);
        for &(part, count) in &parts.distinct {
            context.advance(0.0)?;
            let (factor, method) = match parts.cycle(part, modulus) {
                Some(binomial) => (binomial.expanded(modulus), Method::Elimination),
                None => whole(&parts.direct_sum([part].into_iter())?, &child)?,
            };
            factors.push((factor, count));
            if parts.partition.rows(part).len() > largest {
                (largest, route) = (parts.partition.rows(part).len(), method);
            }
        }
        Ok(Some((IntegerPolynomial::product_of_powers(factors, modulus, context)?, route)))
    };
    split(a, Partition::strong, &by_parts, context)?.map_or_else(|| whole(a, context), Ok)
}

/// Returns the minimal polynomial of a square `a`, over Q or modulo a prime that divides no
/// denominator.
pub fn minimal_by_parts(
    a: &dyn Operator,
    modulus: Option<Prime>,
    whole: Whole<'_>,
    context: &Context,
) -> Result<Found, Error> {
    let by_parts = |parts: &Parts<'_>| {
        let distinct = parts.distinct.iter().map(|&(part, _)| part);
        if let Some(cycles) = distinct.clone().map(|part| parts.cycle(part, modulus)).collect() {
            return Ok(Some((Binomial::lcm(cycles, modulus, context)?, Method::Elimination)));
        }
        if parts.distinct.len() == parts.partition.count() {
            return Ok(None);
        }
        let Some(_copy) = context.hold_copy(parts.bytes(distinct.clone()), parts.room()) else {
            return Ok(None);
        };
        whole(&parts.direct_sum(distinct)?, &context.child(parts.room())).map(Some)
    };
    split(a, Partition::weak, &by_parts, context)?.map_or_else(|| whole(a, context), Ok)
}

/// Returns what `by_parts` finds from the `components` of `a`, unless that is a black box or is to
/// be taken for one, or the parts do not fit the budget.
fn split<'a>(
    a: &'a dyn Operator,
    components: fn(&'a LimbMatrix, &Context) -> Result<Partition<'a>, Error>,
    by_parts: &dyn Fn(&Parts<'_>) -> Result<Option<Found>, Error>,
    context: &'a Context,
) -> Result<Option<Found>, Error> {
    let Some(a) = a.entries().filter(|_| context.settings().method != Method::Wiedemann) else {
        return Ok(None);
    };
    let allowance = context.allowance(a.rows(), a.profile().entry_bits);
    let lists = Partition::bytes(a.numerators());
    if lists > context.room(allowance) / 2 {
        return Ok(None);
    }
    let _lists = context.hold(lists);
    let partition = components(a.numerators(), context)?;
    let distinct = partition.distinct(a.denominators());
    match by_parts(&Parts { a, partition, distinct, allowance, context }) {
        Err(Error::OverBudget { .. }) => Ok(None),
        found => found,
    }
}

/// A square matrix with the components of its graph.
struct Parts<'a> {
    a: &'a Matrix,
    partition: Partition<'a>,
    /// The first of each set of equal components, with the size of that set.
    distinct: Vec<(usize, usize)>,
    allowance: usize,
    context: &'a Context,
}

impl Parts<'_> {
    fn room(&self) -> usize {
        self.context.room(self.allowance)
    }

    fn denominators(&self, parts: impl Iterator<Item = usize>) -> impl Iterator<Item = &BigInt> {
        let rows = parts.flat_map(|part| self.partition.rows(part));
        rows.filter_map(|&i| self.a.denominators().get(i as usize))
    }

    /// Returns a bound on the heap of a [direct sum](Self::direct_sum).
    fn bytes(&self, parts: impl Iterator<Item = usize> + Clone) -> usize {
        let each = |own: &BigInt| 3 * size_of::<BigInt>() + 8 + own.bits() as usize / 8;
        self.partition.sum_bytes(parts.clone()) + self.denominators(parts).map(each).sum::<usize>()
    }

    fn direct_sum(&self, parts: impl Iterator<Item = usize> + Clone) -> Result<Matrix, Error> {
        let denominators = self.denominators(parts.clone()).cloned().collect();
        Ok(Matrix::from_parts(self.partition.direct_sum(parts)?, denominators))
    }

    /// Returns the polynomial of a part that is a single entry or a cycle. Its weights are held
    /// like the polynomial itself, outside the budget.
    fn cycle(&self, part: usize, modulus: Option<Prime>) -> Option<Binomial> {
        let (rows, place) = (self.partition.rows(part), self.partition.place_in(part));
        let matrix = self.a.numerators();
        let (mut weights, mut i) = (Vec::new(), rows[0] as usize);
        // A walk that first returns after as many steps as there are rows has met them all.
        for step in 1..=rows.len() {
            let mut columns = matrix.pattern(i).filter(|&j| place(j).is_some());
            let next = columns.next().unwrap_or(i);
            if columns.next().is_some() || (next == rows[0] as usize) != (step == rows.len()) {
                return None;
            }
            weights.push(matrix.get(i, next));
            i = next;
        }
        let denominators = Vec::from_iter(self.denominators([part].into_iter()).cloned());
        Binomial::new(rows.len(), &weights, &denominators, modulus)
    }
}
