//! Work on packed rows, shared among threads and processes. Each process gets the whole result.

use ff_ring::packed::Packed;
use ff_ring::polynomial::Factors;
use matvec_core::engine::{Context, out_of_step};
use matvec_core::{Error, Operator};

/// A product with fewer entries than this is not worth sharing.
const PARALLEL_WORK: f64 = 5e4;

fn is_worth_sharing(a: &dyn Operator) -> bool {
    a.profile().product_work >= PARALLEL_WORK
}

/// The threads and processes that share one matrix-vector product.
#[derive(Clone, Copy)]
pub(crate) struct WorkerGroups<'a> {
    context: &'a Context,
    threads: usize,
    /// The processes are dealt to so many groups, each with a product of its own.
    groups: usize,
}

impl<'a> WorkerGroups<'a> {
    /// All threads of all processes.
    pub(crate) fn all(context: &'a Context) -> Self {
        Self::divided(context, 1, 1)
    }

    /// The group of this process, if each of its processes works on so many `products` at once.
    pub(crate) fn divided(context: &'a Context, groups: usize, products: usize) -> Self {
        Self { context, threads: context.threads().div_ceil(products), groups }
    }

    /// Sets y to N·x. The rows are shared out if the layout allows that and `a` is large.
    pub(crate) fn apply<P: Packed>(
        self,
        packed: &P,
        a: &dyn Operator,
        x: &[P::Row],
        y: &mut [P::Row],
    ) -> Result<(), Error> {
        let Some(fill) = packed.row_product(a, x) else {
            packed.apply(a, x, y);
            return Ok(());
        };
        let team = self.context.team();
        // A process beyond those that every group has gets no rows.
        let (member, members) = (team.rank() / self.groups, team.size() / self.groups);
        if members == 1 || !is_worth_sharing(a) {
            return self.by_threads(a, y, fill);
        }
        let share = y.len().div_ceil(members).max(1);
        let own = y.chunks_mut(share).nth(member).unwrap_or_default();
        self.by_threads(a, own, |first, y| fill(member * share + first, y))?;
        let words = team.gather_words(packed.to_words(own), self.groups)?;
        let mut others = y.chunks_mut(share).zip(words).enumerate().filter(|part| part.0 != member);
        others
            .try_for_each(|(_, (rows, words))| packed.read_words(&words, rows))
            .ok_or_else(out_of_step)
    }

    /// `job` of each of the products of this process.
    pub(crate) fn each<T: Send, U: Send>(
        self,
        a: &dyn Operator,
        products: &mut [T],
        job: impl Fn(&mut T) -> Result<U, Error> + Sync,
    ) -> Result<Vec<U>, Error> {
        match is_worth_sharing(a) {
            true => self.context.map(products, job),
            false => products.iter_mut().map(job).collect(),
        }
    }

    /// Runs `fill` on parts of y within this process, each with the index of its first row.
    pub(crate) fn by_threads<T: Send>(
        self,
        a: &dyn Operator,
        y: &mut [T],
        fill: impl Fn(usize, &mut [T]) + Sync,
    ) -> Result<(), Error> {
        let size = y.len().div_ceil(if is_worth_sharing(a) { self.threads } else { 1 }).max(1);
        let job = |(part, y): (usize, &mut [T])| {
            fill(part * size, y);
            Ok(())
        };
        self.context.map(y.chunks_mut(size).enumerate(), job).map(drop)
    }
}

/// Returns the product of two polynomials of matrices, whose upper and lower rows take a thread or
/// a process each.
pub(crate) fn basis_product<P: Packed>(
    packed: &P,
    factors: Factors<'_, P::Row>,
    context: &Context,
) -> Result<Vec<P::Row>, Error> {
    /// A shorter product is not worth a second thread.
    const PARALLEL_TERMS: usize = 32;
    let Factors { left, right, outer, ref wanted } = factors;
    let w = P::WIDTH;
    if context.threads() * context.team().size() == 1 || wanted.len() < PARALLEL_TERMS {
        return Ok(factors.by_karatsuba(packed, 2 * w));
    }
    let halves = by_halves(packed, wanted.len() * w * outer, context, |half| {
        let mut own = Vec::with_capacity(left.len() / 2);
        own.extend(left.chunks(2 * w).skip(half).step_by(2).flatten());
        Factors { left: &own, right, outer, wanted: wanted.clone() }.by_karatsuba(packed, w)
    })?;
    let mut whole = Vec::with_capacity(2 * halves[0].len());
    for (upper, lower) in halves[0].chunks(w * outer).zip(halves[1].chunks(w * outer)) {
        whole.extend(upper.iter().chain(lower));
    }
    Ok(whole)
}

/// Returns `half(0)` and `half(1)`, of so many rows each, from two threads or else from the first
/// two processes.
fn by_halves<P: Packed>(
    packed: &P,
    length: usize,
    context: &Context,
    half: impl Fn(usize) -> Vec<P::Row> + Sync,
) -> Result<Vec<Vec<P::Row>>, Error> {
    let team = context.team();
    if context.threads() > 1 || team.size() == 1 {
        return context.map([0, 1], |k| Ok(half(k)));
    }
    let own = if team.rank() < 2 { packed.to_words(&half(team.rank())) } else { Vec::new() };
    let read = |words: Vec<u64>| {
        let mut rows = vec![P::ZERO; length];
        packed.read_words(&words, &mut rows).map(|()| rows).ok_or_else(out_of_step)
    };
    team.gather_words(own, 1)?.into_iter().take(2).map(read).collect()
}
