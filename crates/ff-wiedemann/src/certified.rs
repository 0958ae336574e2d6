//! A proven rank and a basis of a large kernel: Theorem 5.1 of Eberly, Giesbrecht, Giorgi,
//! Storjohann and Villard.
//!
//! For a likely rank r, random U and L fold N into N₀ = U·N·L of order r. If that is inverted, the
//! rank is at least r. L is the identity on r rows, so with a unit vector e at each other row the
//! vectors e − L·N₀⁻¹·U·N·e are independent, and if N takes them to zero the rank is at most r. U
//! and L are sparse, as Toeplitz matrices would make each product tens of times slower. They come
//! with no bound on bad luck, so the caller has another route to fall back on.

use ff_ring::packed::InLanes;
use matvec_core::engine::Words;
use matvec_core::{Error, Matrix, Operator, Product, Transposable};

use crate::columns::{ColumnSink, InColumns};
use crate::singular::likely_rank;
use crate::view::View;

const ATTEMPTS: usize = 3;
/// The heap of an entry of U or L while they are built.
const ENTRY_BYTES: usize = 192;

/// Passes up to `limit` vectors of a basis of the kernel of a view of `a` to `sink`, and returns
/// the rank, which is proven if no vector is left out. If there is none, no vector has been sent.
pub fn certified_kernel(
    view: &View<'_>,
    a: &dyn Transposable,
    limit: usize,
    sink: &mut ColumnSink<'_>,
) -> Result<Option<usize>, Error> {
    let ((height, width), prime, context) = (a.shape(), view.prime, view.context);
    for _ in 0..if InLanes::new(prime).is_some() { ATTEMPTS } else { 0 } {
        let links = 2 + (height.max(width) + 1).ilog2() as usize / 2;
        let bytes = (height + width) * ((links + 1) * ENTRY_BYTES);
        if !view.admits(bytes) {
            break;
        }
        let (rank, words) = (likely_rank(view, a)?, &mut context.words());
        let free = &view.columns[rank..];
        let folded = Product::new(
            Matrix::from_triplets(rank, height, folding(&view.rows, rank, links, words))?,
            a,
        )?;
        let unfolding =
            folding(&view.columns, rank, links, words).map(|(k, j, weight)| (j, k, weight));
        let unfolding = Matrix::from_triplets(width, rank, unfolding)?;
        let _kept = context.hold(bytes / 4);
        let square = Product::new(&folded, &unfolding)?;
        let Some(mut solver) = InColumns::new(view, &square, free.len().clamp(1, limit.max(1)))?
        else {
            continue;
        };

        // Sends what each start z becomes, for as long as that is in the kernel.
        let mut project = |count,
                           start: &(dyn Fn(usize) -> Vec<u64> + Sync),
                           sink: &mut ColumnSink<'_>| {
            let (mut solved, mut sent) = (0, 0);
            solver.solve((count, &|k| Ok(times(view, &folded, &start(k)))), &mut |y| {
                let mut x = start(solved);
                x.iter_mut()
                    .zip(times(view, &unfolding, &y))
                    .for_each(|(x, y)| *x = prime.sub(*x, y));
                let image = times(view, a, &x);
                let is_good = sent == solved && view.rows.iter().all(|&i| image[i as usize] == 0);
                (solved, sent) = (solved + 1, sent + usize::from(is_good));
                if is_good { sink(x) } else { Ok(()) }
            })?;
            Ok::<_, Error>(sent == count)
        };
        let at_free = |entry: &dyn Fn(usize) -> u64| {
            let mut z = vec![0; width];
            free.iter().enumerate().for_each(|(k, &j)| z[j as usize] = entry(k));
            z
        };
        // Random starts show a rank that is too low before any vector is sent, but for a chance of
        // 2⁻⁶⁴.
        let trials = 64usize.div_ceil(prime.get().ilog2() as usize);
        let random = Vec::from_iter((0..trials * free.len()).map(|_| words.residue(prime)));
        if !project(trials, &|trial| at_free(&|k| random[trial * free.len() + k]), &mut |_| Ok(()))?
        {
            continue;
        }
        let is_whole =
            project(free.len().min(limit), &|own| at_free(&|k| u64::from(k == own)), sink)?;
        return if is_whole { Ok(Some(rank)) } else { Err(Error::Unlucky("the kernel")) };
    }
    Ok(None)
}

/// The entries of a matrix of `rank` rows: the identity on the first `live` columns, and in the
/// other live ones so many random `links` for each row and for each column.
fn folding<'a>(
    live: &'a [u32],
    rank: usize,
    links: usize,
    words: &'a mut Words,
) -> impl Iterator<Item = (usize, usize, u64)> + 'a {
    let others = live.len() - rank;
    let own = (0..rank).map(|k| (k, live[k] as usize, 1));
    let ends = (0..if rank.min(others) > 0 { live.len() * links } else { 0 })
        .map(move |link| link / links);
    own.chain(ends.map(move |end| {
        let (choice, weight) = (words.word() as usize, 1 + words.word() % 127);
        let (k, column) =
            if end < rank { (end, rank + choice % others) } else { (choice % rank, end) };
        (k, live[column] as usize, weight)
    }))
}

fn times(view: &View<'_>, a: &dyn Operator, x: &[u64]) -> Vec<u64> {
    let mut y = vec![0; a.shape().0];
    a.apply_mod(view.prime, x, &mut y);
    y
}
