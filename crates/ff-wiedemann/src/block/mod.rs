//! Coppersmith's block Wiedemann: a lower bound on the rank, and vectors of the kernel, in 3n/W
//! products with blocks of W vectors.
//!
//! It works in F_p itself, with no preconditioner, so it may fall short. What it gives is proven:
//! the Hankel matrix of the projections U·Bⁱ⁺¹·Z has no greater rank than B, and each vector is
//! checked. When the two add up to the number of columns, they are the rank and the whole kernel.

mod slices;
mod square;
mod stages;

use ff_lanes::Prime;
use ff_ring::packed::{Half, InBits, InLanes, InWords, Packed, Short};
use matvec_core::Error;

use self::slices::SlicedBlock;
use self::square::Square;
use self::stages::Stages;
use crate::view::View;

/// The terms beyond those that a generic sequence needs.
const SPARE_TERMS: usize = 10;
/// The packed rows that a generator holds at once for each row of the sequence, if its degrees are
/// even.
const GENERATOR_SPACE: usize = 11;
/// A second thread adds a copy of each factor of a product.
const SHARED_SPACE: usize = 3;

pub(crate) struct Found {
    pub(crate) least_rank: usize,
    /// For each vector, a position where it is not zero and all later ones are. If there is a
    /// border, its entry comes last in a vector, and only the first may have one that is not zero.
    pub(crate) pivots: Vec<usize>,
    pub(crate) vector: Box<dyn Fn(usize) -> Vec<u64>>,
}

/// Whether to look for vectors, given the bound on the rank and the width of a block.
type Wants<'a> = &'a dyn Fn(usize, usize) -> bool;

/// The arguments of [`search`].
struct Job<'a> {
    view: &'a View<'a>,
    border: Option<&'a [u64]>,
    is_shuffled: bool,
    wants: Wants<'a>,
}

/// What blocks find of the live part of N, or of [N `border`]. There is nothing if the matrix is
/// too small for blocks, or they do not fit the budget.
pub(crate) fn search(
    view: &View<'_>,
    border: Option<&[u64]>,
    wants: Wants<'_>,
) -> Result<Option<Found>, Error> {
    run_in_best_layout(Job { view, border, is_shuffled: false, wants })
}

/// Does the same without a border, after so many `misses`. A miss may lie with the matrix, as when
/// a stripe of the projection meets only rows of zeros, so later attempts shuffle the rows.
pub(crate) fn search_again(
    view: &View<'_>,
    misses: usize,
    wants: Wants<'_>,
) -> Result<Option<Found>, Error> {
    run_in_best_layout(Job { view, border: None, is_shuffled: misses > 0, wants })
}

fn run_in_best_layout(job: Job<'_>) -> Result<Option<Found>, Error> {
    let (view, prime) = (job.view, job.view.prime);
    // A product waits for one cache line an entry, however few of its lanes are used. So threads
    // gain more from sharing rows, and processes, which would have to send those, take half the
    // lanes.
    let has_entries = view.a.entries().is_some();
    let in_halves = has_entries && view.context.team().size() > 1;
    match InLanes::new(prime).map(|lanes| (lanes, lanes.short())) {
        Some((lanes, short)) if fits(&lanes, view) => match short {
            _ if !in_halves => run(&lanes, &lanes, job),
            Some(_) => run(&lanes, &lanes.stored_as::<Short<4>>(), job),
            None => run(&lanes, &lanes.stored_as::<Half>(), job),
        },
        Some((lanes, Some(short))) if fits(&short, view) => match in_halves {
            true => run(&short, &lanes.stored_as::<Short<4>>(), job),
            false => run(&short, &lanes, job),
        },
        // Half the lanes find what four words do, only faster. Version 1 saved words here.
        Some((lanes, None))
            if fits(&lanes.stored_as::<Half>(), view)
                && !view.context.saves().are_from_version_1() =>
        {
            run(&lanes.stored_as::<Half>(), &lanes.stored_as::<Half>(), job)
        }
        _ if prime.get() == 2 => run(&InBits(prime), &InBits(prime), job),
        // Words are far slower than lanes, but faster than an extension.
        _ if has_entries => run(&InWords::<4>(prime), &InWords::<1>(prime), job),
        _ => run(&InWords::<4>(prime), &InWords::<4>(prime), job),
    }
}

fn fits<P: Packed<Ring = Prime>>(_: &P, view: &View<'_>) -> bool {
    view.admits(Sizes::new::<P>(view).bytes)
}

struct Sizes {
    terms: usize,
    /// The packed rows in a row of U.
    stripe: usize,
    /// The rows of a block, with room for the border and for the last stripe to run over.
    length: usize,
    /// The heap, and the heap if the generator is found on two threads.
    bytes: usize,
    shared_bytes: usize,
}

impl Sizes {
    fn new<P: Packed<Ring = Prime>>(view: &View<'_>) -> Self {
        let (w, (height, width)) = (P::WIDTH, view.a.shape());
        let order = view.rows.len().min(view.columns.len()) + 1;
        let (terms, stripe) = (2 * order.div_ceil(w) + SPARE_TERMS, width.div_ceil(w * w));
        let length = width + 1 + stripe * w;

        // What processes exchange is always counted, so that their number has no bearing on the
        // width.
        let copies = (height + 2 * length) * P::COPY_BYTES / size_of::<P::Row>();
        let for_products = 5 * length + 3 * (height + w * terms) + copies;
        let bytes = |space: usize| {
            let for_generator = space * w * terms + 400 * w;
            let rows = for_generator.max(for_products) + length + height + stripe * w;
            rows * size_of::<P::Row>() + view.product_bytes() + 8 * w * w
        };
        let shared_bytes = bytes(GENERATOR_SPACE + SHARED_SPACE);
        Self { terms, stripe, length, bytes: bytes(GENERATOR_SPACE), shared_bytes }
    }
}

fn run<P: Packed<Ring = Prime>, S: Packed<Ring = Prime>>(
    packed: &P,
    narrow: &S,
    job: Job<'_>,
) -> Result<Option<Found>, Error> {
    let Job { view, border, is_shuffled, wants } = job;
    let (w, width, context) = (P::WIDTH, view.a.shape().1, view.context);
    let Sizes { terms, stripe, length, bytes, shared_bytes } = Sizes::new::<P>(view);
    if view.rows.len().min(view.columns.len()) < 4 * w || !view.admits(bytes) {
        return Ok(None);
    }
    let (prime, words) = (packed.ring().get(), &mut context.words());
    let square = &Square::new(view, border, is_shuffled, words);
    let mut start = vec![P::ZERO; length];
    for column in view.columns.iter().map(|&j| j as usize).chain(border.map(|_| width)) {
        start[column] = packed.row(|_| words.word() % prime);
    }
    let weights =
        Vec::from_iter((0..stripe * w).map(|_| packed.row(|_| 1 + words.word() % (prime - 1))));
    context.expect("block Wiedemann", 1.5 * terms as f64);
    let stages =
        Stages::new(SlicedBlock { whole: packed, narrow, square }, &start, weights, terms, stripe);
    let is_room_to_share = context.threads() > 1 && view.admits_on_all_threads(shared_bytes);
    let Some((least_rank, factors)) = stages.generator(is_room_to_share)? else { return Ok(None) };
    if !wants(least_rank, w) {
        return Ok(Some(Found {
            least_rank,
            pivots: Vec::new(),
            vector: Box::new(|_| Vec::new()),
        }));
    }
    let mut candidates = stages.evaluate(&factors)?;
    candidates.truncate(width + usize::from(border.is_some()));
    let image = square.image(packed, &candidates)?;
    let constraints = view.rows.iter().map(|&row| image[row as usize]);
    let (vectors, pivots) = combine(packed, constraints, &candidates, border.is_some());
    let (packed, (lanes, pivots)): (P, (Vec<_>, _)) = (*packed, pivots.into_iter().unzip());
    let vector =
        Box::new(move |k: usize| vectors.iter().map(|row| packed.get(row, lanes[k])).collect());
    Ok(Some(Found { least_rank, pivots, vector }))
}

/// Independent combinations of the columns of `candidates` on which all `constraints` vanish, with
/// the lane and the pivot of each. The last row goes first if it `is_bordered`.
fn combine<P: Packed<Ring = Prime>>(
    packed: &P,
    constraints: impl Iterator<Item = P::Row>,
    candidates: &[P::Row],
    is_bordered: bool,
) -> (Vec<P::Row>, Vec<(usize, usize)>) {
    let (w, prime, last) = (P::WIDTH, *packed.ring(), candidates.len() - 1);
    let mut mixing = Vec::from_iter((0..w).map(|i| packed.row(|j| u64::from(i == j))));
    let (mut open, mut pivots) = (Vec::from_iter(0..w), Vec::new());
    let positions = is_bordered.then_some(last).into_iter().chain(0..=last);
    for (row, position) in
        constraints.map(|row| (row, None)).chain(positions.map(|k| (candidates[k], Some(k))))
    {
        let mut mixed = [P::ZERO];
        packed.multiply(&[row], 1, &mixing, 1, &mut mixed);
        let Some(place) = open.iter().position(|&lane| packed.get(&mixed[0], lane) != 0) else {
            continue;
        };
        let lane = open.remove(place);
        let reciprocal = prime.get() - prime.inverse(packed.get(&mixed[0], lane)).unwrap_or(1);
        let factors = packed.row(|j| {
            if open.contains(&j) { prime.mul(packed.get(&mixed[0], j), reciprocal) } else { 0 }
        });
        mixing
            .chunks_mut(1)
            .for_each(|row| packed.add_scaled(packed.get(&row[0], lane), &[factors], row));
        pivots.extend(position.map(|position| (lane, position)));
    }
    let mut vectors = vec![P::ZERO; candidates.len()];
    packed.multiply(candidates, 1, &mixing, 1, &mut vectors);
    (vectors, pivots)
}
