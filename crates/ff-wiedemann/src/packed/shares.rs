//! Work on packed rows, shared among threads and processes. Each process gets the whole result.

use matvec_core::engine::{Context, Wire, out_of_step};
use matvec_core::{Error, Operator};

use super::Packed;

/// A product with fewer entries than this is not worth sharing.
const PARALLEL_WORK: f64 = 5e4;

fn is_worth_sharing(a: &dyn Operator) -> bool {
    a.profile().product_work >= PARALLEL_WORK
}

/// Those who work on one product.
#[derive(Clone, Copy)]
pub(crate) struct Hands<'a> {
    context: &'a Context,
    threads: usize,
    /// The processes are dealt to so many crews, each with a product of its own.
    crews: usize,
}

impl<'a> Hands<'a> {
    /// All threads of all processes.
    pub(crate) fn all(context: &'a Context) -> Self {
        Self::divided(context, 1, 1)
    }

    /// The crew of this process, if each of its processes works on so many `products` at once.
    pub(crate) fn divided(context: &'a Context, crews: usize, products: usize) -> Self {
        Self { context, threads: context.threads().div_ceil(products), crews }
    }

    /// Runs `fill` on parts of `y`, each with the index of its first row. They are shared if `a` is large.
    pub(crate) fn by_rows<P: Packed>(
        self,
        (packed, a): (&P, &dyn Operator),
        y: &mut [P::Row],
        fill: impl Fn(usize, &mut [P::Row]) + Sync,
    ) -> Result<(), Error> {
        let team = self.context.team();
        // A process beyond those that every crew has gets no rows.
        let (member, members) = (team.rank() / self.crews, team.size() / self.crews);
        if members == 1 || !is_worth_sharing(a) {
            return self.by_threads(a, y, fill);
        }
        let share = y.len().div_ceil(members).max(1);
        let own = y.chunks_mut(share).nth(member).unwrap_or_default();
        self.by_threads(a, own, |first, y| fill(member * share + first, y))?;
        let words = team.gather_words(packed.pack(own), self.crews)?;
        let mut others = y.chunks_mut(share).zip(words).enumerate().filter(|part| part.0 != member);
        others
            .try_for_each(|(_, (rows, words))| packed.unpack(&words, rows))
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

    /// [`by_rows`](Self::by_rows) within this process.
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

/// `half(0)` and `half(1)`, of so many rows each, from two threads or else from the first two processes.
pub(crate) fn by_halves<P: Packed>(
    packed: &P,
    length: usize,
    context: &Context,
    half: impl Fn(usize) -> Vec<P::Row> + Sync,
) -> Result<Vec<Vec<P::Row>>, Error> {
    let team = context.team();
    if context.threads() > 1 || team.size() == 1 {
        return context.map([0, 1], |k| Ok(half(k)));
    }
    let own = if team.rank() < 2 { packed.pack(&half(team.rank())) } else { Vec::new() };
    let read = |words: Vec<u64>| {
        let mut rows = vec![P::ZERO; length];
        packed.unpack(&words, &mut rows).map(|()| rows).ok_or_else(out_of_step)
    };
    team.gather_words(own, 1)?.into_iter().take(2).map(read).collect()
}

/// [`Packed::pack`] for any row.
pub(super) fn pack<T: Wire>(rows: &[T]) -> Vec<u64> {
    let mut words = Vec::with_capacity(size_of_val(rows) / 8 + 1);
    rows.iter().for_each(|row| row.put(&mut words));
    words
}

pub(super) fn unpack<T: Wire>(words: &[u64], rows: &mut [T]) -> Option<()> {
    let words = &mut words.iter().copied();
    rows.iter_mut().try_for_each(|row| T::get(words).map(|own| *row = own))
}
